"""An acceptance outlasts a roll forward while its figures hold."""

import datetime as dt
from dataclasses import replace

import pytest

from aoe_engine import analyse, load_project, roll_forward, save_project
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.disclosure import disclosed
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.accepting import acceptance_in_words, is_accepted, with_acceptance
from aoe_engine.points.joining import joined
from aoe_engine.points.listing import OpenPoints
from aoe_engine.points.point import Point
from aoe_engine.results.analysis import Analysis
from tests.support.books import ordinary
from tests.support.mutual import GROWTH, first_quarter, with_true_costs, year_end


def all_accepted(project, reason):
    for doubt in joined(OpenPoints(Analysis(project)).open):
        project = with_acceptance(project, doubt, reason)
    return project


def test_the_mutual_s_growth_stays_accepted_in_its_first_quarter(tmp_path):
    """The bias goes from 5.4%, 1.6% and 6.6% to 5.4%, 1.5% and 6.6%."""
    save_project(first_quarter(all_accepted(year_end(), "Prudent.")), tmp_path / "march.aoe")
    project = load_project(tmp_path / "march.aoe")
    still_open = {each["id"] for each in analyse(project).summary()["open_points"]}
    assert still_open == {"cleared:ultimates", "earned_share:2026"}
    [growth] = [each for each in disclosed(Catalogue(Analysis(project)), range(3)) if "overstate" in each.text]
    assert (growth.state, growth.remark) == ("Accepted", "Reason, from the review at 31 Dec 2025: Prudent.")
    assert roll_forward(project, "2026-06-30").segments[0].accepted[GROWTH].carried_from == dt.date(2025, 12, 31)


def test_the_mutual_s_open_share_comes_back_and_says_why():
    """It goes from 2.61% to 2.26%, which is 13% less. The note on the trend has no figures, and stays accepted."""
    project = first_quarter(all_accepted(with_true_costs(year_end()), "Two old claims."))
    found = {each["id"]: each["text"] for each in analyse(project).summary()["open_points"]}
    assert set(found) == {"earned_share:2026", "open_share:open_share_ratios"}
    assert found["open_share:open_share_ratios"].endswith(
        "It was accepted in the review at 31 Dec 2025, and is open again because its figures have moved by over 10%. "
        "The reason then: Two old claims."
    )


@pytest.mark.parametrize(
    ("then", "now", "why"),
    [
        ({}, {"figures": (91.0,)}, None),
        ({}, {"figures": (89.0,)}, "its figures have moved by over 10%"),
        ({}, {"figures": (112.0,)}, "its figures have moved by over 10%"),
        ({}, {"level": "note"}, None),
        ({}, {"level": "stop"}, "it has become more serious"),
        ({}, {"row": 2}, "it is now about another figure"),
        ({"is_of_its_date": True}, {}, "it has to be judged in each review"),
        ({"figures": ()}, {}, "it has to be judged in each review"),
        ({"figures": (), "level": "note"}, {}, None),
    ],
)
def test_what_holds_in_a_later_review(then, now, why):
    project = ordinary()
    block = Analysis(project).studies[0].book.triangles["reported_counts"]
    point = replace(Point("odd", "check", "Odd.", Cell(block, 1), figures=(100.0,)), **then)
    project = with_acceptance(project, *joined([point]), "Known.")
    assert is_accepted(point, project.accepted)
    rolled, changes = roll_forward(project), dict(now)
    point = replace(point, place=Cell(block, changes.pop("row", 1)), **changes)
    assert is_accepted(point, rolled.accepted) == (why is None)
    assert why is None or f"open again because {why}." in acceptance_in_words(rolled, point)
    assert is_accepted(point, with_acceptance(rolled, *joined([point]), "Still known.").accepted)
