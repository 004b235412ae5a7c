"""Sparse max-cut: branch-and-cut beside the textbook model on plain SCIP and HiGHS.

    CUTPRICE_BENCHMARKS=FOLDER python -m tests.benchmarks.bench_maxcut [--simplex] [PATTERN]...

Exits with 1 if a manifest value is not proved, or if cutprice is not 20 times faster than a peer.
"""

import argparse
import csv
import fnmatch
import os
import resource
import sys
from pathlib import Path

import numpy as np
from scipy import sparse

import cutprice
from tests.benchmarks.peers import Model, run_cutprice, run_highs, run_scip

INSTANCES = ["t2g*", "t3g*", "pm1s_80.*", "G11.txt", "torusg3-8.dat"]
WITH_PEERS = ["t2g20_5555", "t3g6_5555", "pm1s_80.0"]
TARGET = 20


def textbook_model(path):
    """A binary side z per node, and per edge a binary x that four rows tie to z_i xor z_j."""
    n, m, *entries = map(int, path.read_text().split())
    i, j, weights = np.reshape(entries, (m, 3)).T
    at_i, at_j = (sparse.csr_array((np.ones(m), (range(m), end - 1)), (m, n)) for end in (i, j))
    signs = [(1, -1, -1), (-1, 1, -1), (-1, -1, 1), (1, 1, 1)]
    rows = [sparse.hstack([x * sparse.eye_array(m), a * at_i + b * at_j]) for x, a, b in signs]
    return Model(
        np.append(weights, np.zeros(n)),
        sparse.vstack(rows),
        upper=np.repeat([0, 0, 0, 2], m),
        largest=np.append(np.ones(m + n - 1), 0),  # a cut equals its mirror image
        maximise=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=INSTANCES)
    parser.add_argument("--simplex", action="store_true", help="also run lp=simplex")
    parser.add_argument("--limit", type=float, default=120)
    parser.add_argument("--peer-limit", type=float, default=30, help="0 for no peers")
    arguments = parser.parse_args()
    folder = Path(os.environ["CUTPRICE_BENCHMARKS"])
    with (folder / "manifest.csv").open() as manifest:
        known = {folder / row["file"]: row["best_known"] for row in csv.DictReader(manifest)}

    solvers = ["proximal", "simplex"][: 1 + arguments.simplex]
    warm_up = Path(__file__).parents[2] / "instances/maxcut/torus3d.rudy"
    for lp in solvers:
        cutprice.solve("maxcut", warm_up, method="branch-and-cut", options={"lp": lp})
    failed = False
    for path, value in known.items():
        if not any(fnmatch.fnmatch(path.name, pattern) for pattern in arguments.patterns):
            continue
        line, times = f"{path.name:14} {value:>9}", []
        for lp in solvers:
            settings = {"method": "branch-and-cut", "options": {"lp": lp}}
            ours = run_cutprice("maxcut", path, arguments.limit, **settings)
            right = ours.proved and (not value or ours.objective == float(value))
            line += f"  {lp} {ours!s:>7} s {ours.nodes:4} nodes{'' if right else ' NOT PROVED'}"
            failed |= not right
            times.append(ours.seconds)
        if path.name in WITH_PEERS and arguments.peer_limit:
            scip, highs = (
                run(lambda path=path: textbook_model(path), arguments.peer_limit)
                for run in (run_scip, run_highs)
            )
            ratio = min(scip.seconds, highs.seconds) / times[0]
            line += f"  SCIP {scip} s  HiGHS {highs} s  ratio {ratio:.0f}"
            failed |= ratio < TARGET
        print(line, flush=True)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
