"""The register's entries for the pages on which a decision is made for all the segments."""

from __future__ import annotations

from collections.abc import Callable

from aoe_engine.engagement.conditions import (
    has_segments,
    many_segments,
    prices_counts,
    uses,
)
from aoe_engine.engagement.decisions.expense import costs_and_trend, split_by_segment
from aoe_engine.engagement.decisions.methods import methods_for_all
from aoe_engine.engagement.decisions.projections import claims_to_come, how_they_close, losses_left
from aoe_engine.engagement.entries import Condition, ExhibitEntry, PageEntry, always, never
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.company import departing
from aoe_engine.results.analysis import Analysis


def _of_a_decision(
    key: str,
    build: Callable[[Analysis], Staged[Exhibit]],
    page: PageEntry,
    wanted: Condition = always,
    applies: Condition = has_segments,
) -> ExhibitEntry:
    """A decision's page only gathers what the segments' own exhibits hold, so no export has it."""
    return ExhibitEntry(
        key, "project", lambda each: build(each.analysis), page, wanted, applies, exported=never, is_slow=many_segments
    )


PAGES_OF_DECISIONS = (
    _of_a_decision(
        "split",
        split_by_segment,
        PageEntry("data", "The split by segment", 11, empty=lambda _: "The pool has no amount to split yet."),
        applies=lambda subject: has_segments(subject) and subject.project.pool.holds_amounts,
    ),
    _of_a_decision("to_come", claims_to_come, PageEntry("factors", "Claims to come, in all", 40), prices_counts),
    _of_a_decision("losses", losses_left, PageEntry("factors", "Losses, in all", 50), uses("paid_losses")),
    _of_a_decision("closing", how_they_close, PageEntry("settlement", "How they close, in all", 70), prices_counts),
    _of_a_decision(
        "costs",
        costs_and_trend,
        PageEntry("comparison", "Unit costs and trend", 8, empty=lambda _: "The methods have no rate to select yet."),
        applies=always,
    ),
    _of_a_decision(
        "methods",
        methods_for_all,
        PageEntry(
            "comparison",
            "The methods, in all",
            12,
            also=["carried"],
            first=["methods.choice", "carried.in_all"],
            folded=lambda subject: [] if departing(subject.project, "method_weights") else ["methods.weights"],
        ),
    ),
)
