"""Accepting a point, and what the command, the report and the workbook disclose."""

import io
import json
import shlex

import openpyxl
import pytest

import aoe_engine as aoe
from aoe_engine.cli import main
from aoe_engine.project.changes import add_segment
from tests.support.books import ordinary, serious
from tests.support.reports import print_project
from tests.support.spreadsheets import Exported

ID, REASON = "aoe_out_of_line:2024", '=1+1 #[Outsourced] "that" <b>year</b>'


@pytest.fixture
def command(tmp_path, capsys):
    """Runs `aoe` on a project whose latest paid AOE is in thousands."""
    path = tmp_path / "review.aoe"
    aoe.save_project(aoe.set_values(ordinary(), {"calendar.paid_aoe.2024": 488}), path)

    def run(name, *arguments, fails=False):
        assert bool(main([name, str(path), *arguments])) == fails
        return capsys.readouterr()[fails]

    run.path, run.ids = path, lambda: [each["id"] for each in serious(json.loads(run("run", "--json")))]
    return run


def test_run_prints_the_point_with_a_fix_that_set_takes(command):
    printed = command("run")
    assert "Open points: 1" in printed and "stop  Paid AOE (2024) is 488," in printed
    command("set", *shlex.split(printed.partition("Fix (+")[2].splitlines()[0].partition("): ")[2]))
    assert "Open points: none" in command("run")


def test_notes_are_printed_on_request(command):
    command("set", "review.firm=")
    assert "names no firm" not in command("run") and "names no firm" in command("run", "--notes")


def test_an_accepted_point_is_logged_and_comes_back_when_its_figures_change(command):
    command("accept", ID, REASON)
    assert command.ids() == [] and "Outsourced" in command("log")
    command("set", "calendar.paid_aoe.2024=490")
    assert command.ids() == []
    command("set", "calendar.paid_aoe.2024=4900")
    assert command.ids() == [ID]


def test_it_can_be_opened_again(command):
    command("accept", ID, REASON)
    command("accept", ID, "")
    assert command.ids() == [ID]


def test_what_cannot_be_accepted(command):
    assert ID in command("accept", "nothing", "Why", fails=True)
    assert "Give the reason" in command("accept", ID, "  ", fails=True)
    aoe.save_project(add_segment(aoe.load_project(command.path), "Marine", copy_of=0), command.path)
    assert "Marine" in command("accept", ID, "Why", fails=True)
    command("set", "review.status=final")
    assert "final" in command("accept", ID, "Why", "--segment", "Marine", fails=True)


def test_once_a_misreading_is_accepted_the_other_points_show(command):
    command("set", *(f"calendar.paid_aoe.{2021 + n}={450000 * n}" for n in (1, 2, 3)))
    assert command.ids() == ["aoe_to_date"]
    command("accept", "aoe_to_date", "Costs did triple")
    assert command.ids()


def test_the_list_is_over_all_segments_and_worst_first():
    project = add_segment(aoe.set_values(ordinary(), {"trend": -0.04, "review.firm": ""}), "Marine", copy_of=0)
    project = aoe.set_values(project, {"trend": 0.04, "calendar.paid_aoe.2024": 488}, "Marine")
    found = [(each["level"], each["segment"]) for each in aoe.analyse(project).summary()["open_points"]]
    assert found[:3] == [("stop", "Marine"), ("check", "All lines"), ("note", None)]


def texts(project):
    workbook = openpyxl.load_workbook(io.BytesIO(Exported(project).content))
    return " ".join(str(cell.value) for row in workbook["Index"] for cell in row if cell.data_type == "s")


def test_the_exports_disclose_what_is_open_and_what_was_accepted(command):
    before = aoe.load_project(command.path)
    command("accept", ID, REASON)
    after = aoe.load_project(command.path)
    for project, said in ((before, "it is probably wrong"), (after, REASON)):
        report, index = print_project(project, exhibits=[]), texts(project)
        assert all(report.has(each) and each in index for each in (said, "Paid AOE (2024) is 488,"))
    assert not report.has("probably wrong") and not print_project(ordinary(), exhibits=[]).has("Open points")


def test_the_report_gives_the_finding_without_the_instruction():
    project = aoe.set_values(ordinary(), {"origin_basis": "policy"})
    assert any("Type the share" in each["text"] for each in aoe.analyse(project).summary()["open_points"])
    report = print_project(project, exhibits=[])
    assert report.has("to have occurred") and not report.has("Type the share")


def test_the_total_is_that_of_the_segments_as_shown(command):
    aoe.save_project(aoe.example("all-methods"), command.path)
    lines = [line.split() for line in command("run").splitlines() if line.split()[:1] in (["Selected"], ["Selected,"])]
    *parts, total = (int(line[-1].replace(",", "")) for line in lines)
    assert sum(parts) == total == 8_025_801
