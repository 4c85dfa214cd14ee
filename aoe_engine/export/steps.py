"""A formula that is too long to read is broken into steps, each in a labelled row of a worksheet of its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

from aoe_engine.exhibit.explain import in_words, plain, shape_of
from aoe_engine.exhibit.formats import FINE
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Branch, Call, Cell, Operation, Term
from aoe_engine.export.formulas import OVER_RANGES, Place, Speller, value_of, written

STEPS = "Steps"
FIRST_ROW, COLUMN = 3, 3
LONGEST = 255 - len('=IFERROR(,"n/a")')
_IN_ANY_ORDER = OVER_RANGES - {"AVERAGE", "GEOMEAN"}
_LONGEST_WORDS = 150


class Step(NamedTuple):
    """One row of the Steps worksheet: the table and the figure that it serves, and a part of that figure's formula."""

    where: str
    figure: str
    words: str
    formula: str
    value: float


class Steps:
    """Spells formulas within the limit of length, and collects the steps that it takes out of them.

    `places` gains the cell of each step.
    """

    def __init__(self, places: dict[Cell, Place]) -> None:
        self.rows: list[Step] = []
        self._places, self._own = places, Speller(STEPS, places)
        # Each step's cell is a copy of this block. Its value is never read, but must be known to be referred to.
        self._step_block = Exhibit("steps", STEPS, None, None).figures("steps", STEPS).add("step", "step", 0.0, FINE)
        self._known: dict[str, Cell] = {}
        self._words: dict[object, str] = {}
        self._subject: tuple[str, Cell | None] = "", None

    def spell(self, speller: Speller, term: Term, where: str, cell: Cell | None = None) -> str:
        """Spell a formula, in steps if it is too long. `where` is the table, and `cell` the figure, that it is for."""
        self._subject = where, cell
        speller.forget_parts()
        self._own.forget_parts()
        return self._within_limit(speller, term)

    def _within_limit(self, speller: Speller, term: Term) -> str:
        """Move parts of a formula into steps, the longest first, until what is left is short enough."""
        while len(spelled := speller.spell(term)) > LONGEST:
            if isinstance(term, Call) and term.name in OVER_RANGES and len(term.arguments) > 2:
                term = Call(term.name, tuple(self._in_a_row(list(self._groups(term)))))
            else:
                parts = _parts(term)
                at = max(range(len(parts)), key=lambda at: len(speller.spell(parts[at])))
                term = _with_parts(term, [self._step(each) if n == at else each for n, each in enumerate(parts)])
        return spelled

    def _groups(self, call: Call) -> Iterator[Term]:
        """Group a call's arguments, as many as fit in one step. Those of an average cannot be grouped."""
        can_group = call.name in _IN_ANY_ORDER
        group, length = list[Term](), 0
        for argument in call.arguments:
            length += (own := len(self._own.spell(argument)) + 1)
            fits = length + len(call.name) + 1 <= LONGEST
            if group and not (can_group and (fits or self._is_short(Call(call.name, (*group, argument))))):
                yield Call(call.name, tuple(group)) if len(group) > 1 else group[0]
                group, length = [], own
            group.append(argument)
        yield Call(call.name, tuple(group)) if len(group) > 1 else group[0]

    def _is_short(self, term: Term) -> bool:
        return len(self._own.spell(term)) <= LONGEST

    def _in_a_row(self, terms: Sequence[Term]) -> list[Cell]:
        """Make the terms into consecutive steps, so that one range covers them."""
        spelled = [self._within_limit(self._own, term) for term in terms]
        return [*map(self._add, terms, spelled)]

    def _step(self, term: Term) -> Cell:
        """The cell of the step that holds this term. A term that comes again shares its step."""
        if (whole := self._own.spell(term)) not in self._known:
            self._known[whole] = self._add(term, self._within_limit(self._own, term))
        return self._known[whole]

    def _add(self, term: Term, spelled: str) -> Cell:
        where, subject = self._subject
        words = self._in_words(subject, term) if subject else ""
        cell = Cell(copy(self._step_block))
        self._places[cell] = Place(STEPS, FIRST_ROW + len(self.rows), COLUMN)
        self.rows.append(Step(where, subject.title if subject else "", words, written(spelled), value_of(term)))
        return cell

    def _in_words(self, subject: Cell, term: Term) -> str:
        if (shape := (subject.block, shape_of(term, {subject.block: subject}))) not in self._words:
            words = plain(in_words(subject, term))
            self._words[shape] = (
                words if len(words) <= _LONGEST_WORDS else f"{words[:_LONGEST_WORDS].rpartition(' ')[0]} …"
            )
        return self._words[shape]


def _parts(term: Term) -> Sequence[Term]:
    """The operands of a term that could become steps. A condition's comparison stays, and gives its two sides."""
    match term:
        case Branch(Operation(_, left, right), exception, usual, _):
            return left, right, exception, usual
        case Branch(condition, exception, usual, _):
            return condition, exception, usual
        case Operation(_, left, right):
            return left, right
    assert isinstance(term, Call)
    return term.arguments


def _with_parts(term: Term, parts: Sequence[Term]) -> Term:
    """The term with other operands, given in the order of `_parts`."""
    if isinstance(term, Branch):
        condition = _with_parts(term.condition, parts[:2]) if len(parts) > 3 else parts[0]
        return Branch(condition, parts[-2], parts[-1], term.applies)
    if isinstance(term, Operation):
        return Operation(term.symbol, *parts)
    assert isinstance(term, Call)
    return Call(term.name, tuple(parts))
