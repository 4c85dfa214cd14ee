"""A page of a tab: what it shows, and how it is marked in the list of pages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from aoe_engine.engagement.engagement import Subject
from aoe_engine.engagement.entries import NextStep, PageEntry
from aoe_engine.exhibit.needs import Need
from aoe_engine.points.point import Point
from aoe_gui.panels.base import Panel
from aoe_gui.points.words import serious
from aoe_gui.widgets.outline import OutlineEntry

POINTS = "points"
"""The key of the page of open points."""
OTHER = "For other methods"
"""The folded group of the pages that the methods in use do not need."""
TICK = "✓"


@dataclass(frozen=True)
class Page:
    """One page of a tab. `sources` are the keys of its exhibits or single tables, and the first is also its own key."""

    title: str
    sources: Sequence[str]
    group: str = ""
    """The title of the folded group that holds the page, or "" if it is always listed."""
    status: str = ""
    """What stands beside the title in the list of pages, such as a tick or a reserve."""
    needs: Callable[[], list[Need]] = list
    needs_title: str = "Still needed"
    panel: Panel | None = None
    folded: Sequence[str] = ()
    """The keys of the tables that are folded at first."""
    first: Sequence[str] = ()
    """The keys of the tables that stand ahead of the others."""
    shown_with: Sequence[str] = ()
    """Exhibits and tables that come with the sources, and have their home here."""
    empty: str = ""
    """What to say if the page has nothing else."""
    next_step: NextStep | None = None
    """The button under that."""
    shows_points_line: bool = False
    """Whether the page has the line on the open points, as those do on which the reserve is judged."""
    rank: int = 0
    """The pages of a tab stand in the order of their ranks."""

    @property
    def key(self) -> str:
        return self.sources[0]

    def owns(self, key: str) -> bool:
        """Return whether the exhibit or table with this key has its home on this page."""
        return not {key, key.partition(".")[0]}.isdisjoint((*self.sources, *self.shown_with))

    def entry(self, points: Sequence[Point]) -> OutlineEntry:
        """Return the page's line in the list. Any open point takes its tick away, and one above a note adds a "!"."""
        own = [point for point in points if any(map(self.owns, (point.view, *point.also_at)))]
        status, is_ticked = self.status, self.status == TICK
        if worse := serious(own):
            status = f"! {status}" if status and not is_ticked else f"! {len(worse)}"
        elif own and is_ticked:
            status = "note"
        return OutlineEntry(self.key, self.title, self.group, status, has_open_points=bool(worse))


def page_of(key: str, entry: PageEntry, subject: Subject, group: str, status: str, panel: Panel | None) -> Page:
    """Return the page of an exhibit, as the register describes it."""
    return Page(
        entry.title,
        [key, *entry.also],
        group,
        status,
        partial(entry.needs, subject),
        entry.needs_title,
        panel,
        folded=entry.folded(subject),
        first=entry.first,
        shown_with=entry.home_of,
        empty=entry.empty(subject),
        next_step=entry.next_step(subject),
        shows_points_line=entry.shows_points_line,
        rank=entry.rank,
    )


def tick_if(has_data: bool) -> str:
    return TICK if has_data else ""


def or_nothing_to_do(pages: list[Page], reason: str) -> list[Page]:
    """Return the pages, behind one that gives `reason` if all of them are folded away as being for other methods."""
    if all(page.group for page in pages):
        return [Page("Nothing to do here", ["nothing"], empty=reason), *pages]
    return pages
