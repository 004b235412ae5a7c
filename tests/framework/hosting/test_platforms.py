"""What differs on Windows, macOS and conda, as far as it can be shown anywhere."""

import ctypes
import subprocess
import sys
from types import SimpleNamespace

import pyscipopt
import pytest

import cutprice
from cutprice.backends.scip import library
from cutprice.faces.bench import child


def test_the_library_is_the_scip_that_pyscipopt_uses():
    assert library.scip_library().SCIPmajorVersion() == pyscipopt.Model().getMajorVersion()


@pytest.mark.parametrize(
    "place",
    [
        "site/pyscipopt.libs/libscip-0a1b.dll",
        "site/pyscipopt/.dylibs/libscip.10.0.dylib",
        "conda/Library/bin/libscip.dll",
    ],
)
def test_scip_is_found_where_the_extension_does_not_lead_to_it(place, tmp_path, monkeypatch):
    def load(path):
        return SimpleNamespace(**({"SCIPinterruptLP": path} if "libscip" in path else {}))

    monkeypatch.setattr(ctypes, "CDLL", load)
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "conda"))
    monkeypatch.delenv("SCIPOPTDIR", raising=False)
    extension = tmp_path / "site/pyscipopt/scip.pyd"
    with pytest.raises(cutprice.PluginError, match="shared library"):
        library._open(extension)
    (tmp_path / place).parent.mkdir(parents=True)
    (tmp_path / place).touch()
    assert library._open(extension).SCIPinterruptLP == str(tmp_path / place)


def test_on_windows_a_run_of_bench_watches_its_parent_without_a_read(monkeypatch):
    answers, events = iter([(0, 0), (0, 0)]), []

    def peek(handle):
        events.append("peek")
        if next(answers, None) is None:
            raise BrokenPipeError

    monkeypatch.setattr(child, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(child, "os", SimpleNamespace(_exit=events.append))
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=peek))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    child._end_with_parent()
    assert events == ["peek", "peek", "peek", 1]


def test_a_run_of_bench_ends_when_its_parent_has_gone():
    script = f"import {child.__name__} as child; child._end_with_parent()"
    done = subprocess.run(
        [sys.executable, "-c", script], input=b"", capture_output=True, timeout=60
    )
    assert (done.returncode, done.stderr) == (1, b"")
