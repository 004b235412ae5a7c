"""Long tables: one pair a row, perhaps with a value, as in edge lists and lists of costs."""

from __future__ import annotations

import itertools
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutprice.ground.options import Configurable, Option
from cutprice.io.labels import typed_labels
from cutprice.io.reading import Reading, listed
from cutprice.io.source import Source
from cutprice.io.tabular.columns import Columns
from cutprice.io.tabular.extras import counts_up
from cutprice.io.tabular.headings import means
from cutprice.io.tabular.lists import split_list, starts_with_row_numbers, usual_width

_NO_NODE = {"nan", "inf", "-inf", "infinity", "na", "n/a", "#n/a", "null"}


class Pairs(NamedTuple):
    """Pairs as the input lists them: 0-based, perhaps with loops and repeats, and their lines."""

    labels: Sequence[Hashable]
    ends: NDArray[np.int64]
    weights: NDArray[np.float64] | None
    lines: NDArray[np.int64]


class PairTable(Configurable):
    """What a reader of long tables inherits: its options, and `read_pairs`."""

    header = Option(
        "auto", "Whether the first row names the columns.", choices=("auto", "yes", "no")
    )
    columns = Option(
        "auto", "The columns of the two ends and perhaps the value, by name or number: 2,3,1."
    )

    def read_pairs(
        self, given: Source | Columns, what: str, absent: Mapping[str, float] | None = None
    ) -> Pairs:
        """`what` names a value in messages, and `absent` is as in `Table.numbers`."""
        table = split_list(given, self.header, self.name) if isinstance(given, Source) else given
        table = table.without_totals(*(table.headed("origin", "destination") or (0, 1)))
        tail, head, value = self._find_columns(table)
        labels, ends = _number_ends(table, tail, head)
        values = None if value is None else table.body.numbers(value, what, absent=absent)
        return Pairs(labels, ends, values, table.body.lines)

    def _find_columns(self, table: Columns) -> tuple[int, int, int | None]:
        names, body, reading = table.names, table.body, table.reading
        if self.columns != "auto":
            chosen = [table.named(word.strip()) for word in self.columns.split(",")]
            if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
                raise reading.error(f"{self.name}.columns takes two or three different columns")
            return chosen[0], chosen[1], chosen[2] if len(chosen) == 3 else None
        if not names:
            free = self._unnamed_columns(table)
            value = (
                None if reading.options.weight == "auto" else table.named(reading.options.weight)
            )
            free = [k for k in free if k != value]
            self._require_ends(table, len(free), value)
            return free[0], free[1], free[2] if len(free) > 2 else value
        body[body.widths > len(names)].require_width(
            len(names), f"the header's {len(names)} columns"
        )
        free = [k for k in table.filled() if names[k] and (len(names) < 3 or any(body.column(k)))]
        ends = table.headed("origin")[:1] + table.headed("destination")[:1]
        if len(ends) < 2:
            value = named_value(table, [])
            free = [k for k in free if k != value]
            if len(free) > 2:
                free = [k for k in free if not means(names[k], "id", "attribute")]
            self._require_ends(table, len(free), value)
            if ends:
                guessed = listed(names[k] for k in free[:2])
                reading.warn(f"{guessed} were taken as the two ends (see {self.name}.columns)")
            ends = free[:2]
        value = value_column(
            table, [k for k in free if k not in ends], ends, f"{self.name}.columns"
        )
        table.report_unused([*ends, value])
        return ends[0], ends[1], value

    def _unnamed_columns(self, table: Columns) -> list[int]:
        body, width = table.body, usual_width(table.body)
        what = "two nodes" if width <= 2 else f"{width} values like the other rows"
        body.require_width(max(width, 2), what)
        top = body[0].cells
        filled = [k for k in range(width) if width < 3 or top[k] or any(body.column(k))]
        if len(filled) < width:
            table.reading.note(
                f"ignored the empty column {min(set(range(width)) - set(filled)) + 1}"
            )
        elif starts_with_row_numbers(body):
            table.reading.warn(
                f"the first column was taken as row numbers (see {self.name}.columns)"
            )
            return filled[1:]
        while len(filled) > 3 and table.holds_remarks(filled[-1]):
            table.reading.note(f"ignored the words in column {filled.pop() + 1}")
        return filled

    def _require_ends(self, table: Columns, count: int, value: int | None) -> None:
        if not 2 <= count <= 2 + (value is None):
            raise table.reading.error(
                f"found {count + (value is not None)} columns where a row has two ends and perhaps"
                f" a value; choose them with --set {self.name}.columns=1,2,3, or check"
                " input.delimiter",
                table.body.lines[0],
            )


def named_value(table: Columns, taken: Sequence[int]) -> int | None:
    """The column that `input.weight` or its own heading marks as that of the values."""
    if (wanted := table.reading.options.weight) != "auto":
        return table.named(wanted)
    for role in ("weight", "measure"):
        found = [k for k in table.headed(role) if k not in taken and not table.holds_remarks(k)]
        if found:
            return next((k for k in found if table.names[k] == "weight"), found[0])
    return None


def value_column(table: Columns, spare: list[int], taken: Sequence[int], option: str) -> int | None:
    """The column of the values: the one so named, or else the only other one with numbers."""
    reading, names = table.reading, table.names
    value = named_value(table, taken)
    numeric = [
        k
        for k in spare
        if k != value
        and any(map(table.body.is_number, table.body[:20].column(k)))
        and not means(names[k], "id")
        and not (k < min(taken) and counts_up(table.body.column(k)))
    ]
    advice = "--set input.weight=NAME" + f" or {option}" * bool(option)
    if value is not None:
        kind = "weight" if means(names[value], "weight") else "measure"
        if reading.options.weight == "auto" and any(means(names[k], kind) for k in numeric):
            reading.warn(f"the column '{names[value]}' gives the values; {advice} picks another")
        return value
    unknown = [k for k in numeric if not means(names[k], "attribute", "latitude", "longitude")]
    if len(unknown) > 1:
        offer = " or ".join(repr(names[k]) for k in unknown)
        raise reading.error(f"the values may be {offer}; choose with {advice}", table.body.lines[0])
    if unknown:
        reading.warn(f"the column '{names[unknown[0]]}' gives the values ({advice} picks another)")
    elif numeric:
        reading.warn(f"took no values from {listed(names[k] for k in numeric)}; {advice} does")
    return unknown[0] if unknown else None


def _number_ends(
    table: Columns, tail: int, head: int
) -> tuple[Sequence[Hashable], NDArray[np.int64]]:
    """Numbered nodes come in rising order, and named ones in the order of their first mention."""
    body, reading = table.body, table.reading
    mentions = list(itertools.chain(*zip(body.column(tail), body.column(head), strict=True)))
    words = list(dict.fromkeys(mentions))

    def line_of(word: str) -> int:
        return int(body.lines[mentions.index(word) // 2])

    if "" in words:
        raise reading.error("a node is missing", line_of(""))
    # Word by word, since 1 and 1.0 are the same node.
    typed = ((word, table.objects.get(word) or typed_labels([word])[0]) for word in words)
    numbers = {word: label for word, label in typed if isinstance(label, int)}
    labels: Sequence[Hashable]
    if len(numbers) == len(words):
        labels = sorted(set(numbers.values()))
        rank = {label: index for index, label in enumerate(labels)}
        node_of = {word: rank[number] for word, number in numbers.items()}
    else:
        labels = [table.objects.get(word, word) for word in words]
        node_of = {word: index for index, word in enumerate(words)}
        if 2 * len(numbers) > len(words):
            named = [word for word in words if word not in numbers]
            for word in named:
                if word.lower() in _NO_NODE:
                    raise reading.error(f"a node is missing: found {word!r}", line_of(word))
            reading.warn(
                f"most nodes are numbers, but {named[0]!r} on line {line_of(named[0])} is not; "
                "all labels were taken as text"
            )
        note_lookalikes(reading, words, "nodes")
    ends = np.fromiter(map(node_of.__getitem__, mentions), np.int64, len(mentions))
    return labels, ends.reshape(-1, 2)


def note_lookalikes(reading: Reading, words: list[str], what: str) -> None:
    seen: dict[str, str] = {}
    for word in words:
        twin = seen.setdefault(
            " ".join(unicodedata.normalize("NFKC", word).casefold().rstrip(".").split()), word
        )
        if twin != word:
            reading.warn(f"{twin!r} and {word!r} are different {what}")
            return
