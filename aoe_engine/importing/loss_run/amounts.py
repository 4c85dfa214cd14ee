"""Decides what each column of amounts in a loss run is: loss, DCC, AOE, a recovery, a total, or nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.files.cells import SAMPLE_ROWS
from aoe_engine.importing.guesses import Guess, Guesses, Question
from aoe_engine.importing.meaning.vocabulary import field_named, said, words
from aoe_engine.importing.meaning.words import measure_of, says_incremental
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.numbers import Mark, decimal_marks, read_number

MEASURES = ("paid", "case_reserve", "case_change", "incurred")
NAMED = (*MEASURES, "paid_dcc")
_MOST_PARTS = 12
MEDICAL = {f"{name}_medical": name for name in MEASURES}
PARTS = {name: (whole, 1) for name, whole in MEDICAL.items()} | {
    f"{whole}_{way}{number}": (whole, sign)
    for whole, (way, sign), number in product(NAMED, (("and", 1), ("less", -1)), range(_MOST_PARTS))
}
"""For each field that is a part of another: that other, and the sign with which the part is added to it."""
ROLES = {
    "loss": "Loss",
    "dcc": "DCC",
    "aoe": "AOE, not used",
    "recovery": "Recovery, not used",
    "total": "A total",
    "nothing": "Nothing",
}
CENTS = 0.051


def role_of(text: str) -> str | None:
    """Return a column's role, as far as its words tell.

    "part" is a part of the loss, and "plain" the loss or a total.
    """
    meant = said(text)
    is_damage = meant.any("pd") and (meant.any("paid", "case", "incurred") or len(words(text)) == 2)
    rules = (
        ("recovery", meant.any("recovery")),
        (None, meant.any("loss") and meant.any("dcc") and bool(meant.unknown)),  # it may be DCC, or both
        ("aoe", meant.any("aoe")),
        ("total", meant.any("with_dcc") or "dcc" in meant.included),
        ("dcc", meant.any("dcc", "lae") and not meant.any("indemnity")),
        ("part", meant.any("part") or is_damage),
        ("loss", meant.any("loss")),
        ("plain", not meant.unknown or meant.any("total", "gross", "net")),
    )
    return next((role for role, holds in rules if holds), None)


@dataclass
class _Column:
    """A column of amounts, with its first values.

    `is_told` says that its role is settled, by the user or by its sums.
    """

    at: int
    name: str
    measure: str | None
    role: str | None
    values: np.ndarray
    is_told: bool


def assign_amounts(
    records: Records, chosen: Mapping[str, int | None], taken: set[int], guesses: Guesses
) -> dict[str, int]:
    """Return the columns of amounts that are to be read, by field. `taken` are those that have a field already."""
    named = {at: MEDICAL.get(name, name) for name, at in chosen.items() if name in (*NAMED, *MEDICAL)}
    columns = _columns(records, taken - set(named), guesses)
    for each in (each for each in columns if each.at in named):
        each.measure = "paid" if named[each.at] == "paid_dcc" else named[each.at]
        each.role = "dcc" if named[each.at] == "paid_dcc" else each.role or "plain"
    if not any(each.measure == "paid" for each in columns) and not records.named("value") and "paid" not in chosen:
        for each in (each for each in columns if each.measure is None and each.role in ("part", "loss", "dcc")):
            each.measure = "paid"
            if not (each.is_told or records.named("transaction_date")):
                each.role = None
    fields: dict[str, int] = {}
    for measure in MEASURES:
        own = [each for each in columns if each.measure == measure]
        fields |= _Measure(records, measure, own, chosen, guesses).fields()
    for each in columns:
        role = "loss" if each.role in ("part", "plain") else each.role
        role = role if each.measure or role in ("aoe", "recovery") else "nothing"
        guesses.made[f"amounts.{each.name}"] = Guess(f"Amounts in '{each.name}'", role, ROLES)
    return fields


def _ask(name: str, doubt: str, guesses: Guesses, roles: Iterable[str] = ROLES) -> Question:
    key, options = f"amounts.{name}", {role: ROLES[role] for role in roles}
    guesses.made[key] = Guess(f"Amounts in '{name}'", None, options)
    return guesses.ask(key, doubt, options, f'--amount "{name}=ROLE", ROLE being one of {", ".join(options)}')


def _columns(records: Records, taken: set[int], guesses: Guesses) -> list[_Column]:
    told = {words(name): role for name, role in guesses.choices.amounts.items()}
    names = {at: records.name(at) for at in records.headings}
    if unknown := [name for name in guesses.choices.amounts if words(name) not in map(words, names.values())]:
        raise AoeError(
            f"{records.view.sheet.where()} has no column '{unknown[0]}'. It has: {', '.join(names.values())}."
        )
    found = []
    for at, name in names.items():
        heading, role = records.full[at], told.get(words(name))
        measure = measure_of(heading) or ("paid" if role in ("loss", "dcc") else None)
        is_amounts = measure or (records.mostly(at, is_number) and not field_named(heading))
        is_words = not role and records.sample(at) and not any(map(is_number, records.sample(at)))
        if at not in taken and is_amounts and not is_words:
            likely_role = "part" if role == "loss" else role or role_of(heading)
            found.append(_Column(at, name, measure, likely_role, first_amounts(records, at), is_told=bool(role)))
    return found


def first_amounts(records: Records, column: int) -> np.ndarray:
    """Return the amounts in a column's first rows, with 0 for any other cell."""
    cells = [records.view.get(row, column) for row in records.rows[:SAMPLE_ROWS]]
    mark: Mark = next(iter(decimal_marks(cell for cell in cells if isinstance(cell, str))), ".")
    return np.array(
        [cell if isinstance(cell, float) else read_number(text_of(cell)).value(mark) or 0.0 for cell in cells]
    )


def _are_rivals(columns: list[_Column], kind: Callable[[frozenset[str]], frozenset[str]]) -> bool:
    """Whether two columns may be the same amount, and so must not be added up.

    Unknown words tell parts apart, unless only some of the columns are to date: the words may then name a period.
    """
    are_alike = len({says_incremental(each.name) for each in columns}) == 1
    kinds = {(kind(said(each.name).meanings), said(each.name).unknown if are_alike else ()) for each in columns}
    return len(kinds) < len(columns) and not any(each.is_told for each in columns)


@dataclass
class _Measure:
    """The columns of one measure, such as all that are paid."""

    records: Records
    measure: str
    columns: list[_Column]
    chosen: Mapping[str, int | None]
    guesses: Guesses

    def having(self, *roles: str | None) -> list[_Column]:
        return [each for each in self.columns if each.role in roles]

    def fields(self) -> dict[str, int]:
        """Settle each column's role, and return those that are to be read, by field."""
        measure, chosen = self.measure, self.chosen
        if len(self.columns) == 1 and self.columns[0].role is None and measure_of(name := self.columns[0].name):
            self.columns[0].role = None if said(name).any("dcc") else "plain"
        self._without_movements()
        self._find_totals()
        self._without_net()
        fields = self._added("paid_dcc", self._dcc()) if measure == "paid" and "paid_dcc" not in chosen else {}
        if measure in chosen:
            for each in self.having("part", "loss", "plain", None):
                each.role = "loss" if each.at in chosen.values() else "nothing"
            return fields
        if f"{measure}_medical" in chosen:
            for each in self.having("part"):
                each.role = "nothing" if said(each.name).any("medical") or each.at in chosen.values() else each.role
        if unknown := self.having(None):
            doubt = (
                f"{self.records.view.sheet.where()}: the amounts under '{unknown[0].name}' may be loss, DCC, or "
                "neither."
            )
            raise _ask(unknown[0].name, doubt, self.guesses)
        return fields | (self._of_parts() if self.having("part") else self._of_the_whole())

    def _sums(self, without: _Column) -> Iterator[tuple[np.ndarray, list[_Column]]]:
        """Yield each sum of two or more other columns that a total could be, with the columns added."""
        parts, loss, dcc, aoe, unknown, recoveries = (
            [each for each in self.having(*roles) if each is not without]
            for roles in (("part",), ("loss", "plain"), ("dcc",), ("aoe",), (None,), ("recovery",))
        )
        of_loss = [parts, *([each] for each in loss), []] if without.role != "dcc" else [[]]
        for first, *more, sign in product(of_loss, (dcc, []), (aoe, []), (unknown, []), (0, 1, -1)):
            added = [*first, *(each for group in more for each in group)]
            terms = len(added) + 1 if sign and recoveries else len(added)
            if terms > 1:
                yield np.sum([each.values for each in added] + [sign * each.values for each in recoveries], 0), added

    def _find_totals(self) -> None:
        """Mark each column that is the sum of others as a total, whatever it is called."""
        for column in sorted(
            self.having("plain", "loss", "total", "dcc", None), key=lambda each: -np.abs(each.values).sum()
        ):
            if (column.is_told and column.role != "total") or not column.values.any():
                continue
            fits = [(np.abs(values - column.values) > CENTS, added) for values, added in self._sums(column)]
            wrong, added = min(fits, key=lambda each: (each[0].sum(), -len(each[1])), default=(None, []))
            # "Paid loss" is not the total of itself and of a column of zeros.
            is_echo = (
                sum(each.values.any() for each in added) < 2
                and column.role in ("loss", "dcc")
                and not said(column.name).any("total")
            )
            if wrong is not None and wrong.sum() <= 0.2 * np.count_nonzero(column.values) and not is_echo and added:
                column.role = "total"
                column.is_told = True
                if wrong.any():
                    row = self.records.rows[int(wrong.argmax())] + 1
                    self.guesses.note(
                        f"'{column.name}' is not the sum of its parts in {wrong.sum():,} of the rows looked at, "
                        f"such as row {row}. The parts are used."
                    )

    def _without_movements(self) -> None:
        """Leave out the last period's amounts where each claim has one row, since the amount to date is wanted."""
        lately = [each for each in self.columns if says_incremental(each.name) and not each.is_told]
        is_undated = not self.records.named("transaction_date", "valuation") and "transaction_date" not in self.chosen
        if is_undated and len(lately) < len(self.columns) and self.measure != "case_change":
            for each in lately:
                each.role = "nothing"

    def _without_net(self) -> None:
        """Leave out amounts net of recoveries where the gross ones are there too."""
        wholes = self.having("plain", "loss", "total")
        net = [each for each in wholes if said(each.name).any("net") and each.role != "total" and not each.is_told]
        has_recoveries = any(said(heading).any("recovery") for heading in self.records.full.values())
        if has_recoveries and len(net) < len(wholes):
            for each in net:
                each.role = "nothing"

    def _dcc(self) -> list[_Column]:
        """Return the columns of DCC to add up: only their total, if there is one."""
        dcc = self.having("dcc")
        totals = [each for each in dcc if said(each.name).any("total") and not each.is_told]
        if len(totals) == 1:
            for each in dcc:
                each.role = "dcc" if each in totals else "nothing"
        elif _are_rivals(dcc, lambda meanings: meanings & {"legal", "expense"}):
            raise self._rivals("paid_dcc", dcc)
        return self.having("dcc")

    def _rivals(self, field: str, columns: list[_Column]) -> AoeError:
        listed = " and ".join(f"'{each.name}'" for each in columns)
        doubt = f"{listed} could each be the {field.replace('_', ' ')} amount."
        return self.records.ask(self.guesses, field, doubt, {each.name: each.name for each in columns})

    def _added(self, field: str, columns: list[_Column], less: list[_Column] | None = None) -> dict[str, int]:
        """Give each column a field that adds it to `field`, and each of `less` one that takes it off."""
        if max(len(columns), len(less or ())) > _MOST_PARTS:
            raise AoeError(
                f"{self.records.view.sheet.where()} has over {_MOST_PARTS} parts of one amount, which is the limit."
            )
        names = [field, *(f"{field}_and{number}" for number in range(_MOST_PARTS))]
        taken_off = {f"{field}_less{number}": each.at for number, each in enumerate(less or ())}
        return {name: each.at for name, each in zip(names, columns)} | taken_off

    def _of_parts(self) -> dict[str, int]:
        """Take the loss as the sum of its parts, such as indemnity and medical, and check any total against them."""
        parts = self.having("part")
        if _are_rivals(parts, lambda meanings: meanings - {"gross", "net", "total", "loss"}):
            raise self._rivals(self.measure, parts)
        for whole in (each for each in self.having("plain", "loss", "total") if not each.is_told):
            is_lone = len(parts) == 1 and not said(parts[0].name).any("indemnity") and not parts[0].is_told
            everything = np.sum([each.values for each in self.having("part", "dcc", "aoe")], 0)
            if whole.role == "loss" and is_lone and (whole.values < parts[0].values - CENTS).any():
                whole.role = "part"  # as "Loss paid" is beside "Medical paid"
            elif self.measure != "incurred" and (whole.values > everything + CENTS).sum() > 0.2 * np.count_nonzero(
                whole.values
            ):
                listed = ", ".join(f"'{each.name}'" for each in self.having("part", "dcc", "aoe"))
                doubt = (
                    f"{self.records.view.sheet.where()}: '{whole.name}' is more than {listed} together, so a part "
                    "may be missing. If it is their total, only they are used."
                )
                raise _ask(whole.name, doubt, self.guesses, ("total", "loss", "nothing"))
            else:
                whole.role = "total"
                if np.abs(whole.values - everything).max(initial=0) > CENTS:
                    self.guesses.note(f"'{whole.name}' is not the sum of its parts. The parts are used.")
        return self._added(self.measure, self.having("part"))

    def _of_the_whole(self) -> dict[str, int]:
        """Take the loss from one column, less any expense that it includes."""
        wholes = (
            self.having("loss") or self.having("plain") or [each for each in self.having("total") if not each.is_told]
        )
        wholes = wholes or self.having("total")[:1]
        if len(wholes) > 1:
            raise self._rivals(self.measure, wholes)
        if not wholes:
            return {}
        [whole], expense = wholes, self.having("dcc", "aoe")
        for other in (each for each in self.having("plain") if each is not whole):
            other.role = "nothing"
            self.guesses.note(f"The {self.measure.replace('_', ' ')} amount is '{whole.name}', without '{other.name}'.")
        is_total = whole.role == "total" or (whole.role == "plain" and said(whole.name).any("total"))
        inside = np.sum([each.values for each in expense], 0)
        if (
            is_total
            and expense
            and (whole.role == "total" or (np.abs(whole.values) >= np.abs(inside) - CENTS).mean() > 0.98)
        ):
            whole.role = "total"
            self.guesses.note(
                f"'{whole.name}' is taken to include {' and '.join(repr(each.name) for each in expense)}, which "
                "is taken off it."
            )
            return self._added(self.measure, [whole], expense)
        if said(whole.name).any("net") and self.having("recovery"):
            self.guesses.note(f"'{whole.name}' is taken as it is, although losses should be gross of recoveries.")
        return self._added(self.measure, [whole])
