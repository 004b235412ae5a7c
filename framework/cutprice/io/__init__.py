"""The input layer that every reader shares, and atomic output.

A `Source` decodes a file however it was saved and offers it as lines, as a stream of tokens or as
a table. All three know their line numbers, so that errors name the file, the line and the cause.
"""

from cutprice.io.labels import typed_labels
from cutprice.io.options import InputOptions
from cutprice.io.output import require_writable, write_atomically
from cutprice.io.reading import Reading
from cutprice.io.source import Line, Source
from cutprice.io.table import Row, Table
from cutprice.io.tabular.square import read_square
from cutprice.io.tokens import Tokens

__all__ = [
    "InputOptions",
    "Line",
    "Reading",
    "Row",
    "Source",
    "Table",
    "Tokens",
    "read_square",
    "require_writable",
    "typed_labels",
    "write_atomically",
]
