"""The rooted flow beside its LP, and the Lagrangian variants beside the cutting-plane LP.

python -m tests.benchmarks.bench_semimetric flow
python -m tests.benchmarks.bench_semimetric bound [CLASS]... [--set KEY=VALUE]... [--lp-factor F]
"""

import argparse
import resource
import time

import cutprice
from cutprice.io import Source
from cutprice_graphs.formats.rudy import Rudy
from cutprice_maxcut import rooted_semicut
from tests.plugins.maxcut.semimetric.triangle_lp import triangle_lp

CLASSES = {
    "c100": ("complete", {"n": 100, "weights": "uniform"}),
    "p100": ("planar", {"n": 100, "weights": "uniform"}),
    "s136": ("simplex", {"total": 15, "weights": "uniform"}),
    "g2-pm100": ("torus2d", {"size": 10}),
    "g2-g100": ("torus2d", {"size": 10, "weights": "gaussian"}),
    "g3-pm125": ("torus3d", {"size": 5}),
    "g3-g125": ("torus3d", {"size": 5, "weights": "gaussian"}),
}
VARIANTS = {
    "V0": {"algorithm": "volume"},
    "V1": {"algorithm": "volume", "block": "rooted"},
    "B0": {"algorithm": "bundle"},
    "B1": {"algorithm": "bundle", "block": "rooted"},
}


def graph_of(family, options):
    return Rudy().read(Source(cutprice.generate("maxcut", family, options=options)))


def timed(function, *arguments, **keywords):
    began = time.process_time()
    answer = function(*arguments, **keywords)
    return answer, time.process_time() - began


def flow():
    rooted_semicut(graph_of("complete", {"n": 5}))
    for weights in ("pm1", "gaussian"):
        torus = graph_of("torus2d", {"size": 250, "weights": weights})
        _, seconds = timed(rooted_semicut, torus)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"250x250 torus, {weights}: {seconds:.2f} s, {megabytes:.0f} MB at the peak")
    clique = graph_of("complete", {"n": 150, "weights": "uniform"})
    semicut, seconds = timed(rooted_semicut, clique, 1)
    print(f"K150: flow {semicut.value} in {seconds:.4f} s")
    for solver in ("highs-ipm", "highs-ds"):
        value, lp_seconds = timed(triangle_lp, clique, 0, solver)
        print(f"K150: {solver} {value:.1f} in {lp_seconds:.2f} s, {lp_seconds / seconds:.0f} times")


def bound(names, variants, settings, lp_factor):
    def solve(graph, options, **limits):
        keywords = {"method": "semimetric", **limits}
        return timed(cutprice.solve, "maxcut", graph, options=options | settings, **keywords)

    for options in (*VARIANTS.values(), {"algorithm": "lp"}):
        solve(graph_of("complete", {"n": 8}), options)
    for name in names:
        graph, times = graph_of(*CLASSES[name]), []
        for variant in (*variants, "lp"):
            # The LP may take hours. It is stopped at a multiple of the best variant's wall time.
            limit = lp_factor * min(times) if variant == "lp" else None
            options = VARIANTS.get(variant, {"algorithm": "lp"})
            result, seconds = solve(graph, options, time_limit=limit)
            times.append(result.seconds)
            gaps = " ".join(f"{k} {v:.0e}" for k, v in result.details.items() if "gap" in k and v)
            line = f"{name} {variant} {seconds:.2f} s {result.status} {result.bound:.9g} {gaps}"
            print(line, *result.notes[1:], flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("flow", "bound"))
    parser.add_argument("classes", nargs="*", default=CLASSES)
    parser.add_argument("--variants", default=",".join(VARIANTS))
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--lp-factor", type=float, default=20)
    given = parser.parse_args()
    if given.part == "flow":
        flow()
    else:
        settings = dict(item.split("=") for item in given.set)
        bound(given.classes, given.variants.split(","), settings, given.lp_factor)
