"""Schedule P. In `count_case` the work of 2024 was 201, 675 and 1,800 units by origin, that of 2023 was 337.5 and
1,200, and that of 2022 was 600."""

import numpy as np
import pytest

from aoe_engine import analyse, example, save_project, set_values
from aoe_engine.cli import main
from tests.support.books import Book, Case, serious
from tests.support.cases import count_case, loss_case
from tests.support.export_projects import pool

WANTED = {"schedule_p.wanted": True}


def schedule(project, segment=None):
    return analyse(project).table("schedule_p", segment)


def texts(project):
    return " ".join(each["text"] for each in serious(analyse(set_values(project, WANTED)).summary()))


def test_by_hand_from_the_command_line(tmp_path, capsys):
    save_project(count_case(calendar={"paid_aoe": {2022: 6000, 2023: 15375, 2024: 26760}}), tmp_path / "a.aoe")
    assert main(["show", str(tmp_path / "a.aoe"), "schedule_p"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "origin,paid_aoe_in_year,paid_aoe,unpaid_aoe",
        "Prior,0,0,0",
        "2022,2010,11385,90",
        "2023,6750,18750,4200",
        "2024,18000,18000,16425",
    ]


def test_a_short_history_asks_for_opening_amounts():
    assert "Type the opening amount" in texts(count_case())
    opened = count_case(opening_aoe={2022: 9000, 2023: 0})
    assert schedule(opened).paid_aoe.tolist() == pytest.approx([0, 11010, 6750, 18000])
    assert "opening amount" not in texts(opened)
    assert "count twice" in texts(set_values(opened, {"opening_aoe.2024": 5}))


def test_the_older_rule_by_hand():
    # Half of 220 goes by payments of 200, 800 and 1,200; 11 to 2023 and 99 to 2024.
    assert schedule(loss_case()).paid_aoe_in_year.tolist() == pytest.approx([0, 10, 51, 159])
    assert schedule(loss_case()).paid_aoe.sum() == pytest.approx(380)


def test_prior_holds_the_older_origins_and_only_their_latest_payments():
    book = Book(2011, duration=3)
    project = Case(book, source="anniversaries", years_of_aoe=14).project()
    table, cost, events = schedule(project), book.cost("counts"), book.events
    assert list(table.index) == ["Prior", *map(str, range(2015, 2025))]
    origin = np.maximum(events.accident // 1, 2014)
    in_year = cost[events.time // 1 == 2024].groupby(origin).sum().tolist()
    to_date = cost[events.time < 2025].groupby(origin).sum().tolist()
    assert table.paid_aoe_in_year.tolist() == pytest.approx(in_year, rel=0.02)
    assert table.paid_aoe.tolist() == pytest.approx([in_year[0], *to_date[1:]], rel=0.02)


def test_an_older_insurers_early_years_do_not_all_go_to_the_first_origin():
    book = Book(2005)
    table = schedule(Case(book, source="anniversaries", from_year=2015, years_of_aoe=10).project())
    events = book.events
    truth = book.cost("counts")[(events.accident // 1 == 2015) & (events.time < 2025)].sum()
    assert table.paid_aoe["2015"] == pytest.approx(truth, rel=0.03)


def test_the_lines_add_up_to_the_ledger_and_the_carried_reserve():
    project = set_values(example("all-methods"), {"schedule_p.unpaid": "carried"})
    whole = schedule(project)
    assert whole.paid_aoe_in_year.sum() == pytest.approx(sum(each.calendar.paid_aoe[2025] for each in project.segments))
    assert whole.unpaid_aoe.sum() == sum(each.carried for each in project.segments)
    assert whole.values == pytest.approx(sum(schedule(project, each.name).values for each in project.segments))
    assert schedule(pool()).paid_aoe_in_year.sum() == pytest.approx(0.9 * 540000 + 0.25 * 82000)


def test_what_does_not_reconcile_is_a_point():
    assert "Needs that reserve" in texts(set_values(count_case(), {"schedule_p.unpaid": "carried"}))
    assert "Needs the latest year's paid AOE" in texts(example("loss-activity"))
    assert "at 31 December" in texts(example("self-insured"))
