"""Points on the jobs beyond one reserve at one date: a later accounting date, run-off, fees, Schedule P and a peer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from aoe_engine.exhibit.formats import NUMBER, RATIO, WHOLE_PERCENT, listed
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points import findings
from aoe_engine.points.expense import PER_CLAIM
from aoe_engine.points.point import MATERIAL, NOTICEABLE, Fix, Level, Point, if_it_matters, key_of, moved_by
from aoe_engine.project.timeline import month_of
from aoe_engine.results import wind_down
from aoe_engine.results.accounting_date import AccountingDateReserve, project_to_accounting_date
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_MOSTLY_NEW = 0.5  # of the reserve at the accounting date: past this, a season that is not known matters
_FAR_APART = 10.0  # the highest relativity ÷ the lowest


def fees(study: Study) -> Iterator[Point]:
    """Doubt a fee contract that seems to be in the wrong units, is incomplete, or is typed but not used."""
    book, contract = study.book, study.book.segment.fees
    for run in (run for run, _ in study.relied_on if run.method.id == "fees"):
        table = run.work.exhibit.table("contract")
        for fee in (each for each in run.work.ratios if book.units > 1 and each.number * book.units > PER_CLAIM[1]):
            text = f"{fee.name} is in the project's units, and so {NUMBER.text(fee.number * book.units)} a claim."
            fix = Fix("It is in whole units", {key_of(Cell(fee)): fee.number / book.units})
            yield Point(f"fee_units:{key_of(Cell(fee))}", "stop", text, Cell(fee), (fix,), (fee.number,))
        if contract.report is None and book.reports.total_ibnr.number >= 1:
            text = "There is no fee for a new claim, so unreported claims cost nothing to open.\nType it, even if 0."
            yield Point("fee_for_new_claims", "check", text, Cell(table["report"]))
        if contract.annual and contract.covered_from is None:
            by_report = Fix("From each claim's report", {"fees.covered_from": "report"})
            by_origin = Fix("From the origin year's start", {"fees.covered_from": "origin"})
            text = (
                "The first fee's cover is counted from the start of the origin year. Most contracts count from each "
                "claim's own report, which costs less.\nRead the contract, and say which."
            )
            yield from if_it_matters(
                moved_by(study, by_report.values), "covered_from", text, table.key, by_report, by_origin
            )
        if contract.prepaid and not contract.deduct_prepaid:
            text = f"Fees of {book.money.text(contract.prepaid)} are prepaid, and are not deducted."
            yield Point("prepaid", "note", text, table.key, (Fix("Deduct them", {"fees.deduct_prepaid": True}),))
    if contract.report is not None and study.relied_on and not book.segment.selection.weights:
        [(run, _)] = study.relied_on
        if run.method.id != "fees":
            text = f"The fees of a contract are typed, but the reserve is that of the {run.method.name} method."
            yield Point("fees_unused", "check", text, "fees", (Fix("Rely on the fees", {"selection.weights.fees": 1}),))


def cost_by_age(study: Study) -> Iterator[Point]:
    """Doubt relativities by age that a method with weight ignores, or that lie implausibly far apart."""
    book, typed = study.book, study.book.segment.age_relativity
    if not typed:
        return
    place, values = "age_relativity.by_age", book.relativities.by_age.value
    if others := [run.method.name for run, _ in study.relied_on if not run.method.takes_weights]:
        text = f"Cost by age counts in the transaction-count method alone, and not in {listed(others)}."
        yield Point("age_unused", "check" if len(others) == len(study.relied_on) else "note", text, place)
    if values.max() > _FAR_APART * values.min():
        text = f"The relativities by age run from {values.min():g} to {values.max():g}.\nAn ordinary transaction is 1."
        yield Point("age_relativity", "check", text, place, figures=(values.max() / values.min(),))


def run_off(study: Study) -> Iterator[Point]:
    """Doubt a run-off basis that has only one of the fixed share and the fixed expense by year."""
    basis = study.book.segment.run_off
    if not wind_down.is_wanted(study.book.segment):
        return
    if basis.fixed_share and not any(basis.fixed_by_year.values()):
        text = (
            f"On the run-off basis {WHOLE_PERCENT.text(basis.fixed_share)} of the expense is fixed, but none of it "
            "remains in any future year, so that share is simply dropped.\nType the part that remains in each year."
        )
        yield Point("run_off_years", "check", text, "wind_down.by_year")
    elif any(basis.fixed_by_year.values()) and not basis.fixed_share:
        text = "The run-off basis has fixed expense by year, but no fixed share, so it counts for nothing."
        yield Point("run_off_share", "check", text, "wind_down.terms")
    yield from findings.marked_cells(study.wind_down.exhibit.tables, ())


def of_the_project(analysis: Analysis) -> Staged[list[Point]]:
    """Find the points that need the whole project: the accounting date, Schedule P, closing costs and the reviewer."""
    project, found = analysis.project, list[Point]()
    for index, study in enumerate(analysis.studies):
        own: list[Point] = []
        if project.accounting_date and not math.isnan(study.selected):
            yield
            if onward := analysis.outcome(index).onward:
                own += _accounting_date(analysis, index, onward)
        if project.schedule_p.wanted:
            yield
            own += findings.marked_cells(analysis.schedule(index).exhibit.tables, ())
        found += [replace(point, segment=study.book.segment.name) for point in own]
    if project.schedule_p.wanted:
        if len(analysis.studies) > 1 and not any(point.id.startswith("cell:schedule_p_ties") for point in found):
            found += findings.marked_cells(analysis.schedule_total.exhibit.tables, ())
        if project.valuation_date.month != 12 or project.year_end_month != 12 or project.origin_basis == "policy":
            text = "Schedule P is by accident or report year at 31 December, and this review is not."
            found.append(Point("schedule_p_basis", "check", text, "schedule_p"))
    costs = [segment.run_off.closing_cost for segment in project.segments if segment.run_off.closing_cost]
    if len(costs) > 1 and len(set(costs)) == 1:
        text = f"The cost of closing, {analysis.money.text(costs[0])}, counts in each of {len(costs)} segments."
        found.append(
            Point(
                "closing_cost",
                "check",
                f"{text}\nGive each segment only its part.",
                "wind_down.terms",
                figures=(costs[0],),
            )
        )
    review = project.review
    if review.reviewer.strip() and review.reviewer.strip().casefold() == review.author.strip().casefold():
        found.append(Point("reviewer", "note", "The reviewer is the actuary who prepared the review.", "report"))
    elif project.peer and not review.reviewer.strip():
        found.append(Point("reviewer", "note", "The report compares two estimates, and names no reviewer.", "report"))
    return found


def _accounting_date(analysis: Analysis, index: int, onward: AccountingDateReserve) -> Iterator[Point]:
    """Doubt a projection to the accounting date that lacks a payout, an exposure growth or a season."""
    study, outcome, date = analysis.studies[index], analysis.outcome(index), analysis.project.accounting_date
    assert date
    months, place = month_of(date) - study.book.time.valuation, "accounting.basis"
    if not onward.reserve.complete:
        text = "There is no reserve at the accounting date: that needs a split of today's in time, or paid AOE."
        yield Point("accounting_date", "stop", text, "payout.typed")
        return
    if not outcome.by_year:
        text = (
            "The reserve has no split in time, so the projection to the accounting date rests on the pace of paid AOE."
        )
        yield Point("accounting_payout", "note", f"{text}\nType a payout.", "payout.typed")
    if study.book.segment.exposure_growth is None and onward.reserve.number > 0:
        past = onward.volume.growth.number
        grown = project_to_accounting_date(
            study, study.comparison.selected, outcome.year_shares, months, as_before=True
        )
        moved = grown.reserve.number / onward.reserve.number - 1
        text = "Up to the accounting date, each month is taken to have as many claims as a year before."
        fixes: tuple[Fix, ...] = ()
        if abs(moved) > NOTICEABLE:
            fixes = (Fix(f"Take {RATIO.text(round(past, 4))}", {"exposure_growth": round(past, 4)}),)
            text += (
                f" In the past they moved by {RATIO.text(past)} a year, which would make the reserve at that date "
                f"{study.book.money.text(grown.reserve.number)}."
            )
        level: Level = "check" if abs(moved) > MATERIAL else "note"
        yield Point("exposure_growth", level, text, place, fixes, (past,))
    new = onward.new_claims.sum().number
    if not onward.volume.season and months % 12 and new > 0:
        share = new / onward.reserve.number
        text = (
            f"{WHOLE_PERCENT.text(share)} of the reserve at the accounting date is for claims that have not yet "
            "occurred. They are taken to have no season.\nIf they have one, type a year's claims by month."
        )
        yield Point(
            "accounting_season", "check" if share > _MOSTLY_NEW else "note", text, "accounting.claims", figures=(share,)
        )
