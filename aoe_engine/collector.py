"""Python's collector of cycles, for work that makes millions of small objects and keeps most of them."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

SELDOM = (1_000_000, 10, 10)
"""At its defaults it goes through those objects again and again, and takes up to a third of the time."""


@contextmanager
def collecting_seldom() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(*SELDOM)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
