"""What the installed cutprice offers, as lines of text, found through its public API alone.

A release records its surface with `python tests/project/released/surface.py > VERSION.txt`.
"""

import importlib
import inspect
import json
import re
import subprocess
import sys

import networkx as nx
import numpy as np

import cutprice

PLUGINS = ("atsp", "cutcone", "graphs", "l1", "maxcut", "minla", "splp", "submodular")
PACKAGES = (
    *("cutprice", "cutprice.io", "cutprice.lagrangian", "cutprice.testing"),
    *(f"cutprice_{name}" for name in PLUGINS),
)
SPECIAL_MEMBERS = {"__len__", "__iter__", "__getitem__", "__call__", "__add__", "_repr_html_"}
# Only the framework makes these, so their constructors are internal.
NOT_CONSTRUCTED = (cutprice.Run, cutprice.Node)


def python_names():
    public = {
        f"{package}.{name}": getattr(module, name)
        for package in PACKAGES
        for module in [importlib.import_module(package)]
        for name in module.__all__
    }
    for name, value in public.items():
        yield name
        if inspect.isfunction(value):
            yield name + parameters(value)
        if not inspect.isclass(value):
            continue
        if value not in NOT_CONSTRUCTED and inspect.isfunction(value.__init__):
            yield name + parameters(value.__init__, bound=True)
        for other, base in {**public, "ValueError": ValueError, "Exception": Exception}.items():
            if base in value.__mro__[1:]:
                yield f"{name} is a {other}"
        for member in members(value):
            yield f"{name}.{member}"
            found = getattr(value, member, None)
            if inspect.isfunction(found) or inspect.ismethod(found):
                bound = inspect.isfunction(inspect.getattr_static(value, member))
                yield f"{name}.{member}{parameters(found, bound)}"


def members(kind):
    """Methods, fields and the attributes that methods assign, inherited ones included."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith("cutprice"):
            names.update(vars(base), inspect.get_annotations(base))
            for targets in re.findall(r"^ +(self\.[\w., ]+)[:=]", inspect.getsource(base), re.M):
                names.update(re.findall(r"self\.(\w+)", targets))
    return [name for name in names if not name.startswith("_") or name in SPECIAL_MEMBERS]


def parameters(function, bound=False):
    """A signature without types, and with 0 for each default."""
    listed = list(inspect.signature(function).parameters.values())[bound:]
    bare = [
        one.replace(annotation=one.empty, default=one.empty if one.default is one.empty else 0)
        for one in listed
        if not one.name.startswith("_")
    ]
    return str(inspect.Signature(bare))


def commands():
    overview = _printed("--help")
    yield from (f"flag {flag}" for flag in _flags(overview))
    for command in re.findall(r"^  ([a-z-]+)  ", overview.partition("Commands:")[2], re.M):
        text = _printed(command, "--help")
        yield f"command {command}"
        arguments = re.findall(r"[A-Z]+", text.splitlines()[0].partition("[OPTIONS]")[2])
        yield from (f"command {command} argument {k} {name}" for k, name in enumerate(arguments))
        yield from (f"command {command} flag {flag}" for flag in _flags(text))


def components():
    listing = json.loads(_printed("list", "--json"))
    for section, entries in listing.items():
        yield from (f"list {section} key {key}" for entry in entries for key in entry)
    yield from (f"plugin {plugin['name']}" for plugin in listing["plugins"] if not plugin["error"])
    yield from _options("general", listing["options"])
    for entry in listing["problems"]:
        yield f"problem {entry['name']}"
        yield from _options(f"problem {entry['name']}", entry["options"])
        served = json.loads(_printed("list", entry["name"], "--json"))
        for one in served["methods"] + served["components"]:
            yield f"problem {entry['name']} has {one['kind']} {one['name']}"
    for one in listing["methods"] + listing["components"]:
        # Names of methods and generators, and their options, belong to one problem.
        owners = one["problems"] if one["kind"] in ("method", "generator") else [""]
        for owner in owners:
            title = f"{one['kind']} {owner} {one['name']}".replace("  ", " ")
            yield title
            yield from _options(title, one["options"])


def result_keys():
    matrix, path = 1 - np.eye(3), nx.path_graph(3)
    triangle_fails = np.array([[0, 1, 3], [1, 0, 1], [3, 1, 0]])
    for problem, instance, options in [
        ("atsp", matrix, {}),
        ("l1", matrix, {"goal": "rigidity"}),
        ("l1", triangle_fails, {}),
        ("maxcut", path, {}),
        ("minla", path, {}),
        ("qcp", np.eye(3), {}),
        ("qubo", matrix, {}),
        ("splp", (np.ones(3), matrix), {}),
    ]:
        saved = cutprice.solve(problem, instance, options=options).to_dict()
        yield from (f"result key {key}" for key in saved)
        yield from (f"result of {problem} solution key {key}" for key in saved["solution"])
        for name in ("components", "history"):
            yield from (f"result {name} key {key}" for row in saved[name] for key in row)


def _options(owner, options):
    for option in options:
        yield f"{owner} option {option['name']}"
        yield from (f"{owner} option {option['name']}={one}" for one in option["choices"] or ())


def _flags(text):
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M) + re.findall(r"^  (-\w),", text, re.M)


def _printed(*arguments):
    command = [sys.executable, "-m", "cutprice", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def surface():
    return {*python_names(), *commands(), *components(), *result_keys()}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
