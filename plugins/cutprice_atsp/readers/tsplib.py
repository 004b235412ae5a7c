"""The TSPLIB format (Reinelt), for the types ATSP and TSP."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

import cutprice
from cutprice.io import Line, Source, Tokens
from cutprice_atsp.assignment import Floats
from cutprice_atsp.instance import BYTES_PER_COST, LARGEST_COST, Atsp
from cutprice_atsp.readers.distances import DISTANCES

_PADDING = " \t\"',;:="
_KEYS = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
]
_KEYWORD = re.compile(
    rf"[{_PADDING}]*({'|'.join(_KEYS)}|DISPLAY_DATA_TYPE|[A-Z_]+_SECTION|EOF)\b(.*)", re.IGNORECASE
)
_SECTIONS = ("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
# For a triangle: whether it comes in the order of the upper one by rows, and has its diagonal.
_TRIANGLES = {
    f"{side}_{'DIAG_' * diagonal}{way}": ((side == "UPPER") == (way == "ROW"), diagonal)
    for side in ("UPPER", "LOWER")
    for way in ("ROW", "COL")
    for diagonal in (False, True)
}


class Tsplib(cutprice.Reader):
    """TSPLIB: a full matrix, a triangle or coordinates. The diagonal is ignored."""

    name = "tsplib"
    reads = "atsp"

    def detect(self, source: Source) -> float:
        keys = {
            found[1].upper() for row in source.head() if (found := _KEYWORD.match(row.cells[0]))
        }
        if source.signature == "TSPLIB" or (
            keys - {"NAME", "TYPE", "COMMENT"} and not source.signature
        ):
            return 0.9
        return 0.2 * (len(keys) > 1 and not source.signature)

    def read(self, source: Source) -> Atsp:
        file = _File.of(source)
        file.choice("TYPE", ("ATSP", "TSP"), "ATSP")
        n = file.dimension()
        weight_type = file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *DISTANCES), "EXPLICIT")
        if weight_type == "EXPLICIT":
            costs = file.matrix(n)
            drawn = [name for name in _SECTIONS[1:] if name in file.entries]
            solid = "THREED" in file.entries.get("NODE_COORD_TYPE", Line(0, "")).text.upper()
            axes = 3 if solid and drawn[:1] == ["NODE_COORD_SECTION"] else 2
            return Atsp.of(costs, points=file.points(drawn[0], n, axes)[:, :2] if drawn else None)
        points = file.points("NODE_COORD_SECTION", n, 3 if "3D" in weight_type else 2)
        cutprice.require_memory(BYTES_PER_COST * n * n, f"the costs between {n} cities")
        drawn_at = points[:, 1::-1] if weight_type == "GEO" else points[:, :2]
        return Atsp.of(DISTANCES[weight_type](points), points=drawn_at)


@dataclass
class _File:
    """Each keyword with its line and the text after it, and the last line of each section."""

    source: Source
    entries: dict[str, Line] = field(default_factory=dict)
    ends: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Source) -> _File:
        file, section = cls(source), None
        for number, text in source.lines():
            if not (found := _KEYWORD.match(text)):
                word = text.strip(_PADDING)
                if word and "EOF" in file.entries:
                    source.note(f"line {number} and all after it were ignored: they follow EOF")
                    break
                if word and section is None:
                    source.note(f"line {number} has no keyword of TSPLIB and was ignored")
                continue
            key = found[1].upper()
            if key in file.entries and key not in ("COMMENT", "EOF"):
                raise source.error(f"{key} was given on line {file.entries[key].number}", number)
            if section:
                file.ends[section] = number - 1
            file.entries[key] = Line(number, found[2].strip(_PADDING))
            section = key if key.endswith("_SECTION") else None
            if section and section not in _SECTIONS:
                raise source.error(f"{key} does not belong in a plain tour problem", number)
        return file

    def entry(self, key: str) -> Line:
        if key not in self.entries:
            raise self.source.error(f"{key} is missing", self.source.last_line)
        return self.entries[key]

    def choice(self, key: str, choices: tuple[str, ...], default: str) -> str:
        number, text = self.entries.get(key, Line(1, default))
        word = re.split(f"[{_PADDING}]", text)[0].upper()
        if word not in choices:
            raise self.source.error(
                f"{key} must be one of {', '.join(choices)}, not '{text}'", number
            )
        return word

    def dimension(self) -> int:
        number, text = self.entry("DIMENSION")
        text = re.sub(r"[.,]0{1,2}$", "", text)
        if not re.fullmatch(r"\+?[0-9]{1,6}", text) or not int(text):
            raise self.source.error(f"DIMENSION must be from 1 to 999999, not '{text}'", number)
        return int(text)

    def tokens(self, section: str) -> Tokens:
        number, rest = self.entry(section)
        tokens = self.source.tokens(
            first_line=number + (not rest), last_line=self.ends.get(section)
        )
        while rest and (word := tokens.peek()) and word.strip(_PADDING).upper() in (section, ""):
            tokens.word("the keyword")
        return tokens

    def matrix(self, n: int) -> Floats:
        layout = self.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES), "FULL_MATRIX")
        upper, diagonal = _TRIANGLES.get(layout, (True, True))
        count = n * n if layout == "FULL_MATRIX" else n * (n - 1) // 2 + n * diagonal
        tokens = self.tokens("EDGE_WEIGHT_SECTION")
        values = tokens.numbers(count, "a cost", -LARGEST_COST, LARGEST_COST)
        tokens.finish(f"the costs of {n} cities")
        if layout == "FULL_MATRIX":
            return values.reshape(n, n)
        i, j = np.triu_indices(n, 1 - diagonal) if upper else np.tril_indices(n, diagonal - 1)
        costs = np.zeros((n, n))
        costs[i, j] = costs[j, i] = values
        return costs

    def points(self, section: str, n: int, axes: int) -> Floats:
        tokens, points = self.tokens(section), np.full((n, axes), np.nan)
        for _ in range(n):
            city = tokens.integer("a city", 1, n)
            if not np.isnan(points[city - 1, 0]):
                raise self.source.error(f"city {city} is listed twice", tokens.line)
            points[city - 1] = tokens.numbers(axes, "a coordinate", -(10**15), 10**15)
        tokens.finish(f"the coordinates of {n} cities")
        return points
