"""SoPlex through SCIP's LP interface. PySCIPOpt's wrapper takes no arrays, and holds the GIL."""

from __future__ import annotations

import ctypes
import math
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
from pyscipopt import SCIP_LPPARAM as Parameter

from cutprice.algorithms.lp import LpStatus, Mask
from cutprice.backends.scip.library import scip_library
from cutprice.ground.errors import PluginError
from cutprice.model.spaces import Floats, Integers

_OKAY, _MINIMISE, _BASIC = 1, 1, 1
_INFINITY, _MOST = 1e100, 2**31 - 1
_DEFAULTS: dict[int, float] = {
    Parameter.PRESOLVING: 0,  # it would leave no Farkas multipliers
    Parameter.TIMING: 0,
    Parameter.FEASTOL: 1e-6,
    Parameter.DUALFEASTOL: 1e-7,
}
_GIVEN: dict[str, tuple[int, Any]] = {
    "lp/pricing": (Parameter.PRICING, "lafpsqd".index),
    "lp/scaling": (Parameter.SCALING, int),
    "lp/minmarkowitz": (Parameter.MARKOWITZ, float),
    "lp/refactorinterval": (Parameter.REFACTOR, int),
    "lp/rowrepswitch": (Parameter.ROWREPSWITCH, float),
    "numerics/feastol": (Parameter.FEASTOL, float),
    "numerics/dualfeastol": (Parameter.DUALFEASTOL, float),
    "randomization/lpseed": (Parameter.RANDOMSEED, int),
}
_TIGHTEST = 1e-9
_VERDICTS = (
    ("IsOptimal", LpStatus.OPTIMAL),
    ("HasDualRay", LpStatus.INFEASIBLE),
    ("IsObjlimExc", LpStatus.CUT_OFF),
    ("IsIterlimExc", LpStatus.UNFINISHED),
    ("ExistsPrimalRay", LpStatus.UNBOUNDED),
)


def _pointer(array: Any) -> Any:
    """Many times quicker than `array.ctypes`. It keeps the array alive."""
    return ctypes.byref(ctypes.c_char.from_buffer(array)) if array.size else None


def _reals(values: Floats) -> Any:
    return _pointer(values.astype(np.float64))


def _sides(values: Floats) -> Any:
    if len(values) == 1 and -_INFINITY < (value := values.item()) < _INFINITY:
        return ctypes.byref(ctypes.c_double(value))
    return _pointer(np.minimum(np.maximum(values, -_INFINITY), _INFINITY))


def _integers(values: np.ndarray) -> Any:
    if len(values) == 1:
        return ctypes.byref(ctypes.c_int(values.item()))
    return _pointer(values.astype(np.int32))


class Simplex:
    """A `LinearProgram`. It takes the primal method after changes that keep the point feasible."""

    def __init__(self, given: Mapping[str, Any], seed: int) -> None:
        self._library, self._lp = scip_library(), ctypes.c_void_p()
        self._library.SCIPlpiCreate(ctypes.byref(self._lp), None, b"master", _MINIMISE)
        weakref.finalize(self, self._library.SCIPlpiFree, ctypes.byref(self._lp)).atexit = False
        self._verdicts = [(getattr(self._library, f"SCIPlpi{n}"), s) for n, s in _VERDICTS]
        self._parameters: dict[int, float] = {}
        for parameter, value in {**_DEFAULTS, Parameter.RANDOMSEED: seed % _MOST}.items():
            self._set(parameter, value)
        for name, value in given.items():
            parameter, convert = _GIVEN[name]
            self._set(parameter, convert(value))
        self._room: dict[type, Any] = {}
        self._columns = self._rows = self.iterations = 0
        self._is_primal_feasible = self._interrupted = False

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, matrix: Any) -> None:
        arrays = (_reals(cost), _sides(lower), _sides(upper))
        self._call("AddCols", len(cost), *arrays, None, *self._entries(matrix))
        self._columns += len(cost)

    def add_rows(self, lower: Floats, upper: Floats, matrix: Any) -> None:
        self._call(
            "AddRows", len(lower), _sides(lower), _sides(upper), None, *self._entries(matrix)
        )
        self._rows += len(lower)
        self._is_primal_feasible = False

    def remove_columns(self, removed: Mask) -> None:
        self._call("DelColset", _integers(removed))
        self._columns -= int(removed.sum())

    def remove_rows(self, removed: Mask) -> None:
        self._call("DelRowset", _integers(removed))
        self._rows -= int(removed.sum())

    def set_costs(self, columns: Integers, cost: Floats) -> None:
        self._call("ChgObj", len(columns), _integers(columns), _reals(cost))

    def set_bounds(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        self._call("ChgBounds", len(columns), _integers(columns), _sides(lower), _sides(upper))
        self._is_primal_feasible = False

    def solve(self, limit: float = math.inf, iterations: int | None = None) -> LpStatus:
        if not (self._rows or self._columns):
            return LpStatus.OPTIMAL  # SoPlex gives no status to an empty LP
        primal = self._is_primal_feasible
        self._set(Parameter.OBJLIM, _INFINITY if primal else min(max(limit, -1e99), _INFINITY))
        self._set(Parameter.LPITLIM, _MOST if iterations is None else iterations)
        status = self._attempt(primal)
        for other_method in (False, True):
            if status is LpStatus.FAILED and not self._interrupted:
                self._set(Parameter.SCALING, 0 if other_method else 2)
                self._call("ClearState")
                status = self._attempt(primal=other_method)
        self._is_primal_feasible = status is LpStatus.OPTIMAL
        return status

    def solution(self) -> tuple[float, Floats, Floats]:
        (value, point, duals), pointers = self._buffers(np.float64)
        self._library.SCIPlpiGetSol(self._lp, *pointers, None, None)
        return value.item(), point.copy(), duals.copy()

    def farkas(self) -> Floats:
        multipliers = np.zeros(self._rows)
        self._library.SCIPlpiGetDualfarkas(self._lp, _pointer(multipliers))
        return multipliers

    def idle(self) -> tuple[Mask, Mask]:
        columns, rows = self.state()
        return columns != _BASIC, rows == _BASIC

    def state(self) -> tuple[np.ndarray, np.ndarray]:
        (_, columns, rows), pointers = self._buffers(np.int32)
        self._library.SCIPlpiGetBase(self._lp, pointers[1], pointers[2])
        return columns.astype(np.int8), rows.astype(np.int8)

    def restore(self, columns: np.ndarray, rows: np.ndarray) -> None:
        if columns.dtype != np.int8:
            return
        self._library.SCIPlpiSetBase(self._lp, _integers(columns), _integers(rows))
        self._is_primal_feasible = False

    def sharpen(self) -> None:
        if self._parameters[Parameter.FEASTOL] == _TIGHTEST:  # then another scaling may help
            self._set(Parameter.SCALING, 0 if self._parameters.get(Parameter.SCALING, 1) else 2)
        self._set(Parameter.FEASTOL, _TIGHTEST)
        self._set(Parameter.DUALFEASTOL, _TIGHTEST)
        self._call("ClearState")
        self._is_primal_feasible = False

    def interrupt(self, stop: bool = True) -> None:
        self._interrupted = stop
        self._library.SCIPlpiInterrupt(self._lp, int(stop))

    def _attempt(self, primal: bool) -> LpStatus:
        library, count = self._library, ctypes.c_int()
        code = (library.SCIPlpiSolvePrimal if primal else library.SCIPlpiSolveDual)(self._lp)
        library.SCIPlpiGetIterations(self._lp, ctypes.byref(count))
        self.iterations += count.value
        if code == _OKAY:
            for holds, status in self._verdicts:
                if holds(self._lp):
                    return status
        return LpStatus.FAILED

    def _buffers(self, kind: type) -> tuple[list[np.ndarray], list[Any]]:
        """Room for one number, and for one per column and per row, with its pointers."""
        shape, arrays, pointers = self._room.get(kind, (None, [], []))
        if shape != (self._columns, self._rows):
            arrays = [np.zeros(size, kind) for size in (1, self._columns, self._rows)]
            pointers = [_pointer(array) for array in arrays]
            self._room[kind] = (self._columns, self._rows), arrays, pointers
        return arrays, pointers

    def _set(self, parameter: int, value: float) -> None:
        if self._parameters.get(parameter) != value:
            self._parameters[parameter] = value
            if isinstance(value, int):
                self._call("SetIntpar", parameter, value)
            else:
                self._call("SetRealpar", parameter, ctypes.c_double(value))

    def _call(self, name: str, *arguments: Any) -> None:
        if getattr(self._library, "SCIPlpi" + name)(self._lp, *arguments) != _OKAY:
            raise PluginError(f"SCIP's LP interface failed in {name}")

    @staticmethod
    def _entries(matrix: Any) -> tuple[Any, ...]:
        arrays = (_integers(matrix.indptr), _integers(matrix.indices), _reals(matrix.data))
        return len(matrix.data), *arrays
