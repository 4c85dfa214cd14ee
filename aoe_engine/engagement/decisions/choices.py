"""The reasonable choices at each decision, and how far each would move the total reserve."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from aoe_engine.collector import free_discarded_run
from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.project.changes import edit_project
from aoe_engine.project.company import company_value
from aoe_engine.project.edits import Edit, Path, value_at
from aoe_engine.project.fields import Average
from aoe_engine.results.analysis import Analysis, analysed_in_steps
from aoe_engine.results.company_pattern import common_weights, under_patterns
from aoe_engine.results.confidence import LEVELS
from aoe_engine.results.patterns import PUBLISHED
from aoe_engine.results.study import Study

_AVERAGES = ("weighted", "weighted 3", "simple", "simple 3")
_NOT_AOE = 0.1
_A_POINT = (("A point less of trend", -0.01), ("A point more of trend", 0.01))

Changes = dict[str, float]
"""By the name of each reasonable choice, how far it would move the total reserve. NaN is a choice that cannot run."""


def _in_each_segment(analysis: Analysis, edits_of: Callable[[Study], list[Edit]]) -> Staged[float]:
    """Add up how far some edits move each segment. A reserve that is typed stays as it is."""
    moved = 0.0
    for study in analysis.studies:
        if study.book.segment.selection.amount is None and (edits := edits_of(study)):
            yield
            moved += _as_displayed(analysis, [study.indicated_with(edits), -study.indicated])
            free_discarded_run()
    return moved


def _in_the_whole(analysis: Analysis, edits: list[Edit]) -> Staged[float]:
    """Return how far some edits of the project move the total, where they can change how the pool is split."""
    yield
    try:
        edited = edit_project(analysis.project, edits)
    except InvalidInputError:
        return math.nan
    changed = yield from analysed_in_steps(edited, analysis)
    return changed.selected_as_displayed - analysis.selected_as_displayed


def _as_displayed(analysis: Analysis, reserves: Iterable[float]) -> float:
    """Add up some segments' reserves as the exhibits do, each rounded."""
    return float(round_half_away(list(reserves), analysis.money.decimals).sum())


def averages(analysis: Analysis, *sections: tuple[str, ...]) -> Staged[Changes]:
    """Price the usual averages, other than the company's own. Selections for single ages stay as they are."""
    changes = {}
    for rule in _AVERAGES:
        if any(company_value(analysis.project, *section, "rule") != rule for section in sections):
            edits: list[Edit] = [((*section, "rule"), rule) for section in sections]
            changes[Average.parse(rule).label] = yield from _in_each_segment(analysis, _always(edits))
    return changes


def _always(edits: list[Edit]) -> Callable[[Study], list[Edit]]:
    return lambda _study: edits


def of_the_expense(analysis: Analysis) -> Staged[Changes]:
    project, changes = analysis.project, {}
    places = {segment.name: at for at, segment in enumerate(project.segments)}
    if postings := analysis.odd_postings:
        edits: list[Edit] = []
        for each in postings:
            start = ("pool",) if each.segment is None else ("segments", places[each.segment])
            edits += [
                ((*start, "one_offs", each.period, each.reason), amount) for amount in each.adjustment(project).values()
            ]
        changes["Taking out what is unusual"] = yield from _in_the_whole(analysis, edits)
    owners: list[Path] = [("pool",), *(("segments", at) for at in places.values())]
    if undone := [((*start, "one_offs"), None) for start in owners if value_at(project, (*start, "one_offs"))]:
        changes["Leaving the one-offs in"] = yield from _in_the_whole(analysis, list(undone))
    if accounts := project.pool.categories:
        less: list[Edit] = [
            (("pool", "categories", name, "aoe_share"), each.aoe_share * (1 - _NOT_AOE))
            for name, each in accounts.items()
        ]
        changes["A tenth less of each account"] = yield from _in_the_whole(analysis, less)
    return changes


def of_the_patterns(analysis: Analysis) -> Staged[Changes]:
    totals = yield from under_patterns(analysis)
    changes = {PUBLISHED[key].name: total - analysis.selected_as_displayed for key, total in totals.items()}
    if edits := common_weights(analysis):
        changes["The same costs in every line"] = yield from _in_the_whole(analysis, edits)
    by_driver = [study.drivers.reserves for study in analysis.studies]
    if analysis.is_provisional and all(by_driver):  # the client's own pattern may lie beyond all that are published
        most = sum(float(np.nanmax(each.value)) for each in by_driver if each)
        changes["All on the slowest work"] = most - analysis.selected_as_displayed
        if not any(study.drivers.main for study in analysis.studies):
            least = sum(float(np.nanmin(each.value)) for each in by_driver if each)
            changes["All on the quickest work"] = least - analysis.selected_as_displayed
    return changes


def of_the_fees(analysis: Analysis) -> Staged[Changes]:
    changes: Changes = {}
    segments = analysis.project.segments
    for start, name in (("report", "Cover from each report"), ("origin", "Cover from the origin year")):
        if any(each.fees.annual and (each.fees.covered_from or "origin") != start for each in segments):
            edits: list[Edit] = [(("segments", at, "fees", "covered_from"), start) for at in range(len(segments))]
            changes[name] = yield from _in_the_whole(analysis, edits)
    if analysis.project.fees.flat:
        changes["Without the flat fee"] = yield from _in_the_whole(analysis, [(("fees", "flat"), None)])
    return changes


def of_the_split(analysis: Analysis) -> Staged[Changes]:
    pool, changes = analysis.project.pool, {}
    for basis, name in (("transactions", "By weighted transactions"), ("paid_losses", "By paid losses")):
        if basis != pool.basis:
            changes[name] = yield from _in_the_whole(analysis, [(("pool", "basis"), basis)])
    if pool.basis == "transactions":
        name = "With the weights as costs" if pool.scale_weights else "With the weights scaled"
        changes[name] = yield from _in_the_whole(analysis, [(("pool", "scale_weights"), not pool.scale_weights)])
    return changes


def of_closing(analysis: Analysis) -> Staged[Changes]:
    changes = yield from averages(analysis, ("open_share",), ("closing_share",))
    is_at_once = company_value(analysis.project, "late_claims", "rule") == "next_year"
    name, rule = (
        ("Late claims close slowly", "yearly_share") if is_at_once else ("Late claims close at once", "next_year")
    )
    changes[name] = yield from _in_each_segment(analysis, _always([(("late_claims", "rule"), rule)]))
    return changes


def of_the_losses(analysis: Analysis) -> Staged[Changes]:
    changes = yield from averages(analysis, ("development", "paid_losses"), ("development", "reported_losses"))
    if any(segment.ultimates.losses for segment in analysis.project.segments):
        edits: list[Edit] = [(("ultimates", "losses"), None)]
        changes["Developing the triangles instead"] = yield from _in_each_segment(analysis, _always(edits))
    return changes


def _trend_moved(by: float) -> Callable[[Study], list[Edit]]:
    def edits(study: Study) -> list[Edit]:
        trend = study.book.trend.number
        same_past: list[Edit] = [(("past_trend",), trend)] if study.book.segment.past_trend is None else []
        return [*same_past, (("trend",), trend + by)]

    return edits


def _rates_by(rule: str) -> Callable[[Study], list[Edit]]:
    return lambda study: [(each.path, rule) for each in study.averaged]


def of_the_costs(analysis: Analysis) -> Staged[Changes]:
    changes = {}
    if any(method.prices_counts for method in analysis.methods_in_use):
        is_open = any(segment.trend is None for segment in analysis.project.segments)
        for name, by in (("A trend of 2%", 0.02), ("A trend of 5%", 0.05)) if is_open else _A_POINT:
            edits_of = _always([(("trend",), by)]) if is_open else _trend_moved(by)
            changes[name] = yield from _in_each_segment(analysis, edits_of)
    if any(len(each.years) > 1 for study in analysis.studies for each in study.averaged):
        for name, rule in (("The latest year alone", "weighted 1"), ("The latest three years", "weighted 3")):
            changes[name] = yield from _in_each_segment(analysis, _rates_by(rule))
    return changes


def of_the_methods(analysis: Analysis) -> Staged[Changes]:
    yield

    def reserves(method_id: str) -> Iterator[float]:
        return (
            each.reserve.number if (each := study.runs[method_id].indication) else math.nan
            for study in analysis.studies
        )

    methods = analysis.methods_in_use if len(analysis.methods_in_use) > 1 else []
    return {
        f"{method.name} alone": _as_displayed(analysis, reserves(method.id)) - analysis.selected_as_displayed
        for method in methods
    }


def of_the_levels(analysis: Analysis) -> Staged[Changes]:
    for study in analysis.studies:
        yield
        _ = study.confidence
    yield
    if not (exhibit := analysis.confidence):
        return {}
    amounts = dict(zip(LEVELS, exhibit.table("levels")["reserve"].value[:, 0].tolist()))
    return {f"The {level}% level": amounts[level] - analysis.selected_as_displayed for level in (10, 90)}
