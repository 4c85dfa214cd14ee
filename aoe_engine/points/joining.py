"""Joining the points that are one doubt in several segments, and their fixes. Ids and keys decide, never words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from aoe_engine.points.point import Fix, Level, Point
from aoe_engine.project.changes import set_values
from aoe_engine.project.model import Project


@dataclass(frozen=True)
class Remedy:
    """One fix of a doubt: each point that offers it, with that point's own settings."""

    parts: tuple[tuple[Point, Fix], ...]

    def steps(self, project: Project) -> Iterator[Project]:
        """Yield the project as it is after each segment's part."""
        for point, fix in self.parts:
            project = set_values(project, fix.values, point.segment)
            yield project

    def applied_to(self, project: Project) -> Project:
        *_, changed = self.steps(project)
        return changed


@dataclass(frozen=True)
class Doubt:
    """What people see as one open point: the points of one id, one for each segment that has it, worst first."""

    points: tuple[Point, ...]

    @property
    def id(self) -> str:
        return self.points[0].id

    @property
    def level(self) -> Level:
        """The level in the segment where it is worst."""
        return self.points[0].level

    @property
    def remedies(self) -> list[Remedy]:
        """The fixes on offer, the likeliest first. One that several segments offer is there once."""
        found: dict[Hashable, list[tuple[Point, Fix]]] = {}
        for point in self.points:
            for fix in point.fixes:
                found.setdefault(fix.key or _kind_of(fix), []).append((point, fix))
        return [Remedy(tuple(parts)) for parts in found.values()]

    def nearest(self, segment: str) -> Point:
        """Return this segment's point if it is among the worst, and otherwise the first."""
        own = (point for point in self.points if point.segment == segment and point.level == self.level)
        return next(own, self.points[0])


def joined(points: Iterable[Point]) -> list[Doubt]:
    """Join the segments' points that have the same id, worst first. A point of the whole project stays by itself."""
    found: dict[Hashable, list[Point]] = {}
    seen: Counter[tuple[str, str | None]] = Counter()
    for point in sorted(points, key=lambda each: each.rank):
        seen[point.id, point.segment] += 1  # ids that were cut short can coincide within a segment
        found.setdefault((point.id, point.segment is None, seen[point.id, point.segment]), []).append(point)
    return [Doubt(tuple(each)) for each in found.values()]


def _kind_of(fix: Fix) -> Hashable:
    """Return what a fix sets, without the origins, ages and figures that are each segment's own."""
    return frozenset(
        (
            tuple(part for part in key.split(".") if not part[:1].isdigit()),
            value if value is None or isinstance(value, str | bool) else ...,
        )
        for key, value in fix.values.items()
    )
