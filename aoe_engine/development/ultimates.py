"""Selected ultimate losses and DCC by origin year, and the unpaid balances that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from aoe_engine.data.tables import Data
from aoe_engine.development.counts import Reports
from aoe_engine.development.factors import Developed
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import NUMBER, PERCENT, uncapitalised
from aoe_engine.exhibit.functions import divide, first_known, join, maximum, pick, spread
from aoe_engine.exhibit.table import Columns, Exhibit, Rows

_SOURCES = {"paid": "paid_losses", "reported": "reported_losses"}
_BASES = {
    "counts": "IBNR count × average ultimate",
    "share": "A share of IBNR",
    "newest_ultimate": "A share of the newest ultimate",
    "none": "None",
}


class Losses(NamedTuple):
    """A segment's loss and DCC estimates: columns by origin year, and totals at the valuation date.

    Any of them may be unknown.
    """

    ultimate: Block
    ibnr_by_origin: Block
    unpaid_by_origin: Block
    pure_by_origin: Block
    unpaid_dcc_by_origin: Block
    unreported_dcc_by_origin: Block
    case: Block
    ibnr: Block
    unpaid: Block
    pure_ibnr: Block
    reported_claims_reserve: Block
    unpaid_dcc: Block
    unreported_dcc: Block
    ultimate_dcc: Block
    pure_ibnr_basis: str
    """The way in which pure IBNR is estimated where it is not typed."""


def select_ultimates(
    data: Data, of_the_data: Exhibit, developed: Mapping[str, Developed], reports: Reports | None
) -> Losses:
    """Select ultimate losses and DCC, and add the tables of the unpaid balances that follow from them."""
    exhibit, money = data.new_exhibit("ultimates", "Ultimate losses"), data.money
    estimates = _estimate(data, exhibit, developed)
    ultimate = _weight_estimates(data, exhibit, estimates)

    table = exhibit.columns("unpaid", "Unpaid losses by origin", data.origin_years)
    selected = table.add("ultimate_losses", "Ultimate losses", ultimate, money, total=True)
    paid, reported = (_latest(data, table, name) for name in _SOURCES.values())
    ibnr = table.add("ibnr", "IBNR", selected - reported, money, total=True)
    unpaid = table.add("unpaid_losses", "Unpaid losses", selected - paid, money, total=True)
    ibnr.flag(
        "negative_ibnr",
        ibnr.value < -0.5 * 10.0**-money.decimals,
        "Negative IBNR: the ultimate is below reported losses.",
    )
    from_counts = maximum(0, divide(reports.ibnr * selected, reports.ultimate, 0.0)) if reports else UNKNOWN
    basis = data.segment.ultimates.pure_ibnr_basis or _usual_basis(data, from_counts.complete)
    if basis == "counts" and reports:
        from_counts = table.add("pure_ibnr_from_counts", "Pure IBNR from counts", from_counts, money, total=True)

    dcc = exhibit.columns("dcc", "DCC by origin", data.origin_years)
    by_development = [
        each.ultimate_by_year for name in ("reported_dcc", "paid_dcc") if (each := _ready(developed, name))
    ]
    typed = Inputs.down(data.segment, ("ultimates", "dcc"), data.time.years)
    ultimate_dcc = dcc.add(
        "ultimate_dcc", "Ultimate DCC", first_known(*by_development, UNKNOWN), money, inputs=typed, total=True
    )
    paid_dcc, reported_dcc = _latest(data, dcc, "paid_dcc"), _latest(data, dcc, "reported_dcc")
    unpaid_dcc = dcc.add("unpaid_dcc", "Unpaid DCC", ultimate_dcc - paid_dcc, money, total=True)
    unreported_dcc = dcc.add("unreported_dcc", "Unreported DCC", ultimate_dcc - reported_dcc, money, total=True)

    balances = of_the_data.figures("balances", "Balances at the valuation date")
    balances.hint = "These follow from the loss triangles. With no triangles, or a separate study, type them."

    def balance(field: str, name: str, derived: Expr | None = None) -> Block:
        return balances.add(field, name, derived, money, inputs=Inputs.at(data.segment, "balances", field))

    case = balance("case_reserves", "Case reserves", data.calendar["case_reserves"][-1, 0])
    all_ibnr, all_unpaid = balance("ibnr", "IBNR"), balance("unpaid_losses", "Unpaid losses")
    all_ibnr.fill(first_known(all_unpaid - case, table.total(ibnr)))
    all_unpaid.fill(first_known(case + all_ibnr, table.total(unpaid)))
    all_ibnr.fill(pick((all_unpaid - case).known, all_unpaid - case, UNKNOWN))
    case.fill(pick((all_unpaid - all_ibnr).known, all_unpaid - all_ibnr, UNKNOWN))
    if not all_ibnr.typed.any():
        all_unpaid.keep_calculated()  # IBNR would follow it
    all_unpaid.flag(
        "parts_of_unpaid",
        np.abs(all_unpaid.value - case.value - all_ibnr.value) > 1.5 * 10.0**-money.decimals,
        "This is not case reserves plus IBNR.",
        serious=True,
    )
    pure = balance("pure_ibnr", "Pure IBNR", _pure_ibnr(data, balances, basis, from_counts, all_ibnr, ultimate))
    pure.about = "The part of IBNR that is for claims not yet reported."
    if all_ibnr.number < 0 and basis == "share" and not pure.typed.any():
        balances.notes.append(
            "IBNR is negative. Claims not yet reported cannot cost less than nothing, so it is IBNER."
        )
    ibner = balances.add("ibner", "IBNER", all_ibnr - pure, money)
    on_reported = balances.add(
        "case_reserves_and_ibner", "Case reserves and IBNER", first_known(case + ibner, all_unpaid - pure), money
    )
    by_counts = basis == "counts" and from_counts.complete
    shape = from_counts if by_counts else maximum(0, ibnr if ibnr.complete else unpaid)
    return Losses(
        ultimate,
        ibnr,
        unpaid,
        table.add("pure_ibnr", "Pure IBNR", spread(pure, shape), money, total=True),
        unpaid_dcc,
        unreported_dcc,
        case,
        all_ibnr,
        all_unpaid,
        pure,
        on_reported,
        balance("unpaid_dcc", "Unpaid DCC", dcc.total(unpaid_dcc)),
        balance("unreported_dcc", "Unreported DCC", dcc.total(unreported_dcc)),
        ultimate_dcc,
        basis,
    )


def _usual_basis(data: Data, has_counts: bool) -> str:
    """The basis of pure IBNR when the user has chosen none: that of a typed share, or else what the data allows."""
    chosen = data.segment.ultimates
    if chosen.pure_ibnr_share is not None:
        return "share"
    if chosen.pure_ibnr_of_ultimate is not None:
        return "newest_ultimate"
    if data.origin_basis == "report":
        return "none"
    return "counts" if has_counts else "share"


def _pure_ibnr(data: Data, table: Rows, basis: str, from_counts: Expr, ibnr: Block, ultimate: Block) -> Expr:
    """Offer the choice of basis for pure IBNR, and return the total on the basis in force."""
    chosen = data.segment.ultimates
    usual = "As the data allows"
    if chosen.pure_ibnr_basis is None:
        usual += f": {uncapitalised(_BASES[basis])}"
    table.option("Pure IBNR, unless typed", "ultimates", "pure_ibnr_basis", choices={None: usual, **_BASES})
    if basis == "share":
        share = Inputs.at(data.segment, "ultimates", "pure_ibnr_share")
        return table.add("pure_ibnr_share", "Share of IBNR that is pure", 1.0, PERCENT, inputs=share) * maximum(0, ibnr)
    if basis == "newest_ultimate":
        share = Inputs.at(data.segment, "ultimates", "pure_ibnr_of_ultimate")
        return table.add(
            "pure_ibnr_of_ultimate", "Share of the newest ultimate", None, PERCENT, inputs=share
        ) * maximum(0, ultimate[-1, 0])
    return from_counts.sum() if basis == "counts" else lift(0.0)


def _ready(developed: Mapping[str, Developed], name: str) -> Developed | None:
    """Return a development if its factors can be used.

    An origin with no latest figure is unknown in it, but stops no other origin.
    """
    found = developed.get(name)
    return found if found and found.has_factors else None


def _latest(data: Data, table: Columns, name: str) -> Block:
    """Add a column of a triangle's latest figures by origin year."""
    return table.add(name, data.triangles[name].name, data.by_period(name)[:, -1], data.money, total=True)


def _estimate(data: Data, exhibit: Exhibit, developed: Mapping[str, Developed]) -> dict[str, Block]:
    """Add the development and Bornhuetter-Ferguson estimates of ultimate, and return each by its weight's name."""
    table = exhibit.columns("estimates", "Estimates of ultimate losses", data.origin_years)
    table.hint = "Earned premium and an expected loss ratio add the Bornhuetter-Ferguson (BF) estimates."
    segment, years, money = data.segment, data.time.years, data.money
    ready = {source: _ready(developed, name) for source, name in _SOURCES.items()}
    estimates = {
        source: table.add(
            f"{source}_development",
            f"{source.title()} development",
            each.ultimate_by_year if each else None,
            money,
            total=True,
        )
        for source, each in ready.items()
    }
    premium = table.add(
        "earned_premium", "Earned premium", None, money, inputs=Inputs.down(segment, ("premium",), years), total=True
    )
    ratios = Inputs.down(segment, ("ultimates", "expected_ratio"), years)
    expected = premium * table.add("expected_loss_ratio", "Expected loss ratio", None, PERCENT, inputs=ratios)
    for source, each in ready.items():
        by_expectation = None
        if each and expected.known.any():
            share = table.add(
                f"share_{source}", f"Share {source}", each.pattern_at(np.array([data.time.valuation])), PERCENT
            )
            by_expectation = each.with_prior(each.by_year(each.latest) + expected * (1 - share))
        estimates[f"{source}_bf"] = table.add(f"{source}_bf", f"{source.title()} BF", by_expectation, money, total=True)
    return estimates


def _weight_estimates(data: Data, exhibit: Exhibit, estimates: Mapping[str, Block]) -> Block:
    """Add the table that weights the estimates for each origin, and return the selected ultimate."""
    table = exhibit.columns("selection", "Selected ultimate losses", data.origin_years)
    table.hint = "Weight the estimates for any origin, or type the ultimates of a separate study over the selection."
    table.notes.append("An origin with no weights takes reported development or, failing that, paid development.")
    segment, years = data.segment, data.time.years
    columns = []
    for key, estimate in estimates.items():
        inputs = Inputs.down(segment, ("ultimates", f"{key}_weight"), years)
        weight = table.add(
            f"{key}_weight", f"Weight on {estimate.name[0].lower()}{estimate.name[1:]}", None, NUMBER, inputs=inputs
        )
        weight.flag(
            "no_such_estimate", (weight.value > 0) & ~estimate.known, "There is no such estimate for this origin.", True
        )
        weight.pinned = weight.typed & ~estimate.known
        columns.append(weight)
    weights, by_rule = join(columns, 1), first_known(estimates["reported"], estimates["paid"])
    if (weighted := weights.known.any(1, keepdims=True)).any():
        values = join(list(estimates.values()), 1)
        used = weights.known & (values.known | (weights.value > 0))
        by_rule = pick(weighted, (weights * values).sum(1, used) / weights.sum(1, used), by_rule)
    typed = Inputs.down(segment, ("ultimates", "losses"), years)
    selected = table.add(
        "selected_ultimate", "Selected ultimate", by_rule, data.money, inputs=typed, total=True, strong=True
    )
    selected.flag(
        "all_weights_are_0",
        ~selected.known & weighted & (np.nansum(weights.value, 1, keepdims=True) == 0),
        "All weights are 0.",
    )
    series = [Series(block.name, block, "dots") for block in estimates.values() if block.has_values]
    if selected.has_values:
        series.insert(0, Series("Selected", selected, "line"))
        table.charts.append(Chart("Ultimate losses", data.origin_years, series, data.money))
    return selected
