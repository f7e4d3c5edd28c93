"""A table that the page makes, as a file that the command can read too."""

import io
from collections.abc import Iterable, Mapping

import numpy as np

from evenmatch.report.tables import Column
from evenmatch.writing.csv_text import write_columns


def as_csv(columns: Mapping[str, Iterable[object]]) -> bytes:
    texts = {heading: list(map(str, cells)) for heading, cells in columns.items()}
    table = {heading: Column(np.arange(len(own)), own) for heading, own in texts.items()}
    write_columns(table, stream := io.BytesIO())
    return stream.getvalue()
