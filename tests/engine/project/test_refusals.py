"""Bad input is refused, with its place and its reason."""

import math

import pytest

from aoe_engine import AoeError, set_values
from aoe_engine.errors import InvalidInputError
from aoe_engine.project.changes import add_segment, remove_segment
from tests.support.cases import count_case


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("triangles.reported_counts.2024.12", -1, "not negative"),
        ("triangles.reported_counts.2024.12", "many", "must be a number"),
        ("triangles.reported_counts.2024.12", True, "must be a number"),
        ("triangles.paid_losses.2024.12", math.nan, "must be a number"),
        ("triangles.paid_losses.2024.12", math.inf, "must be a number"),
        ("triangles.paid_losses.24.12", 1, "an origin is written"),
        ("triangles.paid_losses.2024.0", 1, "an age in months"),
        ("calendar.paid_aoe.2024", -1, "not negative"),
        ("open_share.by_age.12", 1.01, "from 0 to 1"),
        ("open_share.by_age.12", -0.01, "from 0 to 1"),
        ("open_share.by_age.12", math.nan, "from 0 to 1"),
        ("closing_share.by_age.12", 0, "above 0"),
        ("ohlsson.q", 2, "from 0 to 1"),
        ("earned_share", 0, "above 0"),
        ("trend", -1, "above −100%"),
        ("trend", 4, "at most 100%"),
        ("trend", math.nan, "above −100%"),
        ("johnson.trend", -1, "above −100%"),
        ("discount.rate", -1, "above −100%"),
        ("weights.report", -1, "not negative"),
        ("weights", {"report": 0, "payment": 0, "closing": 0}, "at least one weight"),
        ("development.paid_losses.by_age.12", 0, "above 0"),
        ("development.paid_losses.rule", "median", "an average such as"),
        ("development.paid_losses.tail", "weibull", "exponential"),
        ("valuation_date", "2024-12-30", "last day of a month"),
        ("weights.reprot", 1, "try report"),
    ],
)
def test_a_value_is_refused_at_its_place(key, value, reason):
    with pytest.raises(InvalidInputError) as refusal:
        set_values(count_case(), {key: value})
    assert reason in refusal.value.reason
    assert key.startswith(".".join(map(str, refusal.value.path)))
    assert refusal.value.path


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda case: set_values(case, {"first_origin_year": 2025}), "cannot be after"),
        (lambda case: set_values(case, {"first_origin_year": 1900}), "at most 100"),
        (lambda case: set_values(case, {"origin_months": 3}), "longer than an origin period"),
        (lambda case: set_values(case, {"trend": 0}, "Marine"), "no segment named"),
        (lambda case: set_values(add_segment(case, "Marine"), {"calendar.paid_aoe.2024": 1}), "several segments"),
        (lambda case: add_segment(case, "ALL LINES"), "same name"),
        (lambda case: add_segment(case, " "), "cannot be empty"),
        (lambda case: remove_segment(case, 0), "at least one segment"),
    ],
)
def test_a_change_that_does_not_fit_the_project_is_refused(change, reason):
    with pytest.raises(AoeError, match=reason):
        change(count_case())
