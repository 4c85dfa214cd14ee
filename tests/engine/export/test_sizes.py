"""The brief, the standard and the full deliverable: how long they are, and that each stands on its own."""

import functools
import re

import pytest

from aoe_engine import set_values
from aoe_engine.exhibit.layout import cell_text
from tests.support.cases import count_case, loss_case
from tests.support.export_projects import PROJECTS, project
from tests.support.reports import Printed, print_project, squeezed
from tests.support.spreadsheets import Exported

VARIED = [name for name in PROJECTS if name not in ("monthly", "ledger", "ohlsson")]


@pytest.fixture(scope="module")
def printed(exported):
    return functools.cache(lambda name, size: Printed(exported(name, size).binder))


@pytest.mark.parametrize(
    ("name", "size", "most"),
    [
        ("transaction-count", "standard", 16),
        ("all-methods", "standard", 50),
        *((name, "brief", 3) for name in ("transaction-count", "loss-activity", "selections", "older insurer")),
        *((name, "brief", 3) for name in ("rolled forward", "zeros", "quarterly", "empty")),
    ],
)
def test_page_limits(printed, name, size, most):
    assert len(printed(name, size).pages) <= most


def test_the_brief_of_forty_years_keeps_to_three_pages():
    assert len(print_project(project(40), size="brief").pages) <= 3


def test_the_main_method_is_argued_in_the_published_order(exported):
    keys = [section.exhibit.key for section in exported("transaction-count", "standard").binder.sections]
    assert keys[1:-1] == [
        "confidence",
        "counts",
        "unit_costs",
        "open_shares",
        "closing_shares",
        "transactions",
        "costs",
        "sensitivity",
    ]


def test_the_summary_of_weight_and_trend_is_in_their_own_values(exported):
    """The paper prints 7,244,807 at 5:1 and 4%."""
    [layout] = [
        s.layout for s in exported("transaction-count", "standard").sheets if s.table.key == "weight_grid.reserve"
    ]
    assert layout.row_labels == ["3:1", "4:1", "5:1", "6:1", "7:1"]
    assert cell_text(layout.cells[2][layout.column_labels.index("4%")]) == "7,244,807"


@pytest.mark.parametrize("size", ["brief", "standard"])
@pytest.mark.parametrize("name", VARIED)
def test_numbers_are_consecutive_and_nothing_cites_what_is_absent(exported, printed, name, size):
    binder, text = exported(name, size).binder, "".join(printed(name, size).pages)
    sheets = {(str(section.number), str(sheet.number)) for section in binder.sections for sheet in section.sheets}
    assert [section.number for section in binder.sections] == [*range(1, len(binder.sections) + 1)]
    assert set(re.findall(r"\[(\d+)\.(\d+)\]", text)) <= sheets
    assert not re.search(r"\[W\d|Working\d", text)
    assert all(any(cited.startswith(number) for number, _ in sheets) for cited in re.findall(r"Exhibit(\d+)", text))
    assert "Runningtotal" not in text


@pytest.mark.parametrize("size", ["standard", "full"])
def test_work_of_weight_zero_and_a_rate_of_zero_are_not_shown(size):
    def labels(project):
        layouts = [sheet.layout for sheet in Exported(project, size=size, exhibits=None).sheets]
        of_all_work = ("brian", "activity", "data", "run_off", "drivers")
        own = [each for each in layouts if each.table.exhibit.key not in of_all_work]
        return " ".join(text for each in own for text in (*each.row_labels, *each.column_labels)).lower()

    assert not re.search("discount|year open|claim-years", labels(count_case()))
    with_both = labels(set_values(count_case(), {"weights.maintenance": 1, "discount.rate": 0.03}))
    assert "discount" in with_both
    assert "claim-years" in with_both


def test_the_standard_report_argues_only_the_methods_relied_on():
    report = print_project(set_values(loss_case(), {"selection.weights.kittel": 1}), size="standard")
    titles = " ".join(report.bookmarks)
    assert "Kittel" in titles
    assert "Paid to paid" not in titles
    assert report.has("Paid to paid")  # in the comparison
    assert not any(squeezed("New York") in page for page in report.pages)
