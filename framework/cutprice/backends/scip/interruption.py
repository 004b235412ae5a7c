"""Stopping SCIP from another thread, also in the middle of an LP."""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Callable
from typing import Any

import pyscipopt.scip


@functools.cache
def _interrupt_lp() -> Any:
    """SCIPinterruptLP, which PySCIPOpt does not wrap; None where it cannot be reached."""
    try:
        function = ctypes.PyDLL(pyscipopt.scip.__file__).SCIPinterruptLP
    except (OSError, AttributeError):
        return None
    function.argtypes = (ctypes.c_void_p, ctypes.c_uint)
    return function


def interrupter(model: pyscipopt.Model) -> Callable[[], None]:
    """A function that asks the model to stop. It must not be called once the model is freed."""
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(model.to_ptr(False), b"scip")
    interrupt_lp = _interrupt_lp()

    def interrupt() -> None:
        if model.getStage() in _STOPPABLE:
            model.interruptSolve()
        if interrupt_lp and model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            interrupt_lp(address, 1)

    return interrupt


_STOPPABLE = (pyscipopt.SCIP_STAGE.PRESOLVING, pyscipopt.SCIP_STAGE.SOLVING)
