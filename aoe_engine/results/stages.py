"""Work that runs the review again many times. It pauses between runs, so that the window can answer the user."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

RERUN = "From running the review again with this change, and so a figure with no formula."

Staged = Generator[None, None, T]
"""Nothing is half done at a pause: the work can be taken up later, or dropped."""


def finished(work: Staged[T]) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result
