"""The prior review's selections as typed values, so that they hold still when the new data comes in."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.roll import selected_rates, selected_shares
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.project.edits import Edit, value_at
from aoe_engine.project.model import Segment
from aoe_engine.project.nature import TRENDED, paths_rolled
from aoe_engine.project.timeline import Timeline
from aoe_engine.results.study import Study


def held_factors(prior: Book, now: Timeline) -> Iterator[Edit]:
    """The prior factors and tails, for triangles of the same periods.

    Those have grown by a year, unless their oldest origin has been dropped.
    """
    for name, developed in prior.developed.items():
        if not developed.needs:
            factors = dict(zip(prior.time.cycle_ages.tolist(), developed.selected.value[0].tolist()))
            *ages, last = now.cycle_ages.tolist()
            yield ("development", name, "by_age"), {age: factors.get(age, 1.0) for age in ages}
            yield ("development", name, "tail"), float(np.prod([factors[age] for age in factors if age >= last]))


def held_shares(prior: Book, now: Timeline) -> Iterator[Edit]:
    """The prior open shares and closing shares. Past that review's last age, claims close by its rule for those."""
    oldest = 12 * (
        prior.ages_selected + (now.last_year - now.first_year) - (prior.time.last_year - prior.time.first_year)
    )
    for block in selected_shares(prior):
        group = (block.path(0, 0) or ("",))[0]
        if block.axes[1]:
            ages = [int(label) for label in block.axes[1].labels]
            stays = 1 - prior.late_rates[0].number if if_possible(lambda: prior.run_off) else 0.0
            later = {
                age: 1.0 if group == "closing_share" else float(np.clip(block.value[0, -1] * stays**years, 0, 1))
                for years, age in enumerate(range(ages[-1] + 12, oldest + 1, 12), 1)
            }
            yield (group, "by_age"), dict(zip(ages, np.clip(block.value[0], 0, 1).tolist())) | later


def held_payments(prior: Book, now: Timeline) -> Iterator[Edit]:
    """The payments that follow open claims, and the rule for the claims past the last age."""
    if not if_possible(lambda: prior.run_off):
        return
    rates = prior.payment_rates
    assert rates.axes[1]
    ages = [int(label) for label in rates.axes[1].labels]
    by_age = {age: rate for age, rate in zip(ages, rates.value[0].tolist()) if rate >= 0}
    if prior.segment.late_claims.rule == "yearly_share":
        share, rate = (each.number for each in prior.late_rates)
        by_age |= {ages[-1] + 12 * years: rate for years in range(1, now.last_year - prior.time.last_year + 1)}
        yield ("late_claims", "closing_share"), max(share, 1e-9)
        yield ("late_claims", "payment_rate"), rate
    yield ("payment_rate",), {"by_age": by_age, "where_no_closings": False}


def held_rates(prior: Study, years: float) -> Iterator[Edit]:
    """The prior unit costs and fees after so many years' trend, and the prior ratios."""
    book, costs = prior.book, paths_rolled(Segment, TRENDED)
    rise = (1 + book.trend.number) ** years
    for cost in costs:
        if isinstance(typed := value_at(book.segment, cost), float):
            yield cost, typed * rise
    for block in selected_rates(prior):
        path = block.path(0, 0)
        if path and block.axes[1] is None and block.number >= 0:
            trend = (prior.runs["johnson"].work.trend if path[0] == "johnson" else None) or book.trend
            yield path, block.number * ((1 + trend.number) ** years if path in costs else 1)
            if path[0] == "johnson" and book.segment.johnson.trend == "fitted":
                yield ("johnson", "trend"), trend.number
    study = prior.runs["work_study"].indication
    if study and study.hourly_cost is not None:
        yield ("work_study", "hourly_cost"), study.hourly_cost.number * rise
        yield ("work_study", "scale_to_paid"), False
