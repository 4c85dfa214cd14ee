"""The two ways in which work waits until it is wanted: a `stage`, done in one go, and `Slow` work, done in steps."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, Generic, TypeVar

from aoe_engine.exhibit.needs import Missing

T = TypeVar("T")


class stage(Generic[T]):
    """An attribute that is worked out when it is first read, and only then.

    It is like `functools.cached_property`, except that it also remembers a `Missing`, and raises it at each reading.
    """

    def __init__(self, calculate: Callable[[Any], T]) -> None:
        self._calculate, self._name = calculate, calculate.__name__
        self._failure = f"_needs_of_{self._name}"
        self.__doc__ = calculate.__doc__

    def __get__(self, owner: object, _type: type | None = None) -> T:
        memory = owner.__dict__
        if self._failure in memory:
            raise Missing(memory[self._failure])
        try:
            result = self._calculate(owner)
        except Missing as missing:
            memory[self._failure] = missing.needs
            raise
        memory[self._name] = result  # Python finds it there from now on, without asking this descriptor
        return result


Staged = Generator[None, None, T]
"""Work that pauses between its steps, so that the window can answer the user.

Nothing is half done at a pause: the work can be taken up later, or dropped.
"""


def finished(work: Staged[T]) -> T:
    """Run staged work to its end, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result


class Slow(Generic[T]):
    """Staged work whose result is kept, such as running the review again many times."""

    def __init__(self, work: Callable[[], Staged[T]]) -> None:
        self._work = work
        self._results: list[T] = []

    @property
    def is_ready(self) -> bool:
        return bool(self._results)

    def steps(self) -> Staged[T]:
        """Do the work a step at a time, unless it is done. If two callers both finish it, the first result stands."""
        if not self._results:
            self._results.append((yield from self._work()))
        return self._results[0]

    @property
    def result(self) -> T:
        return finished(self.steps())
