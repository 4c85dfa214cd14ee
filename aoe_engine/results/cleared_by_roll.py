"""What the prior review had typed and a roll forward has cleared, with what it would be today."""

from __future__ import annotations

import math
from typing import NamedTuple

from aoe_engine.claims.book import Book
from aoe_engine.project.edits import Edit, Path

_BLOCKS = {
    "case_reserves": "case",
    "ibnr": "ibnr",
    "unpaid_losses": "unpaid",
    "unpaid_dcc": "unpaid_dcc",
    "unreported_dcc": "unreported_dcc",
}
_EITHER = ("ibnr", "unpaid_losses")  # typing one of these stands in for the other


class Cleared(NamedTuple):
    """A figure that was typed in the prior review and that the roll forward cleared."""

    path: Path
    was: float
    today: float
    """What the figure would be today, or NaN if there is no basis for saying."""


def cleared_ultimates(now: Book, then: Book) -> list[Cleared]:
    """List the cleared ultimates. That of a whole origin still stands, and that of one then under way does not."""
    under_way = {then.time.origins[row] for row in then.earning.rows}
    if then.time.elapsed < 12:
        under_way.add(str(then.time.last_year))
    return [
        Cleared(("ultimates", key, origin), value, math.nan if str(origin) in under_way else value)
        for key in ("counts", "losses", "dcc")
        if not getattr(now.segment.ultimates, key)
        for origin, value in getattr(then.segment.ultimates, key).items()
    ]


def cleared_balances(now: Book, then: Book) -> list[Cleared]:
    """List the cleared balances. Each keeps, for today, its proportion to what the data gives without it."""
    typed = {field for field, value in now.segment.balances if value is not None}
    if typed.intersection(_EITHER):
        typed.update(_EITHER)
    gone = {field: value for field, value in then.segment.balances if value is not None and field not in typed}
    if not gone:
        return []
    bare, found = then.with_edits([(("balances",), None)]).losses, []

    def keep(field: str, before: float, after: float) -> None:
        today = round(gone[field] * after / before, now.money.decimals) if before > 0 and after >= 0 else math.nan
        found.append(Cleared(("balances", field), gone[field], today))

    for field in (field for field in gone if field in _BLOCKS):
        keep(field, *(getattr(each, _BLOCKS[field]).number for each in (bare, now.losses)))
    losses = then.losses, now.with_edits(edits_of(found)).losses
    if "pure_ibnr" in gone:
        by_rule = [each.pure_ibnr.untyped.number for each in losses]
        keep("pure_ibnr", *(by_rule if by_rule[0] > 0 else [each.unpaid.number for each in losses]))
    if "unclosed_claims_cost" in gone:
        keep("unclosed_claims_cost", *(each.unpaid.number for each in losses))
    return found


def edits_of(figures: list[Cleared]) -> list[Edit]:
    """Return the edits that would type today's values, for the figures that have one."""
    return [(each.path, each.today) for each in figures if not math.isnan(each.today)]
