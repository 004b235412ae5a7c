"""The LP engines on three plugins from outside the built-ins.

    python -m tests.benchmarks.bench_engines [--limit SECONDS] [ROW]...

Exits with 1 if the engines disagree, or if on a large clique partitioning the first-order engine
is not 5 times faster than the simplex. A time-out counts as the time that it took.
"""

import argparse
import functools
import sys
import time

import numpy as np

import cutprice
from tests.benchmarks import plain_assignment
from tests.benchmarks.peers import Outcome
from tests.framework.toys import binary, cliques

ENGINES = ("simplex", "first-order", "auto")
TARGET = 5


def assignment(agents, jobs):
    rng = np.random.default_rng(0)
    weights = rng.integers(5, 26, (agents, jobs))
    return rng.integers(10, 51, weights.shape), weights, 4 * weights.sum(axis=1) // (5 * agents)


ROWS = {
    "cliques-60": (cliques.solve, cliques.weights(0, 60, signal=2)),
    "cliques-120": (cliques.solve, cliques.weights(0, 120, signal=3)),
    "cliques-150": (cliques.solve, cliques.weights(0, 150, signal=3)),
    "noise-24": (cliques.solve, cliques.weights(0, 24)),
    "knapsacks": (binary.solve, binary.knapsacks(0, 18)),
    "assignment": (
        functools.partial(cutprice.solve, "gap", plugins=plain_assignment.PLUGINS),
        assignment(5, 40),
    ),
}


def timed(solve, instance, engine, limit):
    began = time.process_time()
    result = solve(instance, options={"lp.engine": engine}, time_limit=limit)
    seconds, proved = time.process_time() - began, result.status == "optimal"
    return Outcome(seconds, proved, result.objective, result.bound, result.nodes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=list(ROWS))
    parser.add_argument("--limit", type=float, default=60)
    arguments = parser.parse_args()
    for engine in ENGINES:  # loads the kernels
        timed(cliques.solve, cliques.weights(0, 12), engine, arguments.limit)
    print("| Instance |", " | ".join(ENGINES), "| Simplex / first-order |")
    failed = False
    for name in arguments.rows:
        runs = [timed(*ROWS[name], engine, arguments.limit) for engine in ENGINES]
        ratio = runs[0].seconds / runs[1].seconds
        cells = " | ".join(f"{run} ({run.nodes})" for run in runs)
        print(f"| {name} | {cells} | {ratio:.2g} |", flush=True)
        failed |= len({run.objective for run in runs if run.proved}) != 1
        failed |= name.startswith("cliques") and not (runs[1].proved and ratio >= TARGET)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
