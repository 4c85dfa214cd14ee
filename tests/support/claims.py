"""Made-up claims, one by one, and the triangles that a plain count of them gives. Nothing here uses the engine."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple


class Entry(NamedTuple):
    """One day's business on a claim: the amounts paid, and the case reserve and state that it leaves."""

    date: dt.date
    paid: int
    dcc: int
    case: int
    closed: bool


class Claim(NamedTuple):
    accident: dt.date
    report: dt.date
    entries: list[Entry]


@dataclass(frozen=True)
class Line:
    """The traits of a line of business. `claims` is the number in its first year, and the days are means."""

    claims: int = 20
    growth: float = 0.0
    days_to_report: int = 120
    days_to_close: int = 400
    severity: int = 5000
    payments_a_year: float = 1.5
    dcc_share: float = 0.1
    reopening: float = 0.1


def simulate(random, line, first_year, last_year):
    """Make up a line's claims for these accident years.

    Only `random.random()` is used: it alone gives the same numbers in every version of Python.
    """

    def wait(mean):
        return dt.timedelta(days=int(-mean * math.log(1 - random.random())))

    claims = []
    for year in range(first_year, last_year + 1):
        for _ in range(round(line.claims * (1 + line.growth) ** (year - first_year) * (0.96 + 0.08 * random.random()))):
            accident = dt.date(year, 1, 1) + dt.timedelta(days=int(365 * random.random()))
            report = accident + wait(line.days_to_report)
            close = report + dt.timedelta(days=1) + wait(line.days_to_close / 2) + wait(line.days_to_close / 2)
            size = math.sqrt((close - report).days / line.days_to_close) * (0.3 + 1.4 * random.random())
            left = round(line.severity * 1.04 ** (year - first_year) * size) + 10
            case = round(left * (0.5 + 0.5 * random.random()))
            entries = [Entry(report, 0, 0, case, False)]
            while (date := entries[-1].date + dt.timedelta(days=1) + wait(365 / (line.payments_a_year + 0.7))) < close:
                paid = 0
                if random.random() * (line.payments_a_year + 0.7) < 0.7:
                    case = round(left * (0.8 + 0.3 * random.random())) + 1
                else:
                    paid = int(min(case, left) * 0.3 * random.random())
                    case, left = case - paid, left - paid
                entries.append(Entry(date, paid, round(paid * line.dcc_share), case, False))
            entries.append(Entry(close, left, round(left * line.dcc_share), 0, True))
            if random.random() < line.reopening:
                again = close + dt.timedelta(days=1) + wait(150)
                more = round(line.severity * 0.2)
                entries += [
                    Entry(again, 0, 0, more, False),
                    Entry(again + dt.timedelta(days=1) + wait(90), more, 0, 0, True),
                ]
            claims.append(Claim(accident, report, entries))
    return claims


def month_end(year, months):
    """The last day of the month that is `months` months into a year."""
    years, month = divmod(months, 12)
    return dt.date(year + years, month + 1, 1) - dt.timedelta(days=1)


def count(claims, first_year, valuation):
    """Annual triangles, evaluated on the anniversaries of the valuation date: table, origin, age."""
    tables = defaultdict(lambda: defaultdict(dict))
    for year in range(first_year, valuation.year + 1):
        own = [claim for claim in claims if claim.accident.year == year]
        for age in range(valuation.month, 12 * (valuation.year - year) + valuation.month + 1, 12):
            start, end = month_end(year, age - 12), month_end(year, age)
            for table, figure in count_between(own, start, end).items():
                tables[table][str(year)][age] = figure
    return {table: dict(origins) for table, origins in tables.items()}


def _figures(claim, start, end):
    """By table, what one claim adds to it: totals and balances at `end`, and events since `start`."""
    so_far = [entry for entry in claim.entries if entry.date <= end]
    steps = [(before, entry) for before, entry in zip([None, *so_far], so_far) if entry.date > start]
    reported = claim.report <= end
    closed = bool(so_far) and so_far[-1].closed
    paid, case = sum(entry.paid for entry in so_far), so_far[-1].case if so_far else 0

    def closes(before, entry):
        return entry.closed and not (before and before.closed)

    return {
        "reported_counts": int(reported),
        "closed_counts": int(closed),
        "open_counts": int(reported and not closed),
        "transaction_counts": sum(closes(before, entry) or entry.paid > 0 for before, entry in steps),
        "reopened_counts": sum(bool(before and before.closed and not entry.closed) for before, entry in steps),
        "revision_counts": sum(
            bool(before and not closes(before, entry) and before.case - entry.case not in (0, entry.paid))
            for before, entry in steps
        ),
        "paid_losses": paid,
        "case_reserves": case,
        "reported_losses": paid + case,
        "closed_losses": paid if closed else 0,
        "paid_dcc": sum(entry.dcc for entry in so_far),
    }


def count_between(claims, start, end):
    """By table: the totals and balances at `end`, and the events since `start`."""
    never_reported = Claim(end, dt.date.max, [])  # gives every table a 0 where there are no claims
    figures = [_figures(claim, start, end) for claim in [never_reported, *claims]]
    return {table: sum(each[table] for each in figures) for table in figures[0]}


def groups_between(claims, start, end):
    """Ohlsson's four groups, by whether a claim is new in the period and whether it is closed at its end.

    A claim that reopens is open throughout, and is taken off the old claims that closed.
    """
    groups = {f"group{number}_{what}": 0 for number in "1234" for what in ("claims", "paid")}
    for claim in claims:
        before, after = (_figures(claim, start, date) for date in (start, end))
        is_new, was_closed, is_closed = not before["reported_counts"], before["closed_counts"], after["closed_counts"]
        number_if_new, number_if_old = (1, 2) if is_closed else (3, 4)
        number = number_if_new if is_new else number_if_old
        if after["reported_counts"] and not (was_closed and is_closed):
            groups[f"group{number}_claims"] += 1
        if was_closed and after["open_counts"]:
            groups["group2_claims"] -= 1
        groups[f"group{number}_paid"] += after["paid_losses"] - before["paid_losses"]
    return groups | {"group2_claims": max(groups["group2_claims"], 0)}
