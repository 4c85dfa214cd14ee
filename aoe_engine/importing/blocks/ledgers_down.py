"""Finds ledgers with a row for each posting or period."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from aoe_engine.importing.blocks.block import Posting, SheetBlock
from aoe_engine.importing.blocks.ledgers import (
    OF_ACCOUNTS,
    Listed,
    as_line,
    by_segment,
    class_column,
    is_about_aoe,
    is_subtotal,
    ledger_field,
    names_other_figures,
)
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.guesses import Guess
from aoe_engine.importing.meaning.vocabulary import field_named, said
from aoe_engine.importing.meaning.words import says_incremental, unexplained_words, yearly_named
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.periods import is_data, months_spanned, read_label

_NO_PAYMENT = re.compile(
    r"(?i)closing entr|year.end clos|retained earnings|(beginning|opening|ending) balance|balance forward"
)
_ANY_AMOUNT = {"paid", "payment", "amount", "dcc", "expense", "total", "net"}


LEDGER_FIELDS = {"date": "Posting date", "account": "Account", "department": "Department", "segment": "Segment"} | {
    "amount": "Paid AOE",
    "debit": "Debit",
    "credit": "Credit",
}
"""The fields for which the user can name a column, each with a heading that says just that."""


def as_named(records: Records, chosen: Mapping[str, int | None]) -> Records:
    """Return a ledger's records with plain headings over the columns that the user named, and without their rivals."""
    named = {at: LEDGER_FIELDS[name] for name, at in chosen.items() if at is not None and name in LEDGER_FIELDS}
    if set(chosen) <= {"segment"}:
        return records

    def is_replaced(at: int) -> bool:
        is_amount = {"amount", "debit"} & set(chosen) and records.mostly(at, is_number)
        is_date = "date" in chosen and at in records.named("transaction_date")
        return bool(is_amount or is_date) or ledger_field(records.full[at]) in chosen

    kept = {at: named.get(at, text) for at, text in records.full.items() if at in named or not is_replaced(at)}
    made = Records(records.view, records.top, kept, records.rows)
    made.full = kept
    return made


def ledger_down(records: Records, is_told: bool) -> list[SheetBlock]:
    """Return the records' blocks if they are a ledger. `is_told` says that the user called the file one."""
    headings, sheet, period = records.full, records.view.sheet, _period_column(records)
    surest_last = sorted(headings, key=lambda at: (bool(field_named(headings[at], "other_fields")), -at))
    kinds = {kind: at for at in surest_last if (kind := ledger_field(headings[at]))}
    by_origin = any("fisc" not in headings[at].lower() for at in records.named("origin"))
    if period is None or records.view.turned or records.named("accident_date") or (by_origin and not is_told):
        return []
    amounts, are_named = _amount_columns(records, kinds, period)
    is_aoe = any(said(headings[at]).any("aoe") for at in amounts) or is_about_aoe(records.titles, sheet)
    if is_aoe is None and "account" in kinds and _class_column(records) is not None:
        is_aoe = True
    could_be = (
        is_aoe is None and not records.named("claim_id") and bool({"account", "account_number", "debit"} & set(kinds))
    )
    is_plain = not are_named and set(kinds).isdisjoint((*OF_ACCOUNTS, "debit")) and _is_yearly(records, period)
    if not amounts or not (is_told or ((is_aoe or could_be) and not is_plain)):
        return []
    # Columns that do not each name an account or a line are several versions of the same expense.
    meant = [said(headings[at]) for at in amounts if not is_subtotal(headings[at])]
    are_parts = not are_named or all(each.unknown or each.any("account", "line") for each in meant)
    found = []
    for own in [amounts] if are_parts else [{at: 1} for at in amounts]:
        titles = [*(headings[at] for at in own if len(own) == 1), *records.titles]
        layout = f"a ledger by '{headings[period]}', of {' and '.join(repr(headings[at]) for at in list(own)[:4])}"
        postings = _postings(records, kinds, period, own, are_named and are_parts)
        whole = SheetBlock(sheet, records.area, layout, titles)
        whole.columns.update(_columns_shown(records, kinds, period, own))
        for heading in (headings[at] for at in own if len(amounts) < 3 and not are_named):
            if unexplained_words(heading, ()) and not (
                field_named(heading, "other_fields") or said(heading).any("aoe")
            ):
                whole.doubts.append(
                    ("as_is", f"{sheet.where()}: the amounts under '{heading}' may not be what was paid.")
                )
        found += by_segment(whole, postings, bool(is_told or is_aoe))
    return found


def _columns_shown(records: Records, kinds: dict[str, int], period: int, amounts: dict[int, int]) -> dict[str, Guess]:
    """Say which column each field is taken from, by the heading that the file has for it."""
    columns = {**kinds, "date": period, "account": _account_column(records)}
    if len(amounts) == 1 and "debit" not in kinds:
        columns["amount"] = next(iter(amounts))
    headings = {name: text_of(records.view.get(records.top, at)) for name, at in columns.items() if at is not None}
    return {
        f"columns.{name}": Guess(f"Column: {name}", headings[name], {}) for name in LEDGER_FIELDS if name in headings
    }


def _is_yearly(records: Records, period: int) -> bool:
    spans = [span for cell in records.sample(period) if (span := months_spanned(cell))]
    are_years = all(last - first >= 11 for first, last in spans)
    return are_years or (len(set(spans)) > 1 and len({first % 12 for first, _ in spans}) == 1)


def _period_column(records: Records) -> int | None:
    """Find the column with the most periods. Of several columns of dates, take that of the posting."""
    dated = [at for at in records.headings if records.mostly(at, read_label) and not ledger_field(records.full[at])]
    named = [at for at in dated if at in records.named("valuation", "year", "age", "origin")]
    wordy = [at for at in dated if not records.mostly(at, is_number)]
    first = [at for at in dated if at == min(records.headings)]
    places = [at for at in dated if at in records.named("transaction_date")] or [*named, *wordy] or first
    return max(places, key=lambda at: len(set(records.sample(at))), default=None)


def _amount_columns(records: Records, kinds: dict[str, int], period: int) -> tuple[dict[int, int], bool]:
    """Return the columns of amounts with their signs, and whether each heading names an account, department or line."""
    if "debit" in kinds:
        return {kinds["debit"]: 1} | ({kinds["credit"]: -1} if "credit" in kinds else {}), False
    figures = {
        at: heading
        for at, heading in records.full.items()
        if at != period and records.mostly(at, is_number) and field_named(heading) in (None, "value")
        if not (ledger_field(heading) or said(heading).any("derived", "planned", "count"))
    }
    if named := [at for at, heading in figures.items() if yearly_named(heading) == "paid_aoe"]:
        own = [at for at in named if says_incremental(figures[at]) is not False and "ytd" not in figures[at].lower()]
        return dict.fromkeys(own or named, 1), len(own or named) > 1
    plain = [at for at, text in figures.items() if not said(text).unknown and said(text).meanings <= _ANY_AMOUNT]
    plain = (
        plain or [at for at, text in figures.items() if said(text).any("amount") and len(said(text).unknown) == 1][:1]
    )
    if any(names_other_figures(text) for at, text in figures.items() if at not in plain):
        return {}, False
    if len(plain) == len(figures) or any(not is_subtotal(figures[at]) for at in plain):
        return dict.fromkeys(sorted(plain, key=lambda at: is_subtotal(figures[at]))[:1], 1), False
    return dict.fromkeys(figures, 1), True


def _account_column(records: Records) -> int | None:
    """Find the column of accounts: their name rather than their number, and either rather than a description."""

    def rank(at: int) -> tuple[bool, bool, bool]:
        heading = records.full[at].lower()
        is_description = "desc" in heading and "acc" not in heading
        has_words = records.mostly(at, lambda cell: re.search(r"[^\W\d]{3}", text_of(cell)))
        return is_description, not has_words, not field_named(heading, "other_fields")

    places = [at for at, heading in records.full.items() if ledger_field(heading) in ("account", "account_number")]
    return min(places, key=rank, default=None)


def _class_column(records: Records) -> int | None:
    account = _account_column(records)
    return class_column({at: map(text_of, records.sample(at)) for at in records.headings if at != account})


def _postings(
    records: Records, kinds: dict[str, int], period: int, amounts: dict[int, int], are_named: bool
) -> Iterator[Listed]:
    """Yield a posting for each row and column of amounts. An empty label, as under a merged cell, is the one above."""
    view, account, department = records.view, _account_column(records), kinds.get("department")
    segment = next(iter(records.named("segment")), None)
    of_class = _class_column(records)
    department = department if of_class is None else of_class
    above: dict[int | None, str] = {}
    section = ""
    # A ledger that is printed account by account names the first of them above its headings.
    repeats_headings = view.rows[records.top] in view.rows[records.top + 1 : records.rows[-1]]
    for before, row in pairwise([max(-1, records.top - 2) if repeats_headings else records.top, *records.rows]):
        # A line of its own names the rows below it, as in a bookkeeper's report.
        for between in view.rows[before + 1 : row]:
            if len(cells := list(filter(None, between))) == 1:
                section = re.sub(r"(?i)^account ?: ?", "", text_of(cells[0]))
        texts = {at: text_of(view.get(row, at)) for at in (account, department, segment, period) if at is not None}
        cell = view.get(row, period)
        looked_at = texts.values() if is_data(cell) else [text_of(each) for each in view.rows[row]]
        if any(map(is_subtotal, looked_at)) or not any(texts.values()):
            continue
        if any(isinstance(each, str) and _NO_PAYMENT.search(each) for each in view.rows[row]):
            continue
        above |= {at: text for at, text in texts.items() if text}
        when, share = above.get(period) if cell is None else cell, kinds.get("share")
        for at, sign in amounts.items():
            heading = records.full[at] if are_named else ""
            line, name = as_line(heading), above.get(account, "" if are_named else section)
            # Whichever of the heading and the section does not name the account stands for the department.
            unnamed_department = section if name != section else ""
            if name and heading and not line:
                unnamed_department = heading
            posting = Posting(
                when,
                view.spot(row, period),
                view.spot(row, at),
                name or ("" if line else heading),
                above.get(department, unnamed_department),
                sign,
                None if share is None else view.spot(row, share),
                is_total=is_subtotal(heading),
                is_dated="debit" in kinds or period in records.named("transaction_date"),
            )
            yield line or above.get(segment), posting
