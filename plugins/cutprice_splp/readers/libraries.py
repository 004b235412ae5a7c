"""The formats of the benchmark libraries: OR-Library by clients, and UflLib by sites."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

import cutprice
from cutprice.io import Source, Table, Tokens
from cutprice_splp.instance import LARGEST_COST, MAX_PAIRS, Instance

_RANGE = (-LARGEST_COST, LARGEST_COST)


def _read_size(source: Source, tokens: Tokens) -> tuple[int, int]:
    sites = tokens.integer("the number of sites", 1)
    clients = tokens.integer("the number of clients", 1)
    if sites * clients > MAX_PAIRS:
        cause = f"{sites:,} sites by {clients:,} clients exceed the limit of {MAX_PAIRS:,} pairs"
        raise source.error(cause, tokens.line)
    return sites, clients


def _header_and_next(source: Source) -> tuple[list[str], list[str]]:
    """The cells of the first row of numbers and of the row below it, where there are any."""
    head = source.head().from_first_numbers()
    rows = [row.cells for row in head[:2]] + [[], []]
    return (rows[0], rows[1]) if all(map(Table.is_number, rows[0])) else ([], [])


class OrLibrary(cutprice.Reader):
    """OR-Library: the counts, capacity and fixed cost per site, demand and costs per client."""

    name = "orlib"
    reads = "splp"
    by_shape = True

    def detect(self, source: Source) -> float:
        header, below = _header_and_next(source)
        if len(header) == 2 and len(below) == 2:
            return 0.8
        return 0.3 if header else 0.0

    def read(self, source: Source) -> Instance:
        tokens = source.tokens(skip_titles=True)
        sites, clients = _read_size(source, tokens)
        fixed, capacities = [], []
        for site in range(1, sites + 1):
            if (tokens.peek() or "").lower() == "capacity":
                tokens.word("a capacity")
                capacities.append(np.inf)
            else:
                capacities.append(tokens.number(f"the capacity of site {site}"))
            fixed.append(tokens.number(f"the fixed cost of site {site}", *_RANGE))
        rows = tokens.numbers(clients * (sites + 1), "a client's demand or cost", *_RANGE)
        tokens.finish(f"the costs of {sites:,} sites and {clients:,} clients")
        source.note("OR-Library format: capacities and demands are ignored")
        rows = rows.reshape(clients, sites + 1)
        instance = Instance.from_arrays(fixed, rows[:, 1:].T)
        return replace(instance, capacities=np.array(capacities), demands=rows[:, 0].copy())


class UflLib(cutprice.Reader):
    """UflLib: `FILE: name`, the counts and a 0, then number, fixed cost and costs per site."""

    name = "ufllib"
    reads = "splp"
    by_shape = True

    def detect(self, source: Source) -> float:
        header, below = _header_and_next(source)
        if len(header) == 3:
            return 0.85
        if len(header) == 2 and len(below) > 2 and header[1] == str(len(below) - 2):
            return 0.5
        return 0.0

    def read(self, source: Source) -> Instance:
        top = source.head()[:1]
        named = len(top) and top[0].cells[0].upper().startswith("FILE:")
        tokens = source.tokens(skip_titles=True, first_line=top[0].line + 1 if named else 1)
        sites, clients = _read_size(source, tokens)
        if tokens.remaining and tokens.line_ahead() == tokens.line:
            tokens.integer("the third number of the header", 0, 0)
        lines = tokens.lines[len(tokens.lines) - tokens.remaining :]
        width = clients + 2
        _require_even_lines(source, lines, sites, width)
        rows = tokens.numbers(sites * width, "a site's number or cost", *_RANGE).reshape(-1, width)
        tokens.finish(f"the costs of {sites:,} sites and {clients:,} clients")
        first = 0 if rows[:, 0].min() == 0 else 1
        unseen = set(range(first, first + sites))
        for number, line in zip(rows[:, 0].tolist(), lines[::width], strict=True):
            if number not in unseen:
                last = first + sites - 1
                cause = f"expected a new site number from {first} to {last}, not {number:g}"
                raise source.error(cause, line)
            unseen.remove(number)
        return Instance.from_arrays(rows[:, 1], rows[:, 2:], sites=rows[:, 0].astype(np.int64))


def _require_even_lines(source: Source, lines: np.ndarray, sites: int, width: int) -> None:
    """Where each site has a line of its own, a wrong count is reported on that line."""
    numbers, widths = np.unique(lines, return_counts=True)
    if len(numbers) == sites:
        for row in np.flatnonzero(widths != width)[:1]:
            expected = f"a site's number, its fixed cost and {width - 2:,} costs"
            raise source.error(f"expected {expected}, found {widths[row]:,} values", numbers[row])


def format_ufllib(name: str, fixed: np.ndarray, costs: np.ndarray) -> str:
    """The text of a UflLib file. The costs must be finite."""
    lines = [f"FILE: {name}", f"{costs.shape[0]} {costs.shape[1]} 0"]
    for site, row in enumerate(np.column_stack([fixed, costs]), start=1):
        lines.append(" ".join([str(site), *(f"{value:.15g}" for value in row.tolist())]))
    return "\n".join(lines) + "\n"
