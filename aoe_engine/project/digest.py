"""A digest of all in a project that a figure can depend on."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_json

from aoe_engine.project.fields import Model
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.nature import declaration


def digest(fields: Mapping[str, Any]) -> str:
    """Take the digest of a project's fields, as its file holds them."""
    kept = _in_figures(Project, fields) | {"segments": [_in_figures(Segment, each) for each in fields["segments"]]}
    return hashlib.sha256(to_json(kept)).hexdigest()[:24]


def _in_figures(model: type[Model], fields: Mapping[str, Any]) -> dict[str, Any]:
    words_only = {field for field in model.model_fields if not declaration(model, field).in_figures}
    return {key: value for key, value in fields.items() if key not in words_only}
