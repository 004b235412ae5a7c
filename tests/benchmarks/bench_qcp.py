"""QCP on the classes of the book's Table 3.4, beside the linearised model on HiGHS.

python tests/benchmarks/bench_qcp.py [PEER_SECONDS]
"""

import sys
import time

import numpy as np
from scipy import optimize, sparse

import cutprice
from cutprice.io import Source
from cutprice_submodular.qcp.readers import QcpSparse

CLASSES = [
    (100, 0.1),
    (100, 0.5),
    (100, 1),
    (200, 0.5),
    (300, 0.7),
    (500, 0.9),
    (500, 1),
    (1000, 1),
]


def linearised(qcp, seconds):
    """Maximise p·x − q·y with x_i + x_j − y_ij ≤ 1."""
    n, m = qcp.graph.n, qcp.graph.m
    ends = sparse.csr_array((np.ones(2 * m), qcp.graph.edges.ravel(), 2 * np.arange(m + 1)), (m, n))
    rows = optimize.LinearConstraint(sparse.hstack([ends, -sparse.eye_array(m)]), ub=1)
    return optimize.milp(
        np.append(-qcp.profits, qcp.graph.weights),
        constraints=rows,
        bounds=(0, 1),
        integrality=np.arange(n + m) < n,
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )


def instance(n, density):
    options = {"n": n, "density": density}
    return QcpSparse().read(Source(cutprice.generate("qcp", "density", options=options)))


if __name__ == "__main__":
    for method in ("data-correcting", "branch-and-cut"):
        cutprice.solve("qcp", instance(70, 0.2), method=method)
    for n, density in CLASSES:
        qcp, began = instance(n, density), time.process_time()
        result = cutprice.solve("qcp", qcp)
        line = f"{n} {density} {result.method} {result.status} {result.objective:g}"
        line += f" {time.process_time() - began:.2f} s"
        if n <= 100:
            began = time.process_time()
            peer = linearised(qcp, float(sys.argv[1]) if sys.argv[1:] else 30)
            line += (
                f" | HiGHS {-peer.fun:g} gap {peer.mip_gap:.0%} {time.process_time() - began:.1f} s"
            )
        print(line, flush=True)
