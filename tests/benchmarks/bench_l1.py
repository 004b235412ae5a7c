"""The largest row of each of Hansen and Perron's Tables 3 to 15, and the two methods compared.

    python -m tests.benchmarks.bench_l1 [PART]... [--seeds N] [--only ROW...]

The parts are tables, methods, pricing, and large, which has 100 to 300 points.
Times are CPU seconds, with reading and the kernels loaded. Every result is checked.
"""

import argparse
import resource
import time

import numpy as np
from scipy.spatial.distance import pdist

import cutprice
from cutprice.io import Source

# Table, family, its options, goal, and the paper's seconds on a 750 MHz Pentium III.
ROWS = [
    ("3", "method1", {"n": 85}, "feasibility", 3995),
    ("4", "method2", {"n": 40, "dimensions": 20}, "feasibility", 4066),
    ("5", "method3", {"n": 70}, "feasibility", 1489),
    ("5", "method3", {"n": 70}, "lower", 1489),
    ("6", "pentagonal", {"n": 85}, "feasibility", 51),
    ("7", "heptagonal", {"n": 85}, "feasibility", 147),
    ("8", "method1", {"n": 20}, "feasibility", 270),
    ("9", "method1", {"n": 55}, "median", 4679),
    ("10", "method2", {"n": 30, "dimensions": 10}, "median", 1954),
    ("10", "method2", {"n": 30, "dimensions": 20}, "median", 1300),
    ("11", "method1", {"n": 25}, "size", 290),
    ("12", "method2", {"n": 30, "dimensions": 10}, "size", 4693),
    ("13", "method3", {"n": 35}, "upper", 788),
    ("14", "method3", {"n": 40}, "general", 2752),
    ("15", "method3", {"n": 30}, "constant", 3302),
    ("-", "method1", {"n": 120}, "feasibility", None),
]

# Name, SciPy's metric, points, dimensions, the shape of their gamma distribution or None for a
# uniform one, goal, and time limit.
LARGE = [
    ("even", "braycurtis", 150, 30, None, "general", 60),
    ("skewed", "braycurtis", 150, 10, 0.5, "general", 60),
    ("skewed-lower", "braycurtis", 150, 10, 0.5, "lower", 60),
    ("skewed-upper", "braycurtis", 150, 10, 0.5, "upper", 60),
    ("skewed-constant", "braycurtis", 150, 10, 0.5, "constant", 60),
    ("skewed-300", "braycurtis", 300, 10, 0.5, "general", 60),
    ("manhattan", "cityblock", 100, 20, None, "feasibility", 120),
    ("euclidean", "euclidean", 100, 3, None, "feasibility", 120),
    ("euclidean-20", "euclidean", 100, 20, None, "feasibility", 120),
]


def measure(family, parameters, goal, seed, method="auto", limit=120, **options):
    source = Source(cutprice.generate("l1", family, options=parameters, seed=seed))
    began = time.process_time()
    options["goal"] = goal
    result = cutprice.solve("l1", source, method=method, options=options, time_limit=limit)
    seconds = time.process_time() - began
    cutprice.check("l1", source, result)
    return seconds, result


def show(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def shown(seconds, result):
    return f"{seconds:.3g}" if result.status in ("optimal", "infeasible") else f"> {seconds:.3g}"


def tables(seeds, only):
    for table, family, parameters, goal, paper in ROWS:
        if not only or table in only:
            runs = [measure(family, parameters, goal, seed) for seed in seeds]
            show(table, family, parameters, goal, paper, *(shown(*run) for run in runs))


def methods(seeds, _):
    for seed in seeds:
        quick, slow = (
            measure("method1", {"n": 45}, "feasibility", seed, method)
            for method in ("auto", "column-generation")
        )
        show("method1, n = 45", shown(*quick), shown(*slow), f"{slow[0] / quick[0]:.0f} times")


def pricing(seeds, _):
    for table, family, parameters, goal, _ in (row for row in ROWS if row[0] in ("13", "14")):
        for engine in ("enumeration", "maxcut"):
            runs = [measure(family, parameters, goal, s, exact_pricing=engine) for s in seeds]
            show(table, engine, *(f"{shown(*run)} ({run[1].objective:.9g})" for run in runs))


def large(seeds, only):
    """The error and the bound are shares of the sum of all distances; a constant, of their mean."""
    for name, metric, n, dimensions, shape, goal, limit in LARGE:
        for seed in seeds if not only or name in only else ():
            rng, size = np.random.default_rng(seed), (n, dimensions)
            distances = pdist(rng.gamma(shape, size=size) if shape else rng.random(size), metric)
            began = time.process_time()
            result = cutprice.solve("l1", distances, options={"goal": goal}, time_limit=limit)
            seconds = time.process_time() - began
            whole = distances.mean() if goal == "constant" else distances.sum()
            values = result.objective, result.bound
            shares = ["-" if value is None else f"{value / whole:.3%}" for value in values]
            show(name, goal, seed, shown(seconds, result), *shares)
            if result.solution:
                cutprice.check("l1", distances, result)


def main():
    parts = {part.__name__: part for part in (tables, methods, pricing, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument(
        "--only", nargs="+", help="the numbers of some tables, or names of large rows"
    )
    arguments = parser.parse_args()
    for method in ("auto", "column-generation"):
        measure("method1", {"n": 12}, "size", 0, method)
    measure("method3", {"n": 24}, "general", 0, exact_pricing="maxcut")
    for name in arguments.parts:
        parts[name](range(arguments.seeds), arguments.only)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
