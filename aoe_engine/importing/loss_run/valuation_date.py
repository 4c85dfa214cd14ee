"""Decides the date at which a loss run is valued."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import Guesses, dates_offered
from aoe_engine.importing.meaning.vocabulary import vocabulary
from aoe_engine.importing.tables.stated_dates import date_in_name, stated_date
from aoe_engine.importing.tables.valuation import has_typed_date
from aoe_engine.importing.values.dates import read_date
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, long_date, month_of

_STALE = 11
"""A file that ends this many months before the project's date may be the prior review's."""
_DATE = r"(\d{1,4}[-./]\w{1,3}[-./]\d{2,4}|[a-z]+\.? \d\d?,? \d{4}|\d\d? [a-z]+ \d{4}|\d{8})"


def _days_in(titles: Iterable[str], kind: str) -> list[dt.date]:
    """Return each day that can be meant by a date which follows one of the vocabulary's wordings of that kind."""
    pattern = rf"(?i)(?:{'|'.join(vocabulary()['title_dates'][kind])})\W*{_DATE}"
    texts = (match.groups()[-1] for match in re.finditer(pattern, " ".join(titles)))
    return sorted({day for text in texts for day in read_date(text) if day})


def stated_day(records: Records, last_day: dt.date) -> dt.date | None:
    """Return the day at which the titles say that a run is valued, if they say so plainly."""
    if month := stated_date(records.titles):
        return date_of(month)
    days = [day for day in _days_in(records.titles, "valued") if day >= last_day]
    return days[0] if len(days) == 1 else None


def valuation_of(
    records: Records,
    span: tuple[dt.date, dt.date],
    dated_by: str | None,
    has_amounts: bool,
    project: Project,
    guesses: Guesses,
) -> dt.date:
    """Return a loss run's valuation date, and ask where the file does not tell it, or disagrees with the project.

    `span` has the file's first and last days. `dated_by` is "evaluations" or "transactions" if its rows are so dated,
    and "years" if it has no dates at all.
    """
    sheet, own, year_end = records.view.sheet, month_of(project.valuation_date), project.year_end_month
    first, last = map(month_of, span)
    is_snapshot, day = dated_by in (None, "years"), stated_day(records, span[1])
    named = date_in_name(sheet) if is_snapshot else None
    stated = month_of(day) if day else (named if named and last <= named else None)
    hints = [*_days_in(records.titles, "valued"), *_days_in([*records.titles, f"run {sheet.file}"], "printed")]
    hinted = [month_of(each) for each in hints if each >= span[1]]
    next_year_end = last + (year_end - last) % 12
    doubt = f"{sheet.where()} does not say at what date it is valued. Its last date is {long_date(span[1])}."
    guess: int | None
    if any(segment.filled_triangles for segment in project.segments):
        # An older file would pass for a year in which nothing happened.
        is_old = last <= own - _STALE or bool(project.prior and last < month_of(project.prior.valuation_date) + 3)
        if stated and stated < own and not project.prior:
            guess = stated
        elif is_old and stated != own:
            guess = None
            doubt = f"{sheet.where()} ends at {long_date(span[1])}, so it may be the prior review's file."
        else:
            guess = own
    elif has_typed_date(project):
        guess = None if stated and stated != own and (is_snapshot or stated < own) else own
        doubt = (
            f"{sheet.where()} is dated {long_date(day or date_of(stated or own))}, but the project is valued at "
            f"{long_date(project.valuation_date)}."
        )
    elif stated or dated_by == "evaluations":
        guess = stated or last
    elif (last - year_end) % 12 in (1, 2) and not (is_snapshot and has_amounts) and not hinted:
        # Every event has its date, so a run that was made soon after a year-end loses nothing by going back to it.
        guess = next_year_end - 12
        guesses.note(f"The run ends at {long_date(span[1])}, and is taken to be for the year-end before that.")
    else:
        # A run that ends with a year is that year's, unless it was made long after.
        guess = last if last == next_year_end and min(hinted, default=last) <= last + 2 else None
    likely = [stated, *hinted, next_year_end if dated_by == "years" else last, last + (year_end - last) % 3]
    likely += [next_year_end, None if is_snapshot else next_year_end - 12, own]
    earliest = last if is_snapshot and has_amounts and dated_by != "years" else first
    options = dates_offered(*(month for month in likely if month and month >= earliest))
    valuation: dt.date = guesses.settle("valuation_date", date_of(guess) if guess else None, doubt, options)
    if valuation != date_of(month_of(valuation)):
        raise AoeError(f"The valuation date must be the last day of a month, which {long_date(valuation)} is not.")
    if day and day != valuation and month_of(day) == month_of(valuation):
        guesses.note(f"The run is dated {long_date(day)}. That is moved to the month's end, {long_date(valuation)}.")
    return valuation
