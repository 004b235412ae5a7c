import bz2
import gzip
import io
import lzma
import sys
import zipfile

import openpyxl
import pytest

from cutprice import InputError, UsageError
from cutprice.io import InputOptions, Source

TEXT = "Zürich,Genève,2.5\nSão Paulo,Köln,3\n"
ROWS = [["Zürich", "Genève", "2.5"], ["São Paulo", "Köln", "3"]]


def rows(data, **options):
    return [row.cells for row in Source.from_bytes(data, "file", InputOptions(**options)).table()]


def zipped(data, names=("a.csv",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_rows(encoding, end):
    source = Source.from_bytes(TEXT.replace("\n", end).encode(encoding), "file")
    assert list(source.table()) == [(1, ROWS[0]), (2, ROWS[1])]
    assert bool(source.notes) == (encoding == "cp1252")


def test_combining_accents_name_the_same_label():
    assert rows("Zu\u0308rich,b\n".encode()) == [["Zürich", "b"]]


def test_text_copied_from_a_page():
    assert rows("```csv\nNew\xa0York,b\u200b\n```\n".encode()) == [["New York", "b"]]


def test_another_code_page_needs_the_option():
    data = "a,b\nМосква,Казань\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2: .*input\.encoding"):
        rows(data)
    assert rows(data, encoding="cp1251")[1] == ["Москва", "Казань"]
    with pytest.raises(UsageError, match="not a known encoding"):
        rows(data, encoding="klingon")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files_are_read_and_their_damage_is_reported(pack):
    data = pack(TEXT.encode())
    assert rows(data) == ROWS
    with pytest.raises(InputError, match="truncated or damaged"):
        rows(data[:-9])
    with pytest.raises(InputError, match=r"input\.max_megabytes"):
        rows(pack(b"1 2\n" * 300_000), max_megabytes=1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n\r\n", "empty"),
        (b"1 2\n3\x004\n", "line 2: .*control character"),
        (b"\xd0\xcf\x11\xe0....", r"save it as \.xlsx"),
        (bytes(range(256)), "binary"),
        ("Köln\n".encode() + "Zürich\n".encode("cp1252"), "line 2: .*not valid utf-8"),
        (zipped(b"1", ("a", "b")), "holds 2 files"),
    ],
)
def test_what_is_no_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        rows(data)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXT.encode()))))
    source = Source.open("-")
    assert (source.name, source.text) == ("standard input", TEXT)


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "graph.txt").write_text("1 2")
    with pytest.raises(InputError, match=r"no such file\. Did you mean 'graph\.txt'"):
        Source.open(tmp_path / "grahp.txt")
    with pytest.raises(InputError, match=r"no such file$"):
        Source.open(tmp_path / "unrelated")
    with pytest.raises(InputError, match="folder"):
        Source.open(tmp_path)


def test_a_sheet_is_a_table_with_its_row_numbers():
    data = workbook(edges=[[], [None, "a, b", 'say "c"', 1.234], [None, "d", "e", 2]])
    table = Source.from_bytes(data, "file").table()
    assert list(table) == [(2, ["a, b", 'say "c"', "1.234"]), (3, ["d", "e", "2"])]
    assert table.numbers(2, "x").tolist() == [1.234, 2]


def test_a_sheets_rows_are_all_as_wide():
    assert Source.from_bytes(workbook(costs=[[1, 2, 3], [4]]), "file").text == "1\t2\t3\n4\t\t\n"


def test_several_sheets_need_the_option():
    data = workbook(first=[[1, 2]], second=[[3, 4]])
    with pytest.raises(InputError, match=r"'second' with --set input\.sheet"):
        rows(data)
    assert rows(data, sheet="Second") == rows(data, sheet="3") == [["3", "4"]]


def test_comments_keep_line_numbers_and_spare_labels():
    source = Source("# top\n\n1 2 # remark\n  % more\nGate #2\n#1 b\n")
    assert list(source.lines()) == [(3, "1 2 "), (5, "Gate #2")]
    assert source.notes == ["line 6 taken as a comment: '#1 b' (see input.comments)"]
    assert rows(b"#1 b\n", comments="none") == [["#1", "b"]]


def test_skipped_lines_keep_their_numbers():
    assert list(Source("9 9\n1 2\n", options=InputOptions(skip=1)).lines()) == [(2, "1 2")]


def test_looking_at_the_head_leaves_no_trace():
    source = Source("A title\n#1 b\n1 2\n")
    assert len(source.head().from_first_numbers()) == 1
    assert source.notes == []
    assert len(Source('a,"b\nc,d\n').head()) == 0
