"""A random file of any shape, among decoys, gives the right market or a question that has it."""

import random

import pytest
from answering import holds, markets_by_answer
from forms import SHAPES, draft
from hypothesis import given, settings
from markets import seeds
from saving import as_csv

import evenmatch as em


def saved(form, folder):
    files = {role: folder / f"{role}.csv" for role in form.files}
    for role, path in files.items():
        path.write_text(as_csv(form.files[role]), "utf-8", newline="")
    return files


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
@settings(max_examples=settings().max_examples // 4)
@given(seeds)
def test_it_reads_rightly_or_asks(tmp_path_factory, shape, seed):
    form = shape(draft(random.Random(seed)))
    files = saved(form, tmp_path_factory.mktemp("form"))
    # With no question there is one market, and a refusal raises.
    markets = (market for market, _ in markets_by_answer(files, depth=4))
    assert any(holds(market, form.left, form.right, form.capacities) for market in markets)


@pytest.mark.parametrize(
    "shape",
    [s for s in SHAPES if s.__name__ in ("choices", "ranks", "list_in_a_cell", "two_files")],
    ids=lambda shape: shape.__name__,
)
def test_the_usual_shapes_seldom_lead_to_a_question(tmp_path, shape):
    def is_read(seed):
        try:
            return bool(em.read(**saved(shape(draft(random.Random(seed))), tmp_path)))
        except em.InputError:
            return False

    assert sum(map(is_read, range(20))) >= 18
