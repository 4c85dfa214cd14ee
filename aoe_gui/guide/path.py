"""The one path: the data, how the expense is spent, each segment's methods, the choice among them, and the report."""

from __future__ import annotations

from typing import NamedTuple

from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_engine.project.job import is_totals_only
from aoe_engine.project.model import Pool, Project, Segment
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results import wind_down
from aoe_gui.guide.steps import GuideStep, steps_for, steps_of

_MAIN, _NO_POOL, _NO_PRIOR = METHODS[0], Pool.usual(), Segment.usual().prior_origins


class PlacedStep(NamedTuple):
    """A step in its place on the path."""

    part: str
    """The heading that the step stands under."""
    step: GuideStep
    segment: int | None = None
    """The segment's position. None stands for the whole project, whose ticks are kept with the first segment."""


def path_through(project: Project, methods: list[Method]) -> list[PlacedStep]:
    """Return the steps that this job needs, in order."""
    is_one = len(project.segments) == 1
    path = [PlacedStep("The project", step) for step in _for_the_start(project, methods)]
    data: list[PlacedStep] = []
    judgments: list[PlacedStep] = []
    for index, segment in enumerate(project.segments):
        for place, (title, steps) in enumerate(_for_a_segment(project, segment, methods)):
            part = title if is_one else f"{segment.name}: {title}"
            (judgments if place else data).extend(PlacedStep(part, step, index) for step in steps)
    has_pool = project.pool != _NO_POOL or (not is_one and _has_expense(methods))
    path += data
    if has_pool:
        path += [PlacedStep("The expense pool", step) for step in steps_of("pool", "pool")]
    if _has_expense(methods) and not project.prior:
        path += [PlacedStep("How the expense is spent", step) for step in steps_of("cost_pattern")]
    path += judgments
    if has_pool and not is_one:
        path += [PlacedStep("The split of the pool", step) for step in steps_of("pool", "split")]
    for index, segment in enumerate(project.segments):
        title = "The choice" if is_one else f"The choice for {segment.name}"
        path += [PlacedStep(title, step, index) for step in _for_the_choice(project, segment)]
    return path + [PlacedStep("The report", step) for step in _for_the_report(project)]


def _has_expense(methods: list[Method]) -> bool:
    """Return whether any of the methods needs the paid expense."""
    return any(method.id != "fees" for method in methods)


def _has_older_years(segment: Segment) -> bool:
    return segment.prior_origins != _NO_PRIOR or segment.complete_history is False


def _for_the_start(project: Project, methods: list[Method]) -> list[GuideStep]:
    if project.prior:
        return []
    steps = steps_of("start")
    if _MAIN in methods:
        steps += steps_of("interview", "claims")
    return steps


def _for_a_segment(project: Project, segment: Segment, methods: list[Method]) -> list[tuple[str, list[GuideStep]]]:
    """Return a segment's steps from its data to its methods, in parts with headings. The data is the first."""
    if project.prior:
        return [("The new period", steps_of("next_year", "diagonal", "expense", "selections"))]
    triangles = set() if is_totals_only(project) else {name for method in methods for name in method.triangles}
    parts = [("Data", _for_the_data(project, segment, methods, triangles))]
    if _MAIN not in methods and any(method.prices_counts for method in methods):
        parts.append(("Claim counts", steps_of(_MAIN.id, "reporting", "open_shares", "late_claims")))
    if "paid_losses" in triangles:
        parts.append(("Losses", steps_of("losses", "paid", "reported", "ultimates", "pure_ibnr", "base")))
    for method in methods:
        parts.append((method.name, _for_the_main_method(segment) if method is _MAIN else steps_for(method)))
    return parts


def _for_the_data(project: Project, segment: Segment, methods: list[Method], triangles: set[str]) -> list[GuideStep]:
    is_mid_year = timeline_of(project, segment).elapsed < 12
    steps = steps_of("totals") if is_totals_only(project) else []
    if any(method.prices_counts for method in methods):
        counts = ["reported", "open"]
        if "transaction_counts" in triangles:
            counts.append("transactions")
        steps += steps_of(_MAIN.id, *counts)
    if "paid_losses" in triangles:
        steps += steps_of("losses", "data")
    if _has_expense(methods) and not is_totals_only(project) and project.pool == _NO_POOL:
        steps += steps_of(_MAIN.id, "expense")
    if is_mid_year and _has_expense(methods):
        steps += steps_of("part_years", "span", "months")
    if triangles and (is_mid_year or project.origin_basis == "policy"):
        steps += steps_of("part_years", "earned")
    if _has_older_years(segment):
        steps += steps_of("older_years", "prior")
    return steps


def _for_the_main_method(segment: Segment) -> list[GuideStep]:
    """Return the method's steps but for those that enter data, with this segment's extras around the unit costs."""
    steps = [step for step in steps_for(_MAIN) if not step.enter]
    at = [step.id for step in steps].index(f"{_MAIN.id}.unit_costs")
    before = steps_of("interview", "minutes") if segment.minutes else []
    if segment.age_relativity:
        before += steps_of("bases", "age")
    after = steps_of("older_years", "covered") if _has_older_years(segment) else []
    return [*steps[:at], *before, steps[at], *after, *steps[at + 1 :]]


def _for_the_choice(project: Project, segment: Segment) -> list[GuideStep]:
    steps = steps_of("selection", "compare", "select", "confidence", "sensitivity")
    if project.prior:
        steps += steps_of("next_year", "change")
    if project.accounting_date:
        steps += steps_of("bases", "accounting")
    if wind_down.is_wanted(segment):
        steps += steps_of("bases", "run_off")
    if project.schedule_p.wanted:
        steps += steps_of("bases", "schedule_p")
    return steps


def _for_the_report(project: Project) -> list[GuideStep]:
    steps = steps_of("selection", "discount") if project.discount.rate or project.discount.curve else []
    if project.prior:
        steps += steps_of("next_year", "history")
    if project.peer or project.review.reviewer:
        steps += steps_of("bases", "peer")
    return steps + steps_of("finish")
