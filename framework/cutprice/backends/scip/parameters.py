"""SCIP's parameters: our defaults, the user's own, and those that would make answers wrong."""

from __future__ import annotations

import contextlib
import fnmatch
import io
from collections.abc import Iterator, Mapping
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, Model

from cutprice.ground.errors import UsageError, suggest
from cutprice.ground.options import Option

_MOST = 2**31 - 1
_TOP_PRIORITY = 10**6

# SCIP sees neither the lazy constraints nor the incumbent, and the framework takes Ctrl-C.
_PINNED: dict[str, Any] = {
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/catchctrlc": False,
    "misc/scaleobj": False,
    "presolving/maxrestarts": 0,
    "presolving/donotaggr": True,
    "presolving/donotmultaggr": True,
    "estimation/restarts/restartpolicy": "n",
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "reoptimization/enable": False,
    "timing/clocktype": 2,
    "lp/solvedepth": -1,
}
_REFUSED = (
    *_PINNED,
    "constraints/cutprice/*",
    "lp/solvefreq",
    "exact/*",
    "limits/*solutions",
    "limits/bestsol",
    "limits/primal",
    "limits/dual",
    "limits/softtime",
    "limits/*restart*",
)
_DEFAULTS: dict[str, Any] = {
    "conflict/enable": False,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    "separating/maxcuts": _MOST,
    "separating/maxcutsroot": _MOST,
    "separating/poolfreq": -1,
}
# All else reasons from the columns at hand, which are not all there are.
_SAFE_WITH_PRICING = (
    "display/*", "limits/*", "lp/*", "memory/*", "nodeselection/*", "numerics/*", "randomization/*",
    "separating/max*", "timing/*", "visual/*",
)  # fmt: skip
_PRICING: dict[str, Any] = {
    "misc/allowweakdualreds": False,
    "propagating/redcost/freq": -1,
    "propagating/rootredcost/freq": -1,
    "propagating/pseudoobj/freq": -1,
    "pricing/maxvars": _MOST // 4,
    "pricing/maxvarsroot": _MOST // 4,
}
_BEST_FIRST_WITHOUT_LP: dict[str, Any] = {
    "lp/solvefreq": -1,
    "nodeselection/bfs/stdpriority": _TOP_PRIORITY,
    "nodeselection/bfs/maxplungedepth": 0,
    "nodeselection/bfs/minplungedepth": 0,
}


@contextlib.contextmanager
def quiet_model() -> Iterator[Model]:
    """A model that is freed on leaving: one left to the garbage collector can crash at exit."""
    model = Model()
    try:
        model.hideOutput()
        model.setParam("misc/catchctrlc", False)
        yield model
    finally:
        model.free()


def configure(
    model: Model, given: Mapping[str, object], *, lp: bool, pricing: bool, seed: int, max_age: int
) -> None:
    """Switch SCIP's own presolving, cuts and heuristics off, then apply `given`."""
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParams(_DEFAULTS | _PINNED)
    model.setParam("randomization/randomseedshift", seed % _MOST)
    model.setParam("lp/rowagelimit", max_age)
    model.setParam("lp/cleanuprows", max_age >= 0)
    model.setParam("lp/cleanuprowsroot", max_age >= 0)
    if pricing:
        model.setParams(_PRICING)
        for name in given:
            if not _matches(name, _SAFE_WITH_PRICING) or name == "lp/disablecutoff":
                raise UsageError(f"scip.{name} cannot be set for a formulation with pricing")
    if not lp:
        model.setParams(_BEST_FIRST_WITHOUT_LP)
    _apply(model, given)
    if any(name.startswith("display/") for name in given):
        model.hideOutput(False)


def validate_parameters(given: Mapping[str, object]) -> None:
    """Raise UsageError for an unknown or unsafe parameter, or a value that does not fit."""
    with quiet_model() as model:
        _apply(model, given)


def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)


def _apply(model: Model, given: Mapping[str, object]) -> None:
    for name, value in given.items():
        key = f"scip.{name}"
        try:
            present = model.getParam(name)
        except KeyError:
            hint = suggest(key, (f"scip.{known}" for known in model.getParams()))
            raise UsageError(f"SCIP has no parameter '{name}'. {hint}") from None
        parsed = Option(present, "").parse(value, key)
        if _matches(name, _REFUSED) and parsed != _PINNED.get(name, present):
            raise UsageError(f"{key} cannot be changed: cutprice's answers depend on it")
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                model.setParam(name, parsed)
        except (ValueError, TypeError, OverflowError):
            raise UsageError(f"SCIP does not take '{value}' for {key}") from None
