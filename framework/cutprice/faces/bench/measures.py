"""Shifted geometric means (Achterberg) and performance profiles (Dolan and Moré)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from cutprice.faces.bench.rows import Row

SECONDS_SHIFT = 1.0
NODES_SHIFT = 10.0
LEAST_SECONDS = 0.01  # shorter times are noise, and their ratios would be huge


def shifted_geometric_mean(values: Sequence[float], shift: float) -> float | None:
    if not values:
        return None
    return max(0.0, math.exp(sum(math.log(v + shift) for v in values) / len(values)) - shift)


def by_setting(rows: Sequence[Row]) -> dict[str, list[Row]]:
    settings: dict[str, list[Row]] = {}
    for row in rows:
        settings.setdefault(row.case.setting, []).append(row)
    return settings


def comparable(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Each setting's rows for those instances and seeds that all settings ran, in one order."""
    runs = {
        setting: {(row.case.instance, row.case.keywords["seed"]): row for row in own}
        for setting, own in by_setting(rows).items()
    }
    shared = [key for key in next(iter(runs.values()), {}) if all(key in r for r in runs.values())]
    return {setting: [own[key] for key in shared] for setting, own in runs.items()}


def mean_seconds(rows: Sequence[Row]) -> float | None:
    """A run that failed or is wrong counts with its time limit; without one there is no mean."""
    seconds: list[Any] = [
        row.case.keywords.get("time_limit")
        if row.flags or not row.has_result
        else row.get("seconds")
        for row in rows
    ]
    return None if None in seconds else shifted_geometric_mean(seconds, SECONDS_SHIFT)


def mean_nodes(rows: Sequence[Row]) -> float | None:
    nodes = [row.get("nodes") for row in rows]
    return None if None in nodes else shifted_geometric_mean(nodes, NODES_SHIFT)


def performance_ratios(rows: Sequence[Row]) -> dict[str, list[float]]:
    """For each setting, its times over those of the fastest, rising; infinite where unfinished."""
    seconds = {
        setting: [max(r.get("seconds"), LEAST_SECONDS) if r.finished else math.inf for r in own]
        for setting, own in comparable(rows).items()
    }
    fastest = [min(rivals) for rivals in zip(*seconds.values(), strict=True)]
    return {
        setting: sorted(
            t / best if t < math.inf else t for t, best in zip(own, fastest, strict=True)
        )
        for setting, own in seconds.items()
    }
