"""Times Clawpack's classic elasticity solver. Arguments: points a side, steps. Prints JSON."""

import json
import sys
import time

import numpy as np
from clawpack import pyclaw, riemann

DENSITY, VP, VS = 1200.0, 2800.0, 1400.0


def seconds_per_step(points: int, steps: int) -> float:
    solver = pyclaw.ClawSolver2D(riemann.vc_elasticity_2D)
    solver.dimensional_split = False
    solver.transverse_waves = 2
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.all_bcs = pyclaw.BC.extrap
    solver.aux_bc_lower = solver.aux_bc_upper = [pyclaw.BC.extrap] * 2
    solver.dt_variable = False
    solver.dt = solver.dt_initial = 0.9 / VP

    domain = pyclaw.Domain([0, 0], [points, points], [points, points])
    state = pyclaw.State(domain, 5, 5)
    mu = DENSITY * VS**2
    state.aux[:] = np.reshape([DENSITY, DENSITY * VP**2 - 2 * mu, mu, VP, VS], (5, 1, 1))
    x, y = state.grid.p_centers
    state.q[:] = 0
    state.q[3] = np.sin(x / 9) * np.cos(y / 11)
    solution = pyclaw.Solution(state, domain)

    solver.setup(solution)
    solver.evolve_to_time(solution)
    start = time.perf_counter()
    for _ in range(steps):
        solver.evolve_to_time(solution)
    seconds = time.perf_counter() - start
    if not np.isclose(solution.t, (steps + 1) * solver.dt) or not 0 < abs(state.q[3]).max() < 1:
        sys.exit("Clawpack did not take the steps asked for")
    return seconds / steps


if __name__ == "__main__":
    print(json.dumps({"step": seconds_per_step(int(sys.argv[1]), int(sys.argv[2]))}))
