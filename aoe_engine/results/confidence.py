"""Confidence levels, from the sources of doubt. The cost is lognormal, with the selected reserve as its mean."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr, Operand, lift
from aoe_engine.exhibit.formats import FINE, PERCENT, WHOLE_PERCENT, listed, money_format
from aoe_engine.exhibit.functions import divide, exp, join, ln, normal_quantile, square_root
from aoe_engine.exhibit.table import Columns, Exhibit, Rows
from aoe_engine.project.model import Project
from aoe_engine.results.comparison import Comparison
from aoe_engine.results.doubt import CHANGE, INDEPENDENT, ONE_YEAR, SOURCES, STRENGTH, TREND_POINTS, Doubts
from aoe_engine.results.drivers import Drivers

LEVELS = (10, 25, 50, 60, 70, 75, 80, 90, 95)
_SOURCE_AXIS = Axis("Source", list(SOURCES.values()), kind="list", keys=list(SOURCES))
_LOGNORMAL = "the selected reserve × exp(σ × the normal quantile of the level − σ² ÷ 2)"


class Confidence(NamedTuple):
    """How sure a segment's reserve is."""

    exhibit: Exhibit
    selected: Block
    sources: Block
    """Each source's coefficient of variation."""
    levels: Block
    ends: Expr
    """The 10% and 90% levels without chance, which is what a range of reasonable estimates spans."""
    at_level: Block
    """The amount at the level that is chosen for the margin, if one is."""
    judgment: str
    """The sentences that say which of the figures are judgment."""


def work_out_confidence(book: Book, paid_aoe: Block, comparison: Comparison, drivers: Drivers) -> Confidence:
    segment, money = book.segment, book.money
    exhibit = Exhibit("confidence", "Confidence levels", segment, segment.name)
    levels_table = exhibit.columns("levels", "Confidence levels", _level_axis())
    chosen = exhibit.figures("margin", "A level as the margin")
    table = exhibit.columns("sources", "Sources of doubt", _SOURCE_AXIS)
    table.hint = "Type over any source to set it by your own judgment."
    spread = exhibit.figures("spread", "The spread of the cost")
    doubts = Doubts(exhibit, book, paid_aoe, comparison, drivers)

    typed = Inputs.down(segment, ("confidence",), list(SOURCES))
    words = "as typed, or else that under each method, mixed by the methods' weights"
    by_source = join(list(doubts.by_source().values()), 0)
    sources = table.add("variation", "Coefficient of variation", by_source, PERCENT, inputs=typed, footnote=words)
    whole = table.total(sources, square_root((sources**2).sum()))
    whole.footnote = "the sources add in squares"
    selected = spread.add("selected", "Selected reserve", comparison.selected, money)
    table.add("error", "Standard deviation", sources * selected, money)
    table.total(table["error"], whole * selected)
    judgment = _what_is_judgment(book, doubts, sources)
    table.notes.append(judgment)

    sigma = _add_sigma(spread, "sigma", "σ", whole)
    levels = _add_levels(levels_table, selected, sigma)
    without_chance = square_root((sources**2).sum(0, np.array([[key != "chance"] for key in SOURCES])))
    narrower = _add_sigma(spread, "sigma_without_chance", "σ without chance", without_chance)
    ends = [
        spread.add(
            key, f"{percent}% level without chance", _at(selected, narrower, percent / 100), money, footnote=_LOGNORMAL
        )
        for key, percent in (("low", 10), ("high", 90))
    ]
    chosen.hint = "Type the level that the client funds to. The margin is then that level less the selected reserve."
    level = chosen.add("level", "Confidence level", None, PERCENT, inputs=Inputs.at(segment, "confidence", "level"))
    at_level = chosen.add("amount", "Reserve at that level", _at(selected, sigma, level), money, footnote=_LOGNORMAL)
    level.idle = at_level.idle = not level.complete
    reason = "The selected reserve is a mean, and is already above this level, so there is no margin."
    level.flag("level_below_selected", at_level.value < selected.value, reason)
    return Confidence(exhibit, selected, sources, levels, join(ends, 0), at_level, judgment)


def add_up_confidence(project: Project, parts: Sequence[Confidence]) -> Exhibit:
    """Build the exhibit of the levels for all the segments together."""
    exhibit, money = (
        Exhibit("total_confidence", "Confidence levels of the total", project, None),
        money_format(project.units),
    )
    segments = Axis("Segment", [each.name for each in project.segments], kind="list")
    levels_table = exhibit.columns("levels", "All segments together", _level_axis())
    own_levels = join([each.levels.T for each in parts], 0)
    by_segment = exhibit.grid(
        "by_segment", "Each segment on its own", (segments, _level_axis()), own_levels, money, "Reserve"
    )
    by_segment.footnote = _LOGNORMAL
    table = exhibit.columns("sources", "Standard deviation by source of doubt", segments)
    table.notes.append(
        "Chance and development are each segment's own, and add in squares. The other sources move all the segments "
        "together, and add up. That is judgment."
    )
    selected = table.add("selected", "Selected reserve", join([each.selected for each in parts], 0), money)
    in_all = []
    for row, (key, name) in enumerate(SOURCES.items()):
        errors = join([each.sources[row, 0] for each in parts], 0) * selected
        words = "the segment's selected reserve × the source's coefficient of variation"
        column = table.add(key, name, errors, money, footnote=words)
        in_all.append(table.total(column, square_root((column**2).sum()) if key in INDEPENDENT else column.sum()))
    spread = exhibit.figures("spread", "The spread of the total cost")
    mean = spread.add("selected", "Selected reserve", selected.sum(), money)
    error = spread.add("error", "Standard deviation", square_root((join(in_all, 0) ** 2).sum()), money)
    error.footnote = "the sources' totals add in squares"
    variation = spread.add("variation", "Coefficient of variation", divide(error, mean, 0.0), PERCENT)
    _add_levels(levels_table, mean, _add_sigma(spread, "sigma", "σ", variation))
    return exhibit


def _level_axis() -> Axis:
    return Axis("Level", [f"{percent}%" for percent in LEVELS], keys=[str(percent) for percent in LEVELS])


def _add_sigma(table: Rows, key: str, name: str, variation: Expr) -> Block:
    words = "√ln(1 + the square of the coefficient of variation)"
    return table.add(key, name, square_root(ln(1 + variation**2)), FINE, footnote=words)


def _at(mean: Expr, sigma: Expr, level: Operand) -> Expr:
    return mean * exp(sigma * normal_quantile(level) - sigma**2 / 2)


def _add_levels(table: Columns, mean: Block, sigma: Block) -> Block:
    probabilities = lift(np.array(LEVELS)[:, None] / 100)
    levels = table.add(
        "reserve", "Reserve", _at(mean, sigma, probabilities), mean.format, strong=True, footnote=_LOGNORMAL
    )
    table.add("over_selected", "Over the selected reserve", divide(levels, mean, 1.0) - 1, PERCENT)
    table.notes.append(
        "The final cost will stay under each amount with that probability, if the sources of doubt are right."
    )
    series = [Series("Reserve", levels, "line"), Series("Selected", mean, "level")]
    title, positions = "The reserve at each confidence level", [percent / 100 for percent in LEVELS]
    table.charts.append(Chart(title, table.rows, series, mean.format, positions=positions))
    return levels


def _what_is_judgment(book: Book, doubts: Doubts, sources: Block) -> str:
    typed = [key for key, is_typed in zip(SOURCES, sources.typed[:, 0]) if is_typed]
    evidence = book.segment.cost_evidence
    on_counts, on_losses = (WHOLE_PERCENT.text(CHANGE[key]) for key in ("counts", "losses"))
    standing = {
        "development": f"that a change in the patterns adds {on_counts} of doubt on counts and {on_losses} on losses",
        "unit_cost": f"that one year's cost or ratio is good to {WHOLE_PERCENT.text(ONE_YEAR)}",
        "trend": f"that the trend is good to {100 * TREND_POINTS:g} points a year",
        "pattern": f"that the shares of the cost are as sure as {STRENGTH[evidence]} observations would make them",
    }
    judged = ["the lognormal form", *(words for key, words in standing.items() if key not in typed)]
    text = f"In the confidence levels these are judgment, and not measurement: {'; '.join(judged)}."
    if names := [SOURCES[key].lower() for key in SOURCES if key in doubts.unmeasured and key not in typed]:
        text += f" Under a method relied on, the data gives no measure of {listed(names)}, so that is judgment too."
    if typed:
        text += f" The actuary has selected the doubt from {listed([SOURCES[key].lower() for key in typed])}."
    return text
