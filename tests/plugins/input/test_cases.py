"""The files in cases/ come out as cases.csv says: a value, a note or an error, joined by `or`."""

import csv
from pathlib import Path

import pytest

import cutprice
from tests.plugins.input.loading import quiet

FOLDER = Path(__file__).parent / "cases"
ROWS = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))


@quiet
@pytest.mark.parametrize("row", ROWS, ids=[row["file"] for row in ROWS])
def test_case(row):
    options = dict(word.split("=") for word in row["arguments"].split() if "=" in word)
    try:
        result = cutprice.solve(row["problem"], FOLDER / row["file"], options=options)
    except cutprice.InputError as error:
        said, value = {"error": error.cause}, None
    else:
        assert result.status == "optimal"
        said, value = {"note": " ".join(result.notes)}, result.objective
    expected = [one.partition(": ") for one in row["expected"].split(" or ")]
    assert any(
        word.lower() in said.get(kind, "").lower() if word else value == pytest.approx(float(kind))
        for kind, _, word in expected
    ), (value, said)
