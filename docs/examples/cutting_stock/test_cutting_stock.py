import itertools
from pathlib import Path

import cutprice_cutting_stock
import numpy as np
from cutprice_cutting_stock import Knapsack, Pieces

import cutprice
from cutprice.testing import check_pricer


def test_the_sample_is_solved():
    sample = Path(__file__).parent / "sample.txt"
    result = cutprice.solve("cutting-stock", sample, plugins=[cutprice_cutting_stock])
    assert (result.status, result.objective) == ("optimal", 39)


def test_the_pricer_finds_the_best_pattern_within_any_bounds():
    roll, widths, demands = instance = 30, np.array([4, 7, 9, 13]), np.array([5, 2, 6, 1])
    patterns = itertools.product(*(range(demand + 1) for demand in demands))
    columns = [cutprice.Column(1, range(4), one) for one in patterns if widths @ one <= roll]
    check_pricer(Knapsack(), Pieces(4), columns, instance=instance)
