"""Finds triangles laid out as a grid: origins along one edge, and ages or evaluation dates along the other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from aoe_engine.importing.blocks.beside import check_neighbours, columns_beside, labels_beside
from aoe_engine.importing.blocks.block import (
    Area,
    BlockEntry,
    SheetBlock,
    TakenAreas,
    View,
    are_column_numbers,
    is_figure,
    titles_above,
)
from aoe_engine.importing.blocks.headings import Heading, could_be_headings, headings_in, measures_under
from aoe_engine.importing.files.cells import Sheet, Spot
from aoe_engine.importing.meaning.vocabulary import (
    field_named,
    field_suggested,
    has_wording,
    without_foreign_words,
)
from aoe_engine.importing.meaning.words import are_kinds_of_amount, is_total, measures_in, segment_named, table_named
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.numbers import is_dash
from aoe_engine.importing.values.periods import is_data, is_prior, months_spanned, read_age, read_label

_REACH = 4  # columns between the origins and the first age, and rows between the headings and the first origin


def find_grids(sheet: Sheet, taken: Sequence[Area]) -> list[SheetBlock]:
    """Find the grids on a sheet, either way round, outside the areas that are taken."""
    found: list[SheetBlock] = []
    for view in (View(sheet, False), View(sheet, True)):
        used = TakenAreas(view, [*taken, *(each.area for each in found)])
        for top, row in enumerate(view.rows):
            used.go_to(top)
            if used.holds(top, 0, len(row) - 1) or not _has_a_corner(view, top):
                continue
            origin = None
            for heading in headings_in(view, top):
                if not used.holds(top, heading.columns[-1]):
                    grids = _grid(view, top, heading, origin)
                    origin = view.spot(*grids[0].entries[0].origin)[1] if grids else origin
                    used.add(each.area for each in grids)
                    found += grids
    return found


def _has_a_corner(view: View, top: int) -> bool:
    """Test quickly whether a row could head a grid: the cell over the origins is empty, has words or is left out."""
    row = view.rows[top]
    if len(row) < 2 or all(map(is_data, row)):
        return bool(row and read_age(row[0]) and read_label(view.get(top + 1, 0)))
    return any(map(is_data, row))


def _origin_column(view: View, top: int, columns: list[int]) -> int | None:
    """Find the column of origins that goes with a row of headings."""
    near = range(top + 1, min(len(view.rows), top + 1 + 3 * _REACH))
    below = [row for row in near if any(view.rows[row])][: 2 * _REACH]

    def count(column: int) -> int:
        labels = [read_label(view.get(row, column)) for row in below]
        return sum(map(bool, labels)) if any(labels[:_REACH]) and not is_data(view.get(top, column)) else 0

    def field(column: int) -> str | None:
        return field_suggested(text_of(view.get(top, column)))

    beside = list(filter(count, sorted(at for at in view.in_use if at < columns[0])[-_REACH:]))
    after = columns[-1] + 1
    if not beside:
        return after if field(after) in ("origin", "year") and count(after) else None
    return max(beside, key=lambda column: (field(column) == "origin", count(column)))


def _grid(view: View, top: int, heading: Heading, origin_before: int | None) -> list[SheetBlock]:
    """Return the blocks under one run of headings: one for each section, segment and measure.

    Tables side by side may share one column of origins, `origin_before`.
    """
    columns, by_age = heading
    # A heading line that lacks its corner starts above the origins, one cell too far left.
    lacks_corner = columns[0] == 0 and by_age and read_label(view.get(top + 1, 0))
    shift = 1 if lacks_corner and view.get(top, columns[-1] + 1) is None else 0
    origin = 0 if shift else _origin_column(view, top, columns)
    shares = origin_before is not None and origin in (None, origin_before)
    if (origin := origin_before if shares else origin) is None:
        return []
    has_corner = field_named(text_of(view.get(top, origin))) in ("origin", "year")
    if len(columns) == 1 and (shares or not (has_corner and read_label(view.get(top + 1, origin)))):
        return []
    parts = measures_under(view, top, columns) or {shift or _offset_of_figures(view, top, columns): ""}
    figures = sorted(column + offset for column in columns for offset in parts)
    if not by_age and _runs_backwards(view, top, origin, figures):
        return []
    beside = range(max(0, origin - 2), origin if shares else figures[0])
    keys = [at for at in beside if at != origin and _is_key(view, top, at, origin)]
    left, right = figures[0] if shares else min(origin, figures[0], *keys), max(origin, figures[-1])
    along = "ages" if by_age else "evaluation dates"
    layout = f"origins across, {along} down" if view.turned else f"origins down, {along} across"
    corner = [text for at in (origin, *keys) if (text := text_of(view.get(top, at))) and not shift]
    whole = SheetBlock(view.sheet, view.area(top, left, top, right), layout, [], by_age=by_age)
    groups, priors, bottom = _body(view, top, origin, keys, figures, whole)
    every_row = [row for rows in groups.values() for row in rows]
    if keys and len(groups) > 1 and len({view.get(row, origin) for row in every_row}) == len(every_row):
        # No origin comes twice, so the words beside them are a label for the whole.
        keys, left = [], min(origin, figures[0])
        groups, priors, bottom = _body(view, top, origin, keys, figures, whole)
    check_neighbours(view, top, (origin, *keys), figures, every_row, whole)
    titles = [*titles_above(view.sheet, view.area(top, left, bottom, right), shares), *corner]
    if every_row and not (view.turned or shares or keys):
        whole.margin.extend(text for text in labels_beside(view, every_row, left, right) if text not in titles)
        titles += whole.margin
    found, priors_used = [], set[Spot]()
    of_measures = [
        at
        for number, at in enumerate(keys, 1)
        if _are_measures({each[number] for each in groups}, text_of(view.get(top, at)))
    ]
    for (section, *names), rows in groups.items():
        measures = [name for at, name in zip(keys, names) if at in of_measures]
        segment = " / ".join(name for name in names if name and name not in measures) or None
        first = top if rows is next(iter(groups.values())) or keys else rows[0]
        own = view.area(first, left, bottom if keys else rows[-1], right)
        for offset, part in parts.items():
            entries, prior = (
                [
                    BlockEntry(view.spot(row, origin), view.spot(top, column), view.spot(row, column + offset))
                    for row in each
                    for column in columns
                ]
                for each in (rows, [row for row in priors if row == _before_the_oldest(view, origin, rows)])
            )
            priors_used.update(entry.origin for entry in prior)
            own_titles = [*filter(None, (part, *measures, section.strip())), *titles]
            found.append(replace(whole, area=own, titles=own_titles, entries=entries, prior=prior, segment=segment))
    if len(found) == 1 and not view.turned:
        found += columns_beside(view, top, origin, figures, every_row, found[0])
    for spot in {view.spot(row, origin) for row in priors} - priors_used:
        whole.notes.append(f"{view.sheet.where(spot)}: this row of prior origins adjoins no origin, and is left out.")
    return found


def _offset_of_figures(view: View, top: int, columns: list[int]) -> int:
    """Return how many columns the figures stand to the right of their headings.

    That is 1 where the headings stand over a column of $ signs or of nothing, and otherwise 0.
    """
    under, beside = (
        [view.get(row, at + offset) for row in range(top + 1, top + 5) for at in columns] for offset in (0, 1)
    )
    are_spaced = not view.turned and len(columns) > 1 and columns[0] + 1 not in columns
    return 1 if are_spaced and not any(map(is_figure, under)) and any(map(is_figure, beside)) else 0


def _before_the_oldest(view: View, origin: int, rows: list[int]) -> int | None:
    """Return the nearest labelled row beyond the oldest origin, which is where a row "Prior" belongs."""
    first, last = (months_spanned(view.get(row, origin)) or (0, 0) for row in (rows[0], rows[-1]))
    beyond = range(rows[-1] + 1, len(view.rows)) if first > last else range(rows[0] - 1, -1, -1)
    return next((row for row in beyond if text_of(view.get(row, origin)).strip()), None)


def _are_measures(names: set[str], heading: str) -> bool:
    """Whether the names in a column are measures, not segments. PD is property damage more often than it is paid."""
    own = names - {"PD"} if field_named(heading) != "measure" else names
    speaks_of_tables = any(table_named(name) or measures_in(name) for name in own)
    return are_kinds_of_amount(names) or (speaks_of_tables and field_named(heading) != "segment")


def _runs_backwards(view: View, top: int, origin: int, figures: list[int]) -> bool:
    """Whether figures stand before their origin began: then the dates are the origins, and the grid is turned."""

    early = late = 0
    for row in range(top + 1, min(len(view.rows), top + 200)):
        for column in figures:
            begun, valued = months_spanned(view.get(row, origin)), months_spanned(view.get(top, column))
            if begun and valued and is_figure(view.get(row, column), zero=False):
                if valued[1] < begun[0]:
                    early += 1
                if valued[0] > begun[1]:
                    late += 1
    return early > late


def _is_key(view: View, top: int, column: int, origin: int) -> bool:
    """Whether a column names the segment or the measure of each row."""
    rows = [row for row in range(top + 1, min(len(view.rows), top + _REACH)) if read_label(view.get(row, origin))]
    cell, heading = view.get(rows[0], column) if rows else None, text_of(view.get(top, column))
    if field_named(heading) in ("segment", "measure"):
        return True
    if not isinstance(cell, str) or is_data(cell) or is_dash(cell) or cell == "$":
        return False
    is_axis_label = field_named(cell) or (has_wording("period", cell) and not heading and not measures_in(cell))
    return not is_axis_label


def _body(
    view: View, top: int, origin: int, keys: list[int], figures: list[int], whole: SheetBlock
) -> tuple[dict[tuple[str, ...], list[int]], list[int], int]:
    """Walk down the rows under a grid's headings, and give `whole` a note or a fault for any that has no origin.

    Returns the rows of each table, by its section title and keys; the rows of prior origins; and the last row.
    """
    groups: dict[tuple[str, ...], list[int]] = {}
    names, section, pending, bottom = [""] * len(keys), "", "", top
    seen: set[tuple[Value, ...]] = set()
    doubtful, priors = "", []
    for row in range(top + 1, len(view.rows)):
        label, cells = view.get(row, origin), [view.get(row, column) for column in figures]
        text = " ".join(text_of(view.get(row, at)) for at in (*keys, origin)).strip()
        if read_label(label):
            names = [text_of(view.get(row, at)) or name for at, name in zip(keys, names)]
            if pending and ((label, *names) in seen or (not groups and _is_title(pending))):
                section, seen = pending, set()
            # A row with no origin is a fault if the same table goes on below it.
            if doubtful and seen and label not in {each[0] for each in seen}:
                whole.faults.append(doubtful)
            seen.add((label, *names))
            groups.setdefault((section, *names), []).append(row)
            pending, bottom, doubtful = "", row, ""
        elif is_prior(label):
            names = [text_of(view.get(row, at)) or name for at, name in zip(keys, names)]
            priors.append(row)
        elif not any(map(is_figure, cells)):
            filled = sum(cell is not None for cell in cells)
            if groups and (filled > 1 or (filled and field_named(text_of(label)))):  # the headings of another table
                break
            texts = [text_of(cell) for cell in cells if cell is not None]
            pending = text or (texts[0] if len(texts) == 1 else "") or pending or section + " "
        elif groups and _heads_another(view, top, row, origin, figures, row > bottom + 1):
            break
        elif not is_total(text) and (groups or not are_column_numbers([label, *cells])):
            where = view.sheet.where(view.spot(row, origin))
            doubtful = f"{where}: '{text}' is not an origin, but figures stand beside it. Correct it, or remove them."
            # A row with no label may be a total, but then it has a figure in every column.
            if row == bottom + 1 and (re.search(r"\d", text) or (not text and _is_short(view, cells, figures, groups))):
                whole.faults.append(doubtful)
            elif keys and without_foreign_words(text) in {
                without_foreign_words(name) for key in groups for name in key[1:]
            } - {""}:
                whole.doubts.append(("as_is", f"{where}: the figures beside '{text}' would be left out."))
            elif row <= bottom + 1:
                whole.notes.append(f"{where}: the figures beside '{text}' are left out, since that is not an origin.")
    return groups, priors, bottom


def _heads_another(view: View, top: int, row: int, origin: int, figures: list[int], after_gap: bool) -> bool:
    """Whether a row is the headings of the next table."""
    cells = [view.get(row, column) for column in figures]
    filled = [cell for cell in cells if cell is not None]
    same_start = cells[:2] == [view.get(top, column) for column in figures[:2]]
    same_corner = view.get(top, origin) is not None and view.get(row, origin) == view.get(top, origin)
    return same_start or same_corner or (after_gap and len(filled) > 1 and could_be_headings(filled))


def _is_title(text: str) -> bool:
    return bool(table_named(text) or segment_named(text))


def _is_short(view: View, cells: list[Value], figures: list[int], groups: dict[tuple[str, ...], list[int]]) -> bool:
    """Whether a row starts in the first column but lacks one that the rows above fill, as no total would."""
    rows = [row for rows in groups.values() for row in rows]
    return cells[0] is not None and any(
        cell is None and any(is_figure(view.get(row, column)) for row in rows) for cell, column in zip(cells, figures)
    )
