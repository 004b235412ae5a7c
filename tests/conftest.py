import os
from pathlib import Path

import pytest


def folder_in(variable):
    folder = os.environ.get(variable)
    if not folder or not Path(folder).is_dir():
        pytest.skip(f"{variable} does not name a folder of benchmark instances")
    return Path(folder)


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of public benchmark instances, which is not part of the project."""
    return folder_in("CUTPRICE_BENCHMARKS")


@pytest.fixture(scope="session")
def challenges():
    """The folder of the harder ones."""
    return folder_in("CUTPRICE_CHALLENGES")


@pytest.fixture
def many_cores(monkeypatch):
    """A solve starts as many threads as it is allowed, whatever this machine has."""
    monkeypatch.setattr("cutprice.ground.threads.usable_cores", lambda: 64)


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, and parallel runs must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None
