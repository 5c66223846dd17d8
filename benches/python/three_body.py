"""Times heyoka on one periodic orbit: three_body.py MU X VY PERIOD TOLERANCE.

Prints a line for the state alone and a line for the state with its transition
matrix. Each has the least nanoseconds a flight, how far the orbit is from
closing, and the sum of the diagonal of the matrix, if any.
"""

import importlib
import sys
import time
from typing import Any

import numpy as np

REPEATS = 3000

heyoka = importlib.import_module("heyoka")


def equations(mu: float) -> list[tuple[Any, Any]]:
    x, y, z, vx, vy, vz = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    across = y**2 + z**2
    first = (1 - mu) * ((x + mu) ** 2 + across) ** -1.5
    second = mu * ((x + (mu - 1)) ** 2 + across) ** -1.5
    return [
        (x, vx),
        (y, vy),
        (z, vz),
        (vx, 2 * vy + x - first * (x + mu) - second * (x + (mu - 1))),
        (vy, y - 2 * vx - (first + second) * y),
        (vz, -(first + second) * z),
    ]


def race(integrator: Any, period: float) -> None:
    start = integrator.state.copy()
    times = []
    for _ in range(REPEATS):
        integrator.time = 0.0
        integrator.state[:] = start
        begun = time.perf_counter_ns()
        integrator.propagate_until(period)
        times.append(time.perf_counter_ns() - begun)
    closure = np.linalg.norm(integrator.state[:6] - start[:6])
    print(min(times), closure, integrator.state[6::7].sum())


def main() -> None:
    mu, x, vy, period, tolerance = map(float, sys.argv[1:])
    state = [x, 0.0, 0.0, 0.0, vy, 0.0]
    plain = equations(mu)
    for system in (plain, heyoka.var_ode_sys(plain, heyoka.var_args.vars)):
        race(heyoka.taylor_adaptive(system, state, tol=tolerance), period)


if __name__ == "__main__":
    main()
