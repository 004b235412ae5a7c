"""Reading as a solve does it."""

import warnings

import pytest

import cutprice
from cutprice.discovery.loading import load_instance
from cutprice.discovery.registry import Registry
from cutprice.discovery.settings import Settings
from cutprice.io import InputOptions, Source

REGISTRY = Registry()
quiet = pytest.mark.filterwarnings("ignore::cutprice.InputWarning")


def load(problem, data, options=None, format=None):
    """The instance, its notes and its warnings. Text is the content of a file."""
    settings = Settings(options or {})
    if isinstance(data, str):
        data = Source(data, "file", settings.configured(InputOptions()))
    configured = settings.configured(REGISTRY.find(cutprice.Problem, problem))
    with warnings.catch_warnings(record=True, action="always") as caught:
        instance, notes = load_instance(REGISTRY, settings, configured, data, format)
    assert all(one.category is cutprice.InputWarning for one in caught), caught[0]
    return instance, " | ".join(notes), " | ".join(str(one.message) for one in caught)


def csv(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
