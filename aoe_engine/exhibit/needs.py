"""What a calculation lacks, and the place to supply it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell, cells_in

T = TypeVar("T")


class Need(NamedTuple):
    """A sentence that says what a calculation lacks, and the cell in which to supply it."""

    text: str
    cell: Cell | None = None


class Missing(Exception):
    """Stops one calculation, and those that stand on it, with the reasons. It never leaves the engine."""

    def __init__(self, needs: Iterable[Need]) -> None:
        self.needs = list({need.text: need for need in needs}.values())
        super().__init__("; ".join(need.text for need in self.needs))


def require(*needs: Iterable[Need]) -> None:
    """Stop if any of the lists names a need."""
    found = [need for each in needs for need in each]
    if found:
        raise Missing(found)


def lacking(block: Block, what: str, where: ArrayLike = True) -> list[Need]:
    """Return a need for `what` if the block has an unknown cell in `where`.

    The need names the first few such cells, and leads to the first.
    """
    unknown = np.isnan(block.value) & where
    if not np.count_nonzero(unknown):
        return []
    places = np.argwhere(unknown).tolist()
    named = "; ".join(filter(None, (block.place(*place) for place in places[:3])))
    more = f" and {len(places) - 3} more" if len(places) > 3 else ""
    empty_cells = f" (empty: {named}{more})" if named else ""
    return [Need(f"{what}{empty_cells}.", Cell(block, *places[0]))]


def refused(block: Block, mask: ArrayLike, reason: str) -> list[Need]:
    """Flag the cells in the mask, and give a need to correct the first."""
    return [Need(f"{cell.title}: {reason}", cell) for cell in block.flag(mask, reason)[:1]]


def needs_of(calculate: Callable[[], object]) -> list[Need]:
    """Run a calculation, and return what it lacks: nothing, if it succeeds."""
    try:
        calculate()
    except Missing as missing:
        return missing.needs
    return []


def if_possible(calculate: Callable[[], T]) -> T | None:
    """Return a calculation's result, or None if it lacks data."""
    try:
        return calculate()
    except Missing:
        return None


class stage(Generic[T]):
    """Like `cached_property`, but it also remembers a `Missing`, so that a stage's tables are built once."""

    def __init__(self, calculate: Callable[[Any], T]) -> None:
        self._calculate = calculate
        self._name = f"_stage_{calculate.__name__}"
        self.__doc__ = calculate.__doc__

    def __get__(self, owner: object, _type: type | None = None) -> T:
        memory = owner.__dict__
        if self._name not in memory:
            try:
                memory[self._name] = self._calculate(owner)
            except Missing as missing:
                memory[self._name] = Missing(missing.needs)
        result: T = memory[self._name]
        if isinstance(result, Missing):
            raise Missing(result.needs)
        return result


def root_cause(cell: Cell, stop_at_input: bool = False) -> Need:
    """Why a cell has no value: follow its unknown operands to an empty input or an impossible operation."""
    seen = {cell}
    while formula := cell.block.formula(cell.row, cell.column):
        if stop_at_input and cell.block.path(cell.row, cell.column):
            break
        unknown = [operand for operand in cells_in(formula) if np.isnan(operand.value)]
        if not unknown:
            return Need(f"{cell.title} has no value, because its divisor is zero or it is out of range.", cell)
        if unknown[0] in seen:
            break
        cell = unknown[0]
        seen.add(cell)
    return Need(f"{cell.title} is empty.", cell)


def flagged(table: Table) -> list[Need]:
    """The table's flags, one entry for each block and reason, leading to the first such cell."""
    found = []
    for block in table.all_blocks:
        by_reason: dict[str, list[Cell]] = {}
        for place, reason in block.flags.items():
            by_reason.setdefault(reason, []).append(Cell(block, *place))
        for reason, (first, *others) in by_reason.items():
            more = f" and {len(others)} more" if others else ""
            found.append(Need(f"{first.title}{more}: {reason}", first))
    return found
