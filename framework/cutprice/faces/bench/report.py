"""The HTML report: one page that needs no script and no other file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

import cutprice
from cutprice.calls.display.markup import html_table
from cutprice.faces.bench import measures
from cutprice.faces.bench.rows import Row
from cutprice.faces.bench.suite import Suite
from cutprice.faces.bench.tables import tables

_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem }
p { max-width: 52rem }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .6rem; text-align: right; white-space: nowrap }
th { border-bottom: 1px solid }
tbody tr:nth-child(even) { background: #8881 }
.trouble h2 { color: #d32f2f }
.trouble td:last-child { white-space: normal }
.profile { display: flex; flex-wrap: wrap; gap: 1rem; align-items: flex-start }
.profile > svg { width: 100%; max-width: 640px; font-size: 13px }
.profile text { fill: currentColor }
.profile ul { list-style: none; padding: 0 }
polyline { fill: none; stroke-width: 2 }
"""
# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888")
_DASHES = ("none", "8 3", "2 3")
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 620, 10, 330


def as_html(suite: Suite, rows: Sequence[Row]) -> str:
    sections = []
    for table in reversed(tables(suite, rows)):
        content = html_table(table.header, table.rows, table.text_columns)
        style = "trouble" if table.text_columns == len(table.header) else "figures"
        sections.append(
            f'<section class="{style}"><h2>{escape(table.title)}</h2>'
            f'<div class="wide">{content}</div></section>'
        )
        if table.header[0] == "setting":
            sections.append(_profile(measures.performance_ratios(rows)))
    machines = sorted({row.outcome["machine"] for row in rows if "machine" in row.outcome})
    facts = [
        f"{len(rows)} of {len(suite.cases)} runs",
        f"cutprice {cutprice.__version__}",
        *machines,
        f"means are shifted by {measures.SECONDS_SHIFT:g} s and {measures.NODES_SHIFT:g} nodes",
        *suite.warnings,
    ]
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(suite.title)}</title><style>{_STYLE}</style></head>\n<body>"
        f"<h1>{escape(suite.title)}</h1><p>{escape(suite.description)}</p>"
        f"<p>{escape(' · '.join(facts))}</p>\n{''.join(sections)}</body></html>\n"
    )


def _profile(ratios: dict[str, list[float]]) -> str:
    heading = "<h2>Performance profile</h2>"
    finite = [ratio for own in ratios.values() for ratio in own if ratio < math.inf]
    if not finite:
        return heading + "<p>No run that all settings share has finished.</p>"
    doublings = math.floor(math.log2(max(finite)) + 1.05)

    def x(ratio: float) -> str:
        return f"{_LEFT + (_RIGHT - _LEFT) * math.log2(ratio) / doublings:.1f}"

    def y(share: float) -> str:
        return f"{_BOTTOM - (_BOTTOM - _TOP) * share:.1f}"

    shapes = []
    for factor in (2**power for power in range(0, doublings + 1, 1 + doublings // 10)):
        shapes.append(f'<path d="M{x(factor)} {_TOP}V{_BOTTOM}" stroke="#8884"/>')
        shapes.append(
            f'<text x="{x(factor)}" y="{_BOTTOM + 18}" text-anchor="middle">{factor}</text>'
        )
    for share in (0, 0.25, 0.5, 0.75, 1):
        shapes.append(f'<path d="M{_LEFT} {y(share)}H{_RIGHT}" stroke="#8884"/>')
        shapes.append(
            f'<text x="{_LEFT - 6}" y="{y(share)}" dy="4" text-anchor="end">{share:.0%}</text>'
        )
    legend = []
    for index, (setting, own) in enumerate(ratios.items()):
        points, share = [f"{x(1)},{y(0)}"], 0.0
        for count, ratio in enumerate((ratio for ratio in own if ratio < math.inf), start=1):
            points += [f"{x(ratio)},{y(share)}", f"{x(ratio)},{y(count / len(own))}"]
            share = count / len(own)
        points.append(f"{_RIGHT},{y(share)}")
        colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
        pen = f'stroke="{colour}" stroke-dasharray="{dashes}"'
        tooltip = f"<title>{escape(setting)}</title>"
        shapes.append(f'<polyline points="{" ".join(points)}" {pen}>{tooltip}</polyline>')
        sample = f'<svg width="30" height="10"><polyline points="0,5 30,5" {pen}/></svg>'
        legend.append(f"<li>{sample} {escape(setting)}</li>")
    return (
        f'{heading}<div class="profile">'
        f'<svg viewBox="0 0 640 380" role="img" aria-label="Performance profile">{"".join(shapes)}'
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_BOTTOM + 42}" text-anchor="middle">'
        "time as a multiple of the fastest setting's</text>"
        f'<text transform="translate(12 {(_TOP + _BOTTOM) / 2}) rotate(-90)" text-anchor="middle">'
        f"runs finished</text></svg><ul>{''.join(legend)}</ul></div>"
    )
