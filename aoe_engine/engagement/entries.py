"""What the register of exhibits says of each one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from aoe_engine.engagement.engagement import Subject
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Exhibit

TabKey = Literal["data", "factors", "settlement", "comparison", "results"]
Condition = Callable[[Subject], object]
"""It holds if what it returns is true."""


def always(_subject: Subject) -> bool:
    return True


def never(_subject: Subject) -> bool:
    return False


class NextStep(NamedTuple):
    """The label of a button, and the key of the page that it leads to."""

    label: str
    view: str


@dataclass(frozen=True)
class PageEntry:
    """The page on which the window shows an exhibit."""

    tab: TabKey
    title: str
    rank: int = 500
    """The pages of a tab stand in the order of their ranks."""
    also: Sequence[str] = ()
    """The keys of other exhibits whose tables follow this one's."""
    first: Sequence[str] = ()
    """The keys of the tables that stand ahead of the others, so that they are in sight."""
    home_of: Sequence[str] = ()
    """The keys of exhibits whose tables come along with this one's, and have no other page."""
    folded: Callable[[Subject], Sequence[str]] = lambda _subject: ()
    """The keys of the tables that are folded at first."""
    needs: Callable[[Subject], list[Need]] = lambda _subject: []
    needs_title: str = "Still needed"
    empty: Callable[[Subject], str] = lambda _subject: ""
    """What the page says if it has nothing else."""
    next_step: Callable[[Subject], NextStep | None] = lambda _subject: None
    """The button under what the empty page says."""
    shows_points_line: bool = False
    """Whether the page says how many points are open, as those do on which the reserve is judged."""


@dataclass(frozen=True)
class ExhibitEntry:
    key: str
    """The key of the exhibit that `build` gives. The keys of its tables start with this and a dot."""
    scope: Literal["project", "segment"]
    build: Callable[[Subject], Exhibit | Staged[Exhibit | None] | None]
    """It gives `None` where there is nothing to show. One that runs the review again is a generator."""
    page: PageEntry | None = None
    wanted: Condition = always
    """Whether the job calls for it. The page of an exhibit that is not wanted is folded away."""
    applies: Condition = always
    """Whether the project can have it at all. If not, it has no page and is not exported."""
    size: Literal["standard", "full", "working"] = "standard"
    """The smallest export that has it. "working" is in the full one, if a formula there refers to it."""
    exported: Condition | None = None
    """When it is exported. By default that is always, except that a "standard" exhibit must be wanted."""
    printed: Sequence[str] = ()
    """The tables that the standard export prints, by their keys within the exhibit. By default it prints them all."""
    has_a_total: bool = False
    """Whether an exhibit of the project takes its place in the standard export, where there are several segments."""
    is_slow: Condition = never
    """Whether the window should build it in steps, between the user's keys and clicks."""

    def is_exported(self, subject: Subject) -> bool:
        usual = self.wanted if self.size == "standard" else always
        return bool(self.applies(subject) and (self.exported or usual)(subject))
