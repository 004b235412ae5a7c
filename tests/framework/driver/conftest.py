import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from cutprice.discovery import registry
from cutprice.faces.cli.main import main


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """A working folder with an instance, and the toy plugin installed here and for children."""
    site = tmp_path / "site"
    (site / "toy-1.dist-info").mkdir(parents=True)
    (site / "toy-1.dist-info/METADATA").write_text("Name: toy\nVersion: 1\n")
    (site / "toy-1.dist-info/entry_points.txt").write_text("[cutprice]\ntoy = toy_plugin\n")
    shutil.copy(Path(__file__).with_name("toy_plugin.py"), site)
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    Path("numbers.csv").write_text("a,1\nb,7\nc,3\n")
    registry._entry_points.cache_clear()
    yield tmp_path
    registry._entry_points.cache_clear()


@pytest.fixture
def cli(capfd):
    def run(command):
        status = main(command.split())
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def launch():
    """Starts the program; with `until`, returns once that file exists."""
    processes = []

    def start(command, until=None, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen(
            [sys.executable, "-m", "cutprice", *command.split()], text=True, **streams
        )
        processes.append(process)
        deadline = time.monotonic() + 120
        while until and not Path(until).exists():
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.02)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()
