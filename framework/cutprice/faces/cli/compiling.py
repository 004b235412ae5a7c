"""`cutprice compile`: filling the cache of kernels ahead of the first solve."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Sequence

import cutprice
from cutprice.discovery.registry import Registry
from cutprice.faces.cli import terminal
from cutprice.ground.kernel_lists import LIST_NAME, CompilerPool, lines_of, list_of, listed_kernels
from cutprice.ground.limits import Limits
from cutprice.ground.startup import startup_clock
from cutprice.ground.threads import usable_cores
from cutprice.io import Source

_SAMPLE_SECONDS = 2.0


def compile_problems(names: Sequence[str]) -> None:
    """No names stand for all problems. Raises CutpriceError if the code cannot be kept."""
    import numba

    if numba.config.DISABLE_JIT:
        raise cutprice.CutpriceError("nothing can be compiled while NUMBA_DISABLE_JIT is set")
    with terminal.stray_output_diverted():
        registry = Registry()
        named = [registry.find(cutprice.Problem, name) for name in names]
        problems = named or registry.components(cutprice.Problem)
        paths = {problem.name: list_of(problem) for problem in problems}
        lists = {name: listed_kernels(path) for name, path in paths.items()}
        causes = _compile_listed(list(dict.fromkeys(itertools.chain(*lists.values()))))
        outcomes = {
            name: _count_ready(lines, causes) if lines else _solve_sample(registry, name)
            for name, lines in lists.items()
        }
    for path in dict.fromkeys(paths.values()):
        for number, line in enumerate(lines_of(path), 1):
            if line in causes:
                terminal.say("warning", f"{path}, line {number}: not compiled ({causes[line]})")
    if why := startup_clock.why_not_kept:
        raise cutprice.CutpriceError(f"the compiled code cannot be kept: {why}")
    terminal.show("\n".join(terminal.aligned(list(outcomes.items()), 2)))


def _count_ready(lines: list[str], causes: dict[str, str]) -> str:
    return f"kernels ready: {sum(line not in causes for line in lines)} of {len(lines)}"


def _compile_listed(lines: list[str]) -> dict[str, str]:
    pool, clock, status = CompilerPool([lines], usable_cores()), Limits(), terminal.StatusLine()

    def tick() -> None:
        done = len(lines) - len(pool.waiting) - len(pool.running)
        status.update(f"{clock.compile_seconds:.0f} s  compiling: {done} of {len(lines)} kernels")

    with contextlib.closing(pool), status, clock.watching(tick):
        return pool.compile_all()


def _solve_sample(registry: Registry, problem: str) -> str:
    """Without a list, only a solve shows which kernels there are, and for which types."""
    families = registry.components(cutprice.Generator, problem)
    if not families:
        return f"nothing was compiled, since it has neither a {LIST_NAME} nor a generator"
    sample = cutprice.generate(problem, families[0].name)
    for method in registry.components(cutprice.Method, problem):
        with contextlib.suppress(cutprice.UsageError):  # the method does not take this sample
            cutprice.solve(problem, Source(sample), method=method.name, time_limit=_SAMPLE_SECONDS)
    return f"the kernels that a sample of the family '{families[0].name}' needs are ready"
