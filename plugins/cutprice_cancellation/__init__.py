"""Exact answers for instances whose large terms cancel, so that round-off would hide the rest."""

from cutprice_cancellation.arithmetic import accurate_sum, as_floats, as_integers, sum_error
from cutprice_cancellation.branching import Restriction, branch_on_large_terms, once_per_instance

__all__ = [
    "Restriction",
    "accurate_sum",
    "as_floats",
    "as_integers",
    "branch_on_large_terms",
    "once_per_instance",
    "sum_error",
]
