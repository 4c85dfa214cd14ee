"""The `aoe` command's contract."""

import csv
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from aoe_engine import load_project
from aoe_engine.cli import main
from tests.support.cases import METHOD_IDS
from tests.support.client_files import GRID, SAMPLES, SMALL, SMALL_TEXT, Client, grid_times, times, triangles
from tests.support.programs import ROOT

PUBLISHED = SAMPLES.parent / "published"
PROJECT = "review.aoe"


class Shell:
    def __init__(self, folder, capsys):
        self.file, self._capsys = Client(folder).file, capsys

    def _run(self, arguments):
        try:
            status = main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *self._capsys.readouterr()

    def __call__(self, *arguments):
        status, out, error = self._run(arguments)
        assert (status, error) == (0, "")
        return out

    def refusal(self, *arguments):
        """The one line on stderr. No file may have changed."""
        before = {path: path.read_bytes() for path in Path().iterdir()}
        status, out, error = self._run(arguments)
        assert status and not out and error.count("\n") == 1
        assert {path: path.read_bytes() for path in Path().iterdir()} == before
        return error

    def results(self):
        return json.loads(self("run", PROJECT, "--json"))


@pytest.fixture
def aoe(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shell(tmp_path, capsys)


@pytest.mark.parametrize("name", ["transaction-count", "loss-activity", "ohlsson", "all-methods"])
def test_an_example_runs(aoe, name):
    aoe("example", name, PROJECT)
    results = aoe.results()
    assert results["selected"] == pytest.approx(sum(segment["selected"] for segment in results["segments"]))
    for segment in results["segments"]:
        assert {"name", "selected", "discounted", "ultimates"} <= set(segment)
        assert set(segment["methods"]) == {*METHOD_IDS, "fees"}
        assert all((each["reserve"] is None) == bool(each["missing"]) for each in segment["methods"].values())
    assert "Selected, all segments" in aoe("run", PROJECT)


def test_the_published_files_come_back_as_they_went_in(aoe):
    folder = PUBLISHED / "transaction-count"
    aoe("import", PROJECT, folder / "calendar.csv", "--table", "calendar")
    for table in ("transaction_counts", "open_counts", "reported_counts"):
        aoe("import", PROJECT, folder / f"{table}.csv", "--table", table)
        assert aoe("show", PROJECT, table).splitlines() == (folder / f"{table}.csv").read_text().splitlines()
    by_year = {row["year"]: row["paid_aoe"] for row in csv.DictReader(aoe("show", PROJECT, "calendar").splitlines())}
    assert (by_year["2007"], by_year["2008"]) == ("", "6105000")


def test_the_published_tables_by_year(aoe):
    aoe("import", PROJECT, PUBLISHED / "ohlsson" / "data.csv", "--table", "calendar")
    first = load_project(PROJECT).segments[0]
    assert first.name == "Private property"
    assert (first.calendar.group1_claims[2010], first.calendar.pure_ibnr[2011]) == (7421, 6582)
    aoe("import", "other.aoe", PUBLISHED / "loss-activity" / "history.csv", "--table", "calendar")
    calendar = load_project("other.aoe").segments[0].calendar
    assert (calendar.current_reported[2000], calendar.paid_aoe[2001]) == (207.3, 18.69)


def test_import_says_what_it_did_and_show_prints_plain_csv(aoe):
    said = aoe("import", PROJECT, SAMPLES / "newest_first_with_totals.csv")
    assert "A4:F9" in said and "Reported counts (15)" in said
    assert aoe("show", PROJECT, "reported_counts") == (SAMPLES / "expected.csv").read_text()


def test_show_gives_a_derived_table(aoe):
    aoe("import", PROJECT, aoe.file({"Paid": GRID, "Incurred": grid_times(3)}))
    assert (
        aoe("show", PROJECT, "case_reserves") == "origin,12,24,36\n2022,2200,3000,3300\n2023,2400,3400,\n2024,2600,,\n"
    )


def test_a_review_from_nothing(aoe):
    """Paid factors are 2 and 1.25. The reserve is 10% of (half of 1,400 of case reserves, and 800 of IBNR)."""
    aoe(
        "import",
        PROJECT,
        aoe.file("AY,12,24,36\n2022,400,800,1000\n2023,800,1600\n2024,1200\n"),
        "--table",
        "paid_losses",
    )
    aoe("import", PROJECT, aoe.file("year,paid_aoe\n2024,220\n"), "--table", "calendar")
    aoe("set", PROJECT, "balances.case_reserves=1,400", "balances.ibnr=800", "paid_to_paid.ratio=10%")
    [segment] = aoe.results()["segments"]
    assert segment["ultimates"]["paid_losses"] == pytest.approx(1000 + 2000 + 3000)
    assert segment["methods"]["paid_to_paid"] == {**segment["methods"]["paid_to_paid"], "reserve": pytest.approx(150)}
    assert segment["selected"] == segment["discounted"] == pytest.approx(150)
    assert segment["methods"]["transaction_count"]["reserve"] is None


def test_what_cannot_be_computed_is_null(aoe):
    aoe("import", PROJECT, aoe.file(SMALL_TEXT), "--table", "open_counts")
    results = aoe.results()
    assert (results["selected"], results["segments"][0]["discounted"]) == (None, None)


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ({"A": GRID, "B": grid_times(2)}, "--sheet B", times(2)),
        ({"A": [*GRID, [], *grid_times(2)]}, "--at A6", times(2)),
        (SMALL_TEXT, "--valuation-date 2022-12-31", {"2022": {12: 1100}}),
        ("AY,12,24\n2023,1,2\n2024,3\n", "--incremental", {"2023": {12: 1, 24: 3}, "2024": {12: 3}}),
        ("AY,12,24\n2023,9,2\n2024,3\n", "--cumulative", {"2023": {12: 9, 24: 2}, "2024": {12: 3}}),
        ("AY;12\n2024;1.234\n", "--decimal comma --separator semicolon", {"2024": {12: 1234}}),
        (SMALL_TEXT, "--units 1000", times(1000)),
        ("a,b,c,d\n12,2024,1,2\n", "--column origin=b --column age=a --column value=d", {"2024": {12: 2}}),
        ("a,b,c\n2024,2024-12-31,7\n", "--column origin=a --column valuation=b", {"2024": {12: 7}}),
        ("lob,AY,age,value\nA,2024,12,1\nB,2024,12,2\n", "--column segment=", {"2024": {12: 3}}),
    ],
)
def test_a_flag_of_import(aoe, content, flags, expected):
    aoe("import", PROJECT, aoe.file(content), "--table", "paid_losses", *flags.split())
    assert triangles(load_project(PROJECT)) == {"paid_losses": expected}


def test_remembered_choices_are_announced_and_can_be_declined(aoe):
    arguments = ("import", PROJECT, aoe.file(SMALL_TEXT), "--table", "paid_losses")
    aoe(*arguments, "--units", "1000")
    assert "choices made for data.csv are used again" in aoe(*arguments)
    assert triangles(load_project(PROJECT)) == {"paid_losses": times(1000)}
    aoe(*arguments, "--fresh")
    assert triangles(load_project(PROJECT)) == {"paid_losses": SMALL}


def test_a_loss_run(aoe):
    aoe("import", PROJECT, SAMPLES / "gap_loss_run.csv", "--table", "loss_run", "--valuation-date", "2024-12-31")
    assert aoe("show", PROJECT, "open_counts").splitlines()[1:4] == ["2020,1,1,1,1,1", "2021,0,0,0,0,", "2022,0,1,1,,"]


def test_segments(aoe):
    for name, factor in (("Auto", 1), ("Home", 2)):
        aoe("import", PROJECT, aoe.file({"Paid": grid_times(factor)}), "--segment", name)
    aoe("set", PROJECT, "trend=0.03")
    aoe("set", PROJECT, "trend=0.05", "balances.ibnr=7", "--segment", "Home")
    assert [(each.trend, each.balances.ibnr) for each in load_project(PROJECT).segments] == [(0.03, None), (0.05, 7)]
    assert aoe("show", PROJECT, "paid_losses", "--segment", "home").splitlines()[-1] == "2024,2600,,"
    assert "Auto, Home" in aoe.refusal("show", PROJECT, "paid_losses")
    assert "Auto, Home" in aoe.refusal("set", PROJECT, "balances.ibnr=1")


def test_every_key_of_the_contract(aoe):
    aoe("example", "transaction-count", PROJECT)
    keys = ["trend", "weights.report", "weights.payment", "weights.closing", "weights.maintenance", "kittel.ratio"]
    keys += ["balances.case_reserves", "balances.ibnr", "balances.pure_ibnr", "paid_to_paid.ratio", "ohlsson.q"]
    keys += ["paid_to_paid.opening_share"]
    aoe("set", PROJECT, *(f"{key}=0.125" for key in keys), "discount.rate=3%", "client=1752", "round_counts=false")
    project = load_project(PROJECT)
    assert (project.discount.rate, project.client, project.segments[0].round_counts) == (0.03, "1752", False)
    for key in keys:
        value = project.segments[0]
        for name in key.split("."):
            value = getattr(value, name)
        assert value == 0.125, key
    aoe("set", PROJECT, "weights.report=")
    assert load_project(PROJECT).segments[0].weights.report == 5


def test_exports_and_the_data_request(aoe):
    aoe("example", "loss-activity", PROJECT)
    aoe("export", PROJECT, "out.xlsx")
    aoe("export", PROJECT, "out.pdf")
    aoe("request", PROJECT, "request.xlsx", "--method", "kittel")
    assert zipfile.is_zipfile("out.xlsx") and zipfile.is_zipfile("request.xlsx")
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "COMMAND"),
        ("example nonesuch review.aoe", "transaction-count"),
        ("import review.aoe nowhere.csv", "nowhere.csv"),
        ("import review.aoe data.csv --table paid_losses", "line 3, column 3"),
        ("import new.aoe data.csv --table paid_losses", "'many' is not a number"),
        ("import review.aoe data.xlsx", "sheet 'Open counts', cell B2"),
        ("import review.aoe data.csv --table nonesuch", "reported_counts"),
        ("import review.aoe data.csv --incremental --cumulative", "not allowed with"),
        ("import review.aoe data.csv --valuation-date soon", "valuation_date"),
        ("import review.aoe data.csv --column origin", "FIELD=HEADER"),
        ("import review.aoe data.csv --encoding nonesuch", "nonesuch"),
        ("import review.aoe data.csv --encoding hex", "hex"),
        ("import data.csv review.aoe", "data.csv"),
        ("import review.aoe data.csv --block 9:take=no", "no block 9"),
        ("set review.aoe trend=0.1 weights.report=-1", "weights.report"),
        ("set review.aoe trend=nan", "trend"),
        ("set review.aoe nonesuch=1", "nonesuch"),
        ("set review.aoe trend", "KEY=VALUE"),
        ("set review.aoe trend=0.1 --segment Marine", "Marine"),
        ("show review.aoe nonesuch", "reported_counts"),
        ("run nowhere.aoe", "nowhere.aoe"),
        ("export review.aoe out.doc", ".xlsx"),
        ("export review.aoe nowhere/out.xlsx", "out.xlsx"),
        ("request review.aoe out.csv", ".xlsx"),
    ],
)
def test_an_error_is_one_message_and_changes_nothing(aoe, command, cause):
    aoe("example", "transaction-count", PROJECT)
    aoe.file(SMALL_TEXT.replace("1700", "many"))
    aoe.file({"Paid losses": GRID, "Open counts": grid_times(-1)})
    assert cause in aoe.refusal(*command.split())


def test_as_a_program_it_exits_with_a_status_and_never_loads_qt(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "aoe_engine.cli", "run", str(tmp_path / PROJECT)]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "aoe: " in done.stderr
    assert "PySide6" not in done.stderr and "Traceback" not in done.stderr


def test_slips_that_would_cost_data_or_pass_unnoticed_are_refused(aoe):
    aoe("example", "transaction-count", PROJECT)
    Path("claims.csv").write_bytes((SAMPLES / "gap_loss_run.csv").read_bytes())
    assert "overwrite" in aoe.refusal("import", "new.aoe", "claims.csv", "--set-aside", "claims.csv")
    assert "erase all the data" in aoe.refusal("set", PROJECT, "segments=")
    assert "no such method" in aoe.refusal("set", PROJECT, "selection.weights.kitel=1")


def test_the_log_keeps_a_name_as_text(aoe):
    aoe("example", "transaction-count", PROJECT)
    aoe("set", PROJECT, "client==1+1")
    assert next(csv.DictReader(aoe("log", PROJECT).splitlines()))["To"] == "'=1+1"


def test_last_years_loss_run_is_asked_about_and_a_new_segment_is_mentioned(aoe):
    claims = SAMPLES / "gap_loss_run.csv"
    aoe("import", PROJECT, claims, "--valuation-date", "2025-12-31")
    aoe("roll", PROJECT, "next.aoe")
    assert "prior review's file" in aoe.refusal("import", "next.aoe", claims)
    printed = aoe("import", "next.aoe", claims, "--valuation-date", "2026-12-31", "--segment", "Other")
    assert "New segments are added: 'Other'" in printed


def test_an_example_says_when_it_replaces_a_project(aoe):
    assert aoe("example", "ohlsson", PROJECT) == ""
    aoe("set", PROJECT, "client=Acme")
    assert f"is replaced. The earlier project is in {PROJECT}.bak" in aoe("example", "ohlsson", PROJECT)
    assert load_project(f"{PROJECT}.bak").client == "Acme"


def as_a_program(output, **variables):
    command = [sys.executable, "-m", "aoe_engine.cli", "run", PROJECT]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **variables}
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=environment)


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_piped_output_is_utf_8_in_any_code_page(aoe, code_page):
    aoe("example", "ohlsson", PROJECT)
    aoe("set", PROJECT, "client=Försäkring 保険")
    printed, _ = as_a_program(subprocess.PIPE, PYTHONIOENCODING=code_page).communicate()
    assert printed.decode().startswith("Försäkring 保険, at ")


def test_a_closed_pipe_is_no_error(aoe):
    aoe("example", "ohlsson", PROJECT)
    with as_a_program(subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="Only there is a device that is always full.")
def test_output_that_has_no_room_gets_one_message(aoe):
    aoe("example", "ohlsson", PROJECT)
    with Path("/dev/full").open("wb") as full, as_a_program(full) as process:
        [line] = process.stderr.read().decode().splitlines()
        assert process.wait() == 1 and "No space left" in line
