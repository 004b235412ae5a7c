"""The bin-packing example on OR-Library's binpack1 and binpack5.

Target: all of binpack1, and at least 15 of binpack5, within 60 s each.
Run: python -m tests.benchmarks.bench_binpacking [KEY=VALUE ...]
"""

import os
import statistics
import sys
import time
from pathlib import Path

import numpy as np

import cutprice

sys.path.insert(0, str(Path(__file__).parents[2] / "docs/examples/binpacking"))
import cutprice_binpacking

LIMIT = 60


def instances(name):
    words = iter(
        (Path(os.environ["CUTPRICE_BENCHMARKS"]) / "binpacking" / name).read_text().split()
    )
    for _ in range(int(next(words))):
        _, capacity, count, _ = next(words), float(next(words)), int(next(words)), next(words)
        sizes = np.array([float(next(words)) for _ in range(count)])
        scale = 10 if (sizes % 1).any() else 1
        yield cutprice_binpacking.Items(round(capacity * scale), np.rint(sizes * scale).astype(int))


def solve(items, options):
    began = time.process_time()
    result = cutprice.solve(
        "binpacking", items, plugins=[cutprice_binpacking], time_limit=LIMIT, options=options
    )
    return result, time.process_time() - began


def main():
    options = dict(argument.split("=") for argument in sys.argv[1:])
    solve(next(instances("binpack5.txt")), options)
    for name in ("binpack1.txt", "binpack5.txt"):
        results, seconds = zip(*(solve(items, options) for items in instances(name)), strict=True)
        calls = sum(c.calls for r in results for c in r.components if c.name == "knapsack")
        print(
            f"{name}: {sum(r.status == 'optimal' for r in results)} of {len(results)} proved,"
            f" median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s,"
            f" {calls} pricer calls, {sum(r.nodes for r in results)} nodes"
        )


if __name__ == "__main__":
    main()
