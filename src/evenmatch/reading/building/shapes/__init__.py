"""The three shapes that a block can have."""

from evenmatch.runtime.lazy import Records, on_first_call

with on_first_call():
    from evenmatch.reading.building.shapes.choices import SHAPE as CHOICES
    from evenmatch.reading.building.shapes.grid import SHAPE as GRID
    from evenmatch.reading.building.shapes.pairs import SHAPE as PAIRS

SHAPES = Records(choices=CHOICES, grid=GRID, pairs=PAIRS)
