"""Filling in the template."""

from __future__ import annotations

import re
import shutil
from importlib import resources
from pathlib import Path
from string import Template

from cutprice.discovery.registry import Registry
from cutprice.ground.errors import UsageError
from cutprice.model.problems import Problem

_PLACES = {
    "pyproject.toml": "pyproject.toml",
    "README.md": "README.md",
    "sample.txt": "sample.txt",
    "hooks.py": "$module/__init__.py",
    "problem.py": "$module/problem.py",
    "reader.py": "$module/reader.py",
    "method.py": "$module/method.py",
    "covers.py": "$module/covers.py",
    "test_plugin.py": "tests/test_$module.py",
}

# The files of the folder "pricing" are links to the tutorial on generalised assignment.
_TUTORIAL_NAMES = {
    "cutprice_assignment": "$module",
    "cutprice-assignment": "$distribution",
    "assignment_knapsack": "${module}_knapsack",
    "test_assignment": "test_$module",
    '"assignment"': '"$problem"',
    "solve assignment": "solve $problem",
    "\nassignment =": "\n$problem =",
}


def write_plugin(name: str, folder: Path, pricing: bool = False) -> list[Path]:
    """Write the package into a new or empty folder, and return its files. Raises UsageError."""
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]*[A-Za-z0-9])?", name):
        raise UsageError(
            f"'{name}' cannot name a plugin: begin with a letter, and use letters, digits, - and _"
        )
    problem = re.sub(r"^cutprice[-_]", "", name.lower())
    registry, module = Registry(), "cutprice_" + problem.replace("-", "_")
    if problem in {*registry.plugins, *(known.name for known in registry.components(Problem))}:
        raise UsageError(f"a plugin or a problem named '{problem}' is installed already")
    existed = folder.exists()
    if existed and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} exists already; nothing was written")
    names = {"problem": problem, "module": module, "distribution": module.replace("_", "-")}
    written = []
    try:
        for place, text in _templates(pricing).items():
            path = folder / Template(place).substitute(names)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(Template(text).substitute(names), encoding="utf-8")
            written.append(path)
    except OSError as error:
        if not existed:
            shutil.rmtree(folder, ignore_errors=True)
        raise UsageError(f"{folder} cannot be written: {error.strerror}") from None
    return written


def _templates(pricing: bool) -> dict[str, str]:
    """The text for each place."""
    folder = resources.files("cutprice.faces.scaffold") / ("pricing" if pricing else "template")
    texts = {one.name.removesuffix(".in"): one.read_text("utf-8") for one in folder.iterdir()}
    if not pricing:
        return {place: texts[template] for template, place in _PLACES.items()}
    return {_with_placeholders(place): _with_placeholders(text) for place, text in texts.items()}


def _with_placeholders(text: str) -> str:
    return re.sub("|".join(_TUTORIAL_NAMES), lambda found: _TUTORIAL_NAMES[found[0]], text)
