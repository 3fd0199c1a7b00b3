#!/usr/bin/env python3
"""Runs the paper's Tests 2 to 5, prints their tables of docs/validation.md and draws the slices."""

from itertools import pairwise
from pathlib import Path

import checkout

# isort: split
import matplotlib.pyplot as plt
import numpy as np

import cases
import slipwave
from cases import Json

FIGURES = Path("out")


def shipped(name: str, **overrides: object) -> Json:
    case = slipwave.check(checkout.ROOT / f"scenarios/{name}.json", overrides=overrides)["scenario"]
    return {**case, "output": {"snapshots": {"count": 1}, "pictures": False}}


def bessel(jobs: int) -> None:
    """Tests 2 and 3: the relative L2 error of sxx at the end, against the Bessel series."""
    names = ["paper_test2", "paper_test3_welded", "paper_test3_1e9", "paper_test3_1e8"]

    def solve(name: str) -> list[dict[str, slipwave.results.Array]]:
        case = shipped(name, **({"time.end": 0.176} if name == "paper_test2" else {}))
        order = 4 if name.endswith("1e8") else 3  # As in the paper.
        paper = {**case, "scheme": "wpalg", "esim": {"variant": "classic", "order": order}}
        return [cases.final_fields(case, slipwave.exact), *map(cases.final_fields, (paper, case))]

    figure, panels = plt.subplots(len(names), figsize=(8, 8), sharex=True, layout="constrained")
    rows = []
    solutions = cases.in_parallel(solve, names, jobs)
    for name, panel, (exact, *runs) in zip(names, panels, solutions, strict=True):
        rows.append([f"`{name}`", *(f"{cases.distance(r['sxx'], exact['sxx']):.2%}" for r in runs)])
        panel.plot(exact["x"], exact["sxx"][300], "k", linewidth=1, label="exact")
        for run, style, label in zip(
            runs, "x.", ["WPALG, classic", "ADER-4, augmented"], strict=True
        ):
            panel.plot(run["x"][::2], run["sxx"][300, ::2], style, markersize=3.5, label=label)
        panel.set(title=name, ylabel="sxx (Pa)", xlim=(100, 500))
    panels[0].legend()
    panels[-1].set_xlabel("x (m), at y = 300 m")
    FIGURES.mkdir(exist_ok=True)
    figure.savefig(FIGURES / "paper_slices.png", dpi=90)
    cases.print_table(["scenario", "WPALG, `classic`", "ADER-4, `augmented`"], rows)


def settling(jobs: int) -> None:
    """Tests 4 and 5: how much the traces of vx change as the spacing halves, relative in L2."""

    def row(name: str) -> list[str]:
        found = [cases.traces(shipped(name, **{"grid.spacing": h}), 0.001) for h in (2, 1, 0.5)]
        changes = (cases.distance(coarse["vx"], fine["vx"]) for coarse, fine in pairwise(found))
        if name == "paper_test5":
            print(f"\nThe surface wave of Test 5 runs at {surface_speed(found[-1]):.0f} m/s.")
        return [f"`{name}`", *(f"{change:.2%}" for change in changes)]

    rows = list(cases.in_parallel(row, ["paper_test4", "paper_test5"], jobs))
    cases.print_table(["scenario", "2 m to 1 m", "1 m to 0.5 m"], rows)


def surface_speed(record: dict[str, slipwave.results.Array]) -> float:
    """The speed that best lines up the traces of vy, among those slower than the P wave."""
    time, x = record["time"], record["position"][:, 0]

    def stacked(speed: float) -> float:
        shifted = zip(x - x[0], record["vy"], strict=True)
        total = sum(np.interp(time + d / speed, time, trace, right=0) for d, trace in shifted)
        return float(np.sum(np.square(total)))

    return max(range(1000, 2000), key=stacked)


if __name__ == "__main__":
    with cases.quietly():
        cases.run_studies([bessel, settling], __doc__)
