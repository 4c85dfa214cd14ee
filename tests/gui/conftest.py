import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from aoe_engine import save_project
from aoe_gui.window import MainWindow
from tests.gui.user import User


@pytest.fixture
def charts():
    """Ask for this to have the charts drawn. Otherwise they stay blank, since they take longer than all the rest."""


@pytest.fixture
def user(qtbot, qapp, tmp_path, monkeypatch, request):
    """Someone in front of a fresh window, at the start page, with settings of their own."""
    if "charts" not in request.fixturenames:
        monkeypatch.setattr("aoe_gui.tables.chart_view._render", lambda *_: b"")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    for scope in (QSettings.Scope.UserScope, QSettings.Scope.SystemScope):
        QSettings.setPath(QSettings.Format.IniFormat, scope, str(tmp_path / "settings"))
    qapp.setOrganizationName("AOE Workbench tests")
    qapp.clipboard().clear()
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 728)
    person = User(window, qtbot)
    yield person
    person.leave()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qapp.clipboard().clear()
    assert not person.surprises, "a dialog opened that the test did not expect"
    assert not person.answers, "a dialog that the test expected never opened"


@pytest.fixture
def blank(user):
    """In a new project with origin years 2021 to 2024."""
    user.new_project("2024-12-31", 2021)
    return user


@pytest.fixture
def small(blank):
    """With four years of reported counts. The link ratios at 12 months are 1.5, 1.2 and 1.1."""
    blank.page("Data", "data.reported_counts")
    blank.table("data.reported_counts").paste("2021", "12", "100\t150\t165\t165\n200\t240\t252\n300\t330\n400\n")
    return blank


@pytest.fixture
def published(user):
    user.example("transaction-count")
    return user


@pytest.fixture
def three_lines(user):
    user.example("all-methods")
    return user


@pytest.fixture
def open_project(user, tmp_path):
    def open_it(project):
        save_project(project, tmp_path / "opened.aoe")
        user.will_answer(tmp_path / "opened.aoe")
        user.press("Ctrl+O")
        return tmp_path / "opened.aoe"

    return open_it
