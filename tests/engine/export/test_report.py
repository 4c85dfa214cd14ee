"""The PDF: the workbook's exhibits, with the user's text as typed, on pages that hold them."""

import functools
import re
from xml.etree import ElementTree

import pytest

from aoe_engine import set_values
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.export.binder import Binder
from aoe_engine.export.charts import draw
from aoe_engine.export.fitting import fit
from tests.support.export_projects import AWKWARD, PROJECTS, project
from tests.support.reports import Printed, print_project, squeezed
from tests.support.spreadsheets import Values

SHEET = re.compile(r"Exhibit \d+, Sheet \d+")


@pytest.fixture(scope="module")
def printed(exported):
    return functools.cache(lambda name: Printed(exported(name).binder))


@pytest.mark.parametrize("name", ["transaction-count", "ohlsson", "loss-activity"])
def test_it_has_the_workbooks_numbered_exhibits(exported, printed, name):
    pages, values = printed(name).pages, Values(exported(name).content)
    titles = [rows[0][0] for rows in values.printed.values() if rows[0][0].startswith("Exhibit ")]
    assert [title for title in printed(name).bookmarks if title.startswith("Exhibit ")] == titles
    tables = [text.partition(": ") for text in values.texts if SHEET.match(text)]
    assert len(tables) > len(titles)
    for label, _, title in tables:
        assert any(squeezed(title + label) in page for page in pages), label


def test_the_summary_has_the_reserve_the_range_and_the_comparison_on_one_page(printed):
    report = printed("transaction-count")
    assert (report.bookmarks["Summary"], report.bookmarks["Purpose and scope"]) == (3, 4)
    for text in ("Selected reserve 7,244,807", "Low estimate", "High estimate", "Reserve by method", "Johnson"):
        assert squeezed(text) in report.pages[2]


def test_the_contents_and_the_bookmarks_give_each_parts_page(printed):
    report = printed("transaction-count")
    parts = {title: page for title, page in report.bookmarks.items() if not title.startswith(("Contents", "Exhibits"))}
    assert {"Intended measure", "Uncertainty", "Exhibit 1: Selected reserve"} <= parts.keys()
    for title, page in parts.items():
        assert squeezed(title) in report.pages[page - 1]
        assert re.search(rf"{re.escape(squeezed(title.replace(':', '')))}\.*{page}(?!\d)", report.pages[1]), title


def test_an_empty_project_says_that_it_has_no_reserve(printed):
    assert squeezed("No reserve is selected yet") in printed("empty").pages[2]


def test_a_method_opens_with_what_it_assumes_and_its_reserve(exported, printed):
    [section] = [each for each in exported("transaction-count").binder.sections if each.exhibit.key == "johnson"]
    opening = ["Johnson method", "Indicated reserve:", cell_text(section.answer), *section.exhibit.preface]
    assert any(squeezed("".join(opening)) in page for page in printed("transaction-count").pages)


def test_each_table_shares_a_page_with_its_last_row_and_its_charts(exported, printed):
    pages = printed("transaction-count").pages
    for sheet in exported("transaction-count").sheets:
        [page] = [page for page in pages if re.search(re.escape(squeezed(sheet.table.title + sheet.label)), page)]
        last = sheet.layout.row_labels[-1] + "".join(cell_text(cell) for cell in sheet.layout.cells[-1] if cell)
        assert squeezed(last) in page.replace("!", "").replace("n/a", ""), sheet.label
        assert all(squeezed(chart.title) in page for chart in sheet.table.charts), sheet.label


def test_names_come_out_as_typed():
    report = print_project(PROJECTS["awkward names"](), exhibits=("totals", "comparison"))
    assert all(squeezed(AWKWARD[0]) in page for page in report.pages)
    assert squeezed("€ & $") in report.pages[report.bookmarks["Summary"] - 1]
    for name in AWKWARD:
        # Chinese needs a font of the machine's own; the bookmark shows that it arrived.
        page, shown = report.pages[report.bookmarks[f"Exhibits: {name}"] - 1], name.removesuffix("保险")
        assert squeezed(f"{AWKWARD[0]} · {shown}") in page
        assert squeezed(f"Rationale: {shown}") in page


def test_charts_show_names_as_typed(exported):
    [chart] = exported("awkward names").binder.analysis.totals.table("by_segment").charts
    texts = {text.text for text in ElementTree.fromstring(draw(chart, (5, 3), LIGHT, "svg")).findall(".//{*}text")}
    assert set(AWKWARD[:6]) <= texts
    assert sum(text.startswith("Commercial") for text in texts) == 2  # shortened, but still told apart


def test_a_rationale_longer_than_a_page_is_printed_whole():
    rationale = "\n".join(f"Reason {number}." for number in range(150))
    reader = print_project(set_values(PROJECTS["loss-activity"](), {"selection.rationale": rationale})).reader
    heights = []
    for page in reader.pages:
        page.extract_text(
            visitor_text=lambda text, cm, tm, *_: heights.extend([tm[5] * cm[3] + cm[5]] * text.count("Reason"))
        )
    assert len(heights) == 2 * 150  # in the narrative, and under the selection
    assert min(heights) > 36  # above the footer


def test_a_large_triangle_is_cut_into_parts_that_fit_and_lose_nothing():
    binder = Binder(project(48, losses=False), lambda _share: None)
    assert binder.sections
    for sheet in (sheet for section in binder.sections for sheet in section.sheets):
        texts = [[cell_text(cell) if cell else "" for cell in row] for row in sheet.layout.cells]
        fitted = fit(sheet.layout, texts)
        shown = [(row, column) for rows, columns in fitted.parts for row in rows for column in columns]
        assert len(shown) == len(set(shown))
        assert {(r, c) for r, row in enumerate(texts) for c, text in enumerate(row) if text} <= set(shown)
        for rows, columns in fitted.parts:
            assert fitted.size >= 7
            assert fitted.size * (fitted.label_width + sum(fitted.widths[column] for column in columns)) <= 712.01
            assert fitted.size * 1.22 * len(rows) <= 440
