"""The deliverables: a report, and a workbook with live formulas and the same numbered exhibits."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aoe_engine.collector import collecting_seldom
from aoe_engine.errors import AoeError
from aoe_engine.export.options import ExportOptions
from aoe_engine.files import write_file
from aoe_engine.project.edits import validated
from aoe_engine.project.model import Project

if TYPE_CHECKING:
    from aoe_engine.export.binder import Binder

# The writers are imported where they are used, so that the libraries behind them load only when someone exports.


def export_project(project: Project, path: str | os.PathLike[str], **options: Any) -> None:
    """Write a workbook (.xlsx) or a report (.pdf). If that fails, an earlier file stays whole.

    The options are `size`, `exhibits`, `segments`, `paper`, `units`, `formulas` and `narrative`.
    """
    export_with_progress(project, Path(path), lambda _share: None, validated(ExportOptions, options))


@collecting_seldom()
def export_with_progress(
    project: Project, path: Path, progress: Callable[[float], None], options: ExportOptions | None = None
) -> None:
    """Export as `export_project` does. `progress` is called with the share done, and may raise to stop the work."""
    from aoe_engine.export.binder import Binder

    if path.suffix.lower() not in (".xlsx", ".pdf"):
        raise AoeError(f"Cannot export to {path}: the name must end in .xlsx or .pdf.")
    binder = Binder(project, lambda share: progress(0.3 * share), options)
    write_binder(binder, path, lambda share: progress(0.3 + 0.7 * share))


def write_binder(binder: Binder, path: Path, progress: Callable[[float], None]) -> None:
    """Write the binder's exhibits as a workbook or a report, according to the suffix of `path`."""
    if not binder.indexes:
        raise AoeError("Choose at least one segment to export.")
    if path.suffix.lower() == ".xlsx":
        from aoe_engine.export.workbook import build
    else:
        from aoe_engine.export.report import build
    try:
        content = build(binder, progress)
    except MemoryError as error:
        raise AoeError("There is not enough memory for this export. Try fewer segments, or a smaller size.") from error
    progress(1.0)
    write_file(path, content)
