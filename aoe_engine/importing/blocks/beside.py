"""Reads what stands beside a grid: labels that name it, and columns of other figures by origin."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from aoe_engine.importing.blocks.block import BlockEntry, SheetBlock, View, is_figure
from aoe_engine.importing.meaning.vocabulary import without_foreign_words
from aoe_engine.importing.meaning.words import table_named
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.numbers import is_blank
from aoe_engine.importing.values.periods import is_data, read_age, read_label

_REACH = 4
"""How many columns to look through on each side of a grid."""
_AS_OF_THE_LATEST = (
    "reported_counts",
    "open_counts",
    "ibnr",
    "closed_with_payment",
    "closed_without_payment",
    "payment_counts",
    "closed_counts",
    "transaction_counts",
)
"""The tables whose latest diagonal may be printed at the end of another triangle's rows."""


def labels_beside(view: View, rows: Sequence[int], left: int, right: int) -> list[str]:
    """Return the few words that stand in a column of their own, to the left of the rows or to their right."""
    found: list[str] = []
    for column in (*range(left - 1, max(-1, left - 1 - _REACH), -1), right + 1, right + 2):
        cells = [cell for row in range(rows[0] - 1, rows[-1] + 1) if (cell := view.get(row, column)) is not None]
        if any(map(is_data, cells)) and column > right:
            break
        if len(set(cells)) <= 4 and not any(map(is_data, cells)):
            found += [text for text in dict.fromkeys(map(text_of, cells)) if not is_blank(text)]
    return found


def _heading_above(view: View, top: int, column: int) -> str:
    """Return the words of a column's heading, which may run over the lines above."""
    cells = (view.get(row, column) for row in range(max(0, top - 4), top + 1))
    return " ".join(cell for cell in cells if isinstance(cell, str) and not is_data(cell))


def columns_beside(
    view: View, top: int, origin: int, figures: list[int], rows: list[int], grid: SheetBlock
) -> Iterator[SheetBlock]:
    """Yield a diagonal for each column to the right of a grid whose heading names a table, such as open claims."""
    over = ""
    for column in range(figures[-1] + 1, figures[-1] + 3 + _REACH):
        own = view.get(top, column)
        if is_data(own) or (own is not None and own == view.get(top, origin)):  # the next grid
            return
        over, heading = text_of(view.get(top - 1, column)) or over, _heading_above(view, top, column)
        table = table_named(heading)
        is_over_a_sign = {view.get(row, column) for row in rows} <= {None, "$"} and not view.get(top, column + 1)
        at = column + 1 if is_over_a_sign else column
        if table in _AS_OF_THE_LATEST and any(is_figure(view.get(row, at)) for row in rows):
            titles = [
                heading,
                *filter(None, [over]),
                *(each for each in grid.titles if table == "ibnr" or not table_named(each)),
            ]
            entries = [BlockEntry(view.spot(row, origin), view.spot(row, origin), view.spot(row, at)) for row in rows]
            area, layout = view.area(top, column, rows[-1], at), f"a row for each origin, column '{heading[:60]}'"
            yield SheetBlock(
                grid.sheet,
                area,
                layout,
                titles,
                entries,
                table=table,
                segment=grid.segment,
                is_diagonal=True,
                beside=grid,
            )


def check_neighbours(
    view: View, top: int, known: Sequence[int], figures: list[int], rows: list[int], whole: SheetBlock
) -> None:
    """Give a grid a note or a fault for each column of figures next to it that is not read.

    Such a column is either named as something else, or has lost its heading.
    """
    ends = {view.get(top, figures[0]), view.get(top, figures[-1])} - {None}
    for column in sorted({*range(figures[0] - 1, figures[-1] + 2)} - {*figures}):
        if (
            column < 0
            or column in known
            or not any(is_figure(view.get(row, column)) for row in rows)
            or all(read_label(view.get(row, column)) for row in rows)
            or view.get(top, column) in ends  # the table beside this one
        ):
            continue
        words = _heading_above(view, top, column)
        heading = text_of(view.get(top, column)) or words or text_of(view.get(top - 1, column))
        where, beyond = view.sheet.where(view.spot(top, column)), view.get(top, column + 1)
        if table_named(words) in _AS_OF_THE_LATEST and column > figures[-1] and not is_data(view.get(top, column)):
            continue
        has_two_words = re.search(r"[a-z]{3}.* .*[a-z]{3}", heading.lower())
        is_words = has_two_words or not re.search(r"\d|^#|^-?inf", heading.lower())
        if is_blank(heading) or not is_words or (column > figures[0] and read_age(beyond)):
            whole.faults.append(
                f"{where}: figures stand under '{heading}', which is not one of the ages or dates beside it."
            )
        elif is_data(without_foreign_words(heading)):
            whole.doubts.append(("as_is", f"{where}: '{heading}' may be an age or a date, and would be left out."))
        else:
            whole.notes.append(f"{where}: the figures under '{heading}' are left out.")
