"""The walkthrough's steps, from the bundled text."""

from __future__ import annotations

import functools
import tomllib
from dataclasses import dataclass

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Number
from aoe_engine.files import resource
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_gui.document import Document


@dataclass(frozen=True)
class Step:
    id: str
    title: str
    text: str
    view: str
    """The key of the exhibit or table to open."""
    decide: str = ""
    """The name of the block, in that table, whose cells are marked."""
    example: str = ""
    """A table's key and a block's name, with a space between them. " | " separates the names that a block may have,
    and "…" stands for the rest of one."""


@dataclass(frozen=True)
class Tour:
    id: str
    title: str
    steps: list[Step]


@functools.cache
def tours() -> list[Tour]:
    """One for each method, then the others. A method with no text of its own gets one step, from its description."""
    text = tomllib.loads(resource("walkthrough.toml").read_text(encoding="utf-8"))

    def steps(tour: str) -> list[Step]:
        own = text.get(tour, {}).get("steps", [])
        return [Step(**{**each, "id": f"{tour}.{each['id']}"}) for each in own]

    def described(method: Method) -> list[Step]:
        words = f"{method.summary} It assumes: {method.assumes}"
        return [Step(f"{method.id}.reserve", "The reserve", words, method.id, example=f"{method.id}.reserve Reserve")]

    of_methods = [Tour(method.id, f"{method.name} method", steps(method.id) or described(method)) for method in METHODS]
    others = [Tour(key, tour["title"], steps(key)) for key, tour in text.items() if "title" in tour]
    return [of_methods[0], *others, *of_methods[1:]]


def _is_called(block: Block, name: str) -> bool:
    return block.name.startswith(name.removesuffix("…")) if name.endswith("…") else block.name == name


def example_cell(document: Document, step: Step) -> Cell | None:
    """The newest origin's first calculated figure other than zero, or failing that any calculated one."""
    key, _, names = step.example.partition(" ")
    blocks = [block for table in document.tables(key) for block in table.all_blocks]
    for block in (block for name in names.split(" | ") for block in blocks if _is_called(block, name)):
        calculated = block.extent & block.known & ~block.typed & (block.projected | ~block.projected.any())
        places = sorted(np.argwhere(calculated).tolist(), key=lambda at: (block.value[*at] == 0, -at[0], at[1]))
        for row, column in places:
            if not isinstance(block.formula(row, column), Number | None):
                return Cell(block, row, column)
    return None
