"""The deliverables: a workbook with live formulas, and a PDF with the same numbered exhibits."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from aoe_engine.errors import AoeError
from aoe_engine.files import write_file
from aoe_engine.project.model import Project


def export_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Write the exhibits as a workbook (.xlsx) or a PDF (.pdf). If that fails, an earlier file stays whole."""
    export_with_progress(project, Path(path), lambda _share: None)


def export_with_progress(project: Project, path: Path, progress: Callable[[float], None]) -> None:
    """`progress` hears the share done, and may raise to stop the work."""
    # Imported here, so that the libraries behind them load only when someone exports.
    from aoe_engine.export.binder import Binder

    if path.suffix.lower() == ".xlsx":
        from aoe_engine.export.workbook import build
    elif path.suffix.lower() == ".pdf":
        from aoe_engine.export.report import build
    else:
        raise AoeError(f"Cannot export to {path}: the name must end in .xlsx or .pdf.")
    binder = Binder(project, lambda share: progress(0.3 * share))
    content = build(binder, lambda share: progress(0.3 + 0.7 * share))
    progress(1.0)
    write_file(path, content)
