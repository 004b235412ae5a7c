"""Making SCIP's models, and solving them so that a stop reaches them."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pyscipopt import SCIP_STAGE, Expr, ExprCons, Model
from pyscipopt.scip import Term

from cutprice.algorithms.lp import IntegerProgram
from cutprice.backends.scip.library import scip_library
from cutprice.search.state import RunState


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


def build(model: Model, program: IntegerProgram, run: RunState) -> list[Any]:
    """Add the variables and rows, and return the variables. A stop leaves rows out."""
    lower, upper = np.clip([program.lower, program.upper], -1e20, 1e20)
    kinds = np.where(program.integer, np.where((lower >= 0) & (upper <= 1), "B", "I"), "C")
    arrays = (array.tolist() for array in (kinds, lower, upper, program.cost))
    handles = [model.addVar("", *details) for details in zip(*arrays, strict=True)]
    rows, terms = program.rows, [Term(handle) for handle in handles]
    starts, indices, values = rows.indptr.tolist(), rows.indices.tolist(), rows.values.tolist()
    for row, sides in enumerate(np.clip([rows.lower, rows.upper], -1e20, 1e20).T.tolist()):
        if run.stopped:
            break
        coefficients: dict[Term, float] = {}
        for entry in range(starts[row], starts[row + 1]):
            term = terms[indices[entry]]
            coefficients[term] = coefficients.get(term, 0.0) + values[entry]
        model.addCons(ExprCons(Expr(coefficients), *sides))
    return handles


def optimize(model: Model, run: RunState) -> None:
    with run.env.limits.interrupting(interrupter(model)):
        if not run.stopped:
            model.optimizeNogil()


def interrupter(model: Model) -> Callable[[], None]:
    """A function that stops the model, also in mid-LP. It must not outlive the model."""
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(model.to_ptr(False), b"scip")

    def interrupt() -> None:
        if model.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
            model.interruptSolve()
        if model.getStage() == SCIP_STAGE.SOLVING:
            scip_library().SCIPinterruptLP(ctypes.c_void_p(address), 1)

    return interrupt
