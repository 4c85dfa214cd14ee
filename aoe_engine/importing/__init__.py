"""From the client's files to tables: bytes, then cells, then a recognised layout, then the project."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from aoe_engine.project.changes import refuse_if_final
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project


def import_file(project: Project, path: str | os.PathLike[str], **choices: Any) -> Project:
    """The project with a file's tables in it. The choices are the options of `aoe import`, such as `table`."""
    from aoe_engine.importing.files.sources import Source
    from aoe_engine.importing.plan.plan import Reading

    imported = Reading(Source(Path(path)), project, validated(Choices, choices)).run()
    refuse_if_final(project, imported)
    return imported
