"""The manual's examples run. Run this file to rewrite the tables of methods and rules."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest
from command import ROOT, evenmatch, printed_by

import evenmatch as em
from evenmatch.cli.inputs import Files
from evenmatch.core.method import procedure_of
from evenmatch.reading.scheme import keys, parsing, settings
from evenmatch.reading.scheme.values import Pairs
from evenmatch.reading.showing import lists_of
from evenmatch.rules import RULES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCHEMES = (ROOT / "docs/schemes.md").read_text("utf-8")
RECIPES = dict(re.findall(r"(?ms)^### (.*?)\n(.*?)(?=^##)", SCHEMES.partition("\n## Recipes")[2]))
TABLE = re.compile(r"(?<=<!-- registry -->\n).*(?=<!-- /registry -->)", re.DOTALL)
SLOW_MACHINE = re.compile(r"(?m)^(.* \(\d+ s\)|Note: Compiling .*)\n")
pytestmark = pytest.mark.usefixtures("beside_examples")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def method_table():
    rows = [
        "Method,What it does,Also called,Markets,Guarantees,Rules,Options,Source".split(","),
        ["---"] * 8,
    ]
    for record in em.methods().values():
        rules = [rule for rule in record.rules if rule not in em.methods()["boston"].rules]
        lists = (
            procedure_of(record).called,
            record.markets,
            record.guarantees,
            rules,
            [f"`{option}`" for option in record.options],
        )
        rows.append([f"`{record.name}`", record.description, *map(", ".join, lists), record.paper])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def rule_flags():
    flags = {}
    for name, rule in RULES.items():
        own = f"--{name.replace('_', '-')}"
        flags |= {own: rule.flag} | {f"{own}-{form.ending}": form.flag for form in rule.forms}
    return flags


def rule_table():
    rows = [("Flag", "Says"), ("---", "---")]
    for name, (text, value) in rule_flags().items():
        typed = f"{name} {value or ''}".strip().replace("|", "\\|")
        rows.append((f"`{typed}`", text))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


WRITTEN = {ROOT / "docs/methods.md": method_table, ROOT / "docs/rules.md": rule_table}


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
        elif program == "cd":
            os.chdir(*arguments)
            printed = ""
        else:
            ran = evenmatch(*arguments)
            errors = re.sub(SLOW_MACHINE, "", ran.stderr)
            printed = (errors + ran.stdout).replace("\\", "/")
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_the_layouts_shown_hold_the_same_lists(tmp_path):
    examples = blocks(ROOT / "docs/files.md", "csv")
    assert len(examples) == 5
    for text in examples:
        (tmp_path / "left.csv").write_text(text)
        assert em.read("left.csv").to_dicts()["left"] == {"Ana": ["Lab", "Gym"], "Bo": ["Lab"]}


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_the_lists_that_it_says(title):
    recipe = RECIPES[title]
    for name, text in re.findall(r"(?s)`(\S+)`\n\n```csv\n(.*?)```", recipe):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, "utf-8")
    Path("scheme.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", recipe)[1], "utf-8")
    market = em.read("scheme.toml")
    lists = [f"{name}: {text}" for side in (False, True) for name, text in lists_of(market, side)]
    assert lists == re.findall(r"`(.*?)`", recipe.rpartition("\nGives ")[2])


def test_the_first_scheme_shown_matches():
    Path("scheme.toml").write_text(blocks(ROOT / "docs/schemes.md", "toml")[0], "utf-8")
    assert re.search(r"(?s)Method +generous.*Hana", evenmatch("match", "scheme.toml").stdout)


def test_every_key_of_a_scheme_is_in_the_reference():
    reference = SCHEMES.partition("\n## Recipes")[0]
    listed = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\| (`.*?`) \|", reference)))
    records = keys.Scheme, keys.Block, keys.Places
    assert {*listed} == {*(key.name for kind in records for key in fields(kind)), *parsing._RULES}
    for key in (*Pairs._fields, *(key.name for key in fields(keys.FromColumn))):
        assert re.search(rf"`{{[^`]* {key} = ", reference), key
    assert all(f"`{key}`" in reference for key in settings.SETTINGS)


def test_the_page_of_rules_runs_every_rule():
    commands = re.findall(r"(?m)^\$ .*", (ROOT / "docs/rules.md").read_text("utf-8"))
    assert {*rule_flags()} <= {*" ".join(commands).split()}


def test_every_flag_for_reading_is_in_the_reference():
    page = (ROOT / "docs/command.md").read_text("utf-8")
    flags = {f"--{flag.name.replace('_', '-')}" for flag in fields(Files)} - {"--left", "--right"}
    assert flags <= {*re.findall(r"--[\w-]+", page + rule_table())}


@pytest.mark.parametrize("page", WRITTEN, ids=lambda page: page.name)
def test_the_tables_from_the_records_are_current(page):
    assert TABLE.search(page.read_text("utf-8"))[0] == WRITTEN[page]()


def test_links_lead_somewhere():
    for page in (*PAGES, ROOT / "CHANGELOG.md"):
        for file, section in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")
        ):
            target = page.parent / (file or page.name)
            assert target.exists(), (page, file)
            if section:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
                assert section in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], (
                    page
                )


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_a_method_a_layout_and_a_rule_are_each_one_module_and_one_entry(tmp_path):
    package = shutil.copytree(
        ROOT / "src/evenmatch", tmp_path / "evenmatch", ignore=shutil.ignore_patterns("__pycache__")
    )
    for block in blocks(ROOT / "docs/architecture.md", "python"):
        (package / re.match(r"# (\S+)", block)[1]).write_text(block, "utf-8")
    for block in blocks(ROOT / "docs/architecture.md", "diff"):
        path = package / re.match(r"--- (\S+)", block)[1]
        for kept, added in re.findall(r"(?m)^ (.*\n)((?:\+.*\n)+)", block):
            text = path.read_text("utf-8")
            assert text.count(kept) == 1
            path.write_text(text.replace(kept, kept + re.sub(r"(?m)^\+", "", added)), "utf-8")
    Path("won.csv").write_text("Name,Silver,Gold\nAna,Gym,Lab\nBo,,Lab\n")
    Path("one.csv").write_text("left,right\nAna,\nBo,Lab\n")
    Path("both.csv").write_text("left,right\nAna,Gym\nBo,Lab\n")
    expected = {
        "match won.csv --method shortest-first": r"Ana +Gym +2nd\nBo +Lab +1st.*Ana: Lab > Gym",
        "match won.csv --method shortest-first --reverse --layout medals": r"Bo +\(unplaced\)",
        "match won.csv --budget 1 --out r.json": "1 placement in all.*1 of 2, verified.*Proved",
        "explain won.csv --budget 1 --matching one.csv": "Gym: it would break the rule: 1 pl",
        "verify won.csv --budget 1 --matching both.csv": "2 placements are over",
        "match won.csv --budget 1 --minimums 1": "The budget is 1 placement",
        "match won.csv --budget 1 --method boston": "cannot honour budget",
        "read won.csv --budget 1 --out s.toml --out m.json": "m.json",
        "match s.toml --rerun r.json": "The pairs are the same",
        "match m.json --rerun r.json": "The pairs are the same",
    }
    for pattern, printed in zip(expected.values(), printed_by(expected, package), strict=True):
        assert re.search(pattern, printed, re.DOTALL), printed
    paths = os.pathsep.join(map(str, (tmp_path, ROOT / "tests/support")))
    on_the_page = (
        "from visiting import visit; page = visit(left='Who,1st\\nAna,Lab'); "
        "print(page.change({'Budget': '1'}).market.to_dicts())"
    )
    shown = subprocess.check_output(
        [sys.executable, "-c", on_the_page], env=os.environ | {"PYTHONPATH": paths}
    )
    assert b"'budget': 1" in shown


if __name__ == "__main__":
    for page, table in WRITTEN.items():
        text = page.read_text("utf-8")
        start, end = TABLE.search(text).span()
        page.write_text(text[:start] + table() + text[end:], "utf-8")
