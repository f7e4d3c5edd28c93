"""Each press of a button makes a new step, which never changes. So tabs cannot mix their data."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from evenmatch.web.plan import Plan
from evenmatch.web.screen import Position, Screen
from evenmatch.web.workers import Problem, Run, Workers

_MOST_STEPS = 100


@dataclass
class Step:
    position: Position
    run: Run[Screen]
    started: float = field(default_factory=time.monotonic)
    finished: threading.Event = field(default_factory=threading.Event)
    #: What it shows, or why there is nothing to show.
    screen: Screen | None = None
    problem: str = ""

    @property
    def status(self) -> str:
        return f"{self.run.activity} ({time.monotonic() - self.started:.0f} s)"


class Steps:
    """They are in memory alone, and the least recently seen are forgotten."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._steps: OrderedDict[str, Step] = OrderedDict()
        self._lock = threading.Lock()

    def start(self, work: Callable[..., Screen], plan: Plan, back: str, *more: Any) -> Step:
        position = Position(f"/step/{secrets.token_urlsafe(16)}", back)
        step = Step(position, Run(partial(work, position, plan, *more)))
        with self._lock:
            self._steps[position.address] = step
            if len(self._steps) > _MOST_STEPS:
                self.cancel(self._steps.popitem(last=False)[1])
        threading.Thread(target=self._finish, args=(step, plan), daemon=True).start()
        return step

    def find(self, token: str) -> Step | None:
        with self._lock:
            if step := self._steps.get(f"/step/{token}"):
                self._steps.move_to_end(step.position.address)
            return step

    def cancel(self, step: Step) -> None:
        if not step.finished.is_set():
            self._workers.cancel(step.run)

    def _finish(self, step: Step, plan: Plan) -> None:
        try:
            screen = self._workers.finish(step.run)
            step.screen = screen._replace(plan=screen.plan.sharing_files_with(plan))
        except Problem as problem:
            step.problem = str(problem)
        finally:
            step.finished.set()
