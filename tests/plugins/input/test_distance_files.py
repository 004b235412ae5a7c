import pytest
from scipy.spatial.distance import squareform

import cutprice
from tests.plugins.input.loading import load

MATRIX = squareform([1.5, 2, 3, 4, 5, 6.25]).tolist()
NEXUS = (
    "#nexus\nbegin distances; dimensions ntax=4;\nformat nolabels interleave {};\n"
    "matrix\n{};\nend;\n"
)
MEGA = (
    "#mega\n!Title: t;\n!Format DataType=Distance{};\n!Description\n"
    "  No. of Taxa : 4\n;\n[1] #a\n[2] #b_{{x}}\n[3] #c\n[4] #d\n\n[ 1 2 3 4 ]\n"
)


@pytest.mark.parametrize(
    "data",
    [
        NEXUS.format("", "0\n1.5 0\n2 4\n3 5\n\n0\n6.25 0\n"),
        NEXUS.format("triangle=upper", "0 1.5\n0\n\n2 3\n4 5\n0 6.25\n0\n"),
        NEXUS.format("triangle=upper nodiagonal", "1.5 2\n4\n3\n5\n6.25\n"),
        NEXUS.format("triangle=both", "0 1.5 2\n1.5 0 4\n2 4 0\n3 5 6.25\n3\n5\n6.25\n0\n"),
        MEGA.format("") + "[1]\n[2] 1.5\n[3] 2 4\n[4] 3 5 6.25\n",
        MEGA.format(" DataFormat=UpperRight") + "[1] 1.5 2 3\n[2] [0.1] 4 5\n[3] [.1][.1] 6.25\n",
        "4\n11 1.5 2 3\n12 4 5\n13 6.25\n14\n",
        "4\n11 0\n12 1.5 0\n13 2 4 0\n14 3 5 6.25 0\n",
        "4\n1\n2 1.5\n3 2 4\n4 3 5 6.25\n",
        "    4\n1          0 1.5\n 2 3\n2          1.5 0\n 4 5\n3          2 4\n 0 6.25\n"
        "4          3 5\n 6.25 0\n",
        "\t4\n7\n8\t1.5\n9\t2\t4\n10\t3\t5\t6.25\n",
        "".join(
            f"g{i}.fna\tg{j}.fna\t{MATRIX[i][j]}\t1e-9\t7/1000\n"
            for j in range(4)
            for i in range(j)
        ),
        [[], [1.5], [2, 4], [3, 5, 6.25]],
        [[1.5], [2, 4], [3, 5, 6.25]],
        [[0, 1.5, 2, 3], [0, 4, 5], [0, 6.25], [0]],
        ((1.5, 2, 3), (4, 5), (6.25,)),
    ],
)
def test_forms_of_one_matrix(data):
    assert load("l1", data)[0].matrix.tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NEXUS.format("", "0\n1.5 0\n2 4\n3 5\n\n0\n6.25\n"), "row 4 has 3 values"),
        (MEGA.format("") + "[2] 1.5\n[3] 2 4\n[4] 3 5\n", "ends too early"),
        (MEGA.format(" NTaxa=5"), "5 taxa are announced"),
        ("#mega\n!Format DataType=DNA;\n#a ACGT\n", "holds dna data"),
        ("a\tb\t1\t0\t1/9\na\tc\t1\t0\t1/9\n", "row b, column c is missing"),
    ],
)
def test_faults(text, cause):
    with pytest.raises(cutprice.InputError, match=cause):
        load("l1", text)
