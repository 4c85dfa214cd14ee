"""Decides the date at which a loss run is valued."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.codes import date_on
from aoe_engine.importing.tables.stated_dates import date_in_name, stated_date
from aoe_engine.importing.tables.valuation import has_typed_date
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, long_date, month_of

_STALE = 11
"""A file that ends this many months before the project's date may be the prior review's."""


def valuation_of(
    records: Records, latest: Mapping[str, int], evaluated: bool, project: Project, guesses: Guesses
) -> dt.date:
    """Return a loss run's valuation date, and ask where the file's and the project's disagree.

    `latest` has the last day in each column of dates, and `evaluated` says that the rows are evaluations.
    """
    where, own = records.view.sheet.where(), month_of(project.valuation_date)
    last_day = date_on(max(*latest.values(), 400))
    last, is_snapshot = month_of(last_day), "transaction_date" not in latest
    named = date_in_name(records.view.sheet) if is_snapshot else None
    stated = stated_date(records.titles) or (named if named and last <= named else None)
    doubt = (
        f"{where} ends at {long_date(last_day)}, so it may be the prior review's file. Give the date at which it "
        "is valued."
    )
    guess: int | None
    if any(segment.filled_triangles for segment in project.segments):
        # An older file would pass for a year in which nothing happened.
        is_old = last <= own - _STALE or bool(project.prior and last < month_of(project.prior.valuation_date) + 3)
        if stated and stated < own and not project.prior:
            guess = stated
        elif is_old and stated != own:
            guess = None
        else:
            guess = own
    elif has_typed_date(project):
        guess = None if stated and stated != own and (is_snapshot or stated < own) else own
        doubt = (
            f"{where} is dated {long_date(date_of(stated or own))}, but the project is valued at "
            f"{long_date(project.valuation_date)}."
        )
    elif stated or evaluated:
        guess = stated or month_of(date_on(max(latest["transaction_date"], 0)))
    else:
        guess = own if own == last else (last - project.year_end_month) // 12 * 12 + project.year_end_month
    valuation: dt.date = guesses.settle("valuation_date", date_of(guess) if guess else None, doubt)
    if valuation != date_of(month_of(valuation)):
        raise AoeError(f"The valuation date must be the last day of a month, which {long_date(valuation)} is not.")
    return valuation
