import pytest

from cutprice import InputError
from cutprice.io import InputOptions, Source


def table(text, **options):
    return Source(text, "file", InputOptions(**options)).table()


@pytest.mark.parametrize(
    "text",
    [
        "New York,b,0.5\nc,d,1200\n",
        "New York;b;0,5\nc;d;1200\n",
        "New York\tb\t0,5\nc\td\t1.200,0\n",
        "New York|b|.5\nc|d|1.2e3\n",
        '"New York" b 0,5\nc d 1200\n',
        "'New York' b 5D-1\nc d +1200.\n",
        '"New York","b","0,5"\n"c","d","1200"\n',
        ' "New York" , b , 0.5 ,,\n,,,,\n\n c ,\td , "1,200.0",,\n',
        "My data;;\n;;\nNew York;b;0,5\nc;d;1\u00a0200\n",
        "sep=;\nNew York;b;0.5\nc;d;1'200\n",
        '"# saved, by a spreadsheet",,\nNew York,b,0.5\nc,d,1200',
        '"New\nYork",b,0.5\nc,d,1200',
    ],
)
def test_dialects_give_the_same_columns(text):
    found = table(text).without_titles()
    assert (found.column(0), found.column(1)) == (["New York", "c"], ["b", "d"])
    assert found.numbers(2, "x").tolist() == [0.5, 1200]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("a 1,234\nb 7\n", 1234, 1.234), ("a;1.234\nb;7\n", 1.234, 1234), ('a,"1,234"', 1234, 1.234)],
)
def test_decimals_or_thousands_need_the_option(text, point, comma):
    with pytest.raises(InputError, match=r"line 1: x is ambiguous.*input\.decimal"):
        table(text).numbers(1, "x")
    assert table(text, decimal="point").numbers(1, "x")[0] == point
    assert table(text, decimal="comma").numbers(1, "x")[0] == comma


def test_other_cells_settle_the_decimal_mark():
    assert table("a;1.234\nb;0,5").numbers(1, "x").tolist() == [1234, 0.5]
    assert table("a;1.234\nb;0.5").numbers(1, "x").tolist() == [1.234, 0.5]
    with pytest.raises(InputError, match="line 2: x has the other decimal mark"):
        table("a;0.5\nb;0,5").numbers(1, "x")


@pytest.mark.parametrize("cell", ["nan", "-Inf", "1e999", "1_0", "0x10", "1..2", "٣", "five", ""])
def test_what_is_no_finite_number_is_refused_with_its_line(cell):
    with pytest.raises(InputError, match="file, line 3: the cost"):
        table(f"1,1\n\n{cell},1\n").numbers(0, "the cost")


def test_integers_are_whole_exact_and_in_range():
    assert table("3.0\n−2\n1e3").integers(0, "x").tolist() == [3, -2, 1000]
    for cell, cause in [("2.5", "whole"), ("9007199254740993", "2\\^53"), ("0", "at least 1")]:
        with pytest.raises(InputError, match=f"line 2: .*{cause}"):
            table(f"1\n{cell}").integers(0, "x", 1)


@pytest.mark.parametrize("text", ['a,b\n"c,d\ne,f\n', 'a,b\n"c,d\n"e,f\n', 'a b\n"c d\ne f\n'])
def test_a_stray_quotation_mark_swallows_no_rows(text):
    with pytest.raises(InputError, match="line 2: a quotation mark"):
        table(text)


def test_blanks_in_labels_do_not_outvote_commas():
    triangle = table("My towns\nNew York\nSan Jose,1\nEl Paso,2,3\n")
    assert triangle.widths.tolist() == [1, 1, 2, 3]


def test_inner_empty_cells_stay():
    assert [row.cells for row in table("\ta\tb\nx\t\t1\n")] == [["", "a", "b"], ["x", "", "1"]]


def test_the_delimiter_can_be_stated():
    assert table("1,5\n2,5", delimiter="space").numbers(0, "x").tolist() == [1.5, 2.5]


def test_tokens_ignore_line_breaks_and_know_their_lines():
    tokens = Source("Depots of 2024\n2;3\n\n1,5;2;;\nname;7;8\n9").tokens(skip_titles=True)
    assert (tokens.integer("n"), tokens.line, tokens.line_ahead(1)) == (2, 2, 4)
    assert tokens.numbers(3, "x").tolist() == [3, 1.5, 2]
    assert (tokens.peek(), tokens.word("name"), tokens.rest_of_line()) == (
        "name",
        "name",
        ["7", "8"],
    )
    with pytest.raises(InputError, match="line 6: '9' follows the end"):
        tokens.finish()


def test_a_huge_count_is_refused_before_anything_is_allocated():
    with pytest.raises(InputError, match="line 2: the file ends too early: a cost"):
        Source("1 2\n3\n").tokens().numbers(10**22, "a cost")


def test_a_slip_in_the_first_numbers_is_no_title():
    with pytest.raises(InputError, match="line 1: x must be a number"):
        Source("5 x\n1 2\n").tokens(skip_titles=True).numbers(2, "x")


def test_a_view_can_cover_some_lines():
    tokens = Source("A: b, c\n1 2\n3\nEOF").tokens(first_line=2, last_line=3)
    assert tokens.integers(tokens.remaining, "x").tolist() == [1, 2, 3]
