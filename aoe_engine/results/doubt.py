"""The sources of doubt about a segment's reserve, each worked out as a coefficient of variation."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.expense import latest_for_a_year
from aoe_engine.development.averages import CalendarRate
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand, aggregate, lift
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, Format
from aoe_engine.exhibit.functions import divide, first_known, join, maximum, square_root, total
from aoe_engine.exhibit.lazy import stage
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.method import Run
from aoe_engine.results.comparison import Comparison
from aoe_engine.results.drivers import Drivers
from aoe_engine.results.mack import Errors, add_mack_errors

SOURCES = {
    "chance": "Chance in the claims left",
    "development": "Development",
    "unit_cost": "Unit cost or ratio",
    "trend": "Trend",
    "pattern": "How the expense is spent",
}
INDEPENDENT = ("chance", "development")
"""The sources that are each segment's own. The others move all the segments together."""

# These figures are judgment, and the exhibit says so.
ONE_YEAR = 0.05  # the doubt about a cost or a ratio that one year shows
TREND_POINTS = 0.015  # a year
CHANGE = {"counts": 0.05, "losses": 0.12}  # that the patterns change, which no scatter in the past can show
UNMEASURED = 0.15  # for a source on which the data says nothing
STRENGTH = {"judgment": 5, "interview": 15, "study": 60}  # the evidence for the shares, as so many observations
_YEARS_OF_BELIEF = 2  # how many years of scatter it takes to weigh as much as ONE_YEAR does
_UNKNOWN_WAIT = 2.0  # years to payment, for a reserve that has no split in time


class Doubts:
    """Works the sources out for the methods that have weight, and adds the working to `exhibit`."""

    def __init__(self, exhibit: Exhibit, book: Book, paid_aoe: Block, comparison: Comparison, drivers: Drivers) -> None:
        self._exhibit, self._book, self._paid_aoe = exhibit, book, paid_aoe
        self._comparison, self._drivers = comparison, drivers
        self._figures = exhibit.figures("working", "What the sources are worked out from")
        self._choices: dict[str, Callable[[], Expr]] = {}
        """What decided which formulas the sources have."""
        self.unmeasured: set[str] = set()
        """The sources for which the data gives no measure under some method, so that judgment stands in."""

    def by_source(self) -> dict[str, Expr]:
        """Each source's coefficient of variation: that under each method, mixed by the methods' weights."""
        mix = self._comparison.mix
        if not mix:
            return dict.fromkeys(SOURCES, UNKNOWN)
        methods = Axis("Method", [run.method.name for run, _ in mix], kind="list")
        table = self._exhibit.columns("by_method", "The sources under each method", methods)
        shares = table.add("weight", "Weight", join([share for _, share in mix], 0), PERCENT)
        measures: dict[str, Callable[[Run], Operand]] = {
            "chance": self._chance,
            "development": self._development,
            "unit_cost": self._unit_cost,
            "trend": self._trend,
            "pattern": lambda run: 0.0 if run.method.is_by_contract else self._pattern,
        }
        found = {}
        for key, measure in measures.items():
            cells = [lift(measure(run)) for run, _ in mix]
            if not all(cell.complete for cell in cells):
                self.unmeasured.add(key)
            column = table.add(key, SOURCES[key], first_known(join(cells, 0), UNMEASURED), PERCENT)
            found[key] = (shares * column).sum()
        shares.choices.update(self._choices)
        self._comparison.keep_mix(shares)
        return found

    def _figure(self, key: str, name: str, expr: Expr, format: Format, footnote: str = "") -> Expr:
        """Show a figure of the working, if it is known."""
        return self._figures.add(key, name, expr, format, footnote=footnote) if expr.complete else UNKNOWN

    @stage
    def _claims_left(self) -> Expr:
        reports = if_possible(lambda: self._book.reports)
        left = self._book.calendar["open_claims"][-1, 0] + (maximum(0, reports.total_ibnr) if reports else 0.0)
        return self._figure("claims_left", "Claims open or still to be reported", maximum(1, left), COUNT)

    @stage
    def _losses_left(self) -> Expr:
        """What an error in the ultimate losses is set against. Where it all falls on pure IBNR, it costs double."""
        losses = self._book.losses
        left: Expr = losses.unpaid
        if losses.pure_ibnr_basis == "share":
            left = first_known(losses.unpaid - losses.reported_claims_reserve / 2, left)
        self._choices["there are losses left to handle, or none, as there were"] = lambda: left <= 0
        return (
            self._figure("losses_left", "Losses left to handle", left, self._book.money) if left.number > 0 else UNKNOWN
        )

    @stage
    def _errors_on_losses(self) -> Errors | None:
        """Mack's errors on the triangle that the ultimates follow by default."""
        for name in ("reported_losses", "paid_losses"):
            if (developed := self._book.developed.get(name)) and not developed.needs:
                return add_mack_errors(self._exhibit, developed)
        return None

    def _chance(self, run: Run) -> Expr:
        if not run.method.prices_counts and (errors := self._errors_on_losses):
            return errors.process / self._losses_left
        return square_root(2 / self._claims_left)

    def _development(self, run: Run) -> Expr:
        if run.method.prices_counts:
            return square_root(self._development_of_counts**2 + CHANGE["counts"] ** 2)
        return square_root(self._development_of_losses**2 + CHANGE["losses"] ** 2)

    @stage
    def _development_of_losses(self) -> Expr:
        if not (errors := self._errors_on_losses):
            return UNKNOWN
        paid, reported = (self._book.developed.get(name) for name in ("paid_losses", "reported_losses"))
        if not (paid and reported) or paid.needs or reported.needs:
            return square_root((errors.parameter / self._losses_left) ** 2 + CHANGE["losses"] ** 2)
        half = (paid.ultimate.sum() - reported.ultimate.sum()) / 2
        words = "half the distance between the total ultimates by paid and by reported development"
        gap = self._figure(
            "gap", "Half the gap between the ultimates", maximum(half, 0 - half), self._book.money, words
        )
        return square_root(errors.parameter**2 + gap**2) / self._losses_left

    @stage
    def _development_of_counts(self) -> Expr:
        """An error in the claims to come costs a whole claim's handling. One in the open shares moves all the rest."""
        book = self._book
        if not (errors := add_mack_errors(self._exhibit, book.development("reported_counts"))):
            return UNKNOWN
        yearly_aoe, period = latest_for_a_year(self._paid_aoe, book.time)
        yearly_claims = book.calendar["reported_claims"][period, 0] * (12 / int(book.time.period_months[period]))
        per_claim = measured = yearly_aoe / yearly_claims / self._comparison.weighted
        self._choices["the latest AOE for each claim reported is a guide, or is not, as it was"] = lambda: join(
            [measured <= 0, measured >= 10 / self._claims_left], 0
        )
        if not 0 < per_claim.number < 10 / self._claims_left.number:  # as in a book that has stopped
            per_claim = 1 / self._claims_left
        words = "the parameter error in the count × the latest AOE for each claim reported ÷ the reserve"
        reporting = self._figure(
            "reporting", "Doubt from the factors on counts", errors.parameter * per_claim, PERCENT, words
        )

        ratios, selected = book.open_shares.ratios, book.open_shares.selected
        selected_by_age = selected.gather(0, np.arange(ratios.shape[1]))
        used = ratios.known & ratios.extent & ~ratios.struck & selected_by_age.known
        years = int(used.sum(0).max())
        if years < 2:
            return square_root(reporting**2 + CHANGE["counts"] ** 2)
        table = self._exhibit.rows("open_shares", "Scatter of the open shares", ratios.axes[1] or Axis("Age", []))
        words = "the sum of the squares of the past shares' distances from the selected one"
        squares = table.add(
            "squares", "Squared distances", ((ratios - selected_by_age) ** 2).sum(0, used), Format(6), footnote=words
        )
        sizes = table.add(
            "sizes", "Squared shares", first_known(selected_by_age, 0.0) ** 2 * used.sum(0, keepdims=True), Format(6)
        )
        sizes.footnote = "the square of the selected share × the number of past shares"
        scatter = square_root(divide(squares.sum(), sizes.sum(), 0.0) / (years - 1))
        words = "√(the squared distances ÷ the squared shares ÷ (the years − 1))"
        return square_root(
            reporting**2 + self._figure("closing", "Doubt from the open shares", scatter, PERCENT, words) ** 2
        )

    def _unit_cost(self, run: Run) -> Operand:
        if run.method.is_by_contract:
            return 0.0
        variances = [_variance_of(each.rate) for each in run.work.calibrations if each.rate]
        return square_root(total(variances)) if variances else UNKNOWN

    def _trend(self, run: Run) -> Expr:
        by_year = run.indication.by_year if run.indication else None
        wait: Expr = lift(_UNKNOWN_WAIT)
        if by_year and by_year.complete:
            wait = divide((by_year * (np.arange(by_year.shape[1]) + 0.5)).sum(), by_year.sum(), 0.0)
        else:
            self.unmeasured.add("trend")
        words = "the mean of the years to each payment, made at mid-year"
        return TREND_POINTS * self._figure(
            f"wait_{run.method.id}", f"Years to payment: {run.method.name}", wait, NUMBER, words
        )

    @stage
    def _pattern(self) -> Expr:
        """The shares are uncertain as so many observations would leave them. One more is spread over every driver."""
        reserves, shares, reserve = self._drivers.reserves, self._drivers.shares, self._comparison.weighted
        if not (reserves and shares and shares.complete and reserves.shape[0] > 1 and reserve.number > 0):
            return UNKNOWN
        strength = STRENGTH[self._book.segment.cost_evidence]
        likely = (strength * shares + 1 / reserves.shape[0]) / (strength + 1)
        spread = square_root((likely * (reserves - reserve) ** 2).sum() / (strength + 1)) / reserve
        words = (
            f"√(Σ share × (the driver's reserve − the indication)² ÷ {strength + 1}) ÷ the indication, where "
            "each share "
            f"is moved 1/{strength + 1} of the way to an equal one"
        )
        return self._figure("pattern", "Doubt from the shares of the cost", spread, PERCENT, words)


def _variance_of(rate: CalendarRate) -> Expr:
    """The squared doubt about a selected cost or ratio: the years' scatter about it, ÷ the years that it averages."""
    sample = rate.sample
    used = sample.exist & ~sample.struck
    if not used.any() or not rate.selected.number > 0:
        return UNKNOWN
    years = int(used.sum())
    averaged = rate.unless_typed(lambda rule: min(years, rule.latest or years), 1)
    squares = aggregate("SUM", (sample.ratios / rate.selected - 1) ** 2, None, used)
    return (_YEARS_OF_BELIEF * ONE_YEAR**2 + squares) / ((_YEARS_OF_BELIEF + years - 1) * averaged)
