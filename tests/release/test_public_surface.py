"""Every public name, argument, flag and route, against the record in public_surface.txt.

What is in the record must work for ever. Run this file to add to it; nothing takes away from it.
"""

import inspect
from functools import cached_property
from pathlib import Path

import pytest
from command import EXAMPLE

import evenmatch as em
from evenmatch.cli import app
from evenmatch.core.method import procedure_of
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.rules import RULES
from evenmatch.solve import TIES
from evenmatch.study.experiments import STUDIES
from evenmatch.web.routes import ROUTERS
from evenmatch.writing.outputs import WRITERS

RECORD = Path(__file__).with_name("public_surface.txt")
TWO_SIDED, ONE_SIDED = em.read(*EXAMPLE), em.generate.uniform(3, one_sided=True)
RESULT = em.match(TWO_SIDED, trace=True)
#: One of each thing that a program can get hold of.
OBJECTS = (
    TWO_SIDED,
    RESULT,
    RESULT.costs,
    RESULT.trace[0],
    em.verify(TWO_SIDED, RESULT),
    em.Lattice(TWO_SIDED),
    em.lottery(ONE_SIDED, "serial"),
    em.methods()["balanced"],
    em.measures.welfare(RESULT),
    em.InputError(),
    em.NoSolution(),
)


def members(thing):
    inherited = {name for base in type(thing).__bases__ for name in dir(base)}
    return [name for name in dir(thing) if not name.startswith("_") and name not in inherited]


def functions():
    found = {"Lattice": em.Lattice}
    for prefix, module in (("", em), ("generate.", em.generate), ("measures.", em.measures)):
        named = {prefix + name: getattr(module, name) for name in module.__all__}
        found |= {name: value for name, value in named.items() if inspect.isfunction(value)}
    for thing in OBJECTS:
        named = {f"{type(thing).__name__}.{name}": getattr(thing, name) for name in members(thing)}
        found |= {name: value for name, value in named.items() if inspect.ismethod(value)}
    return found


def argument(position, parameter):
    if parameter.kind == parameter.VAR_KEYWORD:
        return "**"
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return f"{position}." * (parameter.kind != parameter.KEYWORD_ONLY) + parameter.name + default


def flags(command):
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    yield from (f"{n}.{p.name}{'?' * (not p.required)}" for n, p in enumerate(arguments, 1))
    for option in (p for p in command.params if p not in arguments):
        has_default = not (option.default is None or option.is_flag or option.required)
        default = f"={option.default}" * has_default
        yield from (flag + "!" * option.required + default for flag in option.opts)
        if "|" in (option.metavar or "") and option.metavar.islower():
            yield from (f"{option.opts[0]}:{value}" for value in option.metavar.split("|"))


def method(record):
    pool = em.Market.roommates({"a": ["b"], "b": ["a"]})
    market = {"one-sided": ONE_SIDED, "one-pool": pool}.get(record.markets[0], TWO_SIDED)
    yield from (argument(0, parameter) for parameter in procedure_of(record).parameters)
    yield from (f"takes:{what}" for what in (*record.markets, *record.rules))
    yield from (f"stats:{count}" for count in em.match(market, record.name).stats)


def commands():
    found = {name: app.get_command(None, name) for name in app.list_commands(None)}
    for command in found.values():
        command.add_all_flags()
    return found


def surface():
    found = {
        "evenmatch": em.__all__,
        **{type(thing).__name__: members(thing) for thing in OBJECTS},
        **{
            f"{name}()": [
                argument(*p) for p in enumerate(inspect.signature(f).parameters.values(), 1)
            ]
            for name, f in functions().items()
        },
        "rules": RULES,
        "ties": TIES,
        "read options": list(inspect.signature(ReadOptions).parameters),
        "write suffixes": list(WRITERS),
        "compare columns": [*em.compare(TWO_SIDED, []).columns, *em.compare(ONE_SIDED, []).columns],
        **{f"method {name}": method(record) for name, record in em.methods().items()},
        "command": [*flags(app), *commands()],
        **{f"command {name}": flags(command) for name, command in commands().items()},
        "experiments": list(STUDIES),
        "routes": [
            f"{verb}:{route.path}"
            for router in ROUTERS
            for route in router.routes
            for verb in route.methods
        ],
    }
    return {subject: list(dict.fromkeys(items)) for subject, items in found.items()}


def recorded():
    lines = (line.partition(":") for line in RECORD.read_text("utf-8").splitlines())
    return {subject: items.split() for subject, _, items in lines}


def facts(listed):
    return {(subject, item) for subject, items in listed.items() for item in (None, *items)}


def test_nothing_recorded_is_gone_and_nothing_is_public_by_accident():
    now, promised = facts(surface()), facts(recorded())
    assert not promised - now, "programs rely on these"
    assert not now - promised, "make these private, or run this file to promise them"


@pytest.mark.parametrize("name", [*functions(), "Market", "Result", "InputError", "NoSolution"])
def test_each_has_a_docstring_with_an_example(name):
    assert ">>> " in (functions().get(name) or getattr(em, name)).__doc__


def test_each_property_has_a_docstring():
    attributes = [getattr(type(thing), n, None) for thing in OBJECTS for n in members(thing)]
    properties = [a for a in attributes if isinstance(a, property | cached_property)]
    assert len(properties) > 10
    assert all(found.__doc__ for found in properties)


def test_each_name_is_in_the_manual():
    manual = " ".join(page.read_text("utf-8") for page in RECORD.parents[2].glob("docs/*.md"))
    names = [name.rpartition(".")[2] for name in functions()]
    names += [name for thing in OBJECTS for name in members(thing)]
    missing = [name for name in names if f"`{name}" not in manual and f".{name}" not in manual]
    options = {
        flag for c in commands().values() for p in c.params for flag in p.opts if "--" in flag
    }
    missing += [flag for flag in options if flag not in manual and f"`{flag[2:]}`" not in manual]
    assert not missing


if __name__ == "__main__":
    whole = recorded()
    for subject, items in surface().items():
        whole[subject] = list(dict.fromkeys([*whole.get(subject, ()), *items]))
    lines = (" ".join([f"{subject}:", *items]) + "\n" for subject, items in whole.items())
    RECORD.write_text("".join(lines), "utf-8", newline="\n")
