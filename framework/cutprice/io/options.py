"""Settings that settle what a file leaves open."""

from __future__ import annotations

from cutprice.ground.options import Configurable, Option


class InputOptions(Configurable):
    """How files are decoded and split, for every reader."""

    name = "input"

    encoding = Option("auto", "Text encoding, such as utf-8 or cp1251.")
    delimiter = Option(
        "auto",
        "What separates the cells of a row.",
        choices=("auto", "space", "tab", "comma", "semicolon", "pipe"),
    )
    decimal = Option("auto", "The decimal mark.", choices=("auto", "point", "comma"))
    comments = Option("auto", "Characters that start a comment line, or none.")
    skip = Option(0, "Lines to ignore at the top of the file.", minimum=0)
    sheet = Option("auto", "Name or number of the sheet in an .xlsx workbook.")
    max_megabytes = Option(256, "Largest input that is read, after decompression.", minimum=1)
