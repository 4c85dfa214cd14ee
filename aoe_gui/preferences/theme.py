"""The light and dark themes: their style sheet, and the colours of the one in use."""

from __future__ import annotations

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from aoe_engine.exhibit.palette import DARK, LIGHT, Palette

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}

_STYLE = """
#card, #panel {{ background: {paper}; border: 1px solid {line}; border-radius: 6px; }}
#notice {{ background: {flagged}; border-radius: 6px; }}
#header {{ background: {paper}; border-bottom: 1px solid {line}; }}
#title {{ font-weight: 600; }}
QToolButton#title {{ border: 1px solid transparent; }}
QToolButton#title:focus {{ border-color: {accent}; }}
QCommandLinkButton {{ border: 1px solid transparent; border-radius: 6px; }}
QCommandLinkButton:hover, QCommandLinkButton:focus {{ background: {paper}; }}
QCommandLinkButton:focus {{ border-color: {accent}; }}
#heading {{ font-size: 13pt; font-weight: 600; }}
#reserve {{ font-size: 16pt; font-weight: 600; color: {accent}; }}
#corner {{ background: {header}; color: {quiet}; }}
#quiet {{ color: {quiet}; }}
#doubt {{ color: {warning}; }}
#point {{ border-top: 1px solid {line}; }}
#stop, #check {{ color: {warning}; font-weight: 600; padding: 1px 5px; border-radius: 4px; }}
#stop {{ background: {warning}; color: {paper}; }}
#check {{ background: {flagged}; }}
QPushButton#stop, QPushButton#check {{ border: 1px solid {warning}; padding: 4px 10px; }}
QPushButton#stop:focus, QPushButton#check:focus {{ border: 2px solid {accent}; padding: 3px 9px; }}
QPushButton#offer {{ background: {accent}; color: {paper}; border-radius: 4px; padding: 3px 14px; }}
QPushButton#offer:focus {{ border: 2px solid {text}; padding: 1px 12px; }}
#refusal {{ color: {warning}; font-weight: 600; }}
#note {{ background: {flagged}; color: {text}; border: 1px solid {warning}; border-radius: 4px; }}
#outline {{ background: {backdrop}; border: none; }}
#outline::item {{ padding: 3px 0; }}
#outline::item:selected {{ background: {chosen}; color: {text}; }}
QTextBrowser {{ background: {paper}; border: none; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 7px 13px; border-bottom: 3px solid transparent; color: {quiet}; }}
QTabBar::tab:selected {{ border-bottom-color: {accent}; color: {text}; }}
QTabBar::tab:focus {{ background: {chosen}; }}
"""
# Fusion draws these edges darker than the background, where they cannot be seen in the dark.
_DARK_STYLE = """
QCheckBox::indicator:unchecked, QListWidget::indicator:unchecked {{
    width: 11px; height: 11px; border: 1px solid {quiet}; background: {paper};
}}
QCheckBox::indicator:unchecked:focus {{ border-color: {accent}; }}
"""

_applied: list[Palette] = []


def colours() -> Palette:
    return _applied[0] if _applied else LIGHT


def chosen_theme() -> str:
    return str(QSettings().value("theme", "system"))


def apply_theme() -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    wanted = {"light": LIGHT, "dark": DARK}.get(chosen_theme(), DARK if system_is_dark else LIGHT)
    if _applied == [wanted]:
        return
    _applied[:] = [wanted]
    role = QPalette.ColorRole
    palette = QPalette(QColor(wanted.header), QColor(wanted.backdrop))
    for colour, roles in (
        (wanted.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (wanted.paper, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (wanted.accent, (role.Highlight, role.Link, role.LinkVisited, role.Accent)),
        (wanted.quiet, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(wanted.series[2]))
    application.setPalette(palette)
    style = _STYLE + _DARK_STYLE if wanted is DARK else _STYLE
    application.setStyleSheet(style.format(**wanted._asdict()))
