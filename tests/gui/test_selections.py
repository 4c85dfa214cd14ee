"""Striking ratios, choosing averages, and options. At 12 months the ratios are 150/100, 240/200 and 330/300."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent


@pytest.fixture
def selection(small):
    small.page("Factor selection", "reported_counts")
    return small.table("reported_counts.selection")


def selected(selection):
    return selection.row("Selected factor")[:2]


def test_a_click_strikes_a_ratio_out_and_space_restores_it(small, selection):
    ratios = small.table("reported_counts.ratios")
    assert selected(selection) == ["1.200", "1.069"]  # 720 / 600 and 417 / 390
    ratios.click("2021", "12–24")
    assert selected(selection) == ["1.140", "1.069"]  # 570 / 500
    assert "Struck out" in ratios.index("2021", "12–24").data(Qt.ItemDataRole.AccessibleTextRole)
    small.press("Space")
    assert selected(selection) == ["1.200", "1.069"]


def test_dragging_over_ratios_strikes_none(small, selection):
    before = small.project
    small.table("reported_counts.ratios").drag(("2021", "12–24"), ("2022", "24–36"))
    assert small.project == before


def test_an_average_is_chosen_for_one_age_or_for_all(small, selection):
    selection.click("Simple, all", "12–24", twice=True)
    assert selected(selection) == ["1.267", "1.069"]
    selection.click_label("Simple, all", twice=True)
    assert selected(selection) == ["1.267", "1.075"]
    selection.click("Geometric, all", "12–24")
    small.press("Space")
    assert selected(selection) == ["1.256", "1.075"]  # the cube root of 1.98
    small.press("Up", "Up", "Up", "Shift+Space")
    assert selected(selection) == ["1.200", "1.069"]


def test_delete_returns_a_typed_factor_to_its_average(small, selection):
    selection.enter("Selected factor", "12–24", "1.3")
    assert selection.text("To ultimate", "12–24") == "1.390"  # 1.3 × 417 / 390
    small.press("Up", "Del")
    assert selected(selection) == ["1.200", "1.069"]


def test_the_latest_few_are_averaged_and_undo_works_from_the_control(small, selection):
    small.fill_in("Average the latest", "2")
    assert selection.text("Simple, latest 2", "12–24") == "1.150"
    small.press("Ctrl+Z")
    assert small.control("Average the latest").value() == 5


def test_a_typed_tail_carries_into_the_cumulative_factors(selection):
    selection.enter("Selected factor", "48–Ult", "1.05")
    assert selection.text("To ultimate", "36–48") == "1.050"


def test_a_choice_from_a_list_changes_the_method(published):
    published.page("Method comparison", "johnson")
    assert published.table("johnson.reserve").text("Reserve") == "12,023,775"
    published.choose("Count claims open at the year's", "Start")
    assert published.table("johnson.reserve").text("Reserve") == "17,398,977"


def test_the_wheel_does_not_change_an_option(small, selection, qapp):
    before, at = small.project, QPointF(5, 5)
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    for name in ("Average the latest", "Tail"):
        turn = QWheelEvent(at, at, QPoint(), QPoint(0, -120), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
        qapp.sendEvent(small.control(name), turn)
    assert small.project == before


def test_the_chart_follows_the_selection(small, selection, charts, qtbot):
    [chart] = selection.card.charts
    small.point(chart)
    qtbot.waitUntil(lambda: chart.is_current, timeout=60_000)
    before = chart.image.copy()
    selection.enter("Selected factor", "12–24", "2")
    small.point(chart)
    qtbot.waitUntil(lambda: chart.is_current, timeout=60_000)
    assert chart.image != before


def test_a_date_is_typed_in_any_order_that_reads_only_one_way(blank):
    for text, date in (("12/31/2023", "2023-12-31"), ("30.6.2024", "2024-06-30"), ("31-Mar-2022", "2022-03-31")):
        blank.fill_in("Valuation date", text)
        assert str(blank.project.valuation_date) == blank.control("Valuation date").text() == date
    for text in ("3/6/2024", "2024-06-31", "soon", "9999-12-31"):
        blank.fill_in("Valuation date", text)
        assert f"'{text}' was not taken" in blank.window.data.form.note.text()
        assert blank.control("Valuation date").text() == "2022-03-31"


def test_the_valuation_date_and_periods_shape_the_triangles(blank):
    blank.fill_in("Valuation date", "2024-06-15")
    assert str(blank.project.valuation_date) == "2024-06-30"
    blank.choose("Each origin is a", "Half-year")
    blank.page("Data", "data.reported_counts")
    layout = blank.table("data.reported_counts").grid.cells.layout
    assert (layout.row_labels[-2:], layout.column_labels[:3]) == (["2023 H2", "2024 H1"], ["6", "12", "18"])


def test_a_chart_waits_while_a_cell_is_being_typed_and_then_follows(charts, small, qtbot):
    small.page("Factor selection", "reported_counts")
    selection = small.table("reported_counts.selection")
    [chart] = selection.card.charts
    selection.enter("Selected factor", "12–24", "1.9")
    small.point(chart)
    qtbot.waitUntil(lambda: chart.is_current, timeout=60_000)
    selection.click("Selected factor", "12–24")
    small.type("1.7\t1.2")
    qtbot.wait(1000)
    assert not chart.is_current
    small.press("Escape")
    small.point(chart)
    qtbot.waitUntil(lambda: chart.is_current, timeout=60_000)
