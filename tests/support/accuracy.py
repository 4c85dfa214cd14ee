"""Sets the reserve, its range and its confidence levels beside the true cost.

    python -m tests.support.accuracy [CLRD.csv]

With no file, the books are made up, and their open claims take work. The file is the Casualty Actuarial Society's loss
reserve database for 1998 to 2007, as the package chainladder has it (`clrd2025.csv`). It has no AOE, so that is made
up.
"""

import sys
from functools import cache
from statistics import fmean, median

import numpy as np
import pandas as pd

from aoe_engine import analyse, new_project, set_values
from tests.support.books import SHORT_TAIL, Book, Case, serious

REPORT, PAYMENT, CLOSING, YEAR_OPEN = 300, 30, 100, 400
TRUE_WEIGHTS = {"report": REPORT, "payment": PAYMENT, "closing": CLOSING, "maintenance": YEAR_OPEN}
SHAPES = {"short": SHORT_TAIL | {"per_month": 100}, "long": {"per_month": 100}, "small": {"per_month": 10}}


def spent(book, start, end, occurred_by=np.inf):
    """What a department spends between two times, where an open claim takes work. It is in mid-2024 prices, trended."""
    events, claims = book.events, book.claims[book.claims.accident < occurred_by]
    events = events[events.time.between(start, end, inclusive="left") & (events.accident < occurred_by)]
    cost = events.kind.map(TRUE_WEIGHTS).astype(float) * (1 + book.inflation) ** (events.time - 2024.5)
    since, until = (np.clip(claims[each], start, end) - 2024.5 for each in ("report", "close"))
    time_open = ((1 + book.inflation) ** until - (1 + book.inflation) ** since) / np.log1p(book.inflation)
    return float(cost.sum() + YEAR_OPEN * time_open.sum())


@cache
def trial(shape, seed):
    """The true cost, and the results with the pattern unknown and known."""
    book, noise = Book(2014, 2024, seed=seed, **SHAPES[shape]), np.random.RandomState(seed)
    paid = {
        f"calendar.paid_aoe.{year}": spent(book, year, year + 1) * noise.lognormal(0, 0.03)
        for year in range(2022, 2025)
    }
    project = set_values(Case(book).with_claims(), {"trend": book.inflation, **paid})
    told = set_values(project, {"weights": TRUE_WEIGHTS, "confidence.pattern": 0})
    return spent(book, 2025, 2200, 2025), analyse(project).summary(), analyse(told).summary()


def real_line(rows):
    """A line's review at the end of 2007, and its true cost. AOE is 5% of the losses reported and 5% of those paid."""
    rows = rows.assign(reported_losses=rows.IncurredLosses - rows.BulkLoss, paid_losses=rows.CumPaidLoss)
    past = rows[rows.DevelopmentYear <= 2007]
    values = {"trend": 0.03, "selection.weights.kittel": 1, "confidence.pattern": 0}
    for row in past.itertuples():
        values[f"premium.{row.AccidentYear}"] = float(row.EarnedPremNet)
        for name in ("paid_losses", "reported_losses"):
            values[f"triangles.{name}.{row.AccidentYear}.{12 * row.DevelopmentLag}"] = float(getattr(row, name))
    to_date = 0.05 * (past.paid_losses + past.reported_losses).groupby(past.DevelopmentYear).sum()
    noise = np.random.RandomState(rows.GRCODE.iloc[0])
    for year, paid in to_date.diff().loc[2003:].items():
        values[f"calendar.paid_aoe.{year}"] = max(0.0, paid) * noise.lognormal(0, 0.04)
    project = set_values(set_values(new_project("2007-12-31", 1998), {"units": 1000}), values)
    return project, 0.1 * rows[rows.DevelopmentLag == 10].IncurredLosses.sum() - to_date[2007]


def report(label, pairs):
    """Print the accuracy of some summaries, each of which comes with its true cost."""
    errors = [found["selected"] / truth - 1 for truth, found in pairs]
    low, middle, high = np.percentile(errors, [10, 50, 90])
    text = (
        f"{label}: {len(pairs)} books; error {middle:+.0%} ({low:+.0%} to {high:+.0%}), "
        f"{median(map(abs, errors)):.0%} in size"
    )
    text += f"; in the range {fmean(found['low'] <= truth <= found['high'] for truth, found in pairs):.0%}"
    if levels := [(truth, found["levels"]) for truth, found in pairs if found["levels"]]:
        text += (
            f"; between the 10% and 90% levels {fmean(each['10'] <= truth <= each['90'] for truth, each in levels):.0%}"
        )
        text += f"; under the 90% level {fmean(truth <= each['90'] for truth, each in levels):.0%}"
    print(text)


def on_made_up_books():
    for shape in SHAPES:
        found = [trial(shape, seed) for seed in range(101, 131)]
        report(f"{shape}, pattern unknown", [(truth, unknown) for truth, unknown, _ in found])
        report(f"{shape}, pattern known", [(truth, known) for truth, _, known in found])


def on_real_lines(path):
    lines = [rows for _, rows in pd.read_csv(path).groupby(["LOB", "GRCODE"]) if len(rows) == 100]
    lines = [rows for rows in lines if rows.CumPaidLoss.min() > 0 and (rows.IncurredLosses - rows.BulkLoss).min() > 0]
    for label, least, most in (("Premium over 5 million", 5000, np.inf), ("From 0.5 to 5 million", 500, 5000)):
        pairs, helps = [], []
        for project, truth in (real_line(rows) for rows in lines if least < rows.EarnedPremNet.min() <= most):
            if (found := analyse(project).summary())["selected"] and truth > 0:
                pairs.append((truth, found))
                fixed = [
                    found["selected"] + each["effect"] for each in serious(found) if each["fix"] and each["effect"]
                ]
                helps += [abs(each - truth) < abs(found["selected"] - truth) for each in fixed]
        report(label, pairs)
        print(f"  {sum(helps)} of the {len(helps)} fixes that move the reserve bring it nearer")


if __name__ == "__main__":
    on_real_lines(sys.argv[1]) if sys.argv[1:] else on_made_up_books()
