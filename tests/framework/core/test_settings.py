"""Options, names and arguments are checked before the solve, with a suggestion."""

import pytest

import cutprice
from tests.framework.toys import binary

INSTANCE = binary.programme(0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"problem": "smalest"}, "Did you mean 'smallest'"),
        ({"method": "lisetd"}, "Did you mean 'listed'"),
        ({"method": "auto"}, "no default method"),
        ({"enable": ["count"]}, "Did you mean 'counts'"),
        ({"enable": ["counts"], "disable": ["counts"]}, "both on and off"),
        ({"options": {"rounding.maxcuts": 1}}, "Did you mean 'rounding.max_cuts'"),
        ({"options": {"ranking": "angle"}}, "Did you mean 'separation.ranking'"),
        ({"options": {"separation.ranking": "angel"}}, "Did you mean 'angle'"),
        ({"options": {"separation.max_cuts": "1.5"}}, "whole number"),
        ({"options": {"separation.max_cuts": 0}}, "at least 1"),
        ({"options": {"separation.disjoint": "maybe"}}, "true or false"),
        ({"options": {"epsilon": "nan"}}, "must be a number"),
        ({"options": {"scip.lp/pricin": "s"}}, "Did you mean 'scip.lp/pricing'"),
        ({"options": {"scip.lp/pricing": "?"}}, "does not take"),
        ({"options": {"scip.limits/nodes": "many"}}, "whole number"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"node_limit": 0}, "node limit"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
        ({"format": "rudy"}, "applies to a file"),
    ],
)
def test_a_bad_argument_is_named(keywords, message):
    with pytest.raises(cutprice.UsageError, match=message):
        binary.solve(INSTANCE, **keywords)


def test_scips_parameters_pass_through():
    hard = binary.knapsacks(0, 14)
    result = binary.solve(hard, options={"scip.limits/nodes": "3"})
    assert (result.status, result.nodes) == ("node_limit", 3)
    assert result.bound < binary.optimum(hard)
    assert binary.solve(hard, options={"scip.limits/time": 0}).status == "time_limit"
    assert binary.solve(hard, options={"scip.limits/gap": 0.05}).status == "gap_limit"


def test_a_setting_that_nothing_used_is_noted():
    result = binary.solve(INSTANCE, "own", options={"separation.ranking": "angle"}, enable=["box"])
    assert [note.split("'")[1] for note in result.notes if "no effect" in note] == [
        "separation.ranking",
        "box",
    ]


def test_the_users_settings_override_those_of_the_formulation():
    class Quiet(binary.Toy):
        name = "quiet"

        def solve(self, instance, run):
            space = binary.LazyChoices(instance)
            model = self.formulation(space, disable=["rounding"], options={"rounding.max_cuts": 9})
            model.variables(space, instance.cost)
            run.search(model)

    def rounding(**keywords):
        rows = binary.solve(INSTANCE, "quiet", Quiet, **keywords).components
        return [row for row in rows if row.name == "rounding"]

    assert not rounding()
    [capped] = rounding(enable=["rounding"], options={"rounding.max_cuts": 1})
    [uncapped] = rounding(enable=["rounding"])
    assert capped.found <= capped.calls
    assert uncapped.found > uncapped.calls


def test_a_subclass_changes_a_default_and_keeps_the_option():
    class Few(binary.Rounding):
        max_cuts = 7

    assert (Few().max_cuts, Few(max_cuts="3").max_cuts, binary.Rounding().max_cuts) == (7, 3, 500)
    assert Few.declared_options()["max_cuts"].help


def test_work_that_cannot_fit_in_memory_is_refused():
    cutprice.require_memory(1e6, "a small table")
    with pytest.raises(cutprice.UsageError, match="a large table needs about"):
        cutprice.require_memory(1e18, "a large table")


def test_a_misspelt_default_of_a_formulation_is_a_fault():
    class Misspelt(binary.Toy):
        name = "misspelt"

        def solve(self, instance, run):
            run.search(self.formulation(None, options={"separation.max_cut": 5}))

    with pytest.raises(cutprice.PluginError, match="Did you mean 'max_cuts'"):
        binary.solve(INSTANCE, "misspelt", Misspelt)
