"""The reserve that a review expects to hold a year later, if its claims run exactly as it projects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.methods.method import Run
from aoe_engine.project.edits import Edit
from aoe_engine.results.study import Study


def left_after_a_year(study: Study, weights: Mapping[str, float]) -> float:
    """The weighted indication a year later, for the same claims and on the same selections.

    It is NaN if a method has no split in time.
    """
    left = {key: _unpaid_after_a_year(study.runs[key]) for key in weights}
    book, weighted = study.book, [study.runs[key] for key in weights]
    runs = [run for run in weighted if run.method.is_ratio_of_balances and run.indication]
    if runs and book.losses.unpaid_by_origin.complete and (paid := _share_left(book, "paid_losses")) is not None:
        edits = [*_balances(book, paid), *(edit for run in runs for edit in _settings(run))]
        later = study.on(book.with_edits(edits), [run.method for run in runs])
        left |= {key: run.indication.reserve.number for key, run in later.runs.items() if run.indication}
    return float(np.average(list(left.values()), weights=list(weights.values())))


def _unpaid_after_a_year(run: Run) -> float:
    by_year = run.indication.by_year if run.indication else None
    return float(by_year.value[0, 1:].sum()) if by_year else np.nan


def _share_left(book: Book, name: str) -> np.ndarray | None:
    """By origin year, the share of its remaining development that is still to come a year later."""
    developed = if_possible(lambda: book.development(name))
    if not developed:
        return None
    steps = developed.future_steps().value
    return np.asarray(np.clip(_ratio(steps[:, 1:].sum(1, keepdims=True), steps.sum(1, keepdims=True)), 0, 1))


def _ratio(numerator: np.ndarray, divisor: np.ndarray) -> np.ndarray:
    return np.asarray(np.divide(numerator, divisor, out=np.zeros_like(divisor), where=abs(divisor) > 1e-12))


def _balances(book: Book, paid: np.ndarray) -> Iterator[Edit]:
    """The edits that set each balance to what it will be a year on.

    One that has no pattern of its own runs off as the unpaid losses do.
    """
    losses, segment = book.losses, book.segment

    def left(name: str) -> np.ndarray:
        own = _share_left(book, name)
        return paid if own is None else own

    def run_off(balance: float, by_origin: np.ndarray, later: np.ndarray) -> float:
        """Scale a balance as its origins run off, since a typed balance need not be the sum of its origins."""
        if np.isnan(later).any() or not abs(by_origin.sum()) > 1e-9:
            by_origin, later = losses.unpaid_by_origin.value, losses.unpaid_by_origin.value * paid
        return balance * float(_ratio(later.sum(keepdims=True), by_origin.sum(keepdims=True))[0, 0])

    def by_pattern(balance: Block, by_origin: Block, name: str) -> float:
        return run_off(balance.number, by_origin.value, by_origin.value * left(name))

    unreported = "reported_counts" if losses.pure_ibnr_basis == "counts" else "reported_losses"
    later = {
        "unpaid_losses": by_pattern(losses.unpaid, losses.unpaid_by_origin, "paid_losses"),
        "ibnr": by_pattern(losses.ibnr, losses.ibnr_by_origin, "reported_losses"),
        "pure_ibnr": by_pattern(losses.pure_ibnr, losses.pure_by_origin, unreported),
        "unpaid_dcc": by_pattern(losses.unpaid_dcc, losses.unpaid_dcc_by_origin, "paid_dcc"),
        "unreported_dcc": by_pattern(losses.unreported_dcc, losses.unreported_dcc_by_origin, "reported_dcc"),
    }
    later["case_reserves"] = later["unpaid_losses"] - later["ibnr"]

    ultimate, pure = losses.ultimate.value, losses.pure_by_origin.value
    closed = _ratio(book.by_period("closed_counts").value[:, -1:], book.by_period("reported_counts").value[:, -1:])
    unclosed, unclosed_later = ultimate - (ultimate - pure) * closed, np.full_like(ultimate, np.nan)
    if (closed_cost := book.by_period("closed_losses")[:, -1]).complete:
        unclosed = ultimate - closed_cost.value
    elif counts := if_possible(lambda: book.run_off):
        reported = book.reports.reported.value[:, 1:2]
        closed = _ratio(reported - counts.open_at_end.value[:, :1], reported)
        unclosed_later = ultimate - (ultimate - pure * left(unreported)) * closed
    typed = segment.balances.unclosed_claims_cost
    later["unclosed_claims_cost"] = run_off(unclosed.sum() if typed is None else typed, unclosed, unclosed_later)
    yield from ((("balances", field), float(value)) for field, value in later.items() if not np.isnan(value))


def _settings(run: Run) -> Iterator[Edit]:
    """The edits that keep a method's ratio as it is today.

    Under the New York method, each origin also takes the shares of the one a year older.
    """
    yield (run.method.id, "ratio"), run.work.ratios[0].number
    ages = run.work.book.time.year_ages.tolist()
    for field, shares in run.indication.patterns.items() if run.indication else ():
        yield (run.method.id, field), dict(zip(ages, [1.0, *np.clip(shares.value[:-1, 0], 0, 1).tolist()]))
