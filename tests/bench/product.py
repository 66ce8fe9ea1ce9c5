"""Running ripa, and reading what it wrote."""

import io
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from fields import Array, Cells
from problems import Problem, Solution

MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo"
)


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    seconds: float  # of the time loop
    peak_bytes: int  # of the largest process

    @property
    def per_cell_and_step(self) -> float:
        return float(self.seconds / self.summary["cells"] / self.summary["steps"])


@dataclass(frozen=True)
class Ripa:
    build: Path
    by_processor_time: bool

    @property
    def out(self) -> Path:
        """The latest run."""
        return self.build / "bench" / "run"

    def output(self, *arguments: str | Path) -> str:
        return subprocess.check_output([self.build / "ripa", *arguments], text=True)

    def run(
        self, case: str | dict[str, Any], *settings: str, threads: int = 1, ranks: int = 1
    ) -> Run:
        if isinstance(case, dict):
            path = self.build / "bench" / "case.yaml"
            path.write_text(json.dumps(case))
            case = str(path)
        command = [*MPIRUN.split(), "-n", str(ranks)] if ranks > 1 else []
        command += [str(self.build / "ripa"), "run", case, "-q", "-j", str(threads)]
        command += ["-o", str(self.out), "--overwrite", "--set=output.formats=[]"]
        command += [f"--set={setting}" for setting in settings]
        # A child's peak memory starts from its parent's, so a small process stands between.
        peak = self.build / "bench" / "peak"
        environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
        timed = ["time", "--format=%M", f"--output={peak}", *command]
        subprocess.run(timed, check=True, stdout=subprocess.DEVNULL, env=environment)
        summary = json.loads((self.out / "summary.json").read_text())
        seconds = summary["seconds"]
        busy = seconds["cpu"] / seconds["wall"] if self.by_processor_time else 1
        return Run(summary, seconds["solve"] * min(busy, 1), 1024 * int(peak.read_text()))

    def sample(self, points: Path) -> Array:
        """The latest run's last surface, at the points of a CSV file."""
        table = read_table(self.output("sample", self.out, "--points", points))
        return np.asarray(table["h"] + table["b"])

    def solve(self, settings: tuple[str, ...], problem: Problem, n: int) -> Solution:
        run = self.run(problem.case(n), *settings)
        with netCDF4.Dataset(max(self.out.glob("snapshot-*.nc"))) as file:
            file.set_auto_mask(False)
            nodes = np.c_[file["node_x"][:], file["node_y"][:]][file["cell_nodes"][:]]
            means = (file["h"][:] + file["b"][:]).ravel()
        line = Cells.boxes(nodes[:, 0, 0], nodes[:, 1, 0], 1)
        cells = line if problem.dim == 1 else Cells.triangles(nodes)

        def at(x: Array, y: Array) -> Array:
            path = self.build / "bench" / "points.csv"
            columns, header = np.c_[x, y][:, : problem.dim], ",".join("xy"[: problem.dim])
            np.savetxt(path, columns, "%.17g", ",", header=header, comments="")
            return self.sample(path)

        return Solution(run.seconds, run.summary["steps"], cells, means, at)


def read_table(text: str) -> dict[str, Array]:
    names = text.partition("\n")[0].split(",")
    columns = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T
    return dict(zip(names, columns, strict=True))
