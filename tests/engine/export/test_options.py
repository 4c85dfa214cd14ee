"""What the export's options change. The hand calculation's reserve is 14,235 + 6,210 + 270 = 20,715."""

import re

import openpyxl
import pytest

from aoe_engine import AoeError, Project, export_project, set_values
from aoe_engine.export.formulas import Place
from tests.support.cases import count_case
from tests.support.reports import print_project, squeezed
from tests.support.spreadsheets import Exported, Values, disagreements


def two_segments():
    """The second pays a hundred times as much, and so has a reserve of 2,071,500."""
    cheap = count_case(name="Cheap").segments[0]
    dear = count_case(name="Dear", calendar={"paid_aoe": {2024: 2_676_000}}).segments[0]
    return Project(valuation_date="2024-12-31", first_origin_year=2022, segments=[cheap, dear])


def titles(book):
    found = (text for text in Values(book.content).texts if re.match(r"(Exhibit|Working) \d+: ", text))
    return list(dict.fromkeys(found))


def test_chosen_exhibits_are_numbered_from_one_in_both_formats():
    options, second = {"exhibits": ("comparison",), "segments": ("Dear",)}, "Exhibit 1: Method comparison and selection"
    assert titles(Exported(two_segments(), formulas=False, **options)) == [second]
    report = print_project(two_segments(), **options)
    assert [title for title in report.bookmarks if title.startswith("Exhibit ")] == [second]
    assert report.has("other expense for Dear at 31 Dec 2024 to be USD 2,071,500")
    assert not report.has("Cheap")


def test_the_index_of_one_segment_names_it():
    index = Values(Exported(two_segments(), segments=("Dear",)).content).sheets["Index"]
    assert index[1][0] == "Dear · DRAFT"
    assert index[4][:2] == ["Selected reserve", pytest.approx(2_071_500)]


def test_live_formulas_bring_the_working_that_they_refer_to():
    book = Exported(count_case(), exhibits=("johnson",))
    names = {title.partition(": ")[2] for title in titles(book)}
    assert {"Johnson method", "Projected claim counts", "Data"} <= names
    assert "Sensitivity to the report weight and trend" not in names


def test_values_only_has_every_figure_and_no_formula():
    book = Exported(count_case(), formulas=False)
    values = Values(book.content)
    assert [formula for root in book.xml("worksheets") for formula in root.iter("f")] == []
    assert disagreements(values, book) == []
    assert values[Place("Index", 4, 1)] == pytest.approx(20_715)
    assert "values only" in values[Place("Index", 3, 0)]


@pytest.mark.parametrize(("paper", "points", "code"), [("letter", (612, 792), "1"), ("a4", (595, 842), "9")])
def test_paper(paper, points, code):
    pages = print_project(count_case(), paper=paper, exhibits=("assumptions",), narrative=False).reader.pages
    sizes = [(round(page.mediabox.width), round(page.mediabox.height)) for page in pages]
    assert sizes == [points, points, points[::-1]]
    worksheet = Exported(count_case(), paper=paper).xml("worksheets")[1]
    assert worksheet.find("pageSetup").get("paperSize") == code


def test_thousands_in_the_report():
    report = print_project(two_segments(), units=1000, exhibits=("totals", "transaction_count"), segments=("Dear",))
    assert report.has("Indicated reserve: 2,071.5")
    assert report.has("Selected unit cost 1,000.00")
    assert report.has("Amounts in thousands of USD")
    # A sentence names its own currency, and so keeps whole amounts.
    assert report.has("to be USD 2,071,500")
    assert report.has("moves the indication by up to USD 207,150")


def test_a_chart_in_thousands_does_not_abbreviate_them_again():
    case = set_values(count_case(), {"calendar.paid_aoe.2024": 26_760_000})
    summary = print_project(case, units=1000, exhibits=()).pages[2]
    assert squeezed("5,000 10,000") in summary
    assert "0k" not in summary


def test_thousands_in_the_workbook_are_a_format_over_the_whole_amount(tmp_path):
    export_project(count_case(), tmp_path / "out.xlsx", units=1000)
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Index"]["B5"]
    assert (cell.value, cell.number_format) == (pytest.approx(20_715), "#,##0.0,")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exhibits": ["kittle"]}, "no exhibit 'kittle'. Choose from: .*johnson"),
        ({"segments": ["Marine"]}, "Marine"),
        ({"segments": []}, "at least one segment"),
        ({"units": 1}, "cannot be shown in smaller units"),
        ({"paper": "legal"}, "paper"),
    ],
)
def test_a_wrong_option_is_refused(tmp_path, options, message):
    with pytest.raises(AoeError, match=message):
        export_project(count_case(settings={"units": 1000}), tmp_path / "out.pdf", **options)
    assert list(tmp_path.iterdir()) == []
