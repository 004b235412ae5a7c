"""Run a textbook model on plain SCIP and on HiGHS, beside cutprice: one thread, default settings.

Times are CPU seconds and include building the model. A peer's time-out counts as its limit.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

import cutprice


@dataclass
class Model:
    """Optimise offset + cost·x subject to lower ≤ matrix @ x ≤ upper and 0 ≤ x ≤ largest."""

    cost: object
    matrix: object
    lower: object = -np.inf
    upper: object = np.inf
    integer: object = True
    largest: object = 1.0
    maximise: bool = False
    offset: float = 0.0

    def __post_init__(self):
        self.matrix = sparse.csr_array(self.matrix, dtype=float)
        rows, columns = self.matrix.shape
        self.lower, self.upper = (np.full(rows, side, float) for side in (self.lower, self.upper))
        self.cost, self.largest = (np.full(columns, v, float) for v in (self.cost, self.largest))
        self.integer = np.full(columns, self.integer, bool)


@dataclass
class Outcome:
    seconds: float
    proved: bool
    objective: float | None
    bound: float | None
    nodes: int

    def __str__(self):
        return f"{self.seconds:.3g}" if self.proved else f"> {self.seconds:.3g}"


def run_scip(build, limit):
    """Solve the Model that `build()` returns."""
    import pyscipopt

    began = time.process_time()
    model, scip = build(), pyscipopt.Model()
    scip.hideOutput()
    scip.setParams({"timing/clocktype": 1, "limits/time": limit})
    x = [
        scip.addVar(obj=cost, ub=largest if np.isfinite(largest) else None, vtype="CI"[integer])
        for cost, largest, integer in zip(
            model.cost, model.largest, model.integer.tolist(), strict=True
        )
    ]
    matrix = model.matrix
    for row, sides in enumerate(zip(model.lower, model.upper, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.data[span].tolist(), matrix.indices[span], strict=True)
        total = pyscipopt.quicksum(value * x[column] for value, column in terms)
        scip.addCons(pyscipopt.ExprCons(total, *(s if np.isfinite(s) else None for s in sides)))
    scip.addObjoffset(model.offset)
    if model.maximise:
        scip.setMaximize()
    scip.optimize()
    proved = scip.getStatus() == "optimal"
    seconds = time.process_time() - began if proved else limit
    objective = scip.getObjVal() if scip.getNSols() else None
    outcome = Outcome(seconds, proved, objective, scip.getDualbound(), scip.getNNodes())
    scip.free()
    return outcome


def run_highs(build, limit):
    """Solve the Model that `build()` returns.

    HiGHS limits wall time, so its time-out on a busy machine counts only the CPU time it had.
    """
    import highspy

    began = time.process_time()
    model, highs = build(), highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": float(limit)}
    for key, value in options.items():
        highs.setOptionValue(key, value)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.matrix.shape
    lp.col_cost_, lp.offset_ = model.cost, model.offset
    lp.col_lower_, lp.col_upper_ = np.zeros(lp.num_col_), model.largest
    lp.row_lower_, lp.row_upper_ = model.lower, model.upper
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = model.matrix.indptr, model.matrix.indices
    lp.a_matrix_.value_ = model.matrix.data
    lp.integrality_ = [highspy.HighsVarType(int(whole)) for whole in model.integer]
    highs.passModel(lp)
    highs.run()
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    seconds, info = time.process_time() - began, highs.getInfo()
    objective = info.objective_function_value if info.primal_solution_status == 2 else None
    seconds = seconds if proved else min(seconds, limit)
    return Outcome(seconds, proved, objective, info.mip_dual_bound, info.mip_node_count)


def run_cutprice(problem, instance, limit, **settings):
    """Solve with `cutprice.solve`. Solve a small instance first, so that the kernels are loaded."""
    began = time.process_time()
    result = cutprice.solve(problem, instance, time_limit=limit, **settings)
    seconds = time.process_time() - began
    proved = result.status == "optimal"
    return Outcome(seconds, proved, result.objective, result.bound, result.nodes)
