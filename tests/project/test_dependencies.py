"""The oldest versions of the dependencies, which .ci/run also tests."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from cutprice.faces.cli.main import main

ROOT = Path(__file__).parents[2]


def test_every_dependency_is_pinned_to_its_floor():
    pins = subprocess.check_output([sys.executable, ".ci/oldest.py"], cwd=ROOT, text=True).split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    floors = {name.split(",")[0].replace(">=", "==") for name in project["dependencies"]}
    assert floors < set(pins)


@pytest.mark.parametrize("command", ["solve", "solve maxcut", "check maxcut", "generate", "new"])
def test_a_missing_argument_is_refused(command, capfd):
    """Older versions of typer pass None instead."""
    assert main(command.split()) == 2
    assert "Missing argument" in capfd.readouterr().err
