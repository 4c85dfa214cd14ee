"""From one review to the start of a later one."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.one_offs import adjustments, months_of
from aoe_engine.engagement.exposure import share_to_come
from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import OneOffs, PastReview, Project, Segment
from aoe_engine.project.nature import CLEARED, TRENDED, paths_rolled
from aoe_engine.project.retiming import cells_of, retimed, same_periods, typed_by_period, years_of_trend
from aoe_engine.project.review import Review, log_entry
from aoe_engine.project.timeline import Timeline, date_of, long_date, month_of, origin_label, timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study


def roll_forward(project: Project, to: dt.date | str | None = None) -> Project:
    """The review at a later month-end, by default a year on, awaiting its data. It holds this one, to compare with."""
    analysis, dates = Analysis(project), _at_new_date(project, to)
    segments = tuple(carried_over(study, timeline_of(dates, study.book.segment)) for study in analysis.studies)
    reserve = None if math.isnan(analysis.selected) else analysis.selected_as_displayed
    entry = log_entry(f"Roll forward from {long_date(project.valuation_date)}", reserve_before=reserve)
    edits: list[Edit] = [(("segments",), segments), (("prior",), inputs_only(project))]
    edits += [(path, None) for path in paths_rolled(Project, CLEARED)]
    edits += _acceptances(project, project.valuation_date)
    edits.append((("review", "log"), (entry,)))
    edits.append((("history",), (*history_before(project), as_past(analysis))))
    pool, times = project.pool, (timeline_of(project), timeline_of(dates))
    trend = float(np.mean([study.book.trend.number for study in analysis.studies]))
    for path in paths_rolled(Project, TRENDED):
        if isinstance(cost := value_at(project, path), float):
            edits.append((path, cost * (1 + trend) ** years_of_trend(*times)))
    work = [each.work_by_month for each in project.segments]
    edits += _spread_over_months(pool, ("pool",), "paid_aoe", "paid_aoe_by_period", times, work)
    for name, category in pool.categories.items():
        edits += _spread_over_months(category, ("pool", "categories", name), "paid", "paid_by_period", times, work)
    edits += _one_offs_by_month(pool.one_offs, ("pool", "one_offs"), times)
    return apply_edits(dates, edits)


def what_rolls(project: Project, to: dt.date) -> list[str]:
    """Sentences that say what a roll forward does. The last says what is to be done next."""
    dates = _at_new_date(project, to)
    old, new = timeline_of(project), timeline_of(dates)
    said = [
        "The data, selections, notes, answers and import choices are kept. Typed costs and fees rise by the trend.",
        "Typed balances, ultimates, reserves and ranges, and a part year's figures, belong to the old date and are "
        "cleared.",
    ]
    if project.accepted or any(segment.accepted for segment in project.segments):
        said.append("Accepted points stay accepted while their figures hold.")
    if not same_periods(old, new):
        said.append(
            "Selections move to the new ages. Figures for twelve months to the old date are cleared, but for paid AOE."
        )
    pairs = (
        (timeline_of(project, each), timeline_of(dates, each)) for each in project.segments if each.filled_triangles
    )
    if any(cells_of(was).isdisjoint(cells_of(now)) for was, now in pairs):
        return [
            *said,
            "The old diagonals do not fit the new date. Import a loss run or whole triangles next, and paid AOE.",
        ]
    return [*said, "Import the new loss run or diagonal next, and paid AOE."]


def inputs_only(project: Project) -> Project:
    """A project's inputs and selections alone, for another project to hold."""
    edits: list[Edit] = [(("segments", index, "scenarios"), None) for index in range(len(project.segments))]
    edits += [((key,), None) for key in ("prior", "peer", "history", "scenarios", "imports")]
    return apply_edits(project, [*edits, (("review",), Review(firm=project.review.firm, author=project.review.author))])


def as_past(analysis: Analysis) -> PastReview:
    project = analysis.project
    carried = [each.carried for each in project.segments] if project.carried_total is None else [project.carried_total]
    return PastReview(
        valuation_date=project.valuation_date,
        selected=None if math.isnan(analysis.selected) else analysis.selected_as_displayed,
        carried=None if None in carried else sum(filter(None, carried), 0.0),
    )


def history_before(project: Project) -> tuple[PastReview, ...]:
    """The past reviews. A file of the first format holds the review before it, and no history."""
    return project.history or ((as_past(Analysis(project.prior)),) if project.prior else ())


def _at_new_date(project: Project, to: dt.date | str | None) -> Project:
    """The project at the new date, with the diagonals where most of the history stays in use."""
    old = timeline_of(project)
    try:
        moved = apply_edits(project, [(("accounting_date",), None)])
        moved = apply_edits(moved, [(("valuation_date",), date_of(old.valuation + 12) if to is None else to)])
    except InvalidInputError as error:
        if not isinstance(to, dt.date) or to > project.valuation_date:
            raise AoeError(f"Cannot roll forward to {to or 'next year'}: {error.reason}.") from error
        moved = project
    months = month_of(moved.valuation_date) - old.valuation
    if months <= 0:
        raise AoeError(f"Cannot roll forward to {to}: that is not after the valuation date, {project.valuation_date}.")
    if months % 12 == 0:
        return moved
    times = [timeline_of(project, each) for each in project.segments if each.filled_triangles]
    is_fine = bool(times) and not any(months % each.age_months or each.off_cycle for each in times)
    by_anniversary = not (old.at_year_ends or old.elapsed == 12) or (
        is_fine and not any(map(typed_by_period, project.segments))
    )
    evaluations = "anniversary" if by_anniversary else "year_end"
    return apply_edits(moved, [(("evaluations",), evaluations), (("paid_aoe_span",), "year_to_date")])


def selected_rates(study: Study) -> Iterator[Block]:
    """The rates and unit costs that are selected from calendar years."""
    for run in study.runs.values():
        yield from (each.rate.selected for each in run.work.calibrations if each.rate)
    yield from study.book.history.selections


def selected_shares(book: Book) -> list[Block]:
    return [shares.selected, book.closing_shares.selected] if (shares := if_possible(lambda: book.open_shares)) else []


def carried_over(study: Study, new: Timeline) -> Segment:
    """A segment as it starts on a later timeline."""
    book, segment, time = study.book, study.book.segment, study.book.time
    edits: list[Edit] = [(("prior_name",), segment.name)]
    edits += _acceptances(segment, date_of(time.valuation))
    if not math.isnan(study.selected):
        reserve = float(round_half_away(study.selected, book.money.decimals))
        edits.append((("past_reserves", date_of(time.valuation).isoformat()), reserve))
    edits += _spread_over_months(
        segment, (), "calendar.paid_aoe", "paid_aoe_by_period", (time, new), [segment.work_by_month]
    )
    edits += _one_offs_by_month(segment.one_offs, ("one_offs",), (time, new))
    priors = list(_priors(study))
    for within in [(), *(("scenarios", name) for name in segment.scenarios)]:
        edits += [((*within, *path), value) for path, value in (*priors, *_of_the_date(segment, within))]
    cleared = [".".join(map(str, path)) + "." for path in paths_rolled(Segment, CLEARED)]
    if share_to_come(book):
        # What the newest origin has earned so far would pass for the whole year's premium.
        edits.append((("premium", time.last_year), None))
        cleared.append(f"premium.{time.last_year}.")
    edits += [(("notes", key), None) for key in segment.notes if f"{key}.".startswith(tuple(cleared))]
    fitted = study.runs["johnson"].work.trend
    return retimed(apply_edits(segment, edits), time, new, fitted.number if fitted and fitted.complete else None)


def _acceptances(owner: Project | Segment, valuation: dt.date) -> Iterator[Edit]:
    """Date the acceptances that were made in this review. Whether each still holds shows once the new data is in."""
    for id, accepted in owner.accepted.items():
        if not accepted.carried_from:
            yield ("accepted", id), accepted.model_copy(update={"carried_from": valuation})


def _of_the_date(segment: Segment, within: tuple[str, ...]) -> Iterator[Edit]:
    """Clear what holds at one date only: in the segment itself, or in one of its scenarios."""
    owner = value_at(segment, within)
    yield from ((path, None) for path in paths_rolled(type(owner), CLEARED))
    if owner.selection.low is not None or owner.selection.high is not None:
        yield ("selection", "range_basis"), None


def _spread_over_months(
    owner: object,
    at: Path,
    yearly: str,
    by_period: str,
    times: tuple[Timeline, Timeline],
    work: Sequence[Mapping[str, float]],
) -> Iterator[Edit]:
    """Paid AOE for a span that the new date would take for another is spread over its months: in proportion to
    the `work` where a loss run has measured it, and else evenly."""
    (old, new), path = times, tuple(yearly.split("."))
    parts = dict(value_at(owner, (by_period,)))

    def label(month: int, length: int = 1) -> str:
        return origin_label(month - 1, length, old.year_end_month)

    def spread(amount: float, start: int, end: int) -> None:
        months = range(start + 1, end + 1)
        for month in months:
            if (quarter := label(month, 3)) in parts and (month - old.year_end_month) % 3 == 0:
                spread(parts.pop(quarter), month - 3, month)
        empty = [label(month) for month in months if label(month) not in parts]
        left = amount - sum(parts.get(label(month), 0.0) for month in months)
        sizes = [sum(each.get(key, math.nan) for each in work) for key in empty]
        sizes = sizes if all(size > 0 for size in sizes) else [1.0] * len(empty)
        if left * amount >= 0:
            parts.update({key: left * size / sum(sizes) for key, size in zip(empty, sizes)})

    if old.elapsed % 3 and (under_way := label(old.valuation, 3)) in parts:
        spread(parts.pop(under_way), old.valuation - old.elapsed % 3, old.valuation)
    is_by_twelve = old.elapsed < 12 and not old.aoe_to_date
    for year, amount in sorted(value_at(owner, path).items()):
        end = old.year_start(year) + old.elapsed
        if year <= old.last_year and (
            old.elapsed != new.elapsed if is_by_twelve else old.aoe_to_date and end == old.valuation
        ):
            spread(amount, end - (12 if is_by_twelve else old.elapsed), end)
            yield (*at, *path, year), None
    yield (*at, by_period), dict(sorted(parts.items()))


def _one_offs_by_month(one_offs: OneOffs, at: Path, times: tuple[Timeline, Timeline]) -> Iterator[Edit]:
    """A one-off for twelve months that the new date would take for others is spread over them, as their paid AOE is."""
    old, new = times
    if old.elapsed in (12, new.elapsed) or old.aoe_to_date:
        return
    spread: dict[str, dict[str, float]] = {}
    for period, reason, amount in adjustments(one_offs):
        months = months_of(period, old) if period.isdigit() else ()
        labels = [origin_label(month - 1, 1, old.year_end_month) for month in months] or [period]
        for label in labels:
            in_period = spread.setdefault(label, {})
            in_period[reason] = in_period.get(reason, 0.0) + amount / len(labels)
    yield at, spread


def _priors(study: Study) -> Iterator[Edit]:
    """This year's selections, to stand beside next year's averages."""
    book = study.book
    factors = (developed.selected for developed in book.developed.values())
    for block in (*factors, *selected_shares(book), *selected_rates(study)):
        path = block.path(0, 0) or ()
        values = block.value[0].tolist()
        if block.axes[1] is None:
            yield (*path[:-1], "prior"), None if math.isnan(values[0]) or values[0] < 0 else values[0]
            continue
        is_factor = path[0] == "development"
        ages = book.time.cycle_ages.tolist() if is_factor else [int(label) for label in block.axes[1].labels]
        section = path[:2] if is_factor else path[:1]
        yield (
            (*section, "prior"),
            {age: value for age, value in zip(ages, values) if value > 0 or (value == 0 and not is_factor)},
        )
