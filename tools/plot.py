#!/usr/bin/env python3
"""Plots a result folder, or exports its traces to SEG-Y. Examples:

tools/plot.py snapshot out/circle --index 10 --field curl -o curl.png
tools/plot.py trace out/circle --receiver behind --exact out/circle_exact
"""

import argparse
import sys
from pathlib import Path

import checkout  # noqa: F401

import matplotlib.pyplot as plt

import slipwave
from slipwave import plot, segy

SUFFIXES = {"animation": ".gif", "segy": ".sgy"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    kinds = parser.add_subparsers(dest="kind", required=True)
    for name, field, summary in [
        ("snapshot", "sxx", "one field at one time, with the interfaces"),
        ("slice", "sxx", "a snapshot along one grid line"),
        ("animation", "sxx", "all snapshots, as a .gif or .mp4"),
        ("gather", "vx", "all traces side by side (a B-scan)"),
        ("trace", "vx", "one receiver's trace"),
        ("spectrum", "vx", "the spectrum of one trace"),
        ("segy", "vy", "all traces of one field as SEG-Y"),
    ]:
        add = kinds.add_parser(name, help=summary, description=summary).add_argument
        add("result", type=Path, help="a result folder")
        add("--field", default=field, help="by default %(default)s")
        add("-o", "--output", type=Path, default=name + SUFFIXES.get(name, ".png"))
        if name in ("snapshot", "slice"):
            add("--index", type=int, default=-1, help="of the snapshot; by default the last")
        if name == "slice":
            add("--x", type=float, help="a vertical line here, in metres")
            add("--y", type=float, help="a horizontal line here, in metres")
        if name in ("trace", "spectrum"):
            add("--receiver", default=0, help="its name; by default the first")
        if name in ("trace", "slice"):
            add("--exact", type=Path, help="the folder that `slipwave exact` wrote")
        if name == "segy":
            add("--overwrite", action="store_true")
    return parser.parse_args()


def main() -> None:
    options = vars(parse_arguments())
    kind, output = options.pop("kind"), options.pop("output")
    result = slipwave.load(options.pop("result"))
    if options.get("exact"):
        options["exact"] = slipwave.load(options["exact"])
    if kind == "segy":
        segy.export(result, output, **options)
    elif kind == "animation":
        plot.animation(result, output, **options)
    else:
        getattr(plot, kind)(result, **options)
        plt.savefig(output, dpi=150)
    print(f"Wrote {output}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (OSError, LookupError, ValueError) as failure:
        sys.exit(f"error: {failure.args[0] if isinstance(failure, KeyError) else failure}")
