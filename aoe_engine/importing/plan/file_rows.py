"""Lists the plan's rows for one file, before anything is decided about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.finding import FoundTables, look_through, sort_out, too_large, with_marked_lists
from aoe_engine.importing.blocks.leftovers import left_over, nearly_a_table
from aoe_engine.importing.blocks.marked import marked_block
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import SAMPLE_ROWS, Sheet, column_number
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import ALL, Answer, Guesses, Question, overlaid
from aoe_engine.importing.meaning.vocabulary import words
from aoe_engine.importing.plan.remembering import as_before, layout_digest, undated
from aoe_engine.importing.plan.rows import File, Job, Row
from aoe_engine.importing.tables.figures import unsaved_formulas
from aoe_engine.project.imports import Choices

BY_SHEET, BY_TITLE = "sheets-are-segments", "titles-are-segments"
NOT_ASKED_FOR = "Another part of the file was asked for"

_MOST_ROWS = 100
"""A longer group of numbers is not offered as a triangle."""

Answers = Mapping[str | None, Mapping[str, Any]]
"""The choices made in one file: by the key of a block or a list, or with no key for the whole file."""


def rows_of(source: Source, job: Job, answers: Answers, remembers: bool) -> list[Row]:
    """Return a row for each block and loss run of a file, and one for each sheet's other numbers."""
    for_finding = {key: changes for key, changes in answers.items() if key is None or "|list|" in key}
    known_as = source, job.choices.model_dump_json(), repr(for_finding)
    if known_as not in job.cache:
        job.cache[known_as] = _listed(source, job, for_finding, remembers)
    rows = []
    for row in job.cache[known_as]:
        own = overlaid(row.own, answers[row.key]) if row.key in answers else row.own
        chosen = own.model_dump(exclude_defaults=True)
        rows.append(replace(row, own=own, choices=overlaid(row.choices, chosen)) if chosen or own != row.own else row)
    return rows


def _listed(source: Source, job: Job, answers: Answers, remembers: bool) -> list[Row]:
    """List a file's rows. If it gives none, one row for the whole file says why."""
    guesses, sheets = Guesses(overlaid(job.choices, answers.get(None, {}))), list[Sheet]()
    lists: dict[Records, str] = {}
    try:
        earlier = as_before(source, job, answers.get(None, {})) if remembers else None
        guesses, remembered = (earlier.guesses, earlier.chosen) if earlier else (guesses, {})
        sheets = source.sheets(guesses)
        found = earlier.found if earlier else look_through(sheets, guesses, source.path is not None, job.progress)
        layout, found = layout_digest(found), with_marked_lists(found, sheets, guesses.choices.lists)
        if job.has_several_files and not any(each.has_columns(guesses) for each in found.records):
            guesses.choices = guesses.choices.model_copy(update={"columns": {}})
        lists = dict(zip(found.records, _numbered([f"{undated(each.view.sheet.name)}|list" for each in found.records])))
        chosen = remembered | {
            key: overlaid(remembered.get(key, Choices()), answers.get(key, {})) for key in lists.values()
        }
        told = {each: replace(guesses, choices=_over(guesses.choices, chosen[key])) for each, key in lists.items()}
        blocks, listings = sort_out(found, guesses, told)
        blocks += [marked_block(sheets, place) for place in guesses.choices.marked]
        only = _place_asked_for(blocks, guesses, source)
        file = File(source, guesses.choices, guesses.made, guesses.notes, sheets, layout, chosen)
        rows = list(_rows(file, blocks, listings, lists, len(listings) == 1 and not job.has_several_files))
        others = list(_other_numbers(file, found, blocks, listings))
        if not rows:
            raise _no_table(file, found, others)
    except AoeError as error:
        file = File(source, guesses.choices, guesses.made, guesses.notes, sheets)
        records, key = next(iter(lists.items()), (None, ""))
        row = Row(file, "", file.choices, problem=error, records=records, list_key=key)
        # Of several files, one that has no such table is passed over, unless the user named it and it is unreadable.
        if job.has_several_files and row.asked in ("", "marked") and (sheets or not source.is_named):
            return [row.without(getattr(error, "doubt", str(error)).rstrip("."))]
        return [row]
    if only:
        rows = [
            row if row.block and (row.block.place == only or row.block.is_marked) else row.without(NOT_ASKED_FOR)
            for row in rows
        ]
    return rows + others


def _over(choices: Choices, own: Choices) -> Choices:
    return overlaid(choices, own.model_dump(exclude_defaults=True))


def _numbered(names: Sequence[str]) -> Iterator[str]:
    """Make names into keys, by counting those that are alike."""
    seen: Counter[str] = Counter()
    for name in names:
        seen[name[:200]] += 1
        yield f"{name[:200]}|{seen[name[:200]]}"


def _rows(
    file: File, blocks: list[SheetBlock], listings: list[Records], lists: Mapping[Records, str], is_alone: bool
) -> Iterator[Row]:
    """Make the rows, in the file's order, each with a key that next period's file will give it too."""
    order = {sheet.name: at for at, sheet in enumerate(file.sheets)}
    found = [(each.sheet, each.area, each, None) for each in blocks]
    of_claims = [(each.view.sheet, each.area, None, each) for each in listings]
    parts = sorted([*found, *of_claims], key=lambda each: (order[each[0].name], each[1].first))

    def name(sheet: Sheet, block: SheetBlock | None) -> str:
        if block and block.is_marked:
            return f"{undated(sheet.name)}|marked"
        about = [*block.titles[:1], block.segment or ""] if block else ["loss run"]
        return "|".join(map(undated, [sheet.name, *about]))

    for (sheet, area, block, listing), key in zip(parts, _numbered([name(each[0], each[2]) for each in parts])):
        around = (each for each in lists if block and block.columns and block.overlaps(each.view.sheet, each.area))
        records, choices = listing or next(around, None), file.choices
        if listing and not is_alone:  # a column that is named for all the files need be in only some of them
            headings = {words(listing.name(at)) for at in listing.headings}
            amounts = {name: role for name, role in choices.amounts.items() if words(name) in headings}
            choices = choices.model_copy(update={"amounts": amounts})
        list_key = lists[records] if records else ""
        # Format version 2 knew a marked range by its place.
        own = file.chosen.get(key) or file.chosen.get(f"{sheet.name}|{area.on(sheet)}|1", Choices())
        choices = _over(choices, file.chosen[list_key]) if records else choices
        yield Row(file, key, choices, own, 0, sheet, [area], block, listing, records, list_key)


def _place_asked_for(blocks: Sequence[SheetBlock], guesses: Guesses, source: Source) -> str:
    """Return the place of the one block that the user asked for, if any, and remember it by its number in the file."""
    at, found = guesses.choices.at, [each for each in blocks if not each.is_marked]
    if at is None or at in (BY_SHEET, BY_TITLE) or not found:
        return ""
    places = dict.fromkeys(each.place for each in blocks if not (each.beside or each.postings))
    numbers = {place: f"#{number}" for number, place in enumerate(places, 1)}
    sheet, _, corner = at.rpartition("!")
    spot = re.match(r"([A-Za-z]{1,3})(\d+)", corner)
    cell = (int(spot[2]) - 1, column_number(spot[1])) if spot else (-1, -1)
    named = [place for place, number in numbers.items() if at in (place, number)]
    named += [each.place for each in found if sheet in ("", each.sheet.name) and each.area.holds(cell)]
    if not named:
        listed = ", ".join(dict.fromkeys(each.place for each in found))
        raise AoeError(f"{source.name} has no table at {at}. It has them at: {listed}.")
    guesses.choices = overlaid(guesses.choices, {"at": numbers.get(named[0], named[0])})
    guesses.settle("at", None, options={ALL: "All that are recognised", guesses.choices.at: named[0]})
    return named[0]


def _other_numbers(file: File, found: FoundTables, blocks: list[SheetBlock], listings: list[Records]) -> Iterator[Row]:
    """Make a row, left out, for each sheet that has numbers outside its tables."""
    looked_at = {sheet.name: sheet for sheet in found.sheets}
    for sheet in (looked_at.get(each.name, each) for each in file.sheets):
        own = [each for each in blocks if each.sheet.name == sheet.name]
        areas = left_over(sheet, own, [each.area for each in listings if each.view.sheet.name == sheet.name])
        lines = (sheet.rows[row] for area in areas for row in range(area.first[0], area.last[0] + 1))
        why = "These numbers are in no table that was recognised"
        if whole := next((each for each in found.given_up if each.name == sheet.name), None):
            areas.append(Area((len(sheet.rows), 0), (len(whole.rows) - 1, max(map(len, whole.rows)) - 1)))
        elif sheet.name not in looked_at:
            why = "Another sheet was asked for"
        elif all(any(str(cell).strip().lower() == "total" for cell in line) for line in lines):
            why = "These are totals"
        if areas:
            why += ", on a hidden sheet" if sheet.is_hidden else ""
            yield Row(file, f"{sheet.name}|other", file.choices, sheet=sheet, areas=areas, left_out=why)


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
    largest = max(groups, key=lambda each: len(each[1].spots), default=None)
    doubt = (
        f"{file.source.name}: no table was recognised{within}. "
        f"{nearly_a_table(*largest) if largest else 'It has no numbers.'} A triangle needs its origins along one "
        "edge and its ages or dates along the other; any other table needs a line of headings above rows of data. Or "
        f"mark its range by hand, as figures or as a list.{unsaved_formulas(file.sheets)}"
    )
    answers = ranges_to_mark(others)
    return Question("marked", doubt, "--range B5:F9 or --list A1:H9", answers) if answers else AoeError(doubt)


def ranges_to_mark(rows: Sequence[Row]) -> list[Answer]:
    """Offer the largest groups of numbers that are in no table, and could be a triangle."""
    groups = [(row, row.sheet, area) for row in rows if row.sheet and not row.can_be_taken for area in row.areas]
    fitting = [each for each in groups if each[2].last[0] - each[2].first[0] < _MOST_ROWS and len(each[2].spots) > 3]
    return [
        Answer(f"The figures are at {area.on(sheet)}", "marked", area.on(sheet), row.number)
        for row, sheet, area in sorted(fitting, key=lambda each: -len(each[2].spots))[:5]
    ]
