"""The run of a component that is called outside any solve."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from cutprice.backends.scip import ScipBackend
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.model.problems import Method, Problem
from cutprice.search.environment import Environment
from cutprice.search.run import MethodRun


def idle_run(instance: Any = None, seed: int = 0) -> MethodRun:
    env, rng = Environment(_installed(), ScipBackend()), np.random.default_rng(seed)
    return MethodRun(env, Settings(), Problem(), instance, rng, Method())


@functools.cache
def _installed() -> Registry:
    return Registry()
