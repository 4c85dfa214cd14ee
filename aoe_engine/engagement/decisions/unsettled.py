"""Which decisions a review that was rolled forward has to take again, and why."""

from __future__ import annotations

import math
from collections.abc import Iterator

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.causes import EXPERIENCE, NOT_CARRIED_OVER, UNIT_COST, cause_of
from aoe_engine.exhibit.formats import signed, uncapitalised
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.methods import METHODS
from aoe_engine.project.model import Project
from aoe_engine.project.nature import Group
from aoe_engine.results.analysis import Analysis

MOVES = 0.02
"""A step of the waterfall unsettles a decision if it is more than this share of the reserve."""

_CAUSES = {
    "to_come": ("factors_reported_counts",),
    "closing": tuple(cause_of(each).key for each in (Group.OPEN_SHARES, Group.CLOSING_SHARES, Group.LATE_CLAIMS)),
    "losses": ("factors_paid_losses", "factors_reported_losses", cause_of(Group.ULTIMATES).key, NOT_CARRIED_OVER.key),
    "costs": (UNIT_COST.key,),
    "methods": (EXPERIENCE.key, cause_of(Group.METHOD).key, cause_of(Group.JUDGMENT).key),
}
_EXHIBITS = {
    "expense": ("expense_accounts",),
    "pattern": ("cost_pattern", "drivers"),
    "fees": ("fees", "fee_schedule", "flat_fee"),
    "split": ("pool",),
    "to_come": ("reported_counts",),
    "closing": ("open_share", "closing_share", "payment_rate", "late_claims", "run_off"),
    "losses": ("paid_losses", "reported_losses", "ultimates"),
    "costs": ("assumptions", *(method.id for method in METHODS if not method.is_by_contract)),
    "methods": ("comparison",),
}
"""For each decision, the exhibits in which an open point calls it into question."""


def unsettled(catalogue: Catalogue) -> Staged[dict[str, str]]:
    """Return a sentence for each decision that the new data has unsettled, by the decision's key."""
    analysis, change = catalogue.analysis, catalogue.change
    yield from analysis.prepare()
    if change is None or math.isnan(analysis.selected):
        return {}
    yield from catalogue.points.prepare()
    for index in range(len(analysis.studies)):
        yield from change.prepare(index)
    found = dict(_never_settled(analysis))
    moves = sorted(change.total_steps.items(), key=lambda step: -abs(step[1]))
    for key, exhibits in _EXHIBITS.items():
        for cause, amount in moves:
            if cause.key in _CAUSES.get(key, ()) and abs(amount) > MOVES * analysis.selected:
                said = f"The waterfall has {signed(analysis.money, amount)} for {uncapitalised(cause.label)}."
                found.setdefault(key, said)
        for point in catalogue.points.serious:
            if point.view.partition(".")[0] in exhibits:
                whose = f", in {point.segment}" if point.segment and len(analysis.studies) > 1 else ""
                found.setdefault(key, f"An open point bears on it{whose}: {point.finding}")
    return found


def _has_carried(project: Project) -> bool:
    return project.carried_total is not None or any(segment.carried is not None for segment in project.segments)


def _never_settled(analysis: Analysis) -> Iterator[tuple[str, str]]:
    """Yield the decisions that the prior review did not take for all of today's project."""
    project = analysis.project
    assert project.prior
    if any(segment.prior_name is None for segment in project.segments):
        yield from ((key, "A segment is new since the last review.") for key in _EXHIBITS)
    if set(project.pool.categories) - set(project.prior.pool.categories):
        yield "expense", "The ledger has an account that it did not have at the last review."
    if _has_carried(project.prior) and not _has_carried(project):
        yield "methods", "The last review had a carried reserve. Type today's."
    if analysis.is_provisional:
        yield "pattern", "It has not been decided."
    on_counts = (study for study in analysis.studies if any(run.method.prices_counts for run, _ in study.relied_on))
    if any(study.book.segment.trend is None for study in on_counts):
        yield "costs", "No trend has been selected."
