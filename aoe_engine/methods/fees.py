"""An administrator's fees, for a client whose claims are handled under contract."""

from __future__ import annotations

import math

import numpy as np

from aoe_engine.claims.anniversaries import fees_per_open_claim
from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.formats import NUMBER, PERCENT, Format
from aoe_engine.exhibit.functions import divide, first_known, minimum, pick, when
from aoe_engine.exhibit.needs import Need, needs_of, require
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.costing import COUNT_METHOD_RISKS, add_up, cost_grid, cost_levels
from aoe_engine.methods.method import COUNTS, Indication, Method, Work

COUNTED_FROM = {
    None: "Not yet said: the origin year's start",
    "report": "Each claim's report",
    "origin": "The origin year's start",
}
_FOOTNOTES = {
    "report": "the claims open at the year's start × the share that reaches an anniversary with a fee × its annual fee",
    "origin": "the claims open at the year's start × its annual fee, on origins that the first fee no longer covers",
}


def run(work: Work) -> Indication:
    book = work.book
    work.exhibit.companions.append(book.trend.table)
    contract = work.exhibit.figures("contract", "The contract")

    def term(name: str, field: str, format: Format, about: str) -> Block:
        return contract.add(field, name, None, format, inputs=Inputs.at(book.segment, "fees", field), about=about)

    report = term("Fee for a new claim", "report", book.cost, "Charged once, when the claim is reported.")
    annual = term("Annual fee", "annual", book.cost, "Charged each year on a claim that is still open.")
    covered = term(
        "Years that the first fee covers", "covered_years", NUMBER, "No annual fee is due until they have passed."
    )
    takeover = term("Takeover fee", "takeover", book.cost, "Charged once, on each claim that is open now.")
    prepaid = term("Fees prepaid", "prepaid", book.money, "In all, for work that is still to be done on these claims.")
    deducts = contract.option(
        "Deduct the fees prepaid from the reserve", "fees", "deduct_prepaid", printed=prepaid.complete
    )
    contract.option(
        "The first fee's cover counts from", "fees", "covered_from", choices=COUNTED_FROM, printed=annual.complete
    )
    covered.idle = not annual.complete
    fees = [each for each in (report, annual, takeover) if each.complete]
    require([] if fees else [Need("The fees of the contract.", Cell(report))], needs_of(lambda: book.run_off))
    work.ratios += fees

    table, index = cost_levels(work, book.trend, "Fees in each future year")
    level: Expr = index
    if work.fee_loading is not None:
        about = "Both are for all the segments."
        for each in (report, annual, covered):
            each.pinned = each.typed  # the loading rests on them
        level = index * (
            1 + contract.add("loading", "Loading for the flat fee", work.fee_loading, PERCENT, about=about)
        )
    years, run_off, parts = np.arange(index.shape[1]), book.run_off, {}
    for_reports = None
    if report.complete:
        fee = table.add("new_claim_fee", report.name, report * level, book.cost)
        parts["New claims"] = new_claims = cost_grid(work, "reporting", "Fees for new claims", book.reports.new * fee)
        for_reports = new_claims.table.grand_total
    if annual.complete:
        fee = table.add("annual_fee", annual.name, annual * level, book.cost)
        due = run_off.open_at_start * _charged(book, work.exhibit, covered, years + 1) * fee
        annual_fees = cost_grid(work, "annual", "Annual fees", due)
        annual_fees.footnote = _FOOTNOTES[book.segment.fees.covered_from or "origin"]
        parts["Open claims"] = annual_fees
    if takeover.complete:
        once = pick(years == 0, run_off.open_now * takeover, 0.0)
        parts["Takeover"] = cost_grid(work, "takeover", "Takeover fees", once)
    gross = add_up(work, parts)
    if deducts and prepaid.complete:
        return _less_prepaid(work, gross, prepaid)
    return gross._replace(for_reports=for_reports)


def _charged(book: Book, exhibit: Exhibit, covered: Block, years: np.ndarray) -> Expr:
    """By origin year, the annual fees due for each claim open at the start of some years. The latest year is year 0."""
    if book.segment.fees.covered_from != "report":
        return when(covered <= lift(book.time.year_ages[:, None] / 12 + years - 1), 1, 0)
    covered.pinned[...] = True
    by_age = fees_per_open_claim(book, exhibit, max(1, math.ceil(covered.number)))
    steps = np.minimum(book.age_steps(0) + years, by_age.shape[1] - 1)
    return by_age.gather(np.arange(len(steps))[:, None], steps)


def latest_fees(book: Book) -> Expr:
    """What a segment's fees by claim came to in the latest twelve months. A takeover fee is no part of that."""
    fees, exhibit = book.segment.fees, book.new_exhibit("latest_fees", "The latest year's fees")
    reported = book.calendar["reported_claims"][-1, 0] * (12 / int(book.time.period_months[-1]))
    found = fees.report * reported if fees.report else lift(0.0)
    if fees.annual and not needs_of(lambda: book.run_off):
        opened = book.by_period("open_counts")
        # Where the open counts of a year ago are not known, today's count at that age stands in for them.
        a_year_younger = opened.gather(np.arange(len(book.time.years))[:, None] + 1, opened.shape[1] - 1, 0.0)
        at_start = first_known(book.at_start(opened)[:, -1], a_year_younger)
        covered = exhibit.figures("cover", "Cover").add("covered_years", "Years covered", fees.covered_years, NUMBER)
        charged = (at_start * _charged(book, exhibit, covered, np.array([0]))).sum()
        found += fees.annual * charged
    return found


def _less_prepaid(work: Work, gross: Indication, prepaid: Block) -> Indication:
    """Deduct the fees prepaid from the reserve, in the same proportion from every origin and future year."""
    book, exhibit = work.book, work.exhibit
    assert gross.by_origin
    assert gross.by_year
    prepaid.flag(
        "prepaid_above_fees",
        prepaid.value > gross.reserve.value,
        "More than all the fees still due, so the reserve is 0.",
        True,
    )
    table = exhibit.figures("net", "Reserve less the fees prepaid")
    net = table.add(
        "reserve_less_prepaid",
        "Reserve less prepaid",
        gross.reserve - minimum(prepaid, gross.reserve),
        book.money,
        strong=True,
    )
    net.footnote = "the reserve less the fees prepaid, and never below 0"
    share: Expr = divide(net, gross.reserve, 0.0)
    origins = exhibit.columns("net_by_origin", "The same by origin", book.origin_years)
    years = exhibit.rows("net_by_year", "The same by future year", book.reports.years)
    by_origin = origins.add(net.key, net.name, share * gross.by_origin, book.money, total=True)
    by_year = years.add(net.key, net.name, share * gross.by_year, book.money)
    return Indication(net, lambda: (by_origin, by_year))


METHOD = Method(
    id="fees",
    name="Administrator's fees",
    summary="Applies the fees of a claim-handling contract to the claims still to come and to those that stay open.",
    assumes="The contract goes on at these fees, with trend, until the last claim closes; and the client has no claim "
    "expense of its own.",
    misleads={
        "closing_speed": "A change in closing speed distorts the open counts that the annual fee is charged on.",
        "no_trend": COUNT_METHOD_RISKS["no_trend"],
    },
    run=run,
    triangles=COUNTS,
    prices_counts=True,
    is_by_contract=True,
)
