"""Max-cut's `auto`: proofs that need a change of method, and cuts of large sparse graphs.

    CUTPRICE_BENCHMARKS=FOLDER CUTPRICE_CHALLENGES=FOLDER \\
        python -m tests.benchmarks.bench_maxcut_auto [PATTERN]...

Exits with 1 if an optimum is not proved in 60 s, or if a cut is over 0.05% short after 30 s.
"""

import argparse
import fnmatch
import os
import sys
from pathlib import Path

import cutprice
from tests.benchmarks.peers import run_cutprice

OPTIMA = {3738: -422, 3506: -478, 3877: -602, 3832: -554, 3706: -682}
BEST_KNOWN = [
    ("CUTPRICE_CHALLENGES", "applied/chimera_c16_J124_001.rudy", 4648),
    ("CUTPRICE_BENCHMARKS", "torus/torusg3-15.dat", 286_626_481),
    ("CUTPRICE_CHALLENGES", "gset/G22.txt", 13_359),
    ("CUTPRICE_CHALLENGES", "gset/G55.txt", 10_299),
]
PROOF_SECONDS, CUT_SECONDS, MOST_SHORT = 60, 30, 5e-4


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"])
    patterns = parser.parse_args().patterns

    def is_wanted(path):
        return any(fnmatch.fnmatch(path.name, pattern) for pattern in patterns)

    qplib = Path(os.environ["CUTPRICE_CHALLENGES"], "qubo/qplib")
    cutprice.solve("qubo", qplib / "QPLIB_3738.sparse")  # compiles the kernels
    failed = False
    for number, optimum in OPTIMA.items():
        if is_wanted(path := qplib / f"QPLIB_{number}.sparse"):
            ours = run_cutprice("qubo", path, PROOF_SECONDS)
            failed |= not (ours.proved and ours.objective == optimum)
            print(f"{path.stem:22} {ours.objective:10.0f} {ours!s:>7} s", flush=True)
    for variable, name, best in BEST_KNOWN:
        if is_wanted(path := Path(os.environ[variable], "maxcut", name)):
            ours = run_cutprice("maxcut", path, CUT_SECONDS)
            short = 1 - ours.objective / best
            failed |= short > MOST_SHORT
            line = f"{path.stem:22} {ours.objective:10.0f} {short:.3%} short"
            print(f"{line}, bound {ours.bound:.0f}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
