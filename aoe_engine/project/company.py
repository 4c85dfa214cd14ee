"""Selections that are made once for the whole company, and the segments that depart from them.

Each segment holds the selections that are in force for it, so no calculation needs to know whose they are. A segment
follows the company for as long as its selection is the same. The project holds a copy of the company's selections only
while some segment departs from them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeVar

from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Project

COMPANY = "company"
"""The first key of the path of a selection that is for the whole company."""

_ON_COUNTS = ("transaction_count", "johnson", "brian")
_ON_AMOUNTS = ("paid_to_paid", "kittel", "expected_paid", "conger_nolibos", "new_york", "loss_activity")
SHARED: dict[str, tuple[Path, ...]] = {
    "trend": (("trend",),),
    "pattern": (("weights",), ("weights_chosen",), ("cost_shares",)),
    "evidence": (("cost_evidence",),),
    "count_average": (("development", "reported_counts", "rule"),),
    "paid_average": (("development", "paid_losses", "rule"),),
    "reported_average": (("development", "reported_losses", "rule"),),
    "open_share_average": (("open_share", "rule"),),
    "closing_share_average": (("closing_share", "rule"),),
    "late_claims": (("late_claims", "rule"),),
    **{method: ((method, "unit_cost"),) for method in _ON_COUNTS},
    **{method: ((method, "ratio"),) for method in _ON_AMOUNTS},
    "method_weights": (("selection", "weights"),),
    "rationale": (("selection", "rationale"),),
}
"""Each selection that can be made for the company, with the paths in a segment that hold it."""

A = TypeVar("A", bound=Assumptions)


def selection_at(path: Path) -> str | None:
    """Return the key of the shared selection that holds the value at a path in a segment, if any does."""
    return next((key for key, paths in SHARED.items() if any(path[: len(each)] == each for each in paths)), None)


def _held(owner: Assumptions, key: str) -> list[Any]:
    return [value_at(owner, path) for path in SHARED[key]]


def _is_agreed(segments: Sequence[Assumptions], key: str) -> bool:
    first = _held(segments[0], key)
    return all(_held(segment, key) == first for segment in segments[1:])


def source_of(project: Project, key: str) -> Assumptions:
    """Return what holds the company's selection.

    Where the segments differ and the project does not say which of them depart, the commonest selection is the
    company's.
    """
    if _is_agreed(project.segments, key):
        return project.segments[0]
    if project.company:
        return project.company
    spelled = [repr(_held(segment, key)) for segment in project.segments]
    return project.segments[spelled.index(Counter(spelled).most_common(1)[0][0])]


def company_value(project: Project, *path: str) -> Any:
    """Return the company's value at a path within one of the shared selections."""
    key = selection_at(path)
    assert key
    return value_at(source_of(project, key), path)


def departing(project: Project, key: str) -> list[int]:
    """Return the places of the segments that have a selection of their own in place of the company's."""
    shared = _held(source_of(project, key), key)
    return [at for at, segment in enumerate(project.segments) if _held(segment, key) != shared]


def copy_of(source: Assumptions, key: str) -> list[Edit]:
    """Return the edits that give another segment one of the shared selections, exactly as `source` has it."""
    return list(zip(SHARED[key], _held(source, key)))


def with_selections_of(project: Project, owner: A) -> A:
    """Give all the company's selections to a segment, or to a bare set of assumptions."""
    return apply_edits(owner, [edit for key in SHARED for edit in copy_of(source_of(project, key), key)])


def follow_company(project: Project, keys: Sequence[str], places: Sequence[int]) -> Project:
    """Return the segments at some places to the company's selections."""
    edits = [
        (("segments", at, *path), value)
        for key in keys
        for at in departing(project, key)
        if at in places
        for path, value in copy_of(source_of(project, key), key)
    ]
    return with_company_kept(project, apply_edits(project, edits)) if edits else project


def with_company_kept(before: Project, after: Project, company: Assumptions | None = None) -> Project:
    """Remember the company's selections from before an edit, unless no segment departs from them after it.

    `company` is given by an edit that changed them.
    """
    agreed = {key for key in SHARED if _is_agreed(after.segments, key)}
    if len(agreed) == len(SHARED):
        return after.model_copy(update={COMPANY: None}) if after.company else after
    sources = {key: after.segments[0] if key in agreed else company or source_of(before, key) for key in SHARED}
    kept = apply_edits(Assumptions.usual(), [edit for key, each in sources.items() for edit in copy_of(each, key)])
    return after if kept == after.company else after.model_copy(update={COMPANY: kept})


def with_emptied_following(project: Project, edits: Sequence[Edit]) -> Project:
    """Return a segment to the company's selection where some edits, already made, have emptied its own."""
    for path, value in edits:
        key = selection_at(path[2:]) if path[0] == "segments" and value is None else None
        if key and _held(project.segments[int(path[1])], key) == _held(Assumptions.usual(), key):
            project = follow_company(project, [key], [int(path[1])])
    return project
