"""Tables that have been read and are ready to go into a project."""

from __future__ import annotations

from dataclasses import dataclass, field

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
    prior: dict[int, float] = field(default_factory=dict)
    """The row "Prior", by the month-end of the evaluation."""
    holds_prior: bool = False
    """Whether the oldest origin is one "and prior"."""
    occurred: dict[int, dict[tuple[int, int], float]] = field(default_factory=dict)
    """By an age, the cells again for the claims that had occurred when their origin was that old."""
    work_by_month: dict[int, float] = field(default_factory=dict)
    """By month-end. A loss run gives it with the reported counts."""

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
