"""The workbook's own charts. They draw on one worksheet of formulas, so that they follow the exhibits' cells."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.functions import pick
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.exhibit.terms import Term

CHART_DATA = "Chart data"
_MOST_DOT_ROWS = 12  # only the latest rows of a grid are drawn, since each is a series of its own
_FONT = {"name": "Arial", "size": 8, "color": LIGHT.quiet}
_WIDTH, _ROW_PIXELS = 620, 18


def rows_for(chart: Chart) -> int:
    """How many of a worksheet's rows the chart takes."""
    return min(34, max(11, 6 + len(chart.axis.labels))) if chart.lying else 15


class NativeCharts:
    """Makes a workbook's charts, and the worksheet of data that they draw on."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._rows: list[tuple[str, list[str] | Expr]] = []

    def add(self, chart: Chart, source: str) -> Any:
        """Make XlsxWriter's chart, and keep its rows for the data worksheet. `source` names the sheet that shows it."""
        chart = _with_level_as_a_bar(chart)
        along = lift(np.array([chart.positions], float)) if chart.positions else list(chart.axis.labels)
        labels = self._range(f"{source}: {chart.title}", along)
        level = next((series.source for series in chart.series if series.style == "level"), None)
        bars = [series for series in chart.series if series.style in ("bars", "gap")]
        kind = {"type": "bar" if chart.lying else "column", **({} if chart.from_level else {"subtype": "stacked"})}
        line = {"type": "scatter", "subtype": "straight"} if chart.positions else {"type": "line"}
        drawn = self._book.add_chart(kind if bars else line)
        others = [] if chart.lying else [series for series in chart.series if series.style not in ("bars", "gap")]
        lines = self._book.add_chart({"type": "line"}) if bars and others else drawn
        colours = iter(LIGHT.series * len(chart.series))
        unlisted, count = [], 0
        for series in [*bars, *others]:
            lone = series.style == "dots" and sum(each.style == "dots" for each in chart.series) == 1 and not bars
            colour = LIGHT.quiet if lone or series.style in ("gap", "level") else next(colours)
            rows = _rows_of(series, len(chart.axis.labels), level if chart.from_level else None)
            for number, row in enumerate(rows):
                values = self._range(series.name or " ", row)
                name = [CHART_DATA, values[1], 0]
                (drawn if series in bars else lines).add_series(
                    {"name": name, "categories": labels, "values": values, **_look(series, colour)}
                )
                # A gap keeps its blank entry: among bars that lie down, LibreOffice would take out another one.
                if number > 0:
                    unlisted.append(count)
                count += 1
        if lines is not drawn:
            drawn.combine(lines)
        _dress(drawn, chart, unlisted, count - len(unlisted) > 1)
        return drawn

    def _range(self, name: str, row: list[str] | Expr) -> list[str | int]:
        """Keep a row for the data worksheet, and return its range in XlsxWriter's form."""
        self._rows.append((name, row))
        return [CHART_DATA, len(self._rows), 1, len(self._rows), _width(row)]

    def write(self, text: Callable[[Any, int, int, str], None], spell: Callable[[Term], str]) -> None:
        """Write the data worksheet, once all the charts have been added.

        `text` writes a text into a cell. `spell` gives a term's formula on that worksheet, or an empty text if the term
        is to stand as a value.
        """
        if not self._rows:
            return
        worksheet = self._book.add_worksheet(CHART_DATA)
        worksheet.set_column(0, 0, 60)
        worksheet.set_column(1, max(_width(row) for _, row in self._rows), 16)
        worksheet.freeze_panes(1, 1)
        worksheet.print_area(0, 0, 0, 1)
        text(worksheet, 0, 0, "What the charts draw. There is nothing here to change or to print.")
        for at, (name, row) in enumerate(self._rows, 1):
            text(worksheet, at, 0, name)
            if isinstance(row, list):
                for column, label in enumerate(row, 1):
                    text(worksheet, at, column, label)
                continue
            for column, value in enumerate(row.value[0].tolist()):
                if not math.isnan(value):
                    formula = spell(row.term(0, column))
                    if formula:
                        worksheet.write_formula(at, column + 1, f"={formula}", None, value)
                    else:
                        worksheet.write_number(at, column + 1, value)


def _width(row: list[str] | Expr) -> int:
    return len(row) if isinstance(row, list) else row.shape[1]


def _with_level_as_a_bar(chart: Chart) -> Chart:
    """Turn the level line of a chart of horizontal bars into one more bar, since Excel cannot lay a line over them."""
    level = next((series for series in chart.series if series.style == "level"), None)
    if not (level and chart.lying) or chart.from_level:
        return chart
    own = np.arange(len(chart.axis.labels) + 1)[:, None] == len(chart.axis.labels)
    rows = np.where(own[:, 0], 0, np.arange(len(own)))  # the level's own row is then emptied
    bars = [Series(each.name, pick(own, UNKNOWN, each.source[rows, 0])) for each in chart.series if each is not level]
    axis = Axis("", [*chart.axis.labels, level.name])
    return chart._replace(axis=axis, series=[*bars, Series(level.name, pick(own, level.source, UNKNOWN))])


def _rows_of(series: Series, width: int, level: Expr | None) -> list[Expr]:
    """A series as rows of `width` figures, less `level` if there is one.

    Of a grid, the latest filled rows are taken.
    """
    source = series.source if series.source.shape[1] == width else series.source.T
    source = source + np.zeros((1, width)) if level is None else source - level
    filled = np.flatnonzero(source.known.any(1)).tolist()
    return [source[row, :] for row in filled[-_MOST_DOT_ROWS:] or [0]]


def _look(series: Series, colour: str) -> dict[str, Any]:
    marker = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"none": True}}
    looks: dict[str, dict[str, Any]] = {
        "bars": {"fill": {"color": colour}, "gap": 45, "overlap": 100},
        "gap": {"fill": {"none": True}, "border": {"none": True}, "gap": 45, "overlap": 100},
        "line": {"line": {"color": colour, "width": 1.5}, "marker": marker},
        "dots": {"line": {"none": True}, "marker": marker},
        "level": {"line": {"color": colour, "width": 1, "dash_type": "dash"}},
    }
    return looks[series.style]


def _scale_format(chart: Chart) -> str:
    """The number format of the scale. Along horizontal bars, large amounts in full would run into each other."""
    if not chart.lying or chart.format.decimals:
        return chart.format.excel
    level = next((series.values for series in chart.series if series.style == "level" and chart.from_level), 0)
    largest = max(np.nan_to_num(np.abs(series.values - level)).max() for series in chart.series)
    return '#,##0.0,,"m"' if largest >= 2e6 else '#,##0,"k"' if largest >= 5e4 else chart.format.excel


def _dress(drawn: Any, chart: Chart, unlisted: list[int], has_legend: bool) -> None:
    """Set a chart's title, axes, legend and size.

    `unlisted` are the indexes of the series that the legend leaves out.
    """
    title = f"{chart.title}: change in the indication" if chart.from_level else chart.title
    drawn.set_title({"name": title, "name_font": {**_FONT, "size": 10, "color": LIGHT.text}, "overlay": False})
    categories = {
        "num_font": _FONT,
        "reverse": chart.lying,
        "label_position": "low",
        "line": {"color": LIGHT.line},
        "text_axis": True,
        **({"crossing": "max"} if chart.lying else {}),  # the reversed axis would put the scale on top
    }
    if chart.positions:
        categories |= {"num_format": "0%", "min": 0, "max": 1}
    grid = {"visible": True, "line": {"color": LIGHT.line}}
    amounts = {"num_font": _FONT, "num_format": _scale_format(chart), "major_gridlines": grid, "line": {"none": True}}
    if chart.lying:
        drawn.set_y_axis(categories)
        drawn.set_x_axis(amounts)
    else:
        drawn.set_x_axis(categories)
        drawn.set_y_axis(amounts)
    drawn.set_legend({"position": "bottom", "font": _FONT, "delete_series": unlisted} if has_legend else {"none": True})
    drawn.set_chartarea({"border": {"none": True}})
    drawn.set_size({"width": _WIDTH, "height": (rows_for(chart) - 1) * _ROW_PIXELS})
