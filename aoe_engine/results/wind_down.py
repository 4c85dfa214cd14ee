"""The reserve on a run-off basis: overhead that does not fall with the work, and the cost of closing."""

from __future__ import annotations

from typing import NamedTuple

from aoe_engine.claims.book import Book
from aoe_engine.data.expense import latest_for_a_year
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import FINE, PERCENT
from aoe_engine.exhibit.functions import first_known, pick
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.assumptions import RunOffBasis
from aoe_engine.project.model import Segment

_YEARS_OFFERED = 5
NAME = "Reserve on a run-off basis"


class Basis(NamedTuple):
    """A reserve that stands beside the selected one."""

    exhibit: Exhibit
    reserve: Block


def is_wanted(segment: Segment) -> bool:
    """Say whether any term of a run-off basis is typed for the segment."""
    return segment.run_off != RunOffBasis()


def on_run_off_basis(book: Book, paid_aoe: Block, selected: Block) -> Basis:
    segment, time, money = book.segment, book.time, book.money
    exhibit = Exhibit("wind_down", "Run-off basis", segment, segment.name)
    terms = exhibit.figures("terms", "If the client stopped taking on claims")
    terms.hint = "Optional. Type the share of the expense that is overhead, and below how long that would remain."
    fixed = terms.add("fixed_share", "Fixed share", 0.0, PERCENT, inputs=Inputs.at(segment, "run_off", "fixed_share"))
    fixed.about = "The share of the latest paid AOE that does not fall with the work."
    yearly, last = latest_for_a_year(paid_aoe, time)
    paid = terms.add("latest_paid_aoe", "Latest paid AOE", yearly, money)
    paid.footnote = f"for {time.period_in_words(last)}"
    if time.period_months[last] < 12:
        paid.footnote += ", scaled up to a year"
    paid.flag(
        "no_paid_aoe", ~paid.known & (fixed.value > 0), "Without it there is no reserve on a run-off basis.", True
    )
    closing = terms.add(
        "cost_of_closing", "Cost of closing", 0.0, money, inputs=Inputs.at(segment, "run_off", "closing_cost")
    )
    closing.about = "This segment's part of the severance, lease and other costs of winding up."

    count = max(_YEARS_OFFERED, max(segment.run_off.fixed_by_year, default=0) + 1)
    years = exhibit.rows("by_year", "Fixed expense in each future year", book.future(count))
    typed = Inputs.across(segment, ("run_off", "fixed_by_year"), range(1, count + 1))
    part = years.add("part_that_remains", "Part that remains", 0.0, PERCENT, inputs=typed, footnote="input, or else 0")
    ahead = time.years_from_latest(count) + time.years_to_latest()[last]
    footnote = "(1 + the trend) ^ the years from the middle of the latest paid AOE's period to the middle of the year"
    index = years.add("trend_factor", "Trend factor", (1 + book.trend) ** ahead, FINE, footnote=footnote)
    of_a_year = pick(fixed.value > 0, paid, first_known(paid, 0.0))
    overhead = years.add("fixed_expense", "Fixed expense", fixed * of_a_year * part * index, money, strong=True)
    if segment.run_off.fixed_by_year:
        years.charts.append(Chart("Fixed expense by year", book.future(count), [Series("Fixed", overhead)], money))

    table = exhibit.figures("reserve", "The two bases")
    going = table.add("reserve_as_a_going_concern", "Reserve as a going concern", selected, money)
    varying = table.add("varying_part", "Its part that falls with the work", (1 - fixed) * going, money)
    in_all = table.add("fixed_expense_in_all", "Fixed expense in all", years.total(overhead), money)
    reserve = table.add(
        "reserve", NAME, varying + in_all + table.add(closing.key, closing.name, closing, money), money, strong=True
    )
    table.add("run_off_less_going_concern", "Run-off less going concern", reserve - going, money)
    return Basis(exhibit, reserve)
