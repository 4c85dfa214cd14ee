"""Decides which column of a loss run holds what: by its heading, or else by its contents."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.loss_runs import DATES, date_columns, is_date
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.amounts import MEDICAL, NAMED, PARTS, ask_about_amounts, assign_amounts, role_of
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.importing.meaning.words import is_total, measure_of
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import read_label
from aoe_engine.project.timeline import date_of

AMOUNTS = (*NAMED, "amount", *PARTS)
NAMES = ("status", "segment", "type", "part")
FIELDS = ("claim_id", *DATES, *NAMED, "amount", *MEDICAL, *NAMES)
"""The fields for which the user can name a column."""
KINDS = ("paid", "paid_dcc", "case_change", "ignored")

OPEN, CLOSED = 0, 1
_STATUSES = {
    OPEN: r"o|op|r|ro|(re ?|still )?open\w*( .*)?|not (yet )?(closed|settled)|unsettled|pending|active|outstanding"
    r"|offen|wieder\w+|ouverte?|en cours|abiert[oa]",
    CLOSED: r"c|cl|f|(re ?)?close\w*( .*)?|settled|final\w*|cwo?p|cnp|denied|declined|withdrawn|(ab)?geschlossen"
    r"|erledigt"
    r"|clos|cloturee?|fermee?|cerrad[oa]",
}


def status_of(text: str) -> int | None:
    return next((status for status, pattern in _STATUSES.items() if re.fullmatch(pattern, words(text.lower()))), None)


def kind_of(text: str) -> str | None:
    """Which of `KINDS` a type of transaction is."""
    role, measure = role_of(text), measure_of(text)
    if role == "recovery" or (role == "dcc" and measure in ("case_reserve", "case_change")):
        return "ignored"
    if role == "aoe" or measure == "incurred":
        return None
    if measure in ("case_reserve", "case_change"):
        return "case_change"
    if role == "dcc":
        return "paid_dcc"
    return "paid" if measure or role in ("part", "loss") else None


def part_of(text: str) -> str | None:
    """Which of `KINDS` a row's category makes of its payment."""
    kinds = {"part": "paid", "loss": "paid", "dcc": "paid_dcc", "recovery": "ignored", "aoe": "ignored"}
    return "ignored" if is_total(text) else kinds.get(role_of(text) or "")


def _part_column(records: Records, places: list[int]) -> list[int]:
    """Find the columns that split a claim's amounts down its rows.

    BI and PD alone are lines, where the heading says so.
    """
    found = []
    for at in places:
        kinds = [part_of(text_of(cell)) for cell in records.sample(at) if not is_number(cell)]
        is_named = field_named(records.full[at]) == "segment" and "paid_dcc" not in kinds
        has_both = "paid" in kinds and ({"paid_dcc", "ignored"} & set(kinds) or len(set(records.sample(at))) <= 6)
        repeats = (
            len(set(records.sample(records.named("claim_id")[0]))) < len(records.rows)
            if records.named("claim_id")
            else True
        )
        if has_both and repeats and not is_named and kinds.count(None) < 0.3 * len(kinds):
            found.append(at)
    return found


def period_end(value: Value) -> dt.date | None:
    """Return the last day of a year, a quarter or a month, such as 202412."""
    label = read_label(value)
    return date_of(label.year * 12 + label.number * label.months) if label and label.kind in ("part", "month") else None


def holds_periods(records: Records, column: int) -> bool:
    return records.mostly(column, period_end)


def find_columns(records: Records, guesses: Guesses) -> dict[str, int]:
    search = _ColumnSearch(records, guesses)
    search.by_headings()
    search.for_amounts()
    search.by_contents()
    search.drop_redundant()
    search.record_and_check()
    return search.columns


class _ColumnSearch:
    """The search for a loss run's columns, in steps.

    No step takes a column that an earlier one has, or a field that the user has chosen.
    """

    def __init__(self, records: Records, guesses: Guesses) -> None:
        self.records, self.guesses, self.chosen = records, guesses, records.chosen(guesses)
        if unknown := sorted(set(self.chosen) - set(FIELDS)):
            raise AoeError(f"A loss run has no field '{unknown[0]}'. Its fields are: {', '.join(FIELDS)}.")
        self.columns = {name: at for name, at in self.chosen.items() if at is not None}
        self.dated = date_columns(records)

    def free(self, places: list[int]) -> list[int]:
        return [at for at in places if at not in self.columns.values()]

    def take(self, name: str, places: list[int]) -> None:
        if self.free(places) and name not in self.chosen:
            self.columns.setdefault(name, self.free(places)[0])

    def has(self, *names: str) -> bool:
        return any(name in self.columns for name in names)

    def by_headings(self) -> None:
        records = self.records
        for name in ("claim_id", *DATES, *NAMES):
            self.take(name, records.named(name))
        for name in DATES:  # "Reported" alone heads a date if its column holds dates
            self.take(name, [at for at in self.dated if field_named(f"{records.full[at]} date") == name])
        evaluated = records.named("valuation")
        self.take(
            "transaction_date", [at for at in evaluated if records.mostly(at, is_date) or holds_periods(records, at)]
        )
        records.show(self.guesses, [name for name in FIELDS if name not in (*NAMED, *MEDICAL)], self.columns)

    def for_amounts(self) -> None:
        records, chosen, columns = self.records, self.chosen, self.columns
        columns |= assign_amounts(records, chosen, {*columns.values(), *self.dated}, self.guesses)
        is_typed = self.has("type") and not self.has("case_reserve", "case_change", "incurred")
        lent = {columns.get("segment"), None if is_typed else columns.get("type")}
        places = [at for at in records.headings if at not in columns.values() or at in lent]
        if "part" not in chosen and not self.has("paid_dcc") and (parts := _part_column(records, places)):
            for name in [name for name, at in columns.items() if at == parts[0] and name not in chosen]:
                del columns[name]
            columns["part"] = parts[0]
        if (
            self.has("paid")
            and self.has("type")
            and not (self.has("paid_dcc", "amount", "paid_and0") or "paid" in chosen)
        ):
            # One column of payments may hold expense and recoveries too, told apart by their type.
            kinds = {kind_of(text_of(cell)) for cell in records.sample(columns["type"])}
            if "paid" in kinds and kinds & {"paid_dcc", "ignored"}:
                columns["amount"] = columns.pop("paid")
        if not self.has("paid", "amount"):
            self.take("amount" if self.has("type") else "paid", records.named("value"))

    def by_contents(self) -> None:
        records, columns = self.records, self.columns
        unnamed = self.free([at for at, heading in records.headings.items() if not field_named(heading)])
        if not {"paid", "amount"} & {*columns, *self.chosen}:
            ask_about_amounts(records, unnamed, self.guesses)
        self.take("status", [at for at in unnamed if records.mostly(at, _is_a_status)])
        if not self.has("accident_date"):
            wanted = [name for name in ("accident_date", "report_date") if name not in columns]
            for name, at in zip(wanted, _in_time_order(records, self.free(self.dated))):
                self.take(name, [at])
            if self.has("accident_date"):
                for at in self.free(self.dated)[:2]:
                    has_blanks = len(records.sample(at)) < len(records.sample(columns["accident_date"]))
                    self.take("close_date" if has_blanks else "transaction_date", [at])
        # A first column that is neither dates nor amounts with decimals names the claim, if it fixes the accident date.
        first, cell = min(records.headings), records.view.get
        if self.has("accident_date") and first in unnamed and first not in self.dated:
            pairs = {(cell(row, first), cell(row, columns["accident_date"])) for row in records.rows}
            if len(pairs) == len({claim for claim, _ in pairs}):
                self.take("claim_id", [first])

    def drop_redundant(self) -> None:
        """Drop a column that says what another says already, or that only qualifies one that is not there."""
        columns = self.columns
        if not self.has("amount"):
            columns.pop("type", None)
        if self.has("case_reserve") and self.has("case_change"):
            del columns["case_reserve" if "case_change" in self.chosen else "case_change"]
        if self.has("case_reserve", "case_change") or not self.has("paid", "amount"):
            columns.pop("incurred", None)
        for name in [name for name in columns if name in PARTS and PARTS[name][0] not in columns]:
            del columns[name]
        if not self.has(*AMOUNTS):
            columns.pop("part", None)

    def record_and_check(self) -> None:
        """Record the columns that were found, note the dates that are not used, and ask for a date that is needed."""
        records, guesses, columns = self.records, self.guesses, self.columns
        records.show(
            guesses, [name for name in FIELDS if name not in (*NAMED, *MEDICAL) or name in self.chosen], columns
        )
        if unused := [at for at in self.free(self.dated) if "birth" not in words(records.headings[at])]:
            guesses.note(f"Dates that are not used: {', '.join(repr(records.headings[at]) for at in unused[:6])}.")
        if not self.has("accident_date"):
            raise records.ask(guesses, "accident_date", "no column is plainly the accident date.")
        if not self.has("report_date", "transaction_date"):
            if (unused and "report_date" not in self.chosen) or not self.has(*AMOUNTS, "status"):
                raise records.ask(guesses, "report_date", "no column is plainly the report date.")
            guesses.note("With no report dates, the counts are known on the latest diagonal only.")
            columns["report_date"] = columns["accident_date"]


def _is_a_status(cell: Value) -> bool:
    return len(text_of(cell)) > 2 and status_of(text_of(cell)) is not None


def _in_time_order(records: Records, columns: list[int]) -> list[int]:
    """Sort the columns of dates that are nearly full by their mean date."""

    def mean(at: int) -> float:
        days = [day.toordinal() for cell in records.sample(at) for day in read_date(cell) if day]
        return sum(days) / len(days)

    full = max((len(records.sample(at)) for at in columns), default=0)
    return sorted((at for at in columns if len(records.sample(at)) > 0.95 * full), key=mean)
