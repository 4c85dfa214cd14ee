"""The indications on common scales, and the selection from them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.expense import latest_for_a_year
from aoe_engine.exhibit.block import RERUN, Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, aggregate
from aoe_engine.exhibit.formats import NUMBER, PERCENT, uncapitalised
from aoe_engine.exhibit.functions import join, maximum, pick, when
from aoe_engine.exhibit.needs import Need, if_possible
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods import LESS_BIASED_BY_GROWTH
from aoe_engine.methods.method import Run

RANGES = {
    "patterns": "The published patterns of how the expense is spent, and the methods that have weight",
    "doubt": "The 10% and 90% levels without chance, and the methods that have weight",
    "weighted": "The methods that have weight",
    "sensitivity": "The sensitivities of the selection",
    "all": "Every method that ran",
}
_ON_OFFER = {key: RANGES[key] for key in ("weighted", "sensitivity", "all")}
_EARLIER = {"weighted_or_sensitivity": "The methods that have weight or, with one method, its sensitivities"}
_STAND_INS = {each.id: each.name for each in LESS_BIASED_BY_GROWTH}
_OF_SHARES = "the method's weight, as a share of the weights of all that give a reserve"


class Comparison(NamedTuple):
    """A segment's indications side by side, their weights, and the reserve selected from them."""

    exhibit: Exhibit
    runs: Sequence[Run]
    reserves: Block
    factors: Block
    weights: Block
    shares: Block
    """The weights as they are used, so that they add up to 100%."""
    weighted: Block
    figures: dict[str, Block]
    """The keys are selected, low, high, margin, with_margin, carried and difference. `set_range` fills low and high."""
    needs: list[Need]
    """Why there is no selected reserve, if there is none."""
    notes_on_weights: list[str]

    @property
    def selected(self) -> Block:
        return self.figures["selected"]

    @property
    def mix(self) -> list[tuple[Run, Expr]]:
        """The methods that have weight and give a reserve, each with its share of the weight."""
        rows = np.flatnonzero(self.shares.extent & (self.shares.value > 0)).tolist()
        return [(self.runs[row], self.shares[row, 0]) for row in rows]

    def keep_mix(self, block: Block) -> None:
        """Say that a block's formulas take in only the methods of the mix."""
        has_none = self.weights.value == 0
        block.rests_on("no other method has weight", lambda: pick(has_none, self.weights <= 0, UNKNOWN))


class Setting(NamedTuple):
    """What a comparison takes from its segment's study."""

    book: Book
    paid_aoe: Block
    lead: Callable[[], Run | None]
    """Gives the method that has all the weight if none is typed."""
    at_level: Callable[[], Expr | None]
    """Gives the reserve at the confidence level that is chosen for the margin, if there are levels."""


def compare(setting: Setting, exhibit: Exhibit, runs: Sequence[Run], on_scales: bool) -> Comparison:
    """Weight the methods' reserves and select one. `on_scales` also sets each against unpaid losses and claims."""
    book, paid_aoe = setting.book, setting.paid_aoe
    methods = Axis("Method", [run.method.name for run in runs], kind="list")
    table = exhibit.columns("indications", "Indications", methods)
    table.hint = "Type a percentage for each method that you rely on. Until you do, the first that can run has it all."
    reserves = table.add(
        "reserve",
        "Reserve",
        join([run.indication.reserve if run.indication else UNKNOWN for run in runs], 0),
        book.money,
    )
    reserves.strong = True
    yearly_aoe, _ = latest_for_a_year(paid_aoe, book.time)
    own_factors = join([run.work.factor or UNKNOWN for run in runs], 0)
    factors = table.add(
        "years_of_aoe", "÷ latest paid AOE", pick(own_factors.known, own_factors, reserves / yearly_aoe), NUMBER
    )
    if on_scales:  # the scales need the losses developed, which the selection alone may not need
        table.add("share_of_unpaid", "÷ unpaid losses", reserves / book.losses.unpaid, PERCENT)
        table.add("per_claim", "Per open and IBNR claim", reserves / _claims_left(book), book.cost)

    typed = Inputs.down(book.segment, ("selection", "weights"), [run.method.id for run in runs])
    weights = table.add("weight", "Weight", None, NUMBER, inputs=typed)
    if not weights.typed.any():
        lead = setting.lead()
        weights.fill(pick([[run is lead] for run in runs], 1.0, UNKNOWN))
    weights.pinned = weights.typed & ~reserves.known
    weights.flag(
        "weight_without_reserve",
        (weights.value > 0) & ~reserves.known,
        "This method gives no reserve, so its weight is left out.",
        True,
    )
    if unknown := sorted(set(book.segment.selection.weights) - {run.method.id for run in runs}):
        table.notes.append(f"Weights that name no method are not used: {', '.join(unknown)}.")
    used = weights.known & reserves.known
    shares = exhibit.columns("shares", "Weights", methods).add(
        "weight", "Weight", weights / weights.sum(0, used), PERCENT, extent=used, footnote=_OF_SHARES
    )
    figures = _select(setting, exhibit, (weights * reserves).sum(0, used) / weights.sum(0, used))
    selected = figures["selected"]
    if reserves.has_values:
        ran = np.flatnonzero(reserves.known)
        series = [Series("Reserve", reserves[ran, 0]), Series("Selected", selected, "level")]
        axis = Axis("", [methods.labels[row] for row in ran.tolist()])
        table.charts.append(Chart("Reserve by method", axis, series, book.money, lying=True))
    needs = [] if selected.complete else _why_no_selection(book, runs, reserves, weights)
    return Comparison(
        exhibit, runs, reserves, factors, weights, shares, figures.pop("weighted"), figures, needs, list(table.notes)
    )


def _claims_left(book: Book) -> Expr:
    reports = if_possible(lambda: book.reports)
    return book.calendar["open_claims"][-1, 0] + (reports.total_ibnr if reports else UNKNOWN)


def _select(setting: Setting, exhibit: Exhibit, weighted: Expr) -> dict[str, Block]:
    """Add the table of the selection, its range, the margin and the carried reserve. Returns its figures by key."""
    book = setting.book
    table, money = exhibit.figures("selection", "Selection"), book.money
    table.hint = "Type over the selected reserve, the range or the margin to set them by judgment."
    table.paragraph_option("Rationale", "selection", "rationale")
    earlier = _EARLIER if book.segment.selection.range in _EARLIER else {}
    table.option("The range spans", "selection", "range", choices={None: "As usual", **_ON_OFFER, **earlier})
    table.option("Basis of the range", "selection", "range_basis")
    if book.segment.selection.stand_in and not book.segment.selection.weights:
        label = "The leading method on amounts"
        table.option(label, "selection", "stand_in", choices={None: "As usual", **_STAND_INS}, printed=False)

    def typed_or(derived: Expr | None, key: str, name: str, field: str, strong: bool = False) -> Block:
        return table.add(key, name, derived, money, inputs=Inputs.at(book.segment, "selection", field), strong=strong)

    indicated = table.add("weighted", "Weighted indication", weighted, money)
    selected = typed_or(indicated, "selected", "Selected reserve", "amount", strong=True)
    low, high = typed_or(None, "low", "Low estimate", "low"), typed_or(None, "high", "High estimate", "high")
    low.flag("low_above_selected", low.value > selected.value, "The low estimate is above the selected reserve.", True)
    high.flag(
        "high_below_selected", high.value < selected.value, "The high estimate is below the selected reserve.", True
    )
    rate = table.add(
        "margin_rate", "Margin rate", None, PERCENT, inputs=Inputs.at(book.segment, "selection", "margin_rate")
    )
    if book.segment.confidence.level is None or book.segment.selection.margin is not None:
        margin = typed_or(rate * selected, "margin", "Margin", "margin")
    else:

        def to_the_level() -> Expr:
            at_level = setting.at_level()
            return rate * selected if at_level is None else maximum(0, at_level - selected)

        # The levels rest on the selection, so what rests on them has to wait for it.
        inputs = Inputs.at(book.segment, "selection", "margin")
        margin = table.defer("margin", "Margin", to_the_level, money, inputs=inputs)
    with_margin = table.defer("with_margin", "Selected with margin", lambda: selected + margin, money, strong=True)
    carried = table.add("carried", "Carried reserve", None, money, inputs=Inputs.at(book.segment, "carried"))
    difference = table.defer("difference", "Carried less selected with margin", lambda: carried - with_margin, money)
    return {each.key: each for each in (indicated, selected, low, high, margin, with_margin, carried, difference)}


def set_range(comparison: Comparison, kind: str, shifted: Sequence[float], further: Expr | None) -> None:
    """Fill in the low and high estimates for `kind`, which is a key of `RANGES`.

    `shifted` holds the indications with one assumption shifted, for a range that spans the sensitivities.
    `further` is a column of other amounts that the range spans, beside the methods that have weight.
    """
    reserves, weights, selected = comparison.reserves, comparison.weights, comparison.selected
    spanned = pick(weights.value > 0, when(weights <= 0, selected, reserves), UNKNOWN) if kind != "all" else reserves
    if kind == "sensitivity" and comparison.weighted.number > 0 and not np.isnan(shifted).all():
        table = comparison.exhibit.figures("range", "Range of the sensitivities")
        table.notes.append("With one assumption shifted at a time, as a share of the weighted indication.")
        ends = [
            table.add(key, name, float(extreme(shifted)) / comparison.weighted.number, PERCENT, about=RERUN)
            for key, name, extreme in (("lowest", "Lowest", np.nanmin), ("highest", "Highest", np.nanmax))
        ]
        for end in ends:
            end.snapshot = True
        spanned = selected * join(ends, 0)
    elif kind != "all":
        comparison.keep_mix(comparison.figures["low"])
    if comparison.exhibit.owner.selection.range == "weighted_or_sensitivity":
        comparison.figures["low"].rests_on("the same methods have weight", lambda: weights <= 0)
    selected.table.options = [
        each._replace(choices={**each.choices, None: f"As usual: {uncapitalised(RANGES[kind])}"})
        if each.path == ("selection", "range") and each.value is None
        else each
        for each in selected.table.options
    ]
    candidates = join([spanned, selected, *([further] if further else [])], 0)
    for key, name in (("low", "MIN"), ("high", "MAX")):
        comparison.figures[key].fill(aggregate(name, candidates, 0, candidates.known))


def short_of_whole(weights: Mapping[str, float]) -> float | None:
    """Return the sum of weights that look like percentages and do not add up to 100%, and otherwise None.

    Weights such as 2, 1, 1 are proportions, and need not add up.
    """
    values = [weight for weight in weights.values() if weight]
    are_proportions = max(values, default=1) > 1 or set(values) <= {1.0}
    return None if are_proportions or abs(sum(values) - 1) < 0.0051 else sum(values)


def scale_of(weights: Mapping[str, float]) -> float:
    """Return what weights are divided by to show them as percentages: their sum if they are proportions, or else 1."""
    whole = sum(weights.values())
    return 1.0 if short_of_whole(weights) is not None or not whole or abs(whole - 1) < 0.01 else whole


def _why_no_selection(book: Book, runs: Sequence[Run], reserves: Block, weights: Block) -> list[Need]:
    relied_on = [run for run, weight in zip(runs, weights.value[:, 0]) if weight > 0]
    if relied_on:
        return relied_on[0].needs
    if reserves.has_values and weights.typed.any():
        return [Need("A weight above 0 on a method that can run.", Cell(weights, int(np.argmax(reserves.known))))]
    return next((run for run in runs if run.method.id in book.wanted_methods), runs[0]).needs
