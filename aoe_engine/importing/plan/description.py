"""Describes a plan in words or as JSON, for the command line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.questions import all_questions, in_words
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.plan.slots import slots_of
from aoe_engine.importing.tables.kinds import figures_in
from aoe_engine.project.imports import Tally


def reconciliation(tallies: Sequence[Tally]) -> list[list[str]]:
    """Lay out a loss run's reconciliation as rows of text, under a row of headings."""
    rows = [["Rows", "Count", *tallies[0].amounts]]
    rows += [
        [each.label, f"{each.rows:,}", *(f"{amount:,.2f}" for amount in each.amounts.values())] for each in tallies
    ]
    return rows


def describe_plan(plan: Plan) -> str:
    """Say what was done with each block, what goes into each segment, and what is still open."""
    lines, slots = [line for row in plan.rows for line in _of_row(row)], slots_of(plan)
    for segment in dict.fromkeys(table.segment for table in plan.tables):
        own = ", ".join(f"{each.title} ({len(figures_in(each)):,})" for each in plan.tables if each.segment == segment)
        lines.append(f"Into {segment}: {own}.")
        slots_here = [slot for slot in slots if slot.segment.casefold() == str(segment).strip().casefold()]
        lines += [
            f"  {each.title}: {each.total:,.2f}, for {each.total_is}" for each in slots_here if each.total is not None
        ]
        if gaps := [slot.title for slot in slots_here if slot.state == "missing"]:
            lines.append(f"  Not given: {', '.join(gaps)}")
    if plan.result:
        lines.append(f"Valuation date: {plan.result.valuation_date}")
    lines += [f"Note: {note}" for note in (*(note for file in plan.files for note in file.notes), *plan.remarks)]
    if not plan.result:
        lines.append("Open: " + in_words(all_questions(plan), "\nOpen: "))
    return "\n".join(lines)


def plan_as_json(plan: Plan) -> dict[str, Any]:
    return {
        "questions": [
            {
                "text": each.text,
                "answers": [{"label": answer.label, "flags": each.flags(answer)} for answer in each.answers],
            }
            for each in all_questions(plan)
        ],
        "places": [
            {
                "segment": slot.segment,
                "table": slot.kind,
                "state": slot.state,
                "block": slot.row and slot.row.number,
                "total": slot.total,
            }
            for slot in slots_of(plan)
        ],
        "blocks": [
            {
                "number": row.number,
                "place": row.place,
                "table": row.kind or None,
                "segments": row.segments,
                "left_out": row.left_out or None,
            }
            for row in plan.rows
        ],
        "valuation_date": str(plan.result.valuation_date) if plan.result else None,
        "notes": plan.notes,
    }


def _of_row(row: Row) -> Iterator[str]:
    named = f" '{row.block.titles[0][:60]}'" if row.block and row.block.titles else ""
    if not row.is_taken:
        yield f"{row.number}. Left out: {row.place}{named}. {row.left_out}."
        return
    yield f"{row.number}. Read {row.place}{f': {row.layout}' if row.layout else ''}."
    if row.joined_to:
        yield f"  With block {row.joined_to}."
        return
    for key, guess in row.made.items():
        if guess.value not in ("", None) and not key.startswith("labels."):
            source = f", from '{row.evidence[:80]}'" if key == "table" and row.evidence else ""
            yield f"  {guess.label}: {guess.text}{source}"
    if row.replaces:
        yield f"  {row.replaces}."
    if row.run:
        rows = reconciliation(row.run.tallies)
        widths = [max(map(len, column)) for column in zip(*rows)]
        yield from (
            "  " + "  ".join([each[0].ljust(widths[0]), *map(str.rjust, each[1:], widths[1:])]) for each in rows
        )
    yield from (f"  Note: {note}" for note in row.notes)
