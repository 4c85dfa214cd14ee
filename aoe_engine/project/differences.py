"""How two projects differ, in words."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from pydantic import BaseModel

from aoe_engine.project.edits import Path
from aoe_engine.project.review import Change

_SHARES = {"trend", "rate", "ratio", "curve", "q", "s", "r", "u1", "u2", "u3", "payout"}
_UNSAID = {"triangles", "calendar", "by_age", "text"}
_LONGEST = 80


def differences(before: Any, after: Any, skip: Collection[str] = (), path: Path = ()) -> Iterator[Change]:
    """Of two models of one kind, leaving out the fields named. What they share is not looked into."""
    if before is after:
        return
    if isinstance(before, BaseModel | dict) or isinstance(after, BaseModel | dict):
        old, new = (dict(each or {}) for each in (before, after))
        for key in {**old, **new}:
            if isinstance(before or after, dict) or key not in skip:
                yield from differences(old.get(key), new.get(key), skip, (*path, key))
    elif before != after:
        yield Change(what=name_of(path), before=_shown(before, path), after=_shown(after, path))


def name_of(path: Path) -> str:
    """Such as "Weights, closing" or "Reported counts, 2024, 12"."""
    said = [str(key).replace("_", " ") for key in path if key not in _UNSAID]
    words = " ".join(
        word.upper() if word.strip(",") in ("aoe", "dcc", "ibnr", "bf") else word for word in ", ".join(said).split()
    )
    return words[:1].upper() + words[1:]


def _shown(value: object, path: Path) -> str:
    if value is None or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        named = [key for key in map(str, path) if "staffing" not in path and "development" not in path]
        is_share = any(key in _SHARES or key.endswith(("_share", "_rate", "_ratio", "_pattern")) for key in named)
        return f"{value * 100:.10g}%" if is_share else f"{value:,.12g}"
    text = "a picture" if path[-1] == "logo" else " ".join(str(value).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
