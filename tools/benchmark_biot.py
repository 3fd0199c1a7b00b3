#!/usr/bin/env python3
"""Times whole runs of the Biot solver's gas-layer example, with more elements and frequencies.

Each time is the least of a few. If the cost is linear, the last column does not grow.
"""

import argparse
import resource
import tempfile
import time

import checkout

import slipwave

SCENARIO = checkout.ROOT / "scenarios" / "biot_gas_layer.json"
FACTORS = (2, 4, 8)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def report(overrides: dict[str, int], threads: int, repeats: int) -> int:
    """Prints one row of the table, and returns the number of frequencies."""
    wall, processor = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            started, spent = time.perf_counter(), processor_seconds()
            summary = slipwave.run(SCENARIO, folder, overrides=overrides, threads=threads).summary
            wall.append(time.perf_counter() - started)
            processor.append(processor_seconds() - spent)
    elements, frequencies = int(summary["elements"]), int(summary["frequencies"])
    each = 1e6 * min(processor) / (elements * frequencies)
    print(f"| {elements} | {frequencies} | {min(wall):.2f} | {min(processor):.2f} | {each:.2f} |")
    return frequencies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    options = vars(parser.parse_args())
    print("| elements | frequencies | wall (s) | CPU (s) | CPU per element and frequency (µs) |")
    print("|---|---|---|---|---|")
    frequencies = report({}, **options)
    for factor in FACTORS:
        report({"mesh.refinement": factor}, **options)
    for factor in FACTORS:
        report({"frequencies.count": factor * frequencies}, **options)


if __name__ == "__main__":
    main()
