"""The firm's name, its logo and the actuary's name, which go from one project to the next."""

from __future__ import annotations

from contextlib import suppress

from PySide6.QtCore import QSettings

from aoe_engine.errors import InvalidInputError
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project

_FIELDS = ("firm", "author", "logo")


def remember_firm(before: Project, after: Project) -> None:
    """Keep whichever of them an edit has changed. Merely opening someone else's project changes none."""
    for field in _FIELDS:
        if (value := getattr(after.review, field)) != getattr(before.review, field):
            QSettings().setValue(f"report/{field}", value)


def with_own_firm(project: Project) -> Project:
    """Give a new project the names and the logo that were last entered."""
    settings = QSettings()
    for field in _FIELDS:
        value = settings.value(f"report/{field}", settings.value("user") if field == "author" else None)
        if value and isinstance(value, str):
            with suppress(InvalidInputError):  # a setting that was spoilt must not keep a project from starting
                project = apply_edits(project, [(("review", field), value)])
    return project
