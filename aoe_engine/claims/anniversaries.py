"""The annual fees that fall due where a contract counts from each claim's own report."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.time_open import measured_by_origin, yearly_ages
from aoe_engine.data.tables import age_axis
from aoe_engine.exhibit.block import Inputs
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.formats import FACTOR, PERCENT
from aoe_engine.exhibit.functions import as_share, divide, first_known, join, ln, maximum, minimum, pick, shifted
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.data import Durations
from aoe_engine.project.edits import Path, value_at

_MEASURED = "From the loss run: the anniversaries that bore a fee in the year, ÷ the claims open at its start."
_STAYING = "the claims open at the year's end ÷ those open at its start or reported in it, by the selected patterns"
_ESTIMATED = (
    "the share that is old enough × s × ln(1 ÷ s) ÷ (1 − s), where s is the share staying open. That is the share "
    "still open at its anniversary, if claims close at an even pace"
)


def fees_per_open_claim(book: Book, exhibit: Exhibit, first_due: int) -> Expr:
    """By origin year and yearly age, the fees due in the year to that age for each claim open at its start.

    `first_due` is the first anniversary that bears a fee. The last age stands for all later ones.
    """
    count = book.ages_selected + 1
    ages = yearly_ages(book, count)
    table = exhibit.rows(
        "anniversaries", "Annual fees for each claim open at the year's start", age_axis(np.array(ages))
    )
    pattern = book.development("reported_counts").pattern
    reported = pattern.gather(0, np.searchsorted(book.time.valuation_ages, ages[:-1]), 1.0)
    opened = reported * book.open_shares.at_valuation
    handled = shifted(opened, 1, 0.0) + maximum(0, reported - shifted(reported, 1, 0.0))
    staying = join([as_share(divide(opened, handled, 0.0)), 1 - book.late_rates[0]], 1)
    staying = table.add("staying", "Share staying open", staying, PERCENT, footnote=_STAYING)
    old_enough = lift(np.ones((1, count)))
    if first_due > 1:
        # Of the claims open at the year's start, these were open so many years before, and have stayed open since.
        steps, survivors = np.arange(count), opened.gather(0, np.arange(count) - first_due, 0.0)
        for back in range(1, first_due):
            survivors = survivors * staying.gather(0, steps - back, 0.0)
        old_enough = as_share(divide(survivors, opened.gather(0, steps - 1, 0.0), 1.0))
    footnote = "the share of the open claims that was reported long enough ago for the first fee's cover to end"
    old_enough = table.add("old_enough", "Share old enough", old_enough, PERCENT, footnote=footnote)
    held = minimum(1 - 1e-6, maximum(1e-9, staying))
    estimate = table.add("estimate", "From the patterns", old_enough * held * ln(1 / held) / (1 - held), FACTOR)
    estimate.footnote = _ESTIMATED
    rows = np.zeros((len(book.time.years), 1))
    if not any(first_due in book.segment.durations.anniversaries.get(age, ()) for age in ages):
        return estimate + rows

    def inputs_of(durations: Durations, path: Path) -> Inputs:
        values = [value_at(durations, ("anniversaries", age, first_due)) for age in ages]
        return Inputs(np.array([values], dtype=float), lambda _, at: (*path, "anniversaries", ages[at], first_due))

    measured = measured_by_origin(book, table, "From the loss run", FACTOR, inputs_of, _MEASURED)
    table.notes.append("An age that the loss run does not measure takes the figure from the patterns.")
    return pick(np.arange(count) < count - 1, first_known(measured, estimate), estimate)
