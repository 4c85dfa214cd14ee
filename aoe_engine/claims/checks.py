"""Checks of a segment's data. A finding is a reason to look, and stops nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.shares import by_age, period_of_age
from aoe_engine.exhibit.arrays import Mask, medians
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, Format, uncapitalised
from aoe_engine.exhibit.functions import join, shifted
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.data import WHOLES_AND_PARTS
from aoe_engine.project.timeline import date_of, long_date

OUTLYING = 4.0  # robust standard deviations from the median of the age
LEAST_OUTLIER = 0.05  # of that median
SPEED_SHIFT = 0.10  # of the earlier open share
SPEED_ERRORS = 3.0  # binomial standard errors
_MAD_TO_SD = 1.4826  # a normal distribution's standard deviation ÷ its median absolute deviation
_MOST_LISTED = 25  # findings of one check

_COUNTED = "A finding is a reason to look, and need not be an error. The workbook does not repeat the checks."
_NEVER_FALLING = ("reported_counts", "closed_counts", "paid_losses", "paid_dcc")


class _Test(NamedTuple):
    """A comparison of a block with what it should be. A cell that is `tested` and `fails` is a finding."""

    block: Block
    expected: Expr
    tested: Mask
    fails: Mask
    words: str
    """The words that say what `expected` is or, if that is unknown, what is wrong."""


class Finding(NamedTuple):
    """One cell that fails a check."""

    check: str
    text: str
    cell: Cell
    expected: float


class Checks(NamedTuple):
    exhibit: Exhibit
    findings: list[Finding]
    """Every finding. The exhibit may list only the first few of each check."""


def check_data(book: Book) -> Checks:
    """Run every check on a segment, and return the findings with the exhibit that lists them."""
    exhibit = Exhibit("checks", "Data checks", book.segment, book.segment.name)
    summary = exhibit.columns("summary", "Checks made", Axis("Check", [title for title, _ in _CHECKS.values()]))
    tested, failed = [], []
    findings = [Finding("unused", need.text, need.cell, np.nan) for need in book.unused if need.cell]
    for number, (key, (title, check)) in enumerate(_CHECKS.items(), 1):
        with np.errstate(all="ignore"):
            tests = list(check(book))
        found = [
            (test, row, column) for test in tests for row, column in np.argwhere(test.tested & test.fails).tolist()
        ]
        tested.append(sum(int(test.tested.sum()) for test in tests))
        failed.append(len(found))
        findings += [_finding(key, *each) for each in found]
        _add_findings(exhibit, f"check{number}", title, found)
    for key, name, counts in (("checked", "Figures checked", tested), ("findings", "Findings", failed)):
        column = summary.add(key, name, np.array(counts)[:, None], COUNT, about=_COUNTED)
        column.snapshot = True
    summary.notes += [need.text for need in book.unused]
    return Checks(exhibit, findings)


def _finding(check: str, test: _Test, row: int, column: int) -> Finding:
    cell, format = Cell(test.block, row, column), test.block.format
    expected = float(np.broadcast_to(test.expected.value, test.block.shape)[row, column])
    if np.isnan(expected):
        return Finding(check, f"{cell.title}: {test.words}.", cell, expected)
    text = f"{cell.title} is {format.text(cell.value)}, against {format.text(expected)} {test.words}."
    return Finding(check, text, cell, expected)


def _add_findings(exhibit: Exhibit, key: str, title: str, found: list[tuple[_Test, int, int]]) -> None:
    """Add a table of one check's findings. Those with no expected figure become notes under the summary."""
    listed = [(test, row, column) for test, row, column in found[:_MOST_LISTED] if test.expected is not UNKNOWN]
    exhibit.tables[0].notes += [_finding(key, *each).text for each in found if each[0].expected is UNKNOWN]
    if not listed:
        return
    labels = [Cell(test.block, row, column).title for test, row, column in listed]
    format = Format(max(test.block.format.decimals for test, _, _ in listed), listed[0][0].block.format.percent)
    table = exhibit.columns(key, f"Exceptions to the check that {uncapitalised(title)}", Axis("Figure", labels))
    actual = join([test.block[row, column] for test, row, column in listed], 0)
    expected = join([(test.expected + np.zeros(test.block.shape))[row, column] for test, row, column in listed], 0)
    footnote = " or ".join(dict.fromkeys(test.words for test, _, _ in listed))
    found_column = table.add("found", "Found", actual, format, footnote="the figure named")
    expected_column = table.add("against", "Against", expected, format, footnote=footnote)
    table.add("difference", "Difference", found_column - expected_column, format)
    if len(found) > _MOST_LISTED:
        table.notes.append(f"These are the first {_MOST_LISTED} of {len(found)}.")


def _differs(block: Block, other: Expr) -> Mask:
    """Whether each cell differs from `other` by more than the rounding of three figures could explain."""
    return np.asarray(np.abs(block.value - other.value) > 1.5 * 10.0**-block.format.decimals)


def _whole_and_parts(*names: str) -> Callable[[Book], Iterator[_Test]]:
    """Make the check that the first of three triangles is the sum of the other two."""

    def check(book: Book) -> Iterator[_Test]:
        whole, first, second = (book.triangles[name] for name in names)
        words = f"for {first.name.lower()} plus {second.name.lower()}"
        yield _Test(
            whole, first + second, whole.typed & first.typed & second.typed, _differs(whole, first + second), words
        )
        if whole.format is not COUNT:
            return
        for part, other in ((first, second), (second, first)):
            yield _Test(part, whole, part.typed & whole.typed & ~other.typed, part.value > whole.value, "reported")

    return check


def _falling(book: Book) -> Iterator[_Test]:
    """Check that cumulative figures do not fall.

    Reported amounts are left out: they fall whenever case reserves are released.
    """
    for block in (book.triangles[name] for name in _NEVER_FALLING):
        columns = np.arange(block.shape[1])
        held = np.maximum.accumulate(np.where(block.extent & block.known, columns, -1), axis=1)
        before = block.gather(np.arange(block.shape[0])[:, None], shifted(lift(held), 1, -1).value.astype(int))
        yield _Test(
            block,
            before,
            block.extent & block.known & before.known,
            block.value < before.value - 1e-9,
            "at the age before",
        )


def _outlying(book: Book) -> Iterator[_Test]:
    """Check each link ratio against the median of its age, where the age has at least four."""
    for developed in book.developed.values():
        ratios = developed.link_ratios
        usable = ratios.extent & ratios.known & ~ratios.struck
        values = np.where(usable, ratios.value, np.nan)
        median = medians(values)
        gaps = np.abs(values - median)
        far = gaps > np.maximum(OUTLYING * _MAD_TO_SD * medians(gaps), LEAST_OUTLIER * np.abs(median))
        words = f"for the median at that age, in the {developed.exhibit.title.lower().replace('dcc', 'DCC')}"
        yield _Test(ratios, lift(median), usable & (usable.sum(0) >= 4), far, words)


def _closing_speed(book: Book) -> Iterator[_Test]:
    """Check the two newest open shares at each age against all before them."""
    if not (shares := if_possible(lambda: book.open_shares)):
        return
    ratios = shares.ratios
    periods = period_of_age(book)
    opened, reported = (by_age(book, book.by_period(name)) for name in ("open_counts", "reported_counts"))
    usable = ratios.extent & ratios.known
    latest = periods[usable].max(initial=0)
    for period in (latest, latest - 1):
        earlier = usable & (periods < period)
        before = opened.sum(0, earlier) / reported.sum(0, earlier)
        error = np.sqrt(before.value * (1 - before.value) * (1 / reported.value + 1 / reported.sum(0, earlier).value))
        far = np.abs(ratios.value - before.value) > np.maximum(SPEED_SHIFT * before.value, SPEED_ERRORS * error)
        yield _Test(ratios, before, usable & (periods == period) & (error > 0), far, "at that age in earlier years")


def _valuation_dates(book: Book) -> Iterator[_Test]:
    """Check that each triangle, and paid AOE, reaches the valuation date."""
    time = book.time
    for block in book.triangles.values():
        if block.typed.any():
            last = int(time.evaluated[block.typed].max())
            newest = np.zeros(block.shape, dtype=bool)
            newest[-1, np.flatnonzero(time.holds[-1])[-1]] = True
            words = f"this triangle ends at {long_date(date_of(last))}, before the valuation date"
            yield _Test(block, UNKNOWN, newest, newest & (last < time.valuation), words)
    if (paid := book.calendar["paid_aoe"]).has_values:
        latest = np.arange(paid.shape[0])[:, None] == paid.shape[0] - 1
        yield _Test(paid, UNKNOWN, latest, ~book.paid_aoe.known, "it is empty, although earlier years' is typed")


def _typed_totals(book: Book) -> Iterator[_Test]:
    """Check each typed total against the figure that the other data would give."""
    losses = book.losses
    for block in (*book.calendar.values(), losses.case, losses.ibnr, losses.unpaid, losses.unpaid_dcc):
        is_other_span = block is book.calendar["paid_aoe"] and book.time.aoe_to_date != book.time.part_year
        derived = UNKNOWN if is_other_span else block.untyped
        yield _Test(block, derived, block.typed & derived.known, _differs(block, derived), "from the other data")


_CHECKS: dict[str, tuple[str, Callable[[Book], Iterator[_Test]]]] = {
    "count_parts": ("Reported counts are open plus closed", _whole_and_parts(*WHOLES_AND_PARTS[0])),
    "loss_parts": ("Reported losses are paid plus case", _whole_and_parts(*WHOLES_AND_PARTS[1])),
    "falling": ("Cumulative figures do not fall", _falling),
    "link_ratio": ("Link ratios are in line with their age", _outlying),
    "open_share": ("The closing speed is steady", _closing_speed),
    "short_data": ("The data reaches the valuation date", _valuation_dates),
    "typed_total": ("Typed totals agree with derived ones", _typed_totals),
}
