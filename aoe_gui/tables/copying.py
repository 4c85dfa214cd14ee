"""A whole table, with its labels, for the clipboard."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QMimeData

from aoe_engine.exhibit.layout import Layout, cell_format
from aoe_engine.exhibit.terms import Cell


def copied(layout: Layout, text: Callable[[Cell], str]) -> QMimeData:
    """Return a table as text and as HTML.

    Excel prefers the HTML, so that has the same figures as the text, each with its format. Labels stay text.
    """
    heading = [layout.corner, *layout.column_labels]
    lines, html = [[*map(_as_text, heading)]], ["".join(map(_label, heading))]
    for label, row in zip(layout.row_labels, layout.cells):
        lines.append([_as_text(label), *(text(cell) if cell else "" for cell in row)])
        html.append(_label(label) + "".join(_figure(cell, text(cell)) if cell else "<td></td>" for cell in row))
    data = QMimeData()
    data.setText("".join("\t".join(line) + "\n" for line in lines))
    data.setHtml(f"<table border=1 cellspacing=0 cellpadding=3><tr>{'</tr><tr>'.join(html)}</tr></table>")
    return data


def _as_text(label: str) -> str:
    """Quote a label that a spreadsheet would otherwise read as a formula."""
    return f"'{label}" if label.startswith(("=", "+", "-", "@", '"')) else label


def _label(text: str) -> str:
    return f"<th style='mso-number-format:\"\\@\"'>{escape(text)}</th>"


def _figure(cell: Cell, text: str) -> str:
    format = "".join(f"\\{each}" if each in "#,." else each for each in cell_format(cell).excel)
    return f"<td align=right style='mso-number-format:\"{format}\"'>{escape(text)}</td>"
