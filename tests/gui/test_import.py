"""Importing by drop, menu and paste; the data request; the data checks. All figures are made up."""

import csv
from contextlib import contextmanager

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from aoe_engine import analyse, import_file
from aoe_gui.dialogs.importing.dialog import ImportDialog
from aoe_gui.dialogs.request import RequestDialog
from tests.gui.user import LEFT, PLAIN
from tests.support.client_files import (
    GRID,
    IMPORTS,
    SAMPLES,
    SMALL,
    SMALL_TEXT,
    Client,
    grid_times,
    planned,
    sample_triangle,
    times,
    triangles,
)

COUNTS = "data.reported_counts"


@pytest.fixture
def file(tmp_path):
    return Client(tmp_path).file


@contextmanager
def in_dialog(user, steps, kind=ImportDialog):
    """A modal dialog holds up the code that opens it, so `steps` are taken from a timer once it is there."""
    outcome = []

    def look():
        if isinstance(dialog := QApplication.activeModalWidget(), kind):
            timer.stop()
            try:
                steps(dialog)
                assert not dialog.isVisible()
                outcome.append(None)
            except BaseException as error:
                outcome.append(error)
                dialog.reject()

    timer = QTimer(interval=5, timeout=look)
    timer.start()
    try:
        yield
        user.settle()
    finally:
        timer.stop()
    assert outcome, "the dialog did not open"
    if outcome[0]:
        raise outcome[0]


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(300, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(user.window, event)
        assert event.isAccepted()
    user.settle()


def choose(box, text):
    assert box.findText(text) >= 0, [box.itemText(at) for at in range(box.count())]
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    QApplication.processEvents()


def retype(line, text):
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)
    QApplication.processEvents()


def confirm(dialog):
    QTest.mouseClick(dialog.import_button, LEFT)


def cancel(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Escape)


def shown(side):
    return side.table.shown.rows


def listed(dialog):
    items = map(dialog.checklist.topLevelItem, range(dialog.checklist.topLevelItemCount()))
    return [[item.text(column) for column in range(item.columnCount())] for item in items]


def asked(dialog):
    return " ".join(question.text for question in dialog.questions.questions)


def answer(dialog, text, number=0):
    choose(dialog.questions.boxes[number], text)


def slots(dialog):
    """The first line of each cell of the grid, by its segment and table."""
    cells = dialog.grid.slots.items()
    return {(slot.segment, slot.title): dialog.grid.item(*at).text().split("\n")[0] for at, slot in cells}


def click_slot(dialog, segment, title):
    at = next(at for at, slot in dialog.grid.slots.items() if (slot.segment, slot.title) == (segment, title))
    QTest.mouseClick(dialog.grid.viewport(), LEFT, PLAIN, dialog.grid.visualItemRect(dialog.grid.item(*at)).center())


def mark(dialog, first, last, button):
    table = dialog.source.table
    for spot, modifier in ((first, PLAIN), (last, Qt.KeyboardModifier.ShiftModifier)):
        QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(table.model().index(*spot)).center())
    QTest.mouseClick(button, LEFT)
    QApplication.processEvents()


def tick(dialog, number, across=9):
    if not dialog.checklist.isVisible():
        QTest.mouseClick(dialog.fold, LEFT)
        QApplication.processEvents()
    box = dialog.checklist.visualItemRect(dialog.checklist.topLevelItem(number))
    QTest.mouseClick(dialog.checklist.viewport(), LEFT, PLAIN, QPoint(across, box.center().y()))
    QApplication.processEvents()


def test_a_dropped_file_is_marked_beside_its_result_and_starts_a_project(user):
    def steps(dialog):
        model = dialog.source.table.model()
        cells = [(row, column) for row in range(model.rowCount()) for column in range(model.columnCount())]
        marked = {cell for cell in cells if model.index(*cell).data(Qt.ItemDataRole.BackgroundRole)}
        assert dialog.source.chooser.currentText() == "Counts"
        assert marked == {(row, column) for row in range(4, 10) for column in range(1, 7)}
        assert "B5:G10" in dialog.source.caption.text()
        assert shown(dialog.result_side)[1] == ["1,310", "1,702", "1,788", "1,815", ""]
        assert dialog.form.controls["table"].currentText() == "Reported counts"
        confirm(dialog)

    with in_dialog(user, steps):
        drop(user, SAMPLES / "working_workbook.xlsx")
    assert triangles(user.project) == {"reported_counts": sample_triangle()}
    assert user.table(COUNTS).text("2024", "12") == "1,475"


def test_guesses_are_changed_and_the_result_follows(blank, file):
    def steps(dialog):
        choose(dialog.form.controls["table"], "Case reserves")
        choose(dialog.form.controls["units"], "Thousands")
        retype(dialog.form.controls["valuation_date"], "2023-12-31")
        assert dialog.isVisible() and shown(dialog.result_side) == [["1,100,000", "1,500,000"], ["1,200,000", ""]]
        retype(dialog.form.controls["valuation_date"], "soon")
        assert "'soon' was not taken" in dialog.message.text()
        retype(dialog.form.controls["valuation_date"], "2024-12-31")
        retype(dialog.form.controls["segment"].lineEdit(), "Marine")
        confirm(dialog)

    blank.will_answer(file("Paid losses\n" + SMALL_TEXT))
    with in_dialog(blank, steps):
        blank.press("Ctrl+I")
    assert (blank.project.segments[0].name, triangles(blank.project)) == ("Marine", {"case_reserves": times(1000)})


def test_gross_or_net_is_asked_and_can_be_changed(blank, file):
    def steps(dialog):
        assert "could each be paid losses" in asked(dialog) and not dialog.import_button.isEnabled()
        answer(dialog, "Net paid")
        assert shown(dialog.result_side) == [["4", "7"], ["5", ""]]
        choose(dialog.form.controls["measure"], "Gross paid")
        confirm(dialog)

    with in_dialog(blank, steps):
        drop(blank, file("AY,12,12,24,24\n,Gross paid,Net paid,Gross paid,Net paid\n2023,5,4,8,7\n2024,6,5,,\n"))
    assert triangles(blank.project) == {"paid_losses": {"2023": {12: 5, 24: 8}, "2024": {12: 6}}}


def test_questions_hold_the_import_up_until_they_are_answered(blank, file):
    def steps(dialog):
        assert "which table" in asked(dialog) and not dialog.import_button.isEnabled()
        answer(dialog, "Paid losses")
        assert "'1.100' is ambiguous" in asked(dialog) and not dialog.import_button.isEnabled()
        answer(dialog, "Comma: 1.234,5")
        assert not dialog.questions.isVisible()
        confirm(dialog)

    with in_dialog(blank, steps):
        drop(blank, file("AY;12;24;36\n2022;1.100;1.500;1.650\n2023;1.200;1.700\n2024;1.300\n"))
    assert triangles(blank.project) == {"paid_losses": SMALL}


def test_a_remembered_choice_can_be_taken_back(blank, file):
    path = file({"Paid": GRID, "Incurred": grid_times(2)})

    def first(dialog):
        tick(dialog, 1)
        confirm(dialog)

    def second(dialog):
        assert "used again" in dialog.notes.text() and listed(dialog)[1][-1] == "Left out. It was left out by choice."
        tick(dialog, 1)
        confirm(dialog)

    for steps in (first, second):
        with in_dialog(blank, steps):
            drop(blank, path)
    assert triangles(blank.project) == {"paid_losses": SMALL, "reported_losses": times(2)}


def test_an_import_of_several_tables_is_one_undo_step(small, file):
    before = small.project
    with in_dialog(small, confirm):
        drop(small, file({"Paid": GRID, "Incurred": grid_times(2)}))
    assert set(triangles(small.project)) == {"reported_counts", "paid_losses", "reported_losses"}
    small.press("Ctrl+Z")
    assert small.project == before


def test_cancel_and_a_failed_import_change_nothing(small, file):
    def steps(dialog):
        assert "'many' is not a number" in asked(dialog) and not dialog.import_button.isEnabled()
        cancel(dialog)

    before = small.project
    with in_dialog(small, cancel):
        drop(small, SAMPLES / "working_workbook.xlsx")
    with in_dialog(small, steps):
        drop(small, file("Paid losses\n" + SMALL_TEXT.replace("1700", "many")))
    small.will_answer("Ok")
    drop(small, file(b"%PDF-1.7"))
    assert "is a PDF" in small.messages[-1]
    assert small.project is before


def test_a_plain_labelled_triangle_is_pasted_with_no_dialog(blank):
    blank.page("Data", COUNTS)
    blank.table(COUNTS).paste(
        "2021", "12", "Months\t2022\t2023\t2024\n12\t1,100\t1,200\t1,300\n24\t1500\t1700\n36\t1650\n"
    )
    assert triangles(blank.project) == {"reported_counts": SMALL}
    blank.press("Ctrl+Z")
    assert triangles(blank.project) == {}


def test_pasted_increments_are_shown_first(blank):
    def steps(dialog):
        assert dialog.form.controls["incremental"].currentText() == "For each period"
        confirm(dialog)

    blank.page("Data", COUNTS)
    with in_dialog(blank, steps):
        blank.table(COUNTS).paste("2021", "12", (SAMPLES / "incremental_lags.csv").read_text().replace(",", "\t"))
    assert triangles(blank.project) == {"reported_counts": sample_triangle()}


def test_a_loss_run_is_reconciled_and_its_rows_set_aside_are_seen_and_saved(blank, file, tmp_path):
    rows = [f"C{n},2023-03-1{n},2023-04-1{n},2023-05-1{n},100" for n in range(9)] + [
        "BAD,2023-06-15,2023-01-15,2023-07-15,40"
    ]

    def steps(dialog):
        tallies = {row[0]: row[1:3] for row in shown(dialog.result_side)}
        assert (tallies["Read"], tallies["Used"]) == (["10", "940.00"], ["9", "900.00"])
        choose(dialog.result_side.chooser, "Rows set aside")
        assert ["BAD" in row for row in shown(dialog.result_side)] == [True]
        blank.will_answer(tmp_path / "aside.csv")
        QTest.mouseClick(dialog.save_button, LEFT)
        confirm(dialog)

    def dated(dialog):
        retype(dialog.form.controls["valuation_date"], "2023-12-31")
        steps(dialog)

    with in_dialog(blank, dated):
        drop(blank, file("\n".join(["claim_id,accident_date,report_date,transaction_date,paid", *rows])))
    assert triangles(blank.project)["paid_losses"] == {"2023": {12: 900}}
    saved = list(csv.reader((tmp_path / "aside.csv").read_text("utf-8-sig").splitlines()))
    assert len(saved) == 2 and "BAD" in saved[1]
    assert "BAD" not in blank.project.model_dump_json()


def test_the_data_request_is_for_the_chosen_methods_and_years(blank, tmp_path):
    def steps(dialog):
        for method, can_save in (("transaction_count", False), ("kittel", True)):
            QTest.keyClick(dialog.methods.boxes[method], Qt.Key.Key_Space)
            assert dialog.save_button.isEnabled() == can_save
        QTest.keyClick(dialog.first_year, Qt.Key.Key_Up)
        QTest.mouseClick(dialog.save_button, LEFT)

    before = blank.project
    blank.will_answer(tmp_path / "request.xlsx")
    with in_dialog(blank, steps, RequestDialog):
        blank.menu("Data request…")
    labels = {row[0] for row in openpyxl.load_workbook(tmp_path / "request.xlsx").worksheets[1].values}
    assert {"Paid losses, cumulative", "Case reserves", 2022, 2024} <= labels and not {"Open counts", 2021} & labels
    assert blank.project is before


def test_a_finding_links_to_its_cell_and_goes_when_that_is_mended(small):
    small.table(COUNTS).enter("2022", "36", "230")
    small.page("Data", "checks")
    findings = small.window.data.findings.list
    assert ["is 230, against 240" in text for text in findings.needs] == [True]
    findings.setFocus()
    small.press("Tab", "Return")
    assert small.place == (COUNTS, "2022", "36")
    small.type("250\n")
    small.page("Data", "checks")
    assert findings.needs == []


def test_the_keyboard_alone_settles_a_question_and_imports(user):
    def steps(dialog):
        assert "which table" in asked(dialog)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        assert dialog.isVisible()
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Down)
        user.qtbot.waitUntil(dialog.import_button.isEnabled)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    with in_dialog(user, steps):
        drop(user, SAMPLES / "long_german.csv")
    assert user.table(COUNTS).row("2020") == ["1,204", "1,530", "1,611", "1,640", "1,648"]


def test_a_whole_workbook_gives_both_lines_reserves_with_one_dialog_and_three_clicks(user):
    def steps(dialog):
        assert {row[3] for row in listed(dialog)} >= {"Auto Liability", "General Liability", "Whole company"}
        confirm(dialog)

    user.will_start()
    user.press("Ctrl+N")
    with in_dialog(user, steps):
        drop(user, IMPORTS / "01.xlsx")
    reserves = {each["name"]: each["selected"] for each in analyse(user.project).summary()["segments"]}
    assert list(reserves) == ["Auto Liability", "General Liability"] and min(reserves.values()) > 100_000
    user.page("Results", "totals")
    summary = user.table("totals.by_segment")
    assert [summary.text(name, "Selected reserve") for name in reserves] == [
        f"{each:,.0f}" for each in reserves.values()
    ]


def test_a_segment_typed_without_enter_counts(blank, file):
    def steps(dialog):
        line = dialog.form.controls["segment"].lineEdit()
        line.setFocus()
        line.selectAll()
        QTest.keyClicks(line, "Marine")
        confirm(dialog)

    with in_dialog(blank, confirm):
        drop(blank, file("Segment: Auto\nPaid losses\n" + SMALL_TEXT))
    with in_dialog(blank, steps):
        drop(blank, file({"Paid": grid_times(2)}))
    assert [each.name for each in blank.project.segments] == ["Auto", "Marine"]
    assert [triangles(blank.project, at)["paid_losses"] for at in (0, 1)] == [SMALL, times(2)]


def test_a_range_that_was_not_recognised_is_marked_with_the_mouse(blank, file):
    def steps(dialog):
        assert "no table was recognised" in asked(dialog)
        mark(dialog, (1, 1), (3, 3), dialog.source.mark)
        choose(dialog.form.controls["table"], "Paid losses")
        retype(dialog.form.controls["first_year"], "2022")
        confirm(dialog)

    with in_dialog(blank, steps):
        drop(blank, file("Alpha,one,two,three\nold,1100,1500,1650\nmiddling,1200,1700\nyoung,1300\n"))
    assert triangles(blank.project) == {"paid_losses": SMALL}


def test_a_folder_s_rows_keep_their_order_and_what_is_replaced_is_said(small, file, tmp_path):
    def steps(dialog):
        assert [(row[0][:5], row[-1]) for row in listed(dialog)] == [
            ("a.csv", "Replaces 10 figures."),
            ("z.csv", "Question: Nothing says which table this is."),
        ]
        answer(dialog, "Paid losses")
        assert [row[0][:5] for row in listed(dialog)] == ["a.csv", "z.csv"]
        confirm(dialog)

    (tmp_path / "sent").mkdir()
    file("Reported counts\n" + SMALL_TEXT, "sent/a.csv")
    file(SMALL_TEXT, "sent/z.csv")
    with in_dialog(small, steps):
        drop(small, tmp_path / "sent")
    assert triangles(small.project) == {"reported_counts": SMALL, "paid_losses": SMALL}


def test_no_message_in_the_dialog_names_a_flag(user):
    texts = []
    for path in sorted(each for each in IMPORTS.glob("*.*") if each.suffix not in (".toml", ".md")):
        dialog = ImportDialog(user.window, planned([path]), lambda: None)
        for number in range(min(3, len(dialog.plan.rows))):
            dialog.checklist.setCurrentItem(dialog.checklist.topLevelItem(number))
            texts += [asked(dialog), dialog.notes.text(), *listed(dialog)[number]]
        dialog.deleteLater()
    assert any(text.startswith("Question") for text in texts) and not [text for text in texts if "--" in text]


def test_a_list_whose_headings_are_all_unknown_words_comes_in_by_its_columns(blank, file):
    rows = ["Fnord,Blick,Wumpus,Grault", "2023,Closed,500,0", "2023,Open,200,900", "2024,Open,30,400", "2024,Open,5,60"]

    def steps(dialog):
        assert "what this list is" in asked(dialog)
        answer(dialog, "A loss run")
        for heading, field in (("Fnord", "Accident date"), ("Wumpus", "Paid"), ("Grault", "Case reserve")):
            choose(dialog.form.controls[f"holds.{heading}"], field)
        retype(dialog.date, "2024-12-31")
        assert dialog.form.controls["holds.Blick"].currentText() == "Status"
        assert slots(dialog)["All lines", "Case reserves"] == "1,360"
        click_slot(dialog, "All lines", "Paid losses")
        assert shown(dialog.result_side) == [["", "700"], ["35", ""]]
        confirm(dialog)

    with in_dialog(blank, steps):
        drop(blank, file("\n".join(rows), "claims 2024.csv"))
    found = triangles(blank.project)
    assert found["case_reserves"] == {"2023": {24: 900}, "2024": {12: 460}}
    assert found["open_counts"] == {"2023": {24: 1}, "2024": {12: 2}}
    later = file("\n".join([*rows, "2025,Open,7,80"]), "claims 2025.csv")
    assert triangles(import_file(blank.project, later, valuation_date="2025-12-31"))["paid_losses"]["2025"] == {12: 7}


def test_each_row_and_column_of_a_range_can_be_labelled_or_left_out(blank, file):
    def steps(dialog):
        mark(dialog, (0, 1), (3, 3), dialog.source.mark)
        answer(dialog, "Paid losses")
        for name, label in (("1", "2024"), ("2", ""), ("3", "2023"), ("4", "2022")):
            if f"labels.{name}" not in dialog.form.controls:
                retype(dialog.form.controls["first_year"], "2021")
            retype(dialog.form.controls[f"labels.{name}"], label) if label else clear(dialog, name)
        assert shown(dialog.result_side)[0] == ["1,100", "1,500", "1,650"]
        confirm(dialog)

    def clear(dialog, name):
        line = dialog.form.controls[f"labels.{name}"]
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Delete)
        QTest.keyClick(line, Qt.Key.Key_Return)
        QApplication.processEvents()

    with in_dialog(blank, steps):
        drop(blank, file("young,1300\nremark,777,888\nmiddling,1200,1700\nold,1100,1500,1650\n"))
    assert triangles(blank.project) == {"paid_losses": SMALL}


def test_a_gap_is_in_sight_and_is_filled_from_a_block_that_was_left_out(blank, file):
    def steps(dialog):
        assert not dialog.checklist.isVisible() and dialog.import_button.isEnabled()
        assert [slots(dialog)["All lines", each] for each in ("Paid losses", "Case reserves")] == ["4,650", "Missing"]
        click_slot(dialog, "All lines", "Reported losses")
        choose(dialog.filler, dialog.filler.itemText(0))
        assert slots(dialog)["All lines", "Reported losses"] == "9,300"
        assert slots(dialog)["All lines", "Case reserves"] == "From the others"
        confirm(dialog)

    with in_dialog(blank, steps):
        drop(blank, file({"Paid": GRID, "Zebra": grid_times(2)}))
    assert triangles(blank.project) == {"paid_losses": SMALL, "reported_losses": times(2)}


def test_the_mutual_s_folder_gives_three_lines_the_pool_and_the_selected_ultimates(user):
    def steps(dialog):
        assert not dialog.questions.isVisible()
        assert slots(dialog)["Auto Liability", "Paid losses"] == "57,856,473"
        confirm(dialog)

    user.will_start(date="2025-12-31")
    user.press("Ctrl+N")
    with in_dialog(user, steps):
        drop(user, IMPORTS.parent / "mutual" / "year-end")
    project = user.project
    assert [each.name for each in project.segments] == ["Auto Liability", "Homeowners", "Workers Comp"]
    assert len(project.pool.categories) == 6 and not any(each.calendar.paid_aoe for each in project.segments)
    auto = project.segments[0]
    assert (auto.ultimates.losses[2019], auto.triangles.paid_losses["2019"][84]) == (6_371_000, 6_320_774)
