"""Finds a file's own total over its segments, which would be counted twice if it were taken for one more."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import words
from aoe_engine.importing.meaning.words import is_total

_FILLERS = {"grand", "sub", "of", "line", "lines", "lob", "lobs", "segments", "classes", "business", "company", "years"}


def segment_totals(names: Iterable[str | None], known: Collection[str], guesses: Guesses) -> list[str]:
    """Return the names that are totals of the others, and are to be left out.

    One that the user asks for stays, and so does one of the project's several segments.
    """
    own = list(dict.fromkeys(filter(None, names)))
    kept = {name.strip().casefold() for name in (guesses.choices.segment or "", *(known if len(known) > 1 else ()))}
    suspects = [name for name in own if is_total(name) and name.casefold() not in kept]
    sums = [name for name in suspects if _is_sum(name, own)]
    if len(own) in (1, len(sums)):
        return []
    if sums:
        guesses.note(f"Left out, as a total of other segments: {', '.join(sums[:8])}. To take one, name it.")
    for name in suspects:
        if name not in sums and "all" not in words(name).split():
            guesses.note(f"'{name}' is taken as a segment. If it is a total of others, remove it.")
    return sums


def _is_sum(name: str, names: list[str]) -> bool:
    """Whether a name stands for a sum of the others.

    "All lines" does, and so does "Auto total" beside "Auto BI" and "Auto PD". "All risks" and "Total loss cover" do
    not.
    """

    def rest(text: str) -> list[str]:
        return [word for word in words(text).split() if not is_total(word) and word not in _FILLERS]

    own = rest(name)
    parts = [rest(other) for other in names if not is_total(other) and rest(other)[: len(own)] == own]
    is_subtotal = "all" not in words(name).split() and (own in parts or len(parts) > 1)
    return is_subtotal or any(is_total(part) and not rest(part) for part in name.split(" / "))
