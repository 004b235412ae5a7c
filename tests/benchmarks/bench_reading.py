"""CPU time and memory for reading graphs of 10^5 and 10^6 edges, detection included.

python tests/benchmarks/bench_reading.py [FORMAT]...
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SIZES = (10**5, 10**6)

# Each file is read by a process of its own, so that the peak memory is that file's.
MEASURE = """
import re, sys, time
from cutprice.discovery.loading import load_instance
from cutprice.model.problems import Problem
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings

registry = Registry()
problem = registry.find(Problem, "maxcut")
began = time.process_time()
graph, _ = load_instance(registry, Settings(), problem, sys.argv[1], None)
seconds = time.process_time() - began
print(graph.m, seconds, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def random_edges(m):
    """Five different edges for each node, in random order."""
    rng, n = np.random.default_rng(0), m // 5
    tails = np.repeat(np.arange(n), 5)
    steps = np.tile(np.arange(5), n) * (n // 12) + rng.integers(1, n // 12, m)
    rows = np.column_stack((tails + 1, (tails + steps) % n + 1, rng.integers(1, 100, m)))
    return n, rng.permutation(rows).tolist()


def listed(header, pattern, edges, footer=""):
    return (header + "".join(pattern.format(*edge) for edge in edges) + footer).encode()


def graphml(n, edges):
    nodes = "".join(f'<node id="{node}"/>\n' for node in range(1, n + 1))
    header = f'<graphml><key id="w" for="edge" attr.name="weight"/><graph>\n{nodes}'
    edge = '<edge source="{}" target="{}"><data key="w">{}</data></edge>\n'
    return listed(header, edge, edges, "</graph></graphml>\n")


WRITERS = {
    "rudy": lambda n, edges: listed(f"{n} {len(edges)}\n", "{} {} {}\n", edges),
    "rudy-gzip": lambda n, edges: gzip.compress(WRITERS["rudy"](n, edges), 1),
    "matrix-market": lambda n, edges: listed(
        f"%%MatrixMarket matrix coordinate real general\n{n} {n} {len(edges)}\n",
        "{} {} {}.5\n",
        edges,
    ),
    "dimacs": lambda n, edges: listed(f"p edge {n} {len(edges)}\n", "e {} {} {}\n", edges),
    "edge-list": lambda n, edges: listed("", "{} {} {}\n", edges),
    "labelled-csv": lambda n, edges: listed("from;to;weight\n", "Né {};Né {};{},5\n", edges),
    "graphml": graphml,
}


def main():
    graphs = {m: random_edges(m) for m in SIZES}
    print("| format | 10^5 edges | 10^6 edges | ratio | peak memory |\n|---|--:|--:|--:|--:|")
    for name in sys.argv[1:] or WRITERS:
        times = []
        for m in SIZES:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "graph")
                path.write_bytes(WRITERS[name](*graphs[m]))
                output = subprocess.check_output([sys.executable, "-c", MEASURE, path])
            edges, seconds, kilobytes = map(float, output.split())
            assert edges == m
            times.append(seconds)
        small, large = times
        memory = f"{kilobytes / 1024:.0f} MB"
        print(f"| {name} | {small:.2f} s | {large:.2f} s | {large / small:.1f} | {memory} |")


if __name__ == "__main__":
    main()
