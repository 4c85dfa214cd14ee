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
    """The kinds of data that the client was said to have or has since sent. Totals count only without triangles."""
    found = set(project.job)
    for segment in project.segments:
        found.update("counts" if TRIANGLES[name].is_count else "losses" for name in segment.filled_triangles)
        if segment.calendar.paid_losses or segment.balances != _NO_BALANCES:
            found.add("totals")
    return found - {"totals"} if "losses" in found else found


def suited_to(held: Collection[Holding]) -> tuple[str, ...]:
    """The methods that suit some kinds of data. A client that pays fees has no expense of its own for any other."""
    if "fees" in held:
        return _SUITED["fees"]
    return tuple(dict.fromkeys(method for kind, methods in _SUITED.items() if kind in held for method in methods))


def chosen_methods(project: Project) -> tuple[str, ...]:
    """The only methods that may give the reserve without a weight. If there are none, any method may."""
    if project.methods:
        return project.methods
    return _SUITED["fees"] if "fees" in project.job else ()


def wanted_methods(project: Project) -> tuple[str, ...]:
    """The methods chosen, or else those proposed. With no data at all, that is the main method."""
    return project.methods or suited_to(holdings(project)) or _SUITED["counts"][:1]


def is_totals_only(project: Project) -> bool:
    return "totals" in project.job and holdings(project) == {"totals"}
