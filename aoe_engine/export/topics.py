"""Which exhibits and workings share a worksheet.

Those of one topic have figures of a like size, so that one set of column widths suits them all.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Exhibit

_MOST_COLUMNS = 17  # that one printed page holds


class Topic(NamedTuple):
    """What the sections on one worksheet have in common."""

    title: str
    in_short: str
    """Its words in a worksheet's name."""
    keys: tuple[str, ...] = ()
    """The keys of its exhibits."""


_COUNT_METHODS = Topic(
    "Claim counts and the work to come",
    "Counts and work",
    ("counts", "unit_costs", "open_shares", "closing_shares", "transactions", "costs"),
)
_CONFIDENCE = Topic("Confidence levels and drivers", "Confidence", ("confidence", "drivers"))
_METHODS = Topic("The selection and the methods", "Methods")
_CLAIMS = Topic(
    "Claim counts and patterns",
    "Claims",
    (
        *("assumptions", "reported_counts", "open_share", "closing_share", "late_claims", "run_off"),
        *("activity", "coverage", "payment_rate", "age_relativity"),
    ),
)
_LOSSES = Topic(
    "Data and losses",
    "Data and losses",
    ("expense", "data", "paid_losses", "reported_losses", "paid_dcc", "reported_dcc", "ultimates", "payout"),
)
_COMPANY = Topic("What the segments share", "Company")
OF_THE_WORKING = (_CONFIDENCE, _METHODS, _CLAIMS, _LOSSES, _COMPANY)
"""The topics of the working, in their order: from the reserve back to the data."""


def topic_of_exhibit(exhibit: Exhibit) -> Topic | None:
    """Only the steps of the count methods share a worksheet, since they make one argument."""
    return _COUNT_METHODS if exhibit.key in _COUNT_METHODS.keys else None


def topic_of_working(exhibit: Exhibit) -> Topic:
    if not exhibit.segment:
        return _COMPANY
    return next((topic for topic in OF_THE_WORKING if exhibit.key in topic.keys), _METHODS)


def is_wide(layouts: Iterable[Layout]) -> bool:
    """Whether any of the tables prints on several pages across. Beside it, narrow ones would print blank pages."""
    return any(len(layout.column_labels) > _MOST_COLUMNS for layout in layouts)
