"""The PDF: the workbook's exhibits, with the user's text as typed, on pages that hold them."""

import functools
import io
import re
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from aoe_engine import set_values
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.export import report
from aoe_engine.export.binder import Binder
from aoe_engine.export.charts import draw
from aoe_engine.export.fitting import fit
from aoe_engine.export.palette import LIGHT
from tests.support.export_projects import AWKWARD, PROJECTS, project
from tests.support.spreadsheets import Exported, Values

SHEET = re.compile(r"Exhibit \d+, Sheet \d+")


def read(binder):
    return PdfReader(io.BytesIO(report.build(binder, lambda _share: None)))


def squeezed(text):
    """Extracted text has spaces and line ends wherever the typesetting put them."""
    return "".join(text.split())


@pytest.fixture(scope="module")
def printed(exported):
    @functools.cache
    def outline_and_pages(name):
        reader = read(exported(name).binder)
        return [entry.title for entry in reader.outline], [squeezed(page.extract_text()) for page in reader.pages]

    return outline_and_pages


@pytest.mark.parametrize("name", ["transaction-count", "ohlsson", "loss-activity"])
def test_it_has_the_workbooks_numbered_exhibits(exported, printed, name):
    outline, pages = printed(name)
    values = Values(exported(name).content)
    titles = [rows[0][0] for sheet, rows in values.sheets.items() if sheet != "Index"]
    assert [entry.rpartition(" (")[0] for entry in outline] == titles
    tables = [text.partition(": ") for text in values.texts if SHEET.match(text)]
    assert len(tables) > len(titles)
    for label, _, title in tables:
        assert any(squeezed(title + label) in page for page in pages), label


def test_the_reserve_is_on_the_first_page(printed):
    assert "Selectedreserve:7,244,807" in printed("transaction-count")[1][0]


def test_an_empty_project_says_that_it_has_no_reserve(printed):
    assert squeezed("No reserve is selected yet.") in printed("empty")[1][0]


def test_a_method_opens_with_what_it_assumes_and_its_reserve(exported, printed):
    [section] = [each for each in exported("transaction-count").binder.sections if each.exhibit.key == "johnson"]
    opening = ["Johnson method", "Indicated reserve:", cell_text(section.answer), *section.exhibit.preface]
    assert any(squeezed("".join(opening)) in page for page in printed("transaction-count")[1])


def test_each_table_shares_a_page_with_its_last_row_and_its_charts(exported, printed):
    _, pages = printed("transaction-count")
    for sheet in exported("transaction-count").binder.sheet_of.values():
        [page] = [page for page in pages if re.search(re.escape(squeezed(sheet.table.title + sheet.label)), page)]
        last = sheet.layout.row_labels[-1] + "".join(cell_text(cell) for cell in sheet.layout.cells[-1] if cell)
        assert squeezed(last) in page.replace("!", "").replace("n/a", ""), sheet.label
        assert all(squeezed(chart.title) in page for chart in sheet.table.charts), sheet.label


def test_names_come_out_as_typed(printed):
    outline, pages = printed("awkward names")
    assert squeezed(AWKWARD[0]) in pages[0]
    assert squeezed("€ & $") in pages[0]
    for name in AWKWARD:
        assert any(entry.endswith(f"({name})") for entry in outline)
        # Chinese needs a font of the machine's own; the bookmark above shows that it arrived.
        assert any(squeezed(f"Rationale: {name}".removesuffix("保险")) in page for page in pages), name


def test_charts_show_names_as_typed(exported):
    [chart] = exported("awkward names").binder.analysis.totals.table("by_segment").charts
    texts = {text.text for text in ElementTree.fromstring(draw(chart, (5, 3), LIGHT, "svg")).findall(".//{*}text")}
    assert set(AWKWARD[:6]) <= texts
    assert sum(text.startswith("Commercial") for text in texts) == 2  # shortened, but still told apart


def test_a_rationale_longer_than_a_page_is_printed_whole():
    rationale = "\n".join(f"Reason {number}." for number in range(150))
    reader = read(Exported(set_values(PROJECTS["loss-activity"](), {"selection.rationale": rationale})).binder)
    heights = []
    for page in reader.pages:
        page.extract_text(
            visitor_text=lambda text, cm, tm, *_: heights.extend([tm[5] * cm[3] + cm[5]] * text.count("Reason"))
        )
    assert len(heights) == 150
    assert min(heights) > 36  # above the footer


def test_a_large_triangle_is_cut_into_parts_that_fit_and_lose_nothing():
    binder = Binder(project(48, losses=False), lambda _share: None)
    assert binder.sheet_of
    for sheet in binder.sheet_of.values():
        texts = [[cell_text(cell) if cell else "" for cell in row] for row in sheet.layout.cells]
        fitted = fit(sheet.layout, texts)
        shown = [(row, column) for rows, columns in fitted.parts for row in rows for column in columns]
        assert len(shown) == len(set(shown))
        assert {(r, c) for r, row in enumerate(texts) for c, text in enumerate(row) if text} <= set(shown)
        for rows, columns in fitted.parts:
            assert fitted.size >= 7
            assert fitted.size * (fitted.label_width + sum(fitted.widths[column] for column in columns)) <= 712.01
            assert fitted.size * 1.22 * len(rows) <= 440
