"""A page of a tab: what it shows, and how it is marked in the list of pages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from aoe_engine.exhibit.needs import Need
from aoe_engine.points.point import Point
from aoe_gui.panels.base import Panel
from aoe_gui.points.words import serious

POINTS = "points"
"""The key of the page of open points."""
OTHER = "For other methods"
"""The folded group of the pages that the methods in use do not need."""
_TICK = "✓"


@dataclass(frozen=True)
class Page:
    """`sources` are the keys of exhibits or of single tables. The first is also the page's own key."""

    title: str
    sources: Sequence[str]
    group: str = ""
    status: str = ""
    needs: Callable[[], list[Need]] = list
    needs_title: str = "Still needed"
    panel: Panel | None = None
    folded: Sequence[str] = ()
    shown_with: Sequence[str] = ()
    """Exhibits and tables that come with the sources, and have their home here."""
    empty: str = ""
    """What to say if the page has nothing else."""
    shows_points_line: bool = False
    """Whether the reserve is judged here, so that the page says what is open."""

    @property
    def key(self) -> str:
        return self.sources[0]

    def owns(self, key: str) -> bool:
        return not {key, key.partition(".")[0]}.isdisjoint((*self.sources, *self.shown_with))

    def marked(self, points: Sequence[Point]) -> str:
        """Its status. With an open point it has no tick, and with one above a note it says so."""
        own = [point for point in points if any(map(self.owns, (point.view, *point.also_at)))]
        rest = self.status.replace(_TICK, "")
        if worse := serious(own):
            return f"! {rest or len(worse)}"
        return "note" if own and self.status == _TICK else self.status


def or_nothing_to_do(pages: list[Page], reason: str) -> list[Page]:
    """For a tab whose pages may all be for other methods."""
    return [Page("Nothing to do here", ["nothing"], empty=reason)] * all(page.group for page in pages) + pages
