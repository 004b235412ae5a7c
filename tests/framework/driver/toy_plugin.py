"""A problem that needs no solver, with methods that misbehave in every way."""

import ctypes
import os
import signal
import sys
import time
from pathlib import Path

import cutprice


class Largest(cutprice.Problem):
    """Pick the largest number."""

    name = "largest"
    sense = "max"

    def evaluate(self, instance, solution):
        return instance[solution]

    def encode(self, instance, solution):
        return {"pick": solution}

    def decode(self, instance, encoded):
        return encoded["pick"]


class Pairs(cutprice.Reader):
    """Rows of a label and a number."""

    name = "pairs"
    reads = "largest"

    def read(self, source):
        table = source.table().without_titles()
        return dict(zip(table.column(0), table.numbers(1, "the number").tolist(), strict=True))


class Scan(cutprice.Method):
    """Look at every number."""

    name = "scan"
    problem = "largest"
    manner = cutprice.Option(
        "good",
        "How it behaves.",
        choices=("good", "noisy", "raises", "crashes", "hogs", "lies", "waits", "deaf"),
    )
    signal_file = cutprice.Option("", "Gets the process id once the method waits.")

    def solve(self, instance, run):
        if self.manner == "noisy":
            print("from Python")
            ctypes.CDLL(None).puts(b"from C")
        elif self.manner == "raises":
            raise ZeroDivisionError("oops")
        elif self.manner == "crashes":
            print("last words", file=sys.stderr, flush=True)
            os.kill(os.getpid(), signal.SIGKILL)
        elif self.manner == "hogs":
            self.ballast = b"x" * (300 << 20)
            time.sleep(60)
        elif self.manner in ("waits", "deaf"):
            run.submit(min(instance, key=instance.get))
            run.prove(max(instance.values()))
            if self.signal_file:
                cutprice.io.write_atomically(Path(self.signal_file), str(os.getpid()))
            for _ in range(6000):
                if self.manner == "waits" and run.stop_flag[0]:
                    return
                time.sleep(0.01)
        pick = (min if self.manner == "lies" else max)(instance, key=instance.get)
        run.submit(pick)
        run.prove(instance[pick])


class Uniform(cutprice.Generator):
    """Random digits."""

    name = "uniform"
    problem = "largest"
    n = cutprice.Option(3, "How many.", minimum=1)

    def generate(self, rng):
        return "".join(f"x{i},{rng.integers(1000)}\n" for i in range(self.n))


class Bars(cutprice.Plot):
    """A bar for each number."""

    name = "bars"
    problem = "largest"

    def draw(self, figure, instance, solution):
        figure.subplots().bar(range(len(instance)), instance.values(), tick_label=list(instance))


@cutprice.hookimpl
def cutprice_problems():
    return [Largest()]


@cutprice.hookimpl
def cutprice_readers():
    return [Pairs()]


@cutprice.hookimpl
def cutprice_methods():
    return [Scan()]


@cutprice.hookimpl
def cutprice_generators():
    return [Uniform()]


@cutprice.hookimpl
def cutprice_plots():
    return [Bars()]
