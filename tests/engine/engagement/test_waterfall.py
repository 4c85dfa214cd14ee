"""From the prior reserve to the new one. All figures are made up; see `reviews` for the hand calculation."""

import math
from random import Random

import pytest

from aoe_engine import analyse, example, roll_forward, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.hindsight import cut_back
from aoe_engine.export.binder import Binder
from aoe_engine.project.changes import add_segment, remove_segment
from aoe_engine.project.edits import apply_edits
from aoe_engine.results.analysis import Analysis
from tests.engine.engagement.reviews import (
    counts_a_year_on,
    losses_a_year_on,
    simulated_a_year_on,
    simulated_data,
    steps,
)
from tests.support.cases import METHOD_IDS, as_printed, count_case, loss_case, project
from tests.support.portfolio import simulate

AS_EXPECTED = {"Prior reserve": 20715, "Expected payments": -14235, "New origin year": 21900}
QUARTERS = {"origin_months": 3, "age_months": 3}
CLAIMS = simulate(1, growing=True)
EVERY_METHOD = {
    "benchmark": {"ratio": 0.05},
    "work_study": {"hours": {"report": 4.0, "payment": 1.0, "closing": 2.0}, "hourly_cost": 60.0},
    "staffing": {"workload": {"rate": 200.0}, "cost": {"rate": 90000.0}},
    "conger_nolibos": {"u1": 0.5, "u2": 0.3, "u3": 0.2},
}


def notes(review):
    return " ".join(Catalogue(Analysis(review)).exhibit("change").table("waterfall").notes)


def true_cost(claims, valuation, trend=0.0):
    """Of the work after a date, at the costs of the simulated reviews."""
    return sum(
        100
        * (1 + trend) ** math.ceil(start / 12)
        * (
            5 * claims.reports(start, start + 12)
            + claims.payments(start, start + 12)
            + claims.closings(start, start + 12)
        )
        for start in range(valuation, 200, 12)
    )


@pytest.mark.parametrize(
    ("valuation", "grain"), [(72, None), (69, None), (72, QUARTERS), (72, {"age_months": 6})], ids=str
)
def test_claims_that_run_as_expected_give_their_true_costs_and_no_experience(valuation, grain):
    old = CLAIMS.where(CLAIMS.accident < valuation)
    new = CLAIMS.where((CLAIMS.accident >= valuation) & (CLAIMS.accident < valuation + 12))
    found = steps(simulated_a_year_on(CLAIMS, valuation, 0.04, grain=grain))
    before, left, added = (
        true_cost(claims, date, 0.04)
        for claims, date in ((old, valuation), (old, valuation + 12), (new, valuation + 12))
    )
    assert list(found) == list(AS_EXPECTED)
    if valuation == 72:
        assert list(found.values()) == pytest.approx([before, left - before, added], abs=1.5)
    else:  # in mid-year the newest origin is projected on a whole year's pattern, which is close but not the truth
        assert sum(found.values()) == pytest.approx(left + added, rel=0.1)


@pytest.mark.parametrize("valuation", [72, 69])
@pytest.mark.parametrize("method", [each for each in METHOD_IDS if each != "ohlsson"])
def test_every_method_shows_no_experience_on_such_claims(method, valuation):
    review = simulated_a_year_on(CLAIMS, valuation, 0.04, selection={"weights": {method: 1}}, **EVERY_METHOD)
    found = steps(review)
    assert found["New origin year"] > 0 > found["Expected payments"]
    assert "Experience" not in found


@pytest.mark.parametrize(
    "settings",
    [
        {"ultimates": {"pure_ibnr_basis": "counts"}, "selection": {"weights": {"kittel": 1}}},
        {"ultimates": {"pure_ibnr_share": 0.4}, "selection": {"weights": {"kittel": 1, "johnson": 3}}},
        {"johnson": {"trend": "fitted", "open_at": "start"}, "selection": {"weights": {"johnson": 1}}},
        {"weights": {"maintenance": 2, "reopening": 3}, "reopening": {"rate": 0.1}},
        {"selection": {"amount": 123456}},
        {"open_share": {"extra_years": 3}},
    ],
    ids=str,
)
def test_nor_do_its_options(settings):
    found = steps(simulated_a_year_on(CLAIMS, 72, 0.04, **settings))
    assert found["New origin year"] > 0
    assert "Experience" not in found


def test_ohlssons_limit_is_stated():
    assert "Ohlsson" in notes(simulated_a_year_on(CLAIMS, 72, selection={"weights": {"ohlsson": 1}}))


def test_in_mid_year_the_quarters_to_come_are_estimated_and_said_to_be():
    review = simulated_a_year_on(CLAIMS, 69, grain=QUARTERS)
    by_origin = analyse(review).table("transaction_count.by_origin").iloc[:, -1]
    assert steps(review)["New origin year"] == pytest.approx(by_origin["2024"] + by_origin["2023"] / 4, abs=1.5)
    assert "later claims of 2023, as 25.0% of that origin's reserve" in notes(review)


def test_the_hand_case_as_expected():
    assert steps(counts_a_year_on()) == AS_EXPECTED


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        # Over both years, 6,499.5 units of work then cost 11 each.
        ({"calendar.paid_aoe.2025": 38235 + 6499.5}, {"Unit costs and ratios": 2838}),
        # 45 more claims have yet to close. The share at 24 months becomes 25%, so the new origin closes 250 claims
        # in its next year and not 280, with 7.5 payments fewer.
        (
            {
                "triangles.open_counts.2024.24": 135,
                "triangles.transaction_counts.2024.24": 206.25,
                "calendar.paid_aoe.2025": 37672.5,
            },
            {"Experience": 450, "Open shares": -75},
        ),
        # 240 more reports and closings, and 40 more payments.
        ({"development.reported_counts.by_age.12": 2.0}, {"Factors: reported counts": 14800}),
        # 280 payments and not 70.
        ({"closing_share.by_age.24": 0.5}, {"Closing shares": 2100}),
        ({"weights.report": 3}, {"Weights": round(64995 / (3 * 1040 + 1299.5) * (3 * 410 + 788)) - 28380}),
        (
            {"trend": 0.1},
            {"Trend": round((26760 * 1.1 + 38235) / 6499.5 * (1971 * 1.1 + 831 * 1.1**2 + 36 * 1.1**3)) - 28380},
        ),
        ({"transaction_count.unit_cost": 12.0}, {"Settings: Transaction count": 5676}),
        (
            {"selection.weights.benchmark": 1, "benchmark.ratio": 0.05, "balances.unpaid_losses": 500000},
            {"Change of method": -3380},
        ),
        ({"selection.amount": 30000}, {"Adjustment by judgment": 1620}),
        (
            {"closing_share.by_age.24": 0.5, "calendar.paid_aoe.2025": 38235 + 6499.5, "selection.amount": 30000},
            {"Unit costs and ratios": 2838, "Closing shares": 2310, "Adjustment by judgment": -3528},
        ),
    ],
    ids=lambda each: ", ".join(each),
)
def test_each_change_makes_its_own_step(values, expected):
    assert steps(counts_a_year_on(values)) == AS_EXPECTED | expected


def test_an_amount_typed_over_the_prior_indication_runs_off_with_it_and_is_given_up_last():
    found = steps(counts_a_year_on(prior=count_case(selection={"amount": 2 * 20715})))
    assert found == {
        "Prior reserve": 41430,
        "Expected payments": -28470,
        "New origin year": 21900,
        "Adjustment by judgment": -6480,
    }


def test_a_method_on_amounts_by_hand():
    """At 10%, origins 2023 and 2024 hold 30 and 120, and the paid pattern spends 30 and 80. But a year on, 2024 has 300
    of IBNR and 300 of case reserves, for which the method holds 45 and not 40. Origin 2025 is 4/3 of 2024."""
    as_expected = {
        "Prior reserve": 150,
        "Expected payments": -110,
        "Expected change in the base": 5,
        "New origin year": 160,
    }
    assert steps(losses_a_year_on()) == as_expected
    # All four years paid 7,000 of losses, so 1,400 more makes the ratio 30%.
    assert steps(losses_a_year_on({"calendar.paid_aoe.2025": 320 + 1400})) == as_expected | {
        "Unit costs and ratios": 410
    }
    # With 2024 at 2,880 reported, the held factor gives 3,200: 320 of IBNR and 480 of case reserves.
    assert steps(losses_a_year_on({"triangles.reported_losses.2024.24": 2880}))["Experience"] == 56 - 45


def test_the_prior_tail_is_held_when_the_oldest_origin_is_dropped():
    prior = loss_case(development={name: {"tail": 1.1} for name in ("paid_losses", "reported_losses")})
    review = apply_edits(losses_a_year_on(prior=prior), [(("first_origin_year",), 2023)])
    found = steps(review)
    # With the tail, origin 2025 has an ultimate of 4,400: 1,200 of IBNR and 1,600 of case reserves.
    assert found["New origin year"] == 200
    assert not [label for label in found if label.startswith("Factors")]


def test_annual_factors_are_not_held_on_quarterly_triangles():
    review = simulated_a_year_on(CLAIMS, 72)
    finer = set_values(review, {**QUARTERS, "triangles": simulated_data(CLAIMS, 84, **QUARTERS)["triangles"]})
    assert steps(finer) == steps(review)
    assert "periods have changed" in notes(finer)


def test_a_missing_year_of_expense_is_noted():
    assert "no paid AOE for 2025" in notes(counts_a_year_on({"calendar.paid_aoe.2025": None}))
    assert "no paid AOE" not in notes(counts_a_year_on())


def test_with_totals_alone_the_change_is_called_experience_and_the_notes_say_why():
    prior = project(benchmark={"ratio": 0.05}, balances={"unpaid_losses": 2000})
    review = set_values(roll_forward(prior), {"balances.unpaid_losses": 3000, "benchmark.ratio": 0.06})
    assert steps(review) == {"Prior reserve": 100, "Experience": 50, "Settings: Benchmark": 30}
    assert "no split in time" in notes(review)
    assert "no split by origin" in notes(review)


def test_segments_renamed_added_and_removed():
    prior = set_values(add_segment(count_case(), "Run-off"), {"selection.amount": 700}, "Run-off")
    review = counts_a_year_on(prior=count_case())
    review = apply_edits(review, [(("prior",), roll_forward(prior).prior), (("segments", 0, "name"), "Motor")])
    assert steps(review, 0) == AS_EXPECTED
    assert steps(review) == AS_EXPECTED | {"Prior reserve": 21415, "Segments removed": -700}
    assert "total_change" in [section.exhibit.key for section in Binder(review, lambda _share: None).sections]
    copied = add_segment(review, "All lines", copy_of=0)
    assert steps(copied, 1) == {"Segments added": 28380}
    assert steps(remove_segment(copied, 0)) == {
        "Prior reserve": 21415,
        "Segments added": 28380,
        "Segments removed": -21415,
    }


@pytest.mark.parametrize("values", [{"valuation_date": "2024-12-31"}, {"units": 1000}])
def test_reviews_that_cannot_be_compared_have_no_waterfall(values):
    review = set_values(counts_a_year_on(), values)
    assert analyse(review).summary()["change"] is None
    assert Catalogue(Analysis(review)).change.obstacle


def random_selections(random):
    choices = {
        "trend": random.uniform(-0.02, 0.1),
        "weights.report": random.uniform(1, 9),
        "weights.maintenance": random.random(),
        "round_counts": True,
        "development.reported_counts.by_age.12": random.uniform(1, 1.5),
        "development.paid_losses.rule": "simple 3",
        "development.reported_losses.tail": random.uniform(1, 1.1),
        "open_share.by_age.24": random.random(),
        "open_share.extra_years": random.randrange(4),
        "closing_share.rule": "simple 2",
        "ultimates.pure_ibnr_share": random.random(),
        "kittel.ratio": random.uniform(0.03, 0.1),
        "pool_relativity": random.uniform(0.5, 2),
        "selection.amount": random.uniform(1e5, 1e7),
        "selection.weights": {method: random.random() for method in random.sample(METHOD_IDS, 3)},
    }
    return dict(random.sample(sorted(choices.items()), 5))


@pytest.mark.parametrize("seed", range(4))
def test_it_adds_up_exactly_whatever_changes(seed):
    random, today = Random(seed), example("all-methods")
    if seed % 2:
        paid = [each.calendar.paid_aoe for each in today.segments]
        pool = {year: sum(each.get(year, 0) for each in paid) for year in paid[0]}
        edits = [(("segments", index, "calendar", "paid_aoe"), None) for index in range(3)]
        today = apply_edits(today, [*edits, (("pool", "paid_aoe"), pool)])
    prior = set_values(cut_back(today, 1), {"units": random.choice([1, 1000000])})
    for segment in prior.segments:
        prior = set_values(prior, random_selections(random), segment.name)
    review = roll_forward(prior)
    for segment in review.segments:
        review = set_values(review, random_selections(random), segment.name)
    decimals = Analysis(review).money.decimals
    summary = analyse(review).summary()
    before, after = (
        [as_printed(each["selected"], decimals) for each in either["segments"]]
        for either in (analyse(prior).summary(), summary)
    )
    changes = [*(each["change"] for each in summary["segments"]), summary["change"]]
    for change, start, end in zip(changes, [*before, sum(before)], [*after, sum(after)], strict=True):
        shown = [as_printed(amount, decimals) for amount in change.values()]
        assert (shown[0], math.fsum(shown)) == pytest.approx((start, end), abs=1e-6)
        assert change["New origin year"] > 0
