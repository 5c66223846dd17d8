"""The peers' side of the races `cma` and `nsga2`: see src/optimizers.rs."""

import sys
from collections.abc import Callable
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

DIMENSION = 10
WEIGHTS = 1e6 ** (np.arange(DIMENSION) / (DIMENSION - 1))
FUNCTIONS: dict[str, Callable[[Vector], float]] = {
    "ellipsoid": lambda x: float(WEIGHTS @ x**2),
    "turned-ellipsoid": lambda x: float(WEIGHTS @ (x - 2 * x.mean()) ** 2),
    "rosenbrock": lambda x: float(
        np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)
    ),
}


def run_cma(name: str, numbers: list[float]) -> None:
    """Print the evaluations that each start takes to reach the target."""
    limit, step, target, *starts = numbers
    for seed, start in enumerate(np.reshape(starts, (-1, DIMENSION)), 1):
        options: dict[str, object] = {"seed": seed, "ftarget": target, "verbose": -9}
        if np.isfinite(limit):
            options["bounds"] = [-limit, limit]
        strategy = import_module("cma").CMAEvolutionStrategy(start, step, options)
        result = strategy.optimize(FUNCTIONS[name]).result
        print(result.evaluations if result.fbest <= target else "inf")


def run_pymoo(name: str, budget: int, seeds: int) -> None:
    """Print a line a seed: the hypervolume, then the front."""
    shape = {"n_var": 12, "n_obj": 3} if name == "dtlz2" else {}
    problem = import_module("pymoo.problems").get_problem(name, **shape)
    reference = np.full(problem.n_obj, 1.1)
    hypervolume = import_module("pymoo.indicators.hv").HV(ref_point=reference)
    minimize = import_module("pymoo.optimize").minimize
    for seed in range(1, seeds + 1):
        algorithm = import_module("pymoo.algorithms.moo.nsga2").NSGA2(pop_size=100)
        front = minimize(problem, algorithm, ("n_eval", budget), seed=seed).F
        print(hypervolume(front), *front.ravel())


def main() -> None:
    """Run the peer that the arguments name."""
    peer, name, *rest = sys.argv[1:]
    if peer == "cma":
        run_cma(name, [float(number) for number in rest])
    else:
        run_pymoo(name, int(rest[0]), int(rest[1]))


if __name__ == "__main__":
    main()
