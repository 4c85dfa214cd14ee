"""Draws a chart, for the screen and the report alike."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.palette import Palette
from aoe_engine.export.canvas import LINE, Canvas, canvas, width_of

_MOST_IN_LEGEND = 8
_SUFFIXES = ((1e9, 1e9, "bn"), (1e6, 1e6, "m"), (1e4, 1e3, "k"))
_EDGE, _GAP, _TITLE, _KEY = 4.0, 4.0, 20.0, 24.0  # points
_BAR, _MARGIN = 0.35, 0.05  # half a bar, as a share of its category; room beyond the figures, of their span


class _Mark(NamedTuple):
    """A series as it is drawn. Bars run from `starts` to `values`."""

    name: str
    kind: Literal["bars", "line", "level"]
    values: Values
    look: dict[str, Any]
    starts: Values | None = None


def draw(
    chart: Chart,
    inches: tuple[float, float],
    palette: Palette,
    kind: Literal["png", "svg"],
    dpi: float = 96,
    with_figures: bool = False,
) -> bytes:
    """Draw a chart as a PNG or SVG. `with_figures` writes the first series' values beside horizontal bars."""
    width, height = 72 * inches[0], 72 * inches[1]
    marks = _marks(chart, palette)
    figures = [chart.format.text(value) for value in chart.series[0].values.ravel()] if with_figures else []
    with canvas(inches, dpi, palette, kind) as page:
        page.text(_EDGE, height - _EDGE - LINE / 2, chart.title, "left", is_title=True)
        foot = _legend(page, marks, width) if 1 < len(marks) <= _MOST_IN_LEGEND else _EDGE
        right = width - _EDGE - max((width_of(text) + 3 * _GAP for text in figures), default=_GAP)
        place = _frame(page, chart, marks, (foot, right, height - _TITLE), palette)
        for mark in marks:
            _plot(page, mark, place, len(chart.axis.labels))
        for at, text in enumerate(figures):
            page.text(width - _EDGE, place(at, 0)[1], text, "right")
        return page.saved()


def _marks(chart: Chart, palette: Palette) -> list[_Mark]:
    """Turn each series into what is drawn for it: stack the bars, and give out the colours."""
    count, styles = len(chart.axis.labels), [series.style for series in chart.series]
    level = next((float(series.values.item()) for series in chart.series if series.style == "level"), 0.0)
    marks, stacked, drawn = [], np.zeros(count), 0
    for series in chart.series:
        if series.style == "level":
            look = {"color": palette.text, "linestyle": "--", "linewidth": 1}
            if not math.isnan(level):
                marks.append(_Mark(series.name, "level", series.values, look))
            continue
        values, colour = series.values.reshape(-1, count), palette.series[drawn % len(palette.series)]
        if series.style in ("bars", "gap"):
            start = np.full(count, level) if chart.from_level else stacked
            stacked = start + np.nan_to_num(values[0] - level if chart.from_level else values[0])
            if series.style == "bars":
                marks.append(_Mark(series.name, "bars", stacked, {"color": colour}, start))
        else:
            look = {"color": colour, "markersize": 3, **_look(series, styles, drawn, count, palette)}
            marks.append(_Mark(series.name, "line", values, look))
        is_only_dots = series.style == "dots" and styles.count("dots") == 1
        if series.style != "gap" and not is_only_dots:
            drawn += 1
    return marks


def _look(series: Series, styles: list[Any], drawn: int, count: int, palette: Palette) -> dict[str, Any]:
    """The dashes and markers of a series of lines or dots. `drawn` is the number of colours given out before it."""
    if series.style == "line":
        dashes = ("-", "--", "-.", ":")[drawn % 4] if styles.count("line") > 1 else "-"
        return {"linestyle": dashes, "marker": "o" if count < 30 else ""}
    if styles == ["bars", "dots"]:
        return {"linestyle": "", "marker": "D", "markersize": 4}
    own = {"marker": "o", "color": palette.quiet} if styles.count("dots") == 1 else {"marker": "os^Dv"[drawn % 5]}
    return {"linestyle": "", "alpha": 0.6, **own}


def _legend(page: Canvas, marks: list[_Mark], width: float) -> float:
    """Draw the legend at the foot of the picture, and return its height."""
    names = [_short(mark.name, 28) for mark in marks]
    each = max(map(width_of, names)) + _KEY + 3 * _GAP
    across = max(1, min(len(names), int(width / each)))
    rows = math.ceil(len(names) / across)
    for at, (mark, name) in enumerate(zip(marks, names)):
        x, y = (width - across * each) / 2 + each * (at % across), _EDGE + (LINE + 1) * (rows - at // across - 0.5)
        if mark.kind == "bars":
            page.boxes(np.array([[x, y - 3, x + _KEY - 8, y + 3]]), mark.look["color"])
        else:
            page.line(x + np.array([0, 0.5, 1]) * (_KEY - 8), np.full(3, y), marked=slice(1, 2), **mark.look)
        page.text(x + _KEY - _GAP, y, name, "left")
    return _EDGE + (LINE + 1) * rows + _GAP


def _scale(chart: Chart, marks: list[_Mark]) -> tuple[float, float, dict[float, str]]:
    """The two ends of the scale of amounts, and its ticks with their labels. A scale with bars includes zero."""
    figures = np.concatenate(
        [np.ravel(each) for mark in marks for each in (mark.values, mark.starts) if each is not None] or [np.empty(0)]
    )
    from_zero = not chart.from_level and any(mark.kind == "bars" for mark in marks)
    figures = np.append(figures[np.isfinite(figures)], [0.0] if from_zero else [])
    low, high = (float(figures.min()), float(figures.max())) if len(figures) else (0.0, 0.0)
    room = _MARGIN * (high - low if high - low > 1e-9 * abs(high) else abs(high) or 20)
    if low != 0 or not from_zero:
        low -= room
    high += room
    locator = MaxNLocator(4 if chart.from_level else 5 if chart.lying else 6, steps=[1, 2, 5, 10])
    ticks = np.asarray(locator.tick_values(low, high))
    # Amounts with decimals are in thousands or millions already, and "5k" of those would be misread.
    largest = 0 if chart.format.money and chart.format.decimals else max(abs(low), abs(high))
    scale, suffix = next(((scale, suffix) for least, scale, suffix in _SUFFIXES if largest >= least), (1, ""))
    gap = (ticks[1] - ticks[0]) / scale * (100 if chart.format.percent else 1)
    format = Format(min(6, max(0, -math.floor(math.log10(gap) + 1e-9))), chart.format.percent)
    labels = {at: format.text(at / scale) + suffix if at else "0" for at in ticks.tolist() if low <= at <= high}
    return low, high, labels


_Place = Callable[[Any, Any], tuple[Any, Any]]
"""A function that turns a place along the chart's axis and an amount into points from the lower left corner."""


def _frame(
    page: Canvas, chart: Chart, marks: list[_Mark], edges: tuple[float, float, float], palette: Palette
) -> _Place:
    """Draw the axes, grid lines and labels, and return the function that places a figure among them.

    `edges` are the foot, the right side and the top of the room that there is for them.
    """
    (foot, right, top), (low, high, ticks) = edges, _scale(chart, marks)
    labels = [_short(label, 42) if chart.lying else _short(textwrap.fill(label, 14), 30) for label in chart.axis.labels]
    widest = max(width_of(line) for label in labels for line in label.split("\n"))
    widest_tick = max(map(width_of, ticks.values()), default=0)
    left = min(_EDGE + _GAP + (widest if chart.lying else widest_tick), 0.7 * right)
    if chart.axis.title and not chart.lying:
        page.text((left + right) / 2, foot + LINE / 2, chart.axis.title, color=palette.quiet)
        foot += LINE + 2
    foot += _GAP + LINE * (1 if chart.lying else max(label.count("\n") + 1 for label in labels))
    if chart.lying:
        right -= widest_tick / 2

    def place(at: Any, amount: Any) -> tuple[Any, Any]:
        along, up = _along(chart, at), (np.asarray(amount) - low) / (high - low)
        x, y = (up, 1 - along) if chart.lying else (along, up)
        return left + (right - left) * x, foot + (top - foot) * y

    for amount in ticks:
        page.line(*place([-0.5, len(labels) - 0.5], [amount] * 2), color=palette.line, linewidth=0.6)
    page.line([left, left, right], [top, foot, foot], color=palette.line, linewidth=0.8)
    share_of_a_label = (LINE + 1) / (top - foot) if chart.lying else (widest + 2 * _GAP) / (right - left)
    named = [(place(at, low), labels[at], chart.lying) for at in _labelled(chart, share_of_a_label)]
    for (x, y), text, at_side in named + [(place(0, at), text, not chart.lying) for at, text in ticks.items()]:
        if at_side:
            page.text(left - _GAP, y, text, "right", color=palette.quiet)
        else:
            for row, line in enumerate(text.split("\n")):
                page.text(x, foot - _GAP / 2 - LINE * (row + 0.5), line, color=palette.quiet)
    return place


def _along(chart: Chart, at: Any) -> Any:
    """Turn places among the labels into shares of the axis, which ends half a place beyond the first and the last."""
    count = len(chart.axis.labels)
    if not chart.positions:
        return (np.asarray(at) + 0.5) / count
    shares = np.interp(chart.positions, [chart.positions[0], chart.positions[-1]], [0.5 / count, 1 - 0.5 / count])
    return np.interp(at, [-0.5, *range(count), count - 0.5], [0, *shares, 1])


def _labelled(chart: Chart, share_of_a_label: float) -> list[int]:
    """Return the places whose labels are written. Some are skipped so that none overlap."""
    kept = [0]
    for at in range(1, len(chart.axis.labels)):
        if _along(chart, at) - _along(chart, kept[-1]) >= share_of_a_label:
            kept.append(at)
    return kept


def _plot(page: Canvas, mark: _Mark, place: _Place, count: int) -> None:
    places = np.arange(count)
    if mark.kind == "bars":
        corners = np.column_stack([*place(places - _BAR, mark.starts), *place(places + _BAR, mark.values)])
        page.boxes(corners[mark.values != mark.starts], mark.look["color"])
    elif mark.kind == "level":
        page.line(*place([-0.5, count - 0.5], [mark.values.item()] * 2), **mark.look)
    else:
        page.line(*place(np.tile(places, len(mark.values)), mark.values.ravel()), **mark.look)


def _short(text: str, most: int) -> str:
    """Shorten a text by cutting out its middle, because long names often differ only at the end."""
    end = most // 3
    return text if len(text) <= most else f"{text[: most - end - 1]}…{text[-end:]}"
