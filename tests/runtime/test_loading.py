"""A run imports only what it needs, and a name that waits behaves as one that did not."""

import ast
import inspect
import pickle
import subprocess
import sys
from importlib import import_module

import pytest
from command import EXAMPLE, ROOT

import evenmatch as em
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.runtime.lazy import on_first_call

LIBRARIES = """chardet dask fastapi fastexcel jinja2 loky matplotlib numba ortools pandas polars
    psutil pydantic scipy tomlkit xlrd xlsxwriter""".split()
OUR_PARTS = """allocation analysis cli.compare generate reading.building.rules.quotas
    reading.tables.zipped_workbook report.explaining solvers.flowing solvers.linear
    solvers.margins.sensitivity stable.both_sides stable.couples stable.heuristics
    stable.tied.search study web writing.excel""".split()
HEAVY = {*LIBRARIES, *(f"evenmatch.{part}" for part in OUR_PARTS)}


def loaded_by(code, *arguments):
    lister = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    command = [sys.executable, "-c", lister + code, *arguments]
    return {*subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()}


def test_a_small_run_loads_no_heavy_module(tmp_path):
    arguments = "match", *EXAMPLE, "--out", tmp_path / "out.csv"
    loaded = loaded_by("from evenmatch.cli import main; main()", *arguments)
    assert "evenmatch.stable.fairest" in loaded
    assert not HEAVY & loaded
    assert all(import_module(f"evenmatch.{part}") for part in OUR_PARTS)  # none has been renamed


def test_the_import_loads_next_to_nothing():
    loaded = loaded_by("import evenmatch.cli")
    assert "evenmatch.core.errors" in loaded
    assert not {*HEAVY, "numpy", "evenmatch.rules"} & loaded


def test_the_help_loads_no_heavy_library():
    loaded = loaded_by("from evenmatch.cli import main; main()", "--help")
    assert "evenmatch.cli.experiment" in loaded
    assert not {*LIBRARIES} & loaded


def test_the_records_load_no_method_and_no_reader():
    loaded = loaded_by("import evenmatch as em; [m.rules for m in em.methods().values()]")
    assert "evenmatch.registry" in loaded
    assert not {*HEAVY, "evenmatch.stable", "evenmatch.reading", "click"} & loaded


def test_a_pickle_opens_in_a_process_that_has_imported_nothing(tmp_path):
    market = em.Market.from_dicts({"Ana": ["X", "Y"]}, forbidden=[("Ana", "X")])
    things = market, em.methods()["tlq"], em.InputError("bad"), em.match
    (tmp_path / "things").write_bytes(pickle.dumps(things))
    code = """import pickle
market, record, error, match = pickle.load(open(sys.argv[1], "rb"))
assert market.to_dicts()["forbidden"]
assert match(market, record.name).pairs == {"Ana": "Y"} and record.options == ("order", "drop")
"""
    assert "evenmatch.allocation.family" in loaded_by(code, tmp_path / "things")
    assert pickle.loads(pickle.dumps(em.methods()["balanced"])) == em.methods()["balanced"]


def test_each_public_name_is_what_the_type_checker_is_told():
    tree = ast.parse((ROOT / "src/evenmatch/__init__.py").read_text("utf-8"))
    told = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            exec(ast.unparse(node), told)
    assert all(getattr(em, name) is told[name] for name in em.__all__)
    assert dir(em) == sorted(em.__all__)
    assert not hasattr(em, "mach")


def misuses(tree):
    """Where a name that may be a stand-in is needed as a class, a number or a part of a kernel."""
    for node in ast.walk(tree):
        match node:
            case ast.ExceptHandler(type=used) | ast.MatchClass(cls=used) if used:
                yield from ast.walk(used)
            case ast.Call(func=ast.Name("isinstance" | "issubclass"), args=[_, used]):
                yield from ast.walk(used)
            case ast.Call(func=ast.Name("suppress"), args=used):
                yield from used
            case ast.ClassDef(bases=used):
                yield from used
            case ast.FunctionDef(decorator_list=[ast.Name("kernel" | "helper")]):
                yield from ast.walk(node)


def test_every_stand_in_is_for_something_that_is_only_called():
    checked = 0
    for path in (ROOT / "src/evenmatch").rglob("*.py"):
        if "\nwith on_first_call():" not in (text := path.read_text("utf-8")):
            continue
        tree, real = ast.parse(text), {}
        (block,) = (node for node in tree.body if isinstance(node, ast.With))
        exec(ast.unparse(ast.Module(block.body, [])), real)
        del real["__builtins__"]
        assert not real.keys() & {getattr(node, "id", "") for node in misuses(tree)}, path
        if "Records(" not in text:
            assert all(callable(thing) or inspect.ismodule(thing) for thing in real.values()), path
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in real:
                assert callable(getattr(real[node.value.id], node.attr)), (path, node.attr)
        checked += 1
    assert checked > 20


def test_records_are_under_their_own_names():
    assert [source.name for source in SOURCES.values()] == list(SOURCES)
    assert [shape.key for shape in SHAPES.values()] == list(SHAPES)


def test_only_the_block_waits():
    module = {"__name__": "trial", "on_first_call": on_first_call}
    exec("with on_first_call():\n from no.such import thing\nfrom math import pi", module)
    assert module["pi"] > 3
    with pytest.raises(ModuleNotFoundError):
        module["thing"]()
