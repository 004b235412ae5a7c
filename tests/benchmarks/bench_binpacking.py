"""The bin-packing example on OR-Library's binpack1 and binpack5.

Target: all of binpack1, and at least 15 of binpack5, within 60 s each.
Run: python -m tests.benchmarks.bench_binpacking [KEY=VALUE ...]
"""

import os
import statistics
import sys
import time
from pathlib import Path

import cutprice
from cutprice.io import Source

sys.path.insert(0, str(Path(__file__).parents[2] / "docs/examples/binpacking"))
import cutprice_binpacking
from binpacking_orlib import OrLibrary

LIMIT = 60


def instances(name):
    source = Source.open(Path(os.environ["CUTPRICE_BENCHMARKS"]) / "binpacking" / name)
    return (OrLibrary(instance=number).read(source) for number in range(1, 21))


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
