"""Two projects compared. `count_case` has 300 reports and 571.5 other transactions to come, at 10 a unit."""

import json
import random

import pytest

from aoe_engine import AoeError, analyse, compare_projects, example, save_project, set_values
from aoe_engine.cli import main
from aoe_engine.engagement.record import log_rows, with_entry
from aoe_engine.project.changes import add_segment
from aoe_engine.project.units import converted
from tests.support.cases import count_case
from tests.support.reports import print_project


def test_each_difference_is_listed_and_has_its_step():
    values = {"calendar.paid_aoe.2024": 53520, "transaction_count.unit_cost": 30, "selection.amount": 60000}
    found = compare_projects(count_case(), set_values(count_case(), values))
    assert (found["first"], found["second"]) == (20715, 60000)
    assert found["steps"] == {"Data": 20715, "Settings: Transaction count": 20715, "Adjustment by judgment": -2145}
    assert [tuple(each.values()) for each in found["differences"]] == [
        ("Transaction count, unit cost", "weighted", "30"),
        ("Selected reserve", "none", "60,000"),
        ("Paid AOE, 2024", "26,760", "53,520"),
    ]


def test_other_units_and_other_words_are_no_difference():
    other = set_values(converted(count_case(), 1000), {"review.firm": "Another", "notes.trend": "Flat"})
    found = compare_projects(other, count_case())
    assert (found["steps"], found["differences"]) == ({}, [])


def test_segments_that_only_one_has():
    first, second = (
        set_values(add_segment(count_case(), name), {"selection.amount": amount}, name)
        for name, amount in (("Old", 700), ("New", 50))
    )
    assert compare_projects(first, second)["steps"] == {"Segments left out": -700, "Segments added": 50}


@pytest.mark.parametrize("seed", range(3))
def test_the_steps_lead_from_one_reserve_to_the_other(seed):
    draw, base = random.Random(seed), example("transaction-count")
    keys = [
        "trend",
        "weights.closing",
        "open_share.by_age.36",
        "age_relativity.48",
        "selection.weights.johnson",
        "development.reported_counts.tail",
    ]
    first, second = (
        set_values(base, {key: draw.uniform(0.02, 0.9) + ("tail" in key) for key in draw.sample(keys, 4)}) for _ in "ab"
    )
    found = compare_projects(first, second)
    assert found["first"] == round(analyse(first).selected)
    assert found["first"] + sum(found["steps"].values()) == round(analyse(second).selected)


def test_projects_that_cannot_be_compared():
    with pytest.raises(AoeError, match="one is in USD, and the other in EUR"):
        compare_projects(count_case(), set_values(count_case(), {"currency": "EUR"}))
    with pytest.raises(AoeError, match="one has All lines, and the other Homeowners"):
        compare_projects(count_case(), example("all-methods"))
    found = compare_projects(count_case(), set_values(count_case(), {"calendar.paid_aoe": None}))
    assert (found["second"], len(found["differences"])) == (None, 1)
    assert "no selected reserve" in found["notes"][0]


def test_from_the_command_line(tmp_path, capsys):
    paths = [str(tmp_path / name) for name in ("a.aoe", "b.aoe")]
    for path, paid in zip(paths, (26760, 53520)):
        save_project(count_case(calendar={"paid_aoe": {2024: paid}}), path)
    assert main(["compare", *paths]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["Data", "20,715"] in lines
    assert ["Paid", "AOE,", "2024:", "26,760", "->", "53,520"] in lines
    assert main(["compare", *paths, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["second"] == 41430


def test_the_log_says_who_and_the_report_names_both(monkeypatch):
    monkeypatch.setenv("AOE_USER", "The preparer")
    people = {"review.author": "=The preparer", "review.reviewer": "#The reviewer"}
    review = with_entry(count_case(), set_values(count_case(), people | {"peer": count_case(trend=0.1)}), "Name them")
    assert log_rows(review)[0][-1] == "The preparer"
    printed = print_project(review, size="standard")
    for text in (
        "Prepared by =The preparer",
        "Reviewed by #The reviewer",
        "Trend: from 10% to 0%",
        "From the other estimate",
    ):
        assert printed.has(text), text
    assert print_project(review, size="brief").has("#The reviewer")
