"""The wall time of whole processes: the first run of each `auto`, and later ones.

Targets: a first run under 8 s on two idle cores, and a later run of a tiny instance in about twice
the time of importing numba.
Run: python -m tests.benchmarks.bench_startup [PROBLEM...] [--compile]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.project.samples import SAMPLES

PUBLIC = {
    "maxcut": "maxcut/rudy/g05_100.0",
    "minla": "minla/petit/gd95c.gra",
    "splp": "splp/kratica/MO1",
    "l1": "distances/eurodist.csv",
    "atsp": "atsp/ftv70.atsp",
}
FIRST_RUNS, REPEATS = 3, 5


def timed(cache, *arguments):
    """The seconds and the output. Python may keep its bytecode, as it has after `pip install`."""
    variables = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], env=variables, capture_output=True, check=True
    )
    return time.perf_counter() - began, done.stdout


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(SAMPLES))
    parser.add_argument("--compile", action="store_true", help="also time `cutprice compile`")
    arguments = parser.parse_args()
    cases = list(SAMPLES.items())
    if folder := os.environ.get("CUTPRICE_BENCHMARKS"):
        cases += [(problem, Path(folder, name)) for problem, name in PUBLIC.items()]
    timed("", "-m", "cutprice", "list")
    print("| Problem | Instance | First run | Later run | Its solve | Times `import numba` |")
    for problem, path in sorted(case for case in cases if case[0] in arguments.problems):
        with tempfile.TemporaryDirectory() as cache:
            command = ("-m", "cutprice", "solve", problem, path, "--json")
            caches = [f"{cache}/{number}" for number in range(FIRST_RUNS)]
            first = statistics.median(timed(one, *command)[0] for one in caches)
            pairs = [
                (timed(caches[0], *command), timed("", "-c", "import numba"))
                for _ in range(REPEATS)
            ]
        (later, output), (numba, _) = map(min, zip(*pairs, strict=True))
        figures = (
            f"{first:.1f} | {later:.2f} | {json.loads(output)['seconds']:.2f} | {later / numba:.1f}"
        )
        print(f"| {problem} | {path.name} | {figures} |", flush=True)
    if arguments.compile:
        with tempfile.TemporaryDirectory() as cache:
            print(f"cutprice compile: {timed(cache, '-m', 'cutprice', 'compile')[0]:.0f} s")


if __name__ == "__main__":
    main()
