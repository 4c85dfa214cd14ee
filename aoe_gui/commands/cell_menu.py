"""The context menu of a cell: those of the Edit menu's commands that apply to it, in words that say what they do."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from aoe_engine.exhibit.notes import decided_at
from aoe_engine.importing.entry import latest_diagonal
from aoe_gui.tables.grid import Grid

_ACT, _ACT_ON_ROW = "Strike out ratio, or select average\tSpace", "Select average for all ages\tShift+Space"
_CLEAR = "Clear\tDel"
_BY_YEAR = ("data.calendar", "data.calendar_losses", "job.by_year", "pool.paid")


def cell_menu(grid: Grid, actions: Mapping[str, QAction], is_locked: bool) -> QMenu:
    menu = QMenu(grid)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in _commands(grid, is_locked):
        for name, wording in group.items():
            keys = actions[name].shortcut().toString()
            menu.addAction((wording or name) + f"\t{keys}" * bool(keys), actions[name].trigger)
        menu.addSeparator()
    return menu


def _commands(grid: Grid, is_locked: bool) -> list[dict[str, str]]:
    cell, layout = grid.current_cell, grid.cells.layout
    copying = ["Copy", "Copy table", "Copy table as displayed", *["Copy chart"] * bool(grid.table.charts)]
    reading = [_plain(*["Explain this number"] * bool(cell)), _plain(*copying)]
    if is_locked:
        return reading
    acting: dict[str, str] = {}
    if cell and cell.known and (action := cell.block.action):
        if action.on_single_click:
            acting[_ACT] = (
                "Count it again\tSpace" if cell.block.struck[cell.row, cell.column] else "Strike it out\tSpace"
            )
        else:
            acting = {_ACT: "Select this average\tSpace"} | ({_ACT_ON_ROW: ""} if action.for_row else {})
    inputs = [each for each in grid.selected_cells if each.block.path(each.row, each.column)]
    is_triangle = bool(latest_diagonal(layout))
    typing = _plain(*["Cut", "Paste"] * bool(inputs), *["Paste onto the latest diagonal"] * is_triangle)
    if typed := [each for each in inputs if each.block.typed[each.row, each.column]]:
        typing[_CLEAR] = "Back to the calculated figure\tDel" * all(each.block.has_formula for each in typed)
    if len(inputs) > 1:
        typing |= _plain(*["Fill down"] * (len({each.row() for each in grid.selectedIndexes()}) > 1))
        typing |= _plain(*["Fill right"] * (len({each.column() for each in grid.selectedIndexes()}) > 1))
    years = ["Add an earlier year", "Add a later year…"] * (is_triangle or grid.table.key in _BY_YEAR)
    return [
        acting,
        reading[0],
        _plain(*["Note…"] * bool(cell and decided_at(cell))),
        typing,
        reading[1],
        _plain(*years),
    ]


def _plain(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "")
