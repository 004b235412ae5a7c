"""Results and checkpoints of format 1 open for ever. Never rewrite the files in format_1."""

import json
import shutil
from pathlib import Path

import pytest

import cutprice

FOLDER = Path(__file__).parent / "format_1"
# Each checkpoint's settings, and the optimum.
SAVED = {
    "maxcut": ({"method": "branch-and-cut", "disable": ["hypermetric"]}, 49),
    "qubo": ({"method": "rooted"}, -2170),
    "minla": ({"method": "binary-distance"}, 19),
    "splp": ({"method": "data-correcting"}, 8914),
    "qcp": ({"method": "data-correcting"}, 163.35),
    "atsp": ({"method": "data-correcting"}, 405),
    "l1": ({"options": {"goal": "general"}}, 6175.5),
}


@pytest.mark.parametrize("problem", SAVED)
def test_a_result_opens_whole_and_holds(problem):
    path = FOLDER / f"{problem}.json"
    result = cutprice.Result.load(path)
    assert json.loads(path.read_text(encoding="utf-8")).items() <= result.to_dict().items()
    assert cutprice.check(problem, FOLDER / f"{problem}.txt", result) == pytest.approx(
        SAVED[problem][1]
    )


@pytest.mark.parametrize("problem", SAVED)
def test_a_checkpoint_resumes_the_same_searches_to_the_optimum(problem, tmp_path):
    def searches(path):
        entries = json.loads(path.read_text(encoding="utf-8"))["entries"]
        return {
            (part, key): search
            for part in entries
            for key, search in entries[part]["searches"].items()
        }

    keywords, optimum = SAVED[problem]
    saved = FOLDER / f"{problem}.checkpoint"
    resumed = Path(shutil.copy(saved, tmp_path))
    result = cutprice.solve(problem, FOLDER / f"{problem}.txt", checkpoint=resumed, **keywords)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert searches(resumed).keys() == searches(saved).keys(), "a saved tree was not recognised"
    assert not any(search["open"] for search in searches(resumed).values())
