"""Which column of a loss run holds what: by its heading, or else by its contents."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.files.cells import Value, text_of
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.amounts import (
    MEDICAL,
    NAMED,
    PARTS,
    ask_about_amounts,
    assign_amounts,
    measure_of,
    role_of,
)
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.importing.meaning.words import is_total
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import read_label
from aoe_engine.project.timeline import date_of

DATES = ("accident_date", "report_date", "close_date", "reopen_date", "transaction_date", "policy_date")
AMOUNTS = (*NAMED, "amount", *PARTS)
NAMES = ("status", "segment", "type", "part")
FIELDS = ("claim_id", *DATES, *NAMED, "amount", *MEDICAL, *NAMES)
"""Those that the user can name."""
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
    return "paid_dcc" if role == "dcc" else "paid" if measure or role in ("part", "loss") else None


def part_of(text: str) -> str | None:
    """Which of `KINDS` a row's category makes of its payment."""
    kinds = {"part": "paid", "loss": "paid", "dcc": "paid_dcc", "recovery": "ignored", "aoe": "ignored"}
    return "ignored" if is_total(text) else kinds.get(role_of(text) or "")


def _part_column(records: Records, places: list[int]) -> list[int]:
    """One that splits a claim's amounts down its rows. BI and PD alone are lines, where the heading says so."""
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
        found += [at] * bool(has_both and repeats and not is_named and kinds.count(None) < 0.3 * len(kinds))
    return found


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
            or (re.search("dat|dt", heading.lower()) and not measure_of(heading))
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
        take(name, [at for at in dated if field_named(f"{records.full[at]} date") == name])
    evaluated = records.named("valuation")
    take("transaction_date", [at for at in evaluated if records.mostly(at, _is_date) or holds_periods(records, at)])
    records.show(guesses, [name for name in FIELDS if name not in (*NAMED, *MEDICAL)], columns)
    columns |= assign_amounts(records, chosen, {*columns.values(), *dated}, guesses)
    has_others = bool(set(columns) & {"case_reserve", "case_change", "incurred"})
    is_typed = "type" in columns and not has_others
    places = [
        at
        for at in records.headings
        if at not in columns.values() or at == columns.get("segment") or (at == columns.get("type") and not is_typed)
    ]
    if "part" not in chosen and "paid_dcc" not in columns and (parts := _part_column(records, places)):
        columns = {name: at for name, at in columns.items() if at != parts[0] or name in chosen} | {"part": parts[0]}
    if (
        {"paid", "type"} <= set(columns)
        and not {"paid_dcc", "amount", "paid_and0"} & set(columns)
        and "paid" not in chosen
    ):
        # One column of payments may hold expense and recoveries too, told apart by their type.
        kinds = {kind_of(text_of(cell)) for cell in records.sample(columns["type"])}
        if "paid" in kinds and kinds & {"paid_dcc", "ignored"}:
            columns["amount"] = columns.pop("paid")
    if not {"paid", "amount"} & set(columns):
        take("amount" if "type" in columns else "paid", records.named("value"))
    unnamed = free([at for at, heading in records.headings.items() if not field_named(heading)])
    if not {"paid", "amount"} & {*columns, *chosen}:
        ask_about_amounts(records, unnamed, guesses)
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
    columns = {name: at for name, at in columns.items() if name not in PARTS or PARTS[name][0] in columns}
    if not set(columns) & set(AMOUNTS):
        columns.pop("part", None)
    records.show(guesses, [name for name in FIELDS if name not in (*NAMED, *MEDICAL) or name in chosen], columns)
    if unused := [at for at in free(dated) if "birth" not in words(records.headings[at])]:
        guesses.note(f"Dates that are not used: {', '.join(repr(records.headings[at]) for at in unused[:6])}.")
    if "accident_date" not in columns:
        raise records.ask(guesses, "accident_date", "no column is plainly the accident date.")
    if not {"report_date", "transaction_date"} & set(columns):
        if (unused and "report_date" not in chosen) or not set(columns) & {*AMOUNTS, "status"}:
            raise records.ask(guesses, "report_date", "no column is plainly the report date.")
        guesses.note("With no report dates, the counts are known on the latest diagonal only.")
        columns["report_date"] = columns["accident_date"]
    return columns


def _in_time_order(records: Records, columns: list[int]) -> list[int]:
    def mean(at: int) -> float:
        days = [day.toordinal() for cell in records.sample(at) for day in read_date(cell) if day]
        return sum(days) / len(days)

    full = max((len(records.sample(at)) for at in columns), default=0)
    return sorted((at for at in columns if len(records.sample(at)) > 0.95 * full), key=mean)
