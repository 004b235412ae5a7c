"""Generalised assignment by a plain plugin, beside HiGHS and GCG on the compact model.

Targets: each proof within 90 s and 1 GB; in the geometric mean, 3 times faster than GCG and twice
as fast as HiGHS; a solution within 5 s on every file.
Run: CUTPRICE_CHALLENGES=FOLDER python -m tests.benchmarks.bench_assignment [--gcg PYTHON]

Each solve is a process with a limit on its CPU time, so that other work does not shorten it.
"""

import argparse
import os
import resource
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import sparse

import cutprice
from tests.benchmarks import peers

FILES = "c05100 c10100 c20100 c05200 c10200 e05100 e10100 e05200 e10200 d05100"
PLUGIN = Path(__file__).with_name("plain_assignment.py")
GCG = """
import sys, time, pygcgopt
model = pygcgopt.Model()
model.hideOutput()
began = time.process_time()
model.readProblem(sys.argv[1] + "/model.lp")
model.readProblem(sys.argv[1] + "/model.dec")
model.optimize()
print(time.process_time() - began, model.getObjVal(), 0, flush=True)
"""


def folder():
    return Path(os.environ["CUTPRICE_CHALLENGES"]) / "gap"


def read(name):
    numbers = np.array((folder() / name).read_text().split(), int)
    agents, jobs = numbers[:2]
    costs, weights = numbers[2 : 2 + 2 * agents * jobs].reshape(2, agents, jobs)
    return costs, weights, numbers[2 + 2 * agents * jobs :]


def compact(name):
    costs, weights, capacities = read(name)
    agents, jobs = costs.shape
    loads = sparse.block_diag([row[None] for row in weights])
    matrix = sparse.vstack([sparse.hstack([sparse.eye_array(jobs)] * agents), loads])
    lower = np.append(np.ones(jobs), np.full(agents, -np.inf))
    return peers.Model(costs.ravel(), matrix, lower, np.append(np.ones(jobs), capacities))


def write_for_gcg(name, place):
    model, agents = compact(name), len(read(name)[2])
    terms = lambda values, at: " ".join(f"+ {v:g} x{j}" for v, j in zip(values, at, strict=True))  # noqa: E731
    rows = [
        f"r{i}: {terms(row.data, row.indices)} {'=' if model.lower[i] > 0 else '<='} {side:g}"
        for i, side in enumerate(model.upper)
        for row in [model.matrix[[i]]]
    ]
    columns, jobs = range(len(model.cost)), len(rows) - agents
    names = [f"x{j}" for j in columns]
    lines = ["Minimize", terms(model.cost, columns), "Subject To", *rows, "Binary", *names, "End"]
    Path(place, "model.lp").write_text("\n".join(lines) + "\n")
    blocks = [f"BLOCK {k + 1}\nr{jobs + k}" for k in range(agents)]
    lines = [f"PRESOLVED\n0\nNBLOCKS\n{agents}", *blocks, "MASTERCONSS"]
    Path(place, "model.dec").write_text("\n".join(lines + [f"r{i}" for i in range(jobs)]) + "\n")


def loaded(plugin):
    """The components of a file, with its kernels compiled."""
    plugins = runpy.run_path(plugin)["PLUGINS"]
    cutprice.solve("gap", read("c05100"), plugins=plugins, node_limit=1)
    return plugins


def solve_here(solver, name, plugin):
    if solver == "highs":
        outcome = peers.run_highs(lambda: compact(name), 1e9)
    else:
        outcome = peers.run_cutprice("gap", read(name), None, plugins=loaded(plugin))
    assert outcome.proved
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(outcome.seconds, outcome.objective, megabytes)


def timed(command, limit):
    """The seconds, the optimum and the megabytes; a time-out has the limit and no optimum."""
    done = subprocess.run(
        command,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit + 3, limit + 3)),
        capture_output=True,
        text=True,
    )
    assert done.stdout or done.returncode < 0, done.stderr
    figures = done.stdout.split()[-3:] if done.stdout else (limit, "nan", "nan")
    return min(float(figures[0]), limit), float(figures[1]), float(figures[2])


def first_solutions(plugin):
    plugins = loaded(plugin)
    for path in sorted(folder().iterdir()):
        began = time.process_time()
        result = cutprice.solve("gap", read(path.name), plugins=plugins, time_limit=5, gap=1.0)
        first = next((one for one in result.history if one.objective), None)
        found = f"{first.objective:g} after {first.seconds:.2f} s" if first else "no solution"
        print(path.name, found, f"(run {time.process_time() - began:.2f} CPU s)", flush=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", default=FILES.split())
    parser.add_argument("--plugin", default=str(PLUGIN), help="a file with a list PLUGINS")
    parser.add_argument("--gcg", help="a Python that has pygcgopt")
    parser.add_argument("--solvers", default="cutprice,highs")
    parser.add_argument("--limit", type=int, default=90)
    parser.add_argument("--first", action="store_true", help="time the first solutions instead")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.here:
        return solve_here(given.here, given.names[0], given.plugin)
    if given.first:
        return first_solutions(given.plugin)
    own = [sys.executable, "-m", __spec__.name, "--plugin", given.plugin, "--here"]
    seconds = {}
    for name in given.names:
        with tempfile.TemporaryDirectory() as place:
            write_for_gcg(name, place)
            commands = {solver: [*own, solver, name] for solver in given.solvers.split(",")}
            commands |= {"gcg": [given.gcg, "-c", GCG, place]} if given.gcg else {}
            for solver, command in commands.items():
                taken, optimum, megabytes = timed(command, given.limit)
                seconds.setdefault(solver, []).append(taken)
                print(
                    f"{name} {solver}: {taken:.1f} s, {optimum:g}, {megabytes:.0f} MB", flush=True
                )
    for solver, times in seconds.items():
        print(f"{solver}: geometric mean {statistics.geometric_mean(times):.2f} s")


if __name__ == "__main__":
    main()
