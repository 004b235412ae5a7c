import itertools
from pathlib import Path

import cutprice_colouring
import networkx as nx
from cutprice_colouring import StableSets

import cutprice
from cutprice.testing import check_pricer
from cutprice_graphs import as_graph


def test_the_sample_needs_four_colours():
    sample = Path(__file__).parent / "sample.txt"
    result = cutprice.solve("colouring", sample, plugins=[cutprice_colouring])
    assert (result.status, result.objective) == ("optimal", 4)
    assert sorted(itertools.chain(*result.solution["colours"])) == list(range(1, 12))


def test_the_pricer_finds_the_heaviest_stable_set_under_any_decisions():
    graph = nx.gnp_random_graph(11, 0.35, seed=0)
    columns = [cutprice.Column(1, one) for one in nx.enumerate_all_cliques(nx.complement(graph))]
    check_pricer(StableSets(), cutprice.Partition(11), columns, instance=as_graph(graph))
