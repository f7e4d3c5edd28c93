"""What the answers in a grid or a long table are worth, with words put in order."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from evenmatch.reading.building.answers import stripped
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.scales import refusals
from evenmatch.reading.tables.cells import is_no_answer, name_key
from evenmatch.web.screens.check.controls import Control, Editing, options
from evenmatch.web.screens.check.keyed import values_in
from evenmatch.web.screens.check.panels import Panel

_MOST_WORDS = 40
_WORDS, _WORSE, _SAME, _NO = "words", "worse", "same", "no"
_STANDINGS = options(
    (_WORSE, "Acceptable"), (_SAME, "As good as the one above"), (_NO, "Unacceptable")
)
#: Each answer from the best, and how it stands. One that is not on the scale has no standing.
_Order = list[tuple[Any, str]]


class Word(NamedTuple):
    text: str
    standing: Control
    moves: list[Control]


class Scale:
    def __init__(self, panel: Panel, rated: list[int]) -> None:
        self._panel, self._block = panel, panel.source
        self._answers = _answers(panel, rated)
        self._is_worded = isinstance(self._block.scale, tuple)

    def controls(self) -> Iterator[Control]:
        key, block = self._panel.key, self._block
        now = _WORDS if self._is_worded else block.scale or ""
        kinds = [("ranks", "Ranks: low is best"), ("scores", "Scores: high is best")]
        kinds += [(_WORDS, "Words, in the order below")] * (self._is_worded or bool(self._answers))
        menu = options(*[("", "Choose…")] * (not now), *kinds)
        yield Control(f"{key}-scale", "The answers are", self._set_kind, "menu", now, menu)
        if not self._is_worded:
            refused = "; ".join(map(str, refusals(block)))
            label, sample = "These mean unacceptable", "0; -1; Cannot"
            yield Control(f"{key}-no", label, self._set_refused, value=refused, sample=sample)
        blank = str(block.blank or "no")
        blanks = {blank: f"As {blank}", "no": "Unacceptable", "last": "Tied last"}
        yield Control(
            f"{key}-blank", "A blank is", self._set_blank, "menu", blank, options(*blanks.items())
        )

    def words(self) -> Iterator[Word]:
        order = self._order(self._block) if self._is_worded else []
        for at, (word, standing) in enumerate(order):
            # By its text, so that the focus follows a word that moves.
            name = f"{self._panel.key}-word-{name_key(str(word)).encode(errors='replace').hex()}"
            menu = options(*[("", "Choose…")] * (not standing)) + _STANDINGS
            moves = [
                Control(
                    f"{name}-{way}",
                    f"Move {word} {way}",
                    partial(self._move, word, by),
                    "button",
                    sample=arrow,
                )
                for way, by, arrow in (("up", -1, "↑"), ("down", 1, "↓"))
                if 0 <= at + by < len(order)
            ]
            control = Control(
                name, f"Standing of {word}", partial(self._stand, word), "menu", standing, menu
            )
            yield Word(str(word), control, moves)

    def _order(self, block: Any) -> _Order:
        tiers = (tier if isinstance(tier, tuple) else (tier,) for tier in block.scale)
        order: _Order = [(w, _SAME if n else _WORSE) for tier in tiers for n, w in enumerate(tier)]
        refused = [(word, _NO) for word in block.no or ()]
        known = keys_of([*(word for word, _ in order + refused), *(block.ignore or ())])
        return order + [(w, "") for w in self._answers if name_key(w) not in known] + refused

    def _set_kind(self, editing: Editing, kind: str) -> None:
        refused = keys_of(self._block.no)
        words = tuple(word for word in self._answers if name_key(word) not in refused)
        editing.set_keys(
            self._panel.key, scale=words or (*self._answers,) if kind == _WORDS else kind
        )

    def _set_refused(self, editing: Editing, text: str) -> None:
        editing.set_keys(self._panel.key, no=tuple(values_in(text)))

    def _set_blank(self, editing: Editing, blank: str) -> None:
        editing.set_keys(self._panel.key, blank=None if blank == "no" else blank)

    def _stand(self, word: Any, editing: Editing, standing: str) -> None:
        self._keep(editing, [(w, standing if w == word else s) for w, s in self._now(editing)])

    def _move(self, word: Any, by: int, editing: Editing, _: str) -> None:
        """A word that passes from among the unacceptable to among the others changes with that."""
        order = self._now(editing)
        at = [w for w, _ in order].index(word)
        if 0 <= at + by < len(order):
            other, standing = order[at + by]
            order[at] = other, standing if standing in (_NO, "") else _WORSE
            order[at + by] = word, _NO if standing == _NO else _WORSE
            self._keep(editing, order)

    def _now(self, editing: Editing) -> _Order:
        block = editing.sources[self._panel.key][0]
        if not isinstance(block.scale, tuple):
            raise ValueError("Only words can be put in order.")
        return self._order(block)

    def _keep(self, editing: Editing, order: _Order) -> None:
        tiers: list[list[Any]] = []
        for word, standing in order:
            if standing == _SAME and tiers:
                tiers[-1].append(word)
            elif standing in (_SAME, _WORSE):
                tiers.append([word])
        if not tiers:
            raise ValueError("Keep at least one answer acceptable.")
        scale = tuple(tuple(tier) if tier[1:] else tier[0] for tier in tiers)
        refused = tuple(word for word, standing in order if standing == _NO)
        editing.set_keys(self._panel.key, scale=scale, no=refused or None)


def _answers(panel: Panel, rated: list[int]) -> list[str]:
    """As they first appear. None, if they are too many to put in order."""
    assert panel.frame
    table = panel.frame.table
    codes = table.distinct_codes(table.within(rated))
    if len(codes) > 10 * _MOST_WORDS:
        return []
    texts = (stripped(table.texts[code], panel.source.strip) for code in codes)
    found = {name_key(text): text for text in texts if text and not is_no_answer(text)}
    return [*found.values()] if len(found) <= _MOST_WORDS else []
