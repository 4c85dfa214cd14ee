"""Work that runs the review again many times. It pauses between runs, so that the window can answer the user."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

RERUN = "From running the review again with this change, and so a figure with no formula."

Staged = Generator[None, None, T]
"""Work that pauses at each `yield`. Nothing is half done at a pause, so it can be taken up later, or dropped."""


def finished(work: Staged[T]) -> T:
    """Run staged work to its end without pausing, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result
