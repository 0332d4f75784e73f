"""Prints interpn's seconds for a point in a batch: multilinear, and its faster cubic.

usage: time_interpn.py POINTS LEVELS...

The grid is even and the points are random. The time does not depend on the table's values.
"""

import sys
import time
from typing import Any

import interpn
import numpy as np

ROUNDS = 20
LONGEST_SECONDS = 1.0


def seconds(method: Any, levels: list[int], points: int) -> float:
    """The least time for a point, by the thread's CPU clock."""
    random = np.random.default_rng(1)
    starts, steps = np.zeros(len(levels)), np.ones(len(levels))
    table = method.new(levels, starts, steps, random.random(levels).ravel())
    x = [random.uniform(0, count - 1, points) for count in levels]
    y = np.zeros(points)
    times: list[float] = []
    while len(times) < ROUNDS and sum(times[1:]) < LONGEST_SECONDS:
        began = time.thread_time()
        table.eval(x, y)
        times.append(time.thread_time() - began)
    return min(times) / points


def main() -> None:
    points, *levels = map(int, sys.argv[1:])
    cubics = interpn.MulticubicRegular, interpn.MultiBsplineRegular
    print(
        seconds(interpn.MultilinearRegular, levels, points),
        min(seconds(method, levels, points) for method in cubics),
    )


if __name__ == "__main__":
    main()
