"""Both ATSP methods on TSPLIB files, beside HiGHS solved again after each round of subtour cuts.

CUTPRICE_BENCHMARKS=... python tests/benchmarks/bench_atsp.py [SECONDS]
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import connected_components

import cutprice
from cutprice.io import Source
from cutprice_atsp.readers.tsplib import Tsplib

METHODS = ("data-correcting", "branch-and-cut")


def on_highs(atsp, seconds):
    n, (tails, heads) = atsp.n, np.nonzero(np.isfinite(atsp.costs))
    cities, deadline = sparse.eye_array(n, format="csc"), time.perf_counter() + seconds
    rows = [optimize.LinearConstraint(cities[:, ends], 1, 1) for ends in (tails, heads)]
    while (left := deadline - time.perf_counter()) > 0:
        options = {"time_limit": left, "mip_rel_gap": 0}
        answer = optimize.milp(
            atsp.costs[tails, heads],
            constraints=rows,
            bounds=(0, 1),
            integrality=1,
            options=options,
        )
        if not answer.success:
            break
        used = answer.x > 0.5
        count, part = connected_components(
            sparse.coo_array((answer.x[used], (tails[used], heads[used])))
        )
        if count == 1:
            return round(answer.fun)
        sets = part == np.arange(count)[:, None]
        within = sparse.csr_array(sets[:, tails] & sets[:, heads])
        rows.append(optimize.LinearConstraint(within, ub=sets.sum(axis=1) - 1))
    return None


def on_cutprice(atsp, seconds, method):
    result = cutprice.solve("atsp", atsp, method=method, time_limit=seconds)
    return round(result.objective) if result.status == "optimal" else None


if __name__ == "__main__":
    limit = float(sys.argv[1]) if sys.argv[1:] else 30
    folder = Path(os.environ["CUTPRICE_BENCHMARKS"]) / "atsp"
    for method in METHODS:
        on_cutprice(Tsplib().read(Source.open(folder / "ftv35.atsp")), limit, method)
    print("file", *METHODS, "HiGHS", sep=" | ")
    for path in sorted(folder.glob("*.atsp")):
        atsp, cells = Tsplib().read(Source.open(path)), []
        for method in (*METHODS, None):
            began = time.process_time()
            value = on_cutprice(atsp, limit, method) if method else on_highs(atsp, limit)
            cells.append(f"{value} in {time.process_time() - began:.2f} s")
        print(path.stem, *cells, sep=" | ", flush=True)
