"""The scheduler of slow work, with jobs that only write down their steps."""

import sys
from time import monotonic

import pytest
from PySide6.QtCore import QTimer

from aoe_gui.scheduler import Job, Priority, Scheduler


@pytest.fixture
def scheduler(qapp):
    scheduler = Scheduler()
    yield scheduler
    for job in scheduler.jobs:
        job.cancel()


@pytest.fixture
def job(scheduler):
    return Job(scheduler, Priority.CALCULATING)


@pytest.fixture
def done():
    return []


@pytest.fixture
def steps(done):
    def write(letters):
        for letter in letters:
            done.append(letter)
            yield

    return write


@pytest.fixture
def run(qtbot, scheduler, done):
    def until_idle():
        qtbot.waitUntil(lambda: not any(job.wants_turn for job in scheduler.jobs))
        return "".join(done)

    return until_idle


def failing():
    yield
    raise KeyError


def test_a_job_waits_for_the_event_loop_and_lets_other_events_in_between_its_steps(job, steps, done, run):
    def with_a_click():
        QTimer.singleShot(0, lambda: done.append("!"))
        yield from steps("abc")

    job.start(with_a_click())
    assert (job.is_active, done) == (True, [])
    assert run() in ("a!bc", "ab!c")
    assert not job.is_active


def test_an_earlier_priority_goes_first_and_equals_take_turns(scheduler, job, steps, run):
    Job(scheduler, Priority.IDLE).start(steps("yz"))
    job.start(steps("abc"))
    Job(scheduler, Priority.CALCULATING).start(steps("ABC"))
    Job(scheduler, Priority.DRAWING).start(steps("12"))
    assert run() == "12aAbBcCyz"


def test_a_delayed_job_waits_and_holds_up_no_other(scheduler, job, steps, run):
    start = monotonic()
    Job(scheduler, Priority.DRAWING).start(steps("1"), delay=0.3)
    job.start(steps("a"))
    assert run() == "a1"
    assert monotonic() - start >= 0.3


@pytest.mark.parametrize(("turn_length", "seen"), [(0, [(1, True), (2, True), (2, False)]), (60, [(2, False)])])
def test_the_owner_hears_of_each_turn(scheduler, steps, done, run, turn_length, seen):
    turns = []
    job = Job(scheduler, Priority.DRAWING, lambda: turns.append((len(done), job.is_active)))
    job.start(steps("ab"), turn_length=turn_length)
    run()
    assert turns == seen


def test_starting_anew_drops_the_old_steps(job, steps, run):
    job.start(steps("abc"))
    job.run_for(0)
    job.start(steps("xy"))
    assert run() == "axy"


def test_a_cancelled_job_gets_no_turn(scheduler, steps, done, qtbot):
    job = Job(scheduler, Priority.IDLE, lambda: done.append("turn"))
    job.start(steps("abc"))
    job.cancel()
    qtbot.wait(20)
    assert (job.is_active, done) == (False, [])


def test_a_paused_job_keeps_its_place(job, steps, done, run, qtbot):
    job.pause()
    job.start(steps("abc"))
    job.run_for(0)
    qtbot.wait(20)
    assert (job.is_active, done) == (True, ["a"])
    job.resume()
    assert run() == "abc"


def test_finish_runs_a_job_to_its_end_at_once(job, steps, done):
    job.start(steps("abc"), delay=60)
    job.finish()
    assert (job.is_active, done) == (False, ["a", "b", "c"])


@pytest.mark.parametrize("rest", ["", "no"])
def test_a_step_may_start_its_own_job_anew(job, steps, run, rest):
    def restarting():
        job.finish()  # it cannot, from inside a step, and so does nothing
        job.start(steps("xy"))
        if rest:
            yield
            yield from steps(rest)

    job.start(restarting())
    assert run() == "xy"


@pytest.mark.qt_no_exception_capture
def test_an_error_reaches_the_usual_handler_and_ends_only_its_own_job(scheduler, job, steps, run, monkeypatch):
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: errors.append(kind))
    job.start(failing())
    Job(scheduler, Priority.IDLE).start(steps("yz"))
    assert (run(), errors, job.is_active) == ("yz", [KeyError], False)


def test_an_error_in_work_that_is_done_at_once_reaches_the_caller(job):
    job.start(failing())
    with pytest.raises(KeyError):
        job.finish()
    assert not job.is_active
