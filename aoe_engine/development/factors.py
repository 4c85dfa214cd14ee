"""From a cumulative triangle to selected factors, a pattern and developed ultimates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.data.tables import Data, age_axis
from aoe_engine.development.averages import ByAge, Ratios, average_by_age
from aoe_engine.development.curves import CURVE, along_curve, at_earliest_ages
from aoe_engine.development.occurred import Occurred, follow_occurred
from aoe_engine.development.tail import tail_factor
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, aggregate, lift
from aoe_engine.exhibit.formats import FACTOR, PERCENT, uncapitalised
from aoe_engine.exhibit.functions import (
    as_share,
    divide,
    join,
    maximum,
    minimum,
    onward_product,
    pick,
    resized,
    rounded,
    shifted,
)
from aoe_engine.exhibit.gaps import lacking, refused
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Columns, Exhibit, Rows
from aoe_engine.project.assumptions import Development

DEVELOPED = ("reported_counts", "paid_losses", "reported_losses", "paid_dcc", "reported_dcc")


class Developed(NamedTuple):
    """The development of one triangle: its selected factors, its pattern and its ultimates."""

    data: Data
    exhibit: Exhibit
    link_ratios: Block
    sample: Ratios
    """The link ratios with their numerators and divisors."""
    selected: Block
    cycle_pattern: Block
    """The share of ultimate at each age for which a factor is selected."""
    pattern: Block
    """The share of ultimate at each age in step with the valuation date."""
    factors: Expr
    """The factor from each age of `pattern` to the next. The last is the tail."""
    table: Columns
    latest: Block
    ultimate: Block
    """Each origin period's ultimate, for the claims that have occurred."""
    occurred: Occurred
    needs: list[Need]

    @property
    def has_factors(self) -> bool:
        """Whether every selected factor can be used."""
        return bool((self.selected.value > 0).all())

    def by_year(self, column: Expr) -> Expr:
        """Add up a column of origin periods into origin years. The prior origins get 0."""
        time = self.data.time
        return column.sum_into(time.year_of_origin[:, None], 0, (len(time.years), 1))

    def with_prior(self, by_year: Expr) -> Expr:
        """Fill in the row of the prior origins. They are not developed: their ultimate is what has been reported."""
        time = self.data.time
        if not time.has_prior:
            return by_year
        return pick(time.is_prior, self.data.by_period(self.exhibit.key.replace("paid", "reported"))[0, -1], by_year)

    @property
    def ultimate_by_year(self) -> Expr:
        return self.with_prior(self.by_year(self.ultimate))

    def pattern_at(self, dates: np.ndarray) -> Expr:
        """By origin year and month-end up to the valuation date, the share of its ultimate that it had reached."""
        shares = self.whole_pattern_at(dates - self.data.time.starts[:, None])
        if self.occurred.partial.any():
            shares = pick(self.occurred.partial, minimum(1, shares / self.occurred.earned), shares)
        return self._mean_by_year(shares)

    def whole_pattern_at(self, ages: np.ndarray) -> Expr:
        """The share of ultimate that a whole origin has reached at each age: 0 at its start, and 1 past the pattern."""
        time = self.data.time
        known_ages = [*time.cycle_ages.tolist(), *time.valuation_ages.tolist()]
        column_of = np.full(max(*known_ages, ages.max()) + 1, -1)
        column_of[known_ages] = np.arange(len(known_ages))
        both = join([self.cycle_pattern, self.pattern], 1)
        return pick(ages > 0, both.gather(0, column_of[np.maximum(ages, 0)], 1.0), 0.0)

    def future_steps(self, beyond: Expr | None = None) -> Expr:
        """By origin year, the pattern's step in each future year.

        `beyond` is the share of the tail that is done after each year past the last age; by default all, after one.
        """
        time, count = self.data.time, len(self.data.time.years) + (beyond.shape[1] - 1 if beyond else 0)
        ages = time.latest_ages[:, None] + 12 * np.arange(count + 1)
        rows, last = np.arange(len(time.origins))[:, None], time.valuation_ages[-1]
        reached = self.occurred.patterns.gather(rows, np.searchsorted(time.valuation_ages, ages), 1.0)
        if beyond:
            at_last, done = self.occurred.patterns[:, -1], beyond.gather(0, (ages - last - 1) // 12, 1.0)
            reached = pick(ages > last, at_last + (1 - at_last) * done, reached)
        reached = self._mean_by_year(reached)
        return reached[:, 1:] - reached[:, :-1]

    def share_on_occurred(self, row: int) -> Expr:
        """Of a part-earned origin's movement in the next twelve months, the share on the claims that have occurred."""
        time, own = self.data.time, self.occurred
        now, later = np.searchsorted(time.valuation_ages, time.latest_ages[row] + np.array([0, 12])).tolist()
        step = own.patterns.gather(row, later, 1.0) - own.patterns[row, now]
        return as_share(divide(own.earned[row, 0] * step, self.pattern.gather(0, later, 1.0) - self.pattern[0, now], 0))

    def _mean_by_year(self, shares: Expr) -> Expr:
        """Average shares over each year's origin periods, weighted by their ultimates where those allow it.

        The prior origins are fully developed, and get 1.
        """
        time = self.data.time
        into = (time.year_of_origin[:, None], np.arange(shares.shape[1]), (len(time.years), shares.shape[1]))
        mean = shares.sum_into(*into) / np.maximum(np.bincount(time.year_of_origin), 1)[:, None]
        if time.origin_months < 12 and self.data.earning.by_claim_age and self.ultimate.complete:
            mean = divide((shares * self.ultimate).sum_into(*into), self.by_year(self.ultimate), mean)
        return pick(time.is_prior, 1.0, mean) if time.has_prior else mean


def develop(data: Data, name: str) -> Developed:
    """Select factors for the triangle of this name, and add the exhibit that takes it to ultimate."""
    triangle, time = data.triangles[name], data.time
    exhibit = data.new_exhibit(name, f"Development of {uncapitalised(triangle.name)}")
    exhibit.companions.append(triangle.table)
    link, selected, needs = _select_factors(data, name, exhibit)
    product = onward_product(selected)
    if getattr(data.segment.development, name).round_factors:
        product = rounded(product, 3)
    footnote = "the product of the factors from this age on"
    to_ultimate = link.table.add("to_ultimate", "To ultimate", product, FACTOR, footnote=footnote)
    pattern = cycle_pattern = link.table.add("share_of_ultimate", "Share of ultimate", 1 / to_ultimate, PERCENT)
    factors: Expr = selected
    if time.off_cycle:
        between = exhibit.rows("interpolated", "Pattern at the valuation date's ages", age_axis(time.valuation_ages))
        pattern = _interpolated(data, between, pattern)
        to_ultimate = between.add("to_ultimate", "To ultimate", 1 / pattern, FACTOR)
        factors = between.add(
            "to_next_age", "To next age", pattern.gather(0, np.arange(pattern.shape[1]) + 1, 1.0) / pattern, FACTOR
        )
    occurred = follow_occurred(data, name, link, factors, pattern)

    result = exhibit.columns("ultimates", f"Ultimates from {uncapitalised(triangle.name)}", data.origins)
    diagonal = time.evaluated == time.valuation
    latest = result.add("latest", "Latest", triangle.sum(1, diagonal), triangle.format, total=True)
    at_latest = to_ultimate.gather(0, np.searchsorted(time.valuation_ages, time.latest_ages)[:, None])
    developed = latest * result.add("to_ultimate", "To ultimate", at_latest, FACTOR)
    if occurred.partial.any():
        full_year = result.add("developed", "Developed", developed, triangle.format, total=True)
        if occurred.measured.any():
            about = "The share of the whole origin that is for claims that have occurred, as the loss run measures it."
            shown = result.add(
                "earned_share", "Earned share", occurred.earned, PERCENT, extent=occurred.partial, about=about
            )
            occurred = occurred._replace(earned=pick(occurred.partial, shown, 1.0))
        developed = pick(occurred.partial, maximum(occurred.earned * full_year, latest), full_year)
    if name == "reported_counts":
        ultimate = result.add("by_factor", "By factor", developed, triangle.format, total=True)
    else:
        ultimate = result.add("ultimate", "Ultimate", developed, triangle.format, total=True, strong=True)
    what = f"{triangle.name} on the latest diagonal, with 0 for an origin that has none"
    needs += lacking(triangle, what, diagonal)
    return Developed(
        data,
        exhibit,
        link.ratios,
        link.sample,
        selected,
        cycle_pattern,
        pattern,
        factors,
        result,
        latest,
        ultimate,
        occurred,
        needs,
    )


def _interpolated(data: Data, table: Rows, pattern: Block) -> Block:
    """Add the pattern at the ages in step with the valuation date, when those are off the triangle's cycle."""
    time, earning = data.time, data.earning
    if not earning.by_claim_age:
        table.notes.append("The latest diagonal is off the cycle, so the pattern is interpolated in a straight line.")
        into = time.valuation_ages[0] / time.age_months
        return table.add(
            "share_of_ultimate", "Share of ultimate", (1 - into) * shifted(pattern, 1, 0.0) + into * pattern, PERCENT
        )
    table.notes.append("The latest diagonal is off the cycle, so the pattern is interpolated on a curve.")
    known_at, wanted = earning.mean_age(time.cycle_ages), earning.mean_age(time.valuation_ages)
    earned = lift(earning.even_share(time.valuation_ages))
    shares, how = along_curve(pattern / earning.even_share(time.cycle_ages), known_at, wanted), f"on the curve {CURVE}"
    is_by_waits = not earning.term and time.origin_months == time.age_months
    if is_by_waits:
        pattern.rests_on("the first age is short of ultimate, or is not, as it was", lambda: pattern[0, 0] >= 1)
    if is_by_waits and 0 < pattern.value[0, 0] < 1:
        early = resized(at_earliest_ages(pattern, time.age_months, int(time.valuation_ages[0])), len(wanted)) / earned
        pattern.rests_on(
            "the first ages are interpolated as they were", lambda: join([early <= 0, early >= 1, pattern <= 1], 1)
        )
        shares = pick((early.value > 0) & (early.value < 1) & (pattern.value <= 1), early, shares)
        how = f"at the first two ages through the mean wait that is still ahead of a claim, and later {how}"
    how = f"The selected pattern, interpolated {how}."
    of_occurred = table.add(
        "share_of_the_claims_that_have_occurred",
        "Share of the claims that have occurred",
        shares,
        PERCENT,
        footnote=how,
        about=how,
    )
    for row, age in enumerate(time.latest_ages.tolist()):
        if typed := earning.typed(row):
            earned = pick(time.valuation_ages == age, typed, earned)
    return table.add(
        "share_of_ultimate",
        "Share of ultimate",
        earned * of_occurred,
        PERCENT,
        about="The share above × the share earned.",
    )


def _select_factors(data: Data, name: str, exhibit: Exhibit) -> tuple[ByAge, Block, list[Need]]:
    """Add the link ratios and their selection. Return both, and a need for any factor that cannot be used."""
    triangle, time = data.triangles[name], data.time
    settings: Development = getattr(data.segment.development, name)
    path, ages = ("development", name), time.cycle_ages.tolist()
    is_tail = time.cycle_ages == ages[-1]
    axis = Axis("Ages", [f"{a}–{b}" for a, b in zip(ages, [*ages[1:], "Ult"])], "{} months")
    origins, columns = np.arange(len(time.origins))[:, None], np.searchsorted(time.ages, time.cycle_ages)
    earlier, later = triangle.gather(origins, columns), triangle.gather(origins, np.append(columns[1:], -1))
    extent = time.starts[:, None] + time.cycle_ages + time.age_months <= time.valuation
    link = average_by_age(exhibit, "Link ratio", path, (data.origins, axis), ages, (later, earlier), extent, FACTOR)

    table = link.table
    table.add("benchmark", "Benchmark", None, FACTOR, inputs=Inputs.across(data.segment, (*path, "benchmark"), ages))
    typed = np.where(is_tail, Inputs.at(data.segment, *path, "tail").values, link.inputs.values)
    inputs = Inputs(typed, lambda row, column: (*path, "tail") if is_tail[column] else link.inputs.path(row, column))
    by_rule = rounded(link.by_rule, 3) if settings.round_factors else link.by_rule
    selected = table.add("selected_factor", "Selected factor", by_rule, FACTOR, inputs=inputs, strong=True)
    has_ratios = (link.ratios.known & extent & ~link.ratios.struck).any(0)
    tail, failure, reason = tail_factor(data, name, selected)
    if (~selected.known & ~is_tail & ~has_ratios).any():
        table.notes.append("Where an age has no link ratio, the factor is 1.")
    selected.fill(pick(is_tail | has_ratios, UNKNOWN, 1.0))
    selected.fill(pick(is_tail, rounded(tail, 3) if settings.round_factors else tail, UNKNOWN))
    table.option("Round factors to 3 decimals", *path, "round_factors")
    link.ratios.table.echo = selected
    link.chart("Link ratios and selected factors", selected)
    selected.rests_on("every factor is above 0", lambda: aggregate("MIN", selected, None) <= 0)
    unusable = "This average gives no factor above 0. Choose another, strike out a ratio or type a factor."
    return (
        link,
        selected,
        [
            *refused(selected, failure, is_tail & ~selected.known, reason),
            *refused(selected, "no_usable_factor", ~is_tail & ~(selected.value > 0), unusable),
        ],
    )
