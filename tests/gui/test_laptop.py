"""The window on a small screen, and at half of one."""

import pytest
from PySide6.QtCore import QLocale, QPoint
from PySide6.QtGui import QFontMetrics
from PySide6.QtTest import QTest

from aoe_gui.dialogs.legend import IN_TABLES, Legend
from aoe_gui.tables.grid_painting import Look
from tests.gui.user import LEFT, PLAIN
from tests.support.cases import named


def cut_figures(table):
    """Those that are out of sight to the side, or too wide for their column."""
    grid, sizes, cut = table.grid, table.grid._sizes, []
    room = grid.viewport().visibleRegion().boundingRect()
    for cell, place in grid.cells.layout.places().items():
        box, font = grid.visualRect(grid.cells.index(*place)), sizes.font.resolve(sizes.font)
        font.setBold(cell.block.strong)
        width = QFontMetrics(font).horizontalAdvance(grid.cells.display.text(cell))
        if box.right() > room.right() or width > box.width() - sizes.padding - 1:
            cut.append(cell.title)
    return cut


def is_wholly_in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


@pytest.mark.parametrize(
    ("tab", "page", "key"),
    [
        ("Data", "data.paid_losses", "data.paid_losses"),
        ("Factor selection", "reported_losses", "data.reported_losses"),
        ("Method comparison", "expected_paid", "expected_paid.expected"),
    ],
)
def test_ten_years_of_eight_digits_fit_beside_the_walkthrough(three_lines, tab, page, key):
    three_lines.page(tab, page)
    three_lines.window.reveal(key)
    three_lines.settle()
    table = three_lines.table(key)
    assert three_lines.window.guide.isVisible()
    assert max(cell.value for cell in table.grid.cells.layout.places()) > 10**7
    assert cut_figures(table) == []


@pytest.mark.parametrize("page", ["reported_counts", "paid_losses"])
def test_the_selected_row_is_in_sight_beside_its_ratios_and_takes_input(three_lines, page):
    three_lines.page("Factor selection", page)
    ratios = three_lines.table(f"{page}.ratios")
    assert is_wholly_in_sight(ratios.grid.viewport())
    ratios.enter("Selected", "12–24", "1.9")
    assert three_lines.table(f"{page}.selection").text("Selected factor", "12–24") == "1.900"


def test_no_page_name_is_cut_and_none_moves_when_another_is_chosen(three_lines):
    for tab in three_lines.window.pages:
        outline = tab.outline
        three_lines.window.show_tab(tab)
        outline.expandAll()
        three_lines.settle()
        before = [outline.visualItemRect(item) for item in outline.page_items.values()]
        assert outline.sizeHintForColumn(0) <= outline.columnWidth(0), tab.title
        assert outline.sizeHintForColumn(1) <= outline.columnWidth(1), tab.title
        three_lines.page(tab.title, list(outline.page_items)[1])
        assert [outline.visualItemRect(item) for item in outline.page_items.values()] == before


def test_half_a_screen(three_lines):
    window = three_lines.window
    window.resize(683, 728)
    three_lines.settle()
    assert window.width() == 683
    assert all(map(is_wholly_in_sight, (window.header.reserve, window.header.points, window.header.segments)))
    assert window.tabs.tabBar().sizeHint().width() <= 683
    for tab in window.pages:
        window.show_tab(tab)
        for page in tab.pages():
            tab.show_page(page.key)
            three_lines.settle()
            assert not tab.scroller.horizontalScrollBar().isVisible(), page.key
    window.show_tab(window.data)
    three_lines.choose(window.data.folded_outline, "Paid losses   ✓")
    assert cut_figures(three_lines.table("data.paid_losses"))
    three_lines.press("Ctrl+T")
    assert cut_figures(three_lines.table("data.paid_losses")) == []


def test_thousands_are_only_a_display(three_lines):
    three_lines.page("Data", "data.paid_losses")
    before = three_lines.project
    three_lines.press("Ctrl+T")
    table = three_lines.table("data.paid_losses")
    assert (table.text("2016", "12"), three_lines.project) == ("11,614", before)
    assert "shown in thousands" in table.card._hint.text()
    table.enter("2025", "12", "17.5m")
    assert three_lines.project.segments[0].triangles.paid_losses["2025"][12] == 17_500_000
    three_lines.page("Data", "data.reported_counts")
    assert (
        three_lines.table("data.reported_counts").text("2016", "12")
        == f"{before.segments[0].triangles.reported_counts['2016'][12]:,.0f}"
    )


def test_the_list_of_pages_folds(published):
    tab = published.window.data
    width = tab.scroller.width()
    published.click(tab.fold)
    assert tab.scroller.width() > width + 150
    published.click(tab.unfold)
    assert tab.scroller.width() == width


def test_zoom_keeps_the_place(small):
    small.table("data.reported_counts").click("2022", "24")
    height = small.table("data.reported_counts").grid.height()
    small.press("Ctrl+=", "Ctrl+=")
    assert small.table("data.reported_counts").grid.height() > 1.15 * height
    assert small.place == ("data.reported_counts", "2022", "24")
    small.press("Ctrl+0")
    assert small.table("data.reported_counts").grid.height() == height


def test_a_column_can_be_dragged_and_keeps_its_width_through_an_edit(small):
    table, handle = small.table("data.reported_counts"), small.window.windowHandle()
    header, width = table.grid.horizontalHeader(), table.grid.columnWidth(0)
    start = small.point(header.viewport(), QPoint(width - 1, 8))
    QTest.mousePress(handle, LEFT, PLAIN, start)
    QTest.mouseMove(handle, start + QPoint(40, 0))
    QTest.mouseRelease(handle, LEFT, PLAIN, start + QPoint(40, 0))
    table.enter("2024", "12", "4000")
    assert (table.grid.columnWidth(0), cut_figures(table)) == (width + 40, [])
    small.click(header.viewport(), QPoint(width + 39, 8), twice=True)
    assert table.grid.columnWidth(0) == width


def test_every_look_of_a_cell_is_in_the_legend(published):
    published.click(published.window.status.legend)
    assert published.window.findChild(Legend).isVisible()
    assert {field for look in IN_TABLES.values() for field in Look._fields if getattr(look, field)} == set(Look._fields)


def test_the_systems_separators_are_shown_and_read(small):
    QLocale.setDefault(QLocale("de_DE"))
    try:
        table = small.table("data.reported_counts")
        table.enter("2024", "12", "1.400")
        assert (table.text("2024", "12"), small.project.segments[0].triangles.reported_counts["2024"]) == (
            "1.400",
            {12: 1400},
        )
        small.page("Factor selection", "reported_counts")
        assert small.table("reported_counts.ratios").text("2021", "12–24") == "1,500"
        small.table("reported_counts.ratios").enter("Selected", "12–24", "1,250")
        assert named(small.table("reported_counts.selection").grid.table, "Selected factor").value[0, 0] == 1.25
    finally:
        QLocale.setDefault(QLocale.system())
