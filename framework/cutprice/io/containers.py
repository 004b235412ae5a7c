"""From a path to bytes: files, standard input and compression, within the size limit."""

from __future__ import annotations

import bz2
import difflib
import gzip
import io
import lzma
import os
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from cutprice.ground.errors import InputError

_COMPRESSIONS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ\0": lzma}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_CHUNK_BYTES = 1 << 22


def read_file(path: str | os.PathLike[str], name: str, megabytes: int) -> bytes:
    try:
        if os.fspath(path) == "-":
            return _read_bounded(sys.stdin.buffer, name, megabytes)
        with open(path, "rb") as file:
            return _read_bounded(file, name, megabytes)
    except FileNotFoundError:
        raise InputError(f"there is no such file{_similar(Path(path))}", name) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", name) from None
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or '').lower()}", name) from None


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\3\4") and b"xl/workbook.xml" in data


def unpack(data: bytes, name: str, megabytes: int) -> bytes:
    """Undo gzip, bzip2, xz, or zip around one file. Other data is returned as it is."""
    try:
        for magic, module in _COMPRESSIONS.items():
            if data.startswith(magic):
                with module.open(io.BytesIO(data)) as stream:
                    data = _read_bounded(stream, name, megabytes)
                break
        if data.startswith(b"PK\3\4"):
            return _unzip(data, name, megabytes)
    except (*_DAMAGE, RuntimeError, UnicodeError) as error:  # RuntimeError: a zip with a password
        raise InputError(f"the compressed data is truncated or damaged ({error})", name) from None
    return data


def _unzip(data: bytes, name: str, megabytes: int) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not member.filename.startswith("__MACOSX/")
        ]
        if sum(member.file_size for member in members) > megabytes << 20:
            raise _too_large(name, megabytes)
        if is_workbook(data):
            return data
        if len(members) != 1:
            raise InputError(f"this archive holds {len(members)} files; unpack it first", name)
        return archive.read(members[0])


def _read_bounded(stream: IO[bytes], name: str, megabytes: int) -> bytes:
    data = bytearray()
    while chunk := stream.read(_CHUNK_BYTES):
        data += chunk
        if len(data) > megabytes << 20:
            raise _too_large(name, megabytes)
    return bytes(data)


def _too_large(name: str, megabytes: int) -> InputError:
    return InputError(
        f"it holds more than {megabytes} MB; raise the limit with --set input.max_megabytes=N", name
    )


def _similar(path: Path) -> str:
    try:
        nearest = difflib.get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.75)
    except OSError:
        return ""
    return f". Did you mean '{nearest[0]}'?" if nearest else ""
