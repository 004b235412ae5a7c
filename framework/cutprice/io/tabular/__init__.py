"""The one place that tells what the rows and columns of a table are, in files and data frames.

`headings` knows what a name means, and `extras` which rows and columns are no data. On them stand
the three shapes of table: matrices, long tables of pairs, and records under a header.
"""

from cutprice.io.numerals import NO_COST
from cutprice.io.reading import listed, plural
from cutprice.io.tabular.columns import Columns
from cutprice.io.tabular.coordinates import (
    METRICS,
    Points,
    coordinate_columns,
    has_coordinates,
    read_points,
)
from cutprice.io.tabular.costs import forbid_marked
from cutprice.io.tabular.extras import (
    adds_up,
    counts_up,
    is_extra,
    is_value,
    report_extras,
    spare_roles,
)
from cutprice.io.tabular.frames import (
    as_floats,
    as_matrix,
    by_label,
    is_frame,
    is_long_frame,
    own_labels,
)
from cutprice.io.tabular.grid import (
    LAYOUTS,
    Grid,
    Record,
    assemble,
    empty_triangle,
    fitting_layout,
    rounding_apart,
)
from cutprice.io.tabular.headings import headed, means, names_ends
from cutprice.io.tabular.lists import find_pair_header
from cutprice.io.tabular.pairs import Pairs, PairTable, note_lookalikes, value_column
from cutprice.io.tabular.sparse import one_triangle, square_sparse
from cutprice.io.tabular.square import is_square, locate_square
from cutprice.io.tabular.triangle import TriangleTable
from cutprice.io.tabular.weights import networkx_arcs, weighted

__all__ = [
    "LAYOUTS",
    "METRICS",
    "NO_COST",
    "Columns",
    "Grid",
    "PairTable",
    "Pairs",
    "Points",
    "Record",
    "TriangleTable",
    "adds_up",
    "as_floats",
    "as_matrix",
    "assemble",
    "by_label",
    "coordinate_columns",
    "counts_up",
    "empty_triangle",
    "find_pair_header",
    "fitting_layout",
    "forbid_marked",
    "has_coordinates",
    "headed",
    "is_extra",
    "is_frame",
    "is_long_frame",
    "is_square",
    "is_value",
    "listed",
    "locate_square",
    "means",
    "names_ends",
    "networkx_arcs",
    "note_lookalikes",
    "one_triangle",
    "own_labels",
    "plural",
    "read_points",
    "report_extras",
    "rounding_apart",
    "spare_roles",
    "square_sparse",
    "value_column",
    "weighted",
]
