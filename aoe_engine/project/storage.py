"""The `.aoe` file: versioned JSON that holds a project's inputs and selections."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from aoe_engine.errors import FileError, InvalidInputError
from aoe_engine.files import read_file, write_file
from aoe_engine.project.digest import digest
from aoe_engine.project.edits import apply_edits, validated
from aoe_engine.project.fields import Model
from aoe_engine.project.migrations import MIGRATIONS
from aoe_engine.project.model import Project

FORMAT = "aoe-workbench"
LARGEST_FILE = 200 * 2**20

VERSION = len(MIGRATIONS) + 1


class _File(Model):
    format: str = FORMAT
    version: int
    project: Project


def project_bytes(project: Project) -> bytes:
    # Defaults are written too, so that a later change of default cannot change a saved review.
    file = _File(version=VERSION, project=project)
    for indent in (1, None):
        if len(content := TypeAdapter(_File).dump_json(file, indent=indent) + b"\n") <= LARGEST_FILE:
            return content
    raise FileError(
        f"The project would take {len(content) / 2**20:,.0f} MB, and one of over {LARGEST_FILE / 2**20:,.0f} MB "
        "cannot be opened again. Keep fewer segments in it, or triangles by longer periods."
    )


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Write the project, and keep the file that it replaces as NAME.bak. On a failure, that file stays whole."""
    write_file(Path(path), project_bytes(project), keep_earlier=True)


def load_project(path: str | os.PathLike[str]) -> Project:
    """Read a project saved by this or any earlier version."""
    path = Path(path)
    damaged = f"{path} is damaged, or is not an AOE Workbench project"
    try:
        content = json.loads(read_file(path, LARGEST_FILE), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise FileError(f"{damaged}: it cannot be read from line {error.lineno} on. Open a backup.") from error
    except UnicodeDecodeError as error:
        raise FileError(f"{damaged}: it is not text. Open a backup.") from error
    except (ValueError, RecursionError) as error:
        raise FileError(f"{damaged}: {error}. Open a backup.") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise FileError(f"{damaged}: it lacks the format's name.")
    version, fields = content.get("version"), content.get("project")
    if type(version) is int and version > VERSION:
        raise FileError(
            f"{path} was saved by a newer version of AOE Workbench (file format {version}; this one reads up to "
            f"{VERSION}). Install the newer version to open it."
        )
    if type(version) is not int or version < 1 or not isinstance(fields, dict):
        raise FileError(f"{damaged}: it lacks a format version or a project.")
    try:
        return validated(Project, fields) if version == VERSION else _migrated(fields, version)
    except InvalidInputError as error:
        raise FileError(f"{path} is damaged at {error}. Open a backup.") from error


def _migrated(saved: dict[str, Any], version: int) -> Project:
    fields = saved
    try:
        for migrate in MIGRATIONS[version - 1 :]:
            within = {key: migrate(fields[key]) for key in ("prior", "peer") if isinstance(fields.get(key), dict)}
            fields = {**migrate(fields), **within}
    except (AttributeError, TypeError):  # a part is not of its kind, and validation will say which
        validated(Project, saved)
        raise
    project = validated(Project, fields)
    if not (project.review.narrative and "segments" in saved):
        return project
    # The figures are what they were, so a passage that had been read against them still has been.
    then, now = digest(saved), digest(project.model_dump(mode="json"))
    read = [key for key, passage in project.review.narrative.items() if passage.basis == then]
    return apply_edits(project, [(("review", "narrative", key, "basis"), now) for key in read])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key '{next(key for key in fields if keys.count(key) > 1)}' stands twice")
    return fields
