"""The distance files of MEGA."""

from __future__ import annotations

import re

import numpy as np

import cutprice
from cutprice.io import Source
from cutprice.io.tabular import LAYOUTS, Grid, Record, assemble
from cutprice_l1.distances import require_size

# The first line, a command, a title in the old form, and a comment.
_NO_DATA = re.compile(
    r'\A[\s"]*#mega\b|![^;]*;|^[ \t]*title\b.*|\[[^\]]*\]', re.IGNORECASE | re.MULTILINE
)
_NAME = re.compile(r"#([^#\n]*)")


class Mega(cutprice.Reader):
    """MEGA: `#mega`, commands, a line `#name` for each taxon, then one triangle."""

    name = "mega"
    reads = "l1"

    def detect(self, source: Source) -> float:
        return float(source.signature == "MEGA")

    def read(self, source: Source) -> Grid:
        commands = " ".join(re.findall(r"!\s*format\b[^;]*", source.text.lower()))
        settings = dict(re.findall(r"(\w+)\s*=\s*([\w-]+)", commands))
        if not settings.get("datatype", "distance").startswith("dist"):
            raise source.error(
                f"this MEGA file holds {settings['datatype']} data, not distances", 1
            )
        text = _NO_DATA.sub(lambda found: "\n" * found[0].count("\n"), source.text)
        names = [name.strip(" \t,;") for name in _NAME.findall(text)]
        n = len(names)
        require_size(n, lambda cause: source.error(cause, source.last_line))
        if settings.get("ntaxa", str(n)) != str(n):
            raise source.error(f"{settings['ntaxa']} taxa are announced, but {n} are named", 1)
        tokens = source.rewritten(_NAME.sub("", text) if n > 1 else "0").tokens()
        layout = f"strictly {'upper' if 'upper' in settings.get('dataformat', '') else 'lower'}"
        records = []
        for row, name in enumerate(names):
            line, count = tokens.line_ahead(), len(LAYOUTS[layout](row, n))
            values = tokens.numbers(count, "a distance")
            records.append(Record(line, name, values, np.full(count, line)))
        if n > 1:
            tokens.finish(f"the distances of {n} taxa")
        return assemble(source, records, layout)
