"""Named sets of selections, side by side on today's data."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import RERUN, Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.changes import under_scenario
from aoe_engine.project.differences import COMPARED, differences, in_words
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis

_MOST_DIFFERENCES = 8


def compare_scenarios(analysis: Analysis) -> Staged[Exhibit]:
    project = analysis.project
    exhibit = Exhibit("scenarios", "Scenarios", project, None)
    if not project.scenarios:
        return exhibit
    cases, indexes = [], range(len(project.segments))
    for name in (None, *project.scenarios):
        cases.append(analysis if name is None else Analysis(under_scenario(project, name)))
        yield from cases[-1].prepare()
    axis = Axis("Scenario", ["As selected now", *project.scenarios])
    table = exhibit.rows("reserves", "Reserve under each scenario", axis)
    if len(project.segments) > 1:
        by_segment = [[case.studies[index].selected for case in cases] for index in indexes]
        segments = Axis("Segment", [segment.name for segment in project.segments], kind="list")
        table.add("segment_s_reserve", "Segment's reserve", np.array(by_segment), analysis.money, segments)
    selected = np.array([case.selected_as_displayed for case in cases])
    reserves = table.add("selected_reserve", "Selected reserve", selected, analysis.money, strong=True)
    table.add("change_from_now", "Change from now", selected - selected[0], analysis.money)
    discounted = [[case.outcome(index).figures["discounted"].number for case in cases] for index in indexes]
    # From rounded segments, as in the exhibit of all segments.
    table.add("discounted", "Discounted", round_half_away(discounted, analysis.money.decimals).sum(0), analysis.money)
    for block in table.blocks:
        block.snapshot, block.about = True, RERUN
    for name, case in zip(project.scenarios, cases[1:]):
        table.notes.append(f"{name}: {_differences(project, case.project)}.")
    table.charts.append(Chart("Scenarios", axis, [Series("Selected", reserves)], analysis.money, lying=True))
    return exhibit


def _differences(now: Project, then: Project) -> str:
    """Say in words how a scenario's selections differ from today's."""
    of_project = differences(now.discount, then.discount, COMPARED, path=("discount",), name=in_words)
    found = [f"{each.what} = {each.after}" for each in of_project]
    where: dict[str, list[str]] = {}
    for ours, theirs in zip(now.segments, then.segments):
        if ours.past_trend is None and theirs.past_trend == (ours.trend or 0.0):  # the past is only held as it is
            theirs = theirs.model_copy(update={"past_trend": None})
        for each in differences(ours, theirs, COMPARED, name=in_words):
            where.setdefault(f"{each.what} = {each.after}", []).append(ours.name)
    for change, names in where.items():
        found.append(change if len(names) == len(now.segments) else f"{change} ({', '.join(names)})")
    more = f"; and {len(found) - _MOST_DIFFERENCES} more" if len(found) > _MOST_DIFFERENCES else ""
    return "; ".join(found[:_MOST_DIFFERENCES]) + more if found else "the same selections as now"
