"""A digest of all in a project that a figure can depend on."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_json

_WORDS_ONLY = {"review", "imports", "notes", "accepted", "steps_done", "peer"}


def digest(fields: Mapping[str, Any]) -> str:
    """Of a project's fields as its file holds them."""

    def figures(part: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in part.items() if key not in _WORDS_ONLY}

    kept = figures(fields) | {"segments": [figures(segment) for segment in fields["segments"]]}
    return hashlib.sha256(to_json(kept)).hexdigest()[:24]
