"""Made-up claims followed to their last payment, so that the true remaining cost is known.

Nothing here uses the engine. Time is in months, counted from the start of 2018; an event in month m is known at the
month-end m + 1. Every accident month has the same mix of claims, so the patterns hold without sampling error.
"""

import itertools
from dataclasses import dataclass
from random import Random

import numpy as np

FIRST_YEAR, YEARS = 2018, 7


@dataclass(frozen=True)
class Portfolio:
    """One entry for each kind of claim and accident month. A third of a claim is paid early, the rest on closing."""

    number: np.ndarray
    accident: np.ndarray
    report: np.ndarray
    payment: np.ndarray
    close: np.ndarray
    size: np.ndarray

    def where(self, mask):
        return Portfolio(*(column[mask] for column in vars(self).values()))

    def count(self, months, start, end, each=1):
        """Add up `each` over the claims whose event, in `months`, falls from `start` up to but not in `end`."""
        return float((self.number * each)[(start <= months) & (months < end)].sum())

    def reports(self, start, end):
        return self.count(self.report, start, end)

    def payments(self, start, end):
        return self.count(self.payment, start, end)

    def closings(self, start, end):
        return self.count(self.close, start, end)

    def open(self, at):
        return self.reports(0, at) - self.closings(0, at)

    def incurred(self, start, end):
        """Case reserves are exact, so a claim is incurred in full when it is reported."""
        return self.count(self.report, start, end, self.size)

    def closed_cost(self, start, end):
        return self.count(self.close, start, end, self.size)

    def paid(self, start, end):
        return self.count(self.payment, start, end, self.size / 3) + 2 / 3 * self.closed_cost(start, end)


def simulate(seed, months=12, growing=False):
    """Make up a portfolio whose accidents happen in the first `months` months of each year.

    It has twelve kinds of claim, by their delays, each in two sizes. So a claim's size does not depend on its delays.
    """
    random = Random(seed)

    def draw(limit):
        return int(limit * random.random() ** 2)

    delays = [(draw(18), 1 + draw(28), random.random()) for _ in range(12)]
    claims = []
    for year, month, (lag, life, early), size in itertools.product(range(YEARS), range(months), delays, (300, 4500)):
        number = 3 + year if growing else 3
        accident = 12 * year + month
        report = accident + lag
        claims.append((number, accident, report, report + int(life * early), report + life, size))
    return Portfolio(*np.array(claims).T)


def periods(valuation, at_year_ends):
    """By calendar year, its first month and the month after its last."""
    into = 12 if at_year_ends else valuation - 12 * (YEARS - 1)
    return {FIRST_YEAR + n: (12 * n + into - 12, min(12 * n + into, valuation)) for n in range(YEARS)}


def triangles(claims, valuation, at_year_ends=False, origin_months=12, age_months=12):
    """The portfolio's triangles at a valuation, by table, origin and age."""
    tables = {}
    for first in range(0, valuation, origin_months):
        year, part = FIRST_YEAR + first // 12, first % 12 // origin_months + 1
        label = {12: f"{year}", 6: f"{year} H{part}", 3: f"{year} Q{part}", 1: f"{year} M{part:02}"}[origin_months]
        own = claims.where((first <= claims.accident) & (claims.accident < first + origin_months))
        if at_year_ends:
            dates = [*range(first + age_months, valuation, age_months), valuation]
        else:
            dates = range(valuation, first, -age_months)[::-1]
        for before, date in itertools.pairwise([first, *dates]):
            figures = {
                "reported_counts": own.reports(0, date),
                "open_counts": own.open(date),
                "transaction_counts": own.payments(before, date) + own.closings(before, date),
                "paid_losses": own.paid(0, date),
                "reported_losses": own.incurred(0, date),
            }
            for name, value in figures.items():
                tables.setdefault(name, {}).setdefault(label, {})[date - first] = value
    return tables
