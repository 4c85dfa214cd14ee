"""From the prior review's reserve to this one's, one cause at a time.

The first step onto the new data holds every selection at the value that it had, so that what it shows is experience
alone. The selections are then released in turn. Each figure is a difference of rounded levels, so they add up.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.expectation import left_after_a_year
from aoe_engine.engagement.exposure import share_to_come, with_whole_year
from aoe_engine.engagement.holding import held_factors, held_payments, held_rates, held_shares
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import lift
from aoe_engine.exhibit.formats import PERCENT, Format, round_half_away, uncapitalised
from aoe_engine.exhibit.functions import minimum, pick, shifted
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.assumptions import Assumptions, Selection
from aoe_engine.project.data import TRIANGLES, Balances
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Segment
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.stages import Staged
from aoe_engine.results.study import Study

PRIOR, PAYMENTS, NEW_ORIGIN, EXPERIENCE = "Prior reserve", "Expected payments", "New origin year", "Experience"
UNIT_COST, METHOD, JUDGMENT, NOW = "Unit costs and ratios", "Change of method", "Adjustment by judgment", "Reserve now"
RELEASE, ADDED, REMOVED = "Expected change in the base", "Segments added", "Segments removed"

_SELECTIONS: dict[str, Sequence[Path]] = {
    **{
        f"Factors: {uncapitalised(TRIANGLES[name].title)}": [("development", name)]
        for name, _ in Assumptions().development
    },
    "Earned share and rounding": [
        (field,) for field in ("earned_share", "earned_by_age", "policy_months", "part_years", "round_counts")
    ],
    "Open shares": [("open_share",)],
    "Closing shares": [("closing_share",), ("payment_rate",)],
    "Claims that outlive the triangle": [("late_claims",)],
    "Reopening and revision rates": [("reopening",), ("revision",)],
    "Ultimate losses": [("ultimates",)],
    "Years covered, and the base": [("complete_history",), ("dcc_in_base",)],
    "Weights": [("weights",)],
    "Trend": [("trend",)],
}
ORDER = (PRIOR, PAYMENTS, RELEASE, NEW_ORIGIN, EXPERIENCE, UNIT_COST, *_SELECTIONS)
"""The steps that any segment may have. A method's own settings follow them."""
_ALWAYS = (PRIOR, PAYMENTS, NEW_ORIGIN, EXPERIENCE, UNIT_COST)

Steps = dict[str, float]
"""By cause, the change; but for `PRIOR` the level."""


def steps_of(now: Analysis, index: int, then: Analysis, match: int, notes: list[str]) -> Staged[Steps]:
    """For a segment and its place in the prior review. Both must have a selected reserve."""
    study, prior, by_year = now.studies[index], then.studies[match], then.outcome(match).by_year
    was = prior.comparison
    weights = {
        key: float(weight)
        for key, weight in zip(prior.runs, was.weights.value[:, 0])
        if weight > 0 and prior.runs[key].indication
    }
    notes += _limits(study, prior, weights, by_year is not None)
    unpaid = 1 - float(by_year.table["Share"].value[0, 0]) if by_year else 1.0
    # The levels follow the methods' indication. What was typed over it is carried along, and changed last.
    judgment = (was.selected.number - was.weighted.number) * unpaid if weights else 0.0
    levels = {PRIOR: was.selected.number, PAYMENTS: was.selected.number - (by_year.value[0, 0] if by_year else 0.0)}
    expected = was.selected.number * unpaid
    if by_year and not math.isclose(left := left_after_a_year(prior, weights) + judgment, expected):
        expected = levels[RELEASE] = left
    methods, unshown = [prior.runs[key].method for key in weights], []
    for label, segment in _releases(study.book, prior, weights) if weights else ():
        yield
        rerun = Study(Book(now.project, segment), study.from_pool, methods)
        if not rerun.comparison.reserves.complete:
            unshown.append(uncapitalised(label))
            continue
        if label == EXPERIENCE:
            levels[NEW_ORIGIN] = expected + _new_claims(rerun, prior, weights, notes)
        levels[label] = rerun.comparison.weighted.number + judgment
    if unshown:
        notes.append(
            f"The prior methods could not run for these steps, whose effect is in the next: {', '.join(unshown)}."
        )
    if study.comparison.weighted.complete:
        levels[METHOD] = study.comparison.weighted.number + judgment
    levels[JUDGMENT] = study.comparison.selected.number
    shown = round_half_away(list(levels.values()), study.book.money.decimals)
    return dict(zip(levels, (np.diff(shown, prepend=0.0).round(9) + 0.0).tolist()))


def _limits(study: Study, prior: Study, weights: dict[str, float], has_payments: bool) -> Iterator[str]:
    """What the steps cannot tell apart in this segment."""
    if not has_payments:
        yield "The prior reserve has no split in time, so the payments expected are part of the experience."
    if "ohlsson" in weights:
        yield "Ohlsson's method selects no unit cost, so the change in its costs is part of the experience."
    if not _same_periods(study.book, prior.book):
        yield "The triangles' periods have changed, so the change in factors is part of the experience."
    if prior.paid_aoe.has_values and not study.paid_aoe.known[-1, 0]:
        yield f"There is no paid AOE for {study.book.time.period_in_words()} yet, so costs rest on the earlier years."


def _same_periods(now: Book, then: Book) -> bool:
    return (now.time.origin_months, now.time.age_months) == (then.time.origin_months, then.time.age_months)


def _new_claims(rerun: Study, prior: Study, weights: dict[str, float], notes: list[str]) -> float:
    """The reserve for the claims that have occurred since the prior review."""
    splits = [run.indication.by_origin if run.indication else None for run in rerun.runs.values()]
    if not all(splits):
        notes.append("With no split by origin, the new origin year is part of the experience.")
        return 0.0
    by_origin = np.average([split.value[:, 0] for split in splits if split], 0, list(weights.values()))
    to_come = share_to_come(prior.book)
    if not to_come or len(by_origin) < 2:
        return float(by_origin[-1])
    rest = math.nan
    if prior.book.segment.balances == Balances() and (whole := with_whole_year(prior.book)):
        ratios = [each for run, _ in prior.relied_on if run.method.is_ratio_of_balances for each in run.work.ratios]
        held = [(path, ratio.number) for ratio in ratios if (path := ratio.path(0, 0))]
        completed = Study(whole.with_edits(held), prior.from_pool, rerun.methods)
        rest = left_after_a_year(completed, weights) - left_after_a_year(prior, weights)
    how = "as the prior review would have projected them"
    if math.isnan(rest):
        rest, how = to_come * by_origin[-2], f"as {PERCENT.text(to_come)} of that origin's reserve"
    notes.append(f"The new origin year includes the later claims of {prior.book.time.last_year}, {how}.")
    return float(by_origin[-1] + rest)


def _releases(book: Book, prior: Study, weights: dict[str, float]) -> Iterator[tuple[str, Segment]]:
    """Today's data under the prior selections, and then under today's, one group after another."""
    now, was = book.segment, prior.book.segment
    edits: list[Edit] = [((field,), getattr(was, field)) for field in Assumptions.model_fields]
    segment = apply_edits(now, [*edits, (("selection",), Selection(weights=weights))])
    # Typed ultimates are as good as data: they come from another study, and are made afresh each year.
    edits = [(("ultimates", key), getattr(now.ultimates, key)) for key in ("counts", "losses", "dcc")]
    edits += (
        held_factors(prior.book, book.time)
        if _same_periods(book, prior.book)
        else [(("development",), now.development)]
    )
    rates = list(held_rates(prior))
    segment = apply_edits(
        segment, [*edits, *held_shares(prior, book.time), *held_payments(prior.book, book.time), *rates]
    )
    yield EXPERIENCE, segment
    # A rule takes in the new year. A rate that was typed has no rule, and takes today's selection.
    paths = [path for path, _ in rates if path[0] in weights]
    segment = apply_edits(
        segment, [(path, value_at(now if isinstance(value_at(was, path), float) else was, path)) for path in paths]
    )
    yield UNIT_COST, segment
    groups = {**_SELECTIONS, **{f"Settings: {prior.runs[key].method.name}": [(key,)] for key in weights}}
    for label, group in groups.items():
        if any(value_at(segment, path) != value_at(now, path) for path in group):
            segment = apply_edits(segment, [(path, value_at(now, path)) for path in group])
            yield label, segment


def add_waterfall(exhibit: Exhibit, steps: Steps, money: Format, notes: Sequence[str]) -> None:
    """Steps of zero are left out, but for those that every review has."""
    shown = {label: change for label, change in steps.items() if change or label in _ALWAYS}
    axis = Axis("Step", [*shown, NOW])
    table = exhibit.columns("waterfall", "From the prior reserve to this one", axis)
    is_end = np.arange(len(shown) + 1)[:, None] == len(shown)
    about = "From running the prior review's methods again, one change at a time. These values do not recalculate."
    change = table.add("Amount", np.array([[*shown.values(), 0.0]]).T, money, extent=~is_end, about=about)
    change.snapshot = True
    so_far = change.T.sum(1, np.tri(len(axis.labels), dtype=bool))
    level = table.add("Reserve", so_far, money, strong=True, footnote="the sum of (1) so far")
    if RELEASE in shown:
        table.notes.append(
            f"{RELEASE}: with claims as expected, the base of a method on amounts runs off faster or slower than its "
            "reserve is paid."
        )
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
