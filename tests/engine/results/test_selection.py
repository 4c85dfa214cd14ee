"""From the indications to one reserve."""

import math

import pytest
from pytest import approx

from aoe_engine import Project, analyse, set_values
from tests.support.cases import COUNTS, LOSSES, METHOD_IDS, Worked, count_case, loss_case, named


def both(values):
    """The transaction count gives 20,715, and the benchmark 11,000."""
    return set_values(count_case(triangles=COUNTS | LOSSES, benchmark={"ratio": 5}), values)


def summary(case):
    return analyse(case).summary()["segments"][0]


def test_the_common_scales():
    table = Worked(both({})).tables["comparison.indications"]
    assert [block.value[0, 0] for block in table.blocks] == approx([20715, 20715 / 26760, 20715 / 2200, 20715 / 519, 1])


def test_the_first_method_that_can_run_is_the_default():
    found = summary(loss_case())
    assert tuple(found["methods"]) == (*METHOD_IDS, "fees")
    assert [key for key, method in found["methods"].items() if method["weight"]] == ["paid_to_paid"]
    assert found["selected"] == approx(150)


@pytest.mark.parametrize(
    ("selection", "selected"),
    [
        ({"weights": {"transaction_count": 3, "benchmark": 1}}, (3 * 20715 + 11000) / 4),
        ({"weights": {"benchmark": 1, "staffing": 5}}, 11000),
        ({"weights": {"benchmark": 1}, "amount": 12345}, 12345),
        ({"weights": {"benchmark": 0}}, None),
        ({"weights": {"staffing": 1}}, None),
    ],
)
def test_the_selected_reserve(selection, selected):
    assert analyse(both({"selection": selection})).selected == approx(selected)


def test_the_range_the_margin_and_the_carried_reserve():
    found = summary(both({"selection.margin_rate": 0.1, "carried": 25000, "selection.range": "all"}))
    reserves = [method["reserve"] for method in found["methods"].values() if method["reserve"]]
    assert (found["low"], found["high"]) == (min(reserves), max(reserves))
    assert [found["margin"], found["with_margin"], found["difference"]] == approx([2071.5, 22786.5, 2213.5])
    typed = summary(both({"selection": {"margin_rate": 0.1, "margin": 5, "low": 30000}}))
    assert typed["with_margin"] == approx(20720)
    assert any("low estimate is above" in warning for warning in typed["warnings"])


def test_a_range_can_span_the_methods_with_weight_or_the_sensitivities_of_the_only_one():
    chosen = {"selection.range": "weighted_or_sensitivity"}
    two = summary(both({**chosen, "selection.weights": {"transaction_count": 2, "benchmark": 3, "johnson": 0}}))
    assert (two["low"], two["high"]) == approx((11000, 20715))
    one = summary(both(chosen))  # nothing moves it further than a tenth on the unit cost does
    assert (one["low"], one["high"]) == approx((0.9 * 20715, 1.1 * 20715))
    typed = summary(both({**chosen, "selection.amount": 30000, "selection.high": 40000}))
    assert (typed["low"], typed["high"]) == approx((27000, 40000))


def test_the_splits_mix_the_methods_own():
    found = summary(both({"selection.weights": {"transaction_count": 2, "benchmark": 3}}))
    assert list(found["by_origin"].values()) == [36, 1680 + 1200, 6570 + 5400]
    assert list(found["by_year"].values()) == [5694 + 4800, 2484 + 1800, 108]


def test_a_typed_amount_follows_the_indications_split():
    assert list(summary(both({"selection.amount": 41430}))["by_origin"].values()) == [180, 8400, 32850]


def test_with_no_basis_there_is_no_split_and_no_discounting():
    worked = Worked(loss_case(triangles={}, selection={"amount": 100}))
    assert worked.outcome.by_origin is worked.outcome.by_year is None
    assert math.isnan(worked.outcome.figures["discounted"].number)
    assert "no split by origin" in worked.notes("results.summary")


def test_segments_of_different_lengths_add_up():
    young = {"name": "Young", "first_origin_year": 2024, "calendar": {"paid_aoe": {2024: 6000}}}
    young["triangles"] = {"reported_counts": {"2024": {12: 120}}, "open_counts": {"2024": {12: 0}}}
    young["ultimates"] = {"counts": {"2024": 132}}  # twelve claims at 6 units, which cost 6,000 ÷ 720 each
    case = Project(valuation_date="2024-12-31", first_origin_year=2022, segments=[count_case().segments[0], young])
    totals = Worked(case).analysis.totals
    assert named(totals.table("by_segment"), "Selected reserve, total").number == 21315
    assert named(totals.table("by_origin"), "Reserve, total").value.ravel().tolist() == [90, 4200, 16425 + 600]
    assert named(totals.table("by_year"), "Reserve, total").value.ravel().tolist() == [14235 + 600, 6210, 270]
