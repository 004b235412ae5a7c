"""Solutions in the input's labels, the generators and the picture."""

import numpy as np
import pytest

import cutprice
from cutprice.io import Source
from cutprice_splp import Instance
from cutprice_splp.plot import SitesAndClients
from cutprice_splp.problem import PlantLocation
from cutprice_splp.readers import UflLib

INSTANCE = Instance.from_arrays([1, 2], [[3, np.inf], [5, 7]], sites="AB", clients="xy")


def value(solution):
    problem = PlantLocation()
    return problem.evaluate(INSTANCE, problem.decode(INSTANCE, solution))


def generated(family, seed=0, **options):
    return UflLib().read(Source(cutprice.generate("splp", family, options=options, seed=seed)))


def test_a_solution_is_valued_with_its_own_assignment():
    assert value({"open": ["A", "B"], "assignment": ["B", "B"]}) == 15
    assert value({"open": ["A", "B"]}) == 13


@pytest.mark.parametrize(
    ("solution", "cause"),
    [
        ({"open": ["B"], "assignment": ["A", "B"]}, "site A of client x is closed"),
        ({"open": ["A"]}, "site A of client y is forbidden"),
        ({"open": ["C"]}, "no open site 'C'"),
        ({"open": ["B"], "assignment": ["B"]}, "1 entries for 2 clients"),
        ({"open": []}, "expected a list"),
    ],
)
def test_wrong_solutions_are_rejected(solution, cause):
    with pytest.raises(cutprice.InvalidSolution, match=cause):
        value(solution)


@pytest.mark.parametrize("certificate", [None, {"unservable": []}, {"unservable": ["y"]}])
def test_a_false_claim_of_infeasibility_is_rejected(certificate):
    with pytest.raises(cutprice.InvalidSolution):
        PlantLocation().verify_infeasible(INSTANCE, certificate)


@pytest.mark.parametrize(
    ("costs", "step"),
    [([12, np.inf], 6), ([0.25, 1], 0.25), ([0.001, 1], 0), ([12, 1e30], 1), ([1e15, 1e15], 0)],
)
def test_the_step_divides_all_costs(costs, step):
    assert Instance.from_arrays([18, 6], np.array([costs]).T).step == step


def test_bilde_krarup_follows_table_4_4():
    instance = generated("bilde-krarup", type="D3")
    assert instance.costs.shape == (30, 80)
    assert set(instance.fixed) == {3000}
    assert 0 <= instance.costs.min() < 10 < 990 < instance.costs.max() <= 1000
    assert generated("bilde-krarup", sites=3, clients=2).costs.shape == (3, 2)


@pytest.mark.parametrize("size", [1, 2, 10, 37])
def test_galvao_raggi_costs_are_shortest_paths(size):
    costs = generated("galvao-raggi", size=size).costs
    assert (costs == costs.T).all()
    assert (costs == (costs[:, :, None] + costs).min(axis=1)).all()


def test_koerkel_follows_table_4_9():
    instance = generated("koerkel", set="4", member=2, size=20, width=30, height=40)
    assert set(instance.fixed) == {306}
    assert 25 < instance.costs.max() <= 50


@pytest.mark.parametrize("family", ["bilde-krarup", "galvao-raggi", "koerkel"])
def test_a_seed_fixes_the_instance(family):
    first, again, other = (generated(family, seed).costs for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def drawn(instance):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    solution = cutprice.solve("splp", instance).solution
    SitesAndClients().draw(figure, instance, solution)
    return figure, solution


def test_the_map_has_a_spoke_per_client_as_long_as_its_cost():
    instance = generated("koerkel", size=30)
    figure, solution = drawn(instance)
    spokes = figure.axes[0].collections[0].get_segments()
    lengths = [np.linalg.norm(ends[0] - ends[1]) * instance.costs.max() for ends in spokes]
    paid = instance.costs[np.array(solution["assignment"]) - 1, np.arange(30)]
    assert lengths == pytest.approx(paid, abs=2)


def test_other_costs_are_drawn_as_labelled_stars():
    assert {text.get_text() for text in drawn(INSTANCE)[0].axes[0].texts} == set("ABxy")


def test_an_unservable_client_is_shown():
    figure, _ = drawn(Instance.from_arrays([1], [[np.inf]], clients=["Aix"]))
    assert "Aix" in figure.texts[0].get_text()
