"""`cutprice list`: what is installed, as a JSON object and as text."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from cutprice.driver.terminal import aligned
from cutprice.io import InputOptions
from cutprice.loading import readers_of
from cutprice.model.component import Component, Worker
from cutprice.model.options import Configurable
from cutprice.model.problems import Method, Problem, Reader
from cutprice.registry import HOOKS, Registry
from cutprice.running.general_options import PREFIXED_OPTIONS, AccuracyOptions
from cutprice.running.settings import option_keys

Entry = dict[str, Any]

_KINDS = {kind.kind: kind for kind in HOOKS}


def catalogue(registry: Registry, problem: str | None) -> Entry:
    """Everything that is installed, or with `problem` everything that can serve it."""
    chosen = [registry.find(Problem, problem)] if problem else registry.components(Problem)
    readers = readers_of(registry, chosen[0]) if problem else registry.components(Reader)
    plugin_of = {id(one): name for name, own in registry.plugins.items() for one in own}

    def entries(components: list[Any]) -> list[Entry]:
        return [_entry(component, plugin_of[id(component)]) for component in components]

    others = [
        component
        for kind in HOOKS
        if kind not in (Problem, Method)
        for component in (readers if kind is Reader else registry.components(kind, problem))
    ]
    general = (AccuracyOptions, InputOptions, *PREFIXED_OPTIONS)
    return {
        "plugins": [
            {"name": name, "error": registry.failures.get(name)}
            for name in sorted([*registry.plugins, *registry.failures])
        ],
        "problems": entries(chosen),
        "methods": entries(registry.components(Method, problem)),
        "components": entries(others),
        "options": [option for kind in general for option in _options(kind())],
    }


def _entry(component: Component, plugin: str) -> Entry:
    entry: Entry = {
        "name": component.name,
        "kind": component.kind,
        "plugin": plugin,
        "description": component.description,
    }
    if isinstance(component, Problem):
        entry["sense"] = component.sense
    else:
        entry |= {"problems": _names(component.problem), "methods": _names(component.method)}
    if isinstance(component, Worker):
        entry["default"] = component.default
    if space := getattr(component, "space", None):
        entry["space"] = getattr(space, "__name__", str(space))
    return entry | {"options": _options(component)}


def _names(names: str | tuple[str, ...] | None) -> list[str] | None:
    return None if names is None else [names] if isinstance(names, str) else list(names)


def _options(owner: Configurable) -> list[Entry]:
    return [
        {
            "name": key,
            "type": type(option.default).__name__,
            "default": getattr(owner, option.name),
            "description": option.help,
            "choices": list(option.choices) or None,
            "minimum": option.minimum,
            "maximum": option.maximum,
        }
        for key, option in option_keys(owner).items()
    ]


def overview(listed: Entry) -> Iterator[str]:
    yield "Plugins"
    yield "  " + ", ".join(one["name"] for one in listed["plugins"] if not one["error"])
    yield "\nProblems and their methods"
    rows = []
    for problem in listed["problems"]:
        rows.append((f"  {problem['name']}", problem["description"]))
        rows += [
            (f"    {method['name']}", method["description"])
            for method in listed["methods"]
            if problem["name"] in (method["problems"] or [problem["name"]])
        ]
    yield from aligned(rows, 2)
    yield "\nComponents"
    yield from aligned(
        [
            (f"  {plugin['name']}", kind + "s", ", ".join(dict.fromkeys(names)))
            for plugin in listed["plugins"]
            for kind in _KINDS
            if (
                names := [
                    one["name"]
                    for one in listed["components"]
                    if (one["plugin"], one["kind"]) == (plugin["name"], kind)
                ]
            )
        ],
        3,
    )
    yield "\n`cutprice list PROBLEM` describes a problem's components and every option."


def details(listed: Entry) -> Iterator[str]:
    entries = [*listed["problems"], *listed["methods"], *listed["components"]]
    for kind, base in _KINDS.items():
        if own := [entry for entry in entries if entry["kind"] == kind]:
            yield f"{kind.capitalize()}{'s' * (base is not Problem)}"
            # Options that all components of a kind inherit are described once.
            shared = {one["name"].rpartition(".")[2]: one for one in _options(base())}
            for entry in own:
                yield f"  {entry['name']}: {entry['description']}{_scope(entry)}"
                for option in entry["options"]:
                    inherited = shared.get(option["name"].rpartition(".")[2])
                    if inherited is None or inherited["default"] != option["default"]:
                        yield _option_line(option)
            if shared:
                yield "  Each takes:"
                for name, option in shared.items():
                    yield _option_line(option | {"name": f"NAME.{name}"})
            yield ""
    yield "General options"
    yield from map(_option_line, listed["options"])
    yield "      scip.NAME  Any parameter of SCIP."


def _scope(entry: Entry) -> str:
    limits = [f"on {entry['space']} spaces"] if entry.get("space", "Space") != "Space" else []
    limits += [f"in {', '.join(entry['methods'])}"] if entry.get("methods") else []
    limits += ["off unless a method or --with enables it"] if entry.get("default") is False else []
    return f" [{'; '.join(limits)}]" if limits else ""


def _option_line(option: Entry) -> str:
    default = option["default"] if option["type"] == "str" else json.dumps(option["default"])
    choices = f" ({', '.join(option['choices'])})" if option["choices"] else ""
    return f"      {option['name']}={default}  {option['description']}{choices}"
