"""Every hook. Each takes no argument and returns new components; docs/hooks.md has the detail."""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from cutprice.model.problems import Generator, Method, Plot, Problem, Reader, Reduction
from cutprice.model.search_components import (
    BranchingRule,
    ConstraintHandler,
    Heuristic,
    Pricer,
    Propagator,
    Relaxation,
    Separator,
)

hookspec = pluggy.HookspecMarker("cutprice")
hookimpl = pluggy.HookimplMarker("cutprice")


@hookspec
def cutprice_problems() -> Iterable[Problem]:
    """Problems: instances and the value of a solution."""
    return ()


@hookspec
def cutprice_methods() -> Iterable[Method]:
    """Ways to solve a problem."""
    return ()


@hookspec
def cutprice_readers() -> Iterable[Reader]:
    """File formats."""
    return ()


@hookspec
def cutprice_generators() -> Iterable[Generator]:
    """Families of random instances."""
    return ()


@hookspec
def cutprice_plots() -> Iterable[Plot]:
    """Pictures of solutions."""
    return ()


@hookspec
def cutprice_reductions() -> Iterable[Reduction]:
    """Rules that shrink or split an instance before a method sees it."""
    return ()


@hookspec
def cutprice_pricers() -> Iterable[Pricer]:
    """Sources of columns for a priced space."""
    return ()


@hookspec
def cutprice_constraint_handlers() -> Iterable[ConstraintHandler]:
    """Lazy constraints."""
    return ()


@hookspec
def cutprice_separators() -> Iterable[Separator]:
    """Sources of cutting planes."""
    return ()


@hookspec
def cutprice_branching_rules() -> Iterable[BranchingRule]:
    """Rules that split a node."""
    return ()


@hookspec
def cutprice_heuristics() -> Iterable[Heuristic]:
    """Sources of solutions."""
    return ()


@hookspec
def cutprice_propagators() -> Iterable[Propagator]:
    """Rules that tighten bounds at a node."""
    return ()


@hookspec
def cutprice_relaxations() -> Iterable[Relaxation]:
    """Bounds other than the LP's."""
    return ()
