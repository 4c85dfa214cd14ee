"""One pool of expense. In 2024 the first segment has 2,676 units of work and 2,200 paid; the second 1,324 and 800."""

import math

import pytest
from pytest import approx

from aoe_engine import Project, analyse, set_values
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.summary import summarise
from tests.support.cases import COUNTS, LOSSES


def pooled(pool=None, first=None, second=None):
    calendar = {"reported_claims": {2024: 200}, "transactions": {2024: 324}, "closed_claims": {2024: 100}}
    segments = [
        {"name": "First", "triangles": COUNTS | LOSSES},
        {"name": "Second", "calendar": {**calendar, "paid_losses": {2024: 800}}},
    ]
    pool = {"paid_aoe": {2024: 40000}, **(pool or {})}
    case = Project(valuation_date="2024-12-31", first_origin_year=2022, pool=pool, segments=segments)
    return Analysis(set_values(set_values(case, first or {}, "First"), second or {}, "Second"))


def latest_paid(analysis):
    return [study.paid_aoe.value[-1, 0] for study in analysis.studies]


CATEGORIES = {"Pay": {"aoe_share": 0.5, "paid": {2024: 6000}}, "Fees": {"paid": {2024: 1000}}}


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ({}, [26760, 13240]),
        ({"second": {"pool_relativity": 2}}, [40000 * 2676 / 5324, 40000 * 2648 / 5324]),
        ({"pool": {"basis": "paid_losses"}}, [40000 * 22 / 30, 40000 * 8 / 30]),
        ({"pool": {"basis": "shares"}, "first": {"pool_share": 3}, "second": {"pool_share": 1}}, [30000, 10000]),
        ({"pool": {"paid_aoe": {}, "categories": CATEGORIES}}, [2676, 1324]),
        ({"second": {"calendar.paid_aoe.2024": 5}}, [40000, 5]),
    ],
)
def test_the_split(changes, parts):
    assert latest_paid(pooled(**changes)) == approx(parts)


def test_the_methods_run_on_the_segments_part():
    assert pooled().studies[0].comparison.selected.number == approx(20715)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"pool": {"basis": "shares"}, "first": {"pool_share": 1}}, "cannot be split"),
        ({"pool": {"basis": "paid_losses"}, "second": {"calendar.paid_losses.2024": -5}}, "negative basis"),
        ({"pool": {"basis": "shares"}, "first": {"pool_share": 0}, "second": {"pool_share": 0}}, "Not used"),
        ({"pool": {"paid_aoe": {}, "categories": {**CATEGORIES, "Rent": {}}}}, "Type 0"),
    ],
)
def test_a_pool_that_cannot_be_split_says_why(changes, reason):
    analysis = pooled(**changes)
    assert all(map(math.isnan, latest_paid(analysis)))
    assert reason in " ".join(summarise(analysis)["warnings"])


def test_an_edit_to_one_segment_reaches_the_others_through_the_pool():
    before = pooled()
    after = Analysis(set_values(before.project, {"calendar.paid_aoe.2024": 5}, "Second"), before)
    assert after.studies[0].comparison.selected.number == approx(20715 * 40000 / 26760)


@pytest.mark.parametrize("times", [0.2, 3, 1000])
def test_only_the_proportions_of_a_segments_weights_matter(times):
    weights = {"weights.report": 5 * times, "weights.payment": times, "weights.closing": times}
    assert latest_paid(pooled(second=weights)) == approx([26760, 13240])
    assert pooled(first=weights).studies[0].selected == approx(20715)


def test_with_no_weight_on_payments_a_closing_is_the_unit():
    """The second segment has 200 reports and 100 closings."""
    weights = {"weights.report": 8, "weights.payment": 0, "weights.closing": 2}
    assert latest_paid(pooled(second=weights))[1] == approx(40000 * 900 / (2676 + 900))


def test_a_year_that_lacks_the_basis_takes_the_nearest_years_shares_and_says_so():
    analysis = pooled({"paid_aoe": {2022: 30000, 2023: 36000, 2024: 40000}})
    assert analysis.studies[1].paid_aoe.value[:, 0] == approx([0.331 * paid for paid in (30000, 36000, 40000)])
    assert any(
        "split like the nearest year" in each["text"] for each in analyse(analysis.project).summary()["open_points"]
    )
