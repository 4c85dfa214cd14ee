"""Small projects that between them reach the formulas and layouts which the bundled examples do not."""

import datetime as dt
import math
import tempfile
from pathlib import Path

from aoe_engine import Project, example, new_project, set_values
from aoe_engine.engagement.roll import roll_forward
from aoe_engine.project.edits import apply_edits
from tests.support.books import SUMMER, Book, Case, next_quarter, origin_label

# Names that a workbook or a typesetter could take for markup, or that are too long for a worksheet.
AWKWARD = (
    "=1+1 & #x $5 <b>b</b>",
    'O\'Neil "Söhne" *é* @a _b_',
    "Ελλάδα Россия 保险",
    "a/b\\c [d]: e? 100%",
    "SORT(A) #1",
    "<r>raw & rich</r>",
    "Commercial multiple peril, liability part, excess of one million, east",
    "Commercial multiple peril, liability part, excess of one million, west",
)


def segment(first_year, valuation, origin_months=12, age_months=12, at_year_ends=False, size=900, losses=True):
    """A segment's fields, with triangles that develop smoothly but for a little noise."""
    end = valuation.year * 12 + valuation.month
    names = ("reported_counts", "open_counts", "transaction_counts", "paid_losses", "case_reserves", "paid_dcc")
    tables = {name: {} for name in names[: 6 if losses else 3]}
    for number, start in enumerate(range(first_year * 12, end, origin_months)):
        label = origin_label(start, origin_months)
        latest = end - start
        ages = [*range(age_months, latest, age_months), latest] if at_year_ends else range(latest, 0, -age_months)[::-1]
        claims, closed_before = size * (1 + 0.2 * math.sin(number)), 0
        for age in ages:
            reported = round(claims * (1 - math.exp(-age / (11 + math.sin(3 * number)))))
            closed = round(reported * (1 - math.exp(-age / (25 + 2 * math.cos(number)))))
            paid = round(closed * 4000 * (1 + age / 200))
            transactions = round((closed - closed_before) * (1.6 + 0.2 * math.sin(number + age)))
            figures = reported, reported - closed, transactions, paid, (reported - closed) * 5200, paid // 9
            for table, figure in zip(tables.values(), figures):
                table.setdefault(label, {})[age] = figure
            closed_before = closed
    years = range(first_year, valuation.year + 1)
    return {
        "origin_months": origin_months,
        "age_months": age_months,
        "triangles": tables,
        "calendar": {"paid_aoe": {year: 400 * size + 9000 * (year % 5) for year in years[-4:]}},
        "trend": 0.03,
    }


def project(years=5, valuation=dt.date(2024, 12, 31), evaluations="anniversary", **shape):
    first = valuation.year - years + 1
    own = segment(first, valuation, at_year_ends=evaluations == "year_end", **shape)
    return Project(valuation_date=valuation, first_origin_year=first, evaluations=evaluations, segments=[own])


def selections():
    """Fitted tails, every kind of average, struck ratios, each method's options and a discount curve."""
    values = {
        "development.reported_counts.rule": "medial",
        "development.reported_counts.tail": "inverse_power",
        "development.reported_counts.excluded.2020.12": True,
        "development.paid_losses.rule": "geometric 3",
        "development.paid_losses.tail": "exponential",
        "development.paid_losses.round_factors": True,
        "development.reported_losses.by_age.24": "simple 2",
        "development.reported_losses.by_age.36": 1.05,
        "development.paid_dcc.tail": 1.02,
        "round_counts": True,
        "open_share.extra_years": 3,
        "weights.maintenance": 1.5,
        "transaction_count.unit_cost": "medial",
        "transaction_count.excluded.2021": True,
        "johnson.trend": "fitted",
        "johnson.open_at": "start",
        "kittel.ratio": "geometric",
        "conger_nolibos.simplified": True,
        "work_study.hours.report": 4,
        "work_study.hours.payment": 1,
        "work_study.hours.closing": 2,
        "work_study.hourly_cost": 80,
        "work_study.scale_to_paid": True,
        "calendar.staff.2024": 5,
        "staffing.minimum_staff": 1,
        "ohlsson.incurred_share": 0.2,
        "ohlsson.full_cost_on_ibnr": True,
        "selection.weights.transaction_count": 2,
        "selection.weights.kittel": 1,
        "selection.weights.benchmark": 1,
        "selection.margin_rate": 0.05,
        "carried": 900000,
        "discount.rate": 0.02,
        "discount.curve.1": 0.045,
        "discount.curve.4": 0.03,
    }
    return set_values(project(7), values)


def shares_and_levels():
    """Typed shares of the cost, a past trend, a typed source of doubt, and a level as the margin."""
    values = {"cost_shares.report": 0.4, "cost_shares.maintenance": 0.3, "past_trend": 0.02, "confidence.trend": 0.04}
    values |= {"confidence.level": 0.75, "selection.weights.transaction_count": 2, "selection.weights.kittel": 1}
    return set_values(project(7), {**values, "complete_history": True})


def a_contract_by_report():
    return set_values(example("self-insured"), {"fees.covered_from": "report", "fees.flat": 30000})


def pool(by_quarter=False):
    """Two lines that share a pool of expense in two categories."""
    valuation = dt.date(2024, 12, 31)
    segments = [
        {**segment(2021, valuation, size=size, losses=False), "name": name, "calendar": {}, "pool_relativity": weight}
        for name, size, weight in (("Auto", 900, 1), ("Liability", 300, 2.5))
    ]
    categories = {
        "Salaries": {"aoe_share": 0.9, "paid": {2023: 500000, 2024: 540000}},
        "Rent": {"aoe_share": 0.25, "paid": {2023: 80000, 2024: 82000}},
    }
    for name, paid in (("Salaries", 110000), ("Rent", 19000)):
        categories[name]["paid_by_period"] = {f"2022 Q{n}": paid + 500 * n for n in range(1, 5)} if by_quarter else {}
    return Project(valuation_date=valuation, first_origin_year=2021, pool={"categories": categories}, segments=segments)


def zeros():
    """An origin year with no claims, a first age with no payments, and payments that are all recovered."""
    tables = project().segments[0].triangles.model_dump()
    values = {f"triangles.{name}.2021.{age}": 0 for name, rows in tables.items() for age in rows.get("2021", ())}
    values |= {f"triangles.paid_dcc.{year}.12": 0 for year in range(2020, 2025)}
    values |= {"triangles.paid_losses.2022.36": 0, "calendar.paid_losses.2023": 0, "calendar.paid_aoe.2022": 0}
    return set_values(project(), values)


def rolled_forward():
    """A second review, with its waterfall, actual against expected, and hindsight."""
    rolled, now = roll_forward(project(4, dt.date(2023, 12, 31))), project(5).segments[0]
    edits = [(("segments", 0, key), getattr(now, key)) for key in ("triangles", "calendar")]
    return set_values(apply_edits(rolled, [*edits, (("review", "hindsight_years"), 1)]), {"trend": 0.05})


def from_a_loss_run():
    """Policy years in March, with paid AOE to date: two origins are part earned, and the season is measured."""
    book = Book(2021, per_month=25, season=SUMMER, by_policy=True)
    case = Case(book, valuation=2025.25, basis="policy", year_to_date=True)
    return set_values(
        case.project(),
        {"paid_aoe_span": "year_to_date", "complete_history": True, "conger_nolibos.u2": 0.3, "conger_nolibos.u3": 0.2},
    )


def older_insurer():
    """A Prior row, late claims, years left out, paid AOE by quarter, and every option on the base."""
    values = {
        "complete_history": False,
        "late_claims.rule": "yearly_share",
        "late_claims.final_age": 12,
        "late_claims.pooled_ages": 2,
        "payment_rate.from_age": 48,
        "prior_origins.open_counts": {2023: 160, 2024: 120},
        "prior_origins.transaction_counts.2024": 150,
        "prior_origins.paid_losses": {2023: 0, 2024: 300000},
        "prior_origins.case_reserves": {2023: 900000, 2024: 700000},
        "calendar.paid_aoe.2024": None,
        **{f"paid_aoe_by_period.2024 Q{n}": 90000 + 3000 * n for n in (1, 2, 3, 4)},
        "paid_aoe_by_period.2024 M05": 41000,
        "development.paid_losses.tail": 1.25,
        "dcc_in_base": True,
        "kittel.with_ibnr": True,
        "calendar.catastrophe_aoe.2023": 20000,
        "calendar.catastrophe_paid.2023": 400000,
        "calendar.catastrophe_incurred.2023": 500000,
    }
    return set_values(project(), values)


def a_consultants_year():
    """Two lines with an accounting date, a run-off basis, cost by age, fees, Schedule P and a peer's estimate."""
    own = segment(2013, dt.date(2024, 12, 31))
    months = {f"{year} M{month:02}": 70 * SUMMER[month - 1] for year in (2022, 2023) for month in range(1, 13)}
    first = {
        **own,
        "name": "Auto",
        "claims_by_month": months,
        "exposure_growth": 0.05,
        "age_relativity": {36: 1.5, 72: 2},
        "run_off": {"fixed_share": 0.3, "fixed_by_year": {1: 1, 2: 0.5}, "closing_cost": 25000},
        "opening_aoe": dict.fromkeys(range(2015, 2021), 210000),
        "carried": 900000,
    }
    fees = {"report": 300, "annual": 90, "takeover": 20, "covered_years": 2, "prepaid": 5000, "deduct_prepaid": True}
    second = {**segment(2021, dt.date(2024, 12, 31), size=300), "name": "Liability", "first_origin_year": 2021}
    second |= {"fees": fees, "selection": {"weights": {"fees": 1, "kittel": 1}}, "carried": 250000}
    made = Project(
        client="Made-up Mutual",
        valuation_date="2024-12-31",
        accounting_date="2025-06-30",
        first_origin_year=2013,
        schedule_p={"wanted": True, "unpaid": "carried"},
        review={"author": "The preparer", "reviewer": "The reviewer"},
        segments=[first, second],
    )
    return set_values(made, {"peer": set_values(made, {"trend": 0.05, "weights.report": 4})})


def a_quarter_on():
    """A year-end review of a seasonal book, rolled forward to March."""
    book = Book(2020, per_month=40, season=SUMMER)
    with tempfile.TemporaryDirectory() as folder:
        return next_quarter(Case(book).project(), book, 2025.25, Path(folder))


def awkward_names():
    own = example("loss-activity").segments[0]
    return Project(
        client=AWKWARD[0],
        description=AWKWARD[1],
        valuation_date="2004-12-31",
        first_origin_year=2000,
        currency="€ & $",
        segments=[{**own.model_dump(), "name": name, "selection": {"rationale": f"{name}."}} for name in AWKWARD],
    )


def with_one_offs() -> Project:
    """A ledger with one-off expense in the pool and in a segment, and Schedule P."""
    ledger = set_values(pool(by_quarter=True), {"pool.one_offs.2024 Q2.Severance": 40_000, "schedule_p.wanted": True})
    return set_values(ledger, {"one_offs.2024.A move": 5_000}, ledger.segments[0].name)


PROJECTS = {
    **{
        name: lambda name=name: example(name)
        for name in ("transaction-count", "all-methods", "self-insured", "loss-activity", "ohlsson")
    },
    "mid-year, anniversaries": lambda: project(valuation=dt.date(2024, 6, 30)),
    "mid-year, year-ends": lambda: project(valuation=dt.date(2024, 9, 30), evaluations="year_end"),
    "quarterly": lambda: project(3, origin_months=3, age_months=3),
    "monthly": lambda: project(2, dt.date(2024, 5, 31), origin_months=1, age_months=1, losses=False),
    "one year": lambda: project(1, losses=False),
    "selections": selections,
    "pool": pool,
    "ledger": lambda: pool(by_quarter=True),
    "one-offs": with_one_offs,
    "from a loss run": from_a_loss_run,
    "older insurer": older_insurer,
    "shares and levels": shares_and_levels,
    "a contract by report": a_contract_by_report,
    "zeros": zeros,
    "rolled forward": rolled_forward,
    "a consultant's year": a_consultants_year,
    "a quarter on": a_quarter_on,
    "awkward names": awkward_names,
    "empty": new_project,
}
