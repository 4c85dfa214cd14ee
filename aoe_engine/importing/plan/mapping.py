"""Lets the user say what each column of a list holds, whatever the reader made of it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from aoe_engine.importing.blocks.label_columns import LONG_FIELDS
from aoe_engine.importing.blocks.ledgers_down import LEDGER_FIELDS
from aoe_engine.importing.guesses import TOPICS, Guess
from aoe_engine.importing.loss_run.columns import FIELDS
from aoe_engine.importing.meaning.words import BY_YEAR
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.kinds import title_of, yearly_title
from aoe_engine.project.data import TRIANGLES


def _kind_of_list(row: Row) -> str:
    if row.block and row.block.postings:
        return "postings"
    told = row.file.chosen.get(row.list_key, row.choices).list_of
    return told or ("claims" if row.listing else "figures")


def _fields(row: Row) -> dict[str, str]:
    """Return what a column of the row's list could hold, each with its title."""
    kind = _kind_of_list(row)
    if kind != "figures":
        names = FIELDS if kind == "claims" else LEDGER_FIELDS
        return {name: "Claim number" if name == "claim_id" else yearly_title(name) for name in names}
    labels = {name: name.capitalize() for name in LONG_FIELDS} | {"origin": "Origin, or year"}
    figures = BY_YEAR if row.block and row.block.is_by_year else TRIANGLES
    return labels | {name: title_of(name if name in TRIANGLES else f"calendar.{name}") for name in figures}


def _held(row: Row, rows: Sequence[Row]) -> dict[str, str]:
    """Return the field that each column is taken to hold, by its heading. `rows` are those of the same list."""
    assert row.records
    held = {}
    for each in rows:
        if each.block and each.block.entries and each.is_taken and each.kind:
            figure = each.block.entries[0].figure
            held[row.records.name(row.records.view.spot(*figure)[1])] = each.kind.removeprefix("calendar.")
    named = {key.removeprefix("columns."): guess.value for key, guess in row.made.items() if key.startswith("columns.")}
    if row.run:
        named |= {field: row.run.records.name(at) for field, at in row.run.columns.items() if field not in named}
    held |= {
        heading: "origin" if field == "year" else field for field, heading in (named | row.choices.columns).items()
    }
    return {heading: field for heading, field in held.items() if heading}


def column_guesses(row: Row, rows: Sequence[Row]) -> dict[str, Guess]:
    """Return what the row's list is taken to be, and what each of its columns holds, as guesses to be overruled."""
    if not row.records:
        return {}
    fields = {"": "(not used)", **_fields(row)}
    held = _held(row, [each for each in rows if each.records is row.records])
    found = {"list_of": Guess(TOPICS["list_of"].label, _kind_of_list(row), TOPICS["list_of"].options)}
    for heading in map(row.records.name, row.records.headings):
        field = held.get(heading, "")
        if field in fields or f"amounts.{heading}" not in row.made:
            found[f"holds.{heading}"] = Guess(f"Column '{heading}'", field, {field: yearly_title(field)} | fields)
    return found


def as_choices(row: Row, key: str, value: Any) -> dict[str, Any]:
    """Turn an answer into the changes that it makes to the choices. `holds.HEADING` says what a column holds."""
    topic, _, heading = key.partition(".")
    if topic != "holds" or not row.records:
        return {"table" if key == "only" else key: value}
    before = _held(row, [row]).get(heading)
    changes = {f"columns.{before}": ""} if before in _fields(row) else {}
    if value:
        changes[f"columns.{value}"] = heading
    elif f"amounts.{heading}" in row.made:
        changes[f"amounts.{heading}"] = "nothing"
    return changes
