"""Claim work counted by kind of transaction: in past calendar years, and projected."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.claims.settlement import RunOff, projection
from aoe_engine.claims.shares import Shares
from aoe_engine.claims.time_open import TimeOpen
from aoe_engine.data.tables import Data
from aoe_engine.development.averages import select_rate
from aoe_engine.development.counts import Reports
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, RATIO
from aoe_engine.exhibit.functions import first_known, pick
from aoe_engine.exhibit.table import Exhibit


class Kind(NamedTuple):
    """The names of a kind of transaction, in the singular and the plural."""

    one: str
    many: str


KINDS = {
    "report": Kind("Report", "Reports"),
    "payment": Kind("Interim payment", "Interim payments"),
    "closing": Kind("Closing", "Closings"),
    "maintenance": Kind("Year open", "Claim-years open"),
    "reopening": Kind("Reopening", "Reopenings"),
    "revision": Kind("Reserve revision", "Reserve revisions"),
}
KIND_AXIS = Axis("Transaction", [kind.one for kind in KINDS.values()], kind="transactions", keys=list(KINDS))
FURTHER_KINDS = ("maintenance", "reopening", "revision")
"""The kinds of work beyond reports, payments and closings, which have no weight unless one is typed."""


class History(NamedTuple):
    """The past transactions of each kind. Reopenings and revisions are among the kinds only if they have a rate."""

    counts: dict[str, Block]
    """Each kind's count by calendar period."""
    by_origin: dict[str, Expr]
    """Each kind's count by origin year and calendar period."""
    rates: dict[str, Block]
    """The selected reopenings per closing, and revisions per claim-year open."""
    selections: list[Block]
    """The selected rates of reopening and of revision, whether or not they can be used."""
    time_open: TimeOpen


def count_history(data: Data, closing_shares: Shares) -> History:
    """Count each kind of transaction in the past calendar periods, deriving what the data does not give."""
    exhibit, calendar, time = data.new_exhibit("activity", "Claim work in past years"), data.calendar, data.time
    table = exhibit.columns("counts", "Transactions by calendar year", data.periods)
    steps = np.subtract.outer(time.calendar_years, time.years).T
    is_latest = np.equal(time.calendar_years, time.last_year)
    share = pick(
        is_latest, closing_shares.at_valuation.gather(0, steps, 1), closing_shares.selected.gather(0, steps, 1)
    )
    transactions, opened = data.by_period("transaction_counts"), data.by_period("open_counts")
    closed = first_known(closing_shares.counted, transactions * share)
    of_year, time_open = time.period_months / 12, TimeOpen(data, exhibit)
    by_origin = {
        "report": data.steps("reported_counts"),
        "payment": first_known(transactions - closed, closed / share - closed),
        "closing": closed,
        "maintenance": time_open.past((data.at_start(opened) + opened) / 2 * of_year),
    }
    reports = table.add("report", "Reports", calendar["reported_claims"], COUNT)
    payments = table.add("payment", "Interim payments", None, COUNT)
    closings = table.add(
        "closing", "Closings", first_known(calendar["closed_claims"], data.over_origins(closed)), COUNT
    )
    if (closings.known & ~calendar["closed_claims"].known).any():
        table.notes.append("Where the year's opening count is not known, closings are transactions × closing share.")
    if calendar["transactions"].has_values:
        payments.fill(calendar["transactions"] - closings)
        payments.flag(
            "too_many_closings",
            payments.value < -1e-9,
            "The year has more closings than payments and closings together.",
            True,
        )
    else:
        table.notes.append("With no transaction counts, interim payments are those the selected closing shares imply.")
        payments.fill(pick(closings.known, first_known(data.over_origins(by_origin["payment"]), 0.0), UNKNOWN))
    mean_open = (calendar["open_at_start"] + calendar["open_claims"]) / 2 * of_year[:, None]
    if time_open.is_measured:
        is_typed = calendar["open_claims"].typed
        closings.rests_on("no open count is typed over", lambda: calendar["open_claims"].is_typed_over)
        mean_open = first_known(pick(is_typed, UNKNOWN, data.over_origins(by_origin["maintenance"])), mean_open)
    counts = {"report": reports, "payment": payments, "closing": closings}
    counts["maintenance"] = table.add("maintenance", KINDS["maintenance"].many, mean_open, COUNT)

    rates, selections = {}, []
    for kind, field, triangle, base in (
        ("reopening", "reopened_claims", "reopened_counts", "closing"),
        ("revision", "revisions", "revision_counts", "maintenance"),
    ):
        rate = _select_rate(data, exhibit, kind, calendar[field], counts[base])
        selections.append(rate)
        if rate.number >= 0:
            rates[kind] = rate
            counts[kind] = table.add(kind, KINDS[kind].many, first_known(calendar[field], rate * counts[base]), COUNT)
            by_origin[kind] = first_known(data.by_period(triangle), rate * by_origin[base])
    return History(counts, by_origin, rates, selections, time_open)


def _select_rate(data: Data, exhibit: Exhibit, kind: str, events: Block, base: Block) -> Block:
    """Add the yearly ratios of `events` to `base`, and return the rate selected from them."""
    name = f"{KINDS[kind].one} rate"
    table = exhibit.columns(kind, f"{name} by calendar year", data.periods)
    shown = [table.add(block.key, block.name, pick(events.known, block, UNKNOWN), COUNT) for block in (events, base)]
    ratios = table.add(f"{kind}_rate", name, shown[0] / shown[1], RATIO)
    if not events.has_values:
        exhibit.own_tables.remove(table)
    selected = select_rate(
        ratios, (shown[0], shown[1]), data.time.calendar_years, (kind, "rate"), ratios.key, name
    ).selected
    selected.about = f"{KINDS[kind].many} ÷ {base.name.lower()}. With no rate, they are left out."
    selected.rests_on("it is negative, or is not, as it was", lambda: selected >= 0)
    selected.flag("negative_rate", selected.value < 0, "A negative rate cannot be used, so these are left out.", True)
    return selected


def count_future(
    data: Data,
    reports: Reports,
    run_off: RunOff,
    shares: Shares,
    history: History,
    payment_rates: Expr,
    exhibit: Exhibit,
) -> dict[str, Block]:
    """Project each kind of transaction, by origin year and future year.

    `payment_rates` holds the interim payments per claim-year open, at the yearly ages where payments follow open
    claims.
    """

    def add(key: str, name: str, counts: Expr) -> Block:
        return projection(data, reports, exhibit, key, name, counts)

    closings, years_open = run_off.closings, (run_off.open_at_start + run_off.open_at_end) / 2
    steps = data.age_steps(closings.shape[1])[:, 1:]
    rate = payment_rates.gather(0, np.minimum(steps, payment_rates.shape[1] - 1))
    expected = pick(rate.known, closings + rate * years_open, closings / shares.ahead(steps, 1.0))
    transactions = add("transactions", "Transactions", expected)
    transactions.about = "Payments and closings. A final payment and its closing are one transaction."
    if rate.known.any():
        transactions.footnote = (
            "closings ÷ the closing share; or, at an age with a payment rate, closings + that rate × claim-years open"
        )
    future = {
        "report": reports.new,
        "payment": add("payments", "Interim payments", transactions - closings),
        "closing": closings,
        "maintenance": add("maintenance", "Claim-years open", history.time_open.future(years_open)),
    }
    if history.time_open.is_measured:
        future["maintenance"].footnote = "the mean of the open counts at the year's start and end × the proportion open"
    for kind, base in (("reopening", "closing"), ("revision", "maintenance")):
        if kind in history.rates:
            future[kind] = add(kind, KINDS[kind].many, history.rates[kind] * future[base])
    series = [Series(KINDS[kind].many, future[kind].table.total_row) for kind in ("closing", "payment")]
    transactions.table.charts.append(Chart("Transactions by future year", reports.years, series, COUNT))
    return future
