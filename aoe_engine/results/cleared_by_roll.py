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
_EITHER = ("ibnr", "unpaid_losses")


class Cleared(NamedTuple):
    path: Path
    was: float
    today: float
    """NaN where nothing tells."""


def cleared_ultimates(now: Book, then: Book) -> list[Cleared]:
    """An estimate of a whole origin still stands. One of an origin that was under way does not."""
    filling = {then.time.origins[row] for row in then.earning.rows}
    filling |= {str(then.time.last_year)} if then.time.elapsed < 12 else set()
    return [
        Cleared(("ultimates", key, origin), value, math.nan if str(origin) in filling else value)
        for key in ("counts", "losses", "dcc")
        if not getattr(now.segment.ultimates, key)
        for origin, value in getattr(then.segment.ultimates, key).items()
    ]


def cleared_balances(now: Book, then: Book) -> list[Cleared]:
    """Each stays in proportion to what the data gives without it."""
    typed = {field for field, value in now.segment.balances if value is not None}
    typed |= set(_EITHER) if typed & set(_EITHER) else set()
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
    return [(each.path, each.today) for each in figures if not math.isnan(each.today)]
