"""From the prior review's reserve to this one's, one cause at a time.

The first step onto the new data holds every selection at the value that it had, so that what it shows is experience
alone. The selections are then released in turn. Each figure is a difference of rounded levels, so they add up.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.roll import selected_blocks
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import lift
from aoe_engine.exhibit.formats import Format, round_half_away, uncapitalised
from aoe_engine.exhibit.functions import minimum, pick, shifted
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.method import Method
from aoe_engine.project.assumptions import Assumptions, Selection
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.results.outcome import Outcome
from aoe_engine.results.study import Study

PRIOR, PAYMENTS, NEW_ORIGIN, EXPERIENCE = "Prior reserve", "Expected payments", "New origin year", "Experience"
UNIT_COST, METHOD, JUDGMENT, NOW = "Unit costs and ratios", "Change of method", "Adjustment by judgment", "Reserve now"
ADDED, REMOVED = "Segments added", "Segments removed"

_SELECTIONS: dict[str, Sequence[Path]] = {
    **{
        f"Factors: {uncapitalised(TRIANGLES[name].title)}": [("development", name)]
        for name, _ in Assumptions().development
    },
    "Earned share and rounding": [("earned_share",), ("round_counts",)],
    "Open shares": [("open_share",)],
    "Closing shares": [("closing_share",)],
    "Reopening and revision rates": [("reopening",), ("revision",)],
    "Ultimate losses": [("ultimates",)],
    "Weights": [("weights",)],
    "Trend": [("trend",)],
}
ORDER = (PRIOR, PAYMENTS, NEW_ORIGIN, EXPERIENCE, UNIT_COST, *_SELECTIONS)
"""The steps that any segment may have. A method's own settings follow them."""

Steps = dict[str, float]
"""By cause, the change; but for `PRIOR` the level."""


def steps_of(project: Project, study: Study, prior: Study, outcome: Outcome, notes: list[str]) -> Steps:
    """Both studies must have a selected reserve."""
    was, now = prior.comparison, study.comparison
    weights = {
        key: float(weight)
        for key, weight in zip(prior.runs, was.weights.value[:, 0])
        if weight > 0 and prior.runs[key].indication
    }
    methods = [prior.runs[key].method for key in weights]
    paid = outcome.by_year.value[0, 0] / was.selected.number if outcome.by_year and was.selected.number else 0.0
    if not outcome.by_year:
        notes.append("The prior reserve has no split in time, so the payments expected are part of the experience.")
    # The levels follow the methods' indication. What was typed over it is carried along, and changed last.
    judgment = (was.selected.number - was.weighted.number) * (1 - paid) if weights else 0.0
    levels = {PRIOR: was.selected.number, PAYMENTS: was.selected.number * (1 - paid)}
    unshown: list[str] = []
    for label, segment in _releases(study.book.segment, prior, weights, methods) if weights else ():
        rerun = Study(Book(project, segment), study.from_pool, methods)
        if not rerun.comparison.reserves.complete:
            unshown.append(uncapitalised(label))
            continue
        level = rerun.comparison.weighted.number + judgment
        if label == EXPERIENCE:
            newest = _newest_origin(rerun, weights)
            levels[NEW_ORIGIN] = levels[PAYMENTS] + newest if not math.isnan(newest) else levels[PAYMENTS]
            notes += ["With no split by origin, the new origin year is part of the experience."] * math.isnan(newest)
        levels[label] = level
    if unshown:
        notes.append(
            f"The prior methods could not run for these steps, whose effect is in the next: {', '.join(unshown)}."
        )
    if now.weighted.complete:
        levels[METHOD] = now.weighted.number + judgment
    levels[JUDGMENT] = now.selected.number
    shown = round_half_away(list(levels.values()), study.book.money.decimals)
    return dict(zip(levels, np.diff(shown, prepend=0.0).round(9).tolist()))


def _newest_origin(study: Study, weights: dict[str, float]) -> float:
    parts = [run.indication.by_origin if run.indication else None for run in study.runs.values()]
    amounts = [part.value[-1, 0] if part else math.nan for part in parts]
    return float(np.average(amounts, weights=list(weights.values())))


def _releases(
    now: Segment, prior: Study, weights: dict[str, float], methods: Sequence[Method]
) -> Iterator[tuple[str, Segment]]:
    was = prior.book.segment
    edits: list[Edit] = [((field,), getattr(was, field)) for field in Assumptions.model_fields]
    segment = apply_edits(
        now, [*edits, (("selection",), Selection(weights=weights)), (("earned_share",), now.earned_share)]
    )
    rates = [(path, value) for path, value in _held_rates(prior) if path[0] in weights]
    by_rule = [(path, value_at(now if isinstance(value_at(was, path), float) else was, path)) for path, _ in rates]
    # Typed ultimates are as good as data: they come from another study, and are made afresh each year.
    typed = [(("ultimates", key), getattr(now.ultimates, key)) for key in ("counts", "losses", "dcc")]
    segment = apply_edits(
        segment,
        [
            *_held_patterns(prior),
            *(each for each in _held_rates(prior) if each[0][0] in ("reopening", "revision")),
            *rates,
            *typed,
        ],
    )
    yield EXPERIENCE, segment
    segment = apply_edits(segment, by_rule)
    yield UNIT_COST, segment
    groups = {**_SELECTIONS, **{f"Settings: {method.name}": [(method.id,)] for method in methods}}
    for label, paths in groups.items():
        if any(value_at(segment, path) != value_at(now, path) for path in paths):
            segment = apply_edits(segment, [(path, value_at(now, path)) for path in paths])
            yield label, segment


def _held_patterns(prior: Study) -> Iterator[Edit]:
    """The prior factors and shares as typed values, for triangles that have grown by a year."""
    book, step = prior.book, prior.book.time.age_months
    for name, developed in book.developed.items():
        if not developed.needs:
            ages = book.time.cycle_ages.tolist()
            later = dict.fromkeys(range(ages[-1] + step, ages[-1] + 12, step), 1.0)
            yield ("development", name, "by_age"), dict(zip(ages, developed.selected.value[0].tolist())) | later
            yield ("development", name, "tail"), 1.0
    for block in selected_blocks(prior):
        group = (block.path(0, 0) or ("",))[0]
        if group in ("open_share", "closing_share") and block.axes[1]:
            ages = [int(label) for label in block.axes[1].labels]
            held = dict(zip(ages, np.clip(block.value[0], 0, 1).tolist()))
            yield (group, "by_age"), held | {ages[-1] + 12: float(group == "closing_share")}


def _held_rates(prior: Study) -> Iterator[tuple[Path, Any]]:
    """The prior unit costs after a year's trend, and the prior ratios."""
    book = prior.book
    for block in selected_blocks(prior):
        path = block.path(0, 0)
        if path and block.axes[1] is None and block.number >= 0:
            is_cost = path[-1] == "unit_cost" or path[1] == "cost"
            trend = (
                prior.runs["johnson"].work.exhibit.table("settings").blocks[0] if path[0] == "johnson" else book.trend
            )
            yield path, block.number * (1 + trend.number * is_cost)
            if path[0] == "johnson":
                yield (
                    ("johnson", "trend"),
                    trend.number if book.segment.johnson.trend == "fitted" else book.segment.johnson.trend,
                )
    run = prior.runs["work_study"]
    if run.indication:
        figures = {block.name: block.number for block in run.work.exhibit.table("settings").blocks}
        yield (
            ("work_study", "hourly_cost"),
            figures["Loaded hourly cost"] * figures.get("Scale", 1.0) * (1 + book.trend.number),
        )
        yield ("work_study", "scale_to_paid"), False


def add_waterfall(exhibit: Exhibit, steps: Steps, money: Format, notes: Sequence[str]) -> None:
    """Steps of zero are left out, but for those that every review has."""
    shown = {label: change for label, change in steps.items() if change or label in ORDER[:5]}
    axis = Axis("Step", [*shown, NOW])
    table = exhibit.columns("waterfall", "From the prior reserve to this one", axis)
    is_end = np.arange(len(shown) + 1)[:, None] == len(shown)
    about = "From running the prior review's methods again, one change at a time. These values do not recalculate."
    change = table.add("Amount", np.array([[*shown.values(), 0.0]]).T, money, extent=~is_end, about=about)
    change.snapshot = True
    so_far = change.T.sum(1, np.tri(len(axis.labels), dtype=bool))
    level = table.add("Reserve", so_far, money, strong=True, footnote="the sum of (1) so far")
    table.notes += [*dict.fromkeys(notes), "The order of the steps affects how the whole is shared among them."]
    is_level = is_end | (np.arange(len(axis.labels))[:, None] == 0)
    foot = pick(is_level, 0.0, minimum(level, shifted(level, 0, 0.0)))
    series = [
        Series("", foot, "gap"),
        Series("Reserve", pick(is_level, level, 0.0)),
        Series("Up", pick(~is_level & (change.value > 0), change, 0.0)),
        Series("Down", pick(~is_level & (change.value < 0), lift(0.0) - change, 0.0)),
    ]
    table.charts.append(Chart("Change in the reserve", Axis("", axis.labels), series, money, lying=True))
