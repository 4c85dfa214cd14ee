"""Prepares a project to take its files in again, after its dates or periods have changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, title_of, yearly_title
from aoe_engine.project.data import TRIANGLES, Calendar
from aoe_engine.project.edits import Edit, Path, apply_edits
from aoe_engine.project.imports import Choices, ImportRecord
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import PERIOD_NAMES

_OF_A_LOSS_RUN = ("occurred", "work_by_month", "claims_by_month", "durations", "durations_occurred")


def without_what_they_gave(project: Project, records: Sequence[ImportRecord]) -> Project:
    """Clear the dated tables that some files gave, so that nothing of the old dates outlasts the new import."""
    return apply_edits(project, [edit for record in records for edit in _clearing(project, record)])


def _clearing(project: Project, record: ImportRecord) -> Iterator[Edit]:
    if f"{WHOLE_COMPANY}: {Expense.title}" in record.tables:
        yield from ((("pool", field), None) for field in ("paid_aoe", "paid_aoe_by_period"))
        for name in project.pool.categories:
            yield from ((("pool", "categories", name, field), None) for field in ("paid", "paid_by_period"))
    titles: dict[Path, str] = {("paid_aoe_by_period",): Expense.title}
    titles |= {(part, name): title_of(name) for name in TRIANGLES for part in ("triangles", "prior_origins")}
    titles |= {("calendar", field): yearly_title(field) for field in Calendar.model_fields}
    for at, segment in enumerate(project.segments):
        paths = [path for path, title in titles.items() if f"{segment.name}: {title}" in record.tables]
        if record.reconciliation and paths:
            # A row Prior beside a loss run's triangles was typed.
            paths = [*(path for path in paths if path[0] != "prior_origins"), *((each,) for each in _OF_A_LOSS_RUN)]
        yield from ((("segments", at, *path), None) for path in paths)


def choices_for(before: Project, after: Project) -> Choices:
    """The choices that keep an import from setting the date or the period back to what the files suggest."""
    chosen: dict[str, Any] = {}
    if after.valuation_date != before.valuation_date:
        chosen["valuation_date"] = after.valuation_date
    for old, new in zip(before.segments, after.segments):
        if new.origin_months != old.origin_months:
            chosen["period"] = PERIOD_NAMES[new.origin_months]
        elif new.age_months != old.age_months:
            chosen["period"] = PERIOD_NAMES[new.age_months]
    return Choices(**chosen)
