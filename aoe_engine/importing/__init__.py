"""Imports the client's files into a project.

Each folder is a stage: `files` reads sheets, `blocks` finds the tables on them, `plan` decides what each is, `tables`
and `loss_run` read their figures, and `applying` edits the project.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aoe_engine.errors import AoeError
from aoe_engine.project.changes import refuse_if_final
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project

if TYPE_CHECKING:
    from aoe_engine.importing.plan.plan import Plan

_Place = str | os.PathLike[str]


def import_file(project: Project, path: _Place | Iterable[_Place], **choices: Any) -> Project:
    """Return the project with the tables of one or more files or folders in it.

    The choices are those of `aoe import`.
    """
    from aoe_engine.importing.plan.questions import result_of

    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    blocks = choices.pop("blocks", {})
    imported = result_of(plan_for(project, paths, validated(Choices, choices), blocks))
    refuse_if_final(project, imported)
    return imported


def plan_for(
    project: Project,
    paths: Iterable[_Place],
    choices: Choices,
    blocks: Mapping[int, Mapping[str, Any]],
    remembers: bool = True,
) -> Plan:
    """Make the plan for importing some files. `blocks` has choices for single rows of the plan, by their numbers."""
    from aoe_engine.importing.files.sources import sources_at
    from aoe_engine.importing.plan.plan import Plan

    plan, waiting = Plan(sources_at(map(Path, paths)), project, choices, remembers=remembers).make(), dict(blocks)
    # One choice can bring to light the row that another is for.
    while known := [row for row in plan.rows if row.number in waiting]:
        for row in known:
            for key, value in waiting.pop(row.number).items():
                plan = plan.with_answer(row, key, value)
        plan = plan.make()
    if unknown := [number for number in waiting if number not in plan.numbers.values()]:
        raise AoeError(f"There is no block {unknown[0]}. The plan has {len(plan.rows)}.")
    return plan
