"""What the reader does not know, it asks or leaves out. All figures are made up."""

import json

import pytest

from aoe_engine import AoeError, analyse, import_file, new_project, roll_forward, set_values
from aoe_engine.cli import main
from aoe_engine.importing.guesses import Question
from aoe_engine.importing.plan.questions import all_questions
from tests.support.client_files import GRID, IMPORTS, SMALL, SMALL_TEXT, grid_times, planned, times, triangles

DATA = IMPORTS.parent
PAID = "Paid losses\n" + SMALL_TEXT


@pytest.mark.parametrize("title", ["Zebra paid losses", "Paid losses, large ones", "Paid Tweedie"])
def test_an_unknown_word_makes_a_table_a_suggestion(client, title):
    with pytest.raises(Question, match=r"does not know\. Is it paid losses"):
        client.send(f'"{title}"\n{SMALL_TEXT}')
    assert triangles(client.send(f'"{title}"\n{SMALL_TEXT}', blocks={1: {"table": "paid_losses"}})) == {
        "paid_losses": SMALL
    }


@pytest.mark.parametrize(
    "title",
    ["Zebra Mutual paid losses", "Inland Marine paid losses", "Northfield - Paid losses", "B. Paid losses only"],
)
def test_a_client_or_a_segment_in_a_title_is_no_doubt(client, title):
    assert triangles(client.send(f"{title}\n{SMALL_TEXT}")) == {"paid_losses": SMALL}


def test_a_suggestion_gives_way_to_a_block_that_is_sure(client):
    book = {"One": [["Zebra paid losses"], *grid_times(2)], "Two": [["Paid losses"], *GRID]}
    assert triangles(client.send(book)) == {"paid_losses": SMALL}


@pytest.mark.parametrize(
    "rows", ["2022,0.2,0.5,0.9\n2023,0.3,0.6\n2024,0.25", "2022,1.41,1.12,1.01\n2023,1.38,1.15\n2024,1.9"]
)
def test_losses_that_look_like_ratios_are_asked_about(client, rows):
    with pytest.raises(Question, match="look like ratios"):
        client.send(f"Incurred losses\nAY,12,24,36\n{rows}\n")


def test_paid_and_case_that_do_not_make_incurred_are_asked_about(client):
    book = {"Paid": GRID, "Case reserves": grid_times(2), "Incurred": grid_times(4)}
    with pytest.raises(Question, match="not the paid losses plus the case reserves"):
        client.send(book)
    assert triangles(client.send(book, as_is=True))["reported_losses"] == times(4)


@pytest.mark.parametrize("heading", ["Coverage Year", "OccYr", "Claim year", "Vintage", ""])
def test_an_unknown_heading_over_the_years_is_asked_about(client, heading):
    text = f"As of 12/31/2024\n{heading},Paid losses,Case reserves\n2023,70,5\n2024,30,9\n"
    with pytest.raises(Question, match="origin, or calendar years"):
        client.send(text)
    assert triangles(client.send(text, years="origin"))["paid_losses"] == {"2023": {24: 70}, "2024": {12: 30}}
    assert client.send(text, years="calendar").segments[0].calendar.paid_losses == {2023: 70, 2024: 30}


@pytest.mark.parametrize(
    "headings", ["AY,CDF,Ultimate,Reserve", "AY,Paid BF,Incurred Cape Cod,IBNR", "Year,LDF,Ultimate,Reserves"]
)
def test_a_method_s_results_are_not_data_and_block_nothing(client, headings):
    segment = client.send(f"{PAID}\n{headings}\n2022,1,1650,0\n2023,2,1870,170\n2024,3,1990,690\n").segments[0]
    assert segment.filled_triangles == ["paid_losses"]
    assert not segment.ultimates.losses and not segment.calendar.case_reserves and not segment.calendar.paid_losses


@pytest.mark.parametrize(
    ("above", "below", "scale"),
    [
        ("x 1000", "", 1e3),
        ("Unit: EUR 1.000", "", 1e3),
        ("× 1 000 000", "", 1e6),
        ("in billions", "", 1e9),
        ("Rs lakhs", "", 1e5),
        ("", "$000s\n\nReported counts\n" + SMALL_TEXT + "\n" * 7 + "Ends", 1e3),
        ("Limited to $1 million", "", 1),
        ("", "Incurred losses ($000)\n" + SMALL_TEXT.replace(",1", ",0.001").replace(".0011", ".0021"), None),
    ],
)
def test_units_in_other_words_or_under_the_table(client, above, below, scale):
    chosen = {} if scale else {"table": "paid_losses"}
    assert triangles(client.send(f"{above}\n{PAID}\n{below}", **chosen))["paid_losses"] == times(scale or 1)


@pytest.mark.parametrize(
    "content", ["Amounts in zorks\n" + PAID, {"Notes": [["All amounts are in thousands."]], "Paid": GRID}]
)
def test_units_that_are_unclear_or_elsewhere_are_asked_about(client, content):
    with pytest.raises(Question, match="--units"):
        client.send(content)
    assert triangles(client.send(content, units=1000))["paid_losses"] == times(1000)


LEDGER = "Claims department expense\nAccount,2023,2024\nSalaries,1000,n/a\nRent,110,120\n"


def test_a_ledger_s_gap_leaves_its_period_unknown(client):
    def paid(**choices):
        return analyse(client.send(LEDGER, **choices)).table("pool")["paid_aoe"].dropna().to_dict()

    assert paid() == {2023: 1110}
    assert paid(blanks="zero") == {2023: 1110, 2024: 120}
    assert "line 3, column 3 says 'n/a'" in " ".join(planned([client.file(LEDGER)]).notes)


def test_a_ledger_s_columns_can_be_named(client):
    rows = "When,Nominal,Foo,Bar\n2024-03-31,Salaries,10,700\n2024-12-31,Rent,20,50\n2024-12-31,Salaries,30,800\n"
    project = client.send(rows, list_of="postings", columns={"account": "Nominal", "amount": "Bar"})
    totals = {name: sum(each.paid_by_period.values()) for name, each in project.pool.categories.items()}
    assert totals == {"Salaries": 1500, "Rent": 50}


@pytest.mark.parametrize(
    "text", [PAID.replace("AY", "Report Year"), "Report Year,Age,Paid\n2023,12,1\n2023,24,2\n2024,12,3\n"]
)
def test_report_years_set_the_origin_basis(client, text):
    assert client.send(text).origin_basis == "report"


@pytest.mark.parametrize("text", ["As of 12/20/2024\n" + PAID, "Paid\nAY,12/20/2023,12/20/2024\n2023,1,2\n2024,,3\n"])
def test_a_date_in_mid_month_is_moved_with_a_note(client, text):
    plan = planned([client.file(text)])
    assert str(plan.applied().valuation_date) == "2024-12-31" and "20 Dec 2024" in " ".join(plan.notes)


def test_a_square_by_date_is_asked_about(client):
    text = "Paid\nAY,2022,2023,2024\n2022,1,2,\n2023,,3,4\n"
    with pytest.raises(Question, match="full square"):
        client.send(text)


def test_a_triangle_of_too_many_years_is_refused_with_the_limit(client):
    text = "Paid\nAY,12\n" + "".join(f"{year},5\n" for year in range(1924, 2025))
    with pytest.raises(AoeError, match="100"):
        client.send(text, valuation_date="2024-12-31")


def test_the_county_s_fee_schedule_goes_to_its_types_of_claim():
    project = import_file(new_project(), DATA / "county")
    fees = {each.name: (each.fees.report, each.fees.annual, each.fees.covered_years) for each in project.segments}
    assert fees["WC Indemnity"] == (1250, 450, 2) and fees["Auto Liability"] == (525, 300, 2)
    assert (len(fees), project.fees.flat) == (4, 18_000)


def test_the_mutual_s_next_quarter_needs_no_answer_and_knows_a_renamed_line():
    project = import_file(new_project(), DATA / "mutual" / "year-end")
    project = roll_forward(set_values(project, {"name": "Property"}, "Homeowners"), "2026-03-31")
    project = import_file(project, DATA / "mutual" / "first-quarter")
    assert [each.name for each in project.segments] == ["Auto Liability", "Property", "Workers Comp"]
    assert "2026" in project.segments[1].triangles.paid_losses
    assert project.pool.categories["Salaries - Claims"].paid_by_period["2026 Q1"] > 0


def test_a_line_that_the_client_renamed_is_known_by_its_history(client):
    project = client.send({"Auto": [["Paid losses"], *GRID], "Marine": [["Paid losses"], *grid_times(2)]})
    later = [[*GRID[0], 48], *([*row, 9] for row in grid_times(2)[1:]), [2025, 9]]
    project = client.send(
        {"Auto": [["Paid losses"], *GRID], "Ocean Marine cargo": [["Paid losses"], *later]}, project, incremental=False
    )
    assert [each.name for each in project.segments] == ["Auto", "Marine"]
    assert project.segments[1].triangles.paid_losses["2025"] == {12: 9}


def test_a_marked_range_grows_with_next_year_s_file(client):
    text = "Zebra,one,two\n2023,10,15\n2024,20\n"
    project = client.send(text, name="data 2024.csv", marked=["B2:C3"], table="paid_losses")
    later = "Zebra,one,two,three\n2023,10,15,16\n2024,20,28\n2025,30\nTotal,60,43,16\n"
    assert triangles(client.send(later, project, "data 2025.csv"))["paid_losses"] == {
        "2023": {12: 10, 24: 15, 36: 16},
        "2024": {12: 20, 24: 28},
        "2025": {12: 30},
    }


def test_a_range_may_have_its_origins_across(client):
    text = "a,1100,1200,1300\nb,1500,1700\nc,1650\n"
    assert client.triangle(text, marked=["B1:D3"], across="origins", first_year=2022) == SMALL


def test_a_list_with_no_headings_is_marked_and_its_columns_named(client):
    text = "x,2023,24,15\nx,2023,12,10\nx,2024,12,20\n"
    columns = {"origin": "Column B", "age": "Column C", "paid_losses": "Column D"}
    assert triangles(client.send(text, lists=["A1:D2"], columns=columns)) == {
        "paid_losses": {"2023": {12: 10, 24: 15}, "2024": {12: 20}}
    }


def test_the_command_line_puts_the_questions_that_would_follow_too(client, tmp_path, capsys):
    command = ["import", str(tmp_path / "review.aoe"), str(client.file("Origin;1;2\n1;1.234;2.345\n2;3.456\n"))]
    assert main(command) and "Question 3 of 3" in capsys.readouterr().err
    assert not main([*command, "--plan", "--json"])
    questions = json.loads(capsys.readouterr().out)["questions"]
    wanted = ("Paid losses", "2023 to 2024", "Comma: 1.234,5")
    flags = [
        flag
        for each in questions
        for answer in each["answers"]
        if answer["label"] in wanted
        for flag in answer["flags"]
    ]
    assert not main([*command, *flags])
    capsys.readouterr()
    main(["show", command[1], "paid_losses"])
    assert capsys.readouterr().out.splitlines()[1:] == ["2023,1234,2345", "2024,3456,"]


def test_an_answer_that_would_end_in_a_fault_is_not_offered(client):
    [question, *_] = all_questions(planned([client.file(SMALL_TEXT.replace("1300", "-1300"))]))
    assert {answer.label for answer in question.answers} == {"Paid losses", "Reported losses", "Case reserves"}


@pytest.mark.parametrize(
    "text",
    [
        "Type,Fee per new claim,Annual fee\nMedical,175,0\n\nIndemnity,1250,450\n",
        "Type,Fee per new claim,Annual fee\nMedical,175,0\nIndemnity,1250,450\nTotal,1425,450\n",
        "Annual fee,Fee per new claim,Type\n0,175,Medical\n450,1250,Indemnity\n",
        "Type,Fee per new claim,Annual fee\nMedical,175,0\nIndemnity,1250,450\n\nOffice,Desks,Rooms\nNorth,12,3\n",
    ],
    ids=["an empty row", "a total", "the names last", "another table below"],
)
def test_a_fee_schedule_gives_its_lines_and_no_others(client, text):
    fees = {each.name: (each.fees.report, each.fees.annual) for each in client.send(text).segments}
    assert fees == {"Medical": (175, 0), "Indemnity": (1250, 450)}
