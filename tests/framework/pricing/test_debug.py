"""`debug=True` names the component and its slip, and lets right plugins through."""

import dataclasses
import functools

import cutprice_assignment as assignment
import cutprice_cutting_stock as stock
import numpy as np
import pytest

import cutprice
from cutprice import Column, ColumnCut, Filter, Inequality
from tests.framework.toys import binary, partition, routing
from tests.framework.toys.textbook import MODELS, NO_HEURISTICS

ASSIGNMENT = MODELS["assignment"]
KNAPSACKS = binary.knapsacks(0, n=10)
BEST = min(binary.feasible_corners(KNAPSACKS), key=lambda point: point @ KNAPSACKS.cost)
START = {"values": BEST.tolist()}


@functools.cache
def fractional_family():
    families = map(partition.family, range(100))
    return next(one for one in families if partition.solve(one, disable=NO_HEURISTICS).nodes > 1)


def misreading(base, **changes):
    """A pricer that is right for other duals than it is given."""

    def price(self, space, duals, node):
        misread = {name: change(getattr(duals, name)) for name, change in changes.items()}
        return base.price(self, space, dataclasses.replace(duals, **misread), node)

    return type("Misreading", (base,), {"price": price})


class Forgetful(assignment.Knapsack):
    def price(self, agent, duals, node):
        super().price(agent, duals, node)


class Picky(assignment.Knapsack):
    def price(self, agent, duals, node):
        [column] = super().price(agent, duals, node)
        return [column] * bool(duals.reduced_cost(column) + duals.constant < 0)


def assign(pricer, **keywords):
    plugins = [assignment.Assignment, assignment.BranchAndPrice, pricer]
    return ASSIGNMENT.solve(ASSIGNMENT.instance(0), plugins=plugins, **keywords)


@pytest.mark.parametrize(
    ("pricer", "slip"),
    [
        (Forgetful, "lack its `return`"),
        (misreading(assignment.Knapsack, cost_weight=lambda _: 1.0), "ignores duals.cost_weight"),
        (misreading(assignment.Knapsack, values=np.negative), "wrong sign"),
        (misreading(assignment.Knapsack, cost_weight=np.negative), "wrong sign"),
        (
            misreading(assignment.Knapsack, values=np.negative, cost_weight=np.negative),
            "wrong sign",
        ),
        (Picky, "ignores duals.constant"),
    ],
)
def test_a_pricers_slip_is_named(pricer, slip):
    with pytest.raises(cutprice.PluginError, match=f"pricer 'knapsack'.*{slip}") as caught:
        assign(pricer, debug=True)
    assert caught.value.result.bound is None and caught.value.result.root_bound is None


def test_the_wrong_sign_is_found_where_the_rows_allow_only_the_other():
    model, pricer = MODELS["cutting-stock"], misreading(stock.Knapsack, values=np.negative)
    plugins = [stock.CuttingStock, stock.BranchAndPrice, pricer]
    with pytest.raises(cutprice.PluginError, match="wrong sign"):
        model.solve(model.instance(0), plugins=plugins, debug=True)


def test_a_pricer_that_ignores_the_column_cuts_it_declares_is_named():
    deaf = misreading(partition.Scan, column_cuts=lambda _: ())
    plugins = [partition.Cheapest, partition.Master, partition.SubsetRows, deaf]
    keywords = {"plugins": plugins, "enable": ["subset-rows"], "debug": True}
    with pytest.raises(cutprice.PluginError, match=r"'scan'.*ignores duals.column_cuts"):
        cutprice.solve("cheapest", fractional_family(), **keywords)


def test_infeasible_from_a_silent_pricer_gets_a_note_without_debug():
    result = assign(Forgetful)
    assert result.status == "infeasible"
    assert "'knapsack', which never gave" in result.notes[0]
    assert partition.solve(partition.Family(3, ((0, 1),), (1,))).notes == ()


@pytest.mark.parametrize("name", MODELS)
def test_right_models_pass(name):
    model = MODELS[name]
    instance = model.branching_instance
    best = model.solve(instance)
    result = model.solve(instance, debug=True, start=best, disable=[])
    assert (result.status, result.objective) == ("optimal", best.objective)
    assert [note for note in result.notes if not note.startswith("--debug holds")] == []


def test_a_pricer_may_leave_out_the_columns_that_a_nodes_bounds_rule_out():
    class Obedient(assignment.Knapsack):
        """It gives only sets with all the jobs that its agent must do."""

        def price(self, agent, duals, node):
            bonus = np.abs(duals.values[node.upper > 0]).sum() + agent.costs.sum()
            forced = dataclasses.replace(duals, values=duals.values + bonus * (node.lower > 0))
            return super().price(agent, forced, node)

    plugins = [assignment.Assignment, assignment.BranchAndPrice, Obedient]
    instance = ASSIGNMENT.branching_instance
    result = ASSIGNMENT.solve(instance, plugins=plugins, debug=True)
    assert (result.status, result.objective) == ("optimal", ASSIGNMENT.optimum(instance))
    assert "rule them out" in result.notes[0]


@pytest.mark.parametrize("problem", ["cheapest", "dearest"])
def test_right_column_cuts_and_heuristic_pricers_pass(problem):
    family, keywords = (
        fractional_family(),
        {"problem": problem, "enable": ["subset-rows", "sample"]},
    )
    debugged = partition.solve(family, debug=True, **keywords)
    assert debugged.objective == partition.solve(family, **keywords).objective


@pytest.mark.parametrize("method", ["listed", "lazy", "without-lp", "own"])
def test_right_cuts_decisions_and_fixings_pass(method):
    enable = ["rounding", "counts", "row-bounds", "reduced-costs"]
    result = binary.solve(KNAPSACKS, method, debug=True, start=START, enable=enable)
    assert (result.status, result.objective) == ("optimal", binary.optimum(KNAPSACKS))
    assert not any("only if" in note for note in result.notes)


class Plain(binary.Toy):
    """It has no `encode`."""

    name = "plain"

    def solve(self, instance, run):
        space = binary.Choices(instance)
        model = cutprice.Formulation(lambda point: point[space])
        model.variables(space, instance.cost)
        model.constrain({space: instance.matrix}, upper=instance.sides)
        run.search(model)


class Greedy(cutprice.Separator):
    name = "greedy"

    def separate(self, space, point):
        yield Inequality(np.flatnonzero(BEST), upper=BEST.sum() - 1)


class Lossy(cutprice.BranchingRule):
    name = "lossy"

    def branch(self, space, node):
        index = int(np.abs(node.point - 0.5).argmin())
        return [Inequality(index, 1, *[1 - BEST[index]] * 2)]


class Rash(cutprice.Propagator):
    name = "rash"

    def propagate(self, space, node):
        node.upper[BEST.argmax()] = 0
        return node.lower, node.upper


class Boastful(cutprice.Relaxation):
    name = "boastful"

    def relax(self, space, node):
        return cutprice.Relaxed(np.inf)


@pytest.mark.parametrize("start", [START, None])
@pytest.mark.parametrize(
    ("component", "slip"),
    [
        (Greedy, "separator 'greedy' gave an invalid cut.* removes {}"),
        (Lossy, "branching rule 'lossy' loses {}"),
        (Rash, "propagator 'rash' removed {} by the fixing"),
        (Boastful, "relaxation 'boastful' gave the bound inf.* holds {}"),
    ],
)
def test_what_removes_a_known_solution_is_named(component, slip, start):
    title = "the start solution" if start else r"a solution of value \S+"
    with pytest.raises(cutprice.PluginError, match=slip.format(title)) as caught:
        binary.solve(KNAPSACKS, "plain", Plain, component, debug=True, start=start)
    assert caught.value.result.bound in (None, caught.value.result.objective)
    assert not start or caught.value.result.objective == binary.optimum(KNAPSACKS)


def test_a_cut_is_held_against_a_start_that_is_not_optimal():
    class Busy(cutprice.Separator):
        name = "busy"

        def separate(self, space, point):
            return Inequality(range(space.size), lower=1)

    keywords = {"start": {"values": [0] * 10}, "debug": True}
    with pytest.raises(cutprice.PluginError, match=r"'busy'.*the start solution"):
        binary.solve(KNAPSACKS, "plain", Plain, Busy, **keywords)


def test_a_fixing_that_leaves_an_optimum_gets_only_a_note():
    class Dominance(cutprice.Propagator):
        name = "dominance"

        def propagate(self, space, node):
            node.lower[BEST.argmax()] = 1
            return node.lower, node.upper

    keywords = {"start": {"values": [0] * 10}, "debug": True}
    result = binary.solve(KNAPSACKS, "plain", Plain, Dominance, **keywords)
    assert (result.status, result.objective) == ("optimal", binary.optimum(KNAPSACKS))
    assert "'dominance' removed the start solution" in result.notes[0]


def test_an_invalid_cut_on_columns_is_named():
    class Stingy(cutprice.Separator):
        name = "stingy"

        def separate_columns(self, space, node):
            return [ColumnCut(lambda column: 1.0, upper=1)]

    with pytest.raises(cutprice.PluginError, match="'stingy' gave an invalid cut"):
        partition.solve(fractional_family(), Stingy, debug=True)


def test_filters_that_lose_a_solution_are_named():
    class Narrow(routing.ByArc):
        def allows(self, space, data, column):
            return super().allows(space, data, column) and len(column.data) < 2

    instance = MODELS["twins"].branching_instance
    keywords = {"plugins": [routing.Routing, routing.Twins, routing.Best, Narrow]}
    with pytest.raises(cutprice.PluginError, match="'by-arc' loses"):
        MODELS["twins"].solve(instance, debug=True, disable=[], **keywords)


def test_a_mistyped_problem_or_method_gets_a_warning_and_the_solve_goes_on():
    for attributes, advice in [
        ({"problem": "smalest"}, "Did you mean 'smallest'"),
        ({"problem": "smallest", "method": "listd"}, "Did you mean 'listed'"),
    ]:
        with pytest.warns(cutprice.InputWarning, match=f"separator 'greedy'.*{advice}"):
            result = binary.solve(KNAPSACKS, "listed", type("Typo", (Greedy,), attributes))
        assert result.objective == binary.optimum(KNAPSACKS) and advice in result.notes[0]


def test_a_mistyped_separate_gets_a_warning():
    typo = type("Typo", (cutprice.Separator,), {"name": "typo", "seperate": Greedy.separate})
    with pytest.warns(cutprice.InputWarning, match="'typo'.*rename its `seperate` to `separate`"):
        assert binary.solve(KNAPSACKS, "listed", typo).status == "optimal"


@pytest.mark.filterwarnings("ignore::cutprice.InputWarning")
@pytest.mark.parametrize(
    ("attributes", "advice"),
    [
        ({"problem": "asignment"}, "has problem = 'asignment', not 'assignment'"),
        ({"space": cutprice.Partition}, "has space = Partition, not Agent"),
        ({"space": None}, "has space = None: set it to the class.*Agent"),
        ({"space": cutprice.Space(3)}, "set it to the class.*Agent"),
        ({"exact": False}, "has exact = False"),
        ({"price": lambda *_: [(3, [0, 1])]}, r"return cutprice.Column\(cost, indices"),
    ],
)
def test_a_pricer_that_cannot_work_is_told_what_to_change(attributes, advice):
    with pytest.raises(cutprice.CutpriceError, match=f"pricer 'knapsack'.*{advice}"):
        assign(type("Slip", (assignment.Knapsack,), attributes))


def test_a_method_for_a_mistyped_problem_is_named():
    typo = type("Typo", (assignment.BranchAndPrice,), {"problem": "asignment"})
    with pytest.raises(cutprice.UsageError, match=r"problem = 'asignment'.*mean 'assignment'"):
        cutprice.solve("assignment", None, plugins=[assignment.Assignment, typo])


def test_a_pricer_with_no_space_among_spaces_of_several_types_gets_a_note():
    class Two(binary.Toy):
        name = "two"

        def solve(self, instance, run):
            model = cutprice.Formulation(lambda point: None)
            for space in (cutprice.Partition(2), binary.Complements(2)):
                model.constrain(model.priced(space), lower=1)
            run.search(model)

    class Anywhere(cutprice.Pricer):
        name = "anywhere"

        def price(self, space, duals, node):
            return [Column(1, [0]), Column(1, [1])]

    assert "'anywhere' names no space" in binary.solve(KNAPSACKS, "two", Two, Anywhere).notes[0]


@pytest.mark.parametrize("debug", [False, True])
def test_a_filter_without_allows_is_told_what_to_define(debug):
    class Lazy(cutprice.BranchingRule):
        name, priority = "lazy", 9

        def branch(self, space, node):
            return [Filter(1), Filter(2)]

    with pytest.raises(cutprice.PluginError, match=r"'lazy'.*must define allows"):
        partition.solve(fractional_family(), Lazy, disable=NO_HEURISTICS, debug=debug)
