"""Runs tasks in other processes, since only a process can be stopped wherever it has got to."""

import json
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

from evenmatch.web.worker import ACTIVITY, DONE

Value = TypeVar("Value")

_MOST_AT_WORK, _MOST_IDLE = 4, 2
_START = (
    "import json, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = json.loads(sys.argv[1]); from evenmatch.web.worker import main; main()"
)
_DIED = "The work stopped by itself. There may not be enough memory for it."


class Problem(Exception):
    """Why a task gave nothing, in words for the organiser."""


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )

    def answer(self, task: Callable[[], Value], listen: Callable[[str], None]) -> Value | Problem:
        tasks, answers = self.process.stdin, self.process.stdout
        assert tasks
        assert answers
        pickle.dump(pickle.dumps(task), tasks)
        tasks.flush()
        while (message := pickle.load(answers))[0] == ACTIVITY:
            listen(message[1])
        return message[1] if message[0] == DONE else Problem(message[1])

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # this closes its pipes, and waits
            pass


class Run(Generic[Value]):
    """One task, which another thread may cancel."""

    def __init__(self, task: Callable[[], Value]) -> None:
        self.task, self.activity = task, "Starting"
        self.is_cancelled = False
        self.worker: _Worker | None = None

    def listen(self, activity: str) -> None:
        self.activity = activity


class Workers:
    """The last to have finished works next, since it may still hold the tables."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._at_work: set[_Worker] = set()
        self._lock, self._room = threading.Lock(), threading.Semaphore(_MOST_AT_WORK)

    def get_ready(self) -> None:
        self._idle.append(_Worker())

    def finish(self, run: Run[Value]) -> Value:
        """It waits for the answer, and raises `Problem` if there is none."""
        with self._room:
            worker, is_sound = self._taken_for(run), False
            try:
                answer, is_sound = worker.answer(run.task, run.listen), True
            except (OSError, EOFError, pickle.UnpicklingError):
                answer = Problem(_DIED)
            finally:
                self._take_back(run, worker, is_sound)
        if isinstance(answer, Problem):
            raise answer
        return answer

    def cancel(self, run: Run[Value]) -> None:
        with self._lock:
            run.is_cancelled = True
            if run.worker:
                run.worker.process.kill()

    def end(self) -> None:
        with self._lock:
            for worker in self._at_work:
                worker.process.kill()
            while self._idle:
                self._idle.pop().end()

    def _taken_for(self, run: Run[Value]) -> _Worker:
        with self._lock:
            if run.is_cancelled:
                raise Problem(_DIED)
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().end()
            run.worker = self._idle.pop() if self._idle else _Worker()
            self._at_work.add(run.worker)
            return run.worker

    def _take_back(self, run: Run[Value], worker: _Worker, is_sound: bool) -> None:
        with self._lock:
            run.worker = None
            self._at_work.remove(worker)
            if is_sound and not run.is_cancelled:
                self._idle.append(worker)
                if len(self._idle) > _MOST_IDLE:
                    self._idle.pop(0).end()
            else:
                worker.end()
