"""One worker against two on dense max-cut, and an estimate for many from recorded task times.

Target: two workers are at least 1.5 times faster than one, on instances that take over a minute.
Run: python -m tests.benchmarks.bench_workers [speedup] [estimate]
"""

import heapq
import sys
import time

import cutprice
from cutprice.io import Source

# So short that a task is about one node, as it would be with many idle workers.
FINE_TASKS = {"cluster.task_seconds": 0.01}


def makespan(tasks, workers):
    """Replay [parent, start, round trip, work] records: a task starts once its parent has ended."""
    children = {}
    for number, (parent, *_) in enumerate(tasks):
        children.setdefault(parent, []).append(number)
    now = min(start for _, start, _, _ in tasks)
    ready, running = list(children[-1]), []
    while ready or running:
        while ready and len(running) < workers:
            number = ready.pop(0)
            heapq.heappush(running, (now + tasks[number][2], number))
        now, number = heapq.heappop(running)
        ready += children.get(number, [])
    return now


def complete_graph(n, seed):
    return Source(cutprice.generate("maxcut", "complete", options={"n": n}, seed=seed))


def speedup():
    for seed in (2, 3):
        one, two = (cutprice.solve("maxcut", complete_graph(150, seed), workers=k) for k in (1, 2))
        assert one.status == two.status == "optimal" and one.objective == two.objective
        print(
            f"seed {seed}: one worker {one.seconds:.1f} s ({one.nodes} nodes), two"
            f" {two.seconds:.1f} s ({two.nodes} nodes), ratio {one.seconds / two.seconds:.2f}"
        )


def estimate():
    began = time.process_time()
    result = cutprice.solve("maxcut", complete_graph(150, 2), workers=2, options=FINE_TASKS)
    coordinating, tasks = time.process_time() - began, result.details["tasks"]
    print(
        f"{len(tasks)} tasks in {result.seconds:.1f} s;"
        f" the coordinator and its scheduler took {coordinating:.1f} CPU s"
    )
    for workers in (2, 16, 128, len(tasks)):
        print(f"replayed on {workers} workers: {makespan(tasks, workers):.1f} s")


if __name__ == "__main__":
    cutprice.solve("maxcut", complete_graph(70, 0))
    for part in (speedup, estimate):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
