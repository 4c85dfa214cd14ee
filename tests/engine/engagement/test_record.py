"""The log, and the lock on a final review. All figures are made up."""

import csv
import datetime as dt

import pytest

from aoe_engine import AoeError, load_project, save_project, set_values
from aoe_engine.cli import main
from aoe_engine.engagement.record import log_rows, with_entry
from aoe_engine.project.changes import add_segment, remove_segment, save_scenario
from aoe_engine.project.edits import apply_edits
from tests.support.cases import count_case, rows

CHANGES = {
    "a weight": lambda project: apply_edits(project, [(("segments", 0, "weights", "report"), 3)]),
    "a note": lambda project: apply_edits(project, [(("segments", 0, "notes", "trend"), "Budget")]),
    "an answer": lambda project: apply_edits(project, [(("review", "answers", "pay"), "3%")]),
    "the narrative": lambda project: apply_edits(project, [(("review", "narrative", "purpose"), {"text": "Mine"})]),
    "the pool's basis": lambda project: apply_edits(project, [(("pool", "basis"), "shares")]),
    "a scenario saved over": lambda project: save_scenario(project, "Base"),
    "a segment": lambda project: add_segment(project, "Motor"),
}


def step(project, values):
    return with_entry(project, set_values(project, values), "Edit")


def with_scenario():
    return set_values(save_scenario(count_case(), "Base"), {"trend": 0.02})


def test_an_entry_says_what_from_to_when_and_the_effect():
    start = dt.datetime.now().astimezone().replace(microsecond=0)
    project = step(step(count_case(), {"transaction_count.unit_cost": 12.0}), {"transaction_count.unit_cost": 8.0})
    assert [row[1:-1] for row in log_rows(project)] == [
        ["Edit", "Transaction count, unit cost", "12", "8", "-8,286", "16,572"],
        ["Edit", "Transaction count, unit cost", "weighted", "12", "+4,143", "24,858"],
    ]
    assert all(start <= entry.when <= dt.datetime.now().astimezone() for entry in project.review.log)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"trend": 0.035}, ["Trend", "0%", "3.5%"]),
        ({"triangles.open_counts.2023.24": 61}, ["Open counts, 2023, 24", "60", "61"]),
        ({"calendar.paid_aoe.2024": None}, ["Paid AOE, 2024", "26,760", "none"]),
        (
            {"development.reported_counts.by_age.12": 1.45},
            ["Factor for reported counts from 12 months", "as for all ages", "1.45"],
        ),
        ({"round_counts": True}, ["Round counts", "no", "yes"]),
        ({"work_study.hours.payment": 1 / 6}, ["Work study, hours, payment", "none", "0.166667"]),
        ({"name": "Motor"}, ["Name of the segment", "All lines", "Motor"]),
        ({"pool.basis": "shares"}, ["Pool, basis", "transactions", "shares"]),
        ({"review.narrative.purpose.text": "Mine"}, ["Narrative, purpose and scope", "the draft", "Mine"]),
    ],
)
def test_changes_are_put_in_words(values, said):
    assert [row[2:5] for row in log_rows(step(count_case(), values))] == [said]


def test_no_reserve_is_not_shown_as_a_fall_to_zero():
    assert log_rows(step(count_case(), {"calendar.paid_aoe.2024": None}))[0][5:7] == ["", "none"]


def test_a_long_step_lists_its_first_changes_and_counts_the_rest():
    triangle = rows([1, 2, 3], [4, 5], [6])
    tables = {f"triangles.{name}": triangle for name in ("paid_losses", "paid_dcc", "revision_counts")}
    logged = log_rows(step(count_case(), tables))
    assert (len(logged), logged[-1][2]) == (13, "and 6 more")


def test_with_several_segments_each_is_named_and_the_effect_is_on_their_total():
    one = count_case()
    two = with_entry(one, add_segment(one, "Copy", 0), "Add")
    edited = with_entry(two, set_values(two, {"selection.amount": 20000}, "Copy"), "Edit")
    assert [row[2:-1] for row in log_rows(with_entry(edited, remove_segment(edited, 0), "Remove"))] == [
        ["Segment All lines", "present", "removed", "-20,715", "20,000"],
        ["Copy: Selected reserve", "none", "20,000", "-715", "40,715"],
        ["Segment Copy", "none", "added", "+20,715", "41,430"],
    ]


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_every_change_is_logged_in_a_draft_and_refused_in_a_final_review(change):
    draft = with_scenario()
    assert len(with_entry(draft, change(draft), "Edit").review.log) == 1
    final = step(draft, {"review.status": "final"})
    with pytest.raises(AoeError, match="final"):
        with_entry(final, change(final), "Edit")


def test_the_walkthroughs_ticks_are_neither_logged_nor_locked():
    final = step(count_case(), {"review.status": "final"})
    ticked = apply_edits(final, [(("segments", 0, "steps_done", "selection.compare"), True)])
    assert with_entry(final, ticked, "Tick") == ticked


def test_marking_final_dates_a_review_that_has_no_date():
    assert step(count_case(), {"review.status": "final"}).review.date == dt.date.today()
    dated = step(count_case(), {"review.status": "final", "review.date": "2025-02-10"})
    assert dated.review.date == dt.date(2025, 2, 10)


def test_the_command_honours_the_lock_until_it_is_reopened(tmp_path, capsys):
    path, data = tmp_path / "review.aoe", tmp_path / "counts.csv"
    data.write_text("Origin,Age,Reported counts\n2022,36,181\n2023,24,300\n2024,12,300\n")
    save_project(count_case(), path)
    take_in = ["import", str(path), str(data), "--merge"]
    assert main(["set", str(path), "review.status=final"]) == 0
    locked = path.read_bytes()
    for command in (
        ["set", str(path), "trend=3%"],
        ["set", str(path), "review.status=draft", "trend=3%"],
        ["set", str(path), "review.log="],
        take_in,
    ):
        assert main(command) == 1
        assert "final" in capsys.readouterr().err
        assert path.read_bytes() == locked
    assert main(["set", str(path), "review.status=draft"]) == main(take_in) == 0
    assert load_project(path).segments[0].triangles.reported_counts["2022"][36] == 181
    capsys.readouterr()
    main(["log", str(path)])
    assert [row[2:5] for row in csv.reader(capsys.readouterr().out.splitlines())] == [
        ["What", "From", "To"],
        ["Reported counts, 2022, 36", "180", "181"],
        ["Review, status", "final", "draft"],
        ["Review, status", "draft", "final"],
    ]


def test_a_final_review_takes_no_file_even_if_its_figures_are_the_same(tmp_path):
    path, data = tmp_path / "review.aoe", tmp_path / "counts.csv"
    data.write_text("Origin,Age,Reported counts\n2022,36,180\n2023,24,300\n2024,12,300\n")
    final = set_values(count_case(), {"review.status": "final"})
    save_project(final, path)
    assert main(["import", str(path), str(data), "--merge"]) == 1
    assert load_project(path) == final
