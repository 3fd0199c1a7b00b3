"""Runs Devito's fourth-order staggered elastic operator.

It answers each line of JSON on its input with one on its output, so that one process serves a whole
benchmark. Building and compiling an operator is never timed.
"""

import json
import math
import sys
import time
from functools import cache
from typing import Any

import numpy as np
from devito import (
    NODE,
    Buffer,
    Eq,
    Function,
    Grid,
    Operator,
    TensorTimeFunction,
    VectorTimeFunction,
    configuration,
)
from numpy.typing import NDArray

Array = NDArray[Any]
ORDER = 4
CFL = 0.6  # The limit is 6 / (7 sqrt(2)) = 0.606.


class Elastic:
    """Velocity and stress, updated in place, with materials per point. It wraps around in y."""

    def __init__(self, shape: tuple[int, int], spacing: float, precision: str) -> None:
        extent = tuple((count - 1) * spacing for count in shape)
        grid = Grid(shape=shape, extent=extent, dtype=np.dtype(precision).type)
        x, y = grid.dimensions
        common = {"grid": grid, "space_order": ORDER}
        self.v = v = VectorTimeFunction(name="v", time_order=1, save=Buffer(1), **common)
        self.tau = tau = TensorTimeFunction(name="tau", time_order=1, save=Buffer(1), **common)
        places = {"bx": x, "by": y, "lam": NODE, "mu": NODE, "mu_xy": (x, y)}
        self.material = {n: Function(name=n, staggered=at, **common) for n, at in places.items()}
        bx, by, lam, mu, mu_xy = self.material.values()

        def wrapped(*fields: Any) -> list[Any]:
            t, rows = grid.stepping_dim + 1, shape[1]
            pairs = [(-1, rows - 1), (-2, rows - 2), (rows, 0), (rows + 1, 1)]
            return [Eq(f[t, x, ghost], f[t, x, row]) for f in fields for ghost, row in pairs]

        dt = grid.stepping_dim.spacing
        vx, vy = v.forward
        sxx, sxy, syy = tau[0, 0], tau[0, 1], tau[1, 1]
        self.operator = Operator(
            [
                Eq(vx, v[0] + dt * bx * (sxx.dx + sxy.dy)),
                Eq(vy, v[1] + dt * by * (sxy.dx + syy.dy)),
                *wrapped(*v),
                Eq(sxx.forward, sxx + dt * (lam * (vx.dx + vy.dy) + 2 * mu * vx.dx)),
                Eq(syy.forward, syy + dt * (lam * (vx.dx + vy.dy) + 2 * mu * vy.dy)),
                Eq(sxy.forward, sxy + dt * mu_xy * (vx.dy + vy.dx)),
                *wrapped(sxy, syy),
            ]
        )
        self.run(1, 0.0)

    def run(self, steps: int, dt: float) -> float:
        """The seconds in the generated loops."""
        summary = self.operator.apply(time_m=0, time_M=steps - 1, dt=dt)
        return float(sum(section.time for section in summary.values()))


@cache
def uniform(points: int, precision: str) -> Elastic:
    model = Elastic((points, points), 1.0, precision)
    for name, value in {"bx": 1, "by": 1, "lam": 0.5, "mu": 0.25, "mu_xy": 0.25}.items():
        model.material[name].data[:] = value
    x = np.arange(points)
    model.v[0].data[0] = np.outer(np.sin(x / 9), np.cos(x / 11))
    return model


def throughput(points: int, steps: int, precision: str) -> dict[str, Any]:
    return {"rate": points**2 * steps / uniform(points, precision).run(steps, CFL)}


def moduli(material: dict[str, float]) -> Array:
    """The density, lambda + mu and mu."""
    density, vp, vs = material["density"], material["vp"], material["vs"]
    return np.array([density, density * (vp**2 - vs**2), density * vs**2])


def mean(kind: str, share: Array, inside: float, outside: float) -> Array:
    """Of a cell of which `share` is inside the circle."""
    if kind == "arithmetic":
        return np.asarray(share * inside + (1 - share) * outside)
    if inside == 0:
        return np.where(share > 0, 0.0, outside)
    return np.asarray(1 / (share / inside + (1 - share) / outside))


def fill_materials(
    model: Elastic, scenario: dict[str, Any], x: Array, y: Array, averaging: str
) -> None:
    """Densities are averaged arithmetically over each cell, and moduli as `averaging` says.

    "nodal" samples the nodes instead, and takes the density from the two and the harmonic mean of
    the shear modulus from the four around it: at a hole, the improved vacuum formulation.
    """
    h = scenario["grid"]["spacing"]
    interface = scenario["interfaces"][0]
    (x0, y0), radius = interface["shape"]["center"], interface["shape"]["radius"]
    outside = moduli(scenario["materials"][scenario["background"]])
    is_hole = interface["material"] == "vacuum"
    inside = np.zeros(3) if is_hole else moduli(scenario["materials"][interface["material"]])

    def depth(dx: float, dy: float) -> Array:
        return np.asarray((radius - np.hypot(x + dx * h - x0, y + dy * h - y0)) / h)

    def share(dx: float, dy: float) -> Array:
        if averaging != "nodal":
            return np.asarray(np.clip(0.5 + depth(dx, dy), 0, 1))
        nodes = [depth(i, j) > 0 for i in {0, 2 * dx} for j in {0, 2 * dy}]
        return np.asarray(np.mean(nodes, axis=0))

    for name, offset in (("bx", (0.5, 0.0)), ("by", (0.0, 0.5))):
        density = mean("arithmetic", share(*offset), inside[0], outside[0])
        # A nearly empty cell would need a smaller time step.
        model.material[name].data[:] = (density > 0) / np.maximum(density, outside[0] / 2)
    bulk, mu = (mean(averaging, share(0, 0), inside[n], outside[n]) for n in (1, 2))
    model.material["lam"].data[:] = bulk - mu
    model.material["mu"].data[:] = mu
    model.material["mu_xy"].data[:] = mean(averaging, share(0.5, 0.5), inside[2], outside[2])


def fill_wave(model: Elastic, scenario: dict[str, Any], x: Array, dt: float) -> None:
    """A P wave along x, with a truncated sine of smoothness 6. The velocity lags half a step."""
    source = scenario["sources"][0]
    medium = scenario["materials"][scenario["background"]]
    vp = medium["vp"]

    def wavelet(x: Array, t: float) -> Array:
        phase = source["wavelet"]["frequency"] * (t - (x - source["origin"][0]) / vp)
        amplitudes = enumerate([1, -21 / 32, 63 / 768, -1 / 512])
        value = sum(a * np.sin(2**m * 2 * np.pi * phase) for m, a in amplitudes)
        return np.where((phase > 0) & (phase < 1), value, 0)

    stress = -medium["density"] * vp * wavelet(x, 0)
    model.v[0].data[0] = wavelet(x + scenario["grid"]["spacing"] / 2, -dt / 2)
    model.tau[0, 0].data[0] = stress
    model.tau[1, 1].data_with_halo[0, ORDER:-ORDER] = stress * (1 - 2 * (medium["vs"] / vp) ** 2)


def scatter(scenario: dict[str, Any], averaging: str, stride: int) -> dict[str, Any]:
    """Solves a scenario of cases.circle. Gives sxx at the end, at every `stride`-th node."""
    grid = scenario["grid"]
    h = grid["spacing"]
    x = np.arange(grid["x"][0], grid["x"][1] + h / 2, h)[:, None]
    y = np.arange(grid["y"][0], grid["y"][1] - h / 2, h)[None, :]
    model = Elastic((x.size, y.size), h, "float64")

    start = time.perf_counter()
    fastest = max(material["vp"] for material in scenario["materials"].values())
    steps = math.ceil(scenario["time"]["end"] * fastest / (CFL * h))
    dt = scenario["time"]["end"] / steps
    fill_materials(model, scenario, x, y, averaging)
    fill_wave(model, scenario, x, dt)
    seconds = time.perf_counter() - start + model.run(steps, dt)
    return {"seconds": seconds, "sxx": model.tau[0, 0].data[0, ::stride, ::stride].T.tolist()}


if __name__ == "__main__":
    configuration["log-level"] = "WARNING"
    configuration["language"] = "C"
    for line in sys.stdin:
        request = json.loads(line)
        answer = scatter(**request) if "scenario" in request else throughput(**request)
        print(json.dumps(answer), flush=True)
