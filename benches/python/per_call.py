"""Times a Python peer on rows of doubles: per_call.py PEER ROWS.f64 WIDTH.

Prints the least nanoseconds a call, then the peer's answer for each row.
"""

import importlib
import sys
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import MagicMock

import numpy as np

REPEATS = 15

# A call, its argument tuples, and the number to compare from each result.
Race = tuple[Callable[..., Any], list[tuple[Any, ...]], Callable[[Any], float]]


def gtop(name: str, rows: Any) -> Race:
    problem = getattr(importlib.import_module("fcmaes.astro"), name)()
    return problem.fun, [(row,) for row in rows], float


def kepler(rows: Any) -> Race:
    # The wheel lacks data files that this unrelated submodule opens on import.
    sys.modules["pykep.trajopt"] = MagicMock()
    propagate = importlib.import_module("pykep").propagate_lagrangian
    arguments = [([row[:3], row[3:6]], row[6], 1.0) for row in rows.tolist()]
    return propagate, list(arguments), lambda state: float(state[0][0])


def main() -> None:
    peer, path, width = sys.argv[1:]
    rows = np.fromfile(path).reshape(-1, int(width))
    call, arguments, answer = kepler(rows) if peer == "pykep" else gtop(peer, rows)
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter_ns()
        for each in arguments:
            call(*each)
        times.append(time.perf_counter_ns() - start)
    print(min(times) / len(arguments))
    for each in arguments:
        print(answer(call(*each)))


if __name__ == "__main__":
    main()
