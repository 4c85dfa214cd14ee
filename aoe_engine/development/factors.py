"""From a cumulative triangle to selected factors, a pattern and developed ultimates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from aoe_engine.claims.data import Data, age_axis
from aoe_engine.development.averages import average_by_age
from aoe_engine.development.tail import tail_factor
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import FACTOR, PERCENT, uncapitalised
from aoe_engine.exhibit.functions import join, maximum, minimum, onward_product, pick, rounded, shifted
from aoe_engine.exhibit.needs import Need, lacking, refused
from aoe_engine.exhibit.table import Columns, Exhibit, Rows
from aoe_engine.project.assumptions import Development

DEVELOPED = ("reported_counts", "paid_losses", "reported_losses", "paid_dcc", "reported_dcc")


@dataclass(frozen=True)
class Developed:
    data: Data
    exhibit: Exhibit
    selected: Block
    cycle_pattern: Block
    pattern: Block
    """The share of ultimate at each age in step with the valuation date."""
    factors: Expr
    """From each of those ages to the next; the last is the tail."""
    table: Columns
    latest: Block
    ultimate: Block
    """By origin period, for the claims that have occurred."""
    earned: Block | None
    needs: list[Need]

    def by_year(self, column: Expr) -> Expr:
        time = self.data.time
        return column.sum_into(time.year_of_origin[:, None], 0, (len(time.years), 1))

    def pattern_at(self, dates: np.ndarray) -> Expr:
        """By origin year and month-end, the share of the origin's ultimate that the pattern has reached."""
        time = self.data.time
        ages = dates - time.starts[:, None]
        known_ages = [*time.cycle_ages.tolist(), *time.valuation_ages.tolist()]
        column_of = np.full(max(*known_ages, ages.max()) + 1, -1)
        column_of[known_ages] = np.arange(len(known_ages))
        both = join([self.cycle_pattern, self.pattern], 1)
        shares = pick(ages > 0, both.gather(0, column_of[np.maximum(ages, 0)], 1.0), 0.0)
        if self.earned:
            newest = (time.starts == time.starts[-1])[:, None] & (dates == time.valuation)
            shares = pick(newest, minimum(1, shares / self.earned), shares)
        summed = shares.sum_into(time.year_of_origin[:, None], np.arange(len(dates)), (len(time.years), len(dates)))
        return summed / np.bincount(time.year_of_origin)[:, None]

    def future_steps(self) -> Expr:
        """By origin year, the pattern's step in each future year."""
        time = self.data.time
        without_earning = replace(self, earned=None)
        reached = without_earning.pattern_at(time.valuation + 12 * np.arange(len(time.years) + 1))
        return reached[:, 1:] - reached[:, :-1]


def develop(data: Data, name: str, earned: Block | None) -> Developed:
    triangle, time = data.triangles[name], data.time
    exhibit = data.exhibit(name, f"Development of {uncapitalised(triangle.name)}")
    exhibit.companions.append(triangle.table)
    table, selected, needs = _select_factors(data, name, exhibit)
    product = onward_product(selected)
    if getattr(data.segment.development, name).round_factors:
        product = rounded(product, 3)
    to_ultimate = table.add("To ultimate", product, FACTOR, footnote="the product of the factors from this age on")
    pattern = cycle_pattern = table.add("Share of ultimate", 1 / to_ultimate, PERCENT)
    factors: Expr = selected
    if time.off_cycle:
        between = exhibit.rows("interpolated", "Pattern at the valuation date's ages", age_axis(time.valuation_ages))
        between.notes.append("The latest diagonal is off the cycle, so the pattern is interpolated in a straight line.")
        into = time.valuation_ages[0] / time.age_months
        pattern = between.add("Share of ultimate", (1 - into) * shifted(pattern, 1, 0.0) + into * pattern, PERCENT)
        to_ultimate = between.add("To ultimate", 1 / pattern, FACTOR)
        factors = between.add("To next age", pattern.gather(0, np.arange(pattern.shape[1]) + 1, 1.0) / pattern, FACTOR)

    origins = np.arange(len(time.origins))[:, None]
    result = exhibit.columns("ultimates", f"Ultimates from {uncapitalised(triangle.name)}", data.origins)
    diagonal = time.evaluated == time.valuation
    latest = result.add("Latest", triangle.sum(1, diagonal), triangle.format, total=True)
    at_latest = to_ultimate.gather(0, np.searchsorted(time.valuation_ages, time.latest_ages)[:, None])
    developed = latest * result.add("To ultimate", at_latest, FACTOR)
    if earned:
        full_year = result.add("Developed", developed, triangle.format, total=True)
        developed = pick(origins == origins[-1], maximum(earned * full_year, latest), full_year)
    if name == "reported_counts":
        ultimate = result.add("By factor", developed, triangle.format, total=True)
    else:
        ultimate = result.add("Ultimate", developed, triangle.format, total=True, strong=True)
    what = f"{triangle.name} on the latest diagonal, with 0 for an origin that has none"
    needs += lacking(triangle, what, diagonal)
    return Developed(data, exhibit, selected, cycle_pattern, pattern, factors, result, latest, ultimate, earned, needs)


def _select_factors(data: Data, name: str, exhibit: Exhibit) -> tuple[Rows, Block, list[Need]]:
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
    table.add("Benchmark", None, FACTOR, inputs=Inputs.across(data.segment, (*path, "benchmark"), ages))
    typed = np.where(is_tail, Inputs.at(data.segment, *path, "tail").values, link.inputs.values)
    inputs = Inputs(typed, lambda row, column: (*path, "tail") if is_tail[column] else link.inputs.path(row, column))
    by_rule = rounded(link.by_rule, 3) if settings.round_factors else link.by_rule
    selected = table.add("Selected factor", by_rule, FACTOR, inputs=inputs, strong=True)
    has_ratios = (link.ratios.known & extent & ~link.ratios.struck).any(0)
    tail, reason = tail_factor(data, name, selected)
    if (~selected.known & ~is_tail & ~has_ratios).any():
        table.notes.append("Where an age has no link ratio, the factor is 1.")
    selected.fill(pick(is_tail | has_ratios, UNKNOWN, 1.0))
    selected.fill(pick(is_tail, rounded(tail, 3) if settings.round_factors else tail, UNKNOWN))
    table.option("Round factors to 3 decimals", *path, "round_factors")
    link.chart("Link ratios and selected factors", selected)
    unusable = "This average gives no factor above 0. Choose another, strike out a ratio or type a factor."
    return (
        table,
        selected,
        [
            *refused(selected, is_tail & ~selected.known, reason),
            *refused(selected, ~is_tail & ~(selected.value > 0), unusable),
        ],
    )
