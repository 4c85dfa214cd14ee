"""The menus. Every action of the window has its entry here."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from aoe_engine import __version__
from aoe_engine.examples import EXAMPLES
from aoe_gui.commands.importing import ImportCommands
from aoe_gui.commands.job import JobCommands
from aoe_gui.commands.review import ReviewCommands
from aoe_gui.commands.segments import SegmentCommands
from aoe_gui.dialogs.manual import Manual
from aoe_gui.failures import tell
from aoe_gui.files import recent_files
from aoe_gui.preferences.display import ZOOMS
from aoe_gui.preferences.theme import THEMES, chosen_theme
from aoe_gui.tables.focus import finish_typing
from aoe_gui.tables.grid import Grid
from aoe_gui.tabs.page import POINTS
from aoe_gui.workspace import Workspace

Standard = QKeySequence.StandardKey

_UNLESS_FINAL = (
    "methods",
    "earlier_year",
    "add_segment",
    "rename_segment",
    "duplicate_segment",
    "remove_segment",
    "note",
    "finalise",
)


def text_of(action: QAction) -> str:
    """Return an action's text without the mark of its access key."""
    return action.text().replace("&", "")


class Menus:
    def __init__(self, window: Workspace, imports: ImportCommands, review: ReviewCommands, job: JobCommands) -> None:
        self._window, self._imports, self._reviews, self._job = window, imports, review, job
        self.actions: list[QAction] = []
        self.by_key: dict[str, QAction] = {}
        """The actions that other code refers to, by a key that stays the same when their text is reworded."""
        self.of_project: list[QAction] = []
        """The actions that need an open project."""
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        bar.addMenu(self._segment(window.segment_menu))
        self._review(bar.addMenu("&Review"))
        self._view(bar.addMenu("&View"))
        self._help(bar.addMenu("&Help"))

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | Standard = "",
        always: bool = False,
        key: str = "",
    ) -> QAction:
        """Add an action to a menu. With `always` it needs no open project, and with a `key` it is put in `by_key`."""
        action = menu.addAction(text)
        self.actions.append(action)
        if key:
            self.by_key[key] = action
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: finish_typing())
        action.triggered.connect(lambda: act())
        if not always:
            self.of_project.append(action)
        return action

    def _file(self, menu: QMenu) -> None:
        files = self._window.files
        self._add(menu, "&New project…", self._job.new, Standard.New, always=True)
        self._add(menu, "&Open…", files.open, Standard.Open, always=True)
        recent, examples = menu.addMenu("Open &recent"), menu.addMenu("Open e&xample")

        def list_recent() -> None:
            recent.clear()
            for path in recent_files():
                recent.addAction(str(path).replace("&", "&&"), partial(files.open, path))
            recent.setEnabled(not recent.isEmpty())

        menu.aboutToShow.connect(list_recent)
        for name, example in EXAMPLES.items():
            self._add(examples, example.title, partial(files.open_example, name), always=True)
        menu.addSeparator()
        self._add(menu, "&Save", files.save, Standard.Save)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        imports = self._imports
        self._add(menu, "&Import files…", imports.choose_file, "Ctrl+I", always=True, key="import_files")
        self._add(menu, "Import a &folder…", imports.choose_folder, always=True)
        self._add(menu, "Import the clip&board…", imports.take_clipboard, "Ctrl+Shift+V", always=True)
        self._add(menu, "&Data request…", imports.write_request, key="request")
        menu.addSeparator()
        self._add(menu, "Expor&t…", files.export_with_options, "Ctrl+Shift+E", key="export")
        self._add(menu, "Export to &Excel…", partial(files.export, ".xlsx"), "Ctrl+Shift+X", key="export_excel")
        self._add(menu, "Export to &PDF…", partial(files.export, ".pdf"), "Ctrl+P", key="export_pdf")
        menu.addSeparator()
        self._add(menu, "&Close project", self._window.close_project, "Ctrl+W")
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", always=True)

    def _edit(self, menu: QMenu) -> None:
        stack = self._window.document.undo_group
        undo, redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
        undo.setShortcut(Standard.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()

        def on_grid(key: str, text: str, act: Callable[[Grid], object], keys: str | Standard = "") -> None:
            def act_on_grid() -> None:
                if grid := self._window.current_tab.enter_grid():
                    act(grid)

            self._add(menu, text, act_on_grid, keys, key=key)

        on_grid("cut", "Cu&t", Grid.cut, Standard.Cut)
        on_grid("copy", "&Copy", Grid.copy, Standard.Copy)
        on_grid("copy_table", "Copy ta&ble", Grid.copy_table, "Ctrl+Shift+C")
        on_grid("copy_displayed", "Copy table as displa&yed", lambda grid: grid.copy_table(as_displayed=True))
        on_grid("copy_chart", "Copy c&hart", self._copy_chart)
        on_grid("paste", "&Paste", Grid.paste, Standard.Paste)
        on_grid("paste_diagonal", "Paste onto the latest dia&gonal", Grid.paste_on_diagonal)
        on_grid("clear", "C&lear\tDel", Grid.clear_cells)
        on_grid("fill_down", "Fill &down", lambda grid: grid.fill(down=True), "Ctrl+D")
        on_grid("fill_right", "Fill r&ight", lambda grid: grid.fill(down=False), "Ctrl+R")
        menu.addSeparator()
        on_grid("act", "&Strike out ratio, or select average\tSpace", Grid.act)
        on_grid("act_on_row", "Select average for &all ages\tShift+Space", Grid.act_on_row)
        menu.addSeparator()
        self._add(menu, "Add an earlier year", self._job.add_earlier_year, key="earlier_year")
        self._add(menu, "Add a later year…", self._job.add_later_year, key="later_year")
        menu.addSeparator()
        self._add(menu, "&Find…", self._window.finder.open, Standard.Find)
        self._add(menu, "Find ne&xt", partial(self._window.finder.step, 1), "F3")
        self._add(menu, "Find pre&vious", partial(self._window.finder.step, -1), "Shift+F3")
        menu.addSeparator()
        self._add(menu, "N&ote…", self._reviews.note, "Shift+F2", key="note")
        self._add(menu, "&Explain this number", self._window.show_explanation, "Ctrl+E", key="explain")

    def _copy_chart(self, grid: Grid) -> None:
        for chart in self._window.current_tab.cards[grid.table.key].charts[:1]:
            QApplication.clipboard().setImage(chart.picture())

    def _segment(self, menu: QMenu) -> QMenu:
        document = self._window.document
        commands = SegmentCommands(self._window, document)
        self._add(menu, "&Add segment…", commands.add, key="add_segment")
        self._add(menu, "Re&name segment…", commands.rename, key="rename_segment")
        self._add(menu, "&Duplicate segment…", commands.duplicate, key="duplicate_segment")
        self._add(menu, "&Remove segment", commands.remove, key="remove_segment")
        menu.addSeparator()
        self._add(menu, "Ne&xt segment", partial(commands.turn, 1), "Ctrl+PgDown")
        self._add(menu, "&Previous segment", partial(commands.turn, -1), "Ctrl+PgUp")
        return menu

    def _review(self, menu: QMenu) -> None:
        window, review = self._window, self._reviews
        self._add(menu, "Methods in &use…", self._job.choose_methods, key="methods")
        self._add(menu, "&Meeting sheet…", review.meeting_sheet)
        for text, key in (
            ("Open &points", POINTS),
            ("&Interview", "interview_claims"),
            ("Report and &narrative", "report"),
            ("&Log of changes", "log"),
        ):
            self._add(menu, text, partial(window.reveal, key))
        self._add(menu, "&Your name…", review.ask_name)
        menu.addSeparator()
        for text, key in (
            ("&Accounting date", "accounting"),
            ("Run-off &basis", "wind_down"),
            ("&Schedule P", "schedule_p"),
        ):
            self._add(menu, text, partial(window.reveal, key))
        self._add(menu, "&Compare with a project…", review.compare)
        menu.addSeparator()
        self._add(menu, "Mark as &final", review.finalise, key="finalise")
        self._add(menu, "Re&open…", review.reopen, key="reopen")
        menu.addSeparator()
        self._add(menu, "&Roll forward…", review.roll_forward)

    def enable(self, has_project: bool) -> None:
        """Enable the actions that apply to the project as it is now, and disable the others."""
        document = self._window.document
        keys = list(_UNLESS_FINAL) if document.is_locked else ["reopen"]
        if len(document.project.segments) == 1:
            keys.append("remove_segment")
        if document.project.units > 1:
            keys.append("thousands")
        disabled = {self.by_key[key] for key in keys}
        if not has_project:
            disabled.update(self.of_project)
        for action in self.actions:
            action.setEnabled(action not in disabled)

    def _view(self, menu: QMenu) -> None:
        window = self._window
        for number, tab in enumerate(window.pages, 1):
            self._add(menu, f"&{number} {tab.title}", partial(window.show_tab, tab), f"Ctrl+{number}")
        self._add(menu, "Next &table", partial(window.focus_next_table, 1), "F6")
        self._add(menu, "Previous ta&ble", partial(window.focus_next_table, -1), "Shift+F6")
        menu.addSeparator()
        self._add(menu, "&Walkthrough", window.toggle_guide, "Ctrl+G")
        self._add(menu, "&Next step", partial(window.walk, window.guide.next), "Ctrl+]")
        self._add(menu, "&Keep as it is, and go on", partial(window.walk, window.guide.keep), "Ctrl+K")
        self._add(menu, "&Previous step", partial(window.walk, window.guide.back), "Ctrl+[")
        self._add(menu, "Back along the &explanation", window.explanation.back, "Alt+Left")
        menu.addSeparator()
        self._add(menu, "&Fold or unfold the list of pages", window.toggle_outline, "Ctrl+L")
        self._add(menu, "Amounts in thou&sands", self._toggle_thousands, "Ctrl+T", key="thousands").setCheckable(True)
        self._add(menu, "Zoom &in", partial(self._zoom, 1)).setShortcuts(
            [QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")]
        )
        self._add(menu, "Zoom &out", partial(self._zoom, -1), "Ctrl+-")
        self._add(menu, "&Usual size", partial(self._zoom, 0), "Ctrl+0")
        self._add(menu, "&Legend", window.show_legend, always=True)
        themes, group = menu.addMenu("T&heme"), QActionGroup(menu)
        for key, text in THEMES.items():
            action = group.addAction(self._add(themes, text, partial(self._set_theme, key), always=True))
            action.setCheckable(True)
            action.setChecked(key == chosen_theme())

    def _toggle_thousands(self) -> None:
        self._window.document.display.in_thousands = self.by_key["thousands"].isChecked()
        self._window.redraw()

    def _zoom(self, way: int) -> None:
        """Zoom the tables one step in (1) or out (-1), or back to their usual size (0)."""
        display = self._window.document.display
        if way > 0:
            display.zoom = min((each for each in ZOOMS if each > display.zoom), default=display.zoom)
        elif way < 0:
            display.zoom = max((each for each in ZOOMS if each < display.zoom), default=display.zoom)
        else:
            display.zoom = 1.0
        QSettings().setValue("zoom", str(display.zoom))
        self._window.redraw()
        self._window.statusBar().showMessage(f"Tables at {display.zoom:.0%}", 4000)

    def _set_theme(self, key: str) -> None:
        QSettings().setValue("theme", key)
        self._window.repaint_in_theme()

    def _show_manual(self) -> None:
        (self._window.findChild(Manual) or Manual(self._window)).show()

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", self._show_manual, "F1", always=True)
        about = (
            f"AOE Workbench {__version__}\n\nEstimates the reserve for adjusting and other expense. It works offline."
        )
        self._add(menu, "&About", lambda: tell(self._window, "About", about), always=True)
