"""Slow work on the window's own thread, done a step at a time between the user's keys and clicks.

The work is a generator that yields wherever it may be paused. Another thread would not do for it: that would share the
interpreter with the window, and the segments' half-finished tables too. Work that shares nothing, and that the user
waits for, goes to `background.py`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from enum import IntEnum
from time import monotonic

from PySide6.QtCore import QObject, QTimer

_END = object()


class Priority(IntEnum):
    """A job gets a turn only while no job of an earlier priority is due. Jobs of one priority take turns."""

    DRAWING = 0
    """Putting the rest of the page in view on the screen."""
    CALCULATING = 1
    """Working out what the page in view or the header is waiting for."""
    IDLE = 2
    """Details that the user can do without for a while."""


class Job:
    """One kind of slow work. Its owner keeps it, and starts it with new steps whenever the old ones are out of date.

    `after_turn` is called after each turn that the scheduler gives the job, including the last, by when `is_active` is
    false. An error in a step ends the job and is raised on: to the caller of `run_for` or `finish`, or else through
    Qt to `sys.excepthook`, like an error in any other action.
    """

    def __init__(
        self, scheduler: Scheduler, priority: Priority, after_turn: Callable[[], object] | None = None
    ) -> None:
        self.priority, self.after_turn = priority, after_turn
        self.due = 0.0
        """The time, by `monotonic`, before which the job gets no turn."""
        self.turn_length = 0.0
        self._scheduler = scheduler
        self._steps: Iterator[object] | None = None
        self._is_paused = self._is_in_step = False
        scheduler.jobs.append(self)

    @property
    def is_active(self) -> bool:
        """Whether the job has been started, and has not yet ended or been cancelled."""
        return self._steps is not None

    @property
    def wants_turn(self) -> bool:
        """Whether the scheduler may give the job a turn, once it is due."""
        return self.is_active and not self._is_paused and not self._is_in_step

    def start(self, steps: Iterator[object], delay: float = 0.0, turn_length: float = 0.0) -> None:
        """Replace whatever the job was doing with `steps`.

        A `delay`, in seconds, lets the window paint first. Each turn takes steps for `turn_length` seconds, and at
        least one.
        """
        self._steps, self._is_in_step = steps, False
        self.due, self.turn_length = monotonic() + delay, turn_length
        self._scheduler.plan_next_turn()

    def cancel(self) -> None:
        self._steps = None

    def pause(self) -> None:
        """Give the job no turn until `resume`, even if it is started anew meanwhile."""
        self._is_paused = True

    def resume(self) -> None:
        self._is_paused = False
        self._scheduler.plan_next_turn()

    def run_for(self, seconds: float) -> None:
        """Take steps now, whatever the delay or pause, until the time is up or the job ends. At least one is taken."""
        until, steps = monotonic() + seconds, self._steps
        if steps is None or self._is_in_step:
            return
        try:
            while self._take_step(steps) and monotonic() < until:
                pass
        finally:
            self._scheduler.plan_next_turn()

    def finish(self) -> None:
        """Run the job to its end now."""
        self.run_for(math.inf)

    def _take_step(self, steps: Iterator[object]) -> bool:
        """Return whether `steps` goes on. A step may itself cancel the job, or start it anew."""
        self._is_in_step, goes_on = True, False
        try:
            goes_on = next(steps, _END) is not _END
        finally:
            self._is_in_step = False
            if not goes_on and self._steps is steps:
                self._steps = None
        return self._steps is steps


class Scheduler(QObject):
    """Gives one job one turn each time round the event loop, so that keys, clicks and painting come in between."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        """Every job, with the one that has waited longest for a turn first."""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._give_turn)

    def plan_next_turn(self) -> None:
        """Set the timer for the job that is due first."""
        if times := [job.due for job in self.jobs if job.wants_turn]:
            self._timer.start(max(0, math.ceil(1000 * (min(times) - monotonic()))))
        else:
            self._timer.stop()

    def _give_turn(self) -> None:
        due = [job for job in self.jobs if job.wants_turn and job.due <= monotonic()]
        if not due:
            self.plan_next_turn()
            return
        job = min(due, key=lambda each: each.priority)
        self.jobs.remove(job)
        self.jobs.append(job)
        job.run_for(job.turn_length)
        if job.after_turn:
            job.after_turn()
