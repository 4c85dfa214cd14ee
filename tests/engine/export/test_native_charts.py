"""The workbook's charts are Excel's own, and draw on its cells."""

import numpy as np
import pytest
from xlsxwriter.utility import xl_cell_to_rowcol

from aoe_engine import set_values
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, lift
from aoe_engine.exhibit.formats import COUNT
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.export.charts import _along, _marks
from tests.support.cases import count_case
from tests.support.export_projects import AWKWARD
from tests.support.spreadsheets import Exported, Values


def chart_named(book, title):
    return next(root for root in book.xml("charts") if root.findtext(".//title//t") == title)


def drawn(book, chart, part):
    """For each series, the cells that its `cat` or its `val` refers to."""
    sheets, found = Values(book.content).sheets, []
    for series in chart.iter("ser"):
        name, _, area = series.findtext(f"{part}//f").rpartition("!")
        (row, first), (_, last) = map(xl_cell_to_rowcol, area.split(":"))
        found.append(sheets[name.strip("'")][row][first : last + 1])
    return found


@pytest.mark.parametrize("formulas", [True, False])
def test_a_chart_draws_the_hand_calculations_payments(formulas):
    book = Exported(count_case(), formulas=formulas)
    chart = chart_named(book, "Reserve by future year")
    assert chart.find(".//barDir").get("val") == "col"
    assert drawn(book, chart, "cat") == [["2025", "2026", "2027"]]
    assert drawn(book, chart, "val") == [pytest.approx([14_235, 6_210, 270])]


def test_selected_factors_are_a_line_among_the_past_ones():
    book = Exported(count_case())
    chart = chart_named(book, "Link ratios and selected factors")
    assert drawn(book, chart, "val") == [[1.5, 1.2, ""], [1.5, "", ""], pytest.approx([1.5, 1.2, 1])]
    assert [series.find("spPr/ln/noFill") is None for series in chart.iter("ser")] == [False, False, True]


def test_a_tornado_starts_from_the_selected_reserve():
    book = Exported(count_case())
    chart = chart_named(book, "Effect of each shift: change in the indication")
    row = drawn(book, chart, "cat")[0].index("Transaction count: unit cost ±10%")
    assert [series[row] for series in drawn(book, chart, "val")] == pytest.approx([-2071.5, 2071.5])


def test_names_are_drawn_as_typed(exported):
    book = exported("awkward names")
    [labels] = drawn(book, chart_named(book, "Reserve by segment"), "cat")
    assert [label.strip() for label in labels] == list(AWKWARD)


def test_the_comparison_ends_with_a_bar_for_the_selected_reserve():
    book = Exported(set_values(count_case(), {"selection.amount": 25_000}))
    chart = chart_named(book, "Reserve by method")
    [labels, _], [methods, selected] = drawn(book, chart, "cat"), drawn(book, chart, "val")
    assert (labels[0], methods[0], selected[0]) == ("Transaction count", pytest.approx(20_715), "")
    assert (labels[-1], methods[-1], selected[-1]) == ("Selected", "", 25_000)


def test_bars_are_drawn_where_there_is_no_selected_reserve_to_set_beside_them():
    series = [Series("Reserve", lift(np.array([[3.0], [5.0]]))), Series("Selected", UNKNOWN, "level")]
    [bars] = _marks(Chart("Reserve by method", Axis("", ["A", "B"]), series, COUNT, lying=True), LIGHT)
    assert bars.values.tolist() == [3, 5]


def test_confidence_levels_stand_at_their_own_places_along_the_axis():
    book = Exported(set_values(count_case(), {"weights.report": 5}))
    chart = chart_named(book, "The reserve at each confidence level")
    assert drawn(book, chart, "xVal") == [[0.1, 0.25, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 0.95]] * 2


def test_a_drawn_chart_spaces_unequal_levels_in_proportion():
    chart = Chart("Levels", Axis("", ["10%", "20%", "50%", "90%"]), [], COUNT, positions=[0.1, 0.2, 0.5, 0.9])
    # Half a place, an eighth of the axis, is left at each end. Ten points then take an eighth of the other 75%.
    assert _along(chart, [-0.5, 0, 1, 2, 3, 3.5]) == pytest.approx([0, 0.125, 0.21875, 0.5, 0.875, 1])
