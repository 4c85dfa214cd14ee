"""What a calculation lacks, and the place to supply it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from aoe_engine.exhibit.terms import Cell

T = TypeVar("T")


class Need(NamedTuple):
    """A sentence that says what a calculation lacks, and the cell in which to supply it."""

    text: str
    cell: Cell | None = None


class Missing(Exception):
    """Stops one calculation, and those that stand on it, with the reasons. It never leaves the engine."""

    def __init__(self, needs: Iterable[Need]) -> None:
        self.needs = list({need.text: need for need in needs}.values())
        super().__init__("; ".join(need.text for need in self.needs))


def require(*needs: Iterable[Need]) -> None:
    """Stop if any of the lists names a need."""
    found = [need for each in needs for need in each]
    if found:
        raise Missing(found)


def needs_of(calculate: Callable[[], object]) -> list[Need]:
    """Run a calculation, and return what it lacks: nothing, if it succeeds."""
    try:
        calculate()
    except Missing as missing:
        return missing.needs
    return []


def if_possible(calculate: Callable[[], T]) -> T | None:
    """Return a calculation's result, or None if it lacks data."""
    try:
        return calculate()
    except Missing:
        return None
