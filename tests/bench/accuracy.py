"""The parts that time codes to equal error."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import peers
from problems import S1, S2, S3, Problem, Solution, reference
from product import read_table
from race import Entrant, Lap, draw, fastest, ladder
from setting import Part, Row, Setting, is_installed

REFERENCES = Path(__file__).resolve().parents[1] / "reference"


def run_race(setting: Setting, problem: Problem, degrees: list[int]) -> dict[str, list[Entrant]]:
    exact, uncertainty = reference(problem, setting.ripa.build)
    print(f"  the reference changes by {uncertainty:.1e} at half its resolution")

    def enter(code: str, method: str, n: int, solve: Callable[[Problem, int], Solution]) -> Entrant:
        def lap(n: int) -> Lap:
            result = setting.best(partial(solve, problem, n))
            errors = result.errors(problem, exact)
            return Lap(len(result.means), result.steps, result.seconds, errors)

        # On every fixed mesh, S3's jumps lie on faces.
        return Entrant(code, method, ladder(n) if problem.smooth else ladder(20, 20), lap)

    coarse, fine = (16, 64) if problem.dim == 1 else (4, 24)
    teams = {
        "ripa": [
            enter("ripa", f"P{k}", coarse, partial(setting.ripa.solve, (f"scheme.degree={k}",)))
            for k in degrees
        ]
    }
    for k in () if problem.smooth else (2, 3):
        moving = partial(setting.ripa.solve, (f"scheme.degree={k}", "scheme.monitor=hessian"))
        teams["ripa"].append(replace(enter("ripa", f"P{k}, moving", 0, moving), sizes=ladder(5)))
    for code, solve, methods in (
        ("Clawpack", peers.clawpack, ("f-wave", "Roe", "SharpClaw")),
        ("ANUGA", peers.anuga, ("DE1", "DE_ader2") + ("DE0",) * (not problem.smooth)),
    ):
        if is_installed(code):
            teams[code] = [enter(code, m, fine, partial(solve, m, setting.clock)) for m in methods]
    entrants = [entrant for team in teams.values() for entrant in team]
    for entrant in entrants:
        entrant.run(problem.target, setting.longest)
    draw(problem.name.upper(), entrants, problem.target, setting.folder / f"{problem.name}.png")
    return teams


def against_peers(
    setting: Setting, problem: Problem, degrees: list[int], leads: dict[str, float]
) -> Iterator[Row]:
    teams = run_race(setting, problem, degrees)
    own = teams.pop("ripa")
    for measure in own[0].laps[0].errors:
        ours = fastest(own, problem.target, measure)
        task = f"{problem.name.upper()} to {problem.target:g} in {measure}"
        for code, team in teams.items():
            finishes = sorted(entrant.finish(problem.target, measure) for entrant in team)
            for theirs in finishes:
                yield Row(
                    f"{task}: times faster than {theirs.entrant}",
                    theirs.seconds / ours.seconds,
                    f"{ours}; {theirs}",
                    at_least=leads[code] if theirs is finishes[0] else None,
                )


def s1(setting: Setting) -> Iterator[Row]:
    """a smooth flow in 1D, against Clawpack and ANUGA"""
    return against_peers(setting, S1, [2, 3], {"Clawpack": 20, "ANUGA": 20})


def s2(setting: Setting) -> Iterator[Row]:
    """a smooth flow in 2D, likewise"""
    return against_peers(setting, S2, [2, 3], {"Clawpack": 20, "ANUGA": 20})


def s3(setting: Setting) -> Iterator[Row]:
    """steep waves in 2D, likewise"""
    return against_peers(setting, S3, [1, 2], {"Clawpack": 1, "ANUGA": 5})


def moving_against_fixed(
    setting: Setting, example: str, size: int, sizes: Iterable[int], lead: float
) -> Row:
    """The fixed mesh is refined until its error is that of a moving one of this size."""
    is_2d = example == "4.7"
    points = REFERENCES / f"example-{example}{'-t0.16' * is_2d}.csv"
    exact = read_table(points.read_text())

    def lap(monitor: str, n: int) -> Lap:
        settings = [f"scheme={{monitor: {monitor}}}", "output.times=[]"]
        settings += [f"mesh.cells=[{4 * n},{n}]", "time.end=0.16"] if is_2d else [f"mesh.cells={n}"]
        run = setting.best(partial(setting.ripa.run, CASES[example], *settings))
        error = float(np.mean(abs(setting.ripa.sample(points) - exact["h"] - exact["b"])))
        return Lap(run.summary["cells"], run.summary["steps"], run.seconds, {"points": error})

    moving = Entrant("moving", "mesh", [size // 2, size], partial(lap, "hessian"))
    moving.run(0, setting.longest)
    goal = moving.laps[-1]
    fixed = Entrant("fixed", "mesh", sizes, partial(lap, "none"))
    fixed.run(goal.errors["points"], 4 * setting.longest)
    path = setting.folder / f"example-{example}.png"
    draw(f"Example {example}", [moving, fixed], goal.errors["points"], path)
    finish = fixed.finish(goal.errors["points"], "points")
    return Row(
        f"Example {example}: times faster on a moving mesh, at equal error",
        finish.seconds / goal.seconds,
        f"{goal.cells} moving cells, {goal.seconds:.3g} s; {finish}",
        at_least=lead,
    )


def moving_1d(setting: Setting) -> Iterator[Row]:
    """the moving mesh against the fixed one, on examples 4.4 and 4.5"""
    for example in ("4.4", "4.5"):
        yield moving_against_fixed(setting, example, 200, ladder(200), 5)


def moving_2d(setting: Setting) -> Iterator[Row]:
    """the same on example 4.7"""
    yield moving_against_fixed(setting, "4.7", 30, ladder(20, 10), 1.5)


CASES = {"4.4": "dam-break", "4.5": "dam-break-dry", "4.7": "pulse-2d"}
PARTS: dict[str, Part] = {
    "s1": s1,
    "s2": s2,
    "s3": s3,
    "moving-1d": moving_1d,
    "moving-2d": moving_2d,
}
