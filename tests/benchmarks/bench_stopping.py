"""How late each method ends after a time limit and after Ctrl-C, and whether solves leak.

Targets: a limit holds within 5% or 1 s; a signal ends the process within 2 s; 1,000 solves do not
grow the process. Run: python -m tests.benchmarks.bench_stopping [PROBLEM ... | memory]
"""

import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import cutprice
from cutprice.discovery.registry import Registry

LIMIT = 3
FILES = {
    "maxcut": "maxcut/gset/G14.txt",
    "qubo": "qubo/gka/gka5e.sparse",
    "minla": "minla/mtx/impcol_b.mtx",
    "splp": "splp/koerkel-ghosh/ga250a-1",
    "atsp": "atsp/p43.atsp",
}
GENERATED = {"l1": ("method1", {"n": 110}), "qcp": ("dominance", {"n": 300, "dominance": 0.01})}


def instance_file(problem, folder):
    if problem in FILES:
        return Path(os.environ["CUTPRICE_BENCHMARKS"]) / FILES[problem]
    family, options = GENERATED[problem]
    (path := folder / problem).write_text(cutprice.generate(problem, family, options=options))
    return path


def run(problem, method, path, signalled):
    """The status, and the seconds from the limit or the signal to the end."""
    command = [sys.executable, "-m", "cutprice", "solve", problem, str(path), "--json"]
    command += ["--method", method, *([] if signalled else ["--time-limit", str(LIMIT)])]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    began = time.perf_counter()
    try:
        output, errors = process.communicate(timeout=LIMIT if signalled else None)
    except subprocess.TimeoutExpired:
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    late = time.perf_counter() - began - LIMIT
    if not output:
        return errors.strip().splitlines()[-1], late
    if "compiling" in errors and not signalled:
        return run(problem, method, path, signalled)
    result = json.loads(output)
    missing = [key for key in ("objective", "bound") if result[key] is None]
    return " ".join([result["status"], *(f"(no {key})" for key in missing)]), late


def memory():
    graph = cutprice.io.Source(cutprice.generate("maxcut", "torus2d", options={"size": 6}))
    plant = Path("instances/splp/goldengorin.txt")
    for count in range(1201):
        cutprice.solve("maxcut", graph, method="branch-and-cut", options={"lp": "simplex"})
        cutprice.solve("splp", plant, method="branch-and-price", disable=["rp", "pegging"])
        if count % 200 == 0:
            gc.collect()
            print(f"after {2 * count} solves: {psutil.Process().memory_info().rss / 2**20:.1f} MB")


def main():
    wanted = sys.argv[1:] or [*FILES, *GENERATED, "memory"]
    with tempfile.TemporaryDirectory() as folder:
        for problem in (name for name in wanted if name != "memory"):
            path = instance_file(problem, Path(folder))
            for method in Registry().components(cutprice.Method, problem):
                outcomes = [run(problem, method.name, path, sent) for sent in (False, True)]
                cells = [f"{late:+.2f} s {status}" for status, late in outcomes]
                print(f"{problem:7}{method.name:21}{cells[0]:45}{cells[1]}", flush=True)
    if "memory" in wanted:
        memory()


if __name__ == "__main__":
    main()
