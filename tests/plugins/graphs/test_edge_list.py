import itertools
import random

import pytest

from cutprice import InputError
from tests.plugins.graphs.samples import edges, read

CITIES = {("Bern", "New York"): 2.5, ("Bern", "Zürich"): 1, ("New York", "Zürich"): 4}


@pytest.mark.parametrize(
    "text",
    [
        "New York,Bern,2.5\nBern,Zürich,1\nZürich,New York,4\n",
        '"New York" Bern 2.5\nBern Zürich 1\nZürich "New York" 4\n',
        "Flights in 2024;;\n\nVon;Nach;km\nNew York;Bern;2,5\nBern;Zürich;1\nZürich;New York;4;;\n",
        "WEIGHT\tTo\tFrom\n2.5\tNew York\tBern\n1\tBern\tZürich\n4\tZürich\tNew York\n",
        "Weight,Airport,Partner\n2.5,New York,Bern\n1,Bern,Zürich\n4,Zürich,New York\n",
        ",here,there,hours\n0,New York,Bern,2.5\n1,Bern,Zürich,1\n2,Zürich,New York,4\n",
        "Source,Target,Type,Id,Weight\nNew York,Bern,U,0,2.5\nBern,Zürich,U,1,1\n"
        "Zürich,New York,U,2,4\n",
        "New York,Bern,2.5\nBern,New York,2.5\nBern,Bern,9\nBern,Zürich,1\nBern,Zürich,1\n"
        "Zürich,New York,4\n",
    ],
)
def test_lists_as_people_save_them(text):
    assert edges(read(text)[0]) == CITIES


@pytest.mark.parametrize("top", ["", "u v\n", "My graph\n", "A graph of 4 nodes\nfrom to\n"])
@pytest.mark.parametrize("base", [0, 1, 100])
def test_numbers_are_labels(top, base):
    pairs = [(base, base + 1), (base + 1, base + 3), (base + 2, base + 3)]
    graph = read(top + "".join(f"{i} {j}\n" for i, j in pairs))[0]
    assert edges(graph) == dict.fromkeys(pairs, 1)


def test_what_was_merged_or_dropped_is_said():
    notes = read("a b\nb a\nc c\nb c\nb c\nb c\n")[2]
    assert "dropped 1 loop, the first on line 3" in notes
    assert "merged 1 edge listed in both directions and 2 repeated edges" in notes


def test_repeats_with_different_weights_need_the_option():
    text = "a b 2\nb c 1\nb a 6\na b 1\n"
    with pytest.raises(InputError, match=r"line 3: .*6 here but 2 on line 1.*edge-list\.repeats"):
        read(text)
    for rule, weight in {"sum": 9, "first": 2, "last": 1, "min": 1, "max": 6, "mean": 3}.items():
        assert edges(read(text, repeats=rule)[0]) == {("a", "b"): weight, ("b", "c"): 1}


def test_a_first_edge_is_not_taken_for_a_header_or_a_title():
    assert read("u v\nv w\n")[0].m == 2
    assert read("v1 v2\nv3 v4\n")[0].m == 2
    assert read("x,y a\nx,y b\na b\n")[0].labels == ("x,y", "a", "b")
    assert read("a b 1\nc d 1\n")[0].m == 2
    assert read("hub 1\n1 2\n2 3\n")[0].m == 3
    for text in ("a b\nb c 1\nc d 1\n", "a b x\nb c 1\nc d 1\n", "1 2 x\n3 4 1\n4 5 1\n"):
        with pytest.raises(InputError, match="line 1"):
            read(text)


def test_an_unknown_header_above_names_is_pointed_out():
    text = "Who,Whom\nAda,Bo\nBo,Cy\n"
    assert "edge-list.header=yes" in read(text)[2]
    assert read(text, header="yes")[0].labels == ("Ada", "Bo", "Cy")


def test_surplus_columns_need_the_option():
    for text, columns in [
        ("a,b,1,2\nb,c,3,4\n", "1,2,4"),
        ("from,to,lanes,toll\na,b,1,2\nb,c,3,4\n", "from,to,TOLL"),
    ]:
        with pytest.raises(InputError, match=r"edge-list\.columns"):
            read(text)
        assert edges(read(text, columns=columns)[0]) == {("a", "b"): 2, ("b", "c"): 4}


def test_labels_keep_their_spelling():
    assert read("007 7\n7 8\n8 9\n9 007\n1 2\n")[0].labels[:2] == ("007", "7")
    assert "'bern' are different nodes" in read("Bern Basel\nbern Basel\n")[2]


@pytest.mark.parametrize("row", ["c,,1", "c,d", "c,d,inf", "c,d,1,1", "c"])
def test_a_broken_row_is_refused(row):
    with pytest.raises(InputError, match="line 3"):
        read(f"a,b,1\nb,c,1\n{row}\nd,e,1\n")


def test_random_lists_in_random_dialects_are_never_misread():
    rng = random.Random(0)
    names = ["a", "b", "c", "u", "p", "e", "New York", "O'Hare", "x,y", "Zoë", "n1"]
    for _ in range(1000):
        nodes = rng.sample(rng.choice([names, range(7), range(1, 8)]), rng.randint(3, 7))
        pairs = rng.sample(list(itertools.combinations(nodes, 2)), rng.randint(2, len(nodes)))
        weighted = rng.random() < 0.6
        rows = [(*pair, rng.choice([1, 2, 3, -1, 0, 2.5]))[: 2 + weighted] for pair in pairs]
        delimiter, mark = rng.choice([" .", " ,", ",.", ";,", ";.", "\t.", "\t,"])
        lines = [
            delimiter.join(
                f'"{cell}"' if {delimiter, ","} & set(str(cell)) else str(cell).replace(".", mark)
                for cell in row
            )
            for row in [("source", "target", "weight")[: 2 + weighted]] * rng.randint(0, 1) + rows
        ]
        text = "\n".join(["Road network"] * (weighted and rng.random() < 0.3) + lines)
        truth = {tuple(sorted(row[:2])): row[2] if weighted else 1 for row in rows}
        try:
            graph, _, notes = read(text)
        except InputError as error:
            assert "--format edge-list" in error.cause, text
        else:
            assert edges(graph) == truth or "--format edge-list" in notes, text
