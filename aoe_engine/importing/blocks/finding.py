"""Finds every block of figures and every listing of claims in a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.chosen_rows import with_chosen_rows
from aoe_engine.importing.blocks.fee_schedules import fee_schedules
from aoe_engine.importing.blocks.grids import find_grids
from aoe_engine.importing.blocks.labels import with_whole_labels
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.blocks.ledgers_across import ledgers_across
from aoe_engine.importing.blocks.ledgers_down import as_named, ledger_down
from aoe_engine.importing.blocks.long_form import check_fields, is_long, long_tables
from aoe_engine.importing.blocks.loss_runs import is_loss_run
from aoe_engine.importing.blocks.marked import marked_list, with_stand_in_years
from aoe_engine.importing.blocks.panels import join_panels
from aoe_engine.importing.blocks.records import Records, bare_records, find_records
from aoe_engine.importing.files.cells import MOST_CELLS, SAMPLE_ROWS, Sheet
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.project.imports import Choices


@dataclass
class FoundTables:
    """The grids and the tables of records in a file, before ledgers and loss runs are told from the rest."""

    sheets: list[Sheet] = field(default_factory=list)
    """The sheets that were looked through."""
    grids: list[SheetBlock] = field(default_factory=list)
    records: list[Records] = field(default_factory=list)
    fees: list[SheetBlock] = field(default_factory=list)
    given_up: list[Sheet] = field(default_factory=list)
    """Long sheets with no table in their first rows, which are all that were looked through."""


def look_through(
    sheets: Sequence[Sheet], guesses: Guesses, is_file: bool, progress: Callable[[float], None]
) -> FoundTables:
    """Find the grids and the tables of records on the sheets that the user asked for."""
    found = FoundTables()
    for sheet in _named(sheets, guesses):
        progress(0.0)
        if len(sheet.rows) > 2 * SAMPLE_ROWS and not guesses.choices.marked:
            start = replace(sheet, rows=sheet.rows[:SAMPLE_ROWS])
            if not (find_records(start, []) or find_grids(with_whole_labels(start), []) or bare_records(start)):
                found.sheets.append(start)
                found.given_up.append(sheet)
                continue
        # A row of dates among records could pass for the head of a grid, so records are looked for first.
        plain = find_records(sheet, [])
        whole = with_chosen_rows(sheet, plain, any(map(is_long, plain)), guesses)
        if not whole.is_sample and not any(is_loss_run(each, guesses) and not _has_accounts(each) for each in plain):
            whole = with_stand_in_years(with_whole_labels(whole))
        sheet, plain = whole, plain if whole is sheet else find_records(whole, [])
        runs = [each.area for each in plain if _is_a_list(each, guesses) or _has_accounts(each)]
        grids = find_grids(sheet, runs) if guesses.choices.table not in ("loss_run", "calendar", LEDGER) else []
        found.sheets.append(sheet)
        found.grids += join_panels(grids)
        found.records += find_records(sheet, [each.area for each in grids]) if grids else plain
        if is_file and not (grids or plain):
            found.records += bare_records(sheet)
        if is_file and guesses.choices.table is None:
            found.fees += fee_schedules(sheet)
    headings = {words(heading) for each in found.records for heading in each.headings.values()}
    if unknown := [heading for heading in guesses.choices.where if words(heading) not in headings]:
        raise AoeError(f"{sheets[0].file} has no column '{unknown[0]}' to choose rows by.")
    return found


def _is_a_list(records: Records, guesses: Guesses) -> bool:
    """Whether records are plainly one list, so that no other table is looked for among their rows."""
    return len(records.rows) > SAMPLE_ROWS or is_long(records) or is_loss_run(records, guesses)


def _has_accounts(records: Records) -> bool:
    kinds = {field_named(heading, "other_fields") for heading in records.headings.values()}
    return bool(kinds & {"account_number", "debit", "account"}) and not records.named("accident_date", "claim_id")


def _named(sheets: Sequence[Sheet], guesses: Guesses) -> list[Sheet]:
    """Return the sheet that the user named, or else all of them."""
    wanted = guesses.choices.sheet
    if wanted is not None and not sheets[0].name:
        guesses.note(f"{sheets[0].file} has no sheets, so the sheet '{wanted}' is not looked for.")
    if wanted is None or not sheets[0].name:
        return list(sheets)
    exact = [sheet for sheet in sheets if sheet.name == wanted]
    named = exact or [sheet for sheet in sheets if words(sheet.name) == words(wanted)]
    if not named:
        raise AoeError(f"{sheets[0].file} has no sheet '{wanted}'. It has: {', '.join(each.name for each in sheets)}.")
    return named


def sort_out(
    found: FoundTables, guesses: Guesses, told: Mapping[Records, Guesses]
) -> tuple[list[SheetBlock], list[Records]]:
    """Sort what was found into blocks of figures and listings of claims. `told` has the choices for each list."""
    table = guesses.choices.table
    records = [each for each in found.records if each.has_columns(guesses)] or found.records[:1]
    kinds = {each: _kind_told(told[each].choices) for each in records}
    ledgers = [
        block
        for each in records
        if kinds[each] == "postings" or (kinds[each] is None and _may_be_a_ledger(told[each].choices))
        for block in ledger_down(as_named(each, each.chosen(told[each])), kinds[each] == "postings")
    ]
    if table == LEDGER or _may_be_a_ledger(guesses.choices):
        for sheet in found.sheets:
            own = [each for each in records if each.view.sheet is sheet and not each.view.turned]
            taken = [each.area for each in own if _is_a_list(each, told[each]) or told[each].choices.list_of]
            taken += [each.area for each in ledgers if each.sheet is sheet]
            ledgers += ledgers_across(sheet, taken, table == LEDGER)
    blocks = [*ledgers, *found.fees]
    records = [each for each in records if not any(block.overlaps(each.view.sheet, each.area) for block in blocks)]
    listings = [
        each for each in records if kinds[each] == "claims" or (kinds[each] is None and is_loss_run(each, told[each]))
    ]
    if not listings and "postings" not in kinds.values():
        check_fields(guesses)
    if guesses.choices.columns and found.grids and not found.records:
        guesses.note(f"{found.sheets[0].file} is a grid of origins and ages, so the columns named are not looked for.")
    others = [each for each in records if each not in listings and kinds[each] != "postings"]
    if large := [each for each in others if each.view.sheet.is_sample and is_long(each)]:
        raise too_large(large[0].view.sheet)
    places = [(each.sheet, each.area) for each in ledgers] + [(each.view.sheet, each.area) for each in listings]
    grids = [each for each in found.grids if not any(each.overlaps(*place) for place in places)]
    return [*grids, *blocks, *(block for each in others for block in long_tables(each, told[each]))], listings


def _kind_told(choices: Choices) -> str | None:
    """Return what the user has said that a list holds, if anything."""
    return choices.list_of or {"loss_run": "claims", LEDGER: "postings"}.get(choices.table or "")


def _may_be_a_ledger(choices: Choices) -> bool:
    return choices.table in (None, "calendar") and set(choices.columns) <= {"segment"}


def with_marked_lists(found: FoundTables, sheets: Sequence[Sheet], places: Sequence[str]) -> FoundTables:
    """Put the ranges that the user marked as lists in place of whatever was found in them."""
    lists = [marked_list(sheets, place) for place in places]

    def is_free(sheet: Sheet, area: Area) -> bool:
        return not any(each.view.sheet.name == sheet.name and each.area.meets(area) for each in lists)

    return replace(
        found,
        grids=[each for each in found.grids if is_free(each.sheet, each.area)],
        records=[*(each for each in found.records if is_free(each.view.sheet, each.area)), *lists],
    )


def too_large(sheet: Sheet) -> AoeError:
    return AoeError(
        f"{sheet.where()} is past the limit for anything but a loss run: {MOST_CELLS:,} cells, or 4 MB of text."
    )
