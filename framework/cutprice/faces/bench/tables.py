"""The tables of a suite's results, for people and as CSV."""

from __future__ import annotations

import csv
import io
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cutprice.calls.display.text import ABSENT, brief, number, percent
from cutprice.faces.bench import measures
from cutprice.faces.bench.rows import Row
from cutprice.faces.bench.suite import Suite
from cutprice.faces.cli.terminal import aligned

_RESULT_COLUMNS = ("method", "objective", "bound", "gap", "nodes", "seconds")


@dataclass(frozen=True)
class Table:
    """The first `text_columns` columns hold text and the others numbers."""

    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int

    def as_text(self) -> str:
        return "\n".join([self.title, *aligned([self.header, *self.rows], self.text_columns)])

    def as_markdown(self) -> str:
        cells = [[escape_markdown(cell) for cell in row] for row in (self.header, *self.rows)]
        rule = ["---" if i < self.text_columns else "--:" for i in range(len(self.header))]
        lines = aligned([cells[0], rule, *cells[1:]], self.text_columns, " | ")
        return "\n".join([f"## {self.title}", "", *(f"| {line} |" for line in lines)])


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\|*`<\[$&]|\b_)", r"\\\1", text)


def tables(suite: Suite, rows: Sequence[Row]) -> list[Table]:
    """Those with any rows, from the most detailed to the most urgent."""
    everything = [_runs(suite, rows), _groups(suite, rows), _settings(rows), _trouble(rows)]
    return [table for table in everything if table.rows]


def _runs(suite: Suite, rows: Sequence[Row]) -> Table:
    columns: list[tuple[str, list[str]]] = [
        ("instance", [row.case.instance.name for row in rows]),
        ("setting", [row.case.setting for row in rows]),
        ("status", [row.status + " (WRONG)" * bool(row.flags) for row in rows]),
    ]
    if len({row.case.keywords["seed"] for row in rows}) > 1:
        columns.append(("seed", [str(row.case.keywords["seed"]) for row in rows]))
    columns += [
        ("objective", [number(row.get("objective")) for row in rows]),
        ("bound", [number(row.get("bound")) for row in rows]),
        ("gap", [percent(row.get("gap")) for row in rows]),
        ("nodes", [number(row.get("nodes")) for row in rows]),
        ("seconds", [_fixed(row.get("seconds"), 2) for row in rows]),
        ("MB", [number(row.outcome.get("megabytes") or None) for row in rows]),
    ]
    columns += [(name, list(map(brief, values))) for name, values in _extras(suite, rows)]
    header, cells = zip(*columns, strict=True)
    return Table("Runs", list(header), list(map(list, zip(*cells, strict=True))), 3)


def _extras(suite: Suite, rows: Sequence[Row]) -> list[tuple[str, list[Any]]]:
    """The columns that the suite asks for: details of results, known values, references."""
    instances = [row.case.instance for row in rows]
    extras = [(key, [_detail(row, key) for row in rows]) for key in suite.details]
    for key in ("optimum", "best_known"):
        if any(key in instance.section for instance in instances):
            extras.append((key, [instance.section.get(key) for instance in instances]))
    for key in dict.fromkeys(key for instance in instances for key in instance.reference):
        extras.append((key, [instance.reference.get(key) for instance in instances]))
    return extras


def _detail(row: Row, key: str) -> Any:
    return (row.get("details") or {}).get(key)


def _groups(suite: Suite, rows: Sequence[Row]) -> Table:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.case.instance.group, row.case.setting), []).append(row)
    extras = [name for name, _ in _extras(suite, rows) if name not in ("optimum", "best_known")]
    lines = []
    for names, own in groups.items():
        values = dict(_extras(suite, own))
        averages = [_mean(values.get(name, [None])) for name in extras]
        lines.append(
            [
                *names,
                *_summary(own, own),
                percent(_mean([row.get("gap") for row in own])),
                *(ABSENT if value is None else f"{value:.6g}" for value in averages),
            ]
        )
    header = ["group", "setting", "finished", "seconds", "nodes", "gap", *extras]
    return Table("Means by group", header, lines if len(lines) < len(rows) else [], 2)


def _settings(rows: Sequence[Row]) -> Table:
    shared = measures.comparable(rows)
    count = len(next(iter(shared.values()), []))
    lines = [
        [setting, *_summary(own, shared[setting])]
        for setting, own in measures.by_setting(rows).items()
    ]
    title = (
        f"Shifted geometric means over the {count} run{'s' * (count != 1)} that all settings share"
    )
    return Table(title, ["setting", "finished", "seconds", "nodes"], lines, 1)


def _summary(rows: Sequence[Row], averaged: Sequence[Row]) -> list[str]:
    return [
        f"{sum(row.finished for row in rows)}/{len(rows)}",
        _fixed(measures.mean_seconds(averaged), 2),
        _fixed(measures.mean_nodes(averaged), 1),
    ]


def _trouble(rows: Sequence[Row]) -> Table:
    lines = [
        [row.case.instance.name, row.case.setting, "WRONG" if row.flags else row.status, row.remark]
        for row in rows
        if row.flags or not row.has_result
    ]
    return Table("Contradictions and failures", ["instance", "setting", "status", "why"], lines, 4)


def _mean(values: Sequence[Any]) -> float | None:
    numeric = all(isinstance(value, int | float) for value in values)
    return statistics.fmean(values) if numeric else None


def _fixed(value: float | None, digits: int) -> str:
    return ABSENT if value is None else f"{value:.{digits}f}"


def as_csv(suite: Suite, rows: Sequence[Row]) -> str:
    columns: list[tuple[str, list[Any]]] = [
        ("instance", [row.case.instance.name for row in rows]),
        ("group", [row.case.instance.group for row in rows]),
        ("problem", [row.case.instance.problem for row in rows]),
        ("setting", [row.case.setting for row in rows]),
        ("seed", [row.case.keywords["seed"] for row in rows]),
        ("status", [row.status for row in rows]),
        *((key, [row.get(key) for row in rows]) for key in _RESULT_COLUMNS),
        ("megabytes", [row.outcome.get("megabytes") for row in rows]),
        ("contradiction", ["; ".join(row.flags) for row in rows]),
        ("message", [row.outcome.get("message") for row in rows]),
        *_extras(suite, rows),
    ]
    text = io.StringIO()
    lines = zip(*([name, *values] for name, values in columns), strict=True)
    csv.writer(text).writerows([_inert(cell) for cell in line] for line in lines)
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """Spreadsheets run text that starts like a formula."""
    return "'" + cell if isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell) else cell
