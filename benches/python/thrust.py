"""The peers' side of the race `thrust`: see src/thrust.rs.

thrust.py PEER SEGMENTS REVOLUTIONS TIME THRUST EXHAUST START... END...

The gravitational parameter and the first mass are 1, and each state is six numbers.
Prints a line a start: the final mass, or nan if the solver failed, the CPU seconds
of the solver, and those with the building of the problem. Imports are left out.
"""

import os
import sys
import time
from dataclasses import dataclass
from importlib import import_module
from typing import Any
from unittest.mock import MagicMock

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

PYKEP_STARTS = 5
PYKEP_TOLERANCE = 1e-6


@dataclass
class Transfer:
    segments: int
    revolutions: int
    time: float
    thrust: float
    exhaust: float
    start: Vector
    end: Vector


def equinoctial(state: Vector) -> Vector:
    """p, f, g, h, k and the true longitude."""
    r, v = state[:3], state[3:]
    momentum = np.cross(r, v)
    normal = momentum / np.linalg.norm(momentum)
    h, k = -normal[1] / (1 + normal[2]), normal[0] / (1 + normal[2])
    first = np.array([1 + h * h - k * k, 2 * h * k, -2 * k]) / (1 + h * h + k * k)
    second = np.cross(normal, first)
    e = np.cross(v, momentum) - r / np.linalg.norm(r)
    longitude = np.arctan2(r @ second, r @ first)
    return np.array([momentum @ momentum, e @ first, e @ second, h, k, longitude])


def segment(ca: Any, transfer: Transfer) -> Any:
    """One Runge-Kutta step of Gauss's equations, under a throttle: size, then parts."""
    state, control = ca.SX.sym("state", 7), ca.SX.sym("control", 4)

    def rates(now: Any) -> Any:
        p, f, g, h, k, longitude, mass = ca.vertsplit(now)
        sin, cos, force = ca.sin(longitude), ca.cos(longitude), transfer.thrust
        w = 1 + f * cos + g * sin
        push = control[1:] * (force / mass * ca.sqrt(p) / w)
        radial, along, normal = ca.vertsplit(push)
        tilt, turn = (h * sin - k * cos) * normal, (1 + h * h + k * k) * normal / 2
        return ca.vertcat(
            2 * p * along,
            w * sin * radial + ((w + 1) * cos + f) * along - g * tilt,
            -w * cos * radial + ((w + 1) * sin + g) * along + f * tilt,
            turn * cos,
            turn * sin,
            w * w / p**1.5 + tilt,
            -control[0] * force / transfer.exhaust,
        )

    step = transfer.time / transfer.segments
    a = rates(state)
    b = rates(state + step / 2 * a)
    c = rates(state + step / 2 * b)
    d = rates(state + step * c)
    end = state + step / 6 * (a + 2 * b + 2 * c + d)
    return ca.Function("segment", [state, control], [end])


def run_casadi(transfer: Transfer) -> None:
    """Multiple shooting with exact Hessians, from a straight line in the elements."""
    ca, count = import_module("casadi"), transfer.segments
    first = time.process_time()
    start, end = equinoctial(transfer.start), equinoctial(transfer.end)
    sweep = (end[5] - start[5]) % (2 * np.pi) + 2 * np.pi * transfer.revolutions
    end[5] = start[5] + sweep
    # A row for each node: its state, and then the control that follows it.
    guess = np.linspace([*start, 1, 0.5, 0, 0, 0], [*end, 0.7, 0.5, 0, 0, 0], count + 1)
    lower = np.tile([0.1, *[-np.inf] * 5, 0.1, 0, -1, -1, -1], (count + 1, 1))
    upper = np.tile([*[np.inf] * 6, 1, 1, 1, 1, 1], (count + 1, 1))
    for bound in (lower, upper):
        bound[0, :7], bound[-1, :6], bound[-1, 7:] = guess[0, :7], end, guess[-1, 7:]

    nodes = ca.MX.sym("nodes", 11, count + 1)
    flown = segment(ca, transfer).map(count)(nodes[:7, :-1], nodes[7:, :-1])
    excess = ca.sum1(nodes[8:, :-1] ** 2) - nodes[7, :-1] ** 2
    rows = ca.vertcat(flown - nodes[:7, 1:], excess)
    programme = {"x": ca.vec(nodes), "f": -nodes[6, -1], "g": ca.vec(rows)}
    quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
    solver = ca.nlpsol("solver", "ipopt", programme, {"expand": True, **quiet})
    # A throttle may be shorter than its size, which only wastes propellant.
    least = np.tile([*[0] * 7, -np.inf], count)
    begun = time.process_time()
    found = solver(
        x0=guess.ravel(), lbx=lower.ravel(), ubx=upper.ravel(), lbg=least, ubg=0
    )
    now = time.process_time()
    mass = -float(found["f"]) if solver.stats()["success"] else np.nan
    print(mass, now - begun, now - first)


def run_pykep(transfer: Transfer) -> None:
    """`zoh_point2point` under SLSQP with its gradients, from random starts."""
    # The wheel lacks data files that this unrelated submodule opens on import.
    sys.modules["pykep.trajopt.gym"] = MagicMock()
    pykep, pygmo = import_module("pykep"), import_module("pygmo")
    first = time.process_time()
    integrators = pykep.ta.get_zoh_kep(1e-10), pykep.ta.get_zoh_kep_var(1e-8)
    for integrator in integrators:
        integrator.pars[4] = 1 / transfer.exhaust
    leg = pykep.trajopt.zoh_point2point(
        states=transfer.start.tolist(),
        statef=transfer.end.tolist(),
        ms=1.0,
        max_thrust=transfer.thrust,
        tof_bounds=[transfer.time, transfer.time],
        mf_bounds=[0.3, 1.0],
        nseg=transfer.segments,
        tas=integrators,
        max_steps=1000,
    )
    problem, solver = pygmo.problem(leg), pygmo.nlopt("slsqp")
    problem.c_tol = PYKEP_TOLERANCE
    solver.maxeval, solver.xtol_rel, solver.ftol_rel = 1000, 0, 1e-8
    building = (time.process_time() - first) / PYKEP_STARTS
    for seed in range(PYKEP_STARTS):
        population = pygmo.population(problem, 1, seed=seed)
        begun = time.process_time()
        population = pygmo.algorithm(solver).evolve(population)
        seconds = time.process_time() - begun
        is_met = problem.feasibility_f(population.champion_f)
        mass = population.champion_x[0] if is_met else np.nan
        print(mass, seconds, seconds + building)


def main() -> None:
    peer, segments, revolutions, *rest = sys.argv[1:]
    duration, thrust, exhaust, *states = map(float, rest)
    start, end = np.reshape(states, (2, 6))
    counts = int(segments), int(revolutions)
    # Idle threads of the linear algebra would spin, and count against the peer.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    run = run_casadi if peer == "casadi" else run_pykep
    run(Transfer(*counts, duration, thrust, exhaust, start, end))
    # pykep's libraries corrupt the heap as the interpreter unloads them.
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
