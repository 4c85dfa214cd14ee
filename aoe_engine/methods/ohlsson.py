"""Ohlsson's model: a fixed cost per claim and a variable cost per unit paid, as a factor on a year's expense."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from aoe_engine.claims.occurrence import current_or_prior, outstanding
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand
from aoe_engine.exhibit.formats import COUNT, FACTOR, NUMBER
from aoe_engine.exhibit.functions import divide, first_known, join, maximum, pick, total
from aoe_engine.exhibit.gaps import lacking, refused
from aoe_engine.exhibit.needs import Need, if_possible, require
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, setting, split
from aoe_engine.methods.method import COUNTS, LOSSES, Indication, Method, Work

_TRIED = (0.0, 0.5, 1.0)


@dataclass(frozen=True)
class _Year:
    """The model's data by calendar year.

    In Ohlsson's symbols the counts are A1 + A3, A1 + A2, A3 + A4 and AI, and the first four amounts C0, C − C0, R and
    I.
    """

    reported: Expr
    closed: Expr
    open: Expr
    ibnr_claims: Expr
    current_paid: Expr
    prior_paid: Expr
    known_reserve: Expr
    pure_ibnr: Expr
    new_incurred: Expr

    def row(self, row: int) -> _Year:
        return _Year(*(getattr(self, each.name)[row, 0] for each in fields(self)))

    def claims_handled(self, s: Operand) -> Expr:
        return s * self.reported + (1 - s) * self.closed

    def weighted_paid(self, r: Operand) -> Expr:
        return self.current_paid + r * self.prior_paid

    def fixed(self, s: Operand) -> Expr:
        """Return the fixed cost still to come, as a multiple of the year's."""
        return (self.open * (1 - s) + self.ibnr_claims) / self.claims_handled(s)

    def variable(self, r: Operand, full_cost_on_ibnr: bool) -> Expr:
        """Return the variable cost still to come, as a multiple of the year's."""
        left = (
            r * self.known_reserve + self.pure_ibnr if full_cost_on_ibnr else r * (self.known_reserve + self.pure_ibnr)
        )
        return left / self.weighted_paid(r)


def run(work: Work) -> Indication:
    book, exhibit = work.book, work.exhibit
    settings = exhibit.figures("settings", "Parameters")
    q = setting(work, settings, "q: fixed share of the expense", "q")
    s = setting(work, settings, "s: share of the fixed cost spent at opening", "s")
    r = setting(work, settings, "r: relative cost of paying older origins", "r")
    p = setting(work, settings, "Share driven by incurred amounts", "incurred_share")
    in_full = settings.option("Pure IBNR bears the full variable cost (r·R + I)", "ohlsson", "full_cost_on_ibnr")
    years, columns = _data(work)
    require(
        refused(
            p, "shares_above_whole", q.number + p.number > 1 + 1e-9, "This share and q cannot add up to more than 100%."
        )
    )

    table = exhibit.columns("factors", "Factor by year", book.periods)
    fixed = table.add("fixed", "Fixed", years.fixed(s), FACTOR)
    variable = table.add("variable", "Variable", years.variable(r, in_full), FACTOR)
    incurred = table.add("incurred", "Incurred", years.pure_ibnr / years.new_incurred, FACTOR)
    factor = table.add("factor", "Factor", _blend(q, p, fixed, variable, incurred), FACTOR, strong=True)
    q.pinned[...] = not (fixed.known & variable.known)[-1, 0]
    p.pinned[...] = not (variable.known & incurred.known)[-1, 0]
    if factor.known.sum() > 1:
        series = [Series(each.name, each, "line") for each in (fixed, variable, factor)]
        table.charts.append(Chart("Factor by year", book.periods, series, NUMBER))

    last = len(book.time.calendar_years) - 1
    latest = np.arange(last + 1)[:, None] == last
    by_claims, by_paid, by_incurred = (share > 1e-9 for share in (q.number, 1 - q.number - p.number, p.number))
    count_columns, paid_columns, incurred_columns = columns[:4], columns[4:8], columns[7:]
    pure_ibnr = columns[7]  # both the variable and the incurred factor need it
    used: list[Block] = []
    if by_claims:
        used += count_columns
    if by_paid:
        used += paid_columns
    if by_incurred:
        used += incurred_columns
    gaps = [need for column in used for need in lacking(column, column.name, latest)]
    no_factor = [] if factor.known[last, 0] else [Need("The latest year has a divisor of zero.", Cell(factor, last))]
    require(gaps or no_factor, work.lacks_paid_aoe() if gaps else [])
    for part, divisor, in_use in (
        (fixed, years.claims_handled(s), by_claims),
        (variable, years.weighted_paid(r), by_paid),
        (incurred, years.new_incurred, by_incurred),
    ):
        require(refused(part, "negative_divisor", in_use & latest & (divisor.value < 0), "The divisor is negative."))

    p.rests_on("with q, it is no more than 100%", lambda: q + p <= 1 + 1e-9)
    factor.rests_on(
        "the same divisors of the latest year are negative",
        lambda: join([years.claims_handled(s), years.weighted_paid(r), years.new_incurred], 1)[last, :] >= 0,
    )
    exhibit.annex(lambda part: _grid(part, years.row(last), in_full))
    work.shares += [q, s, r]
    if not pure_ibnr.typed[last, 0] and (by_incurred or (by_paid and in_full)):
        work.pure_ibnr = book.losses.pure_ibnr
    result = exhibit.figures("reserve", "Reserve")
    chosen = result.add("factor", "Factor", factor[last, 0], FACTOR)
    work.factor = (
        result.add(
            "factor_on_a_full_year_s_expense",
            "Factor on a full year's expense",
            chosen * (book.time.period_months[-1] / 12),
            FACTOR,
        )
        if book.time.part_year
        else chosen
    )
    paid = result.add("paid_aoe_of_the_latest_year", "Paid AOE of the latest year", work.paid_aoe[last, 0], book.money)
    if not paid.complete:
        require([Need(f"Paid AOE for {book.periods.labels[-1]}.", Cell(book.calendar["paid_aoe"], last))])
    reserve = result.add("reserve", "Reserve", chosen * paid, book.money, strong=True)
    return split(work, reserve, lambda: paid * _factor_by_origin(work, years.row(last), (q, s, r, p), in_full))


def _blend(q: Expr, p: Expr, fixed: Expr, variable: Expr, incurred: Expr) -> Expr:
    """Weight the three factors by their shares of the expense. A factor whose share is 0 needs no data."""

    def part(share: Expr, factor: Expr) -> Expr:
        return pick(factor.known | (abs(share.number) > 1e-9), share * factor, 0.0)

    return part(q, fixed) + part(1 - q - p, variable) + part(p, incurred)


def _data(work: Work) -> tuple[_Year, list[Block]]:
    """Add the table of the model's data. Returns the data, and the same columns as a list in the order of `_Year`."""
    book, losses, calendar, money = work.book, work.book.losses, work.book.calendar, work.book.money
    a1, a2, a3, a4 = book.groups["claims"]
    if a1.has_values:
        work.exhibit.companions.append(a1.table)
    table = work.exhibit.columns("data", "Counts and amounts by calendar year", book.periods)
    table.hint = "These follow from the triangles, or from the four groups in the Data tab. Otherwise type them."
    if book.segment.filled_triangles:
        table.notes.append("For earlier years, IBNR claims and reserves are what today's ultimates imply they were.")
    latest = np.equal(book.time.calendar_years, book.time.last_year)[:, None]

    def column(field: str, name: str, derived: Expr, is_count: bool = False) -> Block:
        block = book.calendar_column(table, field, name, derived, COUNT if is_count else money)
        if field == "prior_paid":
            block.keep_calculated()  # the loss activity method has a column for the same input
        return block

    def count(field: str, from_groups: Expr) -> Block:
        return table.add(calendar[field].key, calendar[field].name, first_known(from_groups, calendar[field]), COUNT)

    reports = if_possible(lambda: book.reports)
    ibnr_claims = (
        pick(latest, reports.total_ibnr, outstanding(book, reports.ultimate, "reported_counts")) if reports else UNKNOWN
    )
    pure_share = divide(losses.pure_ibnr, losses.ibnr, 1.0)
    past_pure = pure_share * maximum(0, outstanding(book, losses.ultimate, "reported_losses"))
    all_paid = first_known(calendar["paid_losses"], total(book.groups["paid"]))
    columns = [
        count("reported_claims", a1 + a3),
        count("closed_claims", a1 + a2),
        count("open_claims", a3 + a4),
        column("ibnr_claims", "IBNR claims", maximum(0, ibnr_claims), is_count=True),
        current := column("current_paid", "Paid on the current origin", current_or_prior(book, "paid_losses", True)),
        column("prior_paid", "Paid on prior origins", all_paid - current),
        known := column("reported_claims_reserve", "Case reserves and IBNER", UNKNOWN),
        pure := column("pure_ibnr", "Pure IBNR", pick(latest, losses.pure_ibnr, past_pure)),
        column("new_claims_incurred", "Incurred on claims reported in the year", UNKNOWN),
    ]
    unpaid = pick(latest, losses.unpaid, outstanding(book, losses.ultimate, "paid_losses"))
    known.fill(unpaid - pure)
    return _Year(*columns), columns


def _grid(exhibit: Exhibit, year: _Year, in_full: bool) -> None:
    """Add a table of the latest year's factor for several values of q, s and r."""
    # With q = 0 the value of s makes no difference, so that case has a single row.
    cases = np.array([(q, s) for q in _TRIED for s in _TRIED if q or s == 0.5])
    rows = Axis("q and s", [f"q = {q:g}, s = {s:g}" if q else "q = 0" for q, s in cases])
    q, s, r = cases[:, :1], cases[:, 1:], np.array([0.25, 0.5, 0.75, 1.0])
    fixed, variable = year.fixed(s), year.variable(r, in_full)
    factors = pick(q > 0, q * fixed, 0.0) + pick(q < 1, (1 - q) * variable, 0.0)
    columns = Axis("r", [f"r = {each:g}" for each in r])
    grid = exhibit.grid("grid", "The latest year's factor over q, s and r", (rows, columns), factors, NUMBER, "Factor")
    grid.about = grid.footnote = "q × fixed + (1 − q) × variable, with no share driven by incurred amounts."


def _factor_by_origin(work: Work, year: _Year, shares: tuple[Block, ...], in_full: bool) -> Expr:
    """Apply the model to each origin's own remaining claims and losses, over the whole year's work."""
    book, losses = work.book, work.book.losses
    q, s, r, p = shares
    reports = if_possible(lambda: book.reports)
    own = replace(
        year,
        open=book.by_period("open_counts")[:, -1],
        ibnr_claims=reports.ibnr if reports else UNKNOWN,
        known_reserve=losses.unpaid_by_origin - losses.pure_by_origin,
        pure_ibnr=losses.pure_by_origin,
    )
    return _blend(q, p, own.fixed(s), own.variable(r, in_full), own.pure_ibnr / own.new_incurred)


METHOD = Method(
    id="ohlsson",
    name="Ohlsson",
    summary="Splits expense into a fixed cost per claim and a cost per unit paid, and gives a factor on the year's.",
    assumes="The parameters q, s and r describe the claim department, and the latest year's expense is typical.",
    misleads={
        "long_tail": "Where payments come late, the result depends heavily on q and r, which are judgment.",
        "one_year": "It rests on the latest year's expense alone.",
        "negative_ibnr": AMOUNT_METHOD_RISKS["negative_ibnr"],
    },
    run=run,
    triangles=(*COUNTS, *LOSSES),
)
