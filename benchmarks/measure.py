"""Timing, memory and the yardstick."""

import time
import tracemalloc
from pathlib import Path

import loky
import numpy as np

import evenmatch as em
from evenmatch.core.market import model_of

STATUS = Path("/proc/self/status")


def best_time(work, repeats=5):
    """The least time of several runs, after one to warm up."""
    work()
    return min(time_once(work)[0] for _ in range(repeats))


def time_once(work):
    started = time.perf_counter()
    returned = work()
    return time.perf_counter() - started, returned


def peak_memory(work):
    """The most bytes that `work` holds at once. Kernels allocate nothing, so NumPy sees all."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def arrays(market):
    """A complete market's lists as two int32 arrays."""
    left, right, _ = model_of(market).profile
    return [side.targets.reshape(side.n_owners, -1).astype(np.int32) for side in (left, right)]


def yardstick(sides):
    """The time that NumPy takes to invert both sides' lists."""

    def invert():
        for lists in sides:
            positions = np.arange(lists.shape[1], dtype=np.int32)[None, :]
            np.put_along_axis(np.empty_like(lists), lists, positions, axis=1)

    return best_time(invert)


def proved(market, method):
    result = em.match(market, method)
    if not result.optimal:
        raise SystemExit(f"{method} was not proved optimal: {result}")
    return result


def table(header, rows):
    """Print a Markdown table a row at a time, and return it."""
    lines = [f"| {' | '.join(header)} |", "|---" * len(header) + "|"]
    print(*lines, sep="\n")
    for row in rows:
        lines.append(f"| {' | '.join(map(str, row))} |")
        print(lines[-1], flush=True)
    return "".join(f"{line}\n" for line in lines)


def in_a_new_process(work, *shape):
    """What it returns, and that process's peak of memory."""
    with loky.ProcessPoolExecutor(1) as pool:
        return pool.submit(_with_memory, work, *shape).result()


def _with_memory(work, *shape):
    return work(*shape), peak()


def peak(status=None):
    """From a process's status, as Linux gives it. getrusage would count its parent's peak too."""
    if status is None:
        status = STATUS.read_text() if STATUS.exists() else ""
    if "VmHWM:" not in status:
        return "not measured"
    return f"{int(status.split('VmHWM:')[1].split()[0]) / 1e6:.2f} GB"
