"""python run.py bench [--write] [NAME...]: the tables of docs/speed.md. Keep the machine idle."""

import re
import sys
from pathlib import Path

from benchmarks.allocation import draws, optima, welfare
from benchmarks.clearing import clearing
from benchmarks.couples import couples
from benchmarks.editing import editing
from benchmarks.exact import exact, growth, hard
from benchmarks.national import files, national
from benchmarks.others import others
from benchmarks.procedures import counting, heuristics, mutual, rounds
from benchmarks.real import page, wpi
from benchmarks.rules import supervisors
from benchmarks.schools import schools
from benchmarks.several import camps, reviews
from benchmarks.start import setup, start
from benchmarks.stronger import pools, stronger
from benchmarks.ties import ties

TWO_SIDED = exact, growth, others, hard, start, setup, rounds, heuristics, mutual, counting
CLEARING = ties, stronger, couples, clearing, pools
THE_REST = optima, draws, welfare, supervisors, camps, reviews, schools, national, files, wpi, page
BENCHMARKS = {run.__name__: run for run in (*TWO_SIDED, *CLEARING, *THE_REST, editing)}
MANUAL = Path(__file__).resolve().parents[1] / "docs/speed.md"


def rewrite(name, table):
    """A benchmark's table is the first after its name."""
    text = MANUAL.read_text("utf-8")
    old = re.compile(r"(?m)(^\|.*\n)+").search(text, text.index(f"`bench {name}`"))
    MANUAL.write_text(text[: old.start()] + table + text[old.end() :], "utf-8", newline="\n")


names = [word for word in sys.argv[1:] if word != "--write"] or list(BENCHMARKS)
if unknown := [name for name in names if name not in BENCHMARKS]:
    sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from: {', '.join(BENCHMARKS)}.")
for name in names:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}\n")
    if (table := BENCHMARKS[name]()) and "--write" in sys.argv:
        rewrite(name, table)
