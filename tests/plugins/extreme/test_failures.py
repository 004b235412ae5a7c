"""Methods report as they go, so that an error in mid-search costs no solution and no bound."""

import numpy as np
import pytest

import cutprice
from tests.plugins.extreme import instances
from tests.plugins.extreme.test_extreme_costs import REDUCTIONS, SETTINGS, title


@pytest.mark.parametrize(("problem", "method", "options"), SETTINGS, ids=title)
def test_an_error_keeps_what_was_found(problem, method, options, monkeypatch):
    data, optimum, _ = getattr(instances, problem)("whole", np.random.default_rng(0))
    keywords = {"method": method, "options": options, "disable": REDUCTIONS.get(problem, [])}
    sign = 1 if cutprice.solve(problem, data, **keywords).sense == "min" else -1
    [kind] = [one for one in cutprice.Problem.__subclasses__() if one.name == problem]
    evaluate, values, fails_at = kind.evaluate, [], None

    def failing(self, instance, solution):
        values.append(evaluate(self, instance, solution))
        if len(values) == fails_at:
            raise MemoryError
        return values[-1]

    monkeypatch.setattr(kind, "evaluate", failing)
    cutprice.solve(problem, data, **keywords)
    fails_at = len(values) - 1  # the search's last solution; the last call is for the result
    values.clear()
    with pytest.raises(cutprice.CutpriceError) as caught:
        cutprice.solve(problem, data, **keywords)
    result = caught.value.result
    # A lifted solution is evaluated twice, so the call before may belong to the failed one.
    assert sign * result.objective <= min(sign * value for value in values[: max(fails_at - 2, 1)])
    assert sign * result.bound <= sign * optimum
