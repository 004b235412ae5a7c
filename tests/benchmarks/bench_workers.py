"""One worker against two on dense max-cut, and an estimate for many from recorded task times.

Target: two workers are at least 1.5 times faster than one, on instances that take over a minute.
Run: python -m tests.benchmarks.bench_workers [N SEED ...]
"""

import heapq
import sys

import cutprice
from cutprice.io import Source

# So short that a task is about one node, as it would be with many idle workers.
FINE_TASKS = {"cluster.task_seconds": 0.01}


def makespan(tasks, workers):
    """Replay [parent, start, round trip, work] records: each task starts once its parent has ended."""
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


def main():
    numbers = [int(word) for word in sys.argv[1:]] or [140, 0, 140, 1]
    cutprice.solve("maxcut", Source(cutprice.generate("maxcut", "complete", options={"n": 70})))
    for place, (n, seed) in enumerate(zip(numbers[::2], numbers[1::2], strict=True)):
        graph = Source(cutprice.generate("maxcut", "complete", options={"n": n}, seed=seed))
        one, two = (cutprice.solve("maxcut", graph, workers=count) for count in (1, 2))
        assert one.status == two.status == "optimal" and one.objective == two.objective
        print(
            f"n={n} seed={seed}: one worker {one.seconds:.1f} s ({one.nodes} nodes), two"
            f" {two.seconds:.1f} s ({two.nodes} nodes), ratio {one.seconds / two.seconds:.2f}",
            flush=True,
        )
        if place == 0:
            tasks = cutprice.solve("maxcut", graph, workers=2, options=FINE_TASKS).details["tasks"]
            overhead = sum(trip - work for _, _, trip, work in tasks) / len(tasks)
            print(
                f"  {len(tasks)} tasks, the first at {tasks[0][1]:.1f} s, {overhead:.3f} s overhead each"
            )
            for workers in (2, 16, 128, 10**6):
                seconds = makespan(tasks, workers)
                print(
                    f"  estimate for {workers}: {seconds:.1f} s, {one.seconds / seconds:.1f} times"
                )


if __name__ == "__main__":
    main()
