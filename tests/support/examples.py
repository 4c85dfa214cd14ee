"""Builds the bundled examples from their sources. `python -m tests.support.examples` writes them again."""

import datetime as dt
from random import Random

from aoe_engine import Project, set_values
from aoe_engine.files import resource
from aoe_engine.methods import METHODS
from aoe_engine.project.changes import save_scenario
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.storage import project_bytes
from tests.support.books import Book
from tests.support.claims import Line, count, simulate
from tests.support.published import records, triangle


def transaction_count():
    chosen = {int(row["age"]): row for row in records("transaction-count/selections.csv")}

    def by_age(column):
        return {age: float(row[column]) for age, row in chosen.items()}

    factors = by_age("factor_to_next_age")
    segment = {
        "triangles": {name: triangle(name) for name in ("reported_counts", "open_counts", "transaction_counts")},
        "calendar": {"paid_aoe": {2008: 6105000}},
        "trend": 0.04,
        "round_counts": True,
        "weights_chosen": True,
        "cost_evidence": "interview",
        "development": {"reported_counts": {"tail": factors.pop(192), "by_age": factors}},
        "open_share": {"by_age": by_age("open_share")},
        "closing_share": {"by_age": by_age("closing_share")},
    }
    return Project(
        client="Published example: transaction counts",
        description="Data and selections from “Estimation of Adjusting and Other Expense Reserves Utilizing Limited "
        "Historical Claim Report, Payment, and Closing Transaction Patterns”, Casualty Actuarial Society.",
        valuation_date="2008-12-31",
        first_origin_year=1993,
        segments=[segment],
    )


def loss_activity():
    rows = records("loss-activity/history.csv")
    movements = ("current_reported", "current_dcc_paid", "prior_reported", "prior_paid", "prior_dcc_paid")
    calendar = {name: {int(row["year"]): float(row[name]) for row in rows} for name in (*movements, "paid_aoe")}
    for field, whole, rest in (
        ("shock_activity", movements, "activity_without_shocks"),
        ("shock_aoe", ["paid_aoe"], "paid_aoe_without_shocks"),
    ):
        shocks = {
            int(row["year"]): round(sum(float(row[name]) for name in whole) - float(row[rest]), 2) for row in rows
        }
        calendar[field] = {year: shock for year, shock in shocks.items() if shock}
    segment = {
        "calendar": calendar,
        "balances": {"ibnr": 100, "case_reserves": 338, "unpaid_dcc": 69.5},
        "loss_activity": {"ratio": 0.0564},
        "selection": {"weights": {"loss_activity": 1}},
    }
    return Project(
        client="Published example: loss activity",
        description="Data from Paul B. Deemer, “‘Adjusting & Other’ Reserves According to the ‘Loss-Activity’ "
        "Method”, CAS Forum, Fall 2006. The ratio of 5.64% is typed, as printed; the unrounded average is 5.65%.",
        valuation_date="2004-12-31",
        first_origin_year=2000,
        units=1000000,
        segments=[segment],
    )


def ohlsson():
    fields = {f"group{n}_claims": f"A{n}" for n in (1, 2, 3, 4)}
    fields |= {"ibnr_claims": "AI", "reported_claims_reserve": "R", "pure_ibnr": "I"}
    fields |= {"current_paid": "current_paid", "prior_paid": "prior_paid"}
    segments = []
    for name in ("Private property", "Other motor", "Motor TPL"):
        rows = [row for row in records("ohlsson/data.csv") if row["segment"] == name]
        calendar = {field: {int(row["year"]): float(row[column]) for row in rows} for field, column in fields.items()}
        segments.append(
            {
                "name": name,
                "calendar": {**calendar, "paid_aoe": {2012: 100}},
                "ohlsson": {"r": 1 if name == "Other motor" else 0.5},
                "selection": {"weights": {"ohlsson": 1}},
            }
        )
    return Project(
        client="Published example: Ohlsson",
        description="Scaled data of Länsförsäkringar Alliance, from Esbjörn Ohlsson, “Unallocated Loss Adjustment "
        "Expense Reserving”, Stockholm University Research Report 2013:9. The paid expense is not published: the 100 "
        "in each segment is made up, so that a reserve reads as a percentage of a year's expense.",
        valuation_date="2012-12-31",
        first_origin_year=2010,
        currency="",
        segments=segments,
    )


# By segment: its claims, the hours that each of `_KINDS` of work takes, and its benchmark ratio.
LINES = {
    "Homeowners": (Line(2400, 0.01, 25, 110, 9000, 2.0, 0.02, 0.03), (5.0, 1.0, 1.5, 2.0, 1.5, 0.3), 0.055),
    "General liability": (Line(420, 0.09, 260, 640, 38000, 0.6, 0.25, 0.02), (14.0, 2.5, 6.0, 9.0, 5.0, 1.5), 0.05),
    "Workers compensation": (Line(1500, -0.1, 30, 700, 21000, 4.0, 0.08, 0.06), (7.0, 0.6, 2.0, 5.0, 3.0, 0.8), 0.06),
}
_KINDS = ("report", "payment", "closing", "maintenance", "reopening", "revision")


def all_methods():
    random, years = Random(2025), range(2016, 2026)
    segments = [made_up_segment(random, years, name, *traits) for name, traits in LINES.items()]
    project = Project(
        methods=[method.id for method in METHODS],
        client="Example Mutual (made-up data)",
        description="A made-up insurer that began in 2016, simulated claim by claim: a short-tailed line, a growing "
        "long-tailed one, and a shrinking one with many payments. All fourteen methods run on each.",
        valuation_date="2025-12-31",
        first_origin_year=years[0],
        discount={"rate": 0.03},
        segments=segments,
    )
    for name, values in (("Higher inflation", {"trend": 0.07}), ("Costlier closings", {"weights.closing": 8})):
        restored = project.segments
        changed = save_scenario(set_values(project, values), name)
        kept = [restored[i].model_copy(update={"scenarios": each.scenarios}) for i, each in enumerate(changed.segments)]
        project = changed.model_copy(update={"segments": tuple(kept)})
    return project


def made_up_segment(random, years, name, line, hours, benchmark):
    """A segment's fields, with paid AOE and staff that follow from the hours of work, but for a little noise."""
    tables = count(simulate(random, line, years[0], years[-1]), years[0], dt.date(years[-1], 12, 31))

    def diagonal(table, year):
        return sum(tables[table][str(origin)][12 * (year - origin + 1)] for origin in years if origin <= year)

    def moved(table, year):
        return diagonal(table, year) - diagonal(table, year - 1)

    paid_aoe, staff = {}, {}
    for year in years:
        closings = moved("closed_counts", year)
        work = (
            moved("reported_counts", year),
            diagonal("transaction_counts", year) - closings,
            closings,
            (diagonal("open_counts", year - 1) + diagonal("open_counts", year)) / 2,
            diagonal("reopened_counts", year),
            diagonal("revision_counts", year),
        )
        spent = sum(each * number for each, number in zip(hours, work)) * (1 + 0.08 * random.random())
        paid_aoe[year] = round(spent * 92 * 1.035 ** (year - years[-1]), -3)
        staff[year] = round(spent / 1500, 1)
    premium = line.claims * line.severity * 1.45
    given = ("reported_counts", "open_counts", "transaction_counts", "reopened_counts", "revision_counts")
    tails = {"tail": "exponential", "fit_from": 36} if line.days_to_close > 365 else {}
    return {
        "name": name,
        "triangles": {table: tables[table] for table in (*given, "paid_losses", "case_reserves", "paid_dcc")},
        "calendar": {"paid_aoe": paid_aoe, "staff": staff},
        "premium": {year: round(premium * (1.04 * (1 + line.growth)) ** (year - years[0]), -4) for year in years},
        "carried": round(paid_aoe[years[-1]] * (line.days_to_close + 2 * line.days_to_report) / 600, -4),
        "trend": 0.035,
        "complete_history": True,
        "payment_rate": {"where_no_closings": False},
        "weights": dict(zip(_KINDS, hours)),
        "weights_chosen": True,
        "cost_evidence": "study",
        "development": {"paid_losses": tails},
        "ultimates": {
            "expected_ratio": dict.fromkeys(years, 0.66),
            "reported_weight": {years[-1]: 1},
            "reported_bf_weight": {years[-1]: 1},
        },
        "work_study": {"hours": dict(zip(_KINDS, hours)), "hourly_cost": 92},
        "fees": {"report": round(92 * (hours[0] + hours[2]), -1), "annual": round(92 * 2 * hours[3], -1)},
        "benchmark": {"ratio": benchmark, "source": "Made up for this example"},
        "selection": {
            "weights": {"transaction_count": 2, "work_study": 1, "conger_nolibos": 1},
            "rationale": "The counts are complete and the time study is recent, so count methods weigh most.",
        },
    }


EMPLOYER = {
    "Indemnity": (
        Book(2015, 2025, 14, 0.02, report_lag=0.08, duration=1.1, slow_share=0.06, slow_duration=18, seed=1),
        {"report": 1350, "annual": 600, "covered_years": 2, "covered_from": "origin", "prepaid": 18000},
    ),
    "Medical only": (Book(2015, 2025, 45, 0.02, report_lag=0.05, duration=0.2, seed=2), {"report": 175}),
}
"""By segment, its claims and the administrator's fees. A year of these books is the employer's fiscal year."""


def self_insured():
    segments = []
    for name, (book, fees) in EMPLOYER.items():
        tables = book.triangles(2026.0)
        segments.append(
            {
                "name": name,
                "triangles": {key: tables[key] for key in ("reported_counts", "open_counts")},
                "trend": 0.03,
                "complete_history": True,
                "fees": fees,
                "late_claims": {"rule": "yearly_share", "years_left": 18, "final_age": 50} if book.slow_share else {},
            }
        )
    return Project(
        client="Example Manufacturing (made-up data)",
        description="A made-up employer that has insured its own workers' compensation since July 2014. An "
        "administrator handles the claims for fees. About one indemnity claim in twenty stays open for life.",
        valuation_date="2025-06-30",
        year_end_month=6,
        first_origin_year=2015,
        job=["fees"],
        segments=segments,
    )


def opening_on_its_lesson(build, method):
    return lambda: apply_edits(build(), [(("segments", 0, "steps_done", f"lesson.{method}"), True)])


BUILDERS = {
    "transaction-count": opening_on_its_lesson(transaction_count, "transaction_count"),
    "loss-activity": opening_on_its_lesson(loss_activity, "loss_activity"),
    "ohlsson": opening_on_its_lesson(ohlsson, "ohlsson"),
    "all-methods": all_methods,
    "self-insured": self_insured,
}

if __name__ == "__main__":
    for key, build in BUILDERS.items():
        resource("examples", f"{key}.aoe").write_bytes(project_bytes(build()))
