import numpy as np
import pytest

from cutprice import InputError
from cutprice.io import Source, read_square

NAMES, NUMBERS = ["a", "New York", "c"], ["1", "2", "3"]


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("0 5 6\n7 0 8\n9 4 0", NUMBERS),
        ("- 5 6\n7 inf 8\n9 4 x", NUMBERS),
        (",5,6\n7,,8\n9,4,", NUMBERS),
        ("Title\na,New York,c\n0,5,6\n7,0,8\n9,4,0", NAMES),
        ("a,0,5,6\nNew York,7,0,8\nc,9,4,0", NAMES),
        ("from/to,a,New York,c\na,0,5,6\nNew York,7,0,8\nc,9,4,0", NAMES),
        ("C,A,New.York\na,6,0,5\nNew York,8,7,0\nc,0,9,4", NAMES),
        (",a,New York,c\n0,0,5,6\n1,7,0,8\n2,9,4,0", NAMES),
        (",3,1,2\n1,6,0,5\n2,8,7,\n3,0,9,4", NUMBERS),
        ("1,2,3\n0,5,6\n7,0,8\n9,4,0", NUMBERS),
    ],
)
def test_layouts_give_the_same_table(text, labels):
    square = read_square(Source(text), "a cost", ignore_diagonal=True)
    assert square.labels == labels
    np.testing.assert_equal(square.values, [[np.nan, 5, 6], [7, np.nan, 8], [9, 4, np.nan]])


def test_absent_cells_are_nan():
    square = read_square(Source("0 INF\n1 0"), "a cost", absent=("inf",))
    np.testing.assert_equal(square.values, [[0, np.nan], [1, 0]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 2\n1 0 3", "line 1: expected 2 cells"),
        ("0 5 6\n7 0\n9 4 0", "line 2: expected 3 cells"),
        ("0 5 6\n7 0 x\n9 4 0", "line 2: a cost must be a number"),
        (",a,b,c\na,0,1,2\nb,1,0,3", "line 3: line 1 names"),
        (",a,b\na,0,1\nz,1,0", "line 1: the column 'b' has no row"),
        ("a,0,1\na,1,0", "line 2: the label 'a' occurs twice"),
    ],
)
def test_faults_name_their_line(text, message):
    with pytest.raises(InputError, match=message):
        read_square(Source(text), "a cost")
