#!/usr/bin/env python3
"""Plots how much of a 5 MHz wave passes a bond in aluminium, against the bond's stiffness."""

import argparse
import tempfile

import checkout  # noqa: F401

import matplotlib.pyplot as plt
import numpy as np

import slipwave

DENSITY, VP, FREQUENCY = 2700, 6320, 5e6
SCENARIO = {
    "grid": {"x": ["-5 mm", "2 mm"], "y": [0, "0.64 mm"], "spacing": "0.02 mm"},
    "time": {"end": "1.5 us"},
    "materials": {"aluminium": {"density": DENSITY, "vp": VP, "vs": 3130}},
    "background": "aluminium",
    "interfaces": [{"shape": {"type": "line", "from": [0, 0], "to": [0, 1]}}],
    "sources": [
        {
            "type": "plane_wave",
            "wave": "P",
            "origin": ["-1 mm", 0],
            "wavelet": {"type": "ricker", "frequency": FREQUENCY},
        }
    ],
    "boundaries": {"bottom": "periodic", "top": "periodic"},
    "receivers": [{"position": ["1 mm", "0.32 mm"]}],
    "output": {"snapshots": {"count": 0}},
}


def amplitude(stiffness: float) -> float:
    """Of the transmitted wave at FREQUENCY."""
    overrides = {"interfaces.0.contact.stiffness": stiffness}
    with tempfile.TemporaryDirectory() as folder:
        traces = slipwave.run(SCENARIO, folder, overrides=overrides).traces
    return float(abs(traces["vx"][0] @ np.exp(-2j * np.pi * FREQUENCY * traces["time"])))


def exact_transmission(stiffness: slipwave.results.Array) -> slipwave.results.Array:
    """|T| = 1 / sqrt(1 + (omega Z / 2 K)^2)"""
    return np.asarray(1 / np.hypot(1, np.pi * FREQUENCY * DENSITY * VP / stiffness))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", default="bond_sweep.png")
    output = parser.parse_args().output

    stiffnesses = np.logspace(13, 16, 7)
    computed = np.array([amplitude(stiffness) for stiffness in stiffnesses]) / amplitude(np.inf)

    print("stiffness (Pa/m)  computed  exact")
    for row in zip(stiffnesses, computed, exact_transmission(stiffnesses), strict=True):
        print("{:<17.3g} {:.6f}  {:.6f}".format(*row))
    curve = np.logspace(12.8, 16.2, 200)
    plt.semilogx(curve, exact_transmission(curve), color="black", label="exact")
    plt.semilogx(stiffnesses, computed, "o", label="slipwave")
    plt.xlabel("stiffness (Pa/m)")
    plt.ylabel("transmission at 5 MHz")
    plt.legend()
    plt.savefig(output, dpi=150)


if __name__ == "__main__":
    main()
