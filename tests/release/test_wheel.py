"""The wheel, unpacked outside the checkout."""

import re
import sys
import zipfile
from importlib import metadata

import pytest
from command import ROOT, printed_by
from hatchling.builders.wheel import WheelBuilder

from evenmatch.cli import main


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_in(package):
    found = (path for path in package.rglob("*.*") if "__pycache__" not in path.parts)
    return {path.relative_to(package).as_posix() for path in found}


def test_it_has_every_file_and_the_command(site):
    assert files_in(site / "evenmatch") == files_in(ROOT / "src/evenmatch")
    assert {"py.typed", "report/templates/report.html"} <= files_in(site / "evenmatch")
    (distribution,) = metadata.distributions(path=[str(site)])
    assert distribution.entry_points["evenmatch"].load() is main


def test_it_asks_for_every_library_that_it_imports(site):
    (distribution,) = metadata.distributions(path=[str(site)])
    asked = {"plain": set(), "web": set(), "cluster": set()}
    for line in distribution.requires:
        extra = re.search(r"extra == .(\w+)|$", line)[1] or "plain"
        name = re.match(r"[\w-]+", line)[0]
        asked.get(extra, set()).add(name.removeprefix("python-"))
    asked["web"] |= {"python_multipart", "starlette"}  # the second is FastAPI's own base
    for path in (site / "evenmatch").rglob("*.py"):
        lines = re.findall(
            r"(?m)^ *((?:import [\w.]+(?: as \w+)?$|from [\w.]+ import))", path.read_text("utf-8")
        )
        imported = {line.split()[1].partition(".")[0] for line in lines}
        extra = (
            "web" if "web" in path.relative_to(site).parts else "cluster" * (path.stem == "workers")
        )
        allowed = {"evenmatch", *sys.stdlib_module_names, *asked["plain"], *asked.get(extra, ())}
        assert imported <= allowed, path


def test_it_runs_the_first_example_and_the_workshop_day(site, tmp_path, beside_examples):
    (site / "evenmatch/runtime/version.py").write_text('VERSION = "from the wheel"')
    day = "examples/workshop-day/responses.csv --capacities examples/workshop-day/workshops.csv"
    lines = [
        "match examples/mentees.csv examples/mentors.csv",
        f"match {day} --out day.html --out day.xlsx",
    ]
    first, second = printed_by(lines, site / "evenmatch")
    assert "5 of 5, verified stable" in first
    assert "Written   day.html, day.xlsx" in second
    assert "Made by evenmatch from the wheel" in (tmp_path / "day.html").read_text("utf-8")
