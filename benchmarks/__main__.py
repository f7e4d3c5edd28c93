"""python run.py bench [NAME...]: prints the tables of docs/speed.md. Run it on an idle machine."""

import sys

from benchmarks.allocation import draws, optima, welfare
from benchmarks.exact import exact, growth, hard
from benchmarks.national import files, national
from benchmarks.others import others
from benchmarks.procedures import counting, heuristics, mutual, rounds
from benchmarks.rules import supervisors
from benchmarks.start import start

TWO_SIDED = exact, growth, others, hard, start, rounds, heuristics, mutual, counting
BENCHMARKS = {
    run.__name__: run for run in (*TWO_SIDED, optima, draws, welfare, supervisors, national, files)
}

names = sys.argv[1:] or list(BENCHMARKS)
if unknown := [name for name in names if name not in BENCHMARKS]:
    sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from: {', '.join(BENCHMARKS)}.")
for name in names:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}\n")
    BENCHMARKS[name]()
