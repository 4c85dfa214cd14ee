"""Starts the window, or says what the machine lacks for one."""

from __future__ import annotations

import argparse
import builtins
import ctypes
import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from aoe_gui.autosave import Autosave
    from aoe_gui.window import MainWindow

STYLE = ("-style", "Fusion")
"""The arguments that choose Qt's style as the application starts: to set it later takes 20 ms of the launch."""

_REINSTALL = "Install it again or, if it came as an archive, unpack all of that to a folder and start it from there."
_ON_LINUX = (
    "On Debian or Ubuntu, install them with:\n"
    "    sudo apt-get install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon0 "
    "libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 "
    "libxcb-shape0 libxcb-xinerama0"
)
_NO_DISPLAY = (
    "There is no display to open the window on{cause}. Run this in a desktop session, or over `ssh -X`. "
    "The `aoe` command does the same work without a window."
)


class _LaunchParser(argparse.ArgumentParser):
    """A parser whose help and errors reach the user even where there is no console."""

    def _print_message(self, message: str, file: Any = None) -> None:
        _say(message.rstrip(), file)


def _say(text: str, stream: TextIO | None) -> None:
    """Print a message, or show it in a box on Windows, where the window's program has no console."""
    if stream is not None:
        with suppress(OSError):
            print(text, file=stream, flush=True)
    elif windows := getattr(ctypes, "windll", None):
        windows.user32.MessageBoxW(None, text, "AOE Workbench", 0)


def launch(arguments: Sequence[str] | None) -> int:
    parser = _LaunchParser(prog="aoe-workbench", description="Open the AOE Workbench window.")
    parser.add_argument("project", nargs="?", type=Path, help="a project file (.aoe) to open")
    parser.add_argument("--version", action="store_true", help="show the version, and open no window")
    options = parser.parse_args(arguments)
    try:
        with _collector_paused():
            from aoe_engine import __version__

            if options.version:
                _say(__version__, sys.stdout)
                return 0
            if not (problem := _obstacle()):
                return _run(options.project)
    except Exception as error:  # whatever it is, the user must hear why no window comes
        problem = f"AOE Workbench cannot start ({type(error).__name__}: {error}).\n{_REINSTALL}"
    _say(problem, sys.stderr)
    return 1


def _collector_paused() -> AbstractContextManager[None]:
    """Pause the garbage collector before the engine is loaded, which saves some 30 ms.

    A plain import of `aoe_engine.collector` would load the whole engine first, so its file is run by itself.
    """
    engine = find_spec("aoe_engine")
    spec = PathFinder.find_spec("aoe_engine.collector", engine.submodule_search_locations) if engine else None
    if spec and spec.loader:
        collector = module_from_spec(spec)
        spec.loader.exec_module(collector)
    else:
        from aoe_engine import collector
    paused: AbstractContextManager[None] = collector.paused_for_loading()
    return paused


def _run(project: Path | None) -> int:
    from PySide6.QtWidgets import QApplication

    application = QApplication([*sys.argv[:1], *STYLE])
    window, autosave = start(project)
    status = application.exec()
    if not window.isVisible():  # else the desktop is shutting down, and unsaved work stays to be recovered
        autosave.close()
    window.files.release()
    return status


def start(project: Path | None) -> tuple[MainWindow, Autosave]:
    """Show the window, and open the work that a crash left behind, or else the project named."""
    from PySide6.QtCore import QCoreApplication, Qt
    from PySide6.QtGui import QGuiApplication

    from aoe_engine.collector import collect_while_idle, tune_for_edits
    from aoe_gui.autosave import Autosave, data_folder
    from aoe_gui.failures import report_unexpected_errors
    from aoe_gui.window import MainWindow

    def collect_if_inactive(state: Qt.ApplicationState) -> None:
        if state == Qt.ApplicationState.ApplicationInactive:
            collect_while_idle()

    QCoreApplication.setOrganizationName("AOE Workbench")
    QCoreApplication.setApplicationName("AOE Workbench")
    window = MainWindow()
    autosave = Autosave(window, window.document, data_folder() / "recovery")
    report_unexpected_errors(window, data_folder() / "errors.log", autosave.keep)
    window.show()
    tune_for_edits()
    if isinstance(application := QCoreApplication.instance(), QGuiApplication):
        application.applicationStateChanged.connect(collect_if_inactive)
    sys.setswitchinterval(0.0005)  # each call into Qt would wait ten times that for the thread that draws charts
    if not autosave.offer_recovery() and project:
        window.files.open(project)
    return window, autosave


def _obstacle() -> str:
    """Return why no window can open here, or "" if one can. Qt itself would abort if it cannot reach a display."""
    plain_import = builtins.__import__
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        remedy = _ON_LINUX if sys.platform.startswith("linux") else _REINSTALL
        return f"Qt's system libraries are missing ({error}).\n{remedy}"
    # For the sake of `from __feature__`, which is not used here, PySide would read the source of every later module.
    builtins.__import__ = plain_import
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if not sys.platform.startswith("linux") or platform != "xcb":
        return ""
    if not os.environ.get("DISPLAY"):
        return _NO_DISPLAY.format(cause="")
    package = find_spec("PySide6")
    plugin = Path(package.origin if package and package.origin else "").parent / "Qt/plugins/platforms/libqxcb.so"
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError as error:
        return f"Qt's system libraries are missing ({error}).\n{_ON_LINUX}"
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # The connection stays open: a display server may reset when its only client leaves.
    if xcb.xcb_connection_has_error(connection):
        return _NO_DISPLAY.format(cause=f" (DISPLAY is {os.environ['DISPLAY']}, which does not answer)")
    return ""
