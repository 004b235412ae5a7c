"""Output that is either complete or absent."""

from __future__ import annotations

import os
import shutil
import uuid
from pathlib import Path

from cutprice.ground.errors import UsageError


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise UsageError now if `write_atomically` would fail later. Leaves no trace."""
    try:
        if Path(path).is_dir() or os.fspath(path).endswith(os.sep):
            raise UsageError(f"cannot write {path}: it is a folder")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise UsageError(f"cannot write {path}: it is read-only")
        if not _is_stream(path):
            probe = _scratch_beside(_resolved(path))
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise _refusal(path, error) from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old content or the new.

    Text is written as UTF-8. Raises UsageError if the file cannot be written.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(_resolved(path), data)
    except OSError as error:
        raise _refusal(path, error) from None


def _replace(target: Path, data: bytes) -> None:
    scratch = _scratch_beside(target)
    try:
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _resolved(path: str | os.PathLike[str]) -> Path:
    """The file behind any symbolic links, which must stay links."""
    return Path(os.path.realpath(path))


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """Devices and pipes are written in place: renaming over them would destroy them."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _scratch_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex[:12]}.tmp")


def _refusal(path: str | os.PathLike[str], error: OSError) -> UsageError:
    missing = isinstance(error, FileNotFoundError)
    cause = "its folder does not exist" if missing else (error.strerror or str(error)).lower()
    return UsageError(f"cannot write {path}: {cause}")
