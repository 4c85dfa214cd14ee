"""Made-up projects at random: thin, uneven and degenerate, but accepted by the project model."""

import contextlib
import datetime as dt
from random import Random

from aoe_engine import AoeError, Project, set_values
from aoe_engine.project.timeline import timeline_of
from tests.support.cases import METHOD_IDS

_GRAINS = [(12, 12)] * 8 + [(12, 6), (12, 3), (6, 6), (6, 3), (3, 3), (12, 1), (1, 1)]
_RULES = ["weighted", "simple", "medial", "geometric", "simple 2", "weighted 1", "medial 3"]
_CALIBRATED = ("paid_to_paid", "kittel", "expected_paid", "conger_nolibos", "new_york", "loss_activity")


def random_project(seed, sound=False):
    """Make up a project. With `sound`, its triangles are complete and consistent, so that the methods run."""
    random = Random(seed)
    month = random.choice([12, random.randint(1, 12)])
    grains = [random.choice(_GRAINS) for _ in range(random.choice([1, 1, 1, 2]))]
    years = random.randint(1, 2 if any(ages == 1 for _, ages in grains) else 4)
    project = Project(
        valuation_date=dt.date(2024 + month // 12, month % 12 + 1, 1) - dt.timedelta(days=1),
        first_origin_year=2025 - years,
        year_end_month=random.choice([12, 12, 12, random.randint(month, 12)]),
        origin_basis=random.choice(["accident", "accident", "policy", "report", "fiscal"]),
        evaluations=random.choice(["anniversary", "year_end"]),
        units=random.choice([1, 1, 1000]),
        segments=[{"name": f"Line {n}", "origin_months": a, "age_months": b} for n, (a, b) in enumerate(grains)],
    )
    segments = [
        {**segment.model_dump(), **_data(random, timeline_of(project, segment), sound)} for segment in project.segments
    ]
    project = Project(**{**project.model_dump(), "segments": segments})
    for _ in range(0 if sound else random.choice([0, 3, 12, 25])):
        project = random_edit(random, project)
    return project


def _data(random, time, sound):
    """A segment's fields. `rough` is the chance of each flaw, such as a count that falls or a cell that is missing."""
    rough = 0 if sound else random.choice([0, 0.1, 0.4])
    tables = {}
    for row, origin in enumerate(time.origins):
        scale = 0 if random.random() < rough / 2 else random.choice([1, 40] if rough else [40])
        reported = closed = paid = 0
        for age in time.ages[time.holds[row]].tolist():
            fall = 1 if random.random() < rough else 0
            at_least = 0 if rough else 1
            reported = max(0, reported + round(scale * (random.random() - fall) * 24 / (age + 6)) + at_least)
            closing = round((reported - closed) * random.random() * 0.7)
            closed = min(reported, closed + closing)
            payment = random.random()
            recovery = 2 if random.random() < rough else 0
            paid += scale * 100 * (payment - recovery) * 12 / (age + 6)
            too_many_open = 3 if random.random() < rough / 8 else 0
            cells = {
                "reported_counts": reported,
                "open_counts": reported - closed + too_many_open,
                "transaction_counts": max(0, closing + random.randint(-2 if rough else 0, 9)),
                "reopened_counts": random.randint(0, 2),
                "revision_counts": random.randint(0, 9),
                "paid_losses": paid,
                "case_reserves": (reported - closed) * (random.choice([0, 5, 900]) if rough else 600 / (age + 6)),
                "paid_dcc": paid / 10,
            }
            for name, value in cells.items():
                if random.random() >= rough / 10:
                    tables.setdefault(name, {}).setdefault(origin, {})[age] = value
    years = [year for year in time.years if sound or random.random() < 0.8]
    return {
        "triangles": {name: table for name, table in tables.items() if sound or random.random() < 0.85},
        "calendar": {
            "paid_aoe": {year: 0 if random.random() < rough / 2 else random.uniform(500, 900) for year in years},
            "staff": {year: random.uniform(1, 5) for year in years},
        },
        "work_study": {"hours": {"report": 3, "payment": 1, "closing": 2}, "hourly_cost": 5, "scale_to_paid": True},
        "benchmark": {"ratio": 0.05},
    }


def random_edit(random, project):
    """The project after one edit of a kind that a user could make; as it was, if the model refuses the edit."""
    segment = random.choice(project.segments)
    time, one_of = timeline_of(project, segment), random.choice
    year, origin, age = one_of(time.calendar_years), one_of(time.origins), one_of(time.ages.tolist())
    share, amount = one_of([0, 1, random.random()]), one_of([0, -300, 40, 5000])
    developed = f"development.{one_of(['reported_counts', 'paid_losses', 'reported_losses', 'paid_dcc'])}"
    edits = [
        {"trend": one_of([None, -0.99, -0.1, 0.05, 1])},
        {"round_counts": True},
        {"earned_share": share},
        {f"weights.{one_of(list(type(segment.weights).model_fields))}": one_of([0, 0.5, 3])},
        {f"triangles.{one_of(list(type(segment.triangles).model_fields))}.{origin}.{age}": one_of([None, amount])},
        {f"triangles.{one_of(list(type(segment.triangles).model_fields))}.{origin}": None},
        *[{f"calendar.{one_of(list(type(segment.calendar).model_fields))}.{year - one_of([0, 0, 2])}": amount}] * 3,
        {f"balances.{one_of(list(type(segment.balances).model_fields))}": amount},
        {f"{developed}.rule": one_of(_RULES)},
        {f"{developed}.by_age.{age}": one_of([0.5, 1, 3, *_RULES])},
        {f"{developed}.excluded.{origin}.{age}": True},
        {f"{developed}.tail": one_of([0.9, 1.2, "exponential", "inverse_power", "reported_to_paid"])},
        {f"{developed}.round_factors": True},
        {f"{one_of(['open_share', 'closing_share'])}.by_age.{age}": share},
        {f"{one_of(['open_share', 'closing_share'])}.rule": one_of(_RULES)},
        {f"{one_of(['open_share', 'closing_share'])}.excluded.{year}.{age}": True},
        {"open_share.extra_years": one_of([0, 1, 3]), "open_share.unadjusted": one_of([True, False])},
        {f"{one_of(['reopening', 'revision'])}.rate": share},
        {f"ultimates.counts.{origin}": one_of([0, 5, 500])},
        {f"ultimates.{one_of(['losses', 'dcc'])}.{year}": amount},
        {f"premium.{year}": 9000, f"ultimates.expected_ratio.{year}": share, f"ultimates.paid_bf_weight.{year}": share},
        {"ultimates.pure_ibnr_basis": "counts"},
        {"ultimates.pure_ibnr_share": share},
        {f"payout.{random.randint(1, 12)}": share},
        {f"{one_of(['transaction_count', 'johnson', 'brian'])}.unit_cost": one_of([0, 7, *_RULES])},
        {f"{one_of(['transaction_count', 'johnson', *_CALIBRATED])}.excluded.{year}": True},
        {"johnson.trend": one_of(["fitted", 0.02]), "johnson.open_at": one_of(["start", "end"])},
        {"work_study.scale_to_paid": False, "work_study.hours.maintenance": share},
        {"staffing.minimum_staff": 2, "staffing.workload.rate": one_of([0, 50, "simple"])},
        {f"{one_of(_CALIBRATED)}.ratio": one_of([0, 0.1, *_RULES])},
        {f"{one_of(['paid_to_paid', 'kittel', 'new_york'])}.opening_share": share},
        {"paid_to_paid.by_groups": True},
        {"conger_nolibos.simplified": True},
        {"conger_nolibos.u1": 0, "conger_nolibos.u2": 1 - share, "conger_nolibos.u3": share},
        {f"ohlsson.{one_of(['q', 's', 'r', 'incurred_share'])}": share},
        *[{f"selection.weights.{one_of(METHOD_IDS)}": one_of([0, 1, 2])}] * 3,
        {f"selection.{one_of(['amount', 'low', 'high', 'margin'])}": one_of([0, 1000.5])},
        {"discount.rate": one_of([-0.5, 0.03]), f"discount.curve.{random.randint(1, 6)}": one_of([None, 0.04])},
        {f"pool.paid_aoe.{year}": one_of([None, 0, 2000]), f"calendar.paid_aoe.{year}": None},
        {"pool.basis": one_of(["transactions", "paid_losses", "shares"]), "pool_share": share},
        {"units": one_of([1, 1000])},
        {"late_claims.rule": "yearly_share", "late_claims.final_age": one_of([2, 9])},
        {f"late_claims.{one_of(['closing_share', 'years_left', 'payment_rate', 'pooled_ages'])}": one_of([1, 0.6])},
        {"payment_rate.from_age": age, f"payment_rate.by_age.{age}": one_of([0, 2, "simple"])},
        *[{f"prior_origins.{one_of(list(type(segment.triangles).model_fields))}.{year}": amount}] * 2,
        {"paid_aoe_span": one_of(["twelve_months", "year_to_date"])},
        {f"{one_of(['', 'pool.'])}paid_aoe_by_period.{year} {one_of(['Q1', 'Q4', 'M01'])}": amount},
        {f"work_by_month.{year} M01": amount},
        {f"occurred.{time.elapsed}": dict(segment.triangles)},
        {"complete_history": one_of([True, False]), "policy_months": one_of([0, 6, 24])},
        {"part_years": "as_whole_years"},
        {"dcc_in_base": True, "kittel.with_ibnr": one_of([True, False])},
        {"ultimates.pure_ibnr_basis": one_of(["none", "newest_ultimate"]), "ultimates.pure_ibnr_of_ultimate": share},
        {"selection.range": one_of(["weighted", "sensitivity", "all"]), "payout_tail_years": one_of([1, 4])},
        {"first_origin_year": year - one_of([0, 1])},
    ]
    with contextlib.suppress(AoeError):
        return set_values(project, one_of(edits), segment.name)
    return project
