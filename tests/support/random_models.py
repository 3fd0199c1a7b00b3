"""Small random scenarios of all three solvers, which can be written in any frame.

Each maker takes a random generator and a `Frame`. One seed gives one model, whatever the frame.
"""

from dataclasses import dataclass, field

import numpy as np

# Powers of m, kg and s.
LENGTH, AREA, TIME, FREQUENCY = (1, 0, 0), (2, 0, 0), (0, 0, 1), (0, 0, -1)
SPEED, DENSITY, STRESS = (1, 0, -1), (-3, 1, 0), (-1, 1, -2)
OUTPUT = {"snapshots": 0, "pictures": False}


@dataclass
class Frame:
    """Axes, origin and units, and a factor for each of a model's two sources."""

    turn: np.ndarray = field(default_factory=lambda: np.eye(3))
    shift: tuple = (0, 0, 0)
    delay: float = 0
    units: tuple = (1, 1, 1)
    strengths: tuple = (1, 1)

    def scaled(self, value, powers):
        return value * np.prod(np.power(self.units, powers, dtype=float))

    def time(self, value):
        return self.scaled(value + self.delay, TIME)

    def vector(self, values):
        return self.turn[: len(values), : len(values)] @ values

    def tensor(self, values):
        return self.vector(self.vector(values).T)

    def point(self, values):
        return self.scaled(self.vector(values) + self.shift[: len(values)], LENGTH)

    def extents(self, low, high):
        ends = np.sort([self.point(low), self.point(high)], axis=0).T
        return dict(zip("xyz", ends, strict=False))

    def angle(self, degrees):
        x, y = self.vector([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        return np.degrees(np.arctan2(y, x))

    def span(self, end):
        return {"start": self.time(0), "end": self.time(end)}

    def undo(self, traces):
        """The velocities and the stresses of `traces`, in the plain frame."""
        if "stress" in traces:
            velocity = self.turn[0, 0] * np.array([traces["solid_velocity"], traces["fluid_flux"]])
            stress = np.array([traces["stress"], traces["pressure"]])
        else:
            axes = "xyz" if "vz" in traces else "xy"
            turn = self.turn[: len(axes), : len(axes)]
            velocity = np.einsum("ia,i...->a...", turn, [traces["v" + a] for a in axes])
            rows = [[traces["s" + min(a + b, b + a)] for b in axes] for a in axes]
            stress = np.einsum("ia,jb,ij...->ab...", turn, turn, rows)
        return velocity / self.scaled(1, SPEED), stress / self.scaled(1, STRESS)


def decades(rng, low, high):
    return 10 ** rng.uniform(low, high)


def symmetric(rng, size):
    values = rng.normal(size=(size, size))
    return values + values.T


def material(rng, frame, fluid=False):
    vp = rng.uniform(2000, 3500)
    return {
        "density": frame.scaled(rng.uniform(1000, 4000), DENSITY),
        "vp": frame.scaled(vp, SPEED),
        "vs": 0 if fluid else frame.scaled(vp / rng.uniform(1.5, 2.2), SPEED),
    }


def wavelet(rng, frame, frequency):
    """It begins at the time 0. Also returns a factor that makes it a plain number near 1."""
    kind = rng.choice(["ricker", "truncated_sine", "tone_burst", "gaussian_derivative", "samples"])
    keys = {"type": kind, "delay": frame.time(1.5 / frequency if kind == "ricker" else 0)}
    frequency = frame.scaled(frequency, FREQUENCY)
    if kind == "samples":
        phase = np.linspace(0, np.pi, 41)
        keys["samples"] = np.c_[phase / frequency / 2, np.sin(phase) ** 7 * np.cos(phase)]
    else:
        keys["frequency"] = frequency
    keys |= {"truncated_sine": {"smoothness": 6}, "tone_burst": {"cycles": 2}}.get(kind, {})
    return keys, 1 / frequency if kind == "gaussian_derivative" else 1


def shape(rng, frame):
    """Within 10 m of (9, 0)."""
    center = [9, 0] + rng.uniform(-0.5, 0.5, 2)
    degrees = rng.uniform(0, 360)
    kind = rng.choice(["circle", "ellipse", "spline", "polygon", "crack"])
    radii = frame.scaled(rng.uniform(7, 9, 2), LENGTH)
    if kind == "circle":
        return {"type": kind, "center": frame.point(center), "radius": radii[0]}
    if kind == "ellipse":
        angle = frame.angle(degrees)
        return {"type": kind, "center": frame.point(center), "radii": radii, "angle": angle}
    count = {"spline": 6, "polygon": 5, "crack": 2}[kind]
    angles = np.radians(degrees) + 2 * np.pi * np.arange(count) / count
    points = center + rng.uniform(8, 9, (count, 1)) * np.c_[np.cos(angles), np.sin(angles)]
    keys = {"type": kind, "points": [frame.point(point) for point in points]}
    return keys | ({"closed": True} if kind == "spline" else {})


def contact(rng, frame):
    def pair(low, high, powers):
        directions = ["normal", "tangential"]
        return {name: frame.scaled(decades(rng, low, high), powers) for name in directions}

    return {
        "stiffness": pair(6, 12, (-2, 1, -2)),
        "mass": pair(0, 3, (-2, 1, 0)),
        "viscosity": pair(3, 7, (-2, 1, -1)),
    }


def source_2d(rng, frame, kind, strength):
    pulse, gain = wavelet(rng, frame, rng.uniform(70, 100))
    strength *= gain
    keys = {"type": kind, "wavelet": pulse}
    if kind == "plane_wave":
        angle, amplitude = frame.angle(rng.uniform(-20, 20)), frame.scaled(strength, SPEED)
        return keys | {"origin": frame.point([-15, 0]), "angle": angle, "amplitude": amplitude}
    keys["position"] = frame.point(rng.uniform([-17, -6], [-14, 6]))
    if kind == "force":
        force = 1e8 * strength * frame.vector(rng.normal(size=2))
        return keys | {"force": frame.scaled(force, (0, 1, -2))}
    size = frame.scaled(1e9 * strength, (1, 1, -2))
    if kind == "explosion":
        return keys | {"amplitude": size}
    return keys | {"moment": size * frame.tensor(symmetric(rng, 2))[np.triu_indices(2)]}


def esim(rng, frame):
    body = {"shape": shape(rng, frame)}
    is_crack = body["shape"]["type"] == "crack"
    fluid = not is_crack and rng.random() < 0.25
    if not is_crack:
        body["material"] = rng.choice(["solid", "solid", "fluid", "vacuum"])
    if not fluid and body.get("material", "solid") == "solid":
        body["contact"] = contact(rng, frame)

    is_open = rng.random() < 0.5
    walls = ["absorbing"] if is_open else ["absorbing", "free", "rigid", "symmetric"]
    edges = {(-1, 0): "left", (1, 0): "right", (0, -1): "bottom", (0, 1): "top"}
    kinds = ["force", "explosion"] + ["moment"] * (not fluid) + ["plane_wave"] * 2 * is_open
    scheme = rng.choice(["ader4", "ader4", "wpalg", "lax_wendroff"])
    receivers = [*rng.uniform([-29, 11], [25, 20], (3, 2)), *rng.uniform(-19, -2, (2, 2))]
    if body.get("material") != "vacuum":
        receivers.append(rng.uniform([5, -4], [13, 4]))
    return {
        "grid": {**frame.extents([-30, -20], [26, 21]), "spacing": frame.scaled(1, LENGTH)},
        "time": frame.span(0.03),
        "scheme": scheme,
        **({"limiter": "none"} if scheme == "wpalg" else {}),  # The others are not linear.
        "materials": {
            "host": material(rng, frame, fluid),
            "solid": material(rng, frame),
            "fluid": material(rng, frame, fluid=True),
        },
        "background": "host",
        "interfaces": [body],
        "boundaries": {edges[tuple(frame.vector(side))]: rng.choice(walls) for side in edges},
        "absorbing_cells": 8,
        "sources": [source_2d(rng, frame, rng.choice(kinds), s) for s in frame.strengths],
        "receivers": [{"position": frame.point(x)} for x in receivers],
        "output": OUTPUT,
    }


def porous_rock(rng, frame):
    def modulus(low, high):
        return frame.scaled(1e9 * rng.uniform(low, high), STRESS)

    def phase(density, low, high):
        return {"density": frame.scaled(density, DENSITY), "bulk_modulus": modulus(low, high)}

    skeleton = {
        "bulk_modulus": modulus(3, 12),
        "shear_modulus": modulus(3, 10),
        "porosity": rng.uniform(0.05, 0.35),
        "permeability": frame.scaled(decades(rng, -14, -10), AREA),
    }
    if rng.random() < 0.5:
        skeleton["loss"] = {"quality": 30, "frequency": frame.scaled(50, FREQUENCY)}
    viscosity = frame.scaled(decades(rng, -5, -2), (-1, 1, -1))
    return {
        "grain": phase(rng.uniform(2500, 2900), 30, 45),
        "frame": skeleton,
        "fluid": {**phase(rng.uniform(100, 1100), 0.1, 2.5), "viscosity": viscosity},
    }


def biot(rng, frame):
    """The column starts at 0 in every frame."""
    thicknesses = rng.uniform(20, 60, rng.integers(1, 4))
    way = int(frame.turn[0, 0])

    def position():
        return frame.scaled(thicknesses.sum() * (0.5 + way * rng.uniform(-0.45, 0.45)), LENGTH)

    def source(strength):
        kind = rng.choice(["dipole", "force"])
        size = frame.scaled(way, STRESS) if kind == "force" else frame.scaled(10, (0, 1, -2))
        pulse, gain = wavelet(rng, frame, rng.uniform(40, 60))
        weights = gain * strength * size * rng.normal(size=2)
        return {"type": kind, "position": position(), "weights": weights, "wavelet": pulse}

    layers = [
        {"material": f"rock {n}", "thickness": frame.scaled(thickness, LENGTH)}
        for n, thickness in enumerate(thicknesses)
    ]
    return {
        "solver": "biot",
        "time": frame.span(0.07),
        "materials": {layer["material"]: porous_rock(rng, frame) for layer in layers},
        "layers": layers[::way],
        "mesh": {"refinement": 0.2},
        "sources": [source(strength) for strength in frame.strengths],
        "receivers": [{"position": position()} for _ in range(4)],
        "output": OUTPUT,
    }


def tilted_solid(rng, frame):
    """Anisotropic about a random axis, and graded."""
    axis = frame.vector(rng.normal(size=3))
    tilt = np.degrees(np.arccos(axis[2] / np.linalg.norm(axis)))
    solid = material(rng, frame)
    ends = {"from": frame.point([0, 0, 0]), "to": frame.point(rng.uniform(5, 9, 3))}
    return solid | {
        "thomsen": dict(zip(["epsilon", "delta", "gamma"], rng.uniform(0, 0.1, 3), strict=True)),
        "rotation": {"axis": np.cross([0, 0, 1], axis), "angle": tilt},
        "gradient": {**ends, "density": 1.2 * solid["density"]},
    }


def source_3d(rng, frame, strength):
    """In the solid."""
    kind = rng.choice(["force", "moment", "injection"])
    pulse, gain = wavelet(rng, frame, rng.uniform(400, 600))
    strength *= gain
    position = frame.point(rng.uniform([2.1, -0.5, -0.5], [2.5, 0.5, 0.5]))
    keys = {"type": kind, "position": position, "wavelet": pulse}
    if kind == "force":
        force = 1e7 * strength * frame.vector(rng.normal(size=3))
        return keys | {"force": frame.scaled(force, (1, 1, -2))}
    if kind == "moment":
        moment = 1e7 * strength * frame.tensor(symmetric(rng, 3))
        return keys | {"moment": frame.scaled(moment, (2, 1, -2))}
    return keys | {"amplitude": frame.scaled(strength, (3, 0, -1))}


def spacetime(rng, frame, mesh):
    return {
        "solver": "spacetime",
        "mesh": mesh,
        "time": {**frame.span(0.003), "steps": 12},
        "materials": {
            "host": rng.choice([material, tilted_solid])(rng, frame),
            "core": material(rng, frame, fluid=rng.random() < 0.5),
        },
        "background": "host",
        "boundaries": rng.choice(["absorbing", "free", "rigid"]),
        "spacetime": {"interfaces": rng.choice(["weak", "nodal"]), "tolerance": 1e-10},
        "sources": [source_3d(rng, frame, strength) for strength in frame.strengths],
        "receivers": [{"position": frame.point(x)} for x in rng.uniform(-1.5, 1.5, (4, 3))],
        "output": OUTPUT,
    }


def ball(rng, frame):
    radius, core, spacing = frame.scaled(np.array([3, rng.uniform(1.3, 1.7), 1.7]), LENGTH)
    keys = {"center": frame.point([0, 0, 0]), "radius": radius, "spacing": spacing}
    return spacetime(rng, frame, {"ball": {**keys, "cores": [{"name": "core", "radius": core}]}})


def box(rng, frame):
    core = {"name": "core", **frame.extents(rng.uniform(-1.9, -1, 3), rng.uniform(0, 1.5, 3))}
    keys = {**frame.extents([-3, -2, -2.5], [3, 2, 2]), "spacing": frame.scaled(2.2, LENGTH)}
    return spacetime(rng, frame, {"box": {**keys, "blocks": [core]}})
