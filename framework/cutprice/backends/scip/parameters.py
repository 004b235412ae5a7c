"""SCIP's parameters: which act where, and which would make answers wrong."""

from __future__ import annotations

import contextlib
import fnmatch
import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from cutprice.discovery.settings import SCIP_PREFIX, Settings
from cutprice.ground.errors import UsageError, suggest
from cutprice.ground.options import Option
from cutprice.search.bcp.search import Search

_MOST = 2**31 - 1
# SCIP's own deductions rest on its tolerances, which suit no wider range of coefficients.
_WIDEST_RANGE = 1e6

# SCIP sees neither the lazy constraints nor the incumbent, and the framework takes Ctrl-C.
PINNED: dict[str, Any] = {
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
    *PINNED, "constraints/cutprice/*", "lp/solvefreq", "exact/*", "limits/*solutions",
    "limits/bestsol", "limits/primal", "limits/dual", "limits/softtime", "limits/*restart*",
)  # fmt: skip
DEFAULTS: dict[str, Any] = {
    "conflict/enable": False,
    "misc/allowweakdualreds": False,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    "separating/maxcuts": _MOST,
    "separating/maxcutsroot": _MOST,
    "separating/poolfreq": -1,
}
# These act on the framework's own LP and tree.
OF_THE_LP = (
    "lp/pricing", "lp/scaling", "lp/minmarkowitz", "lp/refactorinterval", "lp/rowrepswitch",
    "numerics/feastol", "numerics/dualfeastol", "randomization/lpseed",
)  # fmt: skip
_OF_THE_TREE = ("limits/nodes", "limits/totalnodes", "limits/time", "display/*")
# These are kept from SCIP's tree, whose deductions they would make unsafe.
WITHHELD = ("numerics/*", "lp/check*", "misc/allowweakdualreds")
# All else would reason from the columns at hand, which are not all there are.
_TAKEN_WITH_PRICING = (
    "display/*", "limits/*", "lp/*", "memory/*", "nodeselection/*", "numerics/*", "randomization/*",
    "separating/max*", "timing/*", "visual/*",
)  # fmt: skip
_REFUSED_WITH_PRICING = ("lp/disablecutoff", "lp/iterlim", "lp/rootiterlim")


def matches(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)


def taken(settings: Settings, patterns: Iterable[str]) -> dict[str, object]:
    """The parameters that match, which thereby count as used."""
    given = {n: value for n, value in settings.scip_parameters().items() if matches(n, patterns)}
    settings.used.update(SCIP_PREFIX + name for name in given)
    return given


def call_for_scips_tree(search: Search) -> bool:
    """Whether a parameter acts only there. Raises UsageError for one that cannot work."""
    names = search.components.settings.scip_parameters()
    for name in names if search.blocks else ():
        if not matches(name, _TAKEN_WITH_PRICING) or name in _REFUSED_WITH_PRICING:
            raise UsageError(f"scip.{name} cannot be set for a formulation with pricing")
    wanted = [name for name in names if not matches(name, (*OF_THE_LP, *_OF_THE_TREE, *WITHHELD))]
    needs_simplex = search.formulation.lp and search.components.lp.engine != "first-order"
    if not wanted or search.blocks or not needs_simplex:
        return False
    coordinates = search.coordinates
    sizes = np.abs(coordinates.rows.values[coordinates.rows.values != 0])
    if search.objective.is_wide or sizes.max(initial=1.0) > _WIDEST_RANGE * sizes.min(initial=1.0):
        search.run.note("SCIP's own tree was not used: the numbers differ too much in size for it.")
        return False
    return len(coordinates.variables) > 0


def apply(model: Any, given: Mapping[str, object]) -> None:
    """Raises UsageError for an unknown or unsafe parameter, or a value that does not fit."""
    for name, value in given.items():
        key = SCIP_PREFIX + name
        try:
            present = model.getParam(name)
        except KeyError:
            hint = suggest(key, (SCIP_PREFIX + known for known in model.getParams()))
            raise UsageError(f"SCIP has no parameter '{name}'. {hint}") from None
        parsed = Option(present, "").parse(value, key)
        if matches(name, _REFUSED) and parsed != PINNED.get(name, present):
            raise UsageError(f"{key} cannot be changed: cutprice's answers depend on it")
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                model.setParam(name, parsed)
        except (ValueError, TypeError, OverflowError):
            raise UsageError(f"SCIP does not take '{value}' for {key}") from None
