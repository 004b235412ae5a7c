"""The formats that list a matrix as lines `i j q`: Biq Mac's, the OR-Library's and qbsolv's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import cutprice
from cutprice.io import Source, Table
from cutprice_maxcut.arrays import Floats, Ints
from cutprice_maxcut.qubo.polynomial import TERM_CONVENTION, Polynomial, Sense
from cutprice_maxcut.qubo.readers.base import TableReader

MAX_VARIABLES = 10_000_000
ENTRY = "two variables and a coefficient"
SYMMETRIC_CONVENTION = "x'Qx with Q symmetric: each entry off the diagonal counts twice"


class Entries(NamedTuple):
    labels: range
    ends: Ints
    values: Floats
    lines: Ints


class TriangleReader(TableReader):
    """Blocks of `n m` and m entries that stand for a symmetric matrix."""

    off_diagonal = cutprice.Option(
        "twice",
        "How often an entry off the diagonal counts. With once, repeated entries are added.",
        choices=("twice", "once"),
    )

    def build(self, source: Source, entries: Entries, sense: Sense) -> Polynomial:
        labels, ends, values, _ = entries
        if self.off_diagonal == "once":
            _note_repeats(source, entries)
            return Polynomial.from_terms(labels, ends, values, TERM_CONVENTION, sense)
        twice = (ends[:, 0] != ends[:, 1]) & ~self._mirrored(source, entries)
        with np.errstate(over="ignore"):
            values = np.where(twice, 2 * values, values)
        return Polynomial.from_terms(labels, ends, values, SYMMETRIC_CONVENTION, sense)

    def _mirrored(self, source: Source, entries: Entries) -> np.ndarray:
        """The entries that are listed on both sides of the diagonal. Other repeats are refused."""
        labels, ends, values, lines = entries
        earlier, later = _repeats(entries)
        clash = (ends[earlier, 0] == ends[later, 0]) | (values[earlier] != values[later])
        clash |= np.isin(earlier, later)
        if clash.any():
            first = np.flatnonzero(clash)[later[clash].argmin()]
            i, j = (labels[end] for end in ends[later[first]])
            raise source.error(
                f"the entry {i}, {j} was given on line {lines[earlier[first]]} already; to add up"
                f" all lines as terms q x_i x_j, use --set {self.name}.off_diagonal=once",
                lines[later[first]],
            )
        if len(later):
            source.note(f"merged {len(later):,} entries with their mirror images")
        mirrored = np.zeros(len(values), dtype=np.bool_)
        mirrored[earlier] = mirrored[later] = True
        return mirrored


class BiqMac(TriangleReader):
    """Biq Mac's sparse format: `n m`, then m lines `i j q`; minimised."""

    name = "biqmac"

    def detect(self, source: Source) -> float:
        head = source.head().from_first_numbers()
        if not len(head) or head.widths[0] != 2 or not all(map(head.is_number, head[0].cells)):
            return 0.0
        return 0.8 if 2 * (head.widths[1:] == 3).sum() >= len(head) - 1 else 0.1

    def read_terms(self, source: Source) -> Polynomial:
        table = source.table(words=True).from_first_numbers()
        entries, rest = _block(source, table)
        _require_end(source, rest, f"the {len(entries.values):,} entries of line {table.lines[0]}")
        return self.build(source, entries, "min")


class OrLibrary(TriangleReader):
    """The OR-Library's bqp files: a count, then that many blocks as in Biq Mac's; maximised."""

    name = "orlib"
    instance = cutprice.Option(1, "Which of the file's instances to read, from 1.", minimum=1)

    def detect(self, source: Source) -> float:
        head = source.head().from_first_numbers()
        if head.widths[:2].tolist() != [1, 2] or not head.is_number(head[0].cells[0]):
            return 0.0
        return 0.9 if 3 in head.widths else 0.2

    def read_terms(self, source: Source) -> Polynomial:
        table = source.table(words=True).from_first_numbers()
        if not len(table):
            raise source.error("expected the number of instances", source.last_line)
        table[:1].require_width(1, "the number of instances")
        count = int(table[:1].integers(0, "the number of instances", 1)[0])
        if self.instance > count:
            cause = f"{self.name}.instance is {self.instance}, but the file's count is {count}"
            raise source.error(cause, table.lines[0])
        rest = table[1:]
        for number in range(1, count + 1):
            entries, rest = _block(source, rest)
            if number == self.instance:
                polynomial = self.build(source, entries, "max")
        _require_end(source, rest, f"the {count:,} instances of line {table.lines[0]}")
        if count > 1:
            source.note(f"instance {self.instance} of {count} ({self.name}.instance picks another)")
        return polynomial


class Qbsolv(TableReader):
    """qbsolv's .qubo format: `p qubo topology n diagonals couplers`, then `i j q`; minimised."""

    name = "qbsolv"
    by_shape = False
    _COMMENTS = ("c", "C", "#", "%", "//")

    def detect(self, source: Source) -> float:
        return float(any(_is_program_line(row.cells) for row in source.head(self._COMMENTS)))

    def read_terms(self, source: Source) -> Polynomial:
        with source.quietly():  # here a line that starts with c is a comment beyond doubt
            table = source.table(self._COMMENTS, words=True)
        start = next((k for k, row in enumerate(table) if _is_program_line(row.cells)), None)
        if start is None or len(table[:start].from_first_numbers()):
            line = table.lines[0] if len(table) else source.last_line
            raise source.error("expected the line 'p qubo ...' before the entries", line)
        header = table[start : start + 1]
        header.require_width(6, "'p qubo', a topology and three counts")
        n = int(header.integers(3, "the number of variables", 1, MAX_VARIABLES)[0])
        diagonals = int(header.integers(4, "the number of diagonal entries", 0)[0])
        couplers = int(header.integers(5, "the number of couplers", 0)[0])
        line, count = int(header.lines[0]), diagonals + couplers
        entries, rest = _entries(source, table[start + 1 :], n, count, line, first=0)
        _require_end(source, rest, f"the {count:,} entries of line {line}")
        found = np.count_nonzero(entries.ends[:, 0] == entries.ends[:, 1])
        if found != diagonals:
            cause = f"{diagonals:,} diagonal entries are announced, but the file holds {found:,}"
            raise source.error(cause, line)
        _note_repeats(source, entries)
        return Polynomial.from_terms(*entries[:3], TERM_CONVENTION)


def _is_program_line(cells: list[str]) -> bool:
    return [cell.lower() for cell in cells[:2]] == ["p", "qubo"]


def _block(source: Source, table: Table) -> tuple[Entries, Table]:
    """Read `n m` and m entries, and return them with the rows that follow."""
    sizes = "the numbers of variables and entries"
    if not len(table):
        raise source.error(f"the file ends too early: {sizes} are missing", source.last_line)
    header = table[:1]
    header.require_width(2, sizes)
    n = int(header.integers(0, "the number of variables", 1, MAX_VARIABLES)[0])
    count = int(header.integers(1, "the number of entries", 0)[0])
    return _entries(source, table[1:], n, count, int(header.lines[0]), first=1)


def _entries(
    source: Source, table: Table, n: int, count: int, header_line: int, first: int
) -> tuple[Entries, Table]:
    """`first` is the format's own first index. The other one is taken where only it fits."""
    body = table[:count]
    body.require_width(3, f"{ENTRY} (line {header_line} announces {count:,} entries)")
    if len(body) < count:
        claim = f"line {header_line} announces {count:,} entries, but {len(body):,} follow"
        raise source.error(f"the file ends too early: {claim}", source.last_line)
    ends = np.column_stack([body.integers(column, "a variable") for column in (0, 1)])

    def outside(base: int) -> Ints:
        return np.argwhere((ends < base) | (ends >= base + n))

    if len(wrong := outside(first)):
        if len(outside(1 - first)):
            row, column = wrong[0]
            span = f"{first} to {first + n - 1}"
            cause = f"variable {ends[row, column]} is out of range: the variables are {span}"
            raise source.error(cause, body.lines[row])
        first = 1 - first
        source.note(f"the indices show that the variables are {first} to {first + n - 1}")
    values = body.numbers(2, "the coefficient")
    return Entries(range(first, first + n), ends - first, values, body.lines), table[count:]


def _require_end(source: Source, rest: Table, what: str) -> None:
    if len(rest):
        raise source.error(f"more follows {what}; is the count too small?", rest.lines[0])


def _repeats(entries: Entries) -> tuple[Ints, Ints]:
    """Each entry whose pair of variables comes again, and the next entry with that pair."""
    keys = entries.ends.min(axis=1) * len(entries.labels) + entries.ends.max(axis=1)
    order = np.argsort(keys, kind="stable")
    same = np.diff(keys[order]) == 0
    return order[:-1][same], order[1:][same]


def _note_repeats(source: Source, entries: Entries) -> None:
    if len(later := _repeats(entries)[1]):
        line = entries.lines[later.min()]
        source.note(f"added up repeated pairs of variables ({len(later):,}, from line {line} on)")
