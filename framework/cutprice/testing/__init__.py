"""Checks that plugin authors run on their own components, against enumeration.

Each raises AssertionError with a counterexample, and also if the component never did anything.
"""

from cutprice.testing.branching import check_branching_rule
from cutprice.testing.methods import check_method
from cutprice.testing.nodes import StaticNode
from cutprice.testing.pricers import check_pricer
from cutprice.testing.separators import check_separator

__all__ = ["StaticNode", "check_branching_rule", "check_method", "check_pricer", "check_separator"]
