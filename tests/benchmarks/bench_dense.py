"""Max-cut's `auto` on dense graphs and QUBO, beside BiqBin's recorded times, plain SCIP and HiGHS.

    CUTPRICE_BENCHMARKS=FOLDER python -m tests.benchmarks.bench_dense [biqbin|classes|peers|g1]...

Times are CPU seconds with the kernels loaded, and include reading the file.
"""

import collections
import csv
import os
import re
import statistics
import sys
from pathlib import Path

import numpy as np
from scipy import sparse

import cutprice
from cutprice.io import Source
from cutprice_graphs import Graph
from tests.benchmarks.peers import Model, run_cutprice, run_highs, run_scip

LIMIT = 300
# Serial C on one core of an AMD EPYC. It had no proof for g05_100.0 within 100 s.
BIQBIN = {"g05_60.0": 0.45, "g05_80.0": 9.3, "pm1d_80.0": 6.5, "g05_100.4": 14.4, "g05_100.0": 100}


def manifest():
    folder = Path(os.environ["CUTPRICE_BENCHMARKS"])
    with open(folder / "manifest.csv") as file:
        rows = [row | {"path": folder / row["file"]} for row in csv.DictReader(file)]
    return {row["path"].name: row for row in rows}


def solve(row, limit=LIMIT):
    outcome = run_cutprice(row["file"].partition("/")[0], row["path"], limit)
    known = float(row["best_known"])
    assert min(outcome.objective, outcome.bound) <= known <= max(outcome.objective, outcome.bound)
    return outcome


def load_kernels(rows):
    for name in ("g05_60.0", "gka8a.sparse", "t3g7_5555", "ising2.5-100_6666"):
        solve(rows[name])
    for n in (110, 260):
        graph = Source(cutprice.generate("maxcut", "complete", options={"n": n}))
        cutprice.solve("maxcut", graph, node_limit=1)


def biqbin(rows):
    print("| Instance | BiqBin | cutprice | Nodes | Ratio |\n|---|---|---|---|---|")
    for name, theirs in BIQBIN.items():
        ours = solve(rows[name])
        print(f"| {name} | {theirs} | {ours} | {ours.nodes} | {theirs / ours.seconds:.0f} |")


def classes(rows):
    groups = collections.defaultdict(list)
    for name, row in rows.items():
        if re.match(r"maxcut/(rudy|ising)/|qubo/(be|beasley|gka)/", row["file"]):
            group = re.match(r"[a-z0-9]+_\d+(?=\.)|ising|t\dg|be\d+|bqp\d+|gka\d+[a-z]", name)[0]
            groups[re.sub(r"gka\d+", "gka ", group)].append(row)
    print("| Class | Proved | Median s | Most s | Most nodes |\n|---|---|---|---|---|")
    for group, members in sorted(groups.items()):
        outcomes = [solve(row) for row in members]
        seconds = [outcome.seconds for outcome in outcomes]
        proved = f"{sum(outcome.proved for outcome in outcomes)} of {len(outcomes)}"
        times = f"{statistics.median(seconds):.2f} | {max(seconds):.2f}"
        nodes = max(outcome.nodes for outcome in outcomes)
        print(f"| {group} | {proved} | {times} | {nodes} |", flush=True)


def textbook_model(path):
    """A side x per node, and a variable per edge that four rows tie to |x_i − x_j|."""
    lines = np.loadtxt(path, skiprows=1)
    graph = Graph.from_edges(int(lines[:, :2].max()), lines[:, :2] - 1, lines[:, 2])
    tails, heads = (sparse.eye_array(graph.n, format="csr")[ends] for ends in graph.edges.T)
    cut = sparse.eye_array(graph.m)
    matrix = sparse.block_array(
        [[cut, -tails - heads], [cut, tails + heads], [-cut, tails - heads], [-cut, heads - tails]]
    )
    cost = np.append(graph.weights, np.zeros(graph.n))
    largest = np.append(np.ones(graph.m + graph.n - 1), 0)  # breaks the symmetry
    upper = np.repeat([0, 2, 0, 0], graph.m)
    return Model(cost, matrix, upper=upper, largest=largest, maximise=True)


def peers(rows):
    row = rows["pm1s_80.0"]
    ours = solve(row)
    print(f"pm1s_80.0: cutprice {ours} s")
    for name, run in (("SCIP", run_scip), ("HiGHS", run_highs)):
        theirs = run(lambda: textbook_model(row["path"]), 100)
        print(
            f"{name} {theirs} s for {theirs.objective}: ratio {theirs.seconds / ours.seconds:.0f}"
        )


def g1(rows):
    outcome = solve(rows["G1.txt"], 30)
    print(f"G1 in 30 s ({outcome.seconds:.1f} of CPU): {outcome.objective} <= {outcome.bound}")


if __name__ == "__main__":
    parts, instances = {part.__name__: part for part in (biqbin, classes, peers, g1)}, manifest()
    load_kernels(instances)
    for chosen in sys.argv[1:] or parts:
        parts[chosen](instances)
