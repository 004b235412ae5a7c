"""What a release offered stays: names may be added, and none removed."""

import hashlib
import inspect
import itertools
from pathlib import Path

import numpy as np
import pytest

import cutprice
from cutprice.io import Source
from tests.project.released import every_hook
from tests.project.released.surface import surface

FOLDER = Path(__file__).parent / "released"
EVERY_HOOK_SHA256 = "914f935d39d72acdd2937ab1036f128f262a523b6727308507c0f5c26ce2036d"


def accepts(now, then):
    """Whether every call that fitted the signature `then` binds in the same way `now`."""
    now, then = (inspect.signature(eval(f"lambda {text[1:-1]}: 0")) for text in (now, then))
    places = list(now.parameters)
    for place, old in enumerate(then.parameters.values()):
        new = now.parameters.get(old.name)
        if new is None or new.kind not in (old.kind, old.POSITIONAL_OR_KEYWORD):
            return False
        if old.kind <= old.POSITIONAL_OR_KEYWORD and places[place] != old.name:
            return False
        if old.default is not old.empty and new.default is new.empty:
            return False
    added = [one for name, one in now.parameters.items() if name not in then.parameters]
    return all(
        one.default is not one.empty or one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
        for one in added
    )


def signatures(lines):
    return {line[: line.index("(")]: line[line.index("(") :] for line in lines if "(" in line}


def test_nothing_that_was_released_is_gone():
    released = {line for path in FOLDER.glob("*.txt") for line in path.read_text().splitlines()}
    assert "cutprice.solve" in released
    present = surface()
    now = signatures(present)
    widened = {
        name + then
        for line in released - present
        for name, then in signatures([line]).items()
        if name in now and accepts(now[name], then)
    }
    assert sorted(released - present - widened) == []


@pytest.mark.parametrize(
    ("now", "compatible"),
    [
        ("(a, b=0, *, c=0)", True),
        ("(a=0, b=0, d=0, c=0, *, e=0, **more)", True),
        ("(a, *, c=0)", False),
        ("(a, b, *, c=0)", False),
        ("(a, d=0, b=0, *, c=0)", False),
        ("(a, *, b=0, c=0)", False),
        ("(a, /, b=0, *, c=0)", False),
        ("(a, b=0, *, c=0, d)", False),
    ],
)
def test_a_signature_may_only_widen(now, compatible):
    assert accepts(now, "(a, b=0, *, c=0)") == compatible


def test_the_released_plugin_is_not_edited():
    text = Path(every_hook.__file__).read_text()
    assert hashlib.sha256(text.encode()).hexdigest() == EVERY_HOOK_SHA256


def test_the_released_plugin_solves_through_every_hook(tmp_path):
    plugins = [every_hook]
    every_hook.called.clear()
    for seed in range(3):
        text = cutprice.generate("pinned-cover", "pinned-random", seed=seed, plugins=plugins)
        costs, *edges = [list(map(int, line.split())) for line in text.splitlines()]
        sets = np.array(list(itertools.product([False, True], repeat=len(costs))))
        optimum = (sets[sets[:, edges].any(axis=2).all(axis=1)] @ costs).min()
        for method in ("cutting", "pricing", "exploring"):
            result = cutprice.solve("pinned-cover", Source(text), method=method, plugins=plugins)
            assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
            cutprice.check("pinned-cover", Source(text), result, plugins=plugins)
    result.plot(tmp_path / "cover.png")
    hooks = {name for name in vars(every_hook) if name.startswith("cutprice_")}
    assert len(hooks) == 13
    assert {f"cutprice_{name}" for name in every_hook.called} == hooks
