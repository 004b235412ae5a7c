"""The format of QPLIB (Furini et al.), for binary variables and no constraints."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

import cutprice
from cutprice.io import Source, Table
from cutprice_maxcut.qubo.polynomial import Polynomial, Sense
from cutprice_maxcut.qubo.readers.sparse_files import MAX_VARIABLES

_CONVENTION = "QPLIB's function, in which each quadratic entry counts half"
_SENSES: dict[str, Sense] = {"min": "min", "max": "max"}


class Qplib(cutprice.Reader):
    """QPLIB, of the type QBN: binary variables and no constraints."""

    name = "qplib"
    reads = "qubo"

    def detect(self, source: Source) -> float:
        return float(source.signature == "QPLIB")

    def read(self, source: Source) -> Polynomial:
        rows = _Rows(source)
        rows.take(1, "the name")
        line, (kind, *_) = rows.take(1, "the type")[0]
        if kind.upper()[1:] not in ("BN", "BB"):
            cause = f"this QPLIB file is of the type {kind}; qubo takes binary variables and no"
            raise source.error(f"{cause} constraints, as in QBN", line)
        line, (sense, *_) = rows.take(1, "the sense")[0]
        if sense[:3].lower() not in _SENSES:
            raise source.error(f"expected minimize or maximize, not {sense!r}", line)
        n = int(
            rows.take(1, "the size").integers(0, "the number of variables", 1, MAX_VARIABLES)[0]
        )
        products = rows.take(0, "") if kind[0] in "Ll" else rows.counted("quadratic terms")
        ends = np.column_stack([products.integers(k, "a variable", 1, n) - 1 for k in (0, 1)])
        linear = np.full(n, rows.number("the default linear coefficient"))
        given = rows.counted("linear coefficients")
        linear[given.integers(0, "a variable", 1, n) - 1] = given.numbers(1, "a coefficient")
        constant = rows.number("the constant")
        polynomial = Polynomial.from_terms(
            _names(rows, n),
            np.vstack([ends, np.arange(n).repeat(2).reshape(n, 2)]),
            np.append(products.numbers(2, "a coefficient") / 2, linear),
            _CONVENTION,
            _SENSES[sense[:3].lower()],
        )
        return polynomial.with_constant(constant)


class _Rows:
    """The lines in turn. Whatever follows the values on a line is a remark."""

    def __init__(self, source: Source) -> None:
        self.source = source
        with source.quietly():
            self.rest = source.rewritten(source.text, delimiter="space").table(("!", "%", "#"))

    def take(self, count: int, what: str) -> Table:
        if len(self.rest) < count:
            raise self.source.error(f"the file ends too early, at {what}", self.source.last_line)
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def number(self, what: str) -> float:
        return float(self.take(1, what).numbers(0, what)[0])

    def counted(self, what: str) -> Table:
        count = self.take(1, f"the number of {what}").integers(0, f"the number of {what}", 0)
        return self.take(int(count[0]), f"the {what}")


def _names(rows: _Rows, n: int) -> list[Hashable]:
    """They follow the value of infinity and a starting point, none of which is needed."""
    names: list[Hashable] = list(range(1, n + 1))
    if len(rows.rest) <= 1:
        return names
    rows.take(1, "the value of infinity")
    for what in ("starting values", "starting duals"):
        rows.number(f"the default of the {what}")
        rows.counted(what)
    given = rows.counted("names")
    for number, name in zip(given.integers(0, "a variable", 1, n), given.column(1), strict=True):
        names[number - 1] = name
    if len(set(names)) < n:
        raise rows.source.error("two variables have the same name", given.lines[0])
    return names
