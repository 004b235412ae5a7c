"""From bytes to text with plain line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Callable

from cutprice.ground.errors import InputError, UsageError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FOREIGN_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel or Office file; save it as .xlsx or .csv",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\x93NUMPY": "a NumPy file; pass the array to cutprice.solve or save it as text",
}
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
# Western words have few accents in a row; other scripts read as Windows-1252 have nothing else.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_UTF8_ACCENT = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_SAMPLE_BYTES = 4096


def decode(data: bytes, name: str, encoding: str, note: Callable[[str], None]) -> str:
    for magic, kind in _FOREIGN_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"this is not a text file but {kind}", name)
    if encoding == "auto":
        encoding = _marked_encoding(data) or _unmarked_encoding(data, name, note)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"the text is not valid {encoding}; name its encoding with --set input.encoding=..."
        raise InputError(cause, name, line) from None
    except (LookupError, UnicodeError):
        raise UsageError(f"input.encoding: {encoding!r} is not a known encoding") from None


def normalise(text: str, name: str) -> str:
    """Unify line ends and accents, drop invisible marks, and refuse binary data."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = re.sub("[\ufeff\u200b\u200e\u200f]", "", unicodedata.normalize("NFC", text))
        text = re.sub("[\x85\u2028\u2029]", "\n", text).replace("\xa0", " ")
    if text.lstrip()[:3] == "```":  # copied from a page together with its code fence
        text = re.sub(r"(?m)^```\w* *$", "", text)
    text = text.rstrip("\x1a\n") + "\n"  # DOS ends its files with Ctrl-Z
    if found := _CONTROL.search(text):
        cause = f"this is not plain text: it holds the control character {found.group()!r}"
        raise InputError(cause, name, text.count("\n", 0, found.start()) + 1)
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = _XML_DECLARATION.match(sample)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            b"a".decode(declared[1].decode())
        except (LookupError, UnicodeError):
            return None
        return declared[1].decode()
    return None


def _unmarked_encoding(data: bytes, name: str, note: Callable[[str], None]) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"
    if b"\0" in data:
        raise InputError("this is binary data, not text", name)
    if _UTF8_ACCENT.search(data) and not _NOT_WESTERN.search(_UTF8_ACCENT.sub(b"a", data)):
        return "utf-8"  # damaged, which decoding reports; Windows-1252 would garble the rest
    if found := _NOT_WESTERN.search(data):
        from charset_normalizer import from_bytes

        guess = from_bytes(data[: 256 * _SAMPLE_BYTES]).best()
        raise InputError(
            "the text is neither UTF-8 nor Windows-1252; name its encoding, "
            f"perhaps with --set input.encoding={guess.encoding if guess else 'cp1251'}",
            name,
            data.count(b"\n", 0, found.start()) + 1,
        )
    note("the text is not UTF-8 and was read as Windows-1252 (see input.encoding)")
    return "cp1252"
