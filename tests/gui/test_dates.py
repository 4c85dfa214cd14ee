"""The year-end of a new project, changes of date that do not fit the data, and the firm that is remembered."""

import base64

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from aoe_engine import set_values
from tests.gui.test_import import confirm, drop, in_dialog
from tests.gui.user import LEFT
from tests.support.engagements import COUNTY_FILES, county, mutual


def start(user, date, also=lambda _dialog: None):
    def answer(dialog):
        dialog.date.selectAll()
        QTest.keyClicks(dialog.date, date)
        also(dialog)
        QTest.mouseClick(dialog.start, LEFT)

    user.will_work(answer)
    user.press("Ctrl+N")
    return user.project.year_end_month, user.project.first_origin_year


@pytest.mark.parametrize(("date", "expected"), [("2025-12-31", (12, 2016)), ("2026-06-30", (6, 2017))])
def test_the_year_end_follows_the_valuation_date(user, date, expected):
    assert start(user, date) == expected


def test_a_first_quarter_of_a_calendar_year_takes_one_click(user):
    assert start(user, "2026-03-31", lambda dialog: QTest.mouseClick(dialog.december, LEFT)) == (12, 2017)


def test_a_chosen_year_end_stays_when_the_date_is_typed_again(user):
    def choose_june(dialog):
        QTest.keyClicks(dialog.year_end, "Jun")
        dialog.date.selectAll()
        QTest.keyClicks(dialog.date, "2025-09-30")

    assert start(user, "2025-12-31", choose_june) == (6, 2017)


def test_the_county_is_changed_to_june_and_imported_again_in_one_step(user):
    start(user, "2026-06-30", lambda dialog: QTest.mouseClick(dialog.december, LEFT))
    with in_dialog(user, confirm):
        drop(user, COUNTY_FILES[0].parent)
    before = user.project
    user.page("Data", "project")
    user.will_answer("Yes")
    with in_dialog(user, confirm):
        user.choose("The year ends in", "Jun")
    assert "The triangles would be blank" in user.messages[0]
    assert "Lakemont loss run 06302026.csv" in user.messages[0]
    assert user.project.year_end_month == 6
    for again, afresh in zip(user.project.segments, county().segments, strict=True):
        assert again == afresh
    user.press("Ctrl+Z")
    assert user.project == before


def test_a_project_that_was_opened_asks_for_its_files(user, open_project):
    open_project(county(12))
    before = user.project
    user.will_answer("Yes", None)
    user.choose("The year ends in", "Jun")
    assert (user.project, user.control("The year ends in").currentText()) == (before, "Dec")
    user.will_answer("Yes", COUNTY_FILES[0])
    with in_dialog(user, confirm):
        user.choose("The year ends in", "Jun")
    assert user.project.segments[0].triangles == county().segments[0].triangles
    assert user.project.segments[0].fees.report == 1250


def test_a_loss_run_is_cut_again_into_other_periods(user, open_project):
    open_project(county())
    user.will_answer("Yes", COUNTY_FILES[0])
    with in_dialog(user, confirm):
        user.choose("Each origin is a", "Half-year")
    assert "2026 H2" in user.project.segments[0].triangles.reported_counts
    assert user.window.document.study.book.unused == []


def test_a_typed_date_is_asked_about_once_and_can_be_cancelled_or_forced(small):
    small.page("Data", "project")
    small.will_answer("Cancel")
    small.fill_in("Valuation date", "2023-12-31")
    assert small.messages[0].startswith("Only 6 of the 10 figures in the triangles would fit their dates.")
    assert str(small.project.valuation_date) == small.control("Valuation date").text() == "2024-12-31"
    small.will_answer("No")
    small.fill_in("Valuation date", "2023-12-31")
    assert str(small.project.valuation_date) == "2023-12-31"
    small.fill_in("Valuation date", "2024-12-31")  # changing it back needs no question
    assert len(small.messages) == 2


def test_the_firm_goes_to_the_next_project_but_not_into_one_that_is_opened(blank, open_project, tmp_path):
    user, logo = blank, tmp_path / "logo.png"
    picture = QImage(8, 8, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(logo))
    user.page("Results", "report")
    user.fill_in("Firm", "Able, Baker & Co")
    user.fill_in("Actuary", "A. Able")
    user.will_answer(logo)
    user.click(user.window.results.report.choose_logo)
    user.window.document.undo_stack.setClean()
    open_project(set_values(mutual(), {"review.firm": "Others"}))
    assert (user.project.review.firm, user.project.review.author) == ("Others", "")
    start(user, "2025-12-31")
    review = user.project.review
    assert (review.firm, review.author, base64.b64decode(review.logo)) == (
        "Able, Baker & Co",
        "A. Able",
        logo.read_bytes(),
    )
    assert not user.window.document.modified


def test_an_import_from_the_start_page_has_the_firm_and_a_spoilt_logo_is_passed_over(user):
    QSettings().setValue("report/firm", "Able")
    QSettings().setValue("report/logo", "not a picture")
    with in_dialog(user, confirm):
        drop(user, COUNTY_FILES[0])
    assert (user.project.review.firm, user.project.review.logo) == ("Able", "")
