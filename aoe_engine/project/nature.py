"""What each field of a project declares about itself.

A change of units, a roll forward, the log, the comparison of two projects and the waterfall all read these
declarations, and keep no lists of their own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel

from aoe_engine.project.edits import Path


class Measure(Enum):
    MONEY = auto()
    """An amount in the project's units, which a change of units converts."""
    WHOLE_MONEY = auto()
    """An amount that is in whole currency units, whatever the project's units are."""
    COUNT = auto()
    SHARE = auto()
    """A share or a rate, which people read as a percentage."""
    NUMBER = auto()
    """Any other number, such as a factor, a weight or an age."""
    NO_FIGURE = auto()
    """A choice, a date, a text or a record."""


class Roll(Enum):
    KEPT = auto()
    TRENDED = auto()
    """A cost at the level of the latest calendar period, which rises by the segment's trend, or by their mean."""
    CLEARED = auto()
    """It holds at one valuation date only, and would be silently wrong at another."""


MONEY, WHOLE_MONEY, COUNT, SHARE, NUMBER, NO_FIGURE = Measure
KEPT, TRENDED, CLEARED = Roll


class Group(Enum):
    """The step of a waterfall in which a change of an input shows. The steps come in this order."""

    DATA = "Data"
    FACTORS = "Factors"
    """There is one step for each triangle."""
    EARNING = "Earned share and rounding"
    OPEN_SHARES = "Open shares"
    CLOSING_SHARES = "Closing shares"
    LATE_CLAIMS = "Claims that outlive the triangle"
    ACTIVITY_RATES = "Reopening and revision rates"
    ULTIMATES = "Ultimate losses"
    BASE = "Years covered, and the base"
    WEIGHTS = "Weights"
    COST_BY_AGE = "Cost by age"
    TREND = "Trend"
    PAYOUT = "Payout"
    POOL = "Split of the pool"
    METHOD_SETTINGS = "Settings"
    """There is one step for each method."""
    METHOD = "Change of method"
    JUDGMENT = "Adjustment by judgment"
    NONE = ""
    """It cannot move the selected reserve."""


@dataclass(frozen=True)
class Section:
    """The declaration of a field that holds further fields. What it says holds for all of them."""

    group: Group | None = None
    _: KW_ONLY
    compared: bool = True
    """Whether the comparison of two projects lists a difference in it."""
    logged: bool = True
    """Whether the log lists a change in it. One that is not listed may have an entry of its own kind."""
    in_figures: bool = True
    """Whether a figure can depend on it, so that a change in it may outdate the report's edited text."""
    listed_by_phrase: bool = False
    """Whether lists name its fields as sentences do, and not by their keys."""


@dataclass(frozen=True)
class Input:
    """The declaration of a field that holds a value, or a table of values.

    `label` names it in a list of changes, and `phrase` inside a sentence. Without them, its keys are spelled out. In a
    phrase, `{0}` and `{1}` stand for the keys of a table's cell, `{field}` for the field's own name, `{parent}` for
    that of the section that holds it, and `{section}` for those of all the sections that do. The other arguments are
    those of `Section`.
    """

    measure: Measure
    roll: Roll
    group: Group | None = None
    _: KW_ONLY
    label: str = ""
    phrase: str = ""
    compared: bool = True
    logged: bool = True
    in_figures: bool = True
    listed_by_phrase: bool = False


def declaration(model: type[BaseModel], field: str) -> Input | Section:
    """What a field declares. One that declares nothing is taken as a plain section."""
    found = [each for each in model.model_fields[field].metadata if isinstance(each, Input | Section)]
    return found[-1] if found else Section()


def model_within(annotation: Any) -> type[BaseModel] | None:
    """The model that a field holds, alone or in a table or a list."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_within, get_args(annotation))), None)


def _holds_many(model: type[BaseModel], field: str) -> bool:
    return get_origin(model.model_fields[field].annotation) in (dict, tuple)


def _inheriting(own: Input, section: Section) -> Input:
    listed_by_phrase = own.listed_by_phrase or section.listed_by_phrase
    return replace(own, group=own.group or section.group, listed_by_phrase=listed_by_phrase)


@cache
def inputs_of(model: type[BaseModel]) -> dict[Path, Input]:
    """A model's inputs by their paths, with those of its sections. Tables and lists of sections are not entered."""
    found: dict[Path, Input] = {}
    for field, info in model.model_fields.items():
        declared = declaration(model, field)
        if isinstance(declared, Input):
            found[field,] = declared
        elif (inner := model_within(info.annotation)) and not _holds_many(model, field):
            for path, each in inputs_of(inner).items():
                found[field, *path] = _inheriting(each, declared)
    return found


def paths_rolled(model: type[BaseModel], roll: Roll) -> list[Path]:
    """The paths of the inputs that a roll forward treats in this way."""
    return [path for path, each in inputs_of(model).items() if each.roll is roll]


class Located(NamedTuple):
    """The input to which a path leads."""

    input: Input
    field: Path
    """The path as far as the input's own name."""
    keys: Path
    """The rest of the path, which names a cell of the input's table."""


def locate(model: type[BaseModel], path: Path) -> Located | None:
    """Find the input that a path into a model leads to, if it leads to one."""
    inputs = inputs_of(model)
    for length in range(1, len(path) + 1):
        if path[:length] in inputs:
            return Located(inputs[path[:length]], path[:length], path[length:])
    field = str(path[0]) if path else ""
    if field in model.model_fields and (inner := model_within(model.model_fields[field].annotation)):
        skipped = 2 if _holds_many(model, field) else 1
        if found := locate(inner, path[skipped:]):
            return found._replace(field=(*path[:skipped], *found.field))
    return None


def values_in(node: BaseModel | dict[Any, Any] | tuple[Any, ...], at: Path = ()) -> Iterator[tuple[Path, Input, Any]]:
    """Every input that a model holds, at any depth, with its path and its value."""
    if not isinstance(node, BaseModel):
        for key, section in node.items() if isinstance(node, dict) else enumerate(node):
            yield from values_in(section, (*at, key))
        return
    for field, value in node:
        declared = declaration(type(node), field)
        if isinstance(declared, Input):
            yield (*at, field), declared, value
        elif isinstance(value, BaseModel | dict | tuple):
            yield from values_in(value, (*at, field))
