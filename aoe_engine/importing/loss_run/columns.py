"""Which column of a loss run holds what: by its heading, or else by its contents."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.cells import Value, text_of
from aoe_engine.importing.dates import read_date
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.records import Records, is_number
from aoe_engine.importing.words import amount_named, field_named, words

DATES = ("accident_date", "report_date", "close_date", "reopen_date", "transaction_date", "policy_date")
AMOUNTS = ("paid", "paid_dcc", "case_reserve", "case_change", "incurred", "amount")
NAMES = ("status", "segment", "type")
FIELDS = ("claim_id", *DATES, *AMOUNTS, *NAMES)
KINDS = ("paid", "paid_dcc", "case_change", "ignored")

OPEN, CLOSED = 0, 1
_STATUSES = {
    OPEN: r"o|op|r|ro|(re ?)?open\w*( .*)?|pending|active|outstanding|offen|wieder\w+|ouverte?|en cours|abiert[oa]",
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

    def free(places: list[int]) -> list[int]:
        return [at for at in places if at not in columns.values()]

    def take(name: str, places: list[int]) -> None:
        if free(places) and name not in chosen:
            columns.setdefault(name, free(places)[0])

    for name in ("claim_id", *DATES, *NAMES):
        take(name, records.named(name))
    take("transaction_date", [at for at in records.named("valuation") if records.mostly(at, _is_date)])
    for name in AMOUNTS[:-1]:
        rivals = free([at for at, heading in records.headings.items() if amount_named(heading) == name])
        of_loss = [at for at in rivals if re.search(r"loss|indemnity", words(records.headings[at]))]
        if len(rivals) > 1 and len(of_loss) != 1 and name not in chosen:
            listed = " and ".join(f"'{records.headings[at]}'" for at in rivals)
            records.show(guesses, FIELDS, columns)
            raise records.ask(guesses, name, f"{listed} could each be the {name.replace('_', ' ')} amount.")
        take(name, of_loss or rivals)
        if name not in chosen and (others := " and ".join(f"'{records.headings[at]}'" for at in free(rivals))):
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
            _in_time_order(records, free(_date_columns(records))),
        ):
            take(name, [at])
        for at in free(_date_columns(records))[:2]:
            take(
                "close_date"
                if len(records.sample(at)) < len(records.sample(columns["accident_date"]))
                else "transaction_date",
                [at],
            )
    # A first column that is neither dates nor amounts with decimals names the claim, if it fixes the accident date.
    first = min(records.headings)
    if "accident_date" in columns and first in unnamed and first not in _date_columns(records):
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
    records.show(guesses, FIELDS, columns)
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
