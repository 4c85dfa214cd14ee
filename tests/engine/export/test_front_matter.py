"""The cover, the draft marks, the interview and the actuary's own words, as they are printed."""

import base64
import io

import pytest
from PIL import Image
from pypdf import PdfReader

from aoe_engine import AoeError, Project, set_values
from aoe_engine.export.meeting import write_meeting_sheet
from tests.support.cases import count_case
from tests.support.export_projects import AWKWARD
from tests.support.reports import print_project, squeezed
from tests.support.spreadsheets import Exported, Values

ANSWER = "= 4% & <b>rising</b> #1 $5 *à l'été*"


def reviewed(**review):
    return count_case(settings={"client": "Client & Co", "review": review})


def logo():
    stream = io.BytesIO()
    Image.new("RGB", (90, 30), "navy").save(stream, "png")
    return stream.getvalue()


def test_the_cover():
    case = reviewed(firm=AWKWARD[0], author=AWKWARD[1], date="2025-02-14", logo=base64.b64encode(logo()).decode())
    report = print_project(case, exhibits=(), narrative=False)
    for text in ("Client & Co", "Valued at 31 Dec 2024", AWKWARD[0], AWKWARD[1], "14 Feb 2025"):
        assert squeezed(text) in report.pages[0]
    assert [each.image.size for each in report.reader.pages[0].images] == [(90, 30)]


def test_a_damaged_logo_is_named():
    with pytest.raises(AoeError, match="logo is damaged"):
        print_project(reviewed(logo=base64.b64encode(logo()[:20]).decode()), exhibits=())


@pytest.mark.parametrize("status", ["draft", "final"])
def test_every_page_of_a_draft_says_so_and_none_of_a_final_report(status):
    case, expected = reviewed(status=status), {status == "draft"}
    assert {"DRAFT" in page for page in print_project(case, exhibits=("data",)).pages} == expected
    book = Exported(case)
    sheets = Values(book.content).printed
    assert {"DRAFT" in rows[1][0] for rows in sheets.values()} == expected
    assert {"DRAFT" in root.findtext(".//oddFooter") for root in book.xml("worksheets")[: len(sheets)]} == expected


@pytest.mark.parametrize("wanted", [True, False])
def test_answers_are_in_the_report_only_if_asked_for(wanted):
    report = print_project(reviewed(answers={"pay": ANSWER}, answers_in_report=wanted), exhibits=())
    assert report.has(ANSWER) == report.has("budget for pay rises") == ("The interview" in report.bookmarks) == wanted
    assert not report.has("Which accounts make up AOE")


def test_the_meeting_sheet_has_every_question_and_the_answers_so_far(tmp_path):
    write_meeting_sheet(set_values(reviewed(answers={"pay": ANSWER}), {"minutes.bill": 12.5}), tmp_path / "sheet.pdf")
    text = squeezed("".join(page.extract_text() for page in PdfReader(tmp_path / "sheet.pdf").pages))
    for part in ("Client & Co", "Which accounts make up AOE", "Bears on: Trend. " + ANSWER, "Check a bill 12.5"):
        assert squeezed(part) in text


def test_a_note_on_two_cells_is_one_footnote():
    case = set_values(count_case(), {"notes.weights.report": ANSWER, "notes.weights.closing": ANSWER})
    [page] = print_project(case, exhibits=("assumptions",), narrative=False).pages[2:]
    assert page.count(squeezed(ANSWER)) == 1
    assert ANSWER in " ".join(Values(Exported(case).content).texts)


def test_edited_text_is_printed_as_typed_under_a_warning_if_it_has_aged():
    edited = {"text": f"We hold 19,000.\n- {ANSWER}", "draft": "We estimate 19,000."}
    summary = print_project(reviewed(narrative={"summary": edited}), exhibits=()).pages[2]
    assert squeezed(f"Check 19,000, 4%, 1 and 5. We hold 19,000. • {ANSWER}") in summary


@pytest.mark.parametrize("count", [17, 18])
def test_the_summary_of_many_segments_keeps_to_a_page(count):
    segments = [count_case(name=f"Line {number}").segments[0] for number in range(count)]
    report = print_project(Project(valuation_date="2024-12-31", first_origin_year=2022, segments=segments), exhibits=())
    assert report.bookmarks["Open points"] == report.bookmarks["Summary"] + 1
    assert report.has(f"Total {20_715 * count:,}")
