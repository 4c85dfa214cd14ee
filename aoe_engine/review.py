"""A project's results, for programs."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.causes import for_scripts
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.layout import Layout
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.model import Project, segment_index
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.summary import summarise

if TYPE_CHECKING:
    import pandas as pd


class Results:
    """The results that `analyse` returns: the selected reserve, a summary, and any table as a DataFrame."""

    def __init__(self, project: Project) -> None:
        self._analysis = Analysis(project)
        self._catalogue = Catalogue(self._analysis)

    @property
    def selected(self) -> float | None:
        """The selected reserve over all segments; `None` if any has none."""
        return None if math.isnan(self._analysis.selected) else self._analysis.selected

    def summary(self) -> dict[str, Any]:
        """The figures that `aoe run --json` prints."""
        summary = summarise(self._analysis) | {"open_points": self._catalogue.points.summary()}
        if change := self._catalogue.change:
            summary["change"] = for_scripts(change.total_steps) or None
            for index, segment in enumerate(summary["segments"]):
                segment["change"] = for_scripts(change.steps(index)[0]) or None
        return summary

    def table(self, name: str, segment: str | None = None) -> pd.DataFrame:
        """A triangle, `calendar`, `pool`, `schedule_p`, `drivers`, or any table by its key. An unknown cell is NaN."""
        import pandas as pd

        analysis = self._analysis
        if name == "pool":
            years = pd.Index(timeline_of(analysis.project).calendar_years, name="year")
            return pd.DataFrame({"paid_aoe": analysis.pool.paid.value[:, 0]}, index=years)
        if name == "schedule_p":
            is_total = segment is None and len(analysis.studies) > 1
            if is_total:
                table = analysis.schedule_total.table
            else:
                table = analysis.schedule(segment_index(analysis.project, segment)).table
            figures = {block.key: block.value[:, 0] for block in table.blocks}
            return pd.DataFrame(figures, pd.Index(table.rows.labels, name="origin"))
        index = segment_index(analysis.project, segment)
        book = analysis.studies[index].book
        if name == "drivers":
            drivers = analysis.studies[index].drivers
            keys = ("work", "future_work", "reserve", "share")
            figures = {
                key: drivers.reserves.table[key].value[:, 0] if drivers.reserves else np.array([]) for key in keys
            }
            return pd.DataFrame(figures, pd.Index(drivers.keys, name="driver"))
        if name == "calendar":
            columns = {field: block.value[:, 0] for field, block in book.calendar.items()}
            if len(analysis.studies) == 1:
                own, pooled = columns["paid_aoe"], analysis.studies[0].from_pool
                columns["paid_aoe"] = np.where(np.isnan(own), pooled.value[:, 0], own) if pooled else own
            typed = {field: by_year for field, by_year in book.segment.calendar if by_year and field not in columns}
            frame = pd.DataFrame(columns, index=pd.Index(book.time.calendar_years, name="year"))
            return frame.join(pd.DataFrame(typed)).dropna(axis="columns", how="all")
        if name in TRIANGLES:
            block = book.triangles[name]
            values = np.where(block.extent, block.value, np.nan)
            return pd.DataFrame(values, pd.Index(book.time.origins, name="origin"), book.time.ages.tolist())
        named = self._catalogue.exhibit(name.partition(".")[0], index)
        exhibits = [*filter(None, [named]), analysis.outcome(index).exhibit, *analysis.studies[index].exhibits]
        tables = {table.key: table for exhibit in exhibits for table in exhibit.tables if table.has_values}
        if name not in tables:
            names = ", ".join([*TRIANGLES, "calendar", "pool", "schedule_p", "drivers", *tables])
            raise AoeError(f"There is no table '{name}'. Choose one of: {names}.")
        layout = Layout(tables[name], "script")
        rows = [[cell.value if cell else np.nan for cell in row] for row in layout.cells]
        return pd.DataFrame(rows, pd.Index(layout.row_labels, name=layout.corner), layout.column_labels)


def analyse(project: Project) -> Results:
    """Run every method on every segment."""
    return Results(project)
