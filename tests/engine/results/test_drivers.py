"""How the expense is spent: drivers, shares, the published patterns, and when the pattern is decided."""

from random import Random

import pytest
from pytest import approx

from aoe_engine import AoeError, analyse, example, set_values
from aoe_engine.project.changes import save_scenario, under_scenario
from tests.support.cases import COUNTS, LOSSES, Worked, count_case, loss_case

FORTY = {
    "cost_shares.report": 0.4,
    "cost_shares.payment": 0.1,
    "cost_shares.closing": 0.1,
    "cost_shares.maintenance": 0.4,
}


def summary(project, values=None):
    return analyse(set_values(project, values or {})).summary()


def ids(found):
    return [point["id"] for point in found["open_points"]]


def test_the_published_example_s_drivers():
    table = analyse(example("transaction-count")).table("drivers")
    assert [table.index.name, *table.columns] == ["driver", "work", "future_work", "reserve", "share"]
    assert list(table.index) == ["report", "payment", "closing", "maintenance"]
    assert list(table.reserve) == approx([4_134_377, 14_940_880, 21_313_853, 19_781_500], abs=0.5)
    assert list(table.share) == approx([0.795, 0.064, 0.141, 0], abs=0.0005)


def test_typed_shares_give_the_reserve_that_they_mix():
    assert summary(example("transaction-count"), FORTY)["selected"] == approx(13_191_824, abs=0.5)


def test_the_drivers_on_losses_by_hand():
    # 2024 paid 220 of AOE, on 2,700 of losses reported and 2,200 paid. IBNR is 800, and 2,200 is unpaid.
    table = analyse(loss_case()).table("drivers")
    assert table.reserve.to_dict() == approx({"losses_reported": 220 * 800 / 2700, "losses_paid": 220})


@pytest.mark.parametrize("seed", range(8))
def test_the_reserve_is_the_mix_of_the_drivers_and_the_shares_give_the_weights_back(seed):
    random = Random(seed)
    weights = {f"weights.{kind}": random.uniform(0.1, 6) for kind in ("report", "payment", "closing", "maintenance")}
    by_age = {"age_relativity.36": 1.7} if seed % 2 else {}
    project = set_values(example("all-methods"), {**weights, **by_age, "selection.weights": {"transaction_count": 1}})
    name, results = project.segments[seed % 3].name, analyse(project)
    table, reserve = results.table("drivers", name), results.summary()["segments"][seed % 3]["selected"]
    assert (table.share * table.reserve).sum() == approx(reserve)
    shares = {f"cost_shares.{kind}": share for kind, share in table.share.items() if not kind.startswith("losses")}
    assert analyse(set_values(project, shares, name)).summary()["segments"][seed % 3]["selected"] == approx(reserve)


def test_an_undecided_reserve_is_provisional_and_spans_the_published_patterns():
    project = count_case()
    found = summary(project)
    brian = dict.fromkeys(("weights.report", "weights.maintenance"), 1)
    patterns = [summary(project, values)["selected"] for values in ({}, {"weights.report": 3}, brian)]
    assert (found["low"], found["high"]) == approx((min(patterns), max(patterns)))
    assert found["provisional"] and found["levels"] is None and found["segments"][0]["levels"] is None
    [point] = [each for each in found["open_points"] if each["id"] == "cost_pattern"]
    assert point["level"] == "check" and f"to {max(patterns):,.0f}" in point["text"]
    assert "80% of the department's cost is spent on opening claims" in point["text"]  # 2,150 of 2,676


def test_the_range_of_the_published_example_holds_its_authors_other_answer():
    found, other = summary(example("transaction-count")), summary(example("transaction-count"), {"weights.report": 3})
    assert not found["provisional"]
    assert found["low"] < other["selected"] < found["high"]


@pytest.mark.parametrize(
    ("values", "is_decided"),
    [
        ({"weights.report": 5}, True),
        ({"cost_shares.report": 0.5}, True),
        ({"selection.weights.brian": 1}, True),
        ({"methods": "johnson"}, True),
        ({"selection.weights.brian": 1, "selection.weights.transaction_count": 1}, False),
        ({"trend": 0.03}, False),
    ],
)
def test_what_decides_the_pattern(values, is_decided):
    found = summary(count_case(), values)
    assert (not found["provisional"], "cost_pattern" not in ids(found), found["levels"] is not None) == (
        is_decided,
    ) * 3


def test_emptying_the_weights_undoes_the_decision():
    assert summary(set_values(count_case(), {"weights.report": 4}), {"weights": None})["provisional"]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"cost_shares.report": -0.1}, "cost_shares.report"),
        ({"cost_shares.report": 0, "cost_shares.closing": 0}, "cannot all be 0"),
        ({"cost_shares.reopening": 0.2}, "has no counts of reopenings"),
        ({"confidence.level": 1.2}, "confidence.level"),
        ({"confidence.level": 0}, "confidence.level"),
        ({"confidence.chance": -0.1}, "confidence.chance"),
    ],
)
def test_a_bad_share_or_level_is_refused(values, cause):
    with pytest.raises(AoeError, match=cause):
        set_values(count_case(), values)


def test_with_no_work_on_open_claims_the_main_method_gives_way_to_one_on_amounts():
    triangles = {**LOSSES, "reported_counts": COUNTS["reported_counts"], "open_counts": COUNTS["open_counts"]}
    project = loss_case(triangles=triangles)

    def leader(values):
        methods = summary(project, values)["segments"][0]["methods"]
        return [key for key, each in methods.items() if each["weight"]]

    assert leader({}) == leader({"weights.report": 3}) == ["paid_to_paid"]
    assert leader({"weights.maintenance": 2}) == leader({"selection.gives_way": False}) == ["transaction_count"]
    assert "weights_unused" in ids(summary(project, {"weights.report": 3}))


def test_the_exhibit_says_why_a_method_is_set_aside():
    project = set_values(count_case(), {"methods": ["transaction_count", "johnson"]})
    # Johnson weighs 430 reports and 174.5 claim-years alike, so 29% is on the latter.
    assert Worked(project).study.drivers.set_aside() == [
        "The Johnson method is set aside: it puts 29% of the cost on looking after open claims, where the selection "
        "puts 0%."
    ]


def test_a_what_if_on_the_trend_does_not_restate_past_costs():
    paid = {2023: 18000, 2024: 26760}
    now = count_case(trend=0.03, calendar={"paid_aoe": paid}, complete_history=True)
    dearer = save_scenario(set_values(now, {"trend": 0.06}), "Dearer")
    tried = under_scenario(set_values(dearer, {"trend": 0.03}), "Dearer")
    # The weighted work of the two years is 1,537.5 and 2,676, and that to come is 1,423.5, 621 and 27.
    unit = (18000 * 1.03 + 26760) / (1537.5 + 2676)
    assert analyse(tried).selected == approx(unit * (1423.5 * 1.06 + 621 * 1.06**2 + 27 * 1.06**3))
    [shift] = [each for each in Worked(now).study.shifts.result if each.assumption.key == "trend"]
    assert shift.up == approx(unit * (1423.5 * 1.04 + 621 * 1.04**2 + 27 * 1.04**3))
