"""A page of a tab, and the panel that may stand above its tables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.needs import Need
from aoe_engine.points.point import Point
from aoe_gui.failures import reason_of
from aoe_gui.points.words import serious
from aoe_gui.widgets.text import plain_label, show_text

POINTS = "points"
"""The key of the page of open points."""
OTHER = "For other methods"
"""The folded group of the pages that the methods in use do not need."""
_TICK = "✓"


class Lead(QFrame):
    """A panel that stands above a page's tables."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("lead")
        self.refusal = plain_label(role="refusal")
        self.refusal.hide()

    def attempt(self, act: Callable[[], object]) -> bool:
        """Do something to the project, or say why not."""
        try:
            act()
        except AoeError as error:
            show_text(self.refusal, reason_of(error))
            return False
        show_text(self.refusal, "")
        return True

    def refresh(self) -> None:
        """Show the document as it is now."""

    def controls(self) -> list[QWidget]:
        return [
            each
            for each in self.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.window() is self.window() and not each.focusProxy()
        ]


@dataclass(frozen=True)
class Page:
    """`sources` are the keys of exhibits or of single tables. The first is also the page's own key."""

    title: str
    sources: Sequence[str]
    group: str = ""
    status: str = ""
    needs: Callable[[], list[Need]] = list
    needs_title: str = "Still needed"
    lead: Lead | None = None
    folded: Sequence[str] = ()
    shown_with: Sequence[str] = ()
    """Exhibits and tables that come with the sources, and have their home here."""
    empty: str = ""
    """What to say if the page has nothing else."""
    judges: bool = False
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
