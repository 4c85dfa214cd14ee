"""Points on what a roll forward could not carry over."""

from __future__ import annotations

import math
from collections.abc import Iterator

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.formats import listed
from aoe_engine.points.point import MATERIAL, Fix, Level, Point, moved_by
from aoe_engine.project.differences import in_words
from aoe_engine.project.edits import value_at
from aoe_engine.project.timeline import date_of, long_date
from aoe_engine.results.cleared_by_roll import Cleared, cleared_balances, cleared_ultimates, edits_of
from aoe_engine.results.study import Study

_MOST_LISTED = 3


def not_carried_over(study: Study) -> Iterator[Point]:
    """Point out what the prior review had typed, the roll forward cleared, and nobody has typed again."""
    book, then = study.book, study.book.last_review
    if not then:
        return
    yield from _first_ages(study, then)
    lead = f"The review at {long_date(date_of(then.time.valuation))} typed"
    yield from _typed(study, "balances", lead, cleared_balances(book, then), "Keep it in proportion", "data.balances")
    ultimates = cleared_ultimates(book, then)
    place = "reported_counts.ultimates" if ultimates and ultimates[0].path[1] == "counts" else "ultimates.selection"
    yield from _typed(study, "ultimates", lead, ultimates, "Keep the last review's ultimates", place)
    for path, place, matters in (
        (("selection", "amount"), "comparison.selection", True),
        (("fees", "prepaid"), "fees.contract", book.segment.fees.deduct_prepaid),
        (("carried",), "comparison.selection", False),
    ):
        if (was := value_at(then.segment, path)) is not None and value_at(book.segment, path) is None:
            text = f"{lead} {book.money.text(was)} for the {in_words(path)}. This one has none.\nType today's, if any."
            level: Level = "check" if matters else "note"
            yield Point(f"cleared:{path[-1]}", level, text, place, figures=(was,), is_of_its_date=True)


def _typed(study: Study, id: str, lead: str, figures: list[Cleared], label: str, place: str) -> Iterator[Point]:
    """Raise one point for a group of cleared figures, with a fix that types today's values for them."""
    if not figures:
        return
    named = [f"{study.book.money.text(each.was)} for {in_words(each.path)}" for each in figures[:_MOST_LISTED]]
    if len(figures) > _MOST_LISTED:
        named.append(f"{len(figures) - _MOST_LISTED} more")
    values = {".".join(map(str, path)): value for path, value in edits_of(figures)}
    moved = moved_by(study, values) if values else math.nan
    text = f"{lead} {listed(named)}. Nothing is typed in place of that, so this review takes what its data gives."
    level: Level = "note" if abs(moved) <= MATERIAL else "check"
    fixes = (Fix(label, values, "keep"),) if values else ()
    text += "\nType today's figures."
    yield Point(f"cleared:{id}", level, text, place, fixes, (figures[0].was,), worth=moved, is_of_its_date=True)


def _first_ages(study: Study, then: Book) -> Iterator[Point]:
    """Note a typed first factor that no longer applies, because the first age has changed.

    What was typed for an origin under way tells nothing of that origin some months later.
    """
    book = study.book
    if book.time.cycle_ages[0] == then.time.cycle_ages[0]:
        return
    for name in book.developed:
        was, now = (getattr(each.segment.development, name).by_age for each in (then, book))
        old, new = int(then.time.cycle_ages[0]), int(book.time.cycle_ages[0])
        if isinstance(was.get(old), float) and new not in now:
            text = (
                f"The prior review typed its first factor for {book.triangles[name].name.lower()}, from {old} months. "
                f"The first factor is now from {new} months, and follows the average."
            )
            yield Point(f"first_age:{name}", "note", text, f"{name}.selection")


def history_lost(study: Study) -> Iterator[Point]:
    """Stop on a triangle that had several diagonals in the prior review and now has only one."""
    book, then = study.book, study.book.last_review
    if not then:
        return
    for name, developed in book.developed.items():
        had, has = (each.triangles[name].known & each.time.holds for each in (then, book))
        if had.sum(1).max() > 1 and has.sum(1).max() == 1 and not developed.selected.typed[0, 0]:
            text = (
                f"{book.triangles[name].name} have one diagonal and so no development: the prior review's diagonals "
                "are at other months.\nImport a loss run, or the whole triangle at this date."
            )
            yield Point(f"history_lost:{name}", "stop", text, f"data.{name}")
