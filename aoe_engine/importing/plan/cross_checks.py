"""Tests the tables of one import against each other."""

from __future__ import annotations

from aoe_engine.importing.guesses import TOPICS
from aoe_engine.importing.plan.combining import Read
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.figures import units_stated
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, Piece, Triangle, Yearly, is_aoe

_OF_REPORTED = (0.004, 1.5)  # paid ÷ reported losses, on the latest diagonal
_OF_LOSSES = (0.001, 1.0)  # a year's paid AOE ÷ a year's losses
_APART = 0.02
"""How far paid plus case may be from the reported losses, as a share of them, before it is noted."""


def cross_check(tables: list[Read]) -> None:
    """Raise a question or a note on the rows whose losses, counts or AOE are out of scale with the others."""
    by_segment: dict[str | None, dict[str, tuple[Row, Triangle]]] = {}
    for row, piece in tables:
        if isinstance(piece, Triangle):
            by_segment.setdefault(piece.segment, {})[piece.table] = row, piece
    for own in by_segment.values():
        _test_losses(own)
        _test_counts(own)
    for row, piece in (each for each in tables if is_aoe(each[1])):
        paid = [
            own["paid_losses"]
            for segment, own in by_segment.items()
            if "paid_losses" in own and piece.segment in (segment, WHOLE_COMPANY)
        ]
        losses = sum(_of_a_year(each) for _, each in paid)
        if losses > 0 < (expense := _of_a_year(piece)) and not _OF_LOSSES[0] < expense / losses < _OF_LOSSES[1]:
            _doubt(f"A year's paid AOE comes to {expense / losses:.2%} of a year's paid losses.", row, paid[0][0])


def _of_a_year(piece: Piece) -> float:
    """Return roughly one year's amount of a table."""
    if isinstance(piece, Yearly):
        return max(piece.values.values())
    if isinstance(piece, Expense):
        return 12 * sum(piece.totals.values()) / sum(end - start for start, end in piece.periods)
    starts = {start for start, _ in piece.cells}
    return (
        sum(value for (_, end), value in piece.cells.items() if end == piece.valuation)
        * 12
        / (piece.origin_months * len(starts))
    )


def _test_losses(own: dict[str, tuple[Row, Triangle]]) -> None:
    if not {"paid_losses", "reported_losses"} <= set(own) or own["paid_losses"][0] is own["reported_losses"][0]:
        return
    (paid_row, paid), (row, reported) = own["paid_losses"], own["reported_losses"]
    shared = set(paid.cells) & set(reported.cells)
    whole, part = (sum(each.cells[key] for key in shared) for each in (reported, paid))
    if whole > 0 < part and not _OF_REPORTED[0] < part / whole < _OF_REPORTED[1]:
        _doubt(f"Paid losses come to {part / whole:.1%} of reported losses.", row, paid_row)
    elif "case_reserves" in own and (shared := shared & set(own["case_reserves"][1].cells)):
        apart = sum(abs(reported.cells[key] - paid.cells[key] - own["case_reserves"][1].cells[key]) for key in shared)
        if apart > _APART * abs(whole):
            row.guesses.note("These losses are not the paid losses plus the case reserves. Check what each includes.")


def _test_counts(own: dict[str, tuple[Row, Triangle]]) -> None:
    if "reported_counts" in own:
        for table in {"open_counts", "closed_counts"} & set(own):
            (row, part), reported = own[table], own["reported_counts"][1].cells
            more = [value > reported[key] for key, value in part.cells.items() if key in reported]
            if sum(more) > max(2, len(more) / 2) and row.evidence and not row.guesses.choices.table:
                doubt = (
                    f"{row.place}: '{row.evidence[:60]}' has more claims than were reported, so one may be mislabelled."
                )
                with row.attempt():
                    row.guesses.settle("as_is", None, doubt)


def _doubt(text: str, *rows: Row) -> None:
    """Ask for the units of the one table that names none, since that is the likely cause; or else make a note."""
    silent = [
        row
        for row in rows
        if not (row.guesses.choices.units or (row.block and units_stated(row.block.titles, row.block.sheet)))
    ]
    if len(silent) == 1 and rows[0] is not rows[1]:
        doubt = f"{silent[0].place} names no units. {text}"
        silent[0].problem = silent[0].guesses.ask(
            "units", doubt, TOPICS["units"].options, f"--block {silent[0].number}:units=UNITS"
        )
    else:
        rows[0].guesses.note(f"{text} Check what each table is, and its units.")
