"""A seeded sweep over made-up books. `python -m tests.support.sweep` prints the accuracy that the docs claim."""

import sys
from dataclasses import replace
from random import Random
from typing import NamedTuple

import aoe_engine as aoe
from tests.support.books import SHORT_TAIL, SUMMER, WINTER, Book, Case, serious, with_fixes

TOLERANCE = 0.05
METHODS = ("transaction_count",) * 3 + ("conger_nolibos",) * 2 + ("paid_to_paid", "kittel", "expected_paid", "new_york")
TAILS = (
    SHORT_TAIL,
    {"report_lag": 0.15, "duration": 0.7},
    {"report_lag": 0.35, "duration": 1.2},
    {"report_lag": 0.15, "duration": 1.8, "case_adequacy": 0.6},
    {"report_lag": 0.9, "duration": 1.5, "payments_a_year": 1},
)
KINDS = {
    "Year-end": {"source": "anniversaries"},
    "Mid-year, loss run": {"source": "loss run"},
    "Mid-year, quarterly triangles": {"source": "quarterly"},
    "Mid-year, annual triangles at anniversaries": {"source": "anniversaries"},
    "Mid-year, annual triangles at year-ends": {"source": "year-ends"},
    "Policy years, loss run": {"source": "loss run", "basis": "policy"},
    "Policy years, annual triangles": {"source": "anniversaries", "basis": "policy"},
    "Report years, loss run": {"source": "loss run", "basis": "report"},
    "Paid AOE to date, loss run": {"source": "loss run", "year_to_date": True},
    "An insurer older than its triangles": {"source": "anniversaries", "from_year": 2015, "years_of_aoe": 10},
    "Claims open for life": {"source": "anniversaries"},
}


def draw(kind, number):
    """The numbered case of one of `KINDS`. The cases differ in tail, growth, inflation, season, month and method."""
    random = Random(f"{kind} {number}")

    def one_of(choices):
        return choices[int(random.random() * len(choices))]

    traits = {**one_of(TAILS), "growth": one_of((0, 0, 0.08, 0.15, -0.08)), "inflation": one_of((0, 0.02, 0.04, 0.06))}
    traits["per_month"] = round(300 / (1 + traits["growth"]) ** 12)  # so that the latest years are of one size
    book = Book(2013, 2025, **traits, season=one_of(((1,) * 12, (1,) * 12, SUMMER, WINTER)))
    case = Case(book, one_of(METHODS), **KINDS[kind])
    if case.source == "quarterly":
        months = (3, 6, 9)
    elif kind.startswith(("Mid-year", "Paid AOE to date")):
        months = range(1, 12)
    else:
        months = range(12)
    if kind == "Claims open for life":
        slow = {"slow_share": one_of((0.02, 0.05, 0.1)), "slow_duration": one_of((6, 10, 14))}
        book = replace(book, first_year=2015, per_month=400, report_lag=0.06, duration=0.5, growth=0, **slow)
        book = replace(book, inflation=book.inflation / 3)  # or much of the cost would lie past the final age
        case = replace(case, method="transaction_count")
    elif kind == "An insurer older than its triangles":
        book = replace(book, first_year=2000, per_month=80, growth=book.growth / 2)
    month = one_of(months) if kind.startswith(("Mid", "Policy", "Report", "Paid")) else 0
    return replace(case, book=replace(book, by_policy=case.basis == "policy"), valuation=2025 + month / 12)


def ordinary(seed):
    """A steady book at a year-end, with random claims: from 240 to 4,800 a year."""
    tail, size = TAILS[seed % 3], (20, 60, 150, 400)[seed % 4]
    book = Book(2013, 2024, **{**tail, "per_month": size}, growth=0.01 * (seed % 3), seed=seed)
    return Case(book, ("transaction_count", "conger_nolibos")[seed % 5 == 4], source="anniversaries")


class Outcome(NamedTuple):
    """How a case's reserve compares with its true cost. An error is a share of that cost."""

    error: float
    points: list
    """The ids of the open points above a note."""
    fixed: float
    """The error once their fixes are applied."""


def run(case):
    project, truth = case.project(), case.truth
    summary = aoe.analyse(project).summary()
    points = serious(summary)
    fixed = aoe.analyse(with_fixes(project, points)).selected if points else summary["selected"]
    return Outcome(summary["selected"] / truth - 1, [point["id"] for point in points], fixed / truth - 1)


def main(count):
    def span(errors):
        return f"{min(errors):+.0%} to {max(errors):+.0%}".replace("-", "−")

    print(
        "| Books | Error | With an open point | Error after the fixes | Over 5% with no point |\n" + "| --- " * 5 + "|"
    )
    cases = {kind: [draw(kind, number) for number in range(count)] for kind in KINDS}
    cases["Steady at a year-end, with random noise"] = [ordinary(seed) for seed in range(count)]
    for kind in list(cases):
        errors, points, fixed = zip(*map(run, cases.pop(kind)))
        silent = sum(abs(error) > TOLERANCE and not found for error, found in zip(errors, points))
        print(f"| {kind} | {span(errors)} | {sum(map(bool, points))} | {span(fixed)} | {silent} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
