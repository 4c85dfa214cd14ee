"""Which column of a loss run holds what: by its heading, or else by its contents."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.files.cells import Value, text_of
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.words import amount_named, field_named, words
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import read_label
from aoe_engine.project.timeline import date_of

DATES = ("accident_date", "report_date", "close_date", "reopen_date", "transaction_date", "policy_date")
MEDICAL = {f"{name}_medical": name for name in ("paid", "case_reserve", "case_change", "incurred")}
"""A second column that is added to the first, where losses are split into indemnity and medical."""
_NAMED_AMOUNTS = ("paid", "paid_dcc", "case_reserve", "case_change", "incurred")
AMOUNTS = (*_NAMED_AMOUNTS, "amount", *MEDICAL)
NAMES = ("status", "segment", "type")
FIELDS = ("claim_id", *DATES, *AMOUNTS, *NAMES)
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
    said = words(text)
    if re.search(r"recover|salvage|subro", said) or ("reserve" in said and not amount_named(text)):
        return "ignored"
    if re.search(r"\b(aoe|ulae|unallocated)\b", said):
        return None
    named = amount_named(text) or (
        "paid_dcc"
        if re.search("expense|dcc|alae", said)
        else "paid"
        if re.search("loss|indemnity|medical", said)
        else ""
    )
    named = named.replace("case_reserve", "case_change")
    return named if named in KINDS else None


def _is_date(value: Value) -> bool:
    return any(read_date(value))


def period_end(value: Value) -> dt.date | None:
    """Of a year, a quarter or a month, such as 202412."""
    label = read_label(value)
    return date_of(label.year * 12 + label.number * label.months) if label and label.kind in ("part", "month") else None


def holds_periods(records: Records, column: int) -> bool:
    return records.mostly(column, period_end)


def _date_columns(records: Records) -> list[int]:
    """A column of plain numbers is one of dates only if its heading says so."""
    return [
        at
        for at, heading in records.headings.items()
        if records.mostly(at, _is_date)
        and (
            not records.mostly(at, is_number)
            or field_named(heading) in (*DATES, "valuation")
            or re.search("dat|dt", heading.lower())
        )
    ]


def is_loss_run(records: Records, guesses: Guesses) -> bool:
    """It has claims, or dates that do not mark the edges of periods."""
    if guesses.choices.table == "calendar" or {"origin", "age", "valuation", "value", "year"} & set(
        guesses.choices.columns
    ):
        return False
    if set(guesses.choices.columns) & {"claim_id", *DATES}:
        return True
    dated = _date_columns(records)
    days = (read_date(cell) for at in dated for cell in records.sample(at))
    mid_month = any(
        not any(1 in (day.day, (day + dt.timedelta(days=1)).day) for day in pair if day) for pair in days if any(pair)
    )
    return bool(dated) and bool(records.named("claim_id", "report_date") or (mid_month and len(dated) > 1))


def find_columns(records: Records, guesses: Guesses) -> dict[str, int]:
    chosen = records.chosen(guesses)
    if unknown := sorted(set(chosen) - set(FIELDS)):
        raise AoeError(f"A loss run has no field '{unknown[0]}'. Its fields are: {', '.join(FIELDS)}.")
    columns = {name: at for name, at in chosen.items() if at is not None}
    dated = _date_columns(records)

    def free(places: list[int]) -> list[int]:
        return [at for at in places if at not in columns.values()]

    def take(name: str, places: list[int]) -> None:
        if free(places) and name not in chosen:
            columns.setdefault(name, free(places)[0])

    for name in ("claim_id", *DATES, *NAMES):
        take(name, records.named(name))
    for name in DATES:  # "Reported" alone heads a date if its column holds dates
        take(name, [at for at in dated if field_named(f"{records.headings[at]} date") == name])
    evaluated = records.named("valuation")
    take("transaction_date", [at for at in evaluated if records.mostly(at, _is_date) or holds_periods(records, at)])
    for name in _NAMED_AMOUNTS:
        rivals = free([at for at, heading in records.headings.items() if amount_named(heading) == name])
        of_loss = [at for at in rivals if re.search(r"loss|indemnity", words(records.headings[at]))]
        if len(rivals) > 1 and len(of_loss) != 1 and name not in chosen:
            listed = " and ".join(f"'{records.headings[at]}'" for at in rivals)
            records.show(guesses, [name for name in FIELDS if name not in MEDICAL], columns)
            raise records.ask(guesses, name, f"{listed} could each be the {name.replace('_', ' ')} amount.")
        take(name, of_loss or rivals)
        medical = [at for at in free(rivals) if re.search(r"\bmed(ical)?\b", words(records.headings[at]))]
        is_indemnity = name in columns and "indemnity" in words(records.headings[columns[name]])
        if name not in chosen and is_indemnity and len(medical) == 1 and f"{name}_medical" in MEDICAL:
            take(f"{name}_medical", medical)
        if (
            name not in chosen
            and f"{name}_medical" not in columns
            and (others := " and ".join(f"'{records.headings[at]}'" for at in free(rivals)))
        ):
            guesses.note(
                f"The {name.replace('_', ' ')} amount is '{records.headings[columns[name]]}', without {others}."
            )
    if {"paid", "type"} <= set(columns) and not {"paid_dcc", "amount"} & set(columns) and "paid" not in chosen:
        # One column of payments may hold expense and recoveries too, told apart by their type.
        kinds = {kind_of(text_of(cell)) for cell in records.sample(columns["type"])}
        if "paid" in kinds and kinds & {"paid_dcc", "ignored"}:
            columns["amount"] = columns.pop("paid")
    if not {"paid", "amount"} & set(columns):
        take("amount" if "type" in columns else "paid", records.named("value"))
    unnamed = free([at for at, heading in records.headings.items() if not field_named(heading)])
    take(
        "status",
        [
            at
            for at in unnamed
            if records.mostly(at, lambda cell: len(text_of(cell)) > 2 and status_of(text_of(cell)) is not None)
        ],
    )
    if "accident_date" not in columns:
        for name, at in zip(
            [name for name in ("accident_date", "report_date") if name not in columns],
            _in_time_order(records, free(dated)),
        ):
            take(name, [at])
        for at in free(dated)[:2]:
            take(
                "close_date"
                if len(records.sample(at)) < len(records.sample(columns["accident_date"]))
                else "transaction_date",
                [at],
            )
    # A first column that is neither dates nor amounts with decimals names the claim, if it fixes the accident date.
    first = min(records.headings)
    if "accident_date" in columns and first in unnamed and first not in dated:
        pairs = {
            (records.view.get(row, first), records.view.get(row, columns["accident_date"])) for row in records.rows
        }
        take("claim_id", [first] * (len(pairs) == len({claim for claim, _ in pairs})))
    if "amount" not in columns:
        columns.pop("type", None)
    if {"case_reserve", "case_change"} <= set(columns):
        del columns["case_reserve" if "case_change" in chosen else "case_change"]
    if {"case_reserve", "case_change"} & set(columns) or not {"paid", "amount"} & set(columns):
        columns.pop("incurred", None)
    for part, whole in MEDICAL.items():
        if whole not in columns:
            columns.pop(part, None)
    records.show(guesses, [name for name in FIELDS if name not in MEDICAL or name in {*columns, *chosen}], columns)
    if unused := [at for at in free(dated) if "birth" not in words(records.headings[at])]:
        guesses.note(f"Dates that are not used: {', '.join(repr(records.headings[at]) for at in unused[:6])}.")
    if "accident_date" not in columns:
        raise records.ask(guesses, "accident_date", "no column is plainly the accident date.")
    if not {"report_date", "transaction_date"} & set(columns):
        raise records.ask(guesses, "report_date", "no column is plainly the report date.")
    return columns


def _in_time_order(records: Records, columns: list[int]) -> list[int]:
    def mean(at: int) -> float:
        days = [day.toordinal() for cell in records.sample(at) for day in read_date(cell) if day]
        return sum(days) / len(days)

    full = max((len(records.sample(at)) for at in columns), default=0)
    return sorted((at for at in columns if len(records.sample(at)) > 0.95 * full), key=mean)
