#!/usr/bin/env python3
"""Writes bay.asc, the made-up ground and sea bed of the bay, in metres above the still sea."""

from math import exp, sin
from pathlib import Path

COLUMNS, ROWS, CELL = 80, 64, 25


def ground(x: float, y: float) -> float:
    valley = exp(-(((x - 1000) / 450) ** 2))
    inland = y - (520 + 480 * valley)
    if inland < 0:
        level = 12 * (exp(inland / 550) - 1)
    else:
        level = inland * (0.009 + 0.05 * (1 - valley) ** 2)
    river = 1.2 * exp(-(((x - 950 - 70 * sin(y / 130)) / 60) ** 2) - ((y - 1150) / 400) ** 2)
    knoll = 4 * exp(-((x - 1170) ** 2 + (y - 1130) ** 2) / 80**2)
    return level - river + knoll


if __name__ == "__main__":
    header = (
        f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner 400000\nyllcorner 5000000\ncellsize {CELL}\n"
    )
    rows = (
        " ".join(f"{ground((i + 0.5) * CELL, (j + 0.5) * CELL):.2f}" for i in range(COLUMNS))
        for j in reversed(range(ROWS))
    )
    Path(__file__).with_name("bay.asc").write_text(header + "\n".join(rows) + "\n")
