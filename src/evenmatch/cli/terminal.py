"""Progress, notes, errors and Ctrl-C, on standard error; and text that is safe to print."""

import io
import logging
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

from rich.cells import cell_len

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.runtime import progress

NOT_STABLE, BAD_INPUT = 1, 2
#: Ctrl-C, `kill`, and a terminal that is closed.
_STOP_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]

# Work that ends sooner than this shows no progress at all.
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LOG_LINES = 10
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def run(command: Callable[[], object]) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # a count of stable matchings can be that long
    logger, notes = logging.getLogger("evenmatch"), _Notes()
    logger.addHandler(notes)
    try:
        command()
    except InputError as error:
        _exit(f"Error: {error}", BAD_INPUT)
    except NoSolution as error:
        _exit(f"No solution: {error}", NOT_STABLE)
    except MemoryError:
        _exit("Error: there is not enough memory for this market.", BAD_INPUT)
    finally:
        logger.removeHandler(notes)


def stop(number: int = signal.SIGINT) -> NoReturn:
    """End with the exit code by which shells know this signal."""
    with suppress(OSError):  # the terminal may be gone
        note("Stopped.")
    sys.exit(128 + number)


def say(text: str) -> None:
    print(_printable(text))


def note(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def columns(rows: Sequence[Sequence[object]], text_columns: int = 1) -> str:
    """Rows lined up, with text to the left and the remaining columns to the right.

    Unlike a Rich table, it never shortens a name, and it is quick for a million rows.
    """
    cells = [[_printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(index: int, cell: str) -> str:
        space = " " * (widths[index] - cell_len(cell))
        return cell + space if index < text_columns else space + cell

    return "\n".join("  ".join(map(padded, range(len(row)), row)).rstrip() for row in cells)


@contextmanager
def working() -> Iterator[None]:
    """Show what long work is doing, and turn Ctrl-C or SIGTERM into a plain message.

    Either unwinds the work, which stops its workers and removes its unfinished files.
    Compiled libraries can swallow a KeyboardInterrupt or turn it into another error, so the
    signal is remembered, and raised again at the next report of progress.
    """
    activity = ["Starting"]
    received: list[int] = []
    finished = threading.Event()

    def interrupt(number: int, _: object) -> None:
        # `timeout` and the like send theirs twice, and the second must not cut the unwinding short.
        if not received or number == signal.SIGINT:
            received.append(number)
            sys.unraisablehook = lambda _: None
            raise KeyboardInterrupt

    def listen(text: str | None) -> None:
        if received:
            raise KeyboardInterrupt
        activity[0] = text or activity[0]

    shower = threading.Thread(target=_show_progress, args=(activity, finished), daemon=True)
    shower.start()
    # Under `nohup`, SIGHUP is ignored, and must stay so.
    heeded = (
        n for n in _STOP_SIGNALS if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN
    )
    before = {number: signal.signal(number, interrupt) for number in heeded}
    try:
        with progress.listening(listen):
            yield
    finally:
        finished.set()
        shower.join()
        if received:
            stop(received[0])
        for number, handler in before.items():
            signal.signal(number, handler)


def _show_progress(activity: list[str], finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(_QUIET_SECONDS):
        return

    def status() -> str:
        return _printable(f"{activity[0]} ({time.monotonic() - started:.0f} s)")

    if not sys.stderr.isatty():
        shown, shown_at = "", started
        while not finished.is_set():
            if activity[0] != shown or time.monotonic() - shown_at > _SECONDS_BETWEEN_LOG_LINES:
                shown, shown_at = activity[0], time.monotonic()
                note(status())
            finished.wait(_QUIET_SECONDS)
        return

    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("line")
    with Live(spinner, console=Console(stderr=True), transient=True, redirect_stdout=False):
        while not finished.is_set():
            spinner.update(text=Text(status()))
            finished.wait(0.1)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(f"Note: {record.getMessage()}")


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def _exit(message: str, status: int) -> NoReturn:
    note(message)
    sys.exit(status)
