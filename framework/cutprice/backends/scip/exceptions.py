"""Exceptions from callbacks, raised by the call of PySCIPOpt that led to them.

PySCIPOpt drops an exception that leaves a callback, and the methods of a user's model cannot be
replaced. Each of them hands SCIP's return code to one function, so that function is wrapped.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import pyscipopt.scip

# By the frame that called PySCIPOpt, whose compiled methods have no frames of their own.
_pending: dict[FrameType, BaseException] = {}


@functools.cache
def pass_exceptions_on() -> None:
    """Must be called before the solve begins. Other models behave as before."""
    check_code = pyscipopt.scip.PY_SCIP_CALL

    def check(code: int) -> None:
        if _pending and (error := _pending.pop(sys._getframe(1), None)):
            raise error
        check_code(code)

    pyscipopt.scip.PY_SCIP_CALL = check


def callback(otherwise: Callable[[Any], Any]) -> Callable[[Callable[..., Any]], Any]:
    """Make a plugin's method a callback. From an exception on, SCIP is asked to stop, and
    `otherwise(model)` gives the result.
    """

    def decorate(method: Callable[..., Any]) -> Callable[..., dict[str, Any]]:
        def guarded(plugin: Any, *arguments: Any) -> dict[str, Any]:
            caller = sys._getframe(1)
            if caller not in _pending:
                try:
                    return {"result": method(plugin, *arguments)}
                except BaseException as error:
                    _pending[caller] = error
            plugin.model.interruptSolve()
            return {"result": otherwise(plugin.model)}

        return guarded

    return decorate
