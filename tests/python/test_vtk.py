"""VTK and meshio read the grids, and VTK's interpolant is the solution."""

from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest

meshio = pytest.importorskip("meshio")
vtk = pytest.importorskip("vtk")

MESHES = {
    1: {"interval": [0, 1], "cells": 5},
    2: {"rectangle": [[0, 1], [0, 1]], "cells": [3, 2]},
}


def read_grid(path: Path) -> Any:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0
    return reader.GetOutput()


@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_vtk_interpolates_the_polynomial(
    run_case: Callable[..., Path], dim: int, degree: int
) -> None:
    out = run_case(
        mesh=MESHES[dim],
        initial={"depth": f"5 + (x - {'0.7*y' if dim == 2 else 0} + 0.2)^{degree}"},
        time={"end": 1e-3},
        scheme={"degree": degree, "limiters": []},
        output={"formats": ["vtk"]},
    )
    grid = read_grid(out / "snapshot-0000.vtu")
    depth = grid.GetPointData().GetArray("h")
    assert grid.GetNumberOfCells() == (5 if dim == 1 else 24)
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        at, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(vtk.reference(0), [0.17, 0.29 * (dim - 1), 0], at, weights)
        value = sum(w * depth.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights))
        assert value == pytest.approx(5 + (at[0] - 0.7 * at[1] + 0.2) ** degree, abs=1e-12)

    mesh = meshio.read(out / "snapshot-0000.vtu")
    x, y, _ = mesh.points.T
    assert len(mesh.cells[0].data) == grid.GetNumberOfCells()
    np.testing.assert_allclose(mesh.point_data["h"], 5 + (x - 0.7 * y + 0.2) ** degree, rtol=1e-13)


def test_a_moving_mesh_in_utm_keeps_every_bit(run_case: Callable[..., Path]) -> None:
    netcdf = pytest.importorskip("netCDF4")
    out = run_case(
        title='<&"]]>',
        mesh={
            "rectangle": [[512345.678, 512445.678], [4650000.125, 4650100.125]],
            "cells": [17, 16],
        },
        initial={"surface": "2 + exp(-((x - 512400)^2 + (y - 4650050)^2)/200)"},
        time={"end": 0.03},
        scheme={"monitor": "hessian"},
        output={"formats": ["vtk"], "every": 0.01},
    )
    series = list(ElementTree.parse(out / "snapshots.pvd").iter("DataSet"))
    assert len(series) == 4
    for entry in series:
        path = out / entry.attrib["file"]
        ElementTree.parse(path)
        mesh = meshio.read(path)
        corners = mesh.points[mesh.cells[0].data[:, :3]]
        with netcdf.Dataset(path.with_suffix(".nc")) as snapshot:
            nodes = snapshot["cell_nodes"][:]
            assert float(entry.attrib["timestep"]) == snapshot["time"][...]
            np.testing.assert_array_equal(corners[..., 0], snapshot["node_x"][:][nodes])
            np.testing.assert_array_equal(corners[..., 1], snapshot["node_y"][:][nodes])
            np.testing.assert_array_equal(mesh.cell_data["mean_h"][0], snapshot["h"][:])
        assert read_grid(path).GetPoint(7) == tuple(mesh.points[7])
