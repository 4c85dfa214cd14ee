"""The total over all segments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.data.tables import PRIOR, future_axis, origin_axis
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series, years_that_matter
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import money_format
from aoe_engine.exhibit.functions import join, rounded
from aoe_engine.exhibit.table import Exhibit, add_totals
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.outcome import Outcome


def add_up_segments(project: Project, outcomes: Sequence[Outcome]) -> Exhibit:
    """Build the exhibit that sets the segments side by side: in total, by origin and by future year."""
    exhibit, money = Exhibit("totals", "All segments", project, None), money_format(project.units)
    segments = Axis("Segment", [segment.name for segment in project.segments], kind="list")
    table = exhibit.columns("by_segment", "Reserve by segment", segments)
    table.notes.append("Each segment is rounded as displayed, so that the totals foot. Ranges are simply added.")
    for key, block in outcomes[0].figures.items():
        column = rounded(join([outcome.figures[key] for outcome in outcomes], 0), money.decimals)
        footnote = "from each segment's own exhibit of its selected reserve"
        shown = table.add(block.key, block.name, column, money, total=True, strong=block.strong, footnote=footnote)
        shown.idle = all(outcome.figures[key].idle for outcome in outcomes)
    selected = table.blocks[0]
    selected.flag("no_reserve", ~selected.known, "This segment has no selected reserve yet, so there is no total.")
    table.charts.append(Chart("Reserve by segment", segments, [Series("Selected", selected)], money, lying=True))

    def side_by_side(key: str, title: str, axis: Axis, columns: Sequence[Expr]) -> None:
        grid = exhibit.grid(key, title, (axis, segments), join(columns, 1), money, "Reserve")
        add_totals(grid)
        count = years_that_matter(grid.value.sum(1)) if key == "by_year" else len(axis.labels)
        series = [Series(name, grid[:count, index]) for index, name in enumerate(segments.labels)]
        grid.table.charts.append(Chart(title, axis._replace(labels=axis.labels[:count]), series, money))

    def all_of(splits: Sequence[Block | None], what: str) -> list[Block]:
        if lacking := [name for name, split in zip(segments.labels, splits) if split is None]:
            table.notes.append(f"There is no total {what}, for want of a split of {', '.join(lacking)}.")
        return [] if lacking else [split for split in splits if split]

    times = [timeline_of(project, segment) for segment in project.segments]
    if splits := all_of([outcome.by_origin for outcome in outcomes], "by origin"):
        axes = [origin_axis(project, time) for time in times]
        labels = sorted({label for axis in axes for label in axis.labels}, key=lambda label: (label != PRIOR, label))
        rows = [[[axis.labels.index(label) if label in axis.labels else -1] for label in labels] for axis in axes]
        columns = [split.gather(places, 0, 0.0) for split, places in zip(splits, rows)]
        side_by_side("by_origin", "Reserve by origin and segment", axes[0]._replace(labels=labels), columns)
    if splits := all_of([outcome.by_year for outcome in outcomes], "by future year"):
        count = max(split.shape[0] for split in splits)
        columns = [split.gather(np.arange(count)[:, None], 0, 0.0) for split in splits]
        side_by_side("by_year", "Reserve by future year and segment", future_axis(times[0], count), columns)
    return exhibit
