"""Settings that settle what a file leaves open."""

from __future__ import annotations

from cutprice.ground.options import Configurable, Option


class InputOptions(Configurable):
    """How input is decoded, split and understood, for every reader."""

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
    weight = Option("auto", "The column or edge attribute that holds the weights or costs.")
    forbidden = Option("none", "A cost that marks a forbidden pair, such as -1 or 9999.")
    ignore = Option("none", "Rows and columns to leave out, by name: Rank,Notes.")
    keep = Option("none", "Rows and columns that are data despite names such as Total or Demand.")
    labels = Option(
        "auto",
        "Whether numbers that both the first row and the first column hold are labels.",
        choices=("auto", "yes", "no"),
    )
    max_megabytes = Option(256, "Largest input that is read, after decompression.", minimum=1)

    def changed(self, **options: object) -> InputOptions:
        return InputOptions(**{**vars(self), **options})
