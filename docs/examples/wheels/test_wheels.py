import itertools

import cutprice_wheels
import numpy as np

import cutprice
from cutprice.testing import check_separator
from cutprice_cutcone import CutCone


def test_no_wheel_removes_a_cut():
    space = CutCone(7)
    sides = np.array(list(itertools.product([0, 1], repeat=7)))
    cuts = sides[:, space.pairs[:, 0]] != sides[:, space.pairs[:, 1]]
    check_separator(cutprice_wheels.BicycleWheels(), space, cuts)


def test_wheels_are_found_in_max_cut_and_keep_its_optimum():
    weights = np.triu(np.random.default_rng(0).choice([-1, 1], (24, 24)), 1)
    result = cutprice.solve(
        "maxcut",
        weights,
        method="branch-and-cut",
        disable=["hypermetric"],
        plugins=[cutprice_wheels],
    )
    assert result.objective == cutprice.solve("maxcut", weights).objective
    assert next(row.found for row in result.components if row.name == "bicycle-wheel") > 0
