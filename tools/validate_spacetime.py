#!/usr/bin/env python3
"""Measures the 3-D solver's errors against exact solutions, and fails if any is over its limit.

It prints the tables of docs/spacetime-method.md. With --gmsh the meshes are unstructured, and
come from Gmsh's Python module (pip install gmsh); otherwise they are the built-in ones. Example:

  tools/validate_spacetime.py --gmsh
"""

import argparse
import copy
import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import checkout

import numpy as np

import cases
import slipwave

Scenario = dict[str, Any]

FLUID = {"density": 1, "vp": 1, "vs": 0}
SOLID = {"density": 2, "vp": 1.6, "vs": 0.9}
CRYSTAL = {
    "density": [1, 1.2, 0.9, 0, 0, 0.1],
    "stiffness": {
        **{"c11": 1, "c22": 1.2, "c33": 0.8, "c44": 0.25, "c55": 0.3, "c66": 0.35},
        **{"c12": 0.4, "c13": 0.3, "c23": 0.3, "c16": 0.1 / math.sqrt(2)},
    },
}
EXACT_FACES = {
    "default": {"type": "traction", "value": "exact"},
    **{f"{axis}min": {"type": "velocity", "value": "exact"} for axis in "xyz"},
}
LEAST_ORDER = 1.5  # Between the two finest meshes.


@dataclass
class Case:
    """One period of an oscillation, in a unit cube or ball with one inner region."""

    keys: Scenario
    omega: float
    inner: list[list[float]] | float | None  # The ends of a block, or the radius of a core.
    limits: dict[int, tuple[float, float]]  # Of velocity and stress, by elements per unit length.

    @property
    def is_ball(self) -> bool:
        return isinstance(self.inner, float)

    def built_in_mesh(self, count: int) -> Scenario:
        if self.is_ball:
            cores = [{"name": "inner", "radius": self.inner}]
            return {"ball": {"radius": 1, "spacing": 1 / count, "cores": cores}}
        box: Scenario = {"x": [0, 1], "y": [0, 1], "z": [0, 1], "spacing": 1 / count}
        if isinstance(self.inner, list):
            box["blocks"] = [{"name": "inner", **dict(zip("xyz", self.inner, strict=True))}]
        return {"box": box}

    def gmsh_mesh(self, count: int, folder: Path) -> Scenario:
        import gmsh  # Only this option needs it.

        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        model, shapes = gmsh.model, gmsh.model.occ
        whole = shapes.addSphere(0, 0, 0, 1) if self.is_ball else shapes.addBox(0, 0, 0, 1, 1, 1)
        if self.inner is not None:
            if isinstance(self.inner, list):
                low, high = np.transpose(self.inner)
                inner = shapes.addBox(*low, *(high - low))
            else:
                inner = shapes.addSphere(0, 0, 0, self.inner)
            inner = shapes.fragment([(3, whole)], [(3, inner)])[1][1][0][1]
        shapes.synchronize()
        for _, tag in model.getEntities(3):
            is_inner = self.inner is not None and tag == inner
            model.addPhysicalGroup(3, [tag], name="inner" if is_inner else "outer")
        for axis in [] if self.is_ball else range(3):
            high = [1e-3 if other == axis else 2 for other in range(3)]
            faces = model.getEntitiesInBoundingBox(-1, -1, -1, *high, 2)
            model.addPhysicalGroup(2, [tag for _, tag in faces], name="xyz"[axis] + "min")
        gmsh.option.setNumber("Mesh.MeshSizeMin", 1 / count)
        gmsh.option.setNumber("Mesh.MeshSizeMax", 1 / count)
        model.mesh.generate(3)
        gmsh.write(str(folder / "case.msh"))
        gmsh.finalize()
        return {"file": str(folder / "case.msh")}

    def scenario(self, count: int, mesh: Scenario | None = None) -> Scenario:
        return {
            "solver": "spacetime",
            "mesh": mesh or self.built_in_mesh(count),
            "time": {"end": 2 * math.pi / self.omega, "steps": (8 if self.is_ball else 4) * count},
            "output": {"snapshots": 0},
            **copy.deepcopy(self.keys),
        }


def two_materials(inner: Scenario, outer: Scenario) -> Scenario:
    return {"materials": {"inner": inner, "outer": outer}, "background": "outer"}


def ball(degree: int, frequency: float) -> Scenario:
    solution = {"type": "ball_mode", "degree": degree, "frequency": frequency}
    return {**two_materials(FLUID, SOLID), "boundaries": "free", "solution": solution}


# The limits are 1.5 times the errors of a prototype on Gmsh's meshes.
CASES = {
    "anisotropic plane wave": Case(
        {
            "materials": {"crystal": CRYSTAL},
            "background": "crystal",
            "boundaries": EXACT_FACES,
            "solution": {"type": "plane_wave", "direction": [1, 2, 2], "wavelength": 1},
        },
        5.812504,
        None,
        {8: (0.201, 0.153), 16: (0.0465, 0.0375)},
    ),
    "fluid on solid": Case(
        {
            **two_materials(FLUID, SOLID),
            "boundaries": EXACT_FACES,
            "solution": {"type": "fluid_on_solid", "angle": 20, "frequency": 1},
        },
        2 * math.pi,
        [[0, 1], [0, 1], [0, 0.5]],
        {8: (0.129, 0.1335), 16: (0.027, 0.0285)},
    ),
    "ball, radial mode": Case(
        ball(0, 0.55),
        3.493794,
        0.6,
        {4: (0.1065, 0.126), 8: (0.0165, 0.0315), 12: (0.00795, 0.0165)},
    ),
    "ball, dipole mode": Case(
        ball(1, 0.4), 2.527618, 0.6, {8: (0.0315, math.inf), 12: (0.0165, math.inf)}
    ),
    "edges and corners": Case(
        {
            **two_materials({"density": 2, "vp": 1, "vs": 0.5}, FLUID),
            "boundaries": "free",
            "solution": {"type": "box_mode", "wavelength": 1},
        },
        2 * math.pi * math.sqrt(3),
        [[0.25, 0.75]] * 3,
        {8: (0.6, 0.45), 16: (0.1275, 0.135)},
    ),
}


def errors(
    scenario: slipwave.Scenario, overrides: Scenario | None = None, of: str = "fields"
) -> tuple[float, float]:
    """The relative L2 errors of velocity and stress."""
    with cases.quietly():
        found = slipwave.verify(scenario, overrides=overrides)[of]
    return found["velocity"]["relative"]["l2"], found["stress"]["relative"]["l2"]


def energy_drift(scenario: Scenario, folder: Path, overrides: Scenario) -> float:
    tight = {"spacetime.tolerance": 1e-13, **overrides}
    with cases.quietly():
        energy = slipwave.run(scenario, folder / "run", overrides=tight).traces["energy/total"]
    return float(np.abs(energy / energy[0] - 1).max())


def validate(case: Case, name: str, folder: Path, use_gmsh: bool, overrides: Scenario) -> bool:
    passed = True
    previous: tuple[int, tuple[float, float]] | None = None
    for count, limits in case.limits.items():
        scenario = case.scenario(count, case.gmsh_mesh(count, folder) if use_gmsh else None)
        found = errors(scenario, overrides)
        good = bool(np.all(np.less_equal(found, limits)))
        order = ""
        if previous:
            orders = np.log(np.divide(previous[1], found)) / math.log(count / previous[0])
            order = "{:.2f} / {:.2f}".format(*orders)
            good &= count < max(case.limits) or bool(orders.min() >= LEAST_ORDER)
        cells = [name, f"1/{count}", "{:.3g} / {:.3g}".format(*found), order]
        cells.append("{:.3g} / {:.3g}".format(*limits) + ("" if good else " MISSED"))
        print("| " + " | ".join(cells) + " |", flush=True)
        passed &= good
        previous = count, found
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--gmsh", action="store_true", help="use unstructured meshes")
    parser.add_argument("--set", action="append", default=[], help="passed on to the program")
    arguments = parser.parse_args()
    overrides = dict(setting.partition("=")[::2] for setting in arguments.set)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        print("| case | h | velocity / stress | order | limit |\n|---|---|---|---|---|")
        passed = [validate(c, name, folder, arguments.gmsh, overrides) for name, c in CASES.items()]

        corners = CASES["edges and corners"]
        scenario = corners.scenario(8, corners.gmsh_mesh(8, folder) if arguments.gmsh else None)
        scenario["time"] = {"end": 6.25 * scenario["time"]["end"], "steps": 200}
        drift = energy_drift(scenario, folder, overrides)
        print(f"\nenergy drift in 200 steps: {drift:.2g} (limit 1e-11)")

        force = errors(checkout.ROOT / "scenarios/force_3d.json", overrides, of="traces")
        print("point force against Stokes: {:.3g} / {:.3g} (limit 0.12)".format(*force))
    sys.exit(0 if all(passed) and drift < 1e-11 and max(force) < 0.12 else 1)


if __name__ == "__main__":
    main()
