"""Fits a table to the PDF's page: its type size, its columns' widths and, if it is too large, its parts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.extract import TOTAL
from aoe_engine.exhibit.layout import Layout

# These sizes are in points, on the landscape Letter page that the template sets.
_PAGE_WIDTH = 712
_CHART_WIDTH, _WIDE_CHART_WIDTH = 310, 420
_BESIDE_CHART = _PAGE_WIDTH - _CHART_WIDTH - 16
_TITLE = 32  # with the space around it
_BESIDE_NOTES = 450
_CHART_BELOW = 110  # what a table gives up of its height to a chart below it
_TABLE_HEIGHT = 440  # leaves room for the exhibit's title, the table's own and a footnote
_SIZES = (9.0, 8.5, 8.0, 7.5, 7.0)
_LARGEST_FOR_TRIANGLES = 8.5  # at which two of sixteen years share a page
# These sizes are in ems of the report's font.
_DIGIT, _LETTER, _PADDING, _ROW = 0.5, 0.54, 0.9, 1.22
_INDENT = 0.6  # keeps a heading of several words apart from its neighbour
_WIDEST_LABEL, _WIDEST_HEADING = 24.0, 12.0
_HEADING_ROWS = 2
_FEW_ROWS = 4
_GUTTER, _LEAST_IN_A_PAIR, _MOST_IN_A_PAIR = 24, 26.0, 24  # points, ems and rows


class Part(NamedTuple):
    """The rows and columns of a table that are printed together on one page."""

    rows: list[int]
    columns: list[int]


class Fitted(NamedTuple):
    """How a table is printed. The type size is in points, and the widths are in ems of that size."""

    size: float
    label_width: float
    widths: list[float]
    parts: list[Part]
    narrow: bool
    """Whether a chart, or else the footnotes, can stand beside the table."""

    def chart_size(self, chart: Chart) -> tuple[float, float]:
        """A chart's width and height in points.

        A large table with a chart below it has a page to itself, so there the chart can be large too.
        """
        width = _CHART_WIDTH if self.narrow else _WIDE_CHART_WIDTH
        if chart.lying:
            return width, min(max(100, 55 + 12 * len(chart.axis.labels)), _TABLE_HEIGHT)
        table = (len(self.parts[-1].rows) + _HEADING_ROWS) * _ROW * self.size
        legend = 12 * math.ceil(len(chart.series) / 2) if len(chart.series) > 1 else 0
        return width, max(125 + legend, min(table, 190, 190 if self.narrow else _TABLE_HEIGHT - table))

    def height(self, labels: Sequence[str], notes: Sequence[str], charts: Sequence[Chart]) -> float:
        """A generous guess at the height, in points, of a part with these row labels, notes and charts."""
        lines = _HEADING_ROWS + 1 + sum(math.ceil(0.5 * len(label) / self.label_width) or 1 for label in labels)
        table = _TITLE + lines * _ROW * self.size
        beside = sum(self.chart_size(chart)[1] for chart in charts)
        below = text_height(notes, 65 if charts or self.narrow else 160)
        return max(table + below, _TITLE + beside) if self.narrow and charts else table + max(below, beside)


def text_height(paragraphs: Sequence[str], characters: int) -> float:
    """The height in points of paragraphs in small print, with so many characters to a line."""
    return 10 * sum(len(line) // characters + 1 for paragraph in paragraphs for line in paragraph.split("\n"))


def fit_pair(layouts: Sequence[Layout], texts: Sequence[Sequence[Sequence[str]]]) -> list[Fitted] | None:
    """Fit two tables side by side, each above its notes. Return `None` if they cannot share the page's width."""
    own = [(_label_width(layout), _widths(layout, each)) for layout, each in zip(layouts, texts)]
    width = sum(max(label + sum(widths), _LEAST_IN_A_PAIR) for label, widths in own)
    size = next((size for size in _SIZES[:4] if size * width <= _PAGE_WIDTH - _GUTTER), None)
    if size is None or any(each.table.charts or len(each.cells) > _MOST_IN_A_PAIR for each in layouts):
        return None
    spare = min(1.0, ((_PAGE_WIDTH - _GUTTER) / size - width) / sum(len(widths) for _, widths in own))
    whole = (Part(list(range(len(each))), list(range(len(widths)))) for each, (_, widths) in zip(texts, own))
    return [
        Fitted(size, label, [at + spare for at in widths], [part], True) for (label, widths), part in zip(own, whole)
    ]


def fit(layout: Layout, texts: Sequence[Sequence[str]]) -> Fitted:
    """Choose the largest type in which a table fits the page, and split it into parts if it is still too large.

    `texts` are its cells as they are printed, row by row.
    """
    label_width, widths = _label_width(layout), _widths(layout, texts)
    width, height = label_width + sum(widths), (len(texts) + _HEADING_ROWS) * _ROW
    largest = _LARGEST_FOR_TRIANGLES if min(len(texts), len(widths)) > 12 else _SIZES[0]
    charted = bool(layout.table.charts)
    narrow = width * _SIZES[2] <= _BESIDE_CHART if charted else width * largest <= _BESIDE_NOTES
    room = _PAGE_WIDTH if not narrow else _BESIDE_CHART if charted else _BESIDE_NOTES
    across = [size for size in _SIZES if size <= largest and size * width <= room] or _SIZES[-2:]
    size = next((size for size in across if size * height <= _TABLE_HEIGHT), across[0])
    if (spare := room / size - width) > 0:
        widths = [each + min(1.2, spare / len(widths) * 0.99) for each in widths]
    parts = []
    order = list(range(len(widths)))
    if spare < 0 and layout.column_labels[-1] == TOTAL and len(texts) > _FEW_ROWS:
        order.insert(0, order.pop())  # the totals lead, or the last part would have rows that hold nothing else
    runs = _even_groups([widths[column] for column in order], _PAGE_WIDTH / size - label_width)
    groups = [[order[at] for at in run] for run in runs]
    for columns in groups:
        # The later columns of a triangle are empty in most rows.
        rows = [at for at, row in enumerate(texts) if len(groups) == 1 or any(row[column] for column in columns)]
        has_chart_below = charted and not narrow and columns is groups[-1]
        depth = _TABLE_HEIGHT - _CHART_BELOW if has_chart_below else _TABLE_HEIGHT
        for down in _even_groups([_ROW] * len(rows), depth / size - _HEADING_ROWS * _ROW):
            parts.append(Part([rows[at] for at in down], columns))
    return Fitted(size, label_width, widths, parts, narrow)


def _label_width(layout: Layout) -> float:
    longest = max(len(text) for text in (*layout.row_labels, *(f"{part} /" for part in layout.corner.split(" / "))))
    return min(_WIDEST_LABEL, max(6.0, 0.5 * longest)) + _PADDING


def _widths(layout: Layout, texts: Sequence[Sequence[str]]) -> list[float]:
    """The width of each column in ems, from its figures and the words of its heading."""
    widths = []
    for column, heading in enumerate(layout.headings):
        figures = max(len(row[column]) for row in texts) * _DIGIT
        name = heading.partition("\n")[0]
        words = max([len(word) for word in name.split()] + [min(len(name), 30) * 0.55]) * _LETTER
        indent = _INDENT if " " in name else 0.0
        widths.append(max(figures, min(words, _WIDEST_HEADING) + indent, 2.4) + _PADDING)
    return widths


def _even_groups(sizes: Sequence[float], room: float) -> list[list[int]]:
    """Split the indexes of `sizes` into runs of about equal total, each of which fits in `room`."""
    if not sizes:
        return []
    total, ends = sum(sizes), list(accumulate(sizes))
    for count in range(math.ceil(total / room), len(sizes)):
        shares = [int((end - size / 2) / total * count) for end, size in zip(ends, sizes)]
        groups = [list(group) for _, group in groupby(range(len(sizes)), shares.__getitem__)]
        if all(sum(sizes[index] for index in group) <= room for group in groups):
            return groups
    return [[index] for index in range(len(sizes))]
