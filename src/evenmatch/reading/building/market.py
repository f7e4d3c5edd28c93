"""A scheme to a market."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from evenmatch.core.market import Market, model_of
from evenmatch.core.model import Origin
from evenmatch.reading.building.assembling import Assembler
from evenmatch.reading.building.emails import Emails
from evenmatch.reading.building.from_blocks import BlockReader
from evenmatch.reading.building.from_formats import whole_market
from evenmatch.reading.building.opening import one_table
from evenmatch.reading.directory import Directory
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import File, Scheme
from evenmatch.reading.tables.loader import Loader
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.person_tables import numbers_in


def built(
    scheme: Scheme, loader: Loader, report: Report, unsettled: Collection[str] = ()
) -> Market:
    """A left side with no shape is in a format of its own, unless it is `unsettled`."""
    assembler = Assembler(scheme, loader, report)
    assembler.load_places(unsettled)
    if scheme.left[0].shapes or "left" in unsettled:
        market = BlockReader(assembler, unsettled).market()
    else:
        market = whole_market(assembler)
    settings = tuple(_settings(scheme, market, loader, report).items())
    report.notes[:0] = assembler.framer.notes()
    notes = tuple(dict.fromkeys([*loader.notes, *report.notes]))
    emails = Emails(report.emails, model_of(market).parts.people)
    origin = Origin(loader.paths, tuple(assembler.descriptions), notes, settings, emails)
    model_of(market).origin = origin._replace(places=assembler.sources)
    return market


def _settings(scheme: Scheme, market: Market, loader: Loader, report: Report) -> dict[str, Any]:
    """Those of [match], with any file read, and the people in the market's own spelling."""
    settings = dict(scheme.match)
    if not settings.keys() & {"weights", "consent"}:
        return settings
    people = Directory.exactly(model_of(market).parts.people, "")

    def spelt(name: Any) -> Any:
        return people.spelling(str(name)) if isinstance(name, str | int) else name

    if isinstance(weights := settings.get("weights"), File):
        path, encoding = Path(weights.file), weights.encoding
        table = (
            one_table(loader, weights)
            if weights.sheet
            else loader.table(path, "weight", encoding=encoding)
        )
        settings["weights"] = numbers_in(table, market, "weight", report.notes)
    elif isinstance(weights, dict):
        settings["weights"] = {spelt(name): weight for name, weight in weights.items()}
    if (consent := settings.get("consent")) is not None:
        settings["consent"] = list(map(spelt, consent if isinstance(consent, list) else [consent]))
    return settings
