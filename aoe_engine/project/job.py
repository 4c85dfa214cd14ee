"""What the client has, and the methods that suit it."""

from __future__ import annotations

from collections.abc import Collection

from aoe_engine.project.data import TRIANGLES, Balances
from aoe_engine.project.model import Holding, Project

_SUITED: dict[Holding, tuple[str, ...]] = {
    "counts": ("transaction_count", "johnson"),
    "losses": ("paid_to_paid", "kittel", "conger_nolibos"),
    "totals": ("paid_to_paid", "kittel"),
    "fees": ("fees",),
}
_NO_BALANCES = Balances.usual()


def holdings(project: Project) -> set[Holding]:
    """What was said at the start, and what has come in since. Totals count only where there are no triangles."""
    found = set(project.job)
    for segment in project.segments:
        found.update("counts" if TRIANGLES[name].is_count else "losses" for name in segment.filled_triangles)
        if segment.calendar.paid_losses or segment.balances != _NO_BALANCES:
            found.add("totals")
    return found - {"totals"} if "losses" in found else found


def suited_to(held: Collection[Holding]) -> tuple[str, ...]:
    """A client that pays fees has no expense of its own to set against its claims."""
    if "fees" in held:
        return _SUITED["fees"]
    return tuple(dict.fromkeys(method for kind, methods in _SUITED.items() if kind in held for method in methods))


def chosen_methods(project: Project) -> tuple[str, ...]:
    """The only ones that may give the reserve without a weight. With none, any may."""
    return project.methods or _SUITED["fees"] * ("fees" in project.job)


def wanted_methods(project: Project) -> tuple[str, ...]:
    """Those chosen, or else those proposed. With no data at all, that is the main method."""
    return project.methods or suited_to(holdings(project)) or _SUITED["counts"][:1]


def is_totals_only(project: Project) -> bool:
    return "totals" in project.job and holdings(project) == {"totals"}
