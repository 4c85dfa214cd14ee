"""Tables that have been read and are ready to go into a project."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from aoe_engine.importing.guesses import TABLES
from aoe_engine.project.data import TRIANGLES, Durations, TriangleKind
from aoe_engine.project.timeline import PERIOD_NAMES

WHOLE_COMPANY = "Whole company"
"""The name that stands in place of a segment for the expense pool."""

PARTS = {
    "closed_with_payment": TriangleKind("Closed with payment", "cumulative", True, ""),
    "closed_without_payment": TriangleKind("Closed without payment", "cumulative", True, ""),
    "payment_counts": TriangleKind("Interim payments", "period", True, ""),
    "closings": TriangleKind("Closings in the period", "period", True, ""),
    "incurred_with_ibnr": TriangleKind("Incurred losses with IBNR", "cumulative", False, ""),
    "ibnr": TriangleKind("Bulk and IBNR", "balance", False, ""),
    "paid_aoe": TriangleKind("Paid AOE by origin", "cumulative", False, ""),
}
"""Triangles that a project does not keep, but that give one which it does."""
KINDS = TRIANGLES | PARTS
GIVEN_BY = {
    "closed_counts": ("closed_with_payment", "closed_without_payment"),
    "transaction_counts": ("payment_counts", "closings"),
    "reported_losses": ("incurred_with_ibnr", "ibnr"),
}
"""The two parts that give each of some triangles: by their sum or, for reported losses, their difference."""
AOE_KINDS = ("ledger", "paid_aoe", "calendar.paid_aoe")


@dataclass
class Triangle:
    """A triangle that has been read. `where` names its place in the file, and its dates are month-ends."""

    table: str
    segment: str | None
    where: str
    origin_months: int
    valuation: int
    cells: dict[tuple[int, int], float]
    """The figures, by the month-end before the origin and the month-end of the evaluation."""
    age_months: int | None = None
    """The months between evaluations, where the source fixes them; otherwise the dates tell."""
    prior: dict[int, float] = field(default_factory=dict)
    """The row "Prior", by the month-end of the evaluation."""
    holds_prior: bool = False
    """Whether the oldest origin is one "and prior"."""
    has_dcc: bool = False
    """Whether its title says that the losses include DCC."""
    occurred: dict[int, dict[tuple[int, int], float]] = field(default_factory=dict)
    """For each of some ages, the cells again for the claims that had occurred when their origin was that old."""
    work_by_month: dict[int, float] = field(default_factory=dict)
    claims_by_month: dict[int, float] = field(default_factory=dict)
    """The claims that occurred in each month, by month-end. A loss run gives them with the reported counts."""
    durations: Durations | None = None
    """How long claims stay open within a year, which a loss run gives with the open counts."""
    durations_occurred: dict[int, Durations] = field(default_factory=dict)
    merges: bool = False
    """Whether the figures that it does not have stay in the project."""
    basis: str = ""
    """The kind of origin that its headings name, such as "report", if that is not the accident."""

    @property
    def title(self) -> str:
        return KINDS[self.table].title


@dataclass
class Yearly:
    """One figure by year, such as premium. `field` is its name in the project."""

    field: str
    segment: str | None
    where: str
    values: dict[int, float]
    through: int | None = None
    """The month-end to which the last year's figure runs, if that is only a part of it."""
    merges: bool = False

    @property
    def title(self) -> str:
        return yearly_title(self.field)


def yearly_title(field: str) -> str:
    words = field.replace("_", " ").replace("group", "group ").capitalize()
    return " ".join(word.upper() if word.lower() in ("aoe", "dcc", "ibnr") else word for word in words.split())


@dataclass
class Expense:
    """Paid AOE by period, and perhaps by account."""

    segment: str | None
    where: str
    accounts: dict[str, dict[tuple[int, int], float]]
    """Each account's amounts, by the month-ends before the period and at its end.

    With no accounts there is one, unnamed.
    """
    shares: dict[str, float] = field(default_factory=dict)
    """The share of an account that is AOE, where that is not simply all of it."""
    merges: bool = True
    title = "Paid AOE"

    @property
    def periods(self) -> list[tuple[int, int]]:
        return sorted({period for paid in self.accounts.values() for period in paid})

    @property
    def totals(self) -> dict[tuple[int, int], float]:
        """The AOE of each period, over all accounts at their shares."""
        parts = [(paid, self.shares.get(name, 1.0)) for name, paid in self.accounts.items()]
        return {each: round(sum(paid.get(each, 0.0) * share for paid, share in parts), 6) for each in self.periods}


@dataclass
class FeeTerms:
    """An administrator's fees for one segment or, for a flat fee, the whole company, by the project's names."""

    segment: str | None
    where: str
    values: dict[str, float]
    merges: bool = True
    title = "Fees"


Piece = Triangle | Yearly | Expense | FeeTerms
"""Any one table that has been read. The importer calls it a piece, and keeps `table` for the name of its kind."""


def key_of(piece: Piece) -> str:
    """Return the name of a table's kind, such as "paid_losses", or "calendar.premium" for a figure by year."""
    if isinstance(piece, Triangle):
        return piece.table
    if isinstance(piece, Yearly):
        return f"calendar.{piece.field}"
    return "ledger" if isinstance(piece, Expense) else "fees"


def is_aoe(piece: Piece) -> bool:
    return key_of(piece) in AOE_KINDS


def figures_in(piece: Piece) -> Mapping[Any, float]:
    """Return a table's figures by their labels, whatever its kind."""
    if isinstance(piece, Triangle):
        return piece.cells
    return piece.totals if isinstance(piece, Expense) else piece.values


def age_step(piece: Triangle) -> int | None:
    """The months between diagonals, not counting a last one that is off the cycle."""
    if piece.age_months:
        return piece.age_months
    ends = sorted({end for _, end in piece.cells})
    gaps = [later - earlier for earlier, later in pairwise(ends)]
    if len(gaps) > 1 or (gaps and (ends[0] - min(piece.cells)[0]) % piece.origin_months == 0):
        gaps = gaps[:-1]
    step = math.gcd(piece.origin_months, *gaps)
    if len(ends) < 2:
        return None
    return step if step in PERIOD_NAMES else 1


def title_of(kind: str) -> str:
    """Return the title of a kind of table, as `key_of` names it; empty if there is no such kind."""
    if kind.startswith("calendar."):
        return yearly_title(kind.removeprefix("calendar."))
    return KINDS[kind].title if kind in KINDS else (TABLES | {"fees": "Fees"}).get(kind, "")
