"""Administrator's fees and cost by age. The hand figures rest on the projection written out in `cases`."""

import pytest

from aoe_engine import AoeError, analyse, example, set_values
from tests.support.books import serious
from tests.support.cases import count_case
from tests.support.examples import EMPLOYER


def by_fees(**fees):
    return count_case(calendar={}, fees=fees)


def ids(project):
    return [point["id"] for point in serious(analyse(project).summary())]


def test_the_check_figures_on_the_published_example():
    published = example("transaction-count")
    fees = {"fees.report": 1000, "fees.annual": 400, "fees.covered_years": 2, "fees.takeover": 50}
    assert round(analyse(set_values(published, fees | {"selection.weights.fees": 1})).selected) == 9_634_383
    by_age = analyse(set_values(published, {"age_relativity.36": 1.5, "age_relativity.72": 2}))
    assert round(by_age.selected) == 9_920_935
    assert round(by_age.table("weight_grid.reserve").loc["As selected", "As selected"]) == 9_920_935


@pytest.mark.parametrize(
    ("fees", "expected"),
    [
        ({"report": 10}, 3000),
        ({"takeover": 2}, 2 * 219),
        ({"annual": 1}, 219 + 108 + 27),
        ({"annual": 1, "covered_years": 2}, 69 + 108 + 27),
        ({"annual": 1, "covered_years": 2.5}, 9 + 18 + 27),
        ({"report": 10, "prepaid": 500}, 3000),
        ({"report": 10, "prepaid": 500, "deduct_prepaid": True}, 2500),
        ({"report": 10, "prepaid": 5000, "deduct_prepaid": True}, 0),
    ],
)
def test_fees_by_hand_with_no_paid_aoe(fees, expected):
    [segment] = analyse(by_fees(**fees)).summary()["segments"]
    assert segment["selected"] == pytest.approx(expected)
    assert sum(segment["by_origin"].values()) == sum(segment["by_year"].values()) == expected


def test_the_employer_is_near_what_its_claims_will_be_charged():
    found = analyse(example("self-insured")).summary()
    for segment, (book, fees) in zip(found["segments"], EMPLOYER.values()):
        claims, due = book.claims, 0.0
        for k in range(1, 50):
            start = 2025 + k
            is_charged = (claims.report < start) & (claims.close >= start) & (start - claims.accident // 1 >= 2)
            new = claims.report.between(start, start + 1).sum()
            due += 1.03**k * (fees["report"] * new + fees.get("annual", 0) * is_charged.sum())
        assert segment["selected"] == pytest.approx(due, rel=0.25)  # some 70 claims for life leave much to chance
    assert serious(found) == []


def test_doubts_about_fees():
    assert "fee_for_new_claims" in ids(by_fees(annual=400))
    assert "fee_units:fees.report" in ids(set_values(by_fees(report=1000), {"units": 1000, "units_before": None}))
    assert "fees_unused" in ids(count_case(fees={"report": 10}))
    assert analyse(set_values(count_case(fees={"report": 10}), {"job": "fees"})).selected == 3000


def test_cost_by_age_by_hand():
    # At 36 months 2024 had 5 × 30 + 51 units, which now count twice. So do 60 + 90 reports and 9 + 120 + 180 closings.
    work_left = 2071.5 + 5 * 150 + 309
    assert analyse(count_case(age_relativity={36: 2})).selected == pytest.approx(26760 / (2676 + 201) * work_left)
    assert analyse(count_case(age_relativity={12: 3})).selected == pytest.approx(20715)
    assert "age_unused" in ids(count_case(age_relativity={36: 2}, selection={"weights": {"johnson": 1}}))


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("fees.annual", -1, "not negative"),
        ("age_relativity.36", 0, "above 0"),
        ("run_off.fixed_share", 30, "from 0 to 1"),
        ("run_off.fixed_by_year.2", -0.1, "from 0 to 1"),
        ("exposure_growth", -1.5, "from −100%"),
        ("accounting_date", "2024-09-30", "cannot be before the valuation date"),
        ("accounting_date", "2027-01-31", "at most 24 months"),
        ("accounting_date", "2025-03-30", "last day of a month"),
    ],
)
def test_what_cannot_be_is_refused(key, value, said):
    with pytest.raises(AoeError, match=said):
        set_values(count_case(), {key: value})
