"""Reading a suite's TOML file and checking its keys and types."""

from __future__ import annotations

import math
import re
import tomllib
from typing import Any

from cutprice.ground.errors import InputError, suggest
from cutprice.io import Source

Section = dict[str, Any]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and all(type(item) is kind for item in value)


_KINDS: dict[str, Any] = {
    "text": lambda value: isinstance(value, str),
    "a number": _is_number,
    "a number of at least 0": lambda value: _is_number(value) and value >= 0,
    "a whole number of at least 1": lambda value: type(value) is int and value >= 1,
    "a table": lambda value: isinstance(value, dict),
    "a list of texts": lambda value: _is_list_of(str, value),
    "a list of seeds": lambda value: _is_list_of(int, value) and value and min(value) >= 0,
    "an array of tables": lambda value: _is_list_of(dict, value),
}

RUN_KEYS = {
    "method": "text",
    **dict.fromkeys(("time_limit", "gap"), "a number of at least 0"),
    **dict.fromkeys(("node_limit", "threads", "memory_limit"), "a whole number of at least 1"),
    **dict.fromkeys(("with", "without"), "a list of texts"),
    "set": "a table",
}
TOP_KEYS = {
    **RUN_KEYS,
    **dict.fromkeys(("title", "description", "problem"), "text"),
    **dict.fromkeys(("instances", "settings"), "an array of tables"),
    "seeds": "a list of seeds",
    "details": "a list of texts",
}
INSTANCE_KEYS = {
    **RUN_KEYS,
    **dict.fromkeys(("file", "generator", "name", "group", "problem", "format"), "text"),
    **dict.fromkeys(("optimum", "best_known"), "a number"),
    **dict.fromkeys(("parameters", "reference"), "a table"),
    "seeds": "a list of seeds",
    "tolerance": "a number of at least 0",
}
SETTING_KEYS = {**RUN_KEYS, "name": "text", "instances": "a list of texts"}


class SuiteFile:
    """The parsed file. `top`, `instances` and `settings` hold only known keys of the right type."""

    def __init__(self, source: Source) -> None:
        self._source = source
        try:
            self.top: Section = tomllib.loads(source.text)
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"at line (\d+)", str(error))
            cause = "this is not valid TOML: " + str(error).rpartition(" (at ")[0]
            raise source.error(cause, int(place[1]) if place else source.last_line) from None
        self.instances: list[Section] = []
        self.settings: list[Section] = []
        self._check(self.top, TOP_KEYS)
        self.instances = self.top.get("instances", [])
        self.settings = self.top.get("settings", [])
        for instance in self.instances:
            self._check(instance, INSTANCE_KEYS)
        for setting in self.settings:
            self._check(setting, SETTING_KEYS)

    def error(self, cause: str, section: Section, key: str | None = None) -> InputError:
        """An error at the key's line, or else at the start of its section."""
        lines = self._source.text.split("\n")
        start = 0
        for name, sections in (("instances", self.instances), ("settings", self.settings)):
            heads = [i for i, line in enumerate(lines) if re.match(rf"\s*\[\[\s*{name}\s*]]", line)]
            for head, other in zip(heads, sections, strict=False):
                start = head if other is section else start
        pattern = re.compile(rf"(^|[\s,{{\[]){re.escape(key or '')}\s*[=\]]")
        found = (i for i in range(start, len(lines)) if key and pattern.search(lines[i]))
        return self._source.error(cause, next(found, start) + 1)

    def _check(self, section: Section, keys: dict[str, str]) -> None:
        for key, value in section.items():
            if key not in keys:
                raise self.error(
                    f"there is no key '{key}' here. {suggest(key, keys)}", section, key
                )
            if not _KINDS[keys[key]](value):
                raise self.error(f"{key} must be {keys[key]}, not {value!r}", section, key)


def flattened(table: Section, prefix: str = "") -> Section:
    """TOML reads `a.b = 1` as nested tables, but here it is the option a.b."""
    flat: Section = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value if isinstance(value, int | float | list) else str(value)
    return flat
