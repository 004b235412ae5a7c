"""The manual's examples run, its links lead somewhere, and it names every hook and option."""

import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

import cutprice
from cutprice.discovery.general_options import PREFIXED_OPTIONS, AccuracyOptions
from cutprice.discovery.registry import HOOKS, Registry
from cutprice.faces.cli.main import main
from cutprice.io import InputOptions
from cutprice.model.component import Component

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
MANUAL = "\n".join(PAGES.values())
WORDS_IN_CODE = {
    word for span in re.findall(r"`([^`\n]+)`", MANUAL) for word in re.findall(r"[\w-]+", span)
}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [name for name, text in PAGES.items() if blocks(text, language)]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page):
    names = {"__name__": "example"}
    for block in blocks(PAGES[page], "python"):
        exec(compile(block, page, "exec"), names)
    assert any(not name.startswith("__") for name in names)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", pages_with("console"))
def test_console_examples_run(page):
    text = "".join(blocks(PAGES[page], "console")).replace("\\\n", " ")
    commands = [
        shlex.split(line[2:], comments=True) for line in text.splitlines() if line[:2] == "$ "
    ]
    assert commands
    for command in commands:
        assert command[0] == "cutprice"
        assert main(command[1:]) == 0, command


@pytest.mark.parametrize("page", pages_with("py"))
def test_excerpts_are_those_of_the_installable_examples(page):
    sources = [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/examples/*/*.py")]
    for block in blocks(PAGES[page], "py"):
        assert any(block in source for source in sources), block


def test_links_lead_to_files():
    for page, text in PAGES.items():
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", text, flags=re.DOTALL)
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            assert ((ROOT / page).parent / target).exists(), (page, target)


def test_the_readme_lists_every_page():
    assert [
        page for page in PAGES if page.startswith("docs") and page not in PAGES["README.md"]
    ] == []


def test_every_hook_is_documented_and_used_by_a_built_in_plugin():
    for kind, hook in HOOKS.items():
        assert f"`{hook}`" in PAGES["docs/hooks.md"]
        assert Registry().components(kind), hook


def test_every_component_and_option_is_documented():
    general = [kind() for kind in (InputOptions, AccuracyOptions, *PREFIXED_OPTIONS)]
    components = Registry().components(Component)
    assert [
        one.name for one in components if one.name not in WORDS_IN_CODE or not one.description
    ] == []
    options = [(one.name, name) for one in components + general for name in one.declared_options()]
    assert [option for option in options if option[1] not in WORDS_IN_CODE] == []


def test_every_public_name_is_documented():
    members = [
        name
        for kind in (cutprice.Run, cutprice.Formulation, cutprice.Node, cutprice.Problem)
        for name in vars(kind)
    ]
    public = [*cutprice.__all__, *members, *inspect.signature(cutprice.solve).parameters]
    assert [name for name in public if not name.startswith("_") and name not in WORDS_IN_CODE] == []


@pytest.mark.parametrize("name", ["assignment", "binpacking", "colouring", "cutting_stock"])
def test_a_tutorial_takes_at_most_sixty_lines(name):
    source = (ROOT / f"docs/examples/{name}/cutprice_{name}.py").read_text(encoding="utf-8")
    assert sum(bool(line.strip()) and '"""' not in line for line in source.splitlines()) <= 60
