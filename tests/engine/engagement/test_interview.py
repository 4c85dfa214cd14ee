"""The questions, and the worksheet of minutes. All figures are made up."""

import pytest

from aoe_engine import AoeError, analyse, set_values
from aoe_engine.engagement.interview import roles, weights_from_minutes
from aoe_engine.project.changes import edit_segment
from tests.support.cases import count_case


def using(**minutes):
    project = count_case(minutes=minutes)
    return edit_segment(project, 0, weights_from_minutes(project.segments[0]))


def test_no_two_questions_share_the_id_that_answers_are_saved_under():
    ids = [question.id for role in roles() for question in role.questions]
    assert len(set(ids)) == len(ids) > 20


def test_minutes_add_up_by_kind_over_those_of_a_payment():
    [segment] = using(notice=20, coverage=30, investigation=70, bill=12, payment=8, closing=30, diary=10).segments
    assert list(dict(segment.weights).values()) == [6, 1, 1.5, 0.5, 0, 0]
    assert list(dict(segment.work_study.hours).values()) == pytest.approx([2, 1 / 3, 0.5, 1 / 6, 0, 0])


def test_with_no_time_for_a_payment_a_closing_is_the_unit():
    assert list(dict(using(notice=90, negotiation=20, closing=10).segments[0].weights).values()) == [3, 0, 1, 0, 0, 0]


def test_the_weights_and_the_hours_reach_the_reserve():
    """Past: 430 reports, 185 payments and 341 closings. To come: 300, 52.5 and 519."""
    project = set_values(using(notice=60, payment=15, closing=30), {"work_study.hourly_cost": 100})
    methods = analyse(project).summary()["segments"][0]["methods"]
    to_come = 300 * 60 + 52.5 * 15 + 519 * 30
    assert methods["transaction_count"]["reserve"] == pytest.approx(26760 * to_come / (430 * 60 + 185 * 15 + 341 * 30))
    assert methods["work_study"]["reserve"] == pytest.approx(100 * to_come / 60)


@pytest.mark.parametrize("minutes", [{}, {"notice": 0}])
def test_no_minutes_give_no_weights(minutes):
    with pytest.raises(AoeError, match="at least one task"):
        using(**minutes)
