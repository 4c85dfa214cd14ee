"""Paid and unpaid AOE by accident year, for ten years and "Prior", as the US annual statement asks for them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.tables import PRIOR
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, Format, listed
from aoe_engine.exhibit.functions import first_known, join, maximum, pick, rounded, shifted, total
from aoe_engine.exhibit.table import Columns, Exhibit, Rows
from aoe_engine.methods import METHODS
from aoe_engine.project.model import Project
from aoe_engine.results.outcome import Outcome
from aoe_engine.results.study import Study

YEARS = 10
COLUMNS = {
    "paid_aoe_in_year": "Paid in the year",
    "paid_aoe": "Paid to date",
    "unpaid_aoe": "Unpaid",
    "paid_aoe_in_year_older_rule": "Paid in the year, older rule",
    "paid_aoe_older_rule": "Paid to date, older rule",
}
"""The schedule's column headings, by the keys that scripts use."""
_OLDER = (0.45, 0.05, 0.5)  # to the year's own origin, to the one before, and by loss payments
_NOTES = {
    "paid_aoe_in_year": "the latest year's paid AOE, allocated to the origins",
    "paid_aoe": "every year's allocation, with the opening amount; for Prior, the latest year's alone",
    "unpaid_aoe": "the {} reserve, split as the methods with weight split theirs",
    "paid_aoe_in_year_older_rule": "45% to the year's own origin, 5% to the one before, 50% by loss payments",
    "paid_aoe_older_rule": "the same for every year, with the opening amount",
}


class Schedule(NamedTuple):
    """The Schedule P exhibit of one segment, or of all lines together."""

    exhibit: Exhibit
    table: Columns
    ledger: Expr
    """The latest year's paid AOE."""
    reserve: Expr
    by_work: bool
    """Whether any year is split by claim work."""
    by_losses: list[int]
    """The years that are split by the older rule."""


def schedule_of(project: Project, study: Study, outcome: Outcome, paid: Expr) -> Schedule:
    """Allocate a segment's paid and unpaid AOE to accident years, and reconcile them to the ledger and reserve.

    `paid` is what was really paid in each calendar period, with any one-off expense.
    """
    book, time, money = study.book, study.book.time, study.book.money
    exhibit = Exhibit("schedule_p", "AOE by accident year, for Schedule P", book.segment, book.segment.name)
    shown = [year for year in time.years if year >= max(time.first_year, time.last_year + 1 - YEARS)]
    axis = Axis(book.origin_years.title, [PRIOR, *map(str, shown)], "origin {}")
    table, checks = exhibit.columns("statement", "Paid and unpaid AOE", axis), exhibit.figures("ties", "Reconciliation")
    into = np.maximum(np.array(time.years)[:, None] - shown[0] + 1, 0)

    def by_row(values: Expr) -> Expr:
        return values.sum_into(into, np.arange(values.shape[1]), (len(axis.labels), values.shape[1]))

    openings = exhibit.columns("opening", "Opening amounts", axis._replace(labels=axis.labels[1:]))
    openings.hint = "What each origin was paid in the years that have no paid AOE here. An earlier statement gives it."
    rows = paid.known[:, 0]
    by_work, older = _shares_by_work(study, exhibit), _shares_by_older_rule(book, exhibit)
    has_work = by_work.known.all(0) & (project.schedule_p.rule == "work")
    covered = _covered(study)

    def allocated(key: str, title: str, shares: Expr) -> Block:
        is_prior = np.arange(len(axis.labels))[:, None] == 0
        amounts = by_row(shares * covered * paid.T) + pick(is_prior, (1 - covered) * paid.T, 0.0)
        is_older = np.less(time.calendar_years, time.first_year)
        amounts = pick(is_older, pick(is_prior, paid.T, 0.0), amounts)
        footnote = "the year's paid AOE × the origin's share of it"
        return exhibit.grid(
            key, title, (axis, book.periods), amounts, money, extent=rows | _is_latest(book), footnote=footnote
        )

    chosen = allocated("allocated", "Paid AOE of each year, by origin", pick(has_work, by_work, older))
    if project.schedule_p.rule == "work":
        chosen.rests_on("the same kinds of work have weight", lambda: book.weights <= 0)
    is_split = chosen.known.all(0) & rows
    is_short = (np.less_equal.outer(shown, time.calendar_years) & ~is_split).any(1, keepdims=True)
    typed = Inputs.down(book.segment, ("opening_aoe",), shown)
    opening = openings.add(
        "opening_amount", "Opening amount", None, money, inputs=typed, extent=is_short | ~np.isnan(typed.values)
    )
    opening.flag(
        "may_count_twice",
        opening.typed & ~is_short,
        "Every year of this origin has its paid AOE here, so this may count twice.",
        True,
    )
    if not opening.extent.any():
        exhibit.own_tables.remove(openings)

    def add(key: str, values: Expr) -> Block:
        footnote = _NOTES[key].format(project.schedule_p.unpaid)
        return table.add(key, COLUMNS[key], values, money, total=True, footnote=footnote)

    def to_date(grid: Block) -> Expr:
        return join([grid[0, -1], first_known(opening, 0.0) + grid[1:, :].sum(1, is_split)], 0)

    add("paid_aoe_in_year", chosen[:, -1])
    so_far = add("paid_aoe", pick(is_split.any(), to_date(chosen), UNKNOWN))
    reason = "This lacks the years that have no paid AOE here. Type the opening amount, even if it is 0."
    so_far.flag("lacks_opening_amount", np.vstack([[False], is_short & ~opening.typed]), reason, serious=True)
    reserve = outcome.figures[project.schedule_p.unpaid]
    add("unpaid_aoe", by_row(_unpaid(outcome, reserve, money) + np.zeros(into.shape)))
    if has_work.any() and older.known[:, is_split & ~np.less(time.calendar_years, time.first_year)].all():
        other = allocated("older", "The same by the older rule", older)
        add("paid_aoe_in_year_older_rule", other[:, -1])
        add("paid_aoe_older_rule", to_date(other))
    _reconcile(checks, table, paid[-1, 0], reserve, project)
    by_losses = [
        year for year, is_so in zip(time.calendar_years, is_split & ~has_work) if is_so and year >= time.first_year
    ]
    schedule = Schedule(exhibit, table, paid[-1, 0], reserve, bool((has_work & is_split).any()), by_losses)
    exhibit.preface = [description(project, [schedule])]
    return schedule


def _is_latest(book: Book) -> np.ndarray:
    return np.asarray(np.equal(book.time.calendar_years, book.time.last_year))


def _as_shares(book: Book, exhibit: Exhibit, key: str, title: str, values: Expr, format: Format) -> Expr:
    """Show amounts by origin and period, and return each origin's share of its period. Negatives count as 0."""
    extent = book.begun | book.time.is_prior
    grid = exhibit.grid(key, title, (book.origin_years, book.periods), maximum(0, values), format, extent=extent)
    return grid / grid.sum(0)


def _shares_by_work(study: Study, exhibit: Exhibit) -> Expr:
    """Return each origin year's share of the weighted claim work in each calendar period."""
    book = study.book
    weights = book.weights_in_use(np.flatnonzero(study.paid_aoe.known[:, 0]))
    work = total(
        weight * book.history.by_origin[kind] for kind, weight in weights.items() if weight.number or kind == "report"
    )
    work = work * book.relativities.past if book.segment.age_relativity else work
    return _as_shares(book, exhibit, "work", "Weighted work", work, COUNT)


def _shares_by_older_rule(book: Book, exhibit: Exhibit) -> Expr:
    """Return each origin year's share of each calendar period's AOE by the older rule of 45%, 5% and 50%.

    In a book's first year there is no origin before, so its 5% stays with the year's own origin.
    """
    time = book.time
    back = -np.subtract.outer(time.years, time.calendar_years)
    to_own_origin, to_origin_before, by_payments = _OLDER
    is_own = back == 0
    is_before = (back == 1) | (is_own & np.equal(time.calendar_years, time.years[0]))
    fixed = to_own_origin * is_own + to_origin_before * is_before
    by_losses = _as_shares(book, exhibit, "losses", "Loss payments", book.steps("paid_losses"), book.money)
    return lift(fixed) + by_payments * by_losses


def _covered(study: Study) -> Expr:
    """Return the share of each period's expense that is for the origins in the triangles. The rest is for Prior."""
    periods = np.arange(study.paid_aoe.shape[0])
    for run in (
        *(run for run, _ in study.relied_on),
        *(study.run(method) for method in METHODS if method.takes_weights),
    ):
        for each in run.work.calibrations:
            if each.covered is not None:
                places = np.where(np.isin(periods, each.rows), np.searchsorted(each.rows, periods), -1)
                return first_known(each.covered.gather(places, 0, 1.0), 1.0)
    return lift(np.ones(len(periods)))


def _unpaid(outcome: Outcome, reserve: Block, money: Format) -> Expr:
    """Split a reserve by origin year, rounded so that the parts add up."""
    if not (split := outcome.by_origin):
        return UNKNOWN
    if reserve is outcome.figures["selected"]:
        return split
    shares, count = split.table["share"], split.shape[0]
    running = rounded(reserve * shares.T.sum(1, np.tri(count, dtype=bool)), money.decimals)
    return running - shifted(running, 0, 0.0)


def _reconcile(checks: Rows, table: Columns, ledger: Expr, reserve: Expr, project: Project) -> None:
    """Add the lines that tie the schedule's totals to the ledger and to the reserve."""
    money = table.blocks[0].format
    for key, name, source in (
        ("paid_aoe_in_year", "Paid AOE in the ledger", ledger),
        ("unpaid_aoe", f"{project.schedule_p.unpaid.title()} reserve", rounded(reserve, money.decimals)),
    ):
        own = checks.add(key, f"{COLUMNS[key]}, as above", table.total_of(table[key]), money)
        books = checks.add(f"{key}_in_the_books", name, source, money, footnote=_SOURCES[key])
        left = checks.add(
            f"{key}_not_allocated",
            f"{COLUMNS[key]}: not allocated",
            rounded(books - own, money.decimals),
            money,
            strong=True,
        )
        left.footnote = "the difference of the two lines above"
        left.flag(
            "not_reconciled" if left.complete else f"lacks_{key}",
            left.value != 0,
            "Schedule P does not reconcile to this." if left.complete else _LACKS[key],
            serious=True,
        )


_SOURCES = {"paid_aoe_in_year": "for the latest year, as the client gave it", "unpaid_aoe": "at the valuation date"}
_LACKS = {
    "paid_aoe_in_year": "Needs the latest year's paid AOE, and that year's claim counts or loss payments by origin.",
    "unpaid_aoe": "Needs that reserve, and methods that split theirs by origin.",
}


def summary_of(project: Project, schedules: Sequence[Schedule], ledger: Expr) -> Schedule:
    """Add up the schedules of all lines. `ledger` is the latest year's paid AOE as the client gave it."""
    exhibit = Exhibit("schedule_p_total", "Schedule P: summary over all lines", project, None)
    axis = max((each.table.rows for each in schedules), key=lambda each: len(each.labels))
    table = exhibit.columns("statement", "Paid and unpaid AOE", axis)
    for key, name in COLUMNS.items():
        if all(any(block.key == key for block in each.table.blocks) for each in schedules):
            parts = []
            for each in schedules:
                own = list(each.table.rows.labels)
                parts.append(
                    each.table[key].gather([[own.index(row) if row in own else -1] for row in axis.labels], 0, 0.0)
                )
            table.add(
                key, name, total(parts), schedules[0].table[key].format, total=True, footnote="the sum over the lines"
            )
    money = table.blocks[0].format
    reserve = total(rounded(each.reserve, money.decimals) for each in schedules)
    _reconcile(exhibit.figures("ties", "Reconciliation"), table, ledger, reserve, project)
    return Schedule(exhibit, table, ledger, reserve, False, [])


def description(project: Project, schedules: Sequence[Schedule]) -> str:
    """Write the answer to the annual statement's question on how AOE was allocated."""
    rule = "45% to its own accident year, 5% to the one before, and 50% in proportion to loss payments"
    years = sorted({year for each in schedules for year in each.by_losses})
    by_work = any(each.by_work for each in schedules)
    text = f"Each calendar year's paid AOE was allocated {rule}."
    if by_work:
        text = (
            "Each calendar year's paid AOE was allocated to accident years in proportion to the claim work done on "
            "them in that year: the claims reported, paid, closed and open, each by its relative weight."
        )
        if years:
            text += f" Where the counts for {listed([*map(str, years)])} were lacking, it was allocated {rule}."
    if any(segment.opening_aoe for segment in project.segments):
        text += " Payments in earlier years were carried forward as opening amounts."
    return (
        f"{text} Unpaid AOE is the {project.schedule_p.unpaid} reserve, allocated in proportion to the estimated cost "
        "of the work that remains on each accident year."
    )
