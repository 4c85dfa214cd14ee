"""Where the window shows less than the engine has, or shows it in another order. No view has arithmetic of its own."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from aoe_engine.claims.activity import FURTHER_KINDS
from aoe_engine.exhibit.extract import Extract, column_of, rows_of
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Table
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_engine.methods.weight_grid import in_short
from aoe_engine.results.selection_table import choice_table, others_table
from aoe_engine.results.study import Study

TOTALS = "job.by_year"
"""The key of the table, and of the page, on which a job of a few totals is entered."""
TYPED_ELSEWHERE = {
    "pool.categories": "expense_accounts",
    "pool.one_offs": "expense_accounts",
    "expense.one_offs": "expense_accounts",
    "fees.contract": "fee_schedule",
}
"""The tables of inputs that the window does not show, each with the page that takes typing for it."""
_CASES = [f"weight_grid.{key}" for key in ("reserve", "reporting", "settlement")]
_BALANCES = ("case_reserves", "ibnr", "unpaid_losses", "pure_ibnr_share", "pure_ibnr")


def as_shown(tables: Sequence[Table], study: Study, in_use: Sequence[Method]) -> list[Table]:
    """Return an exhibit's tables as the window shows them: some laid out anew, and empty or unused ones left out."""
    unused = set(FURTHER_KINDS) - set(study.book.further_work([method.id for method in in_use]))
    hidden = {key for kind in unused for key in (f"run_off.{kind}", f"activity.{kind}_rate_selection")}
    shown: list[Table] = []
    for table in tables:
        if table.key == "comparison.indications":
            others = [method for method in METHODS if method not in in_use and study.run(method).indication]
            shown += [choice_table(study, in_use, to_type_in=True), _after_the_choice(study)]
            shown += [others_table(study, others)] if others else []
        elif table.key == "drivers.drivers":  # its page asks for the evidence once, for the whole company
            shown.append(copy(table))
            shown[-1].options = []
        elif table.key in _CASES:
            shown.append(in_short(table))
        elif table.key not in (*hidden, *TYPED_ELSEWHERE, "comparison.shares", "comparison.selection") and _has_content(
            table
        ):
            shown.append(table)
    return shown


def _has_content(table: Table) -> bool:
    blocks = Layout(table).blocks if any(block.idle for block in table.blocks) else table.blocks
    return bool(blocks) and (bool(table.options) or any(block.has_values or block.inputs for block in blocks))


def _after_the_choice(study: Study) -> Table:
    """Return the rows of the selection that follow the selected reserve: its reasons, its range and its margin."""
    comparison = study.comparison
    source, above = comparison.selected.table, (comparison.weighted, comparison.selected)
    excerpts = [each for block in source.blocks if block not in above for each in rows_of(block)]
    table = Extract(source.exhibit, source.key, "Reasons, range and margin", excerpts, lying=True)
    table.hint = "Type over the range or the margin to set them by judgment."
    return table


def totals_tables(study: Study) -> list[Table]:
    """Return the tables in which a job of a few totals is entered."""
    book, calendar = study.book, study.book.calendar
    data = book.data
    columns = [column_of(calendar[key]) for key in ("paid_aoe", "paid_losses", "case_reserves", "incurred_losses")]
    by_year = Extract(
        data, TOTALS, "Each calendar year", columns, corner=book.periods.title, labels=book.periods.labels
    )
    by_year.hint = (
        "Type or paste the years that you have. Incurred losses follow from the payments and two years' case reserves."
    )
    source = data.table("balances")
    rows = [each for block in source.blocks if block.key in _BALANCES for each in rows_of(block)]
    balances = Extract(data, "job.balances", source.title, rows, lying=True)
    balances.hint = "Type IBNR or unpaid losses, and the other follows. Say how much of IBNR is pure, if you know."
    balances.options = []
    return [by_year, balances, *(table for table in data.tables if table.key == "data.paid_by_span")]
