"""The ways in which pricing on raw PySCIPOpt goes wrong cannot be reached through cutprice."""

import time

import numpy as np
import pytest

import cutprice
from cutprice import Column
from tests.framework.toys import binary, partition

NO_HEURISTICS = ["diving", "restricted-master"]


def test_cuts_extend_to_later_columns_and_their_duals_reach_the_pricer():
    events = []

    class Watched(binary.Units):
        name, priority = "watched", 1

        def price(self, space, duals, node):
            [column] = super().price(space, duals, node)
            if duals.reduced_cost(column) < -1e-6:
                events.append(int(column.indices[0]))
            return [column]

    class Noted(binary.Rounding):
        name, priority = "noted", 1

        def separate(self, space, point):
            events.append("cut")
            return super().separate(space, point)

    late = 0
    for seed in range(8):
        events.clear()
        instance = binary.programme(seed)
        options = {"pricing.smoothing": "off", "tree.fixing": False}
        result = binary.solve(
            instance, "priced", Watched, Noted, options=options, disable=NO_HEURISTICS
        )
        assert result.objective == binary.optimum(instance)
        columns = [event for event in events if event != "cut"]
        assert len(columns) == len(set(columns)), "a column of the master priced negative again"
        late += any(event != "cut" for event in events[events.index("cut") :])
    assert late


def test_maximising_negates_the_costs_of_priced_columns():
    two_ways = partition.Family(2, ((0,), (1,), (0, 1)), (2, 3, 7))
    assert partition.solve(two_ways, problem="dearest").objective == 7
    assert partition.solve(two_ways, problem="cheapest").objective == 5


def test_a_priced_column_reaches_the_rows_of_the_lp():
    class Started(partition.Master):
        name = "started"

        def solve(self, instance, run):
            space = cutprice.Partition(2)
            model = cutprice.Formulation(lambda p: [c.indices for c, _ in p.columns(space)])
            model.priced(space, [Column(2, 0), Column(3, 1)])
            model.constrain(space, 1, 1)
            run.search(model)

    two_ways = partition.Family(2, ((0,), (1,), (0, 1)), (2, 3, 3))
    assert partition.solve(two_ways, Started, method="started").objective == 3


def test_a_column_in_another_order_is_the_same_column():
    seen = []

    class Shuffled(partition.Scan):
        name, priority = "shuffled", 1

        def price(self, space, duals, node):
            found = super().price(space, duals, node)
            return [Column(c.cost, order) for c in found for order in (c.indices, c.indices[::-1])]

    class Census(cutprice.Heuristic):
        name, space = "census", cutprice.Partition

        def find(self, space, node):
            seen.extend(column.indices.tolist() for column, _ in node.columns)

    for seed in range(4):
        instance = partition.family(seed)
        assert partition.solve(instance, Shuffled, Census).objective == partition.optimum(instance)
    assert seen
    assert all(items == sorted(items) for items in seen)


def test_columns_from_other_nodes_obey_the_decisions_of_this_one():
    depths = []

    class Census(cutprice.Heuristic):
        name, space = "census", cutprice.Partition

        def find(self, space, node):
            assert all(node.allows(column) for column, _ in node.columns)
            depths.append(node.depth)

    for seed in range(5):
        partition.solve(partition.family(seed, items=10), Census, disable=NO_HEURISTICS)
    assert max(depths) >= 2


def test_an_exact_pricer_that_ignores_the_decisions_is_a_fault():
    class Deaf(partition.Scan):
        name, priority = "deaf", 1

        def price(self, space, duals, node):
            return [min(self.run.instance.columns(), key=duals.reduced_cost)]

    with pytest.raises(cutprice.PluginError, match=r"'deaf'.*break a branching decision"):
        for seed in range(10):
            partition.solve(partition.family(seed), Deaf, disable=NO_HEURISTICS)


def test_heuristic_pricing_alone_is_refused():
    with pytest.raises(cutprice.UsageError, match="no exact pricer"):
        partition.solve(partition.family(0), enable=["sample"], disable=["scan"])


def test_an_exact_pricer_that_gives_up_proves_nothing():
    class Quitter(partition.Scan):
        name = "quitter"

        def price(self, space, duals, node):
            return cutprice.Priced(complete=False)

    instance = partition.family(0)
    with pytest.raises(cutprice.PluginError, match="neither a column nor a proof"):
        partition.solve(instance, Quitter, disable=["scan"])
    assert partition.solve(instance, Quitter).objective == partition.optimum(instance)


@pytest.mark.parametrize("bound", ["none", "total", "cost"])
def test_a_stop_in_the_middle_of_pricing_gives_a_valid_bound_or_none(bound, capfd):
    instance, bounds = partition.family(2), []
    for patience in range(1, 24, 2):
        calls = []

        class Stopped(partition.Scan):
            name = "stopped"

            def price(self, space, duals, node, calls=calls, patience=patience):
                calls.append(1)
                if len(calls) < patience:
                    return super().price(space, duals, node)
                self.run.env.limits.stop("time_limit")
                return []

        result = partition.solve(instance, Stopped, disable=["scan"], options={"bound": bound})
        assert result.status == ("time_limit" if len(calls) >= patience else "optimal")
        assert result.bound is None or result.bound <= partition.optimum(instance)
        bounds.append(result.bound)
    assert bounds[0] is None
    assert capfd.readouterr() == ("", "")
    assert bound == "none" or len(set(bounds)) > 2, "Lagrangian bounds rise on the way"


def test_the_time_limit_in_a_pricer_does_not_report_the_masters_value():
    class Slow(partition.Scan):
        name = "slow"

        def price(self, space, duals, node):
            while duals.cost_weight and not self.run.stopped:
                time.sleep(0.01)
            return [] if duals.cost_weight else super().price(space, duals, node)

    result = partition.solve(partition.family(0), Slow, disable=["scan"], time_limit=0.4)
    assert (result.status, result.bound) == ("time_limit", None)


def test_cuts_on_columns_are_refused_unless_the_exact_pricer_handles_them():
    class Blind(partition.Scan):
        name, handles_column_cuts = "blind", False

    with pytest.raises(cutprice.UsageError, match="handles_column_cuts"):
        partition.solve(partition.family(0), Blind, enable=["subset-rows"])


def test_scip_may_not_reason_from_the_restricted_columns():
    with pytest.raises(cutprice.UsageError, match="with pricing"):
        partition.solve(partition.family(0), options={"scip.presolving/maxrounds": -1})


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (Column(1, [99]), "outside"),
        (Column(np.nan, [0]), "NaN"),
        (Column(1, [0], -1), "negative"),
        (Column(1, [0], 0.5), "fractional"),
    ],
)
def test_a_malformed_column_is_a_fault(column, cause):
    class Sloppy(partition.Scan):
        name, priority = "sloppy", 1

        def price(self, space, duals, node):
            return [column]

    with pytest.raises(cutprice.PluginError, match=f"'sloppy'.*{cause}"):
        partition.solve(partition.family(0), Sloppy)
