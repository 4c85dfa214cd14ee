"""Triangles laid out as a grid: origins along one edge, and ages or evaluation dates along the other."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from aoe_engine.importing.candidates import Area, Candidate, Entry, View, titles_above
from aoe_engine.importing.cells import Sheet, Unsaved, Value, text_of
from aoe_engine.importing.numbers import is_blank, is_dash, read_number
from aoe_engine.importing.periods import are_ages, is_data, read_age, read_label, read_span
from aoe_engine.importing.words import field_named, is_total, table_named

_REACH = 4  # columns between the origins and the first age, and rows between the headings and the first origin


def find_grids(sheet: Sheet, taken: Sequence[Area]) -> list[Candidate]:
    """Those outside the areas that are taken."""
    found: list[Candidate] = []
    for view in (View(sheet, False), View(sheet, True)):
        for top, row in enumerate(view.rows):
            if any(area.holds(view.spot(top, 0)) and area.holds(view.spot(top, len(row) - 1)) for area in taken):
                continue
            for columns, by_age in _headings(row):
                if not any(
                    area.holds(view.spot(top, columns[-1])) for area in (*taken, *(each.area for each in found))
                ):
                    found += _grid(view, top, columns, by_age)
    return found


def _headings(row: list[Value]) -> Iterator[tuple[range, bool]]:
    """The runs of cells that could head a triangle, and whether they are ages."""

    def kind(column: int) -> str:
        cell = row[column]
        return (
            ""
            if cell is None
            else "age"
            if read_age(cell)
            else "date"
            if read_label(cell)
            else "span"
            if read_span(cell)
            else ""
        )

    for name, run in groupby(range(len(row)), kind):
        columns = list(run)
        cells = [row[column] for column in columns]
        if name == "age":
            fits = are_ages([age.number for cell in cells if (age := read_age(cell))])
        elif name == "span":
            fits = (
                min(span[0] for cell in cells if (span := read_span(cell))) <= 1
            )  # from 12–24 on, they are link ratios
        else:
            fits = bool(name) and len(set(cells)) == len(cells)
        if fits:
            yield range(columns[0], columns[-1] + 1), name != "date"


def _origin_column(view: View, top: int, columns: range) -> int | None:
    below = [row for row in range(top + 1, min(len(view.rows), top + 1 + 3 * _REACH)) if any(view.rows[row])][
        : 2 * _REACH
    ]

    def count(column: int) -> int:
        labels = [read_label(view.get(row, column)) for row in below]
        return sum(map(bool, labels)) if any(labels[:_REACH]) else 0

    beside = [*range(max(0, columns.start - _REACH), columns.start)]
    best = max(
        beside,
        key=lambda column: (count(column) > 0, field_named(text_of(view.get(top, column))) == "origin", count(column)),
        default=None,
    )
    if best is None or not count(best):
        best = columns.stop
        if field_named(text_of(view.get(top, best))) not in ("origin", "year"):
            return None
    return best if count(best) and not is_data(view.get(top, best)) else None


def _grid(view: View, top: int, columns: range, by_age: bool) -> list[Candidate]:
    # A heading line that lacks its corner starts above the origins, one cell too far left.
    shift = int(
        columns.start == 0 and by_age and bool(read_label(view.get(top + 1, 0))) and view.get(top, columns.stop) is None
    )
    figures = range(columns.start + shift, columns.stop + shift)
    origin = 0 if shift else _origin_column(view, top, columns)
    if origin is None:
        return []
    if len(columns) == 1 and not (
        field_named(text_of(view.get(top, origin))) in ("origin", "year") and read_label(view.get(top + 1, origin))
    ):
        return []
    if not by_age and _runs_backwards(view, top, origin, figures):
        return []
    keys = [at for at in range(max(0, origin - 2), figures.start) if at != origin and _is_key(view, top, at, origin)]
    left, right = min(origin, figures.start, *keys), max(origin, figures[-1])
    along = "ages" if by_age else "evaluation dates"
    layout = f"origins across, {along} down" if view.turned else f"origins down, {along} across"
    area = view.area(top, left, top, right)
    corner = [text for at in (origin, *keys) if (text := text_of(view.get(top, at))) and not shift]
    whole = Candidate(view.sheet, area, layout, [], by_age=by_age)
    groups, bottom = _body(view, top, origin, keys, figures, whole)
    _check_neighbours(view, top, origin, keys, figures, [row for rows in groups.values() for row in rows], whole)
    titles = [*titles_above(view.sheet, view.area(top, left, bottom, right)), *corner]
    found = []
    for (section, *names), rows in groups.items():
        entries = [
            Entry(view.spot(row, origin), view.spot(top, column - shift), view.spot(row, column))
            for row in rows
            for column in figures
        ]
        measures = [
            name
            for name in names
            if table_named(name) and field_named(text_of(view.get(top, keys[names.index(name)]))) != "segment"
        ]
        segment = " / ".join(name for name in names if name and name not in measures) or None
        first = top if rows is next(iter(groups.values())) or keys else rows[0]
        own = view.area(first, left, bottom if keys else rows[-1], right)
        own_titles = [*measures, section.strip()] if section.strip() else [*measures, *titles]
        found.append(replace(whole, area=own, titles=own_titles, entries=entries, segment=segment))
    return found


def _runs_backwards(view: View, top: int, origin: int, figures: range) -> bool:
    """Whether figures stand before their origin began: then the dates are the origins, and the grid is turned."""

    def year(value: Value) -> float:
        label = read_label(value)
        digits = re.findall(r"(?:19|20)\d\d", text_of(value))
        return (
            label.year + label.number * label.months / 12
            if label and label.year
            else int(digits[0]) + 1
            if digits
            else float("nan")
        )

    early = late = 0
    for row in range(top + 1, min(len(view.rows), top + 200)):
        for column in figures:
            if _is_figure(view.get(row, column), zero=False) and read_label(view.get(row, origin)):
                gap = year(view.get(top, column)) - year(view.get(row, origin))
                early, late = early + (gap <= -1), late + (gap >= 1)
    return early > late


def _is_figure(value: Value, zero: bool = True) -> bool:
    if isinstance(value, str):
        reading = read_number(value)
        return reading.is_number and (zero or any(reading[:2]))
    return isinstance(value, Unsaved) or (isinstance(value, float) and (zero or value != 0))


def _is_key(view: View, top: int, column: int, origin: int) -> bool:
    """Whether a column names the segment or the measure of each row."""
    rows = [row for row in range(top + 1, min(len(view.rows), top + _REACH)) if read_label(view.get(row, origin))]
    cell, heading = view.get(rows[0], column) if rows else None, text_of(view.get(top, column))
    if field_named(heading) in ("segment", "measure"):
        return True
    return isinstance(cell, str) and not is_data(cell) and not is_dash(cell) and field_named(cell) is None


def _body(
    view: View, top: int, origin: int, keys: list[int], figures: range, whole: Candidate
) -> tuple[dict[tuple[str, ...], list[int]], int]:
    """The rows of each table under these headings, by its section title and keys; and the last row."""
    groups: dict[tuple[str, ...], list[int]] = {}
    names, section, pending, bottom = [""] * len(keys), "", "", top
    seen: set[tuple[Value, ...]] = set()
    doubtful = ""
    for row in range(top + 1, len(view.rows)):
        label, cells = view.get(row, origin), [view.get(row, column) for column in figures]
        text = " ".join(text_of(view.get(row, at)) for at in (*keys, origin)).strip()
        if read_label(label) and not is_total(text):
            names = [text_of(view.get(row, at)) or name for at, name in zip(keys, names)]
            if pending and (label, *names) in seen:
                section, seen = pending, set()
            whole.fault = whole.fault or (doubtful if label not in {each[0] for each in seen} and seen else "")
            seen.add((label, *names))
            groups.setdefault((section, *names), []).append(row)
            pending, bottom, doubtful = "", row, ""
        elif not any(map(_is_figure, cells)):
            if sum(cell is not None for cell in cells) > 1 and groups:
                break
            pending = text or next(filter(None, map(text_of, cells)), "") or pending or section + " "
        elif (groups and cells[:2] == [view.get(top, column) for column in figures[:2]]) or (
            groups and row > bottom + 1 and any(_headings(cells))
        ):
            break
        elif not is_total(text):
            where = view.sheet.where(view.spot(row, origin))
            doubtful = f"{where}: '{text}' is not an origin, but figures stand beside it. Correct it, or remove them."
            if re.search(r"\d", text) and row == bottom + 1:
                whole.fault = whole.fault or doubtful
            elif row <= bottom + 1:
                whole.notes.append(f"{where}: the figures beside '{text}' are left out, since that is not an origin.")
    return groups, bottom


def _check_neighbours(
    view: View, top: int, origin: int, keys: list[int], figures: range, rows: list[int], whole: Candidate
) -> None:
    """A column of figures next to the triangle is either named as something else, or has lost its heading."""
    for column in (figures.start - 1, figures.stop):
        filled = [row for row in rows if _is_figure(view.get(row, column))]
        if (
            column < 0
            or column in (origin, *keys)
            or not filled
            or all(read_label(view.get(row, column)) for row in rows)
        ):
            continue
        heading = text_of(view.get(top, column) or view.get(top - 1, column))
        where, beyond = view.sheet.where(view.spot(top, column)), view.get(top, column + 1)
        if (
            is_blank(heading)
            or re.search(r"\d|^#|^-?inf", heading.lower())
            or (column == figures.stop and read_age(beyond))
        ):
            whole.fault = (
                whole.fault
                or f"{where}: figures stand under '{heading}', which is not one of the ages or dates beside it."
            )
        else:
            whole.notes.append(f"{where}: the figures under '{heading}' are left out.")
