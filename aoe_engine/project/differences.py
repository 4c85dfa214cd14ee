"""How two projects differ, in words."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from pydantic import BaseModel

from aoe_engine.project.edits import Path
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.nature import SHARE, Input, Located, Section, declaration, locate
from aoe_engine.project.review import Change

FieldTest = Callable[[Input | Section], bool]
LOGGED: FieldTest = attrgetter("logged")
COMPARED: FieldTest = attrgetter("compared")

_UNSAID_IN_LISTS = {"triangles", "calendar", "by_age", "text"}
_UNSAID_IN_SENTENCES = {"selection", "balances"}
_LONGEST = 80
_PROPER_NAMES = {
    **{word: word.upper() for word in ("aoe", "dcc", "ibnr", "bf", "u1", "u2", "u3")},
    **{word: word.title() for word in ("johnson", "brian", "kittel", "ohlsson")},
    "conger_nolibos": "Conger-Nolibos",
    "new_york": "New York",
    "run_off": "run-off",
}
_PROPER_NAME = re.compile(rf"\b({'|'.join(_PROPER_NAMES).replace('_', ' ')})\b")


def _located(path: Path) -> Located | None:
    """The input at a path that starts in a segment or in the project."""
    return locate(Segment, path) or locate(Project, path)


def name_of(path: Path) -> str:
    """Name a value for a list, such as "Closing weight" or "Reported counts, 2024, 12"."""
    found = _located(path)
    if found and found.input.label:
        words = ", ".join([found.input.label, *map(str, found.keys)])
    elif found and found.input.listed_by_phrase:
        words = in_words(path)
    else:
        words = _spelled(", ".join(str(key) for key in path if key not in _UNSAID_IN_LISTS))
    return words[:1].upper() + words[1:]


def in_words(path: Path) -> str:
    """Name a value for a sentence, such as "closing weight" or "tail factor for paid losses"."""
    found = _located(path)
    if found and found.input.phrase and len(re.findall(r"\{\d\}", found.input.phrase)) == len(found.keys):
        *sections, field = map(str, found.field)
        names = {"field": field, "parent": "".join(sections[-1:]), "section": " ".join(sections)}
        return _spelled(found.input.phrase.format(*found.keys, **names))
    return _spelled(" ".join(str(key) for key in path if key not in _UNSAID_IN_SENTENCES))


def _spelled(words: str) -> str:
    return _PROPER_NAME.sub(lambda found: _PROPER_NAMES[found[0].replace(" ", "_")], words.replace("_", " "))


def differences(
    before: Any, after: Any, is_listed: FieldTest, path: Path = (), name: Callable[[Path], str] = name_of
) -> Iterator[Change]:
    """List how two models of one kind differ, in the fields that pass the test. What they share is not looked into."""
    if before is after:
        return
    if isinstance(before, BaseModel | dict) or isinstance(after, BaseModel | dict):
        old, new = (vars(each) if isinstance(each, BaseModel) else each or {} for each in (before, after))
        either = before or after
        for key in {**old, **new}:
            if old.get(key) is new.get(key):
                continue
            if not isinstance(either, BaseModel) or is_listed(declaration(type(either), key)):
                yield from differences(old.get(key), new.get(key), is_listed, (*path, key), name)
    elif before != after:
        yield Change(what=name(path), before=_shown(before, path), after=_shown(after, path))


def _shown(value: object, path: Path) -> str:
    if value is None and path[-2:-1] == ("by_age",):
        return "as for all ages"
    if value is None or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        found = _located(path)
        is_share = found is not None and found.input.measure is SHARE
        return f"{value * 100:.10g}%" if is_share else f"{round(value, 6) or value:,.12g}"
    if isinstance(value, tuple) or (isinstance(value, str) and re.fullmatch(r"[a-z]+(_[a-z]+)+", value)):
        value = _spelled(", ".join(map(str, value)) if isinstance(value, tuple) else value) or "none"
    text = "a picture" if path[-1] == "logo" else " ".join(str(value).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
