"""The walkthrough's steps, from the bundled text."""

from __future__ import annotations

import functools
import math
import tomllib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Number
from aoe_engine.files import resource
from aoe_engine.methods.method import Method
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import Segment, new_project
from aoe_gui.document import Document


class GuideStep(NamedTuple):
    """One step of the walkthrough, as `resources/walkthrough.toml` describes it."""

    id: str
    title: str
    text: str
    view: str
    """The key of the exhibit or table to open."""
    decide: str = ""
    """The key of the block, in that table, whose cells are marked."""
    enter: bool = False
    """Whether those cells are for data."""
    example: str = ""
    """A table's key and a block's key, with a space between them. " | " separates the keys that a block may have,
    and "*" stands for the rest of one."""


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


def steps_for(method: Method) -> list[GuideStep]:
    """Return a method's steps. A method with no text of its own gets one step, from its description."""
    words = f"{method.summary} It assumes: {method.assumes}"
    key = f"{method.id}.reserve"
    return steps_of(method.id) or [GuideStep(key, "The reserve", words, method.id, example=f"{key} reserve")]


def cells_to_decide(document: Document, step: GuideStep) -> Block | None:
    blocks = (
        block for table in document.whole_tables(step.view) or document.tables(step.view) for block in table.blocks
    )
    return next((block for block in blocks if block.key == step.decide), None)


def is_settled(document: Document, step: GuideStep) -> bool:
    """Whether what the step asks for has been done: the data is in, or a default has been changed."""
    if step.id in ("start.project", "finish.export"):
        return step.id == "start.project" and bool(document.project.client)
    if step.id == "cost_pattern.pattern":
        return bool(document.study.relied_on) and not document.analysis.is_provisional
    if step.id == "selection.confidence":
        return document.study.confidence is not None
    if step.id == "finish.points":
        return not document.catalogue.points.serious
    if step.view.startswith("interview"):
        return bool(document.project.review.answers)
    if not step.decide:
        return bool(example_cell(document, step)) if step.example else not math.isnan(document.study.selected)
    if not (block := cells_to_decide(document, step)):
        return False
    if step.enter:
        return block.has_values
    owner = block.table.exhibit.owner
    segments = (Segment(),) * len(document.project.segments)
    untouched = segments[0] if block.table.exhibit.segment else new_project().model_copy(update={"segments": segments})
    return any(value_at(owner, path) != value_at(untouched, path) for path in _deciding(block))


def has_default(document: Document, step: GuideStep) -> bool:
    """Whether there is something to decide on by keeping it."""
    block = cells_to_decide(document, step) if step.decide and not step.enter else None
    return bool(block and block.has_values)


def _deciding(block: Block) -> Iterator[Path]:
    """Yield the paths of all that decides a block: its own cells, the averages beside them and its table's options."""
    for row, column in np.argwhere(block.extent).tolist():
        yield from filter(None, [block.path(row, column)])
    for each in block.table.blocks:
        if action := each.action:
            yield from (path for at in np.argwhere(each.extent & each.known).tolist() for path, _ in action.edits(*at))
    yield from (option.path for option in block.table.options)


def _has_key(block: Block, key: str) -> bool:
    return block.key.startswith(key.removesuffix("*")) if key.endswith("*") else block.key == key


def example_cell(document: Document, step: GuideStep) -> Cell | None:
    """Return the cell whose formula serves as a step's example.

    That is the newest origin's first calculated figure other than zero, or failing that any calculated one.
    """
    key, _, keys = step.example.partition(" ")
    blocks = [block for table in document.whole_tables(key) for block in table.all_blocks]
    for block in (block for each in keys.split(" | ") for block in blocks if _has_key(block, each)):
        chosen_if_any = block.chosen | ~block.chosen.any()
        projected_if_any = block.projected | ~block.projected.any()
        calculated = block.extent & block.known & ~block.typed & chosen_if_any & projected_if_any
        places = sorted(np.argwhere(calculated).tolist(), key=lambda at: (block.value[*at] == 0, -at[0], at[1]))
        for row, column in places:
            if not isinstance(block.formula(row, column), Number | None):
                return Cell(block, row, column)
    return None
