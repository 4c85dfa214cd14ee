"""Draws a chart, for the screen and the report alike."""

from __future__ import annotations

import functools
import io
import math
import textwrap
import threading
import warnings
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.formats import Format
from aoe_engine.export.palette import Palette

_LOCK = threading.Lock()  # matplotlib's settings and font cache belong to the whole process
_OTHER_SCRIPTS = (
    "Microsoft YaHei",
    "Malgun Gothic",
    "Nirmala UI",
    "Arial Unicode MS",
    "PingFang SC",
    "Noto Sans CJK JP",
)
_MOST_IN_LEGEND = 8
_SUFFIXES = ((1e9, 1e9, "bn"), (1e6, 1e6, "m"), (1e4, 1e3, "k"))


def draw(
    chart: Chart,
    inches: tuple[float, float],
    palette: Palette,
    kind: Literal["png", "svg"],
    dpi: float = 96,
    with_figures: bool = False,
) -> bytes:
    """`with_figures` writes the first series' values beside bars that lie down."""
    with _LOCK, matplotlib.rc_context(_settings(palette)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure = Figure(figsize=inches, dpi=dpi, layout="constrained")
        axes = figure.add_subplot()
        handles = _plot(axes, chart, palette)
        _label(axes, chart, inches)
        for place, value in enumerate(chart.series[0].values.ravel() if with_figures else ()):
            beside: Any = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points", "xytext": (68, 0)}
            axes.annotate(chart.format.text(value), (1, place), ha="right", va="center", **beside)
        figure.suptitle(chart.title, x=0.01, ha="left", fontsize=9, fontweight="bold")
        if 1 < len(handles) <= _MOST_IN_LEGEND:
            names = [_short(name, 28) for name in handles]
            across = max(1, min(len(names), int(inches[0] * 15 / (max(map(len, names)) + 6))))
            figure.legend(handles.values(), names, loc="outside lower center", ncols=across, frameon=False)
        # Laid out here, once: with a layout engine of its own, a figure is drawn twice when it is saved.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        stream = io.BytesIO()
        figure.savefig(stream, format=kind, metadata={"Date": None} if kind == "svg" else None)
    return stream.getvalue()


@functools.cache
def _settings(palette: Palette) -> Any:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)],
        "font.size": 8,
        "text.parse_math": False,
        "svg.fonttype": "none",  # so that the report sets the text itself, in any script, and it can be searched
        "text.color": palette.text,
        "figure.facecolor": palette.paper,
        "axes.facecolor": palette.paper,
        "axes.edgecolor": palette.line,
        "axes.labelcolor": palette.quiet,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": palette.line,
        "grid.linewidth": 0.6,
        **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("color", palette.quiet), ("major.size", 0))},
    }


def _plot(axes: Axes, chart: Chart, palette: Palette) -> dict[str, Any]:
    places = np.arange(len(chart.axis.labels))
    level = next((float(series.values.item()) for series in chart.series if series.style == "level"), 0.0)
    stacked = np.zeros(len(places))
    handles: dict[str, Any] = {}
    lone_dots = sum(series.style == "dots" for series in chart.series) == 1
    drawn = 0
    for series in chart.series:
        colour = palette.series[drawn % len(palette.series)]
        values = series.values.reshape(-1, len(places)) if series.style != "level" else series.values
        if series.style == "level":
            if not math.isnan(level):
                rule = axes.axvline if chart.lying else axes.axhline
                handles[series.name] = rule(level, color=palette.text, linestyle="--", linewidth=1)
            continue
        if series.style == "gap":
            stacked = stacked + values[0]
            continue
        if series.style == "dots" and len(chart.series) == 2 and chart.series[0].style == "bars":
            [handles[series.name]] = axes.plot(places, values[0], "D", color=colour, markersize=4)
            continue
        if series.style == "dots":
            marker, colour = ("o", palette.quiet) if lone_dots else ("os^Dv"[drawn % 5], colour)
            spots = np.tile(places, len(values)), values.ravel()
            [handles[series.name]] = axes.plot(*spots, marker, color=colour, markersize=3, alpha=0.6)
            drawn += not lone_dots
            continue
        if series.style == "line":
            dashes = ("-", "--", "-.", ":")[drawn % 4] if sum(s.style == "line" for s in chart.series) > 1 else "-"
            marker = "o" if len(places) < 30 else ""
            [handles[series.name]] = axes.plot(
                places, values[0], color=colour, linestyle=dashes, marker=marker, markersize=3
            )
        else:
            start = np.full(len(places), level) if chart.from_level else stacked
            lengths = np.nan_to_num(values[0] - level if chart.from_level else values[0])
            handles[series.name] = (axes.barh if chart.lying else axes.bar)(places, lengths, 0.7, start, color=colour)
            for bar in handles[series.name]:  # the scale starts at zero, and not at the foot of a stacked bar
                (bar.sticky_edges.x if chart.lying else bar.sticky_edges.y)[:] = [0]
            stacked = stacked + lengths
        drawn += 1
    axes.use_sticky_edges = not chart.from_level
    return handles


def _label(axes: Axes, chart: Chart, inches: tuple[float, float]) -> None:
    categories, amounts = (axes.yaxis, axes.xaxis) if chart.lying else (axes.xaxis, axes.yaxis)
    if chart.lying:
        labels = [_short(label, 42) for label in chart.axis.labels]
        room = inches[1] * 6
        axes.set_ylim(len(labels) - 0.5, -0.5)
    else:
        labels = [_short(textwrap.fill(label, 14), 30) for label in chart.axis.labels]
        room = (inches[0] - 0.7) * 13 / (max(len(line) for label in labels for line in label.split("\n")) + 1.5)
        axes.set_xlabel(chart.axis.title)
    step = math.ceil(len(labels) / max(room, 1))
    categories.set_ticks(range(0, len(labels), step), labels[::step])
    amounts.set_major_locator(MaxNLocator(4 if chart.from_level else 5 if chart.lying else 6, steps=[1, 2, 5, 10]))
    ticks = np.asarray(amounts.get_majorticklocs())
    # Amounts with decimals are in thousands or millions already, and "5k" of those would be misread.
    largest = 0 if chart.format.money and chart.format.decimals else np.abs(amounts.get_view_interval()).max()
    scale, suffix = next(((scale, suffix) for least, scale, suffix in _SUFFIXES if largest >= least), (1, ""))
    gap = (ticks[1] - ticks[0]) / scale * (100 if chart.format.percent else 1)
    format = Format(min(6, max(0, -math.floor(math.log10(gap) + 1e-9))), chart.format.percent)
    amounts.set_major_formatter(FuncFormatter(lambda value, _: format.text(value / scale) + suffix if value else "0"))
    amounts.grid(True)


def _short(text: str, most: int) -> str:
    """Cut in the middle, because long names often differ only at the end."""
    end = most // 3
    return text if len(text) <= most else f"{text[: most - end - 1]}…{text[-end:]}"
