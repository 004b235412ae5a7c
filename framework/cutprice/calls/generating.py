"""Random instances from the generators of plugins."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from cutprice.calls.request import whole_number
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.ground.errors import UsageError, suggest
from cutprice.model.component import blamed
from cutprice.model.problems import Generator, Problem


def generate(
    problem: str,
    family: str,
    *,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    plugins: Iterable[object] = (),
) -> str:
    """The text of an instance file; `cutprice.io.Source(text)` can be solved directly.

    Raises UsageError for an unknown name or a bad option.
    """
    registry = Registry(plugins)
    registry.find(Problem, problem)
    prototype = registry.find(Generator, family, problem)
    declared = prototype.declared_options()
    for key in options or ():
        if key not in declared:
            raise UsageError(f"{family} has no option '{key}'. {suggest(key, declared)}")
    generator = Settings(options or {}).configured(prototype)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    with blamed(generator):
        return generator.generate(rng)
