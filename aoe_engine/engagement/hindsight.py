"""The review as it would have come out in earlier years, on the selection rules alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.one_offs import TAKEN_OUT
from aoe_engine.engagement.emergence import MEASURES, Emergence
from aoe_engine.engagement.exposure import share_to_come
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import COUNT, PERCENT
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.assumptions import Calibrated, SelectionByAge
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.fields import Model
from aoe_engine.project.model import Project, Segment, origin_year
from aoe_engine.project.nature import CLEARED, TRENDED, paths_rolled
from aoe_engine.project.timeline import date_of, long_date, month_of, timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_RERUN = "From running the review on the data up to that date, and so figures with no formula."
_MOST_LINES = 8


def cut_back(project: Project, years: int) -> Project | None:
    """The project at an earlier evaluation date, without the selections that were typed with later knowledge."""
    time = timeline_of(project)
    month = time.valuation - 12 * years
    if time.part_year and years > 0:
        month += 12 - time.elapsed  # the earlier evaluations are at year-ends
    date = date_of(month)
    last = origin_year(date, project.year_end_month)
    begun = [each for each in project.segments if (each.first_origin_year or project.first_origin_year) <= last]
    if not begun:
        return None
    segments = tuple(_as_it_was(project, each, month_of(date), last) for each in begun)
    first = min(project.first_origin_year, last)
    edits: list[Edit] = [(("valuation_date",), date), (("first_origin_year",), first), (("segments",), segments)]
    return apply_edits(project, [*edits, (("prior",), None), (("accounting_date",), None)])


def _as_it_was(project: Project, segment: Segment, valuation: int, year: int) -> Segment:
    """A segment at the earlier month `valuation`, whose newest origin year is `year`.

    What was typed for today's date is cleared, and fees and hourly costs are taken back by the trend.
    """
    time = timeline_of(project, segment)
    cleared = [(path, None) for path in paths_rolled(Segment, CLEARED)]
    segment = apply_edits(segment, [*cleared, *_typed_selections(segment, ())])
    edits: list[Edit] = []
    months_back = time.valuation - valuation
    if months_back % 12:
        edits += [(("earned_share",), None), (("earned_by_age",), None)]
    elif months_back and year in segment.premium:
        # The newest origin's premium is what it has earned so far, and that year has since earned the rest.
        edits.append((("premium", year), segment.premium[year] * (1 - share_to_come(Book(project, segment)))))
    for path in paths_rolled(Segment, TRENDED):
        if isinstance(cost := value_at(segment, path), float):
            edits.append((path, cost / (1 + (segment.trend or 0.0)) ** (months_back / 12)))
    return apply_edits(segment, edits)


def _typed_selections(group: Model, path: Path) -> Iterator[Edit]:
    """Edits that return each selection to its average. A tail, a weight or a trend has no rule, and stays."""
    for field, value in group:
        if isinstance(group, SelectionByAge) and field == "by_age":
            yield (*path, field), {age: choice for age, choice in value.items() if isinstance(choice, str)}
        elif isinstance(group, Calibrated) and field in ("ratio", "rate", "unit_cost") and isinstance(value, float):
            yield (*path, field), None
        elif isinstance(value, Model) and field not in ("triangles", "prior_origins", "calendar"):
            yield from _typed_selections(value, (*path, field))


def _with_expense_by_period(analysis: Analysis) -> Project:
    """The project with its paid AOE stated for the same periods as its claims, ready to be cut back.

    Otherwise, at an earlier date, a whole year's paid AOE would pass for that year's to date.
    """
    project, time = analysis.project, timeline_of(analysis.project)
    if time.aoe_to_date == time.part_year:
        return project

    def by_year(paid: Block, years: Sequence[int]) -> dict[int, float]:
        return {year: amount for year, amount in zip(years, paid.value[:, 0].tolist()) if amount >= 0}

    def one_offs(taken: Block, years: Sequence[int]) -> dict[str, dict[str, float]]:
        return {str(year): {"One-offs": amount} for year, amount in zip(years, taken.value[:, 0].tolist()) if amount}

    edits: list[Edit] = [(("paid_aoe_span",), None), (("pool", "categories"), None)]
    edits.append((("pool", "paid_aoe"), by_year(analysis.pool.paid, time.calendar_years)))
    for index, book in enumerate(study.book for study in analysis.studies):
        edits.append((("segments", index, "calendar", "paid_aoe"), by_year(book.paid_aoe, book.time.calendar_years)))
    if project.pool.one_offs:
        edits.append((("pool", "one_offs"), one_offs(analysis.pool.used.table[TAKEN_OUT], time.calendar_years)))
    for index, study in enumerate(analysis.studies):
        if study.one_offs is not None:
            edits.append((("segments", index, "one_offs"), one_offs(study.one_offs, study.book.time.calendar_years)))
    return apply_edits(project, edits)


class Hindsight:
    """Runs the review again at earlier dates, and keeps each run for all the segments to share."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._cuts: dict[int, Analysis | None] = {}
        """The analyses at earlier dates, by the number of years cut back."""

    def exhibit(self, index: int) -> Staged[Exhibit]:
        today = self._analysis.studies[index]
        segment = today.book.segment
        exhibit = Exhibit("hindsight", "Hindsight", segment, segment.name)
        project, studies = self._analysis.project, []
        for years in range(project.review.hindsight_years, -1, -1) if project.review.hindsight_years else ():
            yield
            if years not in self._cuts:
                earlier = cut_back(_with_expense_by_period(self._analysis), years)
                self._cuts[years] = Analysis(earlier) if earlier else None
            if cut := self._cuts[years]:
                studies += [each for each in cut.studies if each.book.segment.name == segment.name]
        for study in studies:
            yield
            _ = study.comparison
        if len(studies) > 1:
            _indications(exhibit, today, studies)
            since = [Emergence(today.book, study.book) for study in studies[:-1]]
            _counts(exhibit, since, _dates(studies[:-1]), today.book.time.part_year)
        return exhibit


def _dates(studies: list[Study]) -> Axis:
    return Axis("Valued at", [long_date(date_of(study.book.time.valuation)) for study in studies])


def _indications(exhibit: Exhibit, today: Study, studies: list[Study]) -> None:
    """Add the table and chart of each method's indication at each date."""
    reserves = np.hstack([study.comparison.reserves.value for study in studies])
    ran = np.flatnonzero(~np.isnan(reserves).all(1))
    if not len(ran):
        return
    runs = list(today.runs.values())
    axes = (Axis("Method", [runs[row].method.name for row in ran], kind="list"), _dates(studies))
    grid = exhibit.grid(
        "indications", "Each method's indication over time", axes, reserves[ran], today.book.money, about=_RERUN
    )
    grid.snapshot = True
    grid.table.notes.append(
        "Typed factors, shares, ratios, ultimates and balances give way to the rules; tails, weights and the trend are "
        "today's. An empty cell means that the method lacked data at that date."
    )
    by_weight = np.argsort(-np.nan_to_num(today.comparison.weights.value[ran, 0]), kind="stable")[:_MOST_LINES]
    if len(by_weight) < len(ran):
        grid.table.notes.append(f"The chart has {_MOST_LINES} of the methods, those with weight first.")
    series = [Series(axes[0].labels[row], grid[row, :], "line") for row in by_weight.tolist()]
    grid.table.charts.append(Chart("Indications over time", axes[1], series, grid.format))


def _counts(exhibit: Exhibit, since: list[Emergence], dates: Axis, part_year: bool) -> None:
    """Add a table for each measure, of the counts projected at each earlier date against those seen since."""
    expected, actual = [each.projected() for each in since], [each.happened() for each in since]
    for key, name in MEASURES.items():
        foreseen = np.array([[each[key].sum()] for each in expected])
        seen = join([each[key].sum() for each in actual], 0)
        if not (seen.known & ~np.isnan(foreseen)).any():
            continue
        table = exhibit.columns(key, f"{name} since each date, on the origins begun by then", dates)
        table.notes += dict.fromkeys(note for each in since for note in each.notes)
        if part_year:
            table.notes.append("For the latest part year, the projected year is taken in proportion.")
        columns = (
            table.add("projected", "Projected", foreseen, COUNT, about=_RERUN),
            table.add("actual", "Actual", seen, COUNT, footnote="from today's triangles"),
        )
        columns[0].snapshot = True
        table.add("difference", "Difference", columns[1] - columns[0], COUNT, strong=True)
        table.add("actual_projected", "Actual ÷ projected", columns[1] / columns[0], PERCENT)
        series = [Series("Actual", columns[1]), Series("Projected", columns[0], "dots")]
        table.charts.append(Chart(f"{name} since", table.rows, series, COUNT))
