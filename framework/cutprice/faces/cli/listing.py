"""`cutprice list`: what is installed, as a JSON object and as text."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from cutprice.discovery.callers import callers
from cutprice.discovery.general_options import PREFIXED_OPTIONS, AccuracyOptions
from cutprice.discovery.loading import readers_of
from cutprice.discovery.registry import HOOKS, Registry
from cutprice.discovery.settings import option_keys
from cutprice.faces.cli.terminal import aligned
from cutprice.ground.options import Configurable
from cutprice.io import InputOptions
from cutprice.model.component import Component, RunComponent
from cutprice.model.problems import Method, Problem, Reader

Entry = dict[str, Any]

_KINDS = {kind.kind: kind for kind in HOOKS}


def catalogue(registry: Registry, problem: str | None) -> Entry:
    """Everything that is installed, or with `problem` everything that can serve it."""
    chosen = [registry.find(Problem, problem)] if problem else registry.components(Problem)
    readers = readers_of(registry, chosen[0]) if problem else registry.components(Reader)
    plugin_of = {id(one): name for name, own in registry.plugins.items() for one in own}

    def entries(components: list[Any]) -> list[Entry]:
        return [_entry(one, plugin_of[id(one)]) | called_by(one) for one in components]

    def called_by(component: Component) -> Entry:
        if problem and isinstance(component, RunComponent):
            return {"called_by": callers(registry, problem, component)}
        return {}

    others = [
        component
        for kind in HOOKS
        if kind not in (Problem, Method)
        for component in (readers if kind is Reader else registry.components(kind, problem))
    ]
    if problem:
        # A method that solves it as another problem calls the components of that one.
        foreign = (one for one in registry.components(RunComponent) if one not in others)
        others += [one for one in foreign if callers(registry, problem, one)]
    general: tuple[type[Configurable], ...] = (AccuracyOptions, InputOptions, *PREFIXED_OPTIONS)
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
    if isinstance(component, RunComponent):
        entry["default"] = component.default
    if isinstance(component, Method):
        entry["declares_spaces"] = component.exposes is not None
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
    yield from aligned(list(_component_rows(listed)), 3)
    yield "\n`cutprice list PROBLEM` describes a problem's components and every option."


def _component_rows(listed: Entry) -> Iterator[tuple[str, str, str]]:
    for plugin in listed["plugins"]:
        own = [one for one in listed["components"] if one["plugin"] == plugin["name"]]
        for kind in _KINDS:
            if names := [one["name"] for one in own if one["kind"] == kind]:
                yield f"  {plugin['name']}", kind + "s", ", ".join(dict.fromkeys(names))


def details(listed: Entry) -> Iterator[str]:
    entries = [*listed["problems"], *listed["methods"], *listed["components"]]
    for kind, base in _KINDS.items():
        if own := [entry for entry in entries if entry["kind"] == kind]:
            yield f"{kind.capitalize()}{'s' * (base is not Problem)}"
            shared = _options(base())
            described = {_sense(option) for option in shared}
            defaults = {(_sense(option), option["default"]) for option in shared}
            for option in shared:
                yield _option_line(option | {"name": f"NAME.{_sense(option)[0]}"}, indent=2)
            for entry in own:
                yield f"  {entry['name']}: {entry['description']}{_scope(entry)}"
                if "called_by" in entry:
                    yield from _callers_line(entry["called_by"], listed["methods"])
                # An option that several components have is described once.
                options = [o for o in entry["options"] if (_sense(o), o["default"]) not in defaults]
                if again := [_setting(option) for option in options if _sense(option) in described]:
                    yield f"      {'  '.join(again)}"
                yield from (_option_line(one) for one in options if _sense(one) not in described)
                described.update(map(_sense, options))
            yield ""
    yield "General options"
    yield from map(_option_line, listed["options"])
    yield "      scip.NAME  Any parameter of SCIP."


def _callers_line(names: list[str], methods: list[Entry]) -> Iterator[str]:
    if names:
        yield f"      Called by {', '.join(names)}."
    elif all(one["declares_spaces"] for one in methods if one["name"] != "auto"):
        yield "      Called by no method of this problem."


def _scope(entry: Entry) -> str:
    limits = [f"on {entry['space']} spaces"] if entry.get("space", "Space") != "Space" else []
    limits += [f"in {', '.join(entry['methods'])}"] if entry.get("methods") else []
    limits += ["off unless a method or --with enables it"] if entry.get("default") is False else []
    return f" [{'; '.join(limits)}]" if limits else ""


def _sense(option: Entry) -> tuple[str, str, str]:
    return option["name"].rpartition(".")[2], option["description"], str(option["choices"])


def _setting(option: Entry) -> str:
    default = option["default"] if option["type"] == "str" else json.dumps(option["default"])
    return f"{option['name']}={default}"


def _option_line(option: Entry, indent: int = 6) -> str:
    choices = f" ({', '.join(option['choices'])})" if option["choices"] else ""
    return f"{' ' * indent}{_setting(option)}  {option['description']}{choices}"
