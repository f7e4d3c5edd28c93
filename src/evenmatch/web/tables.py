"""A table that the page makes, as a file that the command can read too."""

import io
from collections.abc import Iterable, Mapping

from evenmatch.writing.csv_text import write_table


def as_csv(columns: Mapping[str, Iterable[object]]) -> bytes:
    import polars as pl

    texts = {heading: list(map(str, cells)) for heading, cells in columns.items()}
    write_table(pl.DataFrame(texts, dict.fromkeys(texts, pl.String)), stream := io.BytesIO())
    return stream.getvalue()
