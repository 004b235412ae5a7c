"""Things that go wrong inside a worker."""

import os
import signal

import cutprice
from cutprice.search.trees import Frontier
from tests.framework.toys import binary


def die_in_a_task(marker):
    """Run on all workers: the first to get under way in a task is killed without warning."""
    ask = Frontier.must_pause

    def must_pause(*arguments, **keywords):
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return ask(*arguments, **keywords)
        return os.kill(os.getpid(), signal.SIGKILL)

    Frontier.must_pause = must_pause


def forget_plugin(name):
    from cutprice.discovery import registry

    installed = registry._entry_points
    registry._entry_points = lambda: tuple(entry for entry in installed() if entry.name != name)
    registry.restore = lambda: setattr(registry, "_entry_points", installed)


def restore_plugins():
    from cutprice.discovery import registry

    registry.restore()


class FaultyElsewhere(cutprice.Propagator):
    name = "faulty"

    def __init__(self):
        self.home = os.getpid()

    def propagate(self, space, node):
        if os.getpid() != self.home:
            raise KeyError("far away")


class WiserElsewhere(binary.Enumeration):
    """Only on a worker does it find the optimum, and a bound one below it, before its search."""

    name = "wiser"

    def __init__(self):
        self.home = os.getpid()

    def solve(self, instance, run):
        if os.getpid() != self.home:
            run.submit(min(binary.feasible_corners(instance), key=instance.cost.dot))
            run.prove(run.objective - 1)
        super().solve(instance, run)
