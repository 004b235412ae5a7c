"""An .xlsx sheet as tab-separated text, one line a row, so that every reader can take it."""

from __future__ import annotations

import io
import warnings
from typing import Any

from cutprice.ground.errors import InputError, UsageError


def sheet_text(data: bytes, name: str, wanted: str) -> str:
    try:
        import openpyxl
    except ImportError:
        raise UsageError(
            "reading .xlsx needs openpyxl: install cutprice with the extra [excel]"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
            visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"the workbook is damaged ({error})", name) from None
    rows = sheets[_choose(sheets, visible, name, wanted)]
    margin = min((next(i for i, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)  # full rows show readers that none was cut off
    padded = (row + [""] * (width - len(row)) if row else row for row in rows)
    return "\n".join("\t".join(row[margin:]) for row in padded)


def _choose(sheets: dict[str, list[list[str]]], visible: list[str], name: str, wanted: str) -> str:
    titles = list(sheets)
    if wanted == "auto":
        filled = [title for title in visible if any(sheets[title])]
        if len(filled) == 1:
            return filled[0]
        if not filled:
            raise InputError("the workbook is empty", name)
        cause = f"the workbook has {len(filled)} sheets"
    else:
        for title in titles:
            if title.casefold() == wanted.casefold():
                return title
        if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
            return titles[int(wanted) - 1]
        cause = f"the workbook has no sheet {wanted!r}"
    choices = ", ".join(map(repr, titles))
    raise InputError(f"{cause}; choose one of {choices} with --set input.sheet=NAME", name)


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = [[_cell_text(value) for value in row] for row in sheet.iter_rows(values_only=True)]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    return rows


def _cell_text(value: object) -> str:
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
