"""Origin years at the start of a triangle that have no claims to measure, or only a stray one."""

from __future__ import annotations

from collections.abc import Sequence

_GAP = 2  # origin years with no claims, which part a stray claim from the rest of the book
_FEW = 0.01  # of all the claims


def years_before_the_book(claims: Sequence[float]) -> int:
    """Given the claims of each origin year, count the first years that are empty, or stray and far from the rest."""
    whole, so_far, empty, found = sum(claims), 0.0, 0, 0
    for year, count in enumerate(claims):
        if count and (empty >= _GAP or not so_far):
            found = year
        so_far, empty = so_far + count, 0 if count else empty + 1
        if so_far > _FEW * whole:
            break
    return found
