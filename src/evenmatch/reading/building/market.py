"""A scheme to a market."""

from collections.abc import Collection

from evenmatch.core.market import Market, model_of
from evenmatch.core.model import Origin
from evenmatch.reading.building.assembling import Assembler
from evenmatch.reading.building.from_blocks import BlockReader
from evenmatch.reading.building.from_formats import whole_market
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.reading.tables.loader import Loader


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
    report.notes[:0] = assembler.framer.notes()
    notes = tuple(dict.fromkeys([*loader.notes, *report.notes]))
    origin = Origin(loader.paths, tuple(assembler.descriptions), notes, tuple(scheme.match.items()))
    model_of(market).origin = origin
    return market
