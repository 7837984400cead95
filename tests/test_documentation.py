"""Runs every example in the docstrings, the README and the manual.

The blocks of a page run in order, in one fresh folder that holds a copy of ``examples``:

- ``pycon``: as a doctest, with nothing predefined.
- ``console``: each ``$ mdd`` or ``$ cat`` line. Output that the page shows must match, with ``...``
  for what is left out. Other commands, which install or test the project, are left to CI.
- any block with ``title="name"``: written to a file of that name.
"""

import doctest
import importlib
import inspect
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mdd
from mdd import analysis as ra

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^( *)```(\w*)(.*)\n((?:.*\n)*?)\1```$", re.MULTILINE)


def modules_with_examples():
    for folder, package in (("mdd", "mdd"), ("analysis", "mdd.analysis")):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if ">>> " in path.read_text(encoding="utf-8"):
                parts = path.relative_to(ROOT / folder).with_suffix("").parts
                yield ".".join((package, *parts)).removesuffix(".__init__")


@pytest.fixture(autouse=True)
def _fresh_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


def run_doctest(test):
    complaints = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
    runner.run(test, out=complaints.append, clear_globs=False)
    assert not complaints, "".join(complaints)


def run_commands(block):
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        line, _, shown = entry.partition("\n")
        if line.split()[0] not in ("mdd", "cat"):
            continue
        done = subprocess.run(
            line, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        status = 2 if "mdd: error" in shown else 3 if "mdd: limit" in shown else 0
        matches = doctest.OutputChecker().check_output(shown, done.stdout, FLAGS)
        assert done.returncode == status, f"$ {line}\n{done.stdout}"
        assert matches or not shown.strip(), f"$ {line}\n{done.stdout}"


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_docstrings(name):
    module = importlib.import_module(name)
    tests = doctest.DocTestFinder().find(module, globs={"mdd": mdd, "ra": ra, "np": np})
    assert any(test.examples for test in tests)
    for test in tests:
        run_doctest(test)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for found in BLOCK.finditer(text):
        indent, language, attributes, body = found.groups()
        body = re.sub(f"^{indent}", "", body, flags=re.MULTILINE)
        if title := re.search(r'title="([^"]+)"', attributes):
            Path(title[1]).write_text(body, encoding="utf-8")
        elif language == "console":
            run_commands(body)
        elif language == "pycon":
            line = text.count("\n", 0, found.start(4))
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), line)
            run_doctest(test)
            names = test.globs
        else:
            assert ">>> " not in body, "an example outside a pycon block is never run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_first_page_leads_to_every_other():
    docs = ROOT / "docs"
    linked = re.findall(r"\]\(([^)#]+)", (docs / "index.md").read_text(encoding="utf-8"))
    pages = {page for page in docs.rglob("*.md") if page.parent.name != "reference"}
    assert pages - {docs / target for target in linked} == {docs / "index.md"}


def referenced():
    """Each name in the reference, with the members that it lists."""
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES if "reference" in page.parts)
    entries = re.findall(r"^::: (\S+)\n(?: +options:\n +members: \[(.*)\])?", text, re.MULTILINE)
    return {name: members.split(", ") if members else [] for name, members in entries}


def test_the_reference_lists_every_public_name():
    public = [f"{module.__name__}.{name}" for module in (mdd, ra) for name in module.__all__]
    assert sorted(referenced()) == sorted(public)


def test_every_public_function_says_what_it_returns_and_has_an_example():
    names = [
        x
        for name, members in referenced().items()
        for x in [name, *map(f"{name}.".__add__, members)]
    ]
    functions = {x: f for x in names if inspect.isfunction(f := pkgutil.resolve_name(x))}
    lacking = {
        name: heading
        for name, function in functions.items()
        for heading in ("Returns", "Examples")
        if f"{heading}\n" not in function.__doc__
        and (heading, function.__annotations__["return"])
        not in {("Returns", "None"), ("Returns", None)}
    }
    assert len(functions) > 100
    assert lacking == {}
