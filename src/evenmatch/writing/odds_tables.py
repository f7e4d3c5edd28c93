"""A lottery as tables."""

from typing import TYPE_CHECKING

import numpy as np

from evenmatch.analysis.lotteries import Lottery, errors_of, odds_of
from evenmatch.core.arrays import inverse
from evenmatch.core.market import model_of
from evenmatch.report.tables import names_of, placements
from evenmatch.runtime.forks import require_polars

if TYPE_CHECKING:
    import polars as pl

_NO_CHANCE = 1e-9


def odds_table(found: Lottery) -> "pl.DataFrame":
    """A row for each pair that can occur, and one with no place for anyone who may go without."""
    require_polars()
    import polars as pl

    people, places = model_of(found.market).parts[:2]
    keys = ["person", "place"]
    odds = pl.DataFrame(odds_of(found)._asdict()).rename({"chance": "probability"})
    errors = pl.DataFrame(errors_of(found)._asdict()).rename({"chance": "standard_error"})
    table = odds.join(errors, keys, "left").with_columns(pl.col("standard_error").fill_null(0))
    without = 1 - np.bincount(odds_of(found).person, odds_of(found).chance, len(people))
    unsure = np.flatnonzero(without > _NO_CHANCE)
    nowhere = {
        "person": unsure,
        "place": np.full(len(unsure), len(places)),
        "probability": without[unsure],
    }
    table = pl.concat([table, pl.DataFrame(nowhere)], how="diagonal_relaxed")
    person, place, chance = (table[column].to_numpy() for column in (*keys, "probability"))
    order = np.lexsort((-chance, place == len(places), inverse(people.rows)[person]))
    return pl.DataFrame(
        {
            "left": names_of(people).gather(person),
            "right": names_of(places).gather(place),
            **table.drop(keys).to_dict(),
        }
    )[order]


def decomposition_table(found: Lottery) -> "pl.DataFrame":
    """A row for each person in each matching."""
    import polars as pl

    return pl.concat(
        placements(result).select(
            pl.lit(number).alias("matching"), pl.lit(weight).alias("weight"), "left", "right"
        )
        for number, (weight, result) in enumerate(found.decompose(), 1)
    )
