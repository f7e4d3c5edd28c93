"""evenmatch explain"""

from pathlib import Path
from typing import Annotated

from evenmatch.cli.flags import flag
from evenmatch.cli.inputs import Files, given_matching
from evenmatch.cli.method_flags import MethodOptions
from evenmatch.cli.settings import Settings
from evenmatch.cli.terminal import note, say, working
from evenmatch.cli.typed_names import named, sides_of
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.market import model_of
from evenmatch.core.verify import verify
from evenmatch.report.explaining import Explainer, explain

_NAME = (
    "A person or a place; write right:NAME for a place with a person's name. May be repeated. "
    "The default is every person, as in the report."
)


def command(
    files: Files,
    settings: Settings,
    name: Annotated[list[str] | None, flag("NAME", _NAME)] = None,
    matching: Annotated[
        Path | None, flag("FILE", "Explain this result or table, instead of matching.")
    ] = None,
    *,
    options: MethodOptions,
) -> None:
    """Say why a person or a place got what they did."""
    with working():
        if matching and (settings != Settings(settings.context) or options.given):
            raise InputError("--matching is explained as it stands. Leave out the method's flags.")
        market = files.read(settings.method)
        result = given_matching(matching, market) if matching else settings.run(market, options)
        if matching and (broken := verify(market, result).violations):
            note(f"Note: {matching} breaks these lists or rules; see verify. {broken[0]}")
        faults, texts, sides = Faults(), [], sides_of(market)
        for who in [named(text, sides) for text in name or ()]:
            with faults.collecting():
                texts.append(explain(result, who))
        faults.raise_any()
        if not name:
            everyone = model_of(market).parts.people.rows.tolist()
            texts = list(map("\n".join, Explainer.of(result).people(everyone)))
    say("\n\n".join(texts))
