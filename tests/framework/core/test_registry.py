"""Discovery of plugins."""

import os
import subprocess
import sys
import types

import pytest

import cutprice
from cutprice.discovery.registry import Registry
from tests.framework.toys import binary


def plugin(**hooks):
    module = types.ModuleType("outsider")
    for name, components in hooks.items():
        setattr(module, name, cutprice.hookimpl(lambda found=components: found))
    return module


def test_a_broken_installed_plugin_is_named_and_the_others_work(tmp_path):
    (tmp_path / "broken_plugin.py").write_text("import a_module_that_is_missing\n")
    (info := tmp_path / "broken-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[cutprice]\nbroken = broken_plugin\n")
    script = "import cutprice; r = cutprice.solve('maxcut', 'instances/maxcut/petersen.rudy')"
    done = subprocess.run(
        [sys.executable, "-c", f"{script}; print(r.objective, r.notes[0])"],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith("12.0 Plugin 'broken' failed to load: ModuleNotFoundError")


def test_every_built_in_plugin_loads():
    assert Registry().failures == {}


def test_a_misspelt_hook_is_rejected_with_the_nearest_one():
    with pytest.raises(cutprice.PluginError, match="Did you mean 'cutprice_separators'"):
        Registry([plugin(cutprice_seperators=[])])


@pytest.mark.parametrize(
    ("components", "cause"),
    [
        ([binary.Units()], "not an instance of cutprice.Separator"),
        ([cutprice.Separator()], "no name"),
    ],
)
def test_a_hook_must_return_named_components_of_its_kind(components, cause):
    with pytest.raises(cutprice.PluginError, match=cause):
        Registry([plugin(cutprice_separators=components)])


def test_order_is_by_priority_and_name_and_not_by_registration():
    def made(name, priority):
        return type("Made", (cutprice.Separator,), {"name": name, "priority": priority})()

    given = [made("toy-b", 0), made("toy-c", 5), made("toy-a", 0)]
    for extra in (given, given[::-1]):
        names = [one.name for one in Registry(extra).components(cutprice.Separator)]
        assert [name for name in names if name.startswith("toy")] == ["toy-c", "toy-a", "toy-b"]


def test_two_problems_of_one_name_are_a_fault():
    with pytest.raises(cutprice.PluginError, match="defined twice"):
        binary.solve(binary.programme(0), "listed", binary.Smallest)
