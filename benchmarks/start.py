"""The command's start-up."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import best_time, table


def start():
    """The command on 30 a side with no compiled cache, beside importing its libraries."""
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "cache")

        def python(*arguments):
            environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
            command = [sys.executable, *arguments]
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)

        python("-m", "evenmatch", "generate", "uniform", "30")
        imports = best_time(lambda: python("-c", "import numpy, numba, polars"))
        files = "left.csv", "right.csv", "--out", "out.csv"
        command = best_time(lambda: python("-m", "evenmatch", "match", *files))
        if cache.exists():
            raise SystemExit("A small market was compiled for.")
    row = f"{imports:.2f} s", f"{command:.2f} s", f"{command / imports:.2f}"
    return table(["`import numpy, numba, polars`", "`evenmatch match`", "Ratio"], [row])
