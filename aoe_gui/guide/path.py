"""The one path from the data to the export: each segment, the pool, the choice of method, and the report."""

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
    part: str
    """The heading that it stands under."""
    step: GuideStep
    segment: int | None = None
    """With none, it is for the whole project, and its tick is kept with the first segment."""


def path_through(project: Project, methods: list[Method]) -> list[PlacedStep]:
    is_one = len(project.segments) == 1
    start = [] if project.prior else steps_of("start") + steps_of("interview", "claims") * (_MAIN in methods)
    stops = [PlacedStep("The project", step) for step in start]
    for index, segment in enumerate(project.segments):
        for title, steps in _for_a_segment(project, segment, methods).items():
            stops += [PlacedStep(title if is_one else f"{segment.name}: {title}", step, index) for step in steps]
    if project.pool != _NO_POOL or (not is_one and any(method.id != "fees" for method in methods)):
        stops += [PlacedStep("The expense pool", step) for step in steps_of("pool", *["pool"] * is_one)]
    for index, segment in enumerate(project.segments):
        steps = steps_of("selection", "compare", "select", "sensitivity") + steps_of("next_year", "change") * bool(
            project.prior
        )
        steps += steps_of("bases", "accounting") * bool(project.accounting_date)
        steps += steps_of("bases", "run_off") * wind_down.is_wanted(segment)
        steps += steps_of("bases", "schedule_p") * project.schedule_p.wanted
        stops += [
            PlacedStep("The choice" if is_one else f"The choice for {segment.name}", step, index) for step in steps
        ]
    is_discounted = bool(project.discount.rate or project.discount.curve)
    last = steps_of("selection", "discount") * is_discounted + steps_of("next_year", "history") * bool(project.prior)
    last += steps_of("bases", "peer") * bool(project.peer or project.review.reviewer)
    return stops + [PlacedStep("The report", step) for step in last + steps_of("finish")]


def _for_a_segment(project: Project, segment: Segment, methods: list[Method]) -> dict[str, list[GuideStep]]:
    if project.prior:
        return {"The new period": steps_of("next_year", "diagonal", "expense", "selections")}
    triangles = set() if is_totals_only(project) else {name for method in methods for name in method.triangles}
    on_counts, on_losses = any(method.prices_counts for method in methods), "paid_losses" in triangles
    is_mid_year = timeline_of(project, segment).elapsed < 12
    has_expense = any(method.id != "fees" for method in methods)
    has_older_years = segment.prior_origins != _NO_PRIOR or segment.complete_history is False
    counts = ["reported", "open", *["transactions"] * ("transaction_counts" in triangles)] * on_counts
    data = [
        *steps_of("totals") * is_totals_only(project),
        *steps_of(_MAIN.id, *counts) * on_counts,
        *steps_of("losses", "data") * on_losses,
        *steps_of(_MAIN.id, "expense") * (has_expense and not is_totals_only(project) and project.pool == _NO_POOL),
        *steps_of("part_years", "span", "months") * (is_mid_year and has_expense),
        *steps_of("part_years", "earned") * bool(triangles and (is_mid_year or project.origin_basis == "policy")),
        *steps_of("older_years", "prior") * has_older_years,
    ]
    parts = {"Data": data}
    if _MAIN not in methods and on_counts:
        parts["Claim counts"] = steps_of(_MAIN.id, "reporting", "open_shares", "late_claims")
    if on_losses:
        parts["Losses"] = steps_of("losses", "paid", "reported", "ultimates", "pure_ibnr", "base")
    for method in methods:
        parts[method.name] = [step for step in steps_for(method) if not (method is _MAIN and step.enter)]
    if _MAIN in methods:
        own = parts[_MAIN.name]
        at = [step.id for step in own].index(f"{_MAIN.id}.unit_costs")
        own[at : at + 1] = [
            *steps_of("interview", "minutes") * bool(segment.minutes),
            *steps_of("bases", "age") * bool(segment.age_relativity),
            own[at],
            *steps_of("older_years", "covered") * has_older_years,
        ]
    return parts
