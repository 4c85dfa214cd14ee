"""Tables that have been read and are ready to go into a project."""

from __future__ import annotations

from dataclasses import dataclass

from aoe_engine.project.data import TRIANGLES


@dataclass
class Triangle:
    table: str
    segment: str | None
    where: str
    origin_months: int
    valuation: int
    cells: dict[tuple[int, int], float]
    """By the month-end before the origin, and the month-end of the evaluation."""
    age_months: int | None = None
    """Where the source fixes it; otherwise the dates tell."""

    @property
    def title(self) -> str:
        return TRIANGLES[self.table].title


@dataclass
class Yearly:
    field: str
    segment: str | None
    where: str
    values: dict[int, float]

    @property
    def title(self) -> str:
        words = self.field.replace("_", " ").replace("group", "group ").capitalize()
        return " ".join(word.upper() if word.lower() in ("aoe", "dcc", "ibnr") else word for word in words.split())


Piece = Triangle | Yearly
