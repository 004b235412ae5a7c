"""Release 0.1.0 read a labelled frame as its array. What it saved for one still opens."""

import numpy as np
import pytest

import cutprice

pandas = pytest.importorskip("pandas")
COSTS = np.random.default_rng(0).integers(1, 30, (5, 5)) * (1 - np.eye(5, dtype=int))
FRAME = pandas.DataFrame(COSTS, index=list("abcde"), columns=list("abcde"))
FIXED = pandas.Series(COSTS[0] + 5, index=FRAME.index)


@pytest.mark.parametrize(
    ("problem", "labelled", "numbered"),
    [("atsp", FRAME, COSTS), ("splp", (FIXED, FRAME), (FIXED.to_numpy(), COSTS))],
)
def test_a_checkpoint_resumes_and_a_result_holds(problem, labelled, numbered, tmp_path):
    old = cutprice.solve(problem, numbered, checkpoint=tmp_path / "c")
    resumed = cutprice.solve(problem, labelled, checkpoint=tmp_path / "c")
    assert (resumed.solution, resumed.nodes) == (old.solution, 0)
    assert cutprice.check(problem, labelled, old) == old.objective


def test_a_frame_in_another_order_is_another_instance(tmp_path):
    shuffled = FRAME.set_axis(list("bacde"), axis=1)
    old = cutprice.solve("atsp", COSTS, checkpoint=tmp_path / "c")
    with pytest.raises(cutprice.InputError, match="another instance"):
        cutprice.solve("atsp", shuffled, checkpoint=tmp_path / "c")
    with pytest.raises(cutprice.InvalidSolution):
        cutprice.check("atsp", shuffled, old)
