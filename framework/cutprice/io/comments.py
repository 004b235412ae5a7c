"""Telling comments from labels that hold a comment mark."""

from __future__ import annotations

import re

from cutprice.io.numerals import is_number, shorten


def blank_comments(lines: list[str], marks: list[str]) -> str | None:
    """Remove the comments in place. Returns a note if some could be data with a label like #1."""
    if not marks:
        return None
    mark = "|".join(map(re.escape, marks))
    pattern = re.compile(rf'^\s*(?:{mark})|^"(?:{mark})+ |(?<=\s)(?:{mark})')
    doubtful = []
    for index, line in enumerate(lines):
        if not (found := pattern.search(line)):
            continue
        before, after = line[: found.start()], line[found.end() :]
        if not before:
            lines[index] = ""
            if after[:1].isalnum() and found[0][-1] != " " and _could_be_data(after):
                doubtful.append((index + 1, line))
        elif _is_remark(before, after):
            lines[index] = before
    if not doubtful:
        return None
    number, line = doubtful[0]
    more = f" and {len(doubtful) - 1} like it" if len(doubtful) > 1 else ""
    return f"line {number}{more} taken as a comment: {shorten(line)} (see input.comments)"


def _could_be_data(text: str) -> bool:
    return len(text.split()) <= 3 or bool(re.search(r"[,;\t]\S", text))


def _is_remark(before: str, after: str) -> bool:
    """Whether a mark in the middle of a line is not part of a label, as it is in `Gate #2`."""
    words = before.replace(";", " ").replace(",", " ").split()
    if before.count('"') % 2 or not words:
        return False
    if len(words) > 1 and all(map(is_number, words)):
        return True
    return not after[:1].strip() and (is_number(words[-1]) or not re.search("[,;\t]", after))
