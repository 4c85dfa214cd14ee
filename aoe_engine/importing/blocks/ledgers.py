"""What the two layouts of an expense ledger share: how one is known, and how its amounts become blocks."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from aoe_engine.importing.blocks.block import Posting, SheetBlock, sheet_titles
from aoe_engine.importing.blocks.sums import is_sum, number_in, subtotals
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.meaning.vocabulary import field_suggested, said
from aoe_engine.importing.meaning.words import NOT_DATA, names_in, table_named, yearly_named
from aoe_engine.importing.values.cell_values import Value, text_of

LEDGER = "ledger"
OF_ACCOUNTS = ("account", "account_number", "department")
_MOST_CLASSES = 8
_LESS = re.compile(r"(?i)(less|deduct)\b")

Listed = tuple[str | None, Posting]
"""A posting with the segment that it is for, if the ledger names one."""


def ledger_field(heading: Value) -> str | None:
    return field_suggested(text_of(heading), "other_fields")


def is_about_aoe(titles: Sequence[str], sheet: Sheet) -> bool | None:
    """Whether a table is of AOE, by the nearest title that says; `None` if none does."""
    for title in (*titles, *sheet_titles(sheet), sheet.name, PurePath(sheet.file).stem):
        meant = said(title)
        if meant.any("aoe"):
            return table_named(title) == "paid_aoe" or meant.any("planned")
        if (
            table_named(title) not in (None, NOT_DATA)
            and meant.any("loss", "count", "dcc")
            and not meant.any("expense")
        ):
            return False
    return None


def names_other_figures(text: str) -> bool:
    """Whether a text names a figure by year other than paid AOE, such as paid losses."""
    return yearly_named(text) not in (None, "paid_aoe") and not said(text).any("account")


def class_column(columns: Mapping[int, Iterable[str]]) -> int | None:
    """Find a column that sorts the rows into a few classes of expense, of which AOE is one."""
    for at, cells in columns.items():
        classes = set(filter(None, cells))
        if 1 < len(classes) <= _MOST_CLASSES and any(map(is_class_of_aoe, classes)):
            return at
    return None


def is_class_of_aoe(name: str) -> bool:
    meant = said(name)
    return (
        meant.any("aoe")
        and not meant.unknown
        and meant.meanings <= {"aoe", "expense", "dcc"}
        and "handling" not in name.lower()
    )


def as_line(text: str) -> str | None:
    """Return the line of business that a text names, unless the text names an account."""
    return next((name for name in names_in(text) if said(name).any("line") and not said(text).any("account")), None)


def is_subtotal(text: str) -> bool:
    """Whether a label is that of a total.

    This is narrower than for a triangle: "Checks" and "All other" are accounts.
    """
    return bool(re.search(r"(?i)\b(sub ?-?|grand ?)?totals?\b|^(all|sum)$|^all (accounts|departments|lines)$", text))


def _without_repeats(base: SheetBlock, postings: list[Listed], line_of: Callable[[Listed], Hashable]) -> list[Listed]:
    """Drop the lines whose amounts are in other lines too: subtotals, and parts of another line."""
    lines: dict[Hashable, dict[Value, float]] = {}
    names: dict[Hashable, str] = {}
    for segment, each in (listed for listed in postings if not listed[1].is_total):
        key, amount = line_of((segment, each)), number_in(base.sheet.get(*each.figure))
        line, names[key] = lines.setdefault(key, {}), each.account or each.department or segment or ""
        line[each.period] = line.get(each.period, 0.0) + (amount if each.sign > 0 else -abs(amount))
    within = [key for key, name in names.items() if said(name).any("within")]
    keys = [key for key in lines if key not in within]
    total = {each.period: number_in(base.sheet.get(*each.figure)) for _, each in postings if each.is_total}
    sums = [] if is_sum(total, [lines[key] for key in keys]) else subtotals([lines[key] for key in keys])
    for left_out, why in ((within, "a part of another line"), ([keys[at] for at in sums], "a total of other lines")):
        if left_out:
            base.notes.append(f"Left out, as {why}: {', '.join(names[key] for key in left_out[:8])}.")
    repeats = {*within, *(keys[at] for at in sums)}
    return [each for each in postings if each[1].is_total or line_of(each) not in repeats]


def by_segment(
    base: SheetBlock, postings: Iterable[Listed], is_sure: bool, is_across: bool = False
) -> list[SheetBlock]:
    """Make a block for each segment of a ledger's postings. Unless it `is_sure` to be AOE, its table is left open."""

    def line_of(listed: Listed) -> Hashable:
        segment, posting = listed
        return posting.figure[0] if is_across else (segment, posting.account, posting.department)

    groups: dict[str | None, list[Posting]] = {}
    signed = [(segment, each._replace(sign=-1) if _LESS.match(each.account) else each) for segment, each in postings]
    for segment, posting in _without_repeats(base, signed, line_of):
        groups.setdefault(segment, []).append(posting)
    if len(groups) > 1:  # a total is then no check on any one of them
        groups = {segment: [each for each in own if not each.is_total] for segment, own in groups.items()}
    return [
        replace(base, segment=segment, postings=own, table=LEDGER if is_sure else None)
        for segment, own in groups.items()
        if not all(each.is_total for each in own)
    ]
