import itertools
from pathlib import Path

import cutprice_binpacking
import numpy as np
from binpacking_orlib import OrLibrary
from cutprice_binpacking import Items, Knapsack

import cutprice
from cutprice.io import Source
from cutprice.testing import check_method, check_pricer


def random_items(seed, count=7):
    return Items(30, np.random.default_rng(seed).integers(6, 20, count))


def all_packings(items):
    packings = [[]]
    for item in range(len(items.sizes)):
        packings = [
            [*bins[:k], [*(bins[k] if k < len(bins) else []), item], *bins[k + 1 :]]
            for bins in packings
            for k in range(len(bins) + 1)
        ]
    return packings


def test_the_pricer_finds_the_best_bin_under_any_decisions():
    items = random_items(0)
    subsets = (list(s) for k in range(1, 8) for s in itertools.combinations(range(7), k))
    bins = [cutprice.Column(1, s) for s in subsets if items.sizes[s].sum() <= items.capacity]
    check_pricer(Knapsack(), cutprice.Partition(7), bins, instance=items)


def test_the_method_agrees_with_brute_force():
    instances = map(random_items, range(8))
    check_method("binpacking", instances, all_packings, plugins=[cutprice_binpacking])


def test_the_sample_fills_six_bins():
    sample = Path(__file__).parent / "sample.txt"
    assert cutprice.solve("binpacking", sample, plugins=[cutprice_binpacking]).objective == 6


def test_an_or_library_file_gives_the_chosen_instance_in_whole_numbers():
    source = Source("2\n u1\n 10 2 1\n 4\n 6\n t2\n 100.0 3 1\n 36.6\n 26.8\n 36.6\n")
    plugins = [cutprice_binpacking, OrLibrary]
    assert cutprice.solve("binpacking", source, plugins=plugins).solution == {"values": [[0, 1]]}
    second = OrLibrary(instance=2).read(source)
    assert (second.capacity, second.sizes.tolist()) == (1000, [366, 268, 366])
