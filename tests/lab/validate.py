#!/usr/bin/env python3
"""Runs the cases of cases/lab and compares them with the published measurements.

DATA holds the folders monai, synolakis, cadam_triangular_obstacle and malpasset, which
docs/validation.md describes. Exits 1 if a target is missed, and 77 if the data are not there.
"""

import argparse
import csv
import json
import math
import re
import subprocess
import sys
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

CASES = Path(__file__).resolve().parents[2] / "cases" / "lab"

Columns = dict[str, list[float]]


@dataclass
class Figure:
    name: str
    value: float
    limit: float = math.inf  # on its size; a figure without one is only reported

    @property
    def is_met(self) -> bool:
        return abs(self.value) <= self.limit


def read_columns(text: str) -> Columns:
    rows = list(csv.DictReader(text.splitlines()))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def read_numbers(path: Path) -> list[list[float]]:
    """The rows of a published table that hold nothing but numbers."""
    rows = []
    for line in path.read_text(encoding="utf-8-sig").splitlines():
        try:
            rows.append([float(cell) for cell in re.findall(r"[^\s,]+", line)])
        except ValueError:
            continue
    return [row for row in rows if row]


def interpolate(times: list[float], values: list[float], time: float) -> float:
    i = min(max(bisect_right(times, time), 1), len(times) - 1)
    weight = (time - times[i - 1]) / (times[i] - times[i - 1])
    return values[i - 1] + weight * (values[i] - values[i - 1])


@dataclass
class Run:
    program: str
    folder: Path

    def columns(self, name: str) -> Columns:
        return read_columns((self.folder / name).read_text())

    def summary(self) -> Any:
        return json.loads((self.folder / "summary.json").read_text())

    def sample(self, points: list[float], time: float) -> Columns:
        command = [self.program, "sample", str(self.folder), "--points", "/dev/stdin"]
        text = "x\n" + "".join(f"{x!r}\n" for x in points)
        return read_columns(
            subprocess.check_output([*command, "--time", str(time)], input=text, text=True)
        )


@dataclass
class Laboratory:
    program: str
    out: Path
    settings: list[str]

    def run(self, case: str, *settings: str, variant: str = "") -> Run:
        """Goes on from an earlier run in the same folder, if there is one."""
        run = Run(self.program, self.out / f"{case}-{variant}".rstrip("-"))
        if (run.folder / "summary.json").exists() and run.summary()["status"] == "finished":
            return run
        command = [self.program, "run", str(CASES / f"{case}.yaml"), "-o", str(run.folder)]
        command += ["--resume"] if any(run.folder.glob("*.nc")) else []
        command += ["--variant", variant] if variant else []
        for setting in ("output.formats=[]", *settings, *self.settings):
            command += ["-s", setting]
        subprocess.run(command, check=True, stdout=sys.stderr)
        return run


def monai(lab: Laboratory, data: Path) -> Iterator[Figure]:
    gauges = lab.run("monai", f"data={json.dumps(str(data))}").columns("gauges.csv")
    measured = [row for row in read_numbers(data / "anuga/output_ch5-7-9.txt") if row[0] <= 25]
    for column, name in enumerate(("g5", "g7", "g9"), start=1):
        peak, time = max(zip(gauges[f"{name}.surface"], gauges["time"], strict=True))
        crest = max(measured, key=lambda row: row[column])
        yield Figure(f"{name}: error of the peak, %", 100 * (peak / (crest[column] / 100) - 1), 20)
        yield Figure(f"{name}: error of its time, s", time - crest[0], 0.4)


def run_up(run: Run, times: list[float], height: float) -> float:
    """The highest surface on the beach where the water is a two-hundredth of the wave deep."""
    points = [-i / 200 for i in range(600)]
    samples = [run.sample(points, time) for time in times]
    return max(
        h + b for at in samples for h, b in zip(at["h"], at["b"], strict=True) if h > height / 200
    )


def synolakis(lab: Laboratory, data: Path) -> Iterator[Figure]:
    height, beach = 0.019, 19.85
    law = 2.831 * math.sqrt(beach) * height**1.25
    times, near_top = list(range(35, 71, 5)), [53.0, 54.0, 55.0, 56.0, 57.0]
    profiles = read_numbers(data / "analytic/canonical_profiles.txt")
    for variant in ("fixed", "moving"):
        run = lab.run("synolakis", f"output.times={sorted({*times, *near_top})}", variant=variant)
        errors = []
        for column, time in enumerate(times, start=1):
            wet = [row for row in profiles if not math.isnan(row[column])]
            at = run.sample([row[0] for row in wet], time)
            rows = zip(at["h"], at["b"], wet, strict=True)
            errors.append(fmean(abs(h + b - row[column]) for h, b, row in rows))
        yield Figure(
            f"{variant}: mean error of the worst profile, % of H", 100 * max(errors) / height, 5
        )
        top = run_up(run, near_top, height)
        yield Figure(f"{variant}: run-up", top)
        yield Figure(f"{variant}: its error against the run-up law, %", 100 * (top / law - 1), 10)


def cadam(lab: Laboratory, data: Path) -> Iterator[Figure]:
    gauges = lab.run("cadam").columns("gauges.csv")
    for name in ("G4", "G10", "G13", "G20"):
        error = fmean(
            abs(interpolate(gauges["time"], gauges[f"{name}.h"], time) - depth)
            for time, depth in read_numbers(data / f"{name}_Experimental.csv")
        )
        yield Figure(f"{name}: mean error of depth, m", error, 0.06)


def malpasset(lab: Laboratory, data: Path) -> Iterator[Figure]:
    run = lab.run("malpasset", f"data={json.dumps(str(data))}")
    gauges, history, mass = (
        run.columns("gauges.csv"),
        run.columns("history.csv"),
        run.summary()["mass"],
    )
    yield Figure("change of volume, relative", mass["final"] / mass["initial"] - 1, 1e-11)
    yield Figure("steps", run.summary()["steps"])
    # Single steps are cut short to land on output times, so judge them a hundred at a time.
    times = history["time"][::100]
    spans = [(after - before) / 100 for before, after in zip(times, times[1:], strict=False)]
    yield Figure("least time step, s", min(spans))
    yield Figure("first time step over the least", spans[0] / min(spans), 3)
    with (data / "derived/measured.csv").open() as file:
        measured = {row["id"]: row for row in csv.DictReader(file)}
    # The gauges are read every second. A minute spans the eddies that pass them.
    for what, rows, limit in (("level", 1, 3), ("mean over a minute", 60, math.inf)):
        errors = []
        for name in (f"S{number}" for number in range(6, 15)):
            level = gauges[f"{name}.surface"]
            highest = max(fmean(level[i : i + rows]) for i in range(len(level) - rows + 1))
            errors.append(highest - float(measured[name]["max_level_m"]))
            yield Figure(f"{name}: error of the highest {what}, m", errors[-1])
        yield Figure("S6 to S14: mean of these errors, m", fmean(map(abs, errors)), limit)

    def arrival(name: str) -> float:
        depths = zip(gauges["time"], gauges[f"{name}.h"], strict=True)
        return next((time for time, depth in depths if depth > 0.1), math.inf)

    for name in "BC":
        late = arrival(name) - arrival("A") - float(measured[name]["arrival_after_A_s"])
        yield Figure(f"A to {name}: error of the front's time, s", late)


COMPARISONS: dict[str, tuple[Callable[[Laboratory, Path], Iterator[Figure]], str]] = {
    "cadam": (cadam, "cadam_triangular_obstacle"),
    "synolakis": (synolakis, "synolakis"),
    "monai": (monai, "monai"),
    "malpasset": (malpasset, "malpasset"),
}


def report(lab: Laboratory, data: Path, cases: list[str]) -> int:
    missed = False
    for case in cases:
        compare, folder = COMPARISONS[case]
        if not (data / folder).is_dir():
            print(f"skipped: {data / folder} is not there")
            return 1 if missed else 77
        for figure in compare(lab, (data / folder).resolve()):
            verdict = f"{'within' if figure.is_met else 'MISSES'} {figure.limit:g}"
            has_target = math.isfinite(figure.limit)
            print(f"{case:10} {figure.name:52} {figure.value:10.4g}  {verdict * has_target}")
            missed |= not figure.is_met
    return int(missed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(COMPARISONS)}; default: all")
    parser.add_argument("--ripa", default="ripa", help="the program")
    parser.add_argument("-o", "--out", type=Path, help="keep the runs here, or resume those here")
    parser.add_argument("-s", "--set", action="append", default=[], help="passed on to each run")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(COMPARISONS):
        parser.error(f"unknown case: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        lab = Laboratory(options.ripa, options.out or Path(scratch), options.set)
        return report(lab, options.data, options.cases or list(COMPARISONS))


if __name__ == "__main__":
    sys.exit(main())
