"""The context menu of a cell: those of the Edit menu's commands that apply to it, in words that say what they do."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from aoe_engine.exhibit.notes import decided_at
from aoe_engine.importing.entry import latest_diagonal
from aoe_gui.commands.menus import text_of
from aoe_gui.tables.grid import Grid

_Group = dict[str, str]
"""Commands that stand between two separators. Each action's key has its wording here, or "" for the Edit menu's."""

_BY_YEAR = ("data.calendar", "data.calendar_losses", "job.by_year", "pool.paid")


def cell_menu(grid: Grid, actions: Mapping[str, QAction], is_locked: bool) -> QMenu:
    """Build the menu for a grid's current cell, from the main menus' `actions` by their keys."""
    menu = QMenu(grid)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in _groups(grid, is_locked):
        for key, wording in group.items():
            action = actions[key]
            text, shortcut = wording or text_of(action), action.shortcut().toString()
            menu.addAction(f"{text}\t{shortcut}" if shortcut else text, action.trigger)
        menu.addSeparator()
    return menu


def _groups(grid: Grid, is_locked: bool) -> list[_Group]:
    cell = grid.current_cell
    explaining = _as_in_menu("explain") if cell else {}
    copying = _as_in_menu("copy", "copy_table", "copy_displayed")
    if grid.table.charts:
        copying |= _as_in_menu("copy_chart")
    if is_locked:
        return [explaining, copying]
    is_triangle = bool(latest_diagonal(grid.cells.layout))
    noting = _as_in_menu("note") if cell and decided_at(cell) else {}
    years = _as_in_menu("earlier_year", "later_year") if is_triangle or grid.table.key in _BY_YEAR else {}
    return [_selecting(grid), explaining, noting, _typing(grid, is_triangle), copying, years]


def _selecting(grid: Grid) -> _Group:
    """Return the commands that strike out the current ratio or select the current average."""
    cell = grid.current_cell
    if not (cell and cell.known and (action := cell.block.action)):
        return {}
    if action.on_single_click:
        return {"act": "Count it again\tSpace" if cell.block.struck[cell.row, cell.column] else "Strike it out\tSpace"}
    group = {"act": "Select this average\tSpace"}
    if action.for_row:
        group |= _as_in_menu("act_on_row")
    return group


def _typing(grid: Grid, is_triangle: bool) -> _Group:
    """Return the commands that change the figures in the selected cells."""
    inputs = [each for each in grid.selected_cells if each.block.path(each.row, each.column)]
    group = _as_in_menu("cut", "paste") if inputs else {}
    if is_triangle:
        group |= _as_in_menu("paste_diagonal")
    if typed := [each for each in inputs if each.block.is_entered(each.row, each.column)]:
        are_typed_over = all(each.block.has_formula and not each.block.stands_for for each in typed)
        group["clear"] = "Back to the calculated figure\tDel" if are_typed_over else ""
    if len(inputs) > 1:
        if len({each.row() for each in grid.selectedIndexes()}) > 1:
            group |= _as_in_menu("fill_down")
        if len({each.column() for each in grid.selectedIndexes()}) > 1:
            group |= _as_in_menu("fill_right")
    return group


def _as_in_menu(*keys: str) -> _Group:
    return dict.fromkeys(keys, "")
