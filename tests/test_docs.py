"""The manual's examples run. Run this file to rewrite the table of methods."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from command import ROOT, evenmatch

import evenmatch as em

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = ROOT / "docs/methods.md"
TABLE = re.compile(r"(?<=<!-- registry -->\n).*(?=<!-- /registry -->)", re.DOTALL)
pytestmark = pytest.mark.usefixtures("beside_examples")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def method_table():
    rows = [
        ["Method", "What it does", "Markets", "Guarantees", "Rules", "Options", "Source"],
        ["---"] * 7,
    ]
    for record in em.methods().values():
        rules = [rule for rule in record.rules if rule in ("supervisors", "minimums")]
        lists = (
            record.markets,
            record.guarantees,
            rules,
            [f"`{option}`" for option in record.options],
        )
        rows.append([f"`{record.name}`", record.description, *map(", ".join, lists), record.paper])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


@pages_with("pycon")
def test_python_examples(page):
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert tried > 0
    assert failed == 0


@pages_with("console")
def test_command_examples(page):
    runs = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")))
    assert runs
    for line, expected in runs:
        program, *arguments = shlex.split(line.replace("python run.py", "evenmatch"))
        if program == "cat":
            printed = Path(*arguments).read_text("utf-8")
        else:
            ran = evenmatch(*arguments)
            errors = re.sub(r"(?m)^.* \(\d+ s\)\n", "", ran.stderr)  # progress, on a slow machine
            printed = (errors * (ran.returncode == 1) + ran.stdout).replace("\\", "/")
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_the_layouts_shown_hold_the_same_lists(tmp_path):
    examples = blocks(ROOT / "docs/files.md", "csv")
    assert len(examples) == 5
    for text in examples:
        (tmp_path / "left.csv").write_text(text)
        assert em.read("left.csv").to_dicts()["left"] == {"Ana": ["Lab", "Gym"], "Bo": ["Lab"]}


def test_the_table_of_methods_is_current():
    assert TABLE.search(REFERENCE.read_text("utf-8"))[0] == method_table()


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)


if __name__ == "__main__":
    REFERENCE.write_text(TABLE.sub(method_table(), REFERENCE.read_text("utf-8")), "utf-8")
