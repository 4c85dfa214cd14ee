"""The sources of doubt, the confidence levels and the range."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

from aoe_engine import analyse, example, set_values
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.results.mack import add_mack_errors
from tests.support.cases import Worked, count_case, project
from tests.support.published import records

NO_DOUBT = dict.fromkeys((f"confidence.{key}" for key in ("chance", "development", "unit_cost", "trend", "pattern")), 0)


def summary(case, values):
    return analyse(set_values(case, values)).summary()


def level(mean, variation, probability):
    sigma = math.sqrt(math.log(1 + variation**2))
    return mean * math.exp(sigma * NormalDist().inv_cdf(probability) - sigma**2 / 2)


def sources(case):
    block = Worked(case).study.doubts.sources
    return dict(zip(block.axes[0].keys, block.value[:, 0]))


def test_the_levels_from_two_typed_sources():
    found = summary(example("transaction-count"), {**NO_DOUBT, "confidence.chance": 0.05, "confidence.pattern": 0.12})
    assert list(found["levels"]) == ["10", "25", "50", "60", "70", "75", "80", "90", "95"]
    for levels in (found["levels"], found["segments"][0]["levels"]):
        assert [levels[each] for each in ("50", "75", "90")] == approx([7_184_354, 7_839_869, 8_480_842], abs=0.5)
    assert (found["low"], found["high"]) == approx([level(found["selected"], 0.12, each) for each in (0.1, 0.9)])


def test_mack_s_error_on_his_own_example():
    paid = {}
    for row in records("mack/paid.csv"):
        paid.setdefault(str(2014 + int(row["origin"])), {})[12 * int(row["lag"])] = float(row["paid"])
    developed = Worked(project(2015, triangles={"paid_losses": paid})).study.book.development("paid_losses")
    exhibit = Exhibit("mack", "Mack", None, None)
    errors = add_mack_errors(exhibit, developed)
    variances = exhibit.table("mack_paid_losses")["variance"].value[0] / 1000
    assert list(variances[:4]) == approx([160, 37.7, 42.0, 15.2], rel=0.005)
    assert developed.ultimate.sum().number - developed.latest.sum().number == approx(18_680_856, abs=0.5)
    assert math.hypot(errors.process.number, errors.parameter.number) == approx(2_447_095, abs=0.5)


def test_the_sources_on_counts_by_hand():
    found = sources(set_values(count_case(), {"weights.report": 5}))
    assert found["chance"] == approx(math.sqrt(2 / (219 + 300)))  # open, and still to be reported
    assert found["unit_cost"] == approx(0.05)  # one year of paid AOE
    # The three years cost 14,235, 6,210 and 270, by the counts in `cases.COUNTS`.
    assert found["trend"] == approx(0.015 * (0.5 * 14235 + 1.5 * 6210 + 2.5 * 270) / 20715)


def test_better_evidence_narrows_the_doubt_about_the_pattern():
    kinds = ("judgment", "interview", "study")
    found = [sources(set_values(example("transaction-count"), {"cost_evidence": each}))["pattern"] for each in kinds]
    assert found == sorted(found, reverse=True) and found[-1] > 0


def test_weight_on_a_second_method_does_not_collapse_the_range():
    values = {"selection.weights.transaction_count": 0.75, "selection.weights.johnson": 0.25}
    found = summary(example("transaction-count"), values)
    methods = found["segments"][0]["methods"]
    assert all(found["low"] <= methods[key]["reserve"] <= found["high"] for key in ("transaction_count", "johnson"))
    assert found["high"] > 1.15 * found["selected"] and found["low"] < 0.85 * found["selected"]


def test_chance_is_diversified_over_segments_and_the_trend_is_not():
    for source, add_up in (("chance", lambda parts: math.hypot(*parts)), ("trend", sum)):
        found = summary(example("all-methods"), {**NO_DOUBT, f"confidence.{source}": 0.1})
        error = add_up([0.1 * each["selected"] for each in found["segments"]])
        assert found["levels"]["90"] == approx(level(found["selected"], error / found["selected"], 0.9))


@pytest.mark.parametrize(("chosen", "has_margin"), [(0.75, True), (0.25, False)])
def test_a_level_sets_the_margin_which_is_never_negative(chosen, has_margin):
    [found] = summary(example("transaction-count"), {"confidence.level": chosen})["segments"]
    assert found["with_margin"] == approx(found["levels"]["75"] if has_margin else found["selected"])


@pytest.mark.parametrize("values", [{"weights": None}, {"selection.margin": 5}])
def test_a_level_that_does_not_set_the_margin_is_an_open_point(values):
    found = summary(example("transaction-count"), {"confidence.level": 0.75, **values})
    assert "level_unused" in [point["id"] for point in found["open_points"]]
