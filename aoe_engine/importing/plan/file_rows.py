"""Lists the plan's rows for one file, before anything is decided about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.finding import FoundTables, look_through, sort_out, too_large
from aoe_engine.importing.blocks.leftovers import left_over, nearly_a_table
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import SAMPLE_ROWS
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import words
from aoe_engine.importing.plan.remembering import earlier_choices, is_laid_out_as, layout_digest, undated
from aoe_engine.importing.plan.rows import ALL, File, Row
from aoe_engine.importing.tables.figures import unsaved_formulas
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project

Changes = Mapping[str, Any]
"""New values, by the name of a choice. One within a table of choices is named like `columns.paid`."""


def with_changes(choices: Choices, changes: Changes) -> Choices:
    fields = choices.model_dump()
    for key, value in changes.items():
        name, _, inner = key.partition(".")
        if inner:
            fields[name] = {**fields.get(name, {}), inner: value}
        else:
            fields[name] = None if value in (ALL, "") else value
    return validated(Choices, fields)


def rows_of(
    file: File,
    project: Project | None,
    answers: Mapping[str | None, Changes],
    is_one_of_several: bool,
    progress: Callable[[float], None],
) -> list[Row]:
    """Return a row for each block and listing of a file, and one for each sheet's other numbers.

    With a `project`, the choices made for a file like this one are used again.
    """
    given = file.guesses.choices
    file.guesses.choices = with_changes(given, answers.get(None, {}))
    found = _as_before(file, project, given, answers.get(None, {}), progress) if project and project.imports else None
    if found is None:
        file.sheets = file.source.sheets(file.guesses)
        found = look_through(file.sheets, file.guesses, file.source.path is not None, progress)
    file.layout = layout_digest(found)
    if is_one_of_several and not any(each.has_columns(file.guesses) for each in found.records):
        file.guesses.choices = file.guesses.choices.model_copy(update={"columns": {}})
    blocks, listings = sort_out(found, file.sheets, file.guesses)
    places = dict.fromkeys(each.place for each in blocks if not (each.beside or each.postings))
    file.numbers = {place: f"#{at}" for at, place in enumerate(places, 1)}
    seen: Counter[str] = Counter()
    rows = [
        _row(file, each, seen, answers, len(listings) == 1 and not is_one_of_several)
        for each in _in_order(file, [*blocks, *listings])
    ]
    others = _other_numbers(file, found, blocks, listings)
    if not rows:
        raise _no_table(file, found, others)
    return rows + others


def _as_before(
    file: File, project: Project, given: Choices, changes: Changes, progress: Callable[[float], None]
) -> FoundTables | None:
    """Look through a file with the choices made for the last one that, so read, had the same layout, if any had."""
    source, fresh = file.source, file.guesses
    names = [sheet.name for sheet in source.sheets(Guesses(fresh.choices))]
    for record, choices, is_same_name in earlier_choices(project, source, names, given):
        file.guesses = Guesses(with_changes(choices, changes))
        with suppress(AoeError):
            file.sheets = source.sheets(file.guesses)
            found = look_through(file.sheets, file.guesses, source.path is not None, progress)
            then = Guesses(choices)  # an answer given since may itself change the layout
            as_then = look_through(source.sheets(then), then, source.path is not None, progress) if changes else found
            if is_laid_out_as(record, as_then):
                file.remembered = (record.blocks or {}) if is_same_name else {}
                if choices != given or file.remembered:
                    file.guesses.note(f"The choices made for {record.file} are used again.")
                return found
    file.guesses = fresh
    return None


def _in_order(file: File, found: list[SheetBlock | Records]) -> list[SheetBlock | Records]:
    order = {sheet.name: at for at, sheet in enumerate(file.sheets)}

    def place(each: SheetBlock | Records) -> tuple[int, tuple[int, int]]:
        return order[(each.sheet if isinstance(each, SheetBlock) else each.view.sheet).name], each.area.first

    return sorted(found, key=place)


def _row(
    file: File, found: SheetBlock | Records, seen: Counter[str], answers: Mapping[str | None, Changes], is_alone: bool
) -> Row:
    """Make the row for a block or a listing, with a key that next period's file will give it too."""
    block, listing = (found, None) if isinstance(found, SheetBlock) else (None, found)
    sheet = found.sheet if isinstance(found, SheetBlock) else found.view.sheet
    if block and block.is_marked:
        about = [sheet.name, block.place]
    elif block:
        about = [undated(text) for text in (sheet.name, *block.titles[:1], block.segment or "")]
    else:
        about = [undated(sheet.name), "loss run"]
    key = "|".join(about)[:200]
    seen[key] += 1
    key += f"|{seen[key]}"
    own = with_changes(file.remembered.get(key, Choices()), answers.get(key, {}))
    choices = file.guesses.choices
    # A column that is named for all the files need be in only some of them.
    headings = {words(listing.name(at)) for at in listing.headings} if listing else set()
    amounts = {name: role for name, role in choices.amounts.items() if is_alone or words(name) in headings}
    chosen = own.model_dump(exclude_defaults=True) | {"amounts": amounts | own.amounts}
    choices = validated(Choices, choices.model_dump() | chosen)
    return Row(file, key, Guesses(choices), own, sheet, [found.area], block, listing)


def _other_numbers(file: File, found: FoundTables, blocks: list[SheetBlock], listings: list[Records]) -> list[Row]:
    """Make a row, left out, for each sheet that has numbers outside its tables."""
    rows = []
    looked_at = {sheet.name: sheet for sheet in found.sheets}
    for sheet in (looked_at.get(each.name, each) for each in file.sheets):
        own = [each for each in blocks if each.sheet.name == sheet.name]
        areas = left_over(sheet, own, [each.area for each in listings if each.view.sheet.name == sheet.name])
        if whole := next((each for each in found.given_up if each.name == sheet.name), None):
            areas.append(Area((len(sheet.rows), 0), (len(whole.rows) - 1, max(map(len, whole.rows)) - 1)))
        if areas:
            why = (
                "These numbers are in no table that was recognised"
                if sheet.name in looked_at
                else "Another sheet was asked for"
            )
            lines = (sheet.rows[row] for area in areas for row in range(area.first[0], area.last[0] + 1))
            if not whole and all(any(str(cell).strip().lower() == "total" for cell in line) for line in lines):
                why = "These are totals"
            rows.append(
                Row(
                    file,
                    f"{sheet.name}|other",
                    Guesses(file.guesses.choices),
                    sheet=sheet,
                    areas=areas,
                    left_out=f"{why}, on a hidden sheet" if sheet.is_hidden else why,
                )
            )
    return rows


def _no_table(file: File, found: FoundTables, others: list[Row]) -> AoeError:
    if large := [sheet for sheet in found.sheets if sheet.is_sample]:
        return too_large(large[0])
    groups = [
        (sheet, area)
        for row in others
        for area in row.areas
        if (sheet := row.sheet) and sheet in found.sheets and area.first[0] < len(sheet.rows)
    ]
    within = f" in the first {SAMPLE_ROWS:,} rows, which is the limit" if found.given_up else ""
    largest = max(
        groups,
        key=lambda each: (each[1].last[0] - each[1].first[0] + 1) * (each[1].last[1] - each[1].first[1] + 1),
        default=None,
    )
    return AoeError(
        f"{file.source.name}: no table was recognised{within}. "
        f"{nearly_a_table(*largest) if largest else 'It has no numbers.'} "
        "A triangle needs its origins along one edge and its ages or dates along the other; any other table needs a "
        "line of headings above rows of data. Or mark the range of figures by hand." + unsaved_formulas(file.sheets)
    )
