"""evenmatch read"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Annotated, BinaryIO

from evenmatch.cli.flags import flag, switch
from evenmatch.cli.inputs import Files
from evenmatch.cli.summary import labelled, under_one_label
from evenmatch.cli.terminal import columns, note, say, working
from evenmatch.core.market import Market, model_of
from evenmatch.core.words import listing
from evenmatch.reading.asking import Attempt
from evenmatch.reading.building.rules.shown import about_people, about_places, other_rules
from evenmatch.reading.drafts import commented_scheme
from evenmatch.reading.markets import notes_on
from evenmatch.reading.scheme.parsing import is_scheme
from evenmatch.reading.showing import MOST_SHOWN, lists_of
from evenmatch.report.facts import market_facts
from evenmatch.writing.atomic import save
from evenmatch.writing.outputs import check_outputs
from evenmatch.writing.saved_json import market_json

_OUT = "Save the scheme as .toml, or the market as .json. May be repeated."
_LIST = "List, best first"
_MOST_LISTS = 30


def command(
    files: Files,
    out: Annotated[list[Path] | None, flag("FILE", _OUT)] = None,
    everything: Annotated[bool, switch("--all", "Show every list, to its end.")] = False,
) -> None:
    """Show the lists as read, what was left unused, and any doubts.

    Use it to check your files before you match. A scheme is a .toml file that records how they
    are read. You can edit it, and give it as LEFT.
    """
    out = out or []
    with working():
        check_outputs(out, files.paths, [".toml", ".json"])
        attempt = files.attempt()
        contents = _contents(attempt, out)
        save({path: partial(_write, data) for path, data in contents.items()})
    if attempt.market is None and attempt.has_draft:
        _offer_draft(attempt, list(contents))
    market = attempt.outcome()
    say("\n\n".join([*_tables(market, everything), _facts(market, out)]))


def _contents(attempt: Attempt, out: list[Path]) -> dict[Path, bytes]:
    """Without a market, a draft of the scheme is all that can be saved."""
    contents = {}
    for path in out:
        if is_scheme(path) and (attempt.market or attempt.has_draft):
            contents[path] = commented_scheme(attempt, path.parent).encode()
        elif attempt.market:
            contents[path] = market_json(attempt.market)
    return contents


def _write(data: bytes, stream: BinaryIO) -> None:
    stream.write(data)


def _offer_draft(attempt: Attempt, written: list[Path]) -> None:
    if written:
        note(f"Wrote a draft to edit: {listing(written, 10, str)}.")
    else:
        say(commented_scheme(attempt, Path()))
        note("That is a draft of a scheme. To edit it, save it with --out scheme.toml.")


def _facts(market: Market, written: list[Path]) -> str:
    found = [*market_facts(market), *under_one_label("Notes", notes_on(market))]
    if written:
        found.append(("Written", ", ".join(map(str, written))))
    return "\n".join(labelled(label, text) for label, text in found)


def _tables(market: Market, is_whole: bool) -> Iterator[str]:
    people, places, _, right, *_ = model_of(market).parts
    length = max(len(people), len(places)) if is_whole else MOST_SHOWN

    def table(header: list[str], rows: Iterable[Sequence[object]], size: int) -> str:
        shown = list(islice(rows, None if is_whole else _MOST_LISTS))
        text = columns([header, *shown], text_columns=len(header))
        n_hidden = size - len(shown)
        return f"{text}\nand {n_hidden:,} more; --all shows them" if n_hidden else text

    facts = about_people(market) | {_LIST: (text for _, text in lists_of(market, False, length))}
    yield table(list(facts), zip(*facts.values(), strict=True), len(people))
    if model_of(market).parts.is_pool:
        return
    facts = about_places(market)
    theirs, shared = lists_of(market, True, length), model_of(market).rules.shared_lists
    if right is not None and shared is None:
        facts[_LIST] = (text for _, text in theirs)
    yield table(list(facts), zip(*facts.values(), strict=True), len(places))
    if shared is not None:
        yield table(["Ranked by", _LIST], theirs, shared.n_owners)
    for heading, lines in other_rules(market).items():
        yield table([heading], ([line] for line in lines), len(lines))
