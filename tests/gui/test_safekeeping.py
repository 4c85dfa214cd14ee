"""Recovery after a crash, files that others hold or change, and unexpected errors."""

import shutil
import sys

import pytest

from aoe_engine import example, load_project, save_project, set_values
from aoe_gui.autosave import Autosave
from aoe_gui.failures import report_unexpected_errors
from aoe_gui.window import MainWindow
from tests.support.programs import python

CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from aoe_gui import autosave as recovery
from aoe_gui.window import MainWindow

recovery.PAUSE = 1
application, window = QApplication([]), MainWindow()
recovery.Autosave(window, window.document, Path("recovery"))
window.files.open(Path("review.aoe"))
window.document.edit([(("trend",), 0.0)], "Trend")
watch = QTimer(interval=5, timeout=lambda: any(Path("recovery").glob("*.aoe")) and os.kill(os.getpid(), 9))
watch.start()
application.exec()
"""
AS_PUBLISHED, WITH_NO_TREND = "7,244,807", "6,574,732"


@pytest.fixture
def path(tmp_path):
    save_project(example("transaction-count"), tmp_path / "review.aoe")
    return tmp_path / "review.aoe"


@pytest.fixture
def opened(user, path):
    user.will_answer(path)
    user.press("Ctrl+O")
    return user


@pytest.fixture
def autosave(user, tmp_path):
    autosave = Autosave(user.window, user.window.document, tmp_path / "recovery")
    yield autosave
    autosave.close()


def copies(tmp_path):
    return list(tmp_path.glob("recovery/*.aoe"))


def test_work_is_recovered_after_the_process_is_killed(user, autosave, path, tmp_path):
    assert python("-c", CRASH, folder=tmp_path).returncode in (-9, 9)
    user.will_answer("Cancel")
    assert not autosave.offer_recovery()
    user.will_answer("Open")
    assert autosave.offer_recovery()
    assert str(path) in user.messages[-1]
    assert (user.reserve, user.window.isWindowModified()) == (WITH_NO_TREND, True)
    assert load_project(path) == example("transaction-count")
    user.settle()
    user.press("Ctrl+S")
    autosave.keep().result()
    assert load_project(path).segments[0].trend == 0
    assert not copies(tmp_path)


def test_a_running_windows_copy_is_not_offered_and_a_discarded_one_goes(opened, autosave, tmp_path):
    opened.fill_in("Client", "Acme")
    autosave.keep().result()
    [copy] = copies(tmp_path)
    assert load_project(copy).client == "Acme"
    other = Autosave(opened.window, opened.window.document, tmp_path / "recovery")
    assert not other.offer_recovery()
    shutil.copy(copy, copy.with_stem("left"))
    opened.will_answer("Discard")
    assert not other.offer_recovery()
    assert copies(tmp_path) == [copy]
    other.close()


def test_a_copy_that_cannot_be_written_is_mentioned(opened, autosave, tmp_path):
    (tmp_path / "recovery").touch()
    opened.fill_in("Client", "Acme")
    autosave.keep().result()
    opened.settle()
    assert "save soon" in opened.window.statusBar().currentMessage()


def test_a_file_changed_on_disk_is_overwritten_only_on_purpose(opened, path):
    save_project(set_values(load_project(path), {"client": "Theirs"}), path)
    opened.fill_in("Client", "Ours")
    opened.will_answer("No")
    opened.press("Ctrl+S")
    assert "changed on disk" in opened.messages[-1]
    assert (load_project(path).client, opened.window.isWindowModified()) == ("Theirs", True)
    opened.will_answer("Yes")
    opened.press("Ctrl+S")
    assert (load_project(path).client, load_project(f"{path}.bak").client) == ("Ours", "Theirs")


def test_a_file_that_is_open_in_another_window_says_so_until_it_is_closed_there(user, path):
    other = MainWindow()
    other.files.open(path)
    user.settle()  # back to this window: the other may have shown its progress, and taken the keys
    user.will_answer(path, "No")
    user.press("Ctrl+O")
    assert "another window" in user.messages[-1]
    assert not user.window.has_project
    other.close_project()
    other.deleteLater()
    user.will_answer(path)
    user.press("Ctrl+O")
    assert user.reserve == AS_PUBLISHED


def test_a_backup_opens_as_a_project_with_no_file(opened, path):
    opened.fill_in("Client", "Regretted")
    opened.press("Ctrl+S")
    opened.will_answer(f"{path}.bak")
    opened.press("Ctrl+O")
    assert (opened.project, opened.window.document.path) == (example("transaction-count"), None)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_keeps_the_work_and_logs_no_client_data(opened, autosave, tmp_path, monkeypatch):
    def fail(project, _previous):
        raise KeyError(f"{project.client} paid {project.segments[0].calendar.paid_aoe}")

    opened.fill_in("Client", "Secret Mutual")
    before, log = opened.project, tmp_path / "errors.log"
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    report_unexpected_errors(opened.window, log, lambda: autosave.keep().result())
    monkeypatch.setattr("aoe_gui.document.Analysis", fail)
    opened.will_answer("Ok")
    opened.menu("Mark as final")
    assert "still open" in opened.messages[-1]
    assert opened.project == load_project(copies(tmp_path)[0]) == before
    text = log.read_text()
    assert "KeyError" in text
    assert "aoe_gui.document, line" in text
    assert not any(secret in text for secret in ("Secret", "6105000", str(tmp_path)))


def test_a_file_that_is_open_on_another_machine_says_who_has_it(user, path):
    path.with_name(".review.aoe.lock").write_text("4711\nAOE Workbench\nLAPTOP-7\nanalyst\n")
    user.will_answer(path, "Yes")
    user.press("Ctrl+O")
    assert "review.aoe is open by analyst on LAPTOP-7" in user.messages[-1]
    assert user.reserve == AS_PUBLISHED
    user.window.close_project()
    assert not path.with_name(".review.aoe.lock").exists()


def test_a_typesetter_that_aborts_leaves_the_window_and_the_work(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "aoe_engine.export.typesetting._command", lambda: [sys.executable, "-c", "import os; os._exit(134)"]
    )
    opened.fill_in("Client", "Acme")
    opened.will_answer(tmp_path / "out.pdf", "Ok")
    opened.menu("Export to PDF…")
    assert "typesetting of the PDF stopped" in opened.messages[-1]
    assert (opened.project.client, opened.reserve, (tmp_path / "out.pdf").exists()) == ("Acme", AS_PUBLISHED, False)
