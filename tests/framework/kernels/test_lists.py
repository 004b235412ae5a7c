"""Lists of kernels: how they are written, and compiling from them in other processes."""

import collections
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import cutprice
from cutprice.discovery.registry import Registry
from cutprice.ground import kernel_lists, kernel_signatures
from tests.project.samples import SAMPLES

PLUGIN = """
import collections, os
import numpy as np
import cutprice

Pair = collections.namedtuple("Pair", "values scale")

@cutprice.kernel
def first(pair): return pair.values.sum() * pair.scale
@cutprice.kernel
def second(table, shift=1): return table[0, 0] + shift

class Toy(cutprice.Problem):
    name = "toy"
    def evaluate(self, instance, solution): return solution

class Only(cutprice.Method):
    name, problem = "only", "toy"
    def solve(self, instance, run):
        run.submit(first(Pair(np.ones(2), 3)) + second(np.ones((2, 2), np.int32)))
        run.prove_optimal()

class Sample(cutprice.Generator):
    name, problem = "sample", "toy"
    def generate(self, rng): return "1"

class Text(cutprice.Reader):
    name, reads = "text", "toy"
    def read(self, source): return 1

@cutprice.hookimpl
def cutprice_problems(): return [Toy()]
@cutprice.hookimpl
def cutprice_methods(): return [Only()]
@cutprice.hookimpl
def cutprice_generators(): return [Sample()]
@cutprice.hookimpl
def cutprice_readers(): return [Text()]
"""
LIST = ["toy:first named('toy:Pair', f8[::1], i8)", "toy:second i4[:,::1], Omitted(1)"]


class Installed:
    """A stranger's package, found through its entry point."""

    def __init__(self, folder):
        self.folder, self.list = folder, folder / "toy" / "kernels.txt"
        for name, text in {
            "toy/__init__.py": PLUGIN,
            "toy-1.dist-info/METADATA": "Name: toy\nVersion: 1\n",
            "toy-1.dist-info/entry_points.txt": "[cutprice]\ntoy = toy\n",
            "instance": "1",
        }.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)

    def command(self, *words, cache="cache", **variables):
        variables |= {"NUMBA_CACHE_DIR": str(self.folder / cache), "PYTHONPATH": str(self.folder)}
        command = [sys.executable, "-m", "cutprice", *words]
        options = {"cwd": self.folder, "capture_output": True, "text": True}
        return subprocess.run(command, env=os.environ | variables, **options)

    def solve(self, **keywords):
        result = json.loads(self.command("solve", "toy", "instance", "--json", **keywords).stdout)
        assert result["objective"] == 8
        return result


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.delenv(kernel_lists.RECORDING, raising=False)
    return Installed(tmp_path)


@pytest.mark.slow
def test_a_recorded_list_lets_the_command_compile_all_that_a_solve_needs(toy):
    first = toy.solve(cache="other", CUTPRICE_LIST_KERNELS="1")
    assert toy.list.read_text().splitlines() == LIST
    assert first["compile_seconds"] > 0 and first["load_seconds"] > 0
    assert first["seconds"] < first["compile_seconds"]
    assert toy.command("compile", "toy").stdout == "toy  kernels ready: 2 of 2\n"
    assert toy.solve()["compile_seconds"] == 0


@pytest.mark.slow
def test_without_a_list_the_command_solves_a_sample(toy):
    assert "family 'sample'" in toy.command("compile", "toy").stdout
    assert toy.solve()["compile_seconds"] == 0
    assert not toy.list.exists()


@pytest.mark.slow
def test_a_bad_line_costs_a_solve_only_time_and_the_command_names_it(toy):
    text = f"\ufeff{LIST[0]} \r\ntoy:gone f8\ntoy:second f8[\n \ntoy:second f8\n"
    toy.list.write_bytes(text.encode() + b"\xff\n")
    assert toy.solve()["compile_seconds"] > 0
    done = toy.command("compile", "toy")
    assert (done.returncode, done.stdout) == (0, "toy  kernels ready: 1 of 5\n")
    assert re.findall(r"kernels.txt, line (\d): not compiled", done.stderr) == list("2356")
    assert "no attribute 'gone'" in done.stderr


@pytest.mark.slow
def test_the_command_fails_if_nothing_can_be_kept(toy):
    toy.list.write_text("\n".join(LIST))
    done = toy.command("compile", "toy", cache="instance")
    assert done.returncode == 1 and "cannot be kept" in done.stderr
    done = toy.command("compile", "toy", NUMBA_DISABLE_JIT="1")
    assert done.returncode == 1 and "NUMBA_DISABLE_JIT is set" in done.stderr
    assert "Did you mean" in toy.command("compile", "toi").stderr


def test_another_process_compiles_the_kernel_that_follows(toy, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(toy.folder))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(toy.folder / "cache"))
    pool = kernel_lists.CompilerPool([LIST, ["toy:second f8[:,::1], i8"]], 2)
    with kernel_lists.startup_clock.counting("compiling"):
        pool.before_compiling(LIST[0])
        while (pool.waiting or pool.running) and pool._threads[0].is_alive():
            pool._closed.wait(0.05)
    pool.close()
    assert [path.name.split(".")[1] for path in toy.folder.rglob("*.kernel")] == ["second"]
    assert [process.poll() is None for process in pool._processes] == [False]


Point = collections.namedtuple("Point", "x y")


@cutprice.kernel
def anything(value):
    return 0


@pytest.mark.parametrize(
    "value",
    [
        True,
        None,
        np.random.default_rng(0),
        np.zeros((2, 3), np.uint8).T,
        np.zeros((2, 3))[:, 1],
        np.frombuffer(b"1234", np.float32),
        np.zeros(2, [("entries", np.float32, (16,))]),
        ((1.5,), (), (1, 2)),
        Point(1, 2),
        Point(np.zeros(2, bool), (1, 2.0)),
    ],
    ids=range(10),
)
def test_a_line_names_the_types_of_a_call(value):
    line = kernel_signatures.line_of(anything.__wrapped__, (numba.typeof(value),))
    assert kernel_signatures._types(line.partition(" ")[2]) == (numba.typeof(value),)


@pytest.mark.slow
@pytest.mark.parametrize("problem", SAMPLES)
def test_every_line_of_our_lists_compiles(problem):
    path = kernel_lists.list_of(Registry().find(cutprice.Problem, problem))
    causes = list(map(kernel_signatures.compile_line, kernel_lists.listed_kernels(path)))
    assert causes and not any(causes), causes


@pytest.mark.parametrize("problem", SAMPLES)
def test_our_lists_have_the_kernels_of_the_samples(problem, tmp_path, monkeypatch):
    """If this fails, run it with CUTPRICE_LIST_KERNELS=1, and delete the lines that it replaces."""
    shipped = kernel_lists.list_of(Registry().find(cutprice.Problem, problem))
    cutprice.solve(problem, SAMPLES[problem])
    recorded = Path(tmp_path, "kernels.txt")
    monkeypatch.setenv(kernel_lists.RECORDING, "1")
    monkeypatch.setattr(kernel_lists, "list_of", lambda _: recorded)
    cutprice.solve(problem, SAMPLES[problem])
    assert set(kernel_lists.listed_kernels(recorded)) <= set(kernel_lists.listed_kernels(shipped))


@cutprice.kernel
def doubled(x):
    return 2 * x


@cutprice.kernel
def is_even(n):
    return True if n == 0 else not is_even(n - 1)


@cutprice.kernel
def squared(x):
    return x * x


def test_kernels_may_be_recursive_picked_at_run_time_and_called_by_numba():
    def picked(place, x):
        return (squared if place else doubled)(x)

    assert is_even(4) and numba.njit(lambda n: is_even(n))(3) is False
    assert doubled(1) + squared(1) == 3  # numba joins only functions whose types it knows
    with pytest.warns(numba.NumbaExperimentalFeatureWarning):
        assert [cutprice.kernel(cache=False)(picked)(place, 5) for place in (0, 1)] == [10, 25]
