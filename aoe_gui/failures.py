"""Messages for what went wrong."""

from __future__ import annotations

import datetime as dt
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from aoe_engine import __version__
from aoe_engine.errors import AoeError, InvalidInputError
from aoe_gui.widgets.text import sentence

Button = QMessageBox.StandardButton

_LONGEST_LOG = 2**20


def tell(
    parent: QWidget, title: str, text: str, buttons: Button = Button.Ok, names: Mapping[Button, str] | None = None
) -> Button:
    """Show a message, and return the button pressed. It is in plain text, since it may quote the user's own.

    `names` gives buttons words of their own.
    """
    icon = QMessageBox.Icon.Warning if buttons == Button.Ok else QMessageBox.Icon.Question
    box = QMessageBox(icon, title, text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for which, name in (names or {}).items():
        box.button(which).setText(name)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def reason_of(error: AoeError) -> str:
    """Return an error's reason as a sentence, without the key of the value, which means nothing in the window."""
    return sentence(error.reason if isinstance(error, InvalidInputError) else str(error))


def report_unexpected_errors(window: QWidget, log: Path, keep_work: Callable[[], object]) -> None:
    """Install the handler for errors that nothing catches. It calls `keep_work`, writes the log and tells the user."""
    showing = False

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal showing
        if showing:
            return
        showing = True
        with suppress(Exception):
            keep_work()
        text = f"The last action failed ({kind.__name__}). Your project is still open, and can be saved."
        with suppress(OSError):
            _write_log(log, error)
            text += f"\n\nThe place in the program is noted in {log}, which holds none of the client's data."
        tell(window, "Unexpected error", text)
        showing = False

    sys.excepthook = report


def _write_log(log: Path, error: BaseException) -> None:
    """Add an error's traceback to the log.

    Its message may quote the client's data, and a folder's name the client, so both are left out.
    """
    lines = [
        f"{dt.datetime.now():%Y-%m-%d %H:%M:%S} version {__version__}, Python {sys.version.split()[0]} on "
        f"{sys.platform}"
    ]
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    for each in causes:
        lines.append(type(each).__name__)
        for frame, number in traceback.walk_tb(each.__traceback__):
            lines.append(f"  {frame.f_globals.get('__name__')}, line {number}, in {frame.f_code.co_qualname}")
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w" if log.exists() and log.stat().st_size > _LONGEST_LOG else "a", encoding="utf-8") as stream:
        stream.write("\n".join(lines) + "\n\n")
