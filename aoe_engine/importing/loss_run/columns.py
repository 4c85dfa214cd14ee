"""Decides which column of a loss run holds what: by its heading, or else by its contents."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable

import numpy as np

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.loss_runs import DATES, date_columns, is_date, year_in
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.files.cells import SAMPLE_ROWS
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.amounts import (
    MEDICAL,
    NAMED,
    PARTS,
    assign_amounts,
    first_amounts,
    role_of,
)
from aoe_engine.importing.loss_run.tie_out import tie_out
from aoe_engine.importing.meaning.vocabulary import field_named, field_suggested, said, words
from aoe_engine.importing.meaning.words import NOT_AN_AMOUNT, is_total, measure_of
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


def status_of(text: str) -> int | None:
    return {"open": OPEN, "closed": CLOSED}.get(field_named(text.lower(), "statuses") or "")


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


def period_end(value: Value) -> dt.date | None:
    """Return the last day of a year, a quarter or a month, such as 202412."""
    label = read_label(value)
    return date_of(label.year * 12 + label.number * label.months) if label and label.kind in ("part", "month") else None


def is_evaluated(records: Records, columns: dict[str, int]) -> bool:
    """Whether the date of each row is headed as that of an evaluation."""
    return columns.get("transaction_date") in records.suggested("valuation")


def find_columns(records: Records, origin_date: str, guesses: Guesses) -> dict[str, int]:
    """Return the column of each field. `origin_date` is the field that sets the project's origins."""
    search = _ColumnSearch(records, guesses)
    search.by_headings()
    search.by_proof()
    search.for_dates(origin_date)
    search.for_names()
    search.for_amounts()
    search.test_reserves()
    search.drop_redundant()
    records.show(
        guesses, [name for name in FIELDS if name not in (*NAMED, *MEDICAL) or name in search.chosen], search.columns
    )
    if unused := [records.name(at) for at in search.other_dates()]:
        guesses.note(f"Dates that are not used: {', '.join(map(repr, unused[:6]))}.")
    if not search.has("report_date", "transaction_date"):
        guesses.note("With no report dates, the counts are known on the latest diagonal only.")
        search.columns["report_date"] = search.columns["accident_date"]
    return search.columns


class _ColumnSearch:
    """The search for a loss run's columns, in steps.

    No step takes a column that an earlier one has, or a field that the user has chosen. A column that could hold a
    field, though neither its heading nor its figures prove it, is asked about.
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

    def cells(self, at: int) -> list[Value]:
        return [self.records.view.get(row, at) for row in self.records.rows[:SAMPLE_ROWS]]

    def unnamed(self, test: Callable[[Value], object]) -> list[int]:
        """Return the free columns whose headings name nothing, and whose cells mostly pass a test."""
        places = [at for at, text in self.records.full.items() if not (field_named(text) or measure_of(text))]
        return [at for at in self.free(places) if self.records.mostly(at, test)]

    def other_dates(self) -> list[int]:
        return [at for at in self.free(self.dated) if field_named(self.records.full[at], "run_headings") != "no_field"]

    def ask(self, name: str, places: list[int], is_needed: bool = False) -> None:
        """Ask which of some columns holds a field, unless it is settled, or is not needed and none of them could."""
        if self.has(name) or not (is_needed or (places and name not in self.chosen)):
            return
        places = sorted(places, key=lambda at: not _hints_at(name, self.records.full[at]))
        options = {self.records.name(at): self.records.name(at) for at in places} | ({} if is_needed else {"": "None"})
        self.records.show(self.guesses, [each for each in FIELDS if each not in AMOUNTS], self.columns)
        doubt = f"no column is plainly the {'amount paid' if name == 'paid' else name.replace('_', ' ')}."
        raise self.records.ask(self.guesses, name, doubt, options)

    def by_headings(self) -> None:
        records = self.records
        for name in ("claim_id", *DATES, *NAMES):
            self.take(name, records.named(name))
        if self.chosen.get("accident_date") in records.named("transaction_date"):  # a claim dates from its first row
            self.columns.setdefault("transaction_date", self.columns["accident_date"])
        for name in DATES:  # "Reported" alone heads a date if its column holds dates
            self.take(name, [at for at in self.dated if field_named(f"{records.full[at]} date") == name])
        self.take("transaction_date", [at for at in records.named("valuation") if records.mostly(at, _is_a_time)])
        if not self.free(self.dated):
            years = [at for at, text in records.full.items() if field_named(text, "run_headings") == "accident_year"]
            self.take("accident_date", years)

    def by_proof(self) -> None:
        """Take a column of statuses by its entries, and a close date that closed claims have and open ones lack."""
        records = self.records
        for at in self.unnamed(lambda cell: status_of(text_of(cell)) is not None):
            states = {status_of(text_of(cell)) for cell in records.sample(at)}
            if states == {OPEN, CLOSED} or records.mostly(at, lambda cell: len(text_of(cell)) > 2):
                self.take("status", [at])
            elif None not in states:
                self.ask("status", [at])
        self.ask("status", self.free(records.suggested("status")))
        if self.has("status") and 0 < sum(closed := self.closed_rows()) < len(closed):
            alike = [at for at in self.other_dates() if [*map(is_date, self.cells(at))] == closed]
            self.take("close_date", [at for at in alike if at in records.suggested("close_date")])

    def closed_rows(self) -> list[bool]:
        if self.has("status"):
            return [status_of(text_of(cell)) == CLOSED for cell in self.cells(self.columns["status"])]
        is_told = self.has("close_date") and not self.has("transaction_date")
        return [is_told and is_date(cell) for cell in self.cells(self.columns.get("close_date", 0))]

    def for_dates(self, origin_date: str) -> None:
        """Ask about each date that is missing, where one is needed or another column of dates could be it."""
        records = self.records
        years = [at for at, text in records.full.items() if records.mostly(at, year_in) and not measure_of(text)]
        self.ask("accident_date", [*self.other_dates(), *self.free(years)] or self.dated, is_needed=True)
        self.ask(origin_date, [*self.other_dates(), *years], is_needed=True)
        later = [at for at in self.other_dates() if self._follows_the_accident(at)]
        evaluations = self.free(records.suggested("valuation"))
        self.ask("transaction_date", [at for at in evaluations if records.mostly(at, _is_a_time)])
        for name in ("report_date", "close_date", "reopen_date", "transaction_date"):
            self.ask(name, later if any(field_suggested(records.full[at]) == name for at in later) else [])
        rows = len(records.sample(self.columns["accident_date"]))
        full = [at for at in later if len(records.sample(at)) > 0.9 * rows]
        self.ask("report_date", full)
        has_open_claims = self.has("status") and not all(self.closed_rows())
        self.ask("close_date", [at for at in later if not (has_open_claims and at in full)])
        self.ask("transaction_date", later if self._claims_repeat() else [])

    def _follows_the_accident(self, at: int) -> bool:
        """Whether a column's dates could be of events in a claim's life."""
        pairs = zip(map(read_date, self.cells(self.columns["accident_date"])), map(read_date, self.cells(at)))
        earlier = [max(filter(None, day)) < min(filter(None, start)) for start, day in pairs if any(start) and any(day)]
        return sum(earlier) <= 0.1 * len(earlier)

    def _claims_repeat(self) -> bool:
        """Whether a claim may have several rows."""
        claims = [cell for cell in self.cells(self.columns["claim_id"]) if cell] if self.has("claim_id") else None
        return claims is None or len(set(claims)) < len(claims)

    def for_names(self) -> None:
        """Settle the claim number, which must fix the accident date, and ask about a likely segment."""
        records, is_dated = self.records, self.has("transaction_date")
        suggested = self.free(records.suggested("claim_id"))
        if self.has("claim_id") and "claim_id" not in self.chosen:
            if not (is_dated or self._fixes_the_accident(self.columns["claim_id"], spare=0.2)):
                heading = records.name(self.columns["claim_id"])
                doubt = f"rows with the same '{heading}' have different accident dates. Is it the claim number?"
                options = {"": "No: each row is a claim", heading: heading}
                raise records.ask(self.guesses, "claim_id", doubt, options)
        elif is_dated:
            first = [at for at in self.unnamed(text_of) if at == min(records.headings) and at not in self.dated]
            self.take("claim_id", [at for at in suggested + first if self._fixes_the_accident(at)])
        repeating = [at for at in suggested if len(set(records.sample(at))) < len(records.sample(at))]
        self.ask("claim_id", [at for at in repeating if self._fixes_the_accident(at, spare=0.2)])
        self.ask("segment", self.free(records.suggested("segment")))

    def _fixes_the_accident(self, at: int, spare: float = 0.0) -> bool:
        """Whether rows that are alike in a column have one accident date, but for a `spare` share of its values."""
        accidents = self.cells(self.columns["accident_date"])
        segments = self.cells(self.columns["segment"]) if self.has("segment") else [None] * len(accidents)
        pairs = {(claim, day) for claim, day in zip(zip(self.cells(at), segments), accidents) if claim[0] and day}
        return 0 < len(pairs) <= (1 + spare) * len(dict(pairs))

    def for_amounts(self) -> None:
        records, chosen, columns = self.records, self.chosen, self.columns
        kinds = self.unnamed(lambda cell: isinstance(cell, str) and kind_of(cell))
        self.take("type", [at for at in kinds if at in records.suggested("type") and records.named("value")])
        columns |= assign_amounts(records, chosen, {*columns.values(), *self.dated}, self.guesses)
        is_typed = self.has("type") and not self.has("case_reserve", "case_change", "incurred")
        lent = {columns.get("segment"), None if is_typed else columns.get("type")}
        parts = [at for at in records.headings if (at not in columns.values() or at in lent) and self._is_of_parts(at)]
        if parts and "part" not in chosen and not self.has("paid_dcc"):
            for name in [name for name, at in columns.items() if at == parts[0] and name not in chosen]:
                del columns[name]
            columns["part"] = parts[0]
        if (
            self.has("paid")
            and self.has("type")
            and not (self.has("paid_dcc", "amount", "paid_and0") or "paid" in chosen)
        ):
            # One column of payments may hold expense and recoveries too, told apart by their type.
            types = {kind_of(text_of(cell)) for cell in records.sample(columns["type"])}
            if "paid" in types and types & {"paid_dcc", "ignored"}:
                columns["amount"] = columns.pop("paid")
        if not self.has("paid", "amount") and not {"paid", "amount"} & set(chosen):
            field = "amount" if self.has("type") else "paid"
            self.take(field, records.named("value"))
            self.ask(field, [at for at in records.headings if self._may_be_money(at)])
        if self.has("amount"):
            self.ask("type", self.free(kinds))

    def _is_of_parts(self, at: int) -> bool:
        """Whether a column splits a claim's amounts down its rows. BI and PD alone are lines, where it is so headed."""
        sample = self.records.sample(at)
        kinds = [part_of(text_of(cell)) for cell in sample if not is_number(cell)]
        are_lines = field_suggested(self.records.full[at]) == "segment" and "paid_dcc" not in kinds
        has_both = "paid" in kinds and bool({"paid_dcc", "ignored"} & set(kinds) or len(set(sample)) <= 6)
        return has_both and not are_lines and kinds.count(None) < 0.3 * len(kinds) and self._claims_repeat()

    def _may_be_money(self, at: int) -> bool:
        """Whether a column of numbers could be the payments, since neither its heading nor the user says otherwise."""
        records, name = self.records, self.records.name(at)
        is_told = words(name) in map(words, self.guesses.choices.amounts)
        has_cents = any("." in text_of(cell) for cell in records.sample(at))
        is_label = field_suggested(name) not in (None, "value") or at in self.dated or records.mostly(at, year_in)
        is_other = (
            is_told
            or at in self.columns.values()
            or measure_of(name)
            or said(name).any(*NOT_AN_AMOUNT, "recovery", "aoe")
        )
        return records.mostly(at, is_number) and not is_other and (has_cents or not is_label)

    def test_reserves(self) -> None:
        """Tie the reserves out to the other figures, where each row has balances and the user has not named them."""
        has_balances = not self.has("transaction_date") or is_evaluated(self.records, self.columns)
        if has_balances and self.has("paid") and not self.has("case_reserve", "case_change", "incurred"):
            self._ask_for_reserves(np.array(self.closed_rows()), first_amounts(self.records, self.columns["paid"]))
        is_told = "case_reserve" in self.chosen or self.chosen.get("incurred") is not None
        if has_balances and not is_told and self.has("paid") and self.has("case_reserve"):
            tie_out(self.records, self.columns, np.array(self.closed_rows()), self.guesses)

    def _ask_for_reserves(self, is_closed: np.ndarray, paid: np.ndarray) -> None:
        """Ask about other figures that are zero on closed claims, as a reserve is, or what is paid, as incurred is."""
        others = {at: first_amounts(self.records, at) for at in self.records.headings if self._may_be_money(at)}
        for name, when_closed in (("case_reserve", 0), ("incurred", paid)):
            differs = {at: values != when_closed for at, values in others.items() if is_closed.any()}
            self.ask(name, [at for at, rows in differs.items() if rows.any() and not rows[is_closed].any()])

    def drop_redundant(self) -> None:
        """Drop a column that says what another says already, or that only qualifies one that is not there."""
        columns = self.columns
        rivals = ["case_reserve", "case_change", *(["incurred"] if self.has("paid", "amount") else [])]
        reserves = [name for name in rivals if name in columns]
        for name in sorted(reserves, key=lambda name: name not in self.chosen)[1:]:
            del columns[name]
        for name in [name for name in columns if name in PARTS and PARTS[name][0] not in columns]:
            del columns[name]
        if not self.has("amount"):
            columns.pop("type", None)
        if not self.has(*AMOUNTS):
            columns.pop("part", None)


def _hints_at(field: str, heading: str) -> bool:
    return field_suggested(heading) == field or field.partition("_")[0] in heading.lower()


def _is_a_time(cell: Value) -> bool:
    return is_date(cell) or bool(period_end(cell))
