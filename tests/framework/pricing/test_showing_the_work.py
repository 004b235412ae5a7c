"""The log, the model's file, and what the result and its plot tell of the search."""

import logging

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

import cutprice
from cutprice.faces.cli.main import main
from cutprice.search.bcp import trace
from tests.framework.toys import binary, partition
from tests.framework.toys.textbook import MODELS

ASSIGNMENT = MODELS["assignment"]
CONVERGED = {"pricing.early_stop": False}


@pytest.fixture(scope="module")
def jobs():
    return ASSIGNMENT.branching_instance


def table(lines):
    header = next(line for line in lines if "incumbent" in line).replace("in LP", "lp").split()
    rows = (line.split() for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows if row[0][0].isdigit()]


def test_the_log_has_a_line_for_each_round_and_node(jobs, caplog, capsys):
    with caplog.at_level(logging.INFO, "cutprice"):
        result = ASSIGNMENT.solve(jobs, disable=[])
    rows = table(caplog.messages)
    ends = [int(row["node"]) for row in rows if row["step"] in ("branched", "closed", "stopped")]
    assert ends == list(range(1, result.nodes + 1))
    root = [row for row in rows if row["step"] == "pricing" and row["node"] == "1"]
    assert [float(row["master"]) for row in root] == pytest.approx(
        [one["master"] for one in result.rounds]
    )
    assert {row["depth"] for row in root} == {"0"}, "dives and probes are left out"
    assert all(float(row["bound"]) <= float(row["master"]) + 1e-4 for row in root[1:])
    assert [row["incumbent"] for row in rows if row["step"] == "solution"][-1] == (
        f"{result.objective:g}"
    )
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("keywords", "is_shown"),
    [
        ({}, False),
        ({"log": True}, True),
        ({"options": {"scip.display/verblevel": 4}}, True),
        ({"options": {"scip.display/verblevel": 0}}, False),
    ],
)
def test_the_log_is_printed_on_request(jobs, keywords, is_shown, capfd):
    result = ASSIGNMENT.solve(jobs, **keywords)
    printed = capfd.readouterr()
    assert (printed.out, "branched" in printed.err, result.notes) == ("", is_shown, ())


def test_scips_own_log_comes_with_a_note(capfd):
    options = {"scip.display/verblevel": 4, "scip.branching/pscost/priority": 10**6}
    result = binary.solve(binary.knapsacks(0, 10), options=options)
    assert "SCIP Status" in capfd.readouterr().out
    assert result.status == "optimal" and '"infeasible"' in result.notes[0]


def test_a_search_of_a_methods_own_logs_its_solutions(capsys):
    result = binary.solve(binary.knapsacks(0, 8), "own", log=True)
    last = table(capsys.readouterr().err.splitlines())[-1]
    assert float(last["incumbent"]) == float(last["bound"]) == result.objective


def test_the_root_bound_is_that_of_a_single_node(jobs):
    result, root = ASSIGNMENT.solve(jobs), ASSIGNMENT.solve(jobs, node_limit=1)
    assert result.root_bound == root.bound == root.root_bound < result.bound
    assert 0 < result.lp_seconds < result.seconds
    assert len(result.tree) == result.nodes
    assert all(node["parent"] < number for number, node in enumerate(result.tree) if number)
    assert cutprice.Result.from_dict(root.to_dict()) == root
    knapsacks = binary.knapsacks(0, 10)
    whole, root = (binary.solve(knapsacks, "without-lp", node_limit=limit) for limit in (None, 1))
    assert whole.root_bound == root.bound < whole.bound


def test_a_long_search_is_thinned_out(jobs, monkeypatch):
    whole = ASSIGNMENT.solve(jobs)
    monkeypatch.setattr(trace, "MAX_ROUNDS", 4)
    monkeypatch.setattr(trace, "MAX_NODES", 2)
    short = ASSIGNMENT.solve(jobs)
    assert len(short.rounds) <= 4 and short.tree == whole.tree[:2]
    assert (short.rounds[0], short.rounds[-1]) == (whole.rounds[0], whole.rounds[-1])


def test_the_plot_shows_the_rounds_and_the_tree(jobs):
    result = cutprice.Result.from_dict(ASSIGNMENT.solve(jobs).to_dict())
    _, rounds, tree, *_ = result.plot().axes
    assert rounds.lines[0].get_ydata().tolist() == [one["master"] for one in result.rounds]
    assert len(tree.collections[0].get_segments()) == result.nodes - 1


class Relaxed(partition.Master):
    name, searches = "relaxed", False

    def solve(self, instance, run):
        space = cutprice.Partition(instance.items)
        model = cutprice.Formulation(lambda point: None, offset=7, unit=2)
        model.priced(space, integer=False, count=(0, 4))
        model.constrain(space, 1, 1)
        run.search(model)


@pytest.mark.parametrize(("problem", "sign"), [("cheapest", 1), ("dearest", -1)])
def test_a_bound_comes_with_its_columns_and_duals(problem, sign):
    family = partition.family(2)
    result = partition.solve(family, Relaxed, problem=problem, method="relaxed")
    members = np.array([np.isin(range(family.items), one) for one in family.sets]).T
    costs, ones = 2 * np.array(family.costs), np.ones(family.items)
    best = sign * linprog(sign * costs, [np.ones(len(costs))], 4, members, ones).fun
    master, duals = result.master, result.master["duals"]
    assert result.status == "bound_only"
    assert (result.bound, master["value"]) == pytest.approx((best + 7, best + 7))
    assert sum(2 * one["cost"] * one["weight"] for one in master["columns"]) == pytest.approx(best)
    cover = sum(one["weight"] * np.isin(range(8), one["indices"]) for one in master["columns"])
    assert cover == pytest.approx(ones)
    assert sum(duals["rows0"]) + 4 * duals["Partition_count"][0] == pytest.approx(best)
    assert (sign * (costs - duals["rows0"] @ members - duals["Partition_count"]) > -1e-6).all()


def read(path, relaxed):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", relaxed)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue(), highs.getLp()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_written_master_has_the_roots_value(jobs, suffix, tmp_path):
    path = tmp_path / f"master.{suffix}"
    result = ASSIGNMENT.solve(jobs, write_model=path, options=CONVERGED)
    value, lp = read(path, relaxed=True)
    assert value == pytest.approx(result.rounds[-1]["master"])
    assert "rows0_11" in lp.row_names_ and any("Agent.3_count" in name for name in lp.row_names_)
    assert all(name.startswith("Agent.") for name in lp.col_names_)
    keywords = {"problem": "dearest", "write_model": path, "options": CONVERGED}
    result = partition.solve(partition.family(2), Relaxed, method="relaxed", **keywords)
    assert read(path, relaxed=True)[0] == pytest.approx(result.bound)


def test_the_written_master_has_the_cuts_on_columns(tmp_path):
    path, cuts = tmp_path / "master.lp", 0
    for family in map(partition.family, range(6)):
        keywords = {"enable": ["subset-rows"], "disable": ["diving"], "options": CONVERGED}
        if (result := partition.solve(family, write_model=path, **keywords)).rounds:
            assert read(path, relaxed=True)[0] == pytest.approx(result.rounds[-1]["master"])
            cuts += "cuts_0" in path.read_text()
    assert cuts


@pytest.mark.parametrize(("problem", "sense"), [("smallest", "min"), ("largest", "max")])
def test_a_written_model_of_variables_has_the_optimum(problem, sense, tmp_path):
    instance = binary.programme(0)
    binary.solve(instance, problem=problem, write_model=tmp_path / "model.lp")
    value, lp = read(tmp_path / "model.lp", relaxed=False)
    assert value == pytest.approx(binary.optimum(instance, sense))
    assert "Choices_8" in lp.col_names_


def test_the_model_is_written_although_a_component_fails(tmp_path):
    class Broken(partition.Scan):
        name, priority = "broken", 1

        def price(self, space, duals, node):
            raise KeyError

    with pytest.raises(cutprice.PluginError):
        partition.solve(partition.family(0), Broken, write_model=tmp_path / "model.lp")
    assert "rows0_7" in (tmp_path / "model.lp").read_text()


def test_a_method_without_a_formulation_says_that_it_writes_no_model(tmp_path):
    result = binary.solve(binary.knapsacks(0, 6), "own", write_model=tmp_path / "model.lp")
    assert "was not written" in result.notes[0] and not list(tmp_path.iterdir())


def test_the_command_takes_the_flags_and_checks_the_path_first(tmp_path, capfd):
    instance, path = tmp_path / "costs.lp", tmp_path / "model.mps"
    instance.write_text("0,1,9,9\n1,0,9,9\n9,9,0,1\n9,9,1,0\n")
    command = ["solve", "atsp", str(instance), "--method", "branch-and-cut", "--write-model"]
    for bad, cause in [("m.txt", ".lp or .mps"), ("no/m.lp", "folder"), ("costs.lp", "overwrite")]:
        assert main([*command, str(tmp_path / bad)]) == 2
        assert cause in capfd.readouterr().err
    assert main([*command, str(path), "--log", "--debug"]) == 0
    assert "incumbent" in capfd.readouterr().err and "ENDATA" in path.read_text()
