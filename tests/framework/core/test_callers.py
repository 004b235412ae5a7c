"""What methods declare about their spaces: the choice of `auto`, the notes and the listing."""

import numpy as np
import pytest

import cutprice
from cutprice.discovery.registry import Registry
from cutprice.faces.cli.listing import catalogue, details


class Items(cutprice.Space):
    pass


class Elsewhere(cutprice.Space):
    pass


class Pick(cutprice.Problem):
    name, sense = "pick", "max"

    def evaluate(self, instance, chosen):
        return float(np.dot(instance, chosen))


class Direct(cutprice.Method):
    name, problem, exposes = "direct", "pick", ()

    def solve(self, instance, run):
        run.submit(np.arange(len(instance)) == np.argmax(instance))
        run.prove_optimal()


class Linear(cutprice.Method):
    name, problem, exposes = "linear", "pick", (Items,)

    def solve(self, instance, run):
        items = Items(len(instance))
        model = cutprice.Formulation(lambda point: point[items] > 0.5)
        model.variables(items, instance)
        model.require(items, cutprice.Inequality(range(items.size), 2, upper=3))
        run.search(model)


class Auto(cutprice.Method):
    name, problem = "auto", "pick"

    def solve(self, instance, run):
        run.delegate(run.preferred("direct", "linear"))


class AtMostOne(cutprice.Separator):
    name, space = "at-most-one", Items

    def separate(self, space, point):
        return cutprice.Inequality(range(space.size), upper=1)


class Optional(AtMostOne):
    name, default = "optional", False


class Stray(AtMostOne):
    name, space = "stray", Elsewhere


class Idle(cutprice.BranchingRule):
    name, space = "idle", Items

    def branch(self, space, node):
        return None


class PickPlugin:
    @cutprice.hookimpl
    def cutprice_problems(self):
        return [Pick()]

    @cutprice.hookimpl
    def cutprice_methods(self):
        return [Direct(), Linear(), Auto()]

    @cutprice.hookimpl
    def cutprice_separators(self):
        return [Optional(), type("Own", (AtMostOne,), {"name": "own"})()]


def solve(*plugins, **keywords):
    result = cutprice.solve("pick", [3, 5, 4], plugins=[PickPlugin(), *plugins], **keywords)
    assert result.objective == 5
    return result


@pytest.mark.parametrize(
    ("plugins", "keywords", "method"),
    [
        ([], {}, "direct"),
        ([AtMostOne], {}, "linear"),
        ([AtMostOne], {"disable": ["at-most-one"]}, "direct"),
        ([], {"enable": ["optional"]}, "linear"),
        ([Stray], {}, "direct"),
    ],
)
def test_auto_prefers_a_method_that_calls_what_the_user_added(plugins, keywords, method):
    result = solve(*plugins, **keywords)
    assert result.method == method
    assert any("auto chose linear" in note for note in result.notes) == (method == "linear")


@pytest.mark.parametrize(
    ("component", "method", "reason"),
    [
        (AtMostOne, "direct", "because direct does not call it. The method linear would."),
        (Idle, "linear", "because linear ended before it was needed."),
        (Stray, "linear", "because no method of pick calls it. It needs the space Elsewhere."),
    ],
)
def test_a_component_that_never_ran_gets_a_note(component, method, reason):
    (note,) = solve(component, method=method).notes
    assert note == f"'{component.name}' had no effect: this {component.kind} never ran, {reason}"


def test_a_component_that_ran_or_is_off_gets_none():
    assert solve(method="direct").notes == ()
    assert solve(AtMostOne, method="direct", disable=["at-most-one"]).notes == ()
    assert solve(AtMostOne, method="linear").notes == ()


def test_the_listing_names_the_callers():
    listed = catalogue(Registry([PickPlugin(), Stray]), "pick")
    called_by = {one["name"]: one.get("called_by") for one in listed["components"]}
    assert (called_by["own"], called_by["stray"], called_by["diving"]) == (["linear"], [], [])
    assert "      Called by linear." in details(listed)
