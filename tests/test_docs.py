"""Runs what the manual and the help show."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from pwlgen.cli import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(marker):
    pages = [page for page in PAGES if marker in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def checkout(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    shutil.copytree(ROOT / "tables", folder / "tables", ignore=shutil.ignore_patterns("*101*"))


@pages_with("```console")
def test_commands_print_what_is_shown(page):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            environment = {**os.environ, "PATH": path}
            printed = subprocess.check_output(command, shell=True, text=True, env=environment)
            assert printed == shown or not shown, command


@pages_with("```pycon")
def test_python_examples(page, library, folder, monkeypatch):
    # A reader starts Python in the clone, and can then import from examples/.
    monkeypatch.syspath_prepend(folder)
    for name in re.findall(r"^>>> import (\w+)", page.read_text("utf-8"), re.MULTILINE):
        if name in ("cvxpy", "linopy"):
            library(name)
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@pages_with("](")
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [h.lower().replace("'", "").replace(" ", "-") for h in headings]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_examples_in_the_help(run, command):
    examples = re.findall(r"^ +pwlgen (.*)", run(f"{command} --help").stdout, re.MULTILINE)
    assert examples
    for example in examples:
        run("", *shlex.split(example))
