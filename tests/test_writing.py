import codecs
import json
from dataclasses import replace

import pandas as pd
import pytest

import evenmatch as em
from evenmatch.files.matchings import read_matching
from evenmatch.files.saving import save

LEFT = {"Zoë": ["Gym", 'A "big", room'], "Al": ["Gym"], "Bo": []}
RIGHT = {"Gym": ["Al", "Zoë"], 'A "big", room': ["Zoë"]}
MARKET = em.Market.from_dicts(LEFT, RIGHT)


def test_the_table_has_a_row_for_everyone_in_the_order_submitted(tmp_path):
    em.write(em.match(MARKET), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == codecs.BOM_UTF8 + (
        'left,right,left_choice,right_choice\nZoë,"A ""big"", room",2,1\nAl,Gym,1,1\nBo,,,\n'
    ).encode()


@pytest.mark.parametrize("name", ["out.csv", "OUT.JSON"])
def test_our_output_reads_back(tmp_path, name):
    result = em.match(MARKET)
    em.write(result, tmp_path / name)
    assert read_matching(tmp_path / name, MARKET, []) == result.pairs


def test_a_saved_result_holds_what_repeats_it(tmp_path):
    market = em.Market.from_scores([[1, 1, 1]] * 4, [[1, 1, 1]] * 4)
    em.write(em.match(market, "egalitarian", seed=9, ties="lottery"), tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text())
    settings = {key: saved[key] for key in ("method", "seed", "ties", "time_limit")}
    assert em.match(market, **settings, **saved["options"]).pairs == dict(saved["pairs"])
    assert saved["program_version"] == em.__version__
    assert saved["market_digest"] == market._digest != MARKET._digest


def test_options_are_copied_and_saved_in_plain_values(tmp_path):
    order = pd.Series([2, 0])
    result = em.match(em.generate.uniform(3, one_sided=True), "serial", order=order)
    order[0] = 1
    em.write(result, tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["options"] == {"order": [2, 0]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1]", "not a saved result"),
        ("{", "not a saved result"),
        ('{"format_version": 99}', "a later version"),
        ('{"format_version": 1, "pairs": [["Al", "Pool"]]}', "pair 1: 'Pool' is not in"),
        ('{"format_version": 1, "pairs": [["Al", "Gym"], ["Al", "Gym"]]}', "'Al' is repeated"),
    ],
)
def test_bad_saved_results(tmp_path, text, words):
    (tmp_path / "in.json").write_text(text)
    with pytest.raises(em.InputError, match=words):
        read_matching(tmp_path / "in.json", MARKET, [])


def test_an_unstable_result_is_never_written(tmp_path):
    result = em.match(MARKET)
    with pytest.raises(RuntimeError, match="wrong result"):
        em.write(replace(result, _places=result._places * 0 - 1), tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def interrupted(stream):
        stream.write(b"half")
        raise KeyboardInterrupt

    old = tmp_path / "old.csv"
    old.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save({old: lambda stream: stream.write(b"new"), tmp_path / "other.csv": interrupted})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
