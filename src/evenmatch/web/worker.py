"""The process that does the page's work: tasks come in on standard input, and answers go out."""

import logging
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any, BinaryIO

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.runtime import progress

ACTIVITY, DONE, PROBLEM = "activity", "done", "problem"


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a solver may print
    tasks: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_receive, args=(os.fdopen(os.dup(0), "rb"), tasks), daemon=True).start()

    def send(kind: str, value: Any) -> None:
        try:
            answers.write(pickle.dumps((kind, value)))
            answers.flush()
        except OSError:
            os._exit(0)

    # While the organiser looks for their files.
    for module in ("evenmatch.web.screens", "polars"):
        import_module(module)
    while True:
        _answer(tasks.get(), send)


def _receive(stream: BinaryIO, tasks: queue.Queue[bytes]) -> None:
    """However the server ends, this ends with it, even in the middle of a task."""
    try:
        while True:
            tasks.put(pickle.load(stream))
    finally:
        os._exit(0)


def _answer(task: bytes, send: Callable[[str, Any], None]) -> None:
    try:
        with progress.listening(lambda activity: send(ACTIVITY, activity) if activity else None):
            send(DONE, pickle.loads(task)())
    except (InputError, NoSolution) as error:
        send(PROBLEM, str(error))
    except MemoryError:
        send(PROBLEM, "There is not enough memory for this.")
    except Exception as error:
        logging.getLogger("evenmatch").exception("A fault in evenmatch")
        send(PROBLEM, f"This is a fault in evenmatch, not in your files: {error!r}")
    sys.stderr.flush()
