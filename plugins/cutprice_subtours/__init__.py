"""Edges or arcs that must connect a graph, and the subtour constraints that make them do so."""

import cutprice
from cutprice_subtours.elimination import Subtours
from cutprice_subtours.spaces import Connected, Routes

__all__ = ["Connected", "Routes", "Subtours"]


@cutprice.hookimpl
def cutprice_constraint_handlers() -> list[cutprice.ConstraintHandler]:
    return [Subtours()]
