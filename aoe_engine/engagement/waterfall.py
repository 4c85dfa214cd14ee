"""From the prior review's reserve to this one's, one cause at a time.

The first step onto the new data holds every selection at the value that it had, so that what it shows is experience
alone. The selections are then released in turn. Each figure is a difference of rounded levels, so they add up.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.causes import (
    EXPERIENCE,
    JUDGMENT,
    METHOD,
    NEW_AGES,
    NEW_CLAIMS,
    NEW_ORIGIN,
    NOT_CARRIED_OVER,
    PAYMENTS,
    PRIOR,
    RELEASE,
    UNIT_COST,
    Cause,
    Steps,
    selections_by_cause,
)
from aoe_engine.engagement.diagonal import Diagonal
from aoe_engine.engagement.expectation import left_after_a_year
from aoe_engine.engagement.exposure import share_to_come, with_whole_year
from aoe_engine.engagement.prior_selections import held_factors, held_payments, held_rates, held_shares
from aoe_engine.engagement.roll import carried_over
from aoe_engine.exhibit.formats import PERCENT, round_half_away, uncapitalised
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.project.assumptions import Assumptions, Selection
from aoe_engine.project.data import Balances
from aoe_engine.project.edits import Edit, apply_edits, value_at
from aoe_engine.project.model import Segment
from aoe_engine.project.nature import CLEARED, Group, inputs_of
from aoe_engine.project.retiming import years_of_trend
from aoe_engine.results.accounting_date import AccountingDateReserve, project_to_accounting_date
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.cleared_by_roll import cleared_balances, cleared_ultimates, edits_of
from aoe_engine.results.study import Study

_OF_ANOTHER_STUDY = [
    path
    for path, declared in inputs_of(Segment).items()
    if declared.roll is CLEARED and declared.group not in (Group.JUDGMENT, Group.NONE)
]
"""Typed ultimates and balances are as good as data: they come from another study, and are made afresh each year."""
_NOT_RELEASED = (Group.DATA, Group.PAYOUT, Group.POOL, Group.METHOD, Group.JUDGMENT, Group.NONE)
_RELEASED = [group for group in Group if group not in _NOT_RELEASED]
"""The groups of selections that can move the indication, when the methods and their part of the pool are held."""
ORDER = (
    *(PRIOR, PAYMENTS, RELEASE, NEW_ORIGIN, NEW_CLAIMS, NEW_AGES, EXPERIENCE, NOT_CARRIED_OVER, UNIT_COST),
    *selections_by_cause(_RELEASED),
)
"""The steps that any segment may have. A method's own settings follow them."""


def a_year_on(now: Book, then: Book) -> bool:
    """Whether the prior review's own projection of its first year is what today's data can be set against."""
    return now.time.valuation - then.time.valuation == 12 and now.time.part_year == then.time.part_year


def months_since(then: Analysis, match: int, now: Book) -> AccountingDateReserve:
    """The months between the two reviews, as the prior review would have projected them."""
    prior = then.studies[match]
    months = now.time.valuation - prior.book.time.valuation
    return project_to_accounting_date(
        prior, prior.comparison.selected, then.outcome(match).year_shares, months, as_before=True
    )


def steps_of(now: Analysis, index: int, then: Analysis, match: int, notes: list[str]) -> Staged[Steps]:
    """Work out a segment's waterfall. `match` is its place in the prior review. Both must have a selected reserve."""
    study, prior, by_year = now.studies[index], then.studies[match], then.outcome(match).by_year
    was = prior.comparison
    weights = {
        key: float(weight)
        for key, weight in zip(prior.runs, was.weights.value[:, 0])
        if weight > 0 and prior.runs[key].indication
    }
    if a_year_on(study.book, prior.book):
        onward, has_payments = None, by_year is not None
        shares = then.outcome(match).year_shares
        paid, share = (float(by_year.value[0, 0]), float(shares.value[0, 0])) if by_year and shares else (0.0, 0.0)
    else:
        onward = months_since(then, match, study.book)
        has_payments, paid = onward.payments.complete, float(np.nansum(onward.payments.value))
        share = paid / was.selected.number if paid else 0.0
    notes += _limits(study, prior, weights, has_payments)
    unpaid = 1 - share
    # The levels follow the methods' indication. What was typed over it is carried along, and changed last.
    judgment = (was.selected.number - was.weighted.number) * unpaid if weights else 0.0
    levels = {PRIOR: was.selected.number, PAYMENTS: was.selected.number - paid}
    expected = was.selected.number * unpaid
    if by_year and not onward and not math.isclose(left := left_after_a_year(prior, weights) + judgment, expected):
        expected = levels[RELEASE] = left
    methods, unshown = [prior.runs[key].method for key in weights], []
    for cause, segment in _releases(study.book, prior, weights) if weights else ():
        yield
        rerun = study.on(study.book.of(segment), methods)
        if not rerun.comparison.reserves.complete:
            unshown.append(uncapitalised(cause.label))
            continue
        if onward and cause == NEW_AGES:
            levels[NEW_CLAIMS] = expected + _claims_since(rerun, prior.book, weights, onward)
        elif cause == EXPERIENCE and not onward:
            levels[NEW_ORIGIN] = expected + _new_claims(rerun, prior, weights, notes)
        levels[cause] = rerun.comparison.weighted.number + judgment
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


def _by_origin(rerun: Study, weights: dict[str, float]) -> np.ndarray | None:
    """The weighted indication by origin year, if every method has such a split."""
    splits = [run.indication.by_origin if run.indication else None for run in rerun.runs.values()]
    if not all(splits):
        return None
    return np.asarray(np.average([split.value[:, 0] for split in splits if split], 0, list(weights.values())))


def _claims_since(rerun: Study, prior: Book, weights: dict[str, float], onward: AccountingDateReserve) -> float:
    """The reserve of the origin years that have begun since, and what was projected for the rest of the last one."""
    projected, by_origin = np.nan_to_num(onward.new_claims.value[:, 0]), _by_origin(rerun, weights)
    if by_origin is None or prior.earning.term:
        return float(projected.sum())
    return float(
        projected[: 12 - prior.time.elapsed].sum()
        + by_origin[np.greater(rerun.book.time.years, prior.time.last_year)].sum()
    )


def _new_claims(rerun: Study, prior: Study, weights: dict[str, float], notes: list[str]) -> float:
    """The reserve for the claims that have occurred since the prior review."""
    if (by_origin := _by_origin(rerun, weights)) is None:
        notes.append("With no split by origin, the new origin year is part of the experience.")
        return 0.0
    to_come = share_to_come(prior.book)
    if not to_come or len(by_origin) < 2:
        return float(by_origin[-1])
    rest = math.nan
    if prior.book.segment.balances == Balances() and (whole := with_whole_year(prior.book)):
        ratios = [each for run, _ in prior.relied_on if run.method.is_ratio_of_balances for each in run.work.ratios]
        held = [(path, ratio.number) for ratio in ratios if (path := ratio.path(0, 0))]
        completed = prior.on(whole.with_edits(held), rerun.methods)
        rest = left_after_a_year(completed, weights) - left_after_a_year(prior, weights)
    how = "as the prior review would have projected them"
    if math.isnan(rest):
        rest, how = to_come * by_origin[-2], f"as {PERCENT.text(to_come)} of that origin's reserve"
    notes.append(f"The new origin year includes the later claims of {prior.book.time.last_year}, {how}.")
    return float(by_origin[-1] + rest)


def _held(book: Book, prior: Study, weights: dict[str, float], rates: Sequence[Edit]) -> Segment:
    """Today's data under the prior selections. At other ages than the prior review's, those are its rules and its
    typed values as the roll carries them over, held at what they give today."""
    now, is_a_year_on = book.segment, a_year_on(book, prior.book)
    was = prior.book.segment if is_a_year_on else carried_over(prior, book.time)
    edits: list[Edit] = [((field,), getattr(was, field)) for field in Assumptions.model_fields]
    segment = apply_edits(now, [*edits, (("selection",), Selection(weights=weights))])
    edits = [(path, value_at(now, path)) for path in _OF_ANOTHER_STUDY]
    if not _same_periods(book, prior.book):
        edits.append((("development",), now.development))
    segment = apply_edits(segment, edits)
    source = prior.book if is_a_year_on else book.of(segment)
    edits = [*held_factors(source, book.time)] if _same_periods(book, source) else []
    edits += edits_of([*cleared_ultimates(book, prior.book), *cleared_balances(book, prior.book)])
    return apply_edits(segment, [*edits, *held_shares(source, book.time), *held_payments(source, book.time), *rates])


def _releases(book: Book, prior: Study, weights: dict[str, float]) -> Iterator[tuple[Cause, Segment]]:
    """Today's data under the prior selections, and then under today's, one group after another."""
    now, was = book.segment, prior.book.segment
    rates = list(held_rates(prior, years_of_trend(prior.book.time, book.time)))
    segment = _held(book, prior, weights, rates)
    if not a_year_on(book, prior.book):
        yield NEW_AGES, apply_edits(segment, Diagonal(book, prior.book).edits())
    yield EXPERIENCE, segment
    if (as_typed := apply_edits(segment, [(path, value_at(now, path)) for path in _OF_ANOTHER_STUDY])) != segment:
        yield NOT_CARRIED_OVER, (segment := as_typed)
    # A rule takes in the new year. A rate that was typed has no rule, and takes today's selection.
    paths = [path for path, _ in rates if path[0] in weights]
    segment = apply_edits(
        segment, [(path, value_at(now if isinstance(value_at(was, path), float) else was, path)) for path in paths]
    )
    yield UNIT_COST, segment
    for cause, group in selections_by_cause(_RELEASED, [prior.runs[key].method for key in weights]).items():
        if any(value_at(segment, path) != value_at(now, path) for path in group):
            segment = apply_edits(segment, [(path, value_at(now, path)) for path in group])
            yield cause, segment
