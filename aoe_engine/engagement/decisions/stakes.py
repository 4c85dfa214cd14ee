"""What is at stake in each decision: the total reserve under the reasonable choices, and what is proposed."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from aoe_engine.engagement.decisions import choices, proposals
from aoe_engine.engagement.decisions.choices import Changes
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis

HARDLY = 0.01
"""A decision hardly matters if none of its reasonable choices moves the reserve by more than this share."""


class Stake(NamedTuple):
    reserve: float
    changes: Changes
    proposal: str

    @property
    def span(self) -> tuple[float, float]:
        """The least and the most that the reserve would be."""
        moves = [0.0, *self.changes.values()]
        return self.reserve + min(moves), self.reserve + max(moves)

    @property
    def hardly_matters(self) -> bool:
        return bool(self.changes) and max(map(abs, self.changes.values())) <= HARDLY * self.reserve


class Decision(NamedTuple):
    changes: Callable[[Analysis], Staged[Changes]]
    proposal: Callable[[Analysis], str]
    in_segments: Sequence[Path] = ()
    """The paths of what is decided, in each segment."""
    in_project: Sequence[Path] = ()

    def state(self, project: Project) -> list[Any]:
        """Return all that the decision has set, so that one can tell whether an edit was a part of it."""
        own = [value_at(segment, path) for segment in project.segments for path in self.in_segments]
        return [*own, *(value_at(project, path) for path in self.in_project)]

    def stake(self, analysis: Analysis) -> Staged[Stake]:
        yield from analysis.prepare()
        if math.isnan(analysis.selected):
            return Stake(math.nan, {}, "")
        changes = yield from self.changes(analysis)
        known = {name: change for name, change in changes.items() if not math.isnan(change)}
        return Stake(analysis.selected_as_displayed, known, self.proposal(analysis))


_COUNTS = ("development", "reported_counts")
_LOSSES: list[Path] = [
    ("development", "paid_losses"),
    ("development", "reported_losses"),
    ("ultimates",),
    ("balances",),
]
_RATES = ("transaction_count", "johnson", "brian", "paid_to_paid", "kittel", "conger_nolibos", "expected_paid")

DECISIONS = {
    "expense": Decision(choices.of_the_expense, proposals.for_the_expense, [("one_offs",)], [("pool",)]),
    "pattern": Decision(
        choices.of_the_patterns,
        proposals.for_the_pattern,
        [("weights",), ("weights_chosen",), ("cost_shares",), ("selection", "weights"), ("paid_to_paid",), ("kittel",)],
    ),
    "fees": Decision(choices.of_the_fees, proposals.for_the_fees, [("fees",)], [("fees",)]),
    "split": Decision(
        choices.of_the_split, proposals.for_the_split, [("pool_share",), ("pool_relativity",)], [("pool",)]
    ),
    "to_come": Decision(
        lambda each: choices.averages(each, _COUNTS), proposals.for_an_average(*_COUNTS), [_COUNTS, ("ultimates",)]
    ),
    "closing": Decision(
        choices.of_closing,
        proposals.for_an_average("open_share"),
        [("open_share",), ("closing_share",), ("payment_rate",), ("late_claims",)],
    ),
    "losses": Decision(choices.of_the_losses, proposals.for_the_losses, _LOSSES),
    "costs": Decision(
        choices.of_the_costs, proposals.for_the_costs, [("trend",), ("past_trend",), *((each,) for each in _RATES)]
    ),
    "methods": Decision(
        choices.of_the_methods, proposals.for_the_methods, [("selection",), ("carried",)], [("carried_total",)]
    ),
    "sure": Decision(choices.of_the_levels, lambda _: ""),
}
