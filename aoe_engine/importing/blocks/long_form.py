"""Reads records in long form: a row for each cell of a triangle, or for each calendar year."""

from __future__ import annotations

import re
from dataclasses import replace

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import BlockEntry, SheetBlock, View, sheet_titles
from aoe_engine.importing.blocks.label_columns import LONG_FIELDS, MOST_SEGMENTS, has_repeats, is_company, label_columns
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.blocks.segment_totals import segment_totals
from aoe_engine.importing.blocks.sums import is_sum, number_in
from aoe_engine.importing.guesses import TOPICS, Guesses, Refusal
from aoe_engine.importing.meaning.vocabulary import field_named, field_suggested, has_wording, said, words
from aoe_engine.importing.meaning.words import (
    BY_YEAR,
    NOT_DATA,
    claims_are_amounts,
    is_total,
    names_in,
    table_named,
    yearly_named,
)
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.periods import is_data, is_prior, read_label
from aoe_engine.project.data import TRIANGLES


def check_fields(guesses: Guesses) -> None:
    """Refuse a column that the user named for a field which no triangle or table by year has."""
    for name in guesses.choices.columns:
        if name not in (*LONG_FIELDS, "year", *BY_YEAR, *TRIANGLES):
            raise Refusal(
                f"There is no field '{name}' in a triangle or a table by year. Use one of: {', '.join(LONG_FIELDS)}, "
                "year, or the name of a figure, such as paid_aoe.",
                "For a loss run, add --table loss_run.",
            )


def is_long(records: Records) -> bool:
    """Whether the headings alone show a row for each cell."""
    return bool(records.named("origin", "accident_date") and records.named("age", "valuation"))


def long_tables(records: Records, guesses: Guesses) -> list[SheetBlock]:
    """Make a block for each measure and segment of the records."""
    chosen = records.chosen(guesses)
    columns = label_columns(records, chosen, guesses.choices.table == "calendar")
    if "origin" not in columns:
        return []
    sheet, time = records.view.sheet, columns.get("age", columns.get("valuation"))
    named = {
        column: name
        for name, column in chosen.items()
        if column is not None and name not in LONG_FIELDS and name != "year"
    }
    figures = [
        at
        for at in records.headings
        if at not in columns.values() and (records.mostly(at, is_number) or at in named or _names_figures(records, at))
    ]
    figures = [
        at
        for at in figures
        if at in named or not (at in records.named("origin", "age", "valuation", "year") or is_company(records, at))
    ]
    if (value := chosen.get("value")) is not None:
        figures = [value]
    are_origins = (
        guesses.choices.years == "origin" if guesses.choices.years else _are_origins(records, columns["origin"])
    )
    by_origin = guesses.choices.table != "calendar" and bool(are_origins)
    groups, shown = _groups(records, columns), Guesses(guesses.choices)
    if (count := len({segment for segment, _ in groups})) > MOST_SEGMENTS and chosen.get("segment", 0) is not None:
        raise AoeError(f"{records.view.sheet.where()} has {count:,} segments, and the limit is {MOST_SEGMENTS}.")
    is_told = "segment" in chosen or bool(guesses.choices.where)
    adds_up = is_told and (chosen.get("segment", 0) is None or _is_split_further(records, columns, guesses))
    about = [*records.titles, *_lone_lines(records, columns)]
    labels = {"year": columns["origin"], **columns}
    records.show(
        shown, ["year", "segment"] if time is None else [name for name in LONG_FIELDS if name != "value"], labels
    )
    if time is None:
        shown.show("years", "origin" if by_origin else "calendar", TOPICS["years"].options)
    found = []
    sums = _rows_of_sums(records, chosen, guesses) if adds_up and chosen.get("segment", 0) is None else set()
    for (segment, measure), all_rows in groups.items():
        rows = [row for row in all_rows if row not in sums]
        base = SheetBlock(sheet, records.area, "a row for each cell", about, segment=segment, columns=shown.made)
        priors = [row for row in rows if is_prior(records.view.get(row, columns["origin"]))]
        rows = sorted({*rows} - {*priors})
        labelled = _labelled(records, rows, columns["origin"], time, figures, base)
        for at in figures:
            spot = records.view.spot
            entries, prior = (
                [
                    BlockEntry(
                        spot(label, columns["origin"]),
                        spot(row, columns["origin"] if time is None else time),
                        spot(row, at),
                    )
                    for row, label in pairs
                ]
                for pairs in (labelled.items(), zip(priors, priors))
            )
            titles = [*filter(None, [measure]), records.full[at], *base.titles]
            each = replace(base, entries=entries, prior=prior, titles=titles, by_age="age" in columns, adds_up=adds_up)
            if not each.segment and (line := _line_in(records.full[at])) and len(figures) > 1:
                each = replace(each, segment=line)
            if time is not None:
                found.append(_of_triangle(each, named.get(at), chosen, records, len(figures)))
            elif yearly_named(titles[0]) in ("premium", "ultimate_losses"):
                found.append(_by_year(each, named.get(at), chosen))
            elif are_origins is None and guesses.choices.table != "calendar":
                years = records.full[columns["origin"]]
                doubt = f"{sheet.where()}: the years under '{years}' may be those of origin, or calendar years."
                found.append(_by_year(replace(each, doubts=[("years", doubt)]), named.get(at), chosen))
            elif by_origin:
                diagonal = replace(each, is_diagonal=True)
                found.append(_of_triangle(diagonal, named.get(at), chosen, records, len(figures)))
            else:
                found.append(_by_year(each, named.get(at), chosen))
    return found


def _line_in(heading: str) -> str | None:
    return next((name for name in names_in(heading) if said(name).any("line")), None)


def _rows_of_sums(records: Records, chosen: dict[str, int | None], guesses: Guesses) -> set[int]:
    """Find the rows that are totals of other rows, which must be left out where the segments are added up."""
    others = {name: at for name, at in chosen.items() if name != "segment"}
    columns = label_columns(records, others, guesses.choices.table == "calendar")
    parts = [at for at in records.headings if at not in columns.values() and not records.mostly(at, is_data)]
    found: set[int] = set()
    # Each further column of names, such as the state, can have a total within each segment.
    for part in (None, *parts):
        pairs = {"measure": columns.get("segment"), "segment": part} if part is not None else columns
        groups = _groups(records, {key: at for key, at in pairs.items() if at is not None})
        for within in dict.fromkeys(whole for _, whole in groups):
            sums = segment_totals((name for name, whole in groups if whole == within), (), guesses)
            found.update(row for name in sums for row in groups[name, within])
    return found


def _is_split_further(records: Records, columns: dict[str, int], guesses: Guesses) -> bool:
    """Whether one more column of names, such as the state, tells apart the rows of the chosen segments."""
    if has_repeats(records, columns):
        for at, heading in records.headings.items():
            names = {text_of(records.view.get(row, at)) for row in records.rows}
            are_parts = is_company(records, at) or not any(
                is_data(name) or is_total(name) or table_named(name) for name in names
            )
            if at not in columns.values() and are_parts and not has_repeats(records, {**columns, "part": at}):
                guesses.note(f"Within a segment, the figures of each '{heading}' are added up.")
                return True
    return False


def _are_origins(records: Records, column: int) -> bool | None:
    """Whether a column's years are origins; `None` if their heading or a title has a word for them that is not known.

    Paid losses by accident year are a diagonal, and not what each calendar year paid.
    """
    heading, titles = records.full[column], words(" ".join([*records.titles, records.view.sheet.name]))
    if column in records.named("origin") or has_wording("origin_years", heading):
        return "fisc" not in heading.lower()
    if field_suggested(heading) == "valuation" or "calendar" in f"{titles} {words(heading)}":
        return False
    if has_wording("origin_years", titles) or any(map(is_prior, records.sample(column))):
        return True
    own = words(re.sub(r"\(.*\)", "", heading)).split()
    is_unheaded = heading.startswith("Column ") or (records.view.turned and not has_wording("period", heading))
    about_years = [*([] if is_unheaded else own), *re.findall(r"\bby (\w+) years?\b", titles)]
    is_plain = column in records.named("year", "transaction_date") and len(about_years) == len(own)
    if not (is_plain or all(has_wording("calendar_word", word) for word in about_years)):
        return None
    # Years that are called no more than that may be origins, if they stand beside what is worked out by origin.
    meant = [said(text) for text in (*records.full.values(), *records.titles)]
    is_said = any(each.any("aoe", "statement") for each in meant) or bool(re.search("end|fisc|[cf]y", " ".join(own)))
    by_origin = any(each.any("ultimate", "method") for each in meant) or (is_unheaded and not records.view.turned)
    return None if by_origin and not is_said else False


def _names_figures(records: Records, column: int) -> bool:
    """Whether a column's heading names a table. It is then read even if it holds text, so that the text is reported."""
    heading = records.full[column]
    return bool(
        field_named(heading) == "value"
        or (not field_named(heading) and (yearly_named(heading) or table_named(heading) in TRIANGLES))
    )


def _of_triangle(
    block: SheetBlock, named: str | None, chosen: dict[str, int | None], records: Records, columns: int
) -> SheetBlock:
    """Name the triangle that one column of figures holds. `named` is the user's choice for the column, if any."""
    heading = block.titles[0]
    if named == "premium" or yearly_named(heading) == "premium":
        entries = [entry._replace(time=entry.origin) for entry in block.entries]
        return replace(block, table="calendar", yearly="premium", entries=entries)
    table = named or table_named(heading, claims_are_amounts(records.full.values()), block.titles[1:])
    if not named and table in chosen:
        table = NOT_DATA
    # With several columns of figures, the title above them cannot say which is which.
    return replace(
        block,
        table=table,
        titles=block.titles if columns == 1 or table or _line_in(heading) else [heading],
        layout=f"a row for each {'origin' if block.is_diagonal else 'cell'}, column '{heading}'",
    )


def _by_year(block: SheetBlock, named: str | None, chosen: dict[str, int | None]) -> SheetBlock:
    """Name the figure by year that one column holds. `named` is the user's choice for the column, if any."""
    guess = yearly_named(block.titles[0])
    if guess is None and _line_in(block.titles[0]) == block.titles[0]:
        guess = next(filter(None, map(yearly_named, block.titles[1:])), None)
    elif guess in ("paid_losses", "incurred_losses", "case_reserves"):
        subjects = (
            said(title).meanings & {"loss", "aoe", "dcc"} for title in (*block.titles, *sheet_titles(block.sheet))
        )
        subject = next(filter(None, subjects), {"loss"})
        if subject in ({"aoe"}, {"dcc"}) and not said(block.titles[0]).any("claims"):
            paid = "paid_aoe" if "aoe" in subject else "dcc_payments"
            guess = paid if guess == "paid_losses" else None
    if guess in chosen:  # the user has named another column for that figure
        guess = None
    name = named if named in BY_YEAR else guess
    if name is None:
        return replace(block, table=NOT_DATA, layout=f"a row for each year, column '{block.titles[0]}'")
    return replace(block, table="calendar", yearly=name, layout=f"a row for each year, column '{block.titles[0]}'")


def _lone_lines(records: Records, columns: dict[str, int]) -> list[str]:
    """Return any line of business that every row names, which is as good as a title."""
    others = (set(records.sample(at)) for at in records.headings if at not in columns.values())
    return [name for cells in others if len(cells) == 1 and said(name := text_of(*cells)).any("line")]


def _groups(records: Records, columns: dict[str, int]) -> dict[tuple[str | None, str | None], list[int]]:
    """Group the rows by segment and measure. A name left empty, as under a merged cell, is the one above."""
    groups: dict[tuple[str | None, str | None], list[int]] = {}
    names: dict[str, str | None] = {"segment": None, "measure": None}
    spelling: dict[str, str] = {}
    for row in records.rows:
        for key in names:
            if key in columns and (text := text_of(records.view.get(row, columns[key]))):
                names[key] = spelling.setdefault(text.casefold(), text)
        groups.setdefault((names["segment"], names["measure"]), []).append(row)
    return groups


def _figures(view: View, row: int, columns: list[int]) -> dict[int, float]:
    return {at: number_in(view.get(row, at)) for at in columns if view.get(row, at) is not None}


def _labelled(
    records: Records, rows: list[int], origin: int, time: int | None, figures: list[int], base: SheetBlock
) -> dict[int, int]:
    """Map each row that has an origin to the row that names it. Any other row that holds figures must be a total."""
    view = records.view
    kept: dict[int, int] = {}
    given = [cell for row in rows if (cell := view.get(row, origin)) is not None]
    named_once = time is not None and len(set(given)) == len(given)  # as in a pivot table, or under merged cells
    for row in rows:
        cells = [text_of(view.get(row, at)) for at in records.headings]
        if time is not None and is_total(text_of(view.get(row, time))):
            continue
        if read_label(view.get(row, origin)):
            kept[row] = row
        elif named_once and row - 1 in kept and view.get(row, origin) is None and is_data(view.get(row, time or 0)):
            kept[row] = kept[row - 1]
        elif any(is_number(view.get(row, at)) for at in figures) and not any(map(is_total, cells)):
            sums = (is_sum(_figures(view, row, [at]), [_figures(view, each, [at]) for each in kept]) for at in figures)
            whole = _figures(view, row, figures), [_figures(view, each, figures) for each in kept]
            if row == rows[-1] and (is_sum(*whole) or (not cells[0] and any(sums))):
                continue
            where, text = view.sheet.where(view.spot(row, origin)), text_of(view.get(row, origin))
            base.faults.append(f"{where}: '{text}' is not a year or an origin, but figures stand beside it.")
    return kept
