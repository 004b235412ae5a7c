"""What the readers of entries and tables share: the facts that their files keep in comments."""

from __future__ import annotations

import re

import cutprice
from cutprice.io import Source
from cutprice_maxcut.qubo.polynomial import Polynomial

_MARK = re.compile(r"#|%|//|c[ \t]", re.IGNORECASE)
_CONSTANT = re.compile(
    r"[#% \t]*(?:(?:objective|energy)[ _]?)?(?:offset|constant)(?:[ _]term)?[ \t:=,;]+(\S*\d\S*)",
    re.IGNORECASE,
)
_VARTYPE = re.compile(r"[#% \t]*vartype[ \t:=]+(?:vartype\.)?(binary|spin)\b.*", re.IGNORECASE)
_REACH = 200  # lines at either end of the file


def _in_comment(source: Source, pattern: re.Pattern[str]) -> tuple[int, str] | None:
    """The line of the first comment that matches, and the pattern's group."""
    if not any(mark in source.text for mark in "#%/cC"):
        return None
    top = source.text.split("\n", _REACH)[:_REACH]
    end = source.text.rsplit("\n", _REACH)[1:]
    for line, text in (*enumerate(top, 1), *enumerate(end, source.last_line + 2 - len(end))):
        mark = _MARK.match(text := text.strip(' \t",;'))
        if mark and (found := pattern.fullmatch(text, mark.end())):
            return line, found[1].lower()
    return None


def vartype_of(source: Source) -> str | None:
    found = _in_comment(source, _VARTYPE)
    return found[1] if found else None


class TableReader(cutprice.Reader):
    """Reads `# ObjectiveOffset 11` and `# vartype=SPIN` beside the terms."""

    reads = "qubo"
    by_shape = True

    def read_terms(self, source: Source) -> Polynomial:
        raise NotImplementedError

    def read(self, source: Source) -> Polynomial:
        polynomial = self.read_terms(source)
        if vartype_of(source) == "spin":
            polynomial = polynomial.of_spins()
        if not (found := _in_comment(source, _CONSTANT)):
            return polynomial
        (constant,) = source.head().parse([found[1]], found[0], "the constant")
        return polynomial.with_constant(polynomial.constant + constant)
