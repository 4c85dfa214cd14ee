"""What a loss run does not plainly tell is proved by its figures or asked about. All claims are made up."""

import datetime as dt

import pytest

import aoe_engine as aoe
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices

TWO_CLAIMS = "Claim,DOL,Report Date,Paid\nA,2020-03-05,2020-04-05,70\nB,2021-05-13,2021-05-21,20"


@pytest.fixture
def asked(tmp_path):
    """Gives the key of the question that a CSV text raises, and the answers that it offers."""

    def run(text, project=None, **choices):
        (tmp_path / "run.csv").write_text(text)
        given = validated(Choices, {"valuation_date": "2021-12-31"} | choices)
        plan = Plan([Source(tmp_path / "run.csv")], project or aoe.new_project(), given).make()
        [row] = [row for row in plan.rows if row.problem]
        return row.problem.key, [answer.value for answer in row.problem.answers]

    return run


def claims(headings, *rows):
    """One claim for each row, which occurred and was reported in January 2021."""
    lines = [f"K{number},2021-01-14,2021-01-20,{row}" for number, row in enumerate(rows)]
    return "\n".join([f"Claim,Loss Date,Report Date,{headings}", *lines])


@pytest.mark.parametrize("title", ["Date-AsOf = '09/24/2021'", "Valued as of September 24 2021", "As at 2021-09-24"])
def test_a_run_valued_in_mid_month_keeps_its_amounts_at_the_months_end(read, title):
    reading = read(f"{title}\n\n{TWO_CLAIMS}", valuation_date=None)
    assert reading.result.valuation_date == dt.date(2021, 9, 30)
    assert reading.tables["paid_losses"] == {"2020": [70], "2021": [20]}
    assert "dated 24 Sep 2021. That is moved to the month's end" in reading.notes


@pytest.mark.parametrize(("title", "first"), [("Claims", (2021, 5, 31)), ("Run Date: 8/17/2021", (2021, 8, 31))])
def test_an_undated_run_is_asked_about_and_every_date_offered_keeps_its_amounts(read, asked, title, first):
    text = f"{title}\n\n{TWO_CLAIMS}"
    key, dates = asked(text, valuation_date=None)
    assert (key, dates[0]) == ("valuation_date", dt.date(*first))
    for date in dates:
        assert read(text, valuation_date=date).tables["paid_losses"]["2021"] == [20]


def test_a_later_date_in_a_run_that_says_when_it_is_valued_does_not_cost_its_amounts(read):
    text = "As of 12/31/2021\n\n" + claims("Close Date,Paid", "2022-01-03,5", "2021-06-15,7")
    assert read(text).tables["paid_losses"] == {"2021": [12]}


@pytest.mark.parametrize("heading", ["Evaluation Date", "Zorb Date"])
def test_the_claimants_of_one_evaluation_add_up(read, asked, heading):
    rows = [
        "2020-12-31,Open,400,600",
        "2020-12-31,Open,30,20",
        "2021-12-31,Open,700,350",
        "2021-12-31,Closed,45,0",
    ]
    text = "\n".join([f"Claim,Loss Date,{heading},Status,Total Paid,Reserve", *(f"K,2020-03-14,{row}" for row in rows)])
    choices = {}
    if heading == "Zorb Date":
        choices = {"columns": {"report_date": "", "transaction_date": heading}}
        assert asked(text, **choices) == ("rows", ["evaluations", "transactions"])
        choices["rows"] = "evaluations"
    tables = read(text, **choices).tables
    assert (tables["paid_losses"]["2020"], tables["case_reserves"]["2020"]) == ([430, 745], [620, 350])
    assert (tables["reported_counts"]["2020"], tables["open_counts"]["2020"]) == ([1, 1], [1, 1])


def test_a_reserve_that_equals_paid_on_closed_claims_is_incurred(read):
    reading = read(claims("Status,Paid,Reserve", "Closed,34,34", "Closed,8,8", "Open,90,150"))
    assert reading.tables["case_reserves"] == {"2021": [60]}
    assert "taken as the incurred amount" in reading.notes


def test_reserves_on_closed_claims_are_asked_about(read, asked):
    text = claims("Status,Paid,Reserve", "Closed,34,40", "Closed,8,9", "Open,90,150")
    assert asked(text) == ("columns.incurred", ["", "Reserve"])
    assert read(text, columns={"incurred": "Reserve"}).tables["case_reserves"] == {"2021": [67]}
    assert asked(text, columns={"incurred": ""}) == ("columns.case_reserve", ["", "Reserve"])
    assert read(text, columns={"case_reserve": "Reserve"}).tables["case_reserves"] == {"2021": [199]}
    assert "case_reserves" not in read(text, columns={"case_reserve": ""}).tables


def test_paid_and_reserves_that_are_not_the_incurred_are_asked_about(read, asked):
    text = claims("Status,Paid,Reserve,Incurred", "Open,10,5,40", "Open,20,7,30")
    assert asked(text) == ("columns.incurred", ["", "Incurred"])
    assert read(text, columns={"incurred": ""}).tables["case_reserves"] == {"2021": [12]}
    assert read(text, columns={"incurred": "Incurred"}).tables["case_reserves"] == {"2021": [40]}


def test_incurred_with_no_payments_is_kept(read):
    assert read(claims("Incurred", "40", "30")).tables["reported_losses"] == {"2021": [70]}
    assert read(claims("Incurred,Reserve", "40,5", "30,0")).tables["paid_losses"] == {"2021": [65]}


def test_a_close_date_is_taken_where_its_heading_and_the_statuses_agree(read):
    reading = read(claims("Status,Last Close Date", "F,2021-08-19", "O,"))
    assert reading.guesses["columns.close_date"].value == "Last Close Date"


@pytest.mark.parametrize(
    ("headings", "rows", "field"),
    [
        ("Status,Zorb", ["Closed,2021-08-19", "Open,"], "close_date"),
        ("Paid,Zorb", ["5,2021-08-19", "6,"], "close_date"),
        ("Status,Zorb", ["Closed,10.50", "Open,3"], "paid"),
        ("Status,Paid,Zorb", ["Closed,5,0", "Open,6,40"], "case_reserve"),
        ("Status,Paid,Zorb", ["Closed,5,5", "Open,6,40"], "incurred"),
        ("Paid,Zorb Coverage", ["5,Auto", "6,Home"], "segment"),
    ],
)
def test_a_column_that_could_be_a_field_is_asked_about(read, asked, headings, rows, field):
    text, heading = claims(headings, *rows), headings.rpartition(",")[2]
    assert asked(text) == (f"columns.{field}", [heading, ""])
    for answer in (heading, ""):
        assert read(text, columns={field: answer}).tables


def test_a_claim_number_that_several_accidents_share_is_asked_about(read, asked):
    text = "Claim,DOL,Report Date\n7,2021-01-14,2021-02-15\n7,2021-01-14,2021-03-15\n7,2021-04-14,2021-05-15"
    assert asked(text) == ("columns.claim_id", ["", "Claim"])
    assert read(text, columns={"claim_id": ""}).tables["reported_counts"] == {"2021": [3]}
    assert read(text, columns={"claim_id": "Claim"}).tables["reported_counts"] == {"2021": [2]}


@pytest.mark.parametrize(("year_end", "valuation"), [(12, "2021-12-31"), (6, "2021-06-30")])
def test_a_list_with_only_years_gives_the_latest_diagonal(read, asked, either_size, year_end, valuation):
    text = "Year,Status,Paid\n" + "2020,Closed,54\n2020,Open,12\n2021,Open,3\n" * 100
    project = aoe.set_values(aoe.new_project(), {"year_end_month": year_end})
    assert asked(text, project) == ("columns.accident_date", ["Year"])
    named = {"columns": {"accident_date": "Year"}}
    assert asked(text, project, valuation_date=None, **named)[1][0] == dt.date.fromisoformat(valuation)
    assert asked(text, project, period="quarter", **named) == ("period", ["year"])
    [segment] = read(text, project, valuation_date=valuation, **named).result.segments
    assert segment.triangles.paid_losses == {"2020": {24: 6600}, "2021": {12: 300}}
    assert segment.triangles.open_counts == {"2020": {24: 100}, "2021": {12: 100}}
    assert not segment.claims_by_month


def test_a_list_of_unknown_headings_is_read_once_its_columns_are_named(read):
    text = "Aa,Bb,Cc,Dd,Ee,Ff,Gg\nK,2020-03-15,2020-04-15,2021-02-15,50,0,4\nL,2020-06-15,2021-01-15,,20,30,1"
    columns = {"claim_id": "Aa", "accident_date": "Bb", "report_date": "Cc", "close_date": "Dd", "case_reserve": "Ff"}
    for choices in (
        {"columns": columns, "amounts": {"Ee": "loss", "Gg": "dcc"}},
        {"columns": columns | {"paid": "Ee", "paid_dcc": "Gg"}},
    ):
        tables = {name: origins["2020"] for name, origins in read(text, **choices).tables.items()}
        assert (tables["reported_counts"], tables["open_counts"]) == ([1, 2], [1, 1])
        assert (tables["paid_losses"], tables["case_reserves"], tables["paid_dcc"]) == ([70], [30], [5])


@pytest.mark.parametrize("separator", [",", "\t", ";", " "])
def test_one_column_too_many_is_refused_with_the_limit(read, separator):
    rows = [["Claim", "DOL", *(f"x{at}" for at in range(1999))], ["K", "2020-01-14", *["1"] * 1999]]
    with pytest.raises(aoe.AoeError, match="at most 2,000 columns"):
        read("\n".join(map(separator.join, rows)))


def test_one_origin_year_too_many_is_refused_with_the_limit(read):
    with pytest.raises(aoe.AoeError, match="at most 100 origin years"):
        read("Claim,DOL,Report Date\nK,1921-03-14,1921-05-16")
