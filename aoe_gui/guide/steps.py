"""The walkthrough's steps, from the bundled text."""

from __future__ import annotations

import functools
import tomllib
from collections.abc import Mapping
from typing import Any, NamedTuple

from aoe_engine.files import resource


class GuideStep(NamedTuple):
    """One step of the walkthrough, as `resources/walkthrough.toml` describes it."""

    id: str
    title: str
    text: str
    view: str
    """The key of the exhibit or table to open."""
    decide: str = ""
    """The key of the block whose cells are marked."""
    decide_in: str = ""
    """The key of the table that has that block, if `view` is a whole page."""
    enter: bool = False
    """Whether those cells are for data."""
    example: str = ""
    """A table's key and a block's key, with a space between them. " | " separates the keys that a block may have,
    and "*" stands for the rest of one."""
    closer: str = ""
    """The key of the page that has one segment's own working."""
    command: str = ""
    """The key of a command of the menus that the step offers as a button."""
    pages: Mapping[str, str] = {}
    """The titles of further pages that the text links to, by their keys."""

    @property
    def table(self) -> str:
        return self.decide_in or self.view

    @property
    def key(self) -> str:
        """The step's name within its set."""
        return self.id.partition(".")[2]


@functools.cache
def _text() -> dict[str, Any]:
    return tomllib.loads(resource("walkthrough.toml").read_text(encoding="utf-8"))


def steps_of(name: str, *ids: str) -> list[GuideStep]:
    """Return the steps of the set with this name, or only those of them whose ids are given."""
    return [step for id, step in _steps(name).items() if not ids or id in ids]


@functools.cache
def _steps(name: str) -> dict[str, GuideStep]:
    own = _text().get(name, {}).get("steps", [])
    return {each["id"]: GuideStep(**{**each, "id": f"{name}.{each['id']}"}) for each in own}
