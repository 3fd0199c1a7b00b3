#!/usr/bin/env python3
"""Times the 3-D solver on boxes of growing size, up to a million unknowns.

The case is the dearest kind: a point force, so damping, and absorbing faces, at the default
tolerance. The wavelet is in full swing from the first step. Run it on an idle machine. Example:

  tools/benchmark_spacetime.py --threads 2
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import checkout  # noqa: F401

from slipwave.program import find_program


def scenario(cells: int, steps: int, fluid: bool) -> dict[str, Any]:
    """Cells of 1 m, with 12 to the shortest wavelength."""
    speeds = {"vp": 1200, "vs": 0} if fluid else {"vp": 2040, "vs": 1200}
    wavelet = {"type": "ricker", "frequency": 100, "delay": 0.01}
    return {
        "solver": "spacetime",
        "mesh": {"box": {**{axis: [0, cells] for axis in "xyz"}, "spacing": 1}},
        "materials": {"rock": {"density": 2000, **speeds}},
        "sources": [
            {"type": "force", "position": [cells / 2] * 3, "force": [0, 0, 1], "wavelet": wavelet}
        ],
        "time": {"end": steps * 0.5 / speeds["vp"], "steps": steps},
        "output": {"snapshots": 0},
    }


def measure(case: dict[str, Any], threads: int, options: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "case.json")
        file.write_text(json.dumps(case))
        command = [str(find_program()), "run", str(file), "-o", f"{folder}/out", *options]
        process = subprocess.Popen([*command, f"--threads={threads}"], stderr=subprocess.PIPE)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(process.communicate()[1].decode())
        summary = json.loads(Path(folder, "out/summary.json").read_text())
    unknowns = summary["unknowns"]
    step = summary["seconds"]["stepping"] / summary["steps"]
    megabytes = usage.ru_maxrss * 1024 / 1e6
    return (
        f"| {unknowns:.0f} | {summary['seconds']['setup']:.2f} | {step:.3f} "
        f"| {1e6 * step / unknowns:.2f} | {summary['mean_iterations']:.1f} "
        f"| {megabytes:.0f} | {1e6 * megabytes / unknowns:.0f} "
        f"| {usage.ru_utime + usage.ru_stime:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cells", type=int, nargs="+", default=[23, 30, 38, 48], help="per side")
    parser.add_argument("--steps", type=int, default=40)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--fluid", action="store_true", help="a million unknowns need 62 cells")
    parser.add_argument("--set", action="append", default=[], help="passed on to the program")
    arguments = parser.parse_args()
    print(
        "| unknowns | set-up, s | s a step | µs a step and unknown | products a step "
        "| peak MB | bytes an unknown | CPU s in all |\n" + "|---" * 8 + "|"
    )
    for cells in arguments.cells:
        case = scenario(cells, arguments.steps, arguments.fluid)
        print(measure(case, arguments.threads, [f"--set={s}" for s in arguments.set]), flush=True)


if __name__ == "__main__":
    main()
