"""The Python that the manual prints works."""

import re
import runpy
from collections.abc import Callable
from pathlib import Path

import pytest

pytest.importorskip("xugrid")
pytest.importorskip("matplotlib").use("agg")

PAGE = Path(__file__).parents[2] / "docs" / "pictures.md"


def test_five_lines_plot_a_snapshot(
    ripa: Callable[..., str], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    ripa("run", "pulse-2d", "-q", "-s", "mesh.cells=[8,2]", "-s", "output.formats=[]")
    (lines,) = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    Path("lines.py").write_text(lines)
    runpy.run_path("lines.py")
    assert Path("surface.png").stat().st_size > 5000
