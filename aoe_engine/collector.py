"""All tuning of Python's garbage collector, for work that makes millions of small objects and keeps most of them.

The window's launch runs this file before the rest of the engine is loaded, so it must import nothing of the engine.
"""

from __future__ import annotations

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

SELDOM = (1_000_000, 10, 10)
"""The collector's thresholds during one long piece of work."""
_FOR_EDITS = (25_000, 2, 100)


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Collect seldom during one long piece of work, such as a command or an export.

    At its defaults the collector goes through the same objects again and again, and takes up to a third of the time.
    """
    usual = gc.get_threshold()
    gc.set_threshold(*SELDOM)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def paused_for_loading() -> Iterator[None]:
    """Collect nothing while modules are loaded, since loading makes no garbage to speak of."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def tune_for_edits() -> None:
    """Set the collector up for a window that has finished loading, and end the pause for loading.

    What is loaded by now stays, and an edit makes tens of thousands of objects. At its defaults the collector would go
    through both several times in each edit, and take a third of its time. A pass through everything would be felt with
    many segments, so it is made rare: see `collect_while_idle`.
    """
    gc.freeze()
    gc.set_threshold(*_FOR_EDITS)
    gc.enable()


def collect_while_idle() -> None:
    """Make a pass through everything. The window calls this when the user has turned to another program."""
    gc.collect()


def free_discarded_run() -> None:
    """Free a run of the review that was made for one figure. It leaves all its tables behind, which may be large."""
    gc.collect(0)


def treat_all_as_old() -> None:
    """Move every object to the oldest generation, or the usual thresholds would at once send the collector over all."""
    gc.freeze()
    gc.unfreeze()


def skip_collection_at_exit() -> None:
    """Keep Python from taking the whole analysis apart just before the process ends."""
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
