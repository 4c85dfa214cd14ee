"""The rule that tests the tables of one import against each other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from aoe_engine.importing.guesses import TOPICS, UNITS
from aoe_engine.importing.plan.reading import names_its_units
from aoe_engine.importing.plan.rows import Job, Row, Rows
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, Piece, Triangle, figures_in, is_aoe

_OF_REPORTED = (0.004, 1.5)  # paid ÷ reported losses, on the latest diagonal
_OF_LOSSES = (0.001, 1.0)  # a year's paid AOE ÷ a year's losses
_APART = 0.02
"""How far paid plus case may be from the reported losses, as a share of them."""

Tables = dict[str, tuple[Row, Triangle]]


def against_each_other(rows: Rows, job: Job) -> Iterator[Row]:
    """Losses, counts and AOE that are out of scale with each other are asked about, or else noted."""
    if any(row.problem for row in rows):
        return
    by_segment: dict[str | None, Tables] = {}
    tables = [(row, piece) for row in rows for piece in row.tables]
    for row, piece in tables:
        if isinstance(piece, Triangle):
            by_segment.setdefault(piece.segment, {})[piece.table] = row, piece
    for own in by_segment.values():
        yield from _test_losses(own)
        yield from _test_counts(own)
    for row, table in (each for each in tables if is_aoe(each[1])):
        covered = (own for segment, own in by_segment.items() if table.segment in (segment, WHOLE_COMPANY))
        paid = [own["paid_losses"] for own in covered if "paid_losses" in own]
        losses, expense = sum(_of_a_year(each) for _, each in paid), _of_a_year(table)
        if losses > 0 < expense and not _OF_LOSSES[0] < expense / losses < _OF_LOSSES[1]:
            yield _out_of_scale(
                f"A year's paid AOE comes to {expense / losses:.2%} of a year's paid losses.", row, paid[0][0]
            )


def _of_a_year(piece: Piece) -> float:
    """Return roughly one year's amount of a table."""
    if isinstance(piece, Expense):
        return 12 * sum(piece.totals.values()) / sum(end - start for start, end in piece.periods)
    if not isinstance(piece, Triangle):
        return max(figures_in(piece).values())
    latest = sum(value for (_, end), value in piece.cells.items() if end == piece.valuation)
    return latest * 12 / (piece.origin_months * len({start for start, _ in piece.cells}))


def _test_losses(own: Tables) -> Iterator[Row]:
    if not {"paid_losses", "reported_losses"} <= set(own) or own["paid_losses"][0] is own["reported_losses"][0]:
        return
    (paid_row, paid), (row, reported) = own["paid_losses"], own["reported_losses"]
    shared = set(paid.cells) & set(reported.cells)
    whole, part = (sum(each.cells[key] for key in shared) for each in (reported, paid))
    if whole > 0 < part and not _OF_REPORTED[0] < part / whole < _OF_REPORTED[1]:
        yield _out_of_scale(f"Paid losses come to {part / whole:.1%} of reported losses.", row, paid_row)
    elif "case_reserves" in own:
        case = own["case_reserves"][1].cells
        apart = sum(abs(reported.cells[key] - paid.cells[key] - case[key]) for key in shared & set(case))
        if apart > _APART * abs(whole):
            doubt = "These losses are not the paid losses plus the case reserves. Check what each includes."
            yield row.noting(doubt) if reported.has_dcc or paid.has_dcc else _unless_told(row, doubt)


def _test_counts(own: Tables) -> Iterator[Row]:
    for table in ("open_counts", "closed_counts"):
        if {table, "reported_counts"} <= set(own):
            (row, part), reported = own[table], own["reported_counts"][1].cells
            more = [value > reported[key] for key, value in part.cells.items() if key in reported]
            if sum(more) > max(2, len(more) / 2):
                yield _unless_told(
                    row, f"'{row.heading[:60]}' has more claims than were reported, so one may be mislabelled."
                )


def _unless_told(row: Row, doubt: str) -> Row:
    """Ask about a row's figures if its table is a guess. If the user has named it or accepted them, make a note."""
    if row.evidence and not (row.choices.table or row.choices.as_is):
        return row.asking("as_is", f"{row.place}: {doubt}", TOPICS["as_is"].options)
    return row.noting(doubt)


def _out_of_scale(text: str, row: Row, other: Row) -> Row:
    """Ask for the units of the one table that names none, since that is the likely cause; or else make a note."""
    silent = [each for each in (row, other) if not (each.choices.units or (each.block and names_its_units(each.block)))]
    if len(silent) != 1:
        return row.noting(f"{text} Check what each table is, and its units.")
    doubt, flag = f"{silent[0].place} names no units. {text}", f"--block {silent[0].number}:units=UNITS"
    return replace(silent[0].asking("units", doubt, UNITS, flag), tables=())
