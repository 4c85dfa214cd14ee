"""What follows when weights or shares of the cost are typed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from aoe_engine.errors import InvalidInputError
from aoe_engine.project.assumptions import Assumptions, Weights
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Segment

_OPEN: tuple[Path, ...] = (("triangles", "open_counts"), ("triangles", "closed_counts"), ("calendar", "open_claims"))
_TRANSACTIONS: tuple[Path, ...] = (("triangles", "transaction_counts"), ("calendar", "transactions"))
_COUNTED_FROM: dict[str, tuple[str, tuple[Path, ...]]] = {
    "report": ("reported counts", (("triangles", "reported_counts"), ("calendar", "reported_claims"), *_OPEN[:2])),
    "payment": ("transaction counts", (*_TRANSACTIONS, ("closing_share", "by_age"))),
    "closing": ("open or closed counts", (*_OPEN, ("calendar", "closed_claims"))),
    "maintenance": ("open or closed counts", _OPEN),
    "reopening": (
        "counts of reopenings",
        (("triangles", "reopened_counts"), ("calendar", "reopened_claims"), ("reopening", "rate")),
    ),
    "revision": (
        "counts of reserve revisions",
        (("triangles", "revision_counts"), ("calendar", "revisions"), ("revision", "rate")),
    ),
}
"""For each kind of work, what it is counted from: in words, and as the paths of which any one will do."""

A = TypeVar("A", bound=Assumptions)


def with_choice_noted(segment: A, edits: Sequence[Edit]) -> A:
    """Apply edits, and note that a typed weight was chosen. It takes the place of any typed shares.

    Emptying the weights back to their defaults takes the choice back.
    """
    subjects = {path[0] for path, _ in edits}
    if any(path[0] == "weights" and value is not None for path, value in edits):
        no_shares: list[Edit] = [] if "cost_shares" in subjects else [(("cost_shares",), None)]
        return apply_edits(segment, [(("weights_chosen",), True), *no_shares, *edits])
    changed = apply_edits(segment, edits)
    if "weights" in subjects and "weights_chosen" not in subjects and changed.weights == Weights.usual():
        return apply_edits(changed, [(("weights_chosen",), None)])
    return changed


def refuse_uncounted_shares(before: Segment, after: Segment) -> None:
    """A share of the cost cannot be set against work of which the data has no counts."""
    for kind, share in after.cost_shares.typed.items():
        what, sources = _COUNTED_FROM[kind]
        is_new = share != getattr(before.cost_shares, kind)
        if share and is_new and not any(_holds_a_count(value_at(after, path)) for path in sources):
            raise InvalidInputError(
                ("cost_shares", kind),
                f"{after.name} has no {what}, so no share of the cost can be set against that work. Enter the counts "
                "first, or give the share to other work",
            )


def _holds_a_count(value: object) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_a_count, value.values()))
    return isinstance(value, float) and value > 0
