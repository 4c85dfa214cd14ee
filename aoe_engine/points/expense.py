"""Points on paid AOE: the months that it covers, years that are out of line, and its scale."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.expense import REPORT_WEIGHT
from aoe_engine.data.one_offs import shares_by_period
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import NUMBER, RATIO, WHOLE_PERCENT, uncapitalised, units_text
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import Fix, Level, Point, key_of
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import MONTH_NAMES, Timeline, timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.pool import why_not_split
from aoe_engine.results.study import Study

ODD, ABSURD = 1.4, 4.0  # times the years around it, both in itself and for the year's work
SPREAD, WILD_SPREAD = 2.0, 10.0  # the highest ratio in an average ÷ the lowest
NOISE = 1.12  # how far from the earlier years a year's cost may be by chance
PER_CLAIM = (5, 100_000)  # the AOE for each claim reported, in currencies of about a dollar
OF_LOSSES = (0.002, 2.0)  # paid AOE ÷ paid losses
YEARS_OF_AOE = (0.01, 40.0)  # the reserve ÷ a year's paid AOE
_LIKE_THE_DOLLAR = {"USD", "US$", "$", "EUR", "€", "GBP", "£", "CAD", "AUD", "NZD", "CHF", "SGD", "BMD"}


def work_by_period(book: Book, rows: np.ndarray) -> np.ndarray:
    """Return the claim work in each calendar period, by the best measure that all of `rows` have."""
    calendar = {field: block.value[:, 0] for field, block in book.calendar.items()}
    reports = REPORT_WEIGHT * calendar["reported_claims"]
    measures = [reports + calendar["transactions"], reports + calendar["closed_claims"], reports]
    measures += [calendar["paid_losses"] + calendar["incurred_losses"], calendar["paid_losses"]]
    return next((each for each in measures if (each[rows] > 0).all()), book.time.period_months.astype(float))


def _against_earlier(study: Study) -> float:
    """Return the latest period's paid AOE per unit of work, as a multiple of that of the two periods before it."""
    book, rows = study.book, np.flatnonzero(study.paid_aoe.value > 0)[-3:]
    if len(rows) < 2 or rows[-1] != len(book.time.calendar_years) - 1:
        return math.nan
    costs = study.paid_aoe.value[rows, 0] / work_by_period(book, rows)[rows]
    costs = costs * (1 + book.past_trend.number) ** book.time.years_to_latest()[rows]
    return float(costs[-1] / np.median(costs[:-1]))


def _looks_like_other_span(study: Study) -> bool:
    """Say whether the latest paid AOE looks like twelve months' when taken as year to date, or the reverse."""
    time = study.book.time
    if time.elapsed == 12 or time.paid_aoe_span:
        return False
    ratio, other = _against_earlier(study), time.elapsed / 12
    off = abs(math.log(ratio / (1 / other if time.part_year else other)))
    return off < min(0.8, abs(math.log(ratio))) and abs(math.log(ratio)) > math.log(NOISE)


def span(analysis: Analysis) -> Iterator[Point]:
    """In a mid-year review, ask whether paid AOE is for twelve months or the year to date, until that is settled."""
    project, time = analysis.project, timeline_of(analysis.project)
    typed = [each.calendar.paid_aoe for each in project.segments] + [project.pool.paid_aoe]
    typed += [category.paid for category in project.pool.categories.values()]
    if time.elapsed == 12 or project.paid_aoe_span or not any(typed):
        return
    month = MONTH_NAMES[project.valuation_date.month - 1]
    spans = {"twelve_months": f"the twelve months to {month}", "year_to_date": f"whole years, the last one to {month}"}
    taken, other = reversed(spans) if time.part_year else spans
    same, change = (Fix(f"It is for {spans[key]}", {"paid_aoe_span": key}) for key in (taken, other))
    text = f"Paid AOE is taken to be for {spans[taken]}."
    studies = [study for study in analysis.studies if study.paid_aoe.has_values]
    if odd := [study for study in studies if _looks_like_other_span(study)]:
        ratio = _against_earlier(odd[0])
        where = f" in {odd[0].book.segment.name}" if len(studies) > 1 else ""
        text += (
            f" Yet the latest figure{where} is {WHOLE_PERCENT.text(ratio)} of what the earlier ones suggest, as it "
            f"would be if the figures were for {spans[other]}."
        )
        level: Level = "check" if 0.8 < ratio < 1.25 else "stop"
        yield Point("aoe_span", level, text, "project", (change, same), (ratio,), ("data.calendar",))
    elif any(study.paid_aoe.known[-1, 0] and math.isnan(_against_earlier(study)) for study in studies):
        text += f" With no earlier year to set it against, nothing shows whether it is for {spans[other]} instead."
        yield Point("aoe_span", "check", text, "project", (change, same), also_at=("data.calendar",))
    else:
        yield Point("aoe_span", "note", f"{text}\nConfirm that with the client.", "project", (same, change))


def _out_of_line(paid: np.ndarray, *works: np.ndarray) -> dict[int, float]:
    """Find the figures that are far from the years around them, both in themselves and by every measure of work.

    Returns, by index, each one's multiple of what those years suggest.
    """
    if len(paid) < 2:
        return {}
    found = {}
    for row in range(len(paid)):
        near = np.argsort(np.abs(np.arange(len(paid)) - row), kind="stable")[:5]
        if len(paid) == 2:  # either may be the wrong one: a figure cut short is the likelier slip, or else the newer
            small = int(paid.argmin())
            suspect = small if paid[small] * 30 < paid[1 - small] else 1
            near = np.array([1 - row] if row == suspect else [row])
        with np.errstate(all="ignore"):
            times = [each[row] / np.median(each[near]) for each in (paid, *(paid / work for work in works))]
        if min(times) > ODD or max(times) < 1 / ODD:
            found[row] = float(times[1])
    return found


def _figure_out_of_line(cell: Cell, year: int | str, times: float, fixes: list[Fix], is_used: bool = True) -> Point:
    """Make the point for a figure that is `times` what its neighbours suggest, with a fix if its units slipped."""
    format, is_absurd = cell.block.format, not 1 / ABSURD < times < ABSURD
    if cell.block.typed[cell.row, cell.column]:
        for scale in (1e3, 1e-3, 1e6, 1e-6):
            if 1 / ODD < times * scale < ODD:
                meant = round(cell.value * scale, 6)
                fixes.insert(0, Fix(f"Make it {format.text(meant)}", {key_of(cell): meant}))
    if 0 < times < math.inf:
        to_three_digits = float(f"{cell.value / times:.3g}")
        usual = f"about {format.text(to_three_digits)}"
    else:
        usual = "more" if cell.value == 0 else "less"
    text = f"{cell.title} is {format.text(cell.value)}, where those around it suggest {usual}."
    level: Level = "note" if not is_used else "stop" if is_absurd else "check"
    also_at = ("data.calendar",) if cell.block.table.key == "data.paid_by_span" else ()
    return Point(f"aoe_out_of_line:{year}", level, text, cell, tuple(fixes), (cell.value, times), also_at)


def within_years(exhibit: Exhibit) -> Iterator[Point]:
    """Doubt a month's or quarter's paid AOE. A ledger is lumpy, so it has to be absurd beside its neighbours."""
    for table in (each for each in exhibit.tables if each.key.endswith(("paid_by_quarter", "paid_by_month"))):
        [block] = table.blocks
        cells = [Cell(block, *place) for place in np.argwhere(block.typed).tolist()]
        found = _out_of_line(block.value[block.typed], np.ones(len(cells))) if len(cells) > 2 else {}
        for at, times in found.items():
            if 0 < times < 1 / ABSURD**2 or times > ABSURD:
                period = key_of(cells[at]).rpartition(".")[2].replace(" ", "_")
                point = _figure_out_of_line(cells[at], period, times, [])
                yield point if point.fixes else replace(point, level="check")


def _as_given(given: Block, used: Block, time: Timeline) -> list[Point]:
    """Look for an absurd figure in paid AOE as it was typed, before it is converted to periods of other months.

    After that conversion, one such figure would spoil two periods.
    """
    rows, years = np.flatnonzero(given.known), time.calendar_years
    yearly = given.value[:, 0] * np.where(np.equal(years, time.last_year) & time.aoe_to_date, 12 / time.elapsed, 1)
    is_converted = used is not given and not used.table.exhibit.table("paid_by_month").blocks[0].has_values
    found = _out_of_line(yearly[rows], np.ones(len(rows))) if is_converted else {}
    return [
        _figure_out_of_line(Cell(given, int(rows[at])), years[rows[at]], times, [])
        for at, times in found.items()
        if not 1 / ABSURD < times < ABSURD
    ]


def _latest_is_missing(book: Book) -> Point:
    last = len(book.time.calendar_years) - 1
    place, text = Cell(book.calendar["paid_aoe"], last), f"There is no paid AOE for {book.time.period_in_words()}"
    if book.segment.paid_aoe_by_period and book.paid_by_month.known[-1].any():
        months = book.paid_by_month
        place = Cell(months, *np.argwhere(months.extent & ~months.known)[-1].tolist())
        text += f", which lacks {months.place(place.row, place.column)}"
    return Point("latest_aoe", "check", f"{text}, so costs rest on the earlier years.", place)


def years(study: Study) -> Iterator[Point]:
    """Doubt a segment's paid AOE if the latest year is missing, or a year is out of line with the others."""
    book, paid = study.book, study.book.paid_aoe
    rows, last = np.flatnonzero(paid.known), len(book.time.calendar_years) - 1
    if study.paid_aoe.has_values and not study.paid_aoe.known[last, 0]:
        yield _latest_is_missing(book)
    if slips := _as_given(book.calendar["paid_aoe"], paid, book.time):
        yield from slips
        return
    is_other_span = _looks_like_other_span(study)
    yearly = (12 / book.time.period_months)[rows]
    works = [work_by_period(book, rows)[rows]]
    for each in study.averaged:
        if each.rate and np.array_equal(each.rows, rows) and (each.rate.sample.denominator.value > 0).all():
            works.append(each.rate.sample.denominator.value[:, 0])
    found = _out_of_line(study.paid_aoe.value[rows, 0] * yearly, *(work * yearly for work in works))
    for at, times in found.items():
        row, year = int(rows[at]), book.time.calendar_years[rows[at]]
        if is_other_span and row == last:
            continue
        using = [
            each
            for each in study.averaged
            if each.rate and year in each.years and not each.rate.sample.struck[each.years.index(year), 0]
        ]
        strike = {each.key_of_exclusion(year): True for each in using}
        rests_on_it = row == last and any(not run.work.calibrations for run, _ in study.relied_on)
        fixes = [Fix("Leave the year out of the averages", strike)] if strike else []
        is_used = bool(using or rests_on_it or not study.relied_on)
        yield _figure_out_of_line(Cell(paid, row), year, times, fixes, is_used)
    if not (found or is_other_span):
        yield from _spread(study)


def _spread(study: Study) -> Iterator[Point]:
    """Doubt an average whose yearly ratios lie far apart. A year's work may be the figure that is wrong."""
    for each in study.averaged:
        assert each.rate
        sample, ratios = each.rate.sample, each.rate.sample.ratios
        used = np.flatnonzero(sample.exist & ~sample.struck)
        values = ratios.value[used, 0]
        if len(used) > 1 and values.max() > SPREAD * values.min() and isinstance(ratios, Block):
            from_median = np.abs(np.log(np.maximum(values, 1e-12) / max(np.median(values), 1e-12)))
            row = int(used[::-1][from_median[::-1].argmax()])  # reversed, so that a tie goes to the later year
            text = (
                f"In the {each.work.exhibit.title}, the {uncapitalised(ratios.name)} of the years averaged runs from "
                f"{ratios.format.text(values.min())} to {ratios.format.text(values.max())}. The furthest out is "
                f"{each.years[row]}."
            )
            fix = Fix("Leave that year out", {each.key_of_exclusion(each.years[row]): True})
            level: Level = "stop" if values.max() > WILD_SPREAD * values.min() else "check"
            figures = (values.min(), values.max())
            yield Point(f"spread:{'_'.join(map(str, each.path[:-1]))}", level, text, Cell(ratios, row), (fix,), figures)


def pool_years(analysis: Analysis) -> Iterator[Point]:
    """Doubt a year of the expense pool that is out of line with the others."""
    paid, time = analysis.pool.paid, timeline_of(analysis.project)
    if slips := _as_given(analysis.pool.yearly, paid, time):
        yield from slips
        return
    rows = np.flatnonzero(paid.known)
    is_other_span = any(map(_looks_like_other_span, analysis.studies)) if len(rows) else False
    yearly = analysis.pool.used.value[:, 0] * 12 / time.period_months
    # A year that a single posting puts out of line has that posting's point, whose fix is the better one.
    postings = shares_by_period([each.period for each in analysis.odd_postings if not each.segment], time)
    for at, times in _out_of_line(yearly[rows], np.ones(len(rows))).items():
        is_explained = postings[rows[at]].any() and 1 < times < ABSURD
        if not (is_explained or (is_other_span and rows[at] == paid.shape[0] - 1)):
            yield _figure_out_of_line(Cell(paid, int(rows[at])), time.calendar_years[rows[at]], times, [])


def _total_against(study: Study, field: str) -> float:
    """Return total paid AOE ÷ the total of a calendar figure, over the years that have both."""
    other = study.book.calendar[field].value
    both = (study.paid_aoe.value > 0) & (other > 0)
    return float(study.paid_aoe.value[both].sum() / other[both].sum()) if both.any() else math.nan


def units(analysis: Analysis) -> Iterator[Point]:
    """Doubt the project's units if they were changed without converting, or give an absurd AOE per claim."""
    project = analysis.project
    costs = [_total_against(study, "reported_claims") for study in analysis.studies]
    known = [cost for cost in costs if cost > 0] if project.currency.strip().upper() in _LIKE_THE_DOLLAR else []
    cost = float(np.median(known)) if known else math.nan
    fitting = [each for each in (1, 1000, 1000000) if PER_CLAIM[0] <= cost * each <= PER_CLAIM[1]]
    is_absurd = bool(known) and project.units not in fitting
    per_claim = f"AOE comes to {project.currency} {NUMBER.text(cost * project.units)} for each claim reported."
    if (before := project.units_before) and (before in fitting or project.units not in fitting):
        text = (
            f"The amounts were entered in {_units(project, before)}, and are now taken to be in "
            f"{_units(project, project.units)}. They were not converted."
        )
        if is_absurd:
            text += f" {per_claim}"
        back = Fix(f"Go back to {_units(project, before)}", {"units": before, "units_before": None})
        keep = Fix(f"They are in {_units(project, project.units)}", {"units_before": None})
        yield Point("units", "stop" if is_absurd else "check", text, "project", (back, keep), (project.units,))
    elif is_absurd:
        text = f"{per_claim}\nCheck that the amounts are in {_units(project, project.units)}."
        fixes = [Fix(f"They are in {_units(project, each)}", {"units": each, "units_before": None}) for each in fitting]
        level: Level = "stop" if cost * project.units > PER_CLAIM[1] else "check"
        yield Point("units", level, text, "project", tuple(fixes), (cost * project.units,))


def _units(project: Project, units: int) -> str:
    text = units_text(project.currency, units)
    return f"whole {text}" if units == 1 and project.currency else text


def scale(study: Study) -> Iterator[Point]:
    """Doubt ratios that no insurer has, which suggest that two tables are in different units."""
    book, ratio = study.book, _total_against(study, "paid_losses")
    if ratio < OF_LOSSES[0] or ratio > OF_LOSSES[1]:
        text = f"Paid AOE is {RATIO.text(ratio)} of paid losses.\nCheck that both are in the same units."
        yield Point("aoe_to_losses", "stop", text, "data.calendar", figures=(ratio,))
    yearly = (study.paid_aoe.value[:, 0] * 12 / book.time.period_months)[study.paid_aoe.known[:, 0]]
    if len(yearly) and (usual := float(np.median(yearly[-3:]))) > 0:
        times = study.selected / usual
        if times < YEARS_OF_AOE[0] or times > YEARS_OF_AOE[1]:
            text = f"The reserve is {times:,.3g} times a year's paid AOE.\nCheck the units of what it rests on."
            level: Level = "stop" if times > 1 else "check"
            yield Point("reserve_scale", level, text, "comparison.selection", figures=(times,))


def pool_basis(analysis: Analysis) -> Iterator[Point]:
    """Stop where the pool cannot be split for want of some segment's basis, and offer one that they all have."""
    if why := why_not_split(analysis.project, analysis.pool):
        has_losses = all(study.book.calendar["paid_losses"].has_values for study in analysis.studies)
        fixes = (Fix("Split it by paid losses", {"pool.basis": "paid_losses"}),)
        is_offered = has_losses and analysis.project.pool.basis != "paid_losses"
        yield Point("pool_basis", "stop", f"{why}\nChoose another basis.", "pool.keys", fixes if is_offered else ())
