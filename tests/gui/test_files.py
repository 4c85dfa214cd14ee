import json
import shutil
from threading import Event

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton

from aoe_engine.project.storage import load_project
from aoe_gui.background import Cancelled, run_with_progress


def test_saving_takes_in_the_typing_and_clears_the_mark(small, tmp_path):
    window, path = small.window, tmp_path / "review.aoe"
    assert window.isWindowModified()
    small.will_answer(path)
    small.press("Ctrl+S")
    small.table("data.reported_counts").click("2024", "12")
    small.type("444")
    small.press("Ctrl+S")
    assert load_project(path).segments[0].triangles.reported_counts["2024"] == {12: 444}
    assert (window.isWindowModified(), small.place) == (False, ("data.reported_counts", "2024", "12"))
    assert window.windowTitle().startswith("review.aoe")
    small.press("Ctrl+Z")
    assert window.isWindowModified()
    small.press("Ctrl+Y")
    assert not window.isWindowModified()


@pytest.mark.parametrize("keys", ["Ctrl+N", "Ctrl+O", "Ctrl+W", "Ctrl+Q"])
def test_cancel_keeps_unsaved_work(published, keys):
    published.click(published.control("Currency"))
    published.type("s")
    published.will_answer("Cancel")
    published.press(keys)
    assert published.messages == ["Save the changes to this project?"]
    assert published.window.isVisible()
    assert published.project.currency == "USDs"


def test_unsaved_work_is_kept_if_the_save_is_cancelled_and_dropped_on_discard(small):
    before = small.project
    small.will_answer("Save", None)
    small.press("Ctrl+N")
    assert small.project == before
    small.will_answer("Discard")
    small.will_start()
    small.press("Ctrl+N")
    assert small.project.segments[0].triangles.reported_counts == {}
    assert not small.window.isWindowModified()


def test_closing_can_save_first(small, tmp_path):
    before = small.project
    small.will_answer("Save", tmp_path / "kept.aoe")
    small.press("Ctrl+W")
    assert load_project(tmp_path / "kept.aoe") == before
    assert [button.text() for button in small.window.start_page.recent] == ["kept"]


def test_a_name_without_its_ending_does_not_overwrite_unasked(small, tmp_path):
    (tmp_path / "old.aoe").write_text("last year's")
    small.will_answer(tmp_path / "old", "No")
    small.press("Ctrl+Shift+S")
    assert (tmp_path / "old.aoe").read_text() == "last year's"
    assert small.window.isWindowModified()


def test_a_save_that_fails_says_so_and_stays_unsaved(blank, tmp_path):
    path = tmp_path / "gone" / "review.aoe"
    path.parent.mkdir()
    blank.will_answer(path)
    blank.press("Ctrl+S")
    blank.window.files.release()  # Windows removes no folder with an open file in it
    shutil.rmtree(path.parent)
    blank.fill_in("Client", "Acme")
    blank.will_answer("Ok")
    blank.press("Ctrl+S")
    assert "review.aoe" in blank.messages[-1]
    assert blank.window.isWindowModified()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b'{"format": "aoe-workbench", "ver', "damaged"),
        (b"PK\x03\x04\xff\xfe\x80", "damaged"),
        (json.dumps({"format": "aoe-workbench", "version": 99, "project": {}}).encode(), "newer version"),
    ],
    ids=["cut short", "not text", "newer"],
)
def test_a_file_that_cannot_be_read_is_left_alone_and_so_is_the_open_project(published, tmp_path, content, reason):
    path = tmp_path / "bad.aoe"
    path.write_bytes(content)
    published.will_answer(path, "Ok")
    published.press("Ctrl+O")
    assert reason in published.messages[0]
    assert (path.read_bytes(), published.reserve) == (content, "7,244,807")


def test_a_cancelled_export_writes_nothing(published, tmp_path):
    published.will_answer(None)
    published.press("Ctrl+Shift+X")
    assert not list(tmp_path.rglob("*.xlsx"))
    assert published.window.statusBar().currentMessage() == ""


def test_cancel_stops_long_work(user, qapp):
    pressed = Event()

    def press_cancel():
        if isinstance(dialog := qapp.activeModalWidget(), QDialog):
            dialog.findChild(QDialogButtonBox).findChild(QPushButton).click()
            pressed.set()

    def work(report):
        pressed.wait(60)
        report(0.5)

    watch = QTimer(interval=5, timeout=press_cancel)
    watch.start()
    with pytest.raises(Cancelled):
        run_with_progress(user.window, "Working…", work)
    watch.stop()
