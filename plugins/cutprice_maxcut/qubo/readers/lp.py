"""The LP format of CPLEX and Gurobi, for binary variables and no constraints."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

import cutprice
from cutprice.io import Source
from cutprice_maxcut.qubo.polynomial import Polynomial, Sense

_COMMENT = re.compile(r"\\\*[\s\S]*?\*\\|\\.*|^[ \t]*(?:#|//).*", re.MULTILINE)
_SECTION = re.compile(
    r"^[ \t]*(?:(?P<min>min(?:imi[sz]e|imum)?)|(?P<max>max(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject +to|such +that|s\.t\.|st\.?|sos|semi(?:s|-continuous)?)"
    r"|(?P<bounds>bounds?)|(?P<binary>bin(?:ary|aries)?)|(?P<general>gen(?:erals?)?|integers?)"
    r"|(?P<end>end))(?=\s)",
    re.IGNORECASE | re.MULTILINE,
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NAME = r"[^\s\d.+*^:<>=/\[\]-](?:[^\s+*^:<>=\[\]-]|\[[^\s\]]*\])*"
_TERM = re.compile(
    rf"\s*(?P<signs>(?:[-+]\s*)*+)(?:(?P<open>\[)|(?P<number>{_NUMBER})?\s*(?:\*\s*)?"
    rf"(?:(?P<first>{_NAME})(?:\s*\*\s*(?P<second>{_NAME})|\s*\^\s*(?P<square>2))?)?)",
    re.ASCII,
)
_CLOSE = re.compile(r"\s*\](\s*/\s*2)?")
_LIMIT = rf"[-+]?(?:{_NUMBER}|inf(?:inity)?)"
_BOUND = re.compile(
    rf"(?:(?P<low>{_LIMIT})\s*<=?\s*)?(?P<name>{_NAME})\s*(?:(?P<kind>[<>]=?|=)\s*(?P<limit>{_LIMIT})|free)?",
    re.IGNORECASE | re.ASCII,
)
_CONVENTION = "the objective of the LP file"

Term = tuple[float, list[str]]


class LpFile(cutprice.Reader):
    """An LP file with a quadratic objective, binary variables and no constraints."""

    name = "lp"
    reads = "qubo"

    def detect(self, source: Source) -> float:
        return float(source.signature == "LP")

    def read(self, source: Source) -> Polynomial:
        file = _File(source)
        sense: Sense = "max" if "max" in file.sections else "min"
        if sense not in file.sections:
            raise source.error("an LP file starts with Minimize or Maximize", 1)
        for line, _ in file.lines("constraints"):
            raise source.error("this LP file has constraints, and qubo takes none", line)
        if "end" not in file.sections:
            raise source.error("the LP file ends too early: End is missing", source.last_line)
        terms, bounds = list(file.objective(sense)), file.bounds()
        binary, general = (
            [word for _, text in file.lines(kind) for word in text.split()]
            for kind in ("binary", "general")
        )
        # Writers give the constant as a variable that is fixed at 1.
        fixed = {
            name: low
            for name, (low, high, _) in bounds.items()
            if low == high and name not in binary
        }
        declared = {
            *binary,
            *(name for name in general if name in bounds and bounds[name][:2] == (0, 1)),
        }
        names = [
            name
            for name in dict.fromkeys([*(name for _, term in terms for name in term), *binary])
            if name not in fixed
        ]
        for name in names:
            low, high, line = bounds.get(name, (0, 1, file.line_at(file.sections[sense][0][0])))
            if name not in declared or low > 0 or high < 1:
                raise source.error(
                    f"the variable {name} of this LP file is not free to be 0 or 1, as qubo needs",
                    line,
                )
        index, constant, ends, values = {name: k for k, name in enumerate(names)}, 0.0, [], []
        for value, factors in terms:
            value *= math.prod(fixed.get(name, 1) for name in factors)
            if free := [index[name] for name in factors if name in index]:
                ends.append((free[0], free[-1]))
                values.append(value)
            else:
                constant += value
        pairs = np.array(ends, np.int64).reshape(-1, 2)
        return Polynomial.from_terms(
            names, pairs, np.array(values), _CONVENTION, sense
        ).with_constant(constant)


class _File:
    """The text without comments, and where each kind of section starts and ends."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), source.text)
        self.sections: dict[str | None, list[tuple[int, int]]] = defaultdict(list)
        tops = list(_SECTION.finditer(self.text))
        for top, end in zip(
            tops, [*(top.start() for top in tops[1:]), len(self.text)], strict=False
        ):
            self.sections[top.lastgroup].append((top.end(), end))
        if len(spans := [*self.sections.get("min", ()), *self.sections.get("max", ())]) > 1:
            raise source.error("the LP file has a second objective", self.line_at(max(spans)[0]))

    def line_at(self, place: int) -> int:
        return min(self.text.count("\n", 0, place) + 1, self.source.last_line)

    def lines(self, kind: str) -> Iterator[tuple[int, str]]:
        for start, end in self.sections.get(kind, ()):
            numbered = enumerate(self.text[start:end].split("\n"), self.line_at(start))
            yield from ((line, text.strip()) for line, text in numbered if text.strip())

    def objective(self, sense: str) -> Iterator[Term]:
        place, end = self.sections[sense][0]
        text = self.text[:end].rstrip()
        if label := re.compile(r"\s*[^\s:]*\s*:").match(text, place):
            place = label.end()
        group: list[Term] | None = None
        outer, may_lack_sign = 1.0, True
        while place < len(text):
            if group is not None and (close := _CLOSE.match(text, place)):
                yield from ((outer * value / (2 if close[1] else 1), term) for value, term in group)
                place, group, may_lack_sign = close.end(), None, False
                continue
            found = _TERM.match(text, place)
            is_term = found and (
                found["number"] or found["first"] or (found["open"] and group is None)
            )
            if not (found and is_term and (found["signs"] or may_lack_sign)):
                rest = text[place:].lstrip()
                cause = f"expected a term of the LP file's objective, not {rest.split()[0][:40]!r}"
                raise self.source.error(cause, self.line_at(len(text) - len(rest)))
            place, may_lack_sign = found.end(), bool(found["open"])
            value = (-1.0) ** found["signs"].count("-") * float(found["number"] or 1)
            term = (
                value,
                [name for name in found.group("first", "second") if name]
                * (2 if found["square"] else 1),
            )
            if found["open"]:
                group, outer = [], value
            elif group is None:
                yield term
            else:
                group.append(term)
        if group is not None:
            raise self.source.error("a bracket in the LP file is never closed", self.line_at(place))

    def bounds(self) -> dict[str, tuple[float, float, int]]:
        """The least and the largest value of each variable that has any, and the line."""
        bounds: dict[str, tuple[float, float, int]] = {}
        for line, text in self.lines("bounds"):
            if not (found := _BOUND.fullmatch(text)):
                raise self.source.error(f"expected a bound, not {text[:40]!r}", line)
            low, high, _ = bounds.get(found["name"], (0.0, math.inf, line))
            low, kind = float(found["low"] or low), (found["kind"] or " ")[0]
            low = float(found["limit"]) if kind in ">=" else low
            bounds[found["name"]] = low, float(found["limit"]) if kind in "<=" else high, line
        return bounds
