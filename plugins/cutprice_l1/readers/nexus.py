"""The DISTANCES block of a Nexus file."""

from __future__ import annotations

import itertools
import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import cutprice
from cutprice.io import Source, Table
from cutprice.io.tabular import LAYOUTS, Grid, Record, assemble
from cutprice_l1.distances import require_size

_TOKEN = re.compile(r"""'(?:[^'\n]|'')*'|"[^"\n]*"|[\[\];=]|[^\s\[\];=]+""")
_BRACKET = re.compile(r"[\[\]]")
_NO = ("no", "false")


class Token(NamedTuple):
    line: int
    text: str

    @property
    def name(self) -> str:
        quoted = len(self.text) > 1 and self.text[0] == self.text[-1] and self.text[0] in "'\""
        return self.text[1:-1].replace("''", "'") if quoted else self.text


class Nexus(cutprice.Reader):
    """The DISTANCES block of a Nexus file, with the names of its TAXA block."""

    name = "nexus"
    reads = "l1"

    def detect(self, source: Source) -> float:
        return float(source.signature == "Nexus")

    def read(self, source: Source) -> Grid:
        commands = _first_distances(source)
        if "matrix" not in commands:
            raise source.error("there is no DISTANCES block with a MATRIX", source.last_line)
        matrix, names = commands["matrix"], [one.name for one in commands.get("taxlabels", [])[1:]]
        count = _settings(commands.get("dimensions", [])).get("ntax", str(len(names) or ""))
        line = commands.get("dimensions", matrix)[0].line
        if not count.isdecimal() or len(count) > 18:
            raise source.error("expected the number of taxa, as in DIMENSIONS ntax=5;", line)
        n = int(count)
        require_size(n, lambda cause: source.error(cause, line))
        settings = _settings(commands.get("format", []))
        layout = _layout(source, settings, commands.get("format", matrix)[0].line)
        labelled = "nolabels" not in settings and settings.get("labels") not in _NO
        missing = settings.get("missing", "?")
        tokens = [one._replace(text="?") if one.text == missing else one for one in matrix[1:]]
        # A table serves to read numbers; the file's own would stumble over comments and quotes.
        numbers = Source("0", source.name, source.options).table()
        interleaved = settings.get("interleave", "no") not in _NO
        if interleaved and labelled:
            records = _interleaved(numbers, tokens)
        elif interleaved:
            records = _interleaved_bare(source, numbers, tokens, n, layout)
        else:
            records = _sequential(source, numbers, tokens, n, layout, labelled)
        if len(records) != n:
            cause = f"{n} taxa are announced, but there are {len(records)} rows"
            raise source.error(cause, matrix[-1].line)
        if not labelled:
            if names and len(names) != n:
                raise source.error(f"{n} taxa are announced, but {len(names)} are named", line)
            names = names or [str(point + 1) for point in range(n)]
            records = [row._replace(name=name) for row, name in zip(records, names, strict=True)]
        return assemble(source, records, layout)


def _tokens(source: Source) -> Iterator[Token]:
    """Without the comments, which are in brackets and may nest."""
    text, place, line = source.text, 0, 1
    while found := _TOKEN.search(text, place):
        line += text.count("\n", place, found.start())
        place = found.end()
        if found[0] != "[":
            yield Token(line, found[0])
            continue
        depth = 1
        while depth:
            if not (bracket := _BRACKET.search(text, place)):
                raise source.error("a comment is never closed", line)
            depth, place = depth + (1 if bracket[0] == "[" else -1), bracket.end()
        line += text.count("\n", found.end(), place)


def _first_distances(source: Source) -> dict[str, list[Token]]:
    """The commands of the TAXA block and the first DISTANCES block, by their first word."""
    commands: dict[str, list[Token]] = {}
    command: list[Token] = []
    block = ""
    for token in _tokens(source):
        if token.text != ";":
            command.append(token)
            continue
        words = [one.text.lower() for one in command[-2:]]
        if words[:1] == ["begin"] and len(words) == 2:
            block = words[1]
        elif words[-1:] in (["end"], ["endblock"]) and len(command) == 1:
            if block == "distances":
                return commands
            block = ""
        elif command and block in ("taxa", "distances"):
            key = command[0].text.lower()
            if key != "dimensions" or "ntax" in _settings(command):
                commands[key] = command
        command = []
    if block == "distances":
        raise source.error("the file ends inside the DISTANCES block", source.last_line)
    return {}


def _settings(command: list[Token]) -> dict[str, str]:
    """`key=value` and bare keys, in lower case."""
    text = re.sub(" ?= ?", "=", " ".join(one.name.lower() for one in command[1:]))
    return dict(word.partition("=")[::2] for word in text.split())


def _layout(source: Source, settings: dict[str, str], line: int) -> str:
    triangle = settings.get("triangle", "lower")
    if triangle not in ("lower", "upper", "both"):
        raise source.error(f"triangle must be lower, upper or both, not '{triangle}'", line)
    diagonal = "nodiagonal" not in settings and settings.get("diagonal") not in _NO
    if triangle == "both":
        if not diagonal:
            raise source.error("triangle=both needs the diagonal", line)
        return "square"
    return triangle if diagonal else f"strictly {triangle}"


def _record(numbers: Table, line: int, name: str, tokens: list[Token]) -> Record:
    record = Record.of(numbers, line, name, [])
    for at, group in itertools.groupby(tokens, key=lambda token: token.line):
        record = record.continued(Record.of(numbers, at, name, [one.text for one in group]))
    return record


def _sequential(
    source: Source, numbers: Table, tokens: list[Token], n: int, layout: str, labelled: bool
) -> list[Record]:
    records: list[Record] = []
    place, line = 0, tokens[0].line if tokens else source.last_line
    for row in range(n):
        end = place + labelled + len(LAYOUTS[layout](row, n))
        if end > len(tokens):
            cause = f"the matrix ends in row {row + 1} of {n}"
            raise source.error(cause, tokens[-1].line if tokens else line)
        line = tokens[place].line if end > place else line
        name = tokens[place].name if labelled else ""
        records.append(_record(numbers, line, name, tokens[place + labelled : end]))
        place = end
    if place < len(tokens):
        cause = f"'{tokens[place].text}' follows the last of the {n} rows"
        raise source.error(cause, tokens[place].line)
    return records


def _interleaved(numbers: Table, tokens: list[Token]) -> list[Record]:
    records: dict[str, Record] = {}
    for line, group in itertools.groupby(tokens, key=lambda token: token.line):
        label, *values = group
        record = _record(numbers, line, label.name, values)
        known = records.get(label.name)
        records[label.name] = known.continued(record) if known else record
    return list(records.values())


def _interleaved_bare(
    source: Source, numbers: Table, tokens: list[Token], n: int, layout: str
) -> list[Record]:
    """Each block has some columns, and a line for each row that has values in them."""
    groups = itertools.groupby(tokens, key=lambda token: token.line)
    lines = deque(_record(numbers, line, "", list(group)) for line, group in groups)
    records = [_record(numbers, lines[0].line if lines else 1, "", [])] * n
    left = [LAYOUTS[layout](row, n) for row in range(n)]
    while lines and any(left):
        # The block's first column is the leftmost that is left. In an upper triangle, the top row
        # reaches through the block; in the others, every row that is unfinished takes part.
        end = left[0].start + len(lines[0].values) if "upper" in layout else n
        rows = [row for row in range(n) if left[row] and left[row].start < end]
        for row in rows[: len(lines)]:
            more = lines.popleft()
            records[row], left[row] = records[row].continued(more), left[row][len(more.values) :]
        if not rows:
            break
    if lines:
        raise source.error(f"this line follows the last of the {n} rows", lines[0].line)
    return records
