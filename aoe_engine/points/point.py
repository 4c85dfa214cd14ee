"""An open point, and how much one weighs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.edits import Edit
from aoe_engine.results.study import Study

Level = Literal["stop", "check", "note"]
LEVELS: dict[Level, str] = {"stop": "Probably wrong", "check": "To check", "note": "Note"}
"""The label of each level, worst first."""

MATERIAL = 0.02  # of the reserve: what makes an assumption one to check
NOTICEABLE = 0.002  # of the reserve: below this a choice is not worth a note


class Fix(NamedTuple):
    """A remedy for a point, which the user can apply with one click."""

    label: str
    values: Mapping[str, Any]
    """The settings to pass to `set_values`, together with the point's segment."""
    key: str = ""
    """What makes it the same remedy in several segments, where the names of its settings do not show that."""


@dataclass(frozen=True)
class Point:
    """One doubt about the reserve, with its place and its fixes."""

    id: str
    """The id is unique within its segment, and the same from one edit to the next."""
    level: Level
    words: str
    """What was found and, on a second line, what to do about it if no fix does that."""
    place: Cell | str
    """A cell, or the key of a table or a page."""
    fixes: tuple[Fix, ...] = ()
    """The remedies on offer, the likeliest first."""
    figures: tuple[float, ...] = ()
    """The figures that are saved with an acceptance. If they change materially, the point opens again."""
    also_at: tuple[str, ...] = ()
    """The keys of other tables that it concerns."""
    segment: str | None = None
    worth: float = math.nan
    """The share of its segment's reserve that is in doubt, if that is known. A note on a trifle is left out."""
    is_of_its_date: bool = False
    """Whether it arises anew in each review, however alike its figures, so that no acceptance carries over."""

    @property
    def text(self) -> str:
        return self.words.replace("\n", " ")

    @property
    def finding(self) -> str:
        """What was found, without the advice, for a reader who is not at the program."""
        return self.words.partition("\n")[0]

    @property
    def advice(self) -> str:
        return self.words.partition("\n")[2].replace("\n", " ")

    @property
    def view(self) -> str:
        """The key of the table or page that shows the point."""
        return self.place if isinstance(self.place, str) else self.place.block.table.key

    @property
    def rank(self) -> int:
        return list(LEVELS).index(self.level)


def key_of(cell: Cell) -> str:
    """Return the key by which `set_values` sets a cell that takes input."""
    path = cell.block.path(cell.row, cell.column)
    assert path
    return ".".join(map(str, path))


def prices_counts(study: Study) -> bool:
    """Say whether any method that has weight applies a cost to the projected counts."""
    return any(run.method.prices_counts for run, _ in study.relied_on)


def edits_of(values: Mapping[str, Any]) -> list[Edit]:
    """Turn a fix's settings into edits of its segment."""
    return [(tuple(key.split(".")), value) for key, value in values.items()]


def moved_by(study: Study, values: Mapping[str, Any]) -> float:
    """Return the share by which some settings would move the segment's indication, or NaN if it would have none."""
    changed = study.indicated_with(edits_of(values))
    if study.indicated:
        return changed / study.indicated - 1
    return math.inf if changed > 0 else changed


def if_it_matters(
    moved: float, id: str, text: str, place: Cell | str, *fixes: Fix, level: Level = "check"
) -> Iterator[Point]:
    """Yield a point at `level` if the doubt moves the reserve materially, and a note if it does so noticeably.

    `moved` is the share of the reserve that is in doubt.
    """
    if abs(moved) > NOTICEABLE:
        yield Point(id, level if abs(moved) > MATERIAL else "note", text, place, fixes, (moved,), worth=moved)


def offer(study: Study, id: str, text: str, place: Cell | str, fix: Fix, level: Level = "check") -> Iterator[Point]:
    """Yield a point as `if_it_matters` does, going by how far its fix would move the reserve."""
    return if_it_matters(moved_by(study, fix.values), id, text, place, fix, level=level)
