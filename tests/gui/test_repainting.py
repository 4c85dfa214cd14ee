"""After an edit only the cells that changed are drawn. The screen must still show what a fresh drawing would."""

from random import Random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage

from aoe_gui.tables.grid_painting import CellPainter


def stale_grids(user):
    """Those whose part of the screen is not what they would draw now."""
    window, plain = user.window, QImage.Format.Format_RGB32
    screen = window.screen().grabWindow(window.winId()).toImage().convertToFormat(plain)
    fresh = window.grab().toImage().convertToFormat(plain)
    assert screen.size() == fresh.size()
    views = {key: card.grid.viewport() for key, card in window.current_tab.cards.items()}
    areas = {
        key: each.visibleRegion().boundingRect().translated(each.mapTo(window, QPoint())) for key, each in views.items()
    }
    assert any(not area.isEmpty() for area in areas.values())
    return [key for key, area in areas.items() if not area.isEmpty() and screen.copy(area) != fresh.copy(area)]


@pytest.mark.parametrize("seed", range(3))
def test_the_screen_is_as_a_fresh_drawing_after_any_edit(published, seed):
    user, random = published, Random(seed)
    user.page("Factor selection", "reported_counts")
    ratios, selection = user.table("reported_counts.ratios"), user.table("reported_counts.selection")
    ages, origins = selection.grid.cells.layout.column_labels, ratios.grid.cells.layout.row_labels
    bar = user.window.current_tab.scroller.verticalScrollBar()
    steps = [
        lambda: selection.enter("Selected factor", random.choice(ages), f"{random.uniform(1, 1.5):.4f}"),
        lambda: selection.enter("Selected factor", random.choice(ages[:3]), "123.456"),
        lambda: selection.enter("Benchmark", random.choice(ages), "1.1"),
        lambda: (selection.enter("Selected factor", ages[0], "-1"), user.press("Escape")),
        lambda: (selection.click("Selected factor", random.choice(ages)), user.press("Delete")),
        lambda: selection.click("Simple, all", random.choice(ages[:8]), twice=True),
        lambda: ratios.click(random.choice(origins[:6]), random.choice(ages[:6])),
        lambda: user.press("Ctrl+Z"),
        lambda: (bar.setValue(random.randrange(bar.maximum())), user.settle()),
    ]
    for number, step in random.sample(list(enumerate(steps * 2)), 18):
        step()
        assert stale_grids(user) == [], f"after step {number % len(steps)}"


def test_a_typed_factor_has_few_cells_drawn_again(published, monkeypatch):
    published.page("Factor selection", "reported_counts")
    table, drawn, paint = published.table("reported_counts.selection"), [], CellPainter.paint
    table.click("Selected factor", "12–24")
    published.window.current_tab.scroller.verticalScrollBar().setValue(table.card.y())  # or Enter would scroll
    published.type("1.9")
    monkeypatch.setattr(CellPainter, "paint", lambda *parts: drawn.append(parts[-1].text) or paint(*parts))
    published.press("Return")
    assert "1.900" in drawn
    assert len(drawn) < 40 < len(table.grid.cells.layout.places()) / 4


def test_a_table_below_the_window_follows_an_edit_by_itself(published):
    published.page("Factor selection", "reported_counts")
    ultimates = published.table("reported_counts.ultimates").grid
    published.table("reported_counts.selection").click("Selected factor", "12–24")
    published.window.current_tab.scroller.verticalScrollBar().setValue(0)
    assert ultimates.viewport().visibleRegion().isEmpty()
    column = ultimates.cells.layout.column_labels.index("By factor")
    before = ultimates.columnWidth(column)
    factors = [(("development", "reported_counts", "by_age", age), 9999) for age in (12, 24)]
    published.window.document.edit(factors, "Factors")
    published.qtbot.waitUntil(lambda: ultimates.columnWidth(column) > before)
    assert ultimates.table is published.window.document.whole_tables("reported_counts.ultimates")[0]


def test_a_flag_that_a_table_gains_later_reaches_the_screen(published):
    published.page("Data", "data.reported_counts")
    block = published.table("data.reported_counts").grid.table.blocks[0]
    block.flag("made_up", True, "A made-up doubt.")
    published.window.document.worked_out.emit()
    published.settle()
    assert stale_grids(published) == []
