"""Small files in the present folder, and a market's lists in a line each."""

from pathlib import Path

import pytest
from command import evenmatch

import evenmatch as em


def write(files):
    """In a text, " / " starts a new row. Bytes are written as they are."""
    for name, contents in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        is_text = isinstance(contents, str)
        Path(name).write_bytes(contents.replace(" / ", "\n").encode() if is_text else contents)


def read(scheme, files, **options):
    write({"s.toml": scheme, **files})
    return em.read("s.toml", **options)


def read_left(keys, table, **options):
    """By a scheme of one block."""
    return read(f'[left] / file = "a.csv" / {keys}', {"a.csv": table}, **options)


def lists(market, side="left"):
    """Such as "Ana: Lab > Art = Gym; Bo:". Equals are in alphabetical order."""

    def line(tiers):
        return " > ".join(" = ".join(sorted(t)) if isinstance(t, list) else t for t in tiers)

    found = market.to_dicts()[side]
    return "; ".join(f"{name}: {line(tiers)}".strip() for name, tiers in found.items())


def refusal(*files, **options):
    with pytest.raises(em.InputError) as raised:
        em.read(*files, **options)
    return str(raised.value)


def through_scheme(*arguments):
    """The market that the command reads, once its saved scheme and JSON have given the same."""
    done = evenmatch("read", *arguments, "--out", "saved.toml", "--out", "saved.json")
    assert done.returncode == 0, done.stderr
    market = em.read("saved.toml")
    assert market == em.read("saved.json")
    return market


def seats(market):
    return market.to_dicts()["capacities"]
