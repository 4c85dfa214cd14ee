"""Notes that are not worth reading are left out, and nothing else is."""

import math

import pytest

from aoe_engine import analyse, set_values
from aoe_engine.points.accepting import with_acceptance
from aoe_engine.points.joining import joined
from aoe_engine.points.point import Point
from aoe_engine.points.trifles import without_trifles
from aoe_engine.results.analysis import Analysis
from tests.support.books import ordinary
from tests.support.cases import copies_of
from tests.support.mutual import GROWTH, with_true_costs, year_end


def ids(project):
    return {each["id"] for each in analyse(project).summary()["open_points"]}


@pytest.mark.parametrize(
    ("found", "stays"),
    [
        ([("note", 0.019)], False),  # a quarter of 1.9% is 0.475% of the total
        ([("note", -0.021)], True),
        ([("note", 0.011), ("note", -0.011)], True),
        ([("note", math.nan), ("note", 0.0)], True),
        ([("check", 0.0), ("note", 0.0)], True),
        ([("stop", 0.0)], True),
    ],
)
def test_a_note_is_weighed_over_all_its_segments_against_the_total_of_four_equal_ones(found, stays):
    points = [
        Point("odd", level, "Odd.", "comparison", segment=f"Line {at}", worth=worth)
        for at, (level, worth) in enumerate(found)
    ]
    assert without_trifles(Analysis(copies_of(ordinary(), 4)), points) == (points if stays else [])


def test_a_trifle_that_was_accepted_is_still_disclosed():
    points = [Point("odd", "note", "Odd.", "comparison", worth=0.0)]
    assert without_trifles(Analysis(with_acceptance(ordinary(), *joined(points), "Seen.")), points) == points


def test_the_mutual_has_no_note_on_methods_without_weight_or_on_its_oldest_year_s_ibnr():
    assert ids(year_end()) == {"cost_pattern", GROWTH, "years_left_out", "firm"}


def test_a_condition_is_noted_once_its_method_has_weight():
    assert "bias:late_work" in ids(with_true_costs(year_end()))


def test_counts_of_payments_are_missed_only_where_payments_have_a_cost():
    project = with_true_costs(year_end())
    assert "bias:no_transactions" not in ids(project)
    assert "bias:no_transactions" in ids(set_values(project, {"weights.payment": 50}))


def test_negative_ibnr_is_noted_where_it_is_large():
    project = set_values(year_end(), {"ultimates.losses.2024": 4_000_000}, "Auto Liability")
    assert any("negative_ibnr" in id for id in ids(project))
