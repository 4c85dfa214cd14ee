"""Changing an immutable model by path. What an edit does not touch is shared with the old model."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from aoe_engine.errors import InvalidInputError

Path = tuple[str | int, ...]
Edit = tuple[Path, Any]
"""A path and its new value. `None` empties a cell, or returns a setting to its default."""

M = TypeVar("M", bound=BaseModel)


def apply_edits(model: M, edits: Iterable[Edit]) -> M:
    """Make all the edits, or raise `InvalidInputError` and make none."""
    changed: M = _edited(model, list(edits), ())
    return changed


def value_at(node: Any, path: Path) -> Any:
    """What the model holds at a path; `None` where a table has no such cell."""
    for key in path:
        if node is None:
            break
        held: Any = node if type(node) is dict else getattr(node, "__dict__", ())
        if key in held:
            node = held[key]
        else:
            node = _children(node).get(str(key)) if isinstance(node, (dict, tuple)) else getattr(node, str(key))
    return node


def validated(kind: type[M], fields: Mapping[str, Any], at: Path = ()) -> M:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        place = tuple(key for key in first["loc"] if key != "[key]")
        reason = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            reason = "there is no such setting"
        elif first["type"] == "model_type":
            reason = "this is a group of settings; name one of them after a dot"
        elif first["type"] == "dict_type":
            reason = "this is a table; name one of its cells after a dot"
        raise InvalidInputError(at + place, reason[0].lower() + reason[1:]) from error


def _children(node: Any) -> dict[str, Any]:
    if isinstance(node, BaseModel):
        return dict(node.__dict__)
    return {str(key): child for key, child in (enumerate(node) if isinstance(node, tuple) else node.items())}


def _edited(node: Any, edits: list[Edit], at: Path) -> Any:
    if not isinstance(node, BaseModel | dict | tuple):
        raise InvalidInputError(at, "this is a single value, with nothing inside it")
    children = _children(node)
    deeper: dict[str, list[Edit]] = {}
    for path, value in edits:
        key = str(path[0])
        if isinstance(node, BaseModel) and key not in type(node).model_fields:
            close = difflib.get_close_matches(key, type(node).model_fields, n=1)
            raise InvalidInputError((*at, key), f"there is no such setting{f'; try {close[0]}' if close else ''}")
        if len(path) > 1:
            deeper.setdefault(key, []).append((path[1:], value))
        elif value is None:
            children.pop(key, None)
        else:
            children[key] = value
    for key, inner in deeper.items():
        if key not in children and isinstance(node, BaseModel):
            children[key] = type(node).model_fields[key].get_default()
        children[key] = _edited(children.get(key, {}), inner, (*at, key))
        if children[key] == {} and isinstance(node, dict):
            del children[key]
    if isinstance(node, BaseModel):
        return _checked(node, children, at)
    return tuple(children.values()) if isinstance(node, tuple) else children


def _checked(old: M, fields: dict[str, Any], at: Path) -> M:
    """Make a model from its edited fields. Where they are independent, those that did not change need no check."""
    kind = type(old)
    if not _has_independent_fields(kind):
        return validated(kind, fields, at)
    kept = {name: value for name, value in fields.items() if value is getattr(old, name)}
    changed = {name: value for name, value in fields.items() if name not in kept}
    return validated(kind, changed, at).model_copy(update=kept)


@cache
def _has_independent_fields(kind: type[BaseModel]) -> bool:
    """Whether each of a model's fields has a default, and no rule of the model looks at several."""
    is_any_required = any(field.is_required() for field in kind.model_fields.values())
    return not is_any_required and not kind.__pydantic_decorators__.model_validators
