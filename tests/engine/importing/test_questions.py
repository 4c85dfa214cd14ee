"""What is truly ambiguous is refused with the flag that settles it. All figures are made up."""

import pytest

from aoe_engine import AoeError, new_project
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import Question
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.imports import Choices
from tests.support.client_files import GRID, SMALL, SMALL_TEXT, grid_times, times, triangles

POINTS = "AY;12;24\n2023;1.234;2.345\n2024;3.456\n"
FALLING = "AY,12,24,36\n2022,10,5,6\n2023,10,12\n2024,10\n"
GAP = "Increments, incremental\nAY,12,24,36\n2022,10,,2\n2023,10,5\n2024,10\n"
SQUARE = "AY,12,24\n2023,1,2\n2024,3,4\n"
DATES = "Origin,3,6\n03/04/2020,1,2\n03/07/2020,3\n"
TWO_COLUMNS = "AY,Age,Paid gross,Paid net\n2023,12,5,4\n2023,24,8,7\n2024,12,6,5\n"
UNDER_AGES = "AY,12,12,24,24\n,Gross paid,Net paid,Gross paid,Net paid\n2023,5,4,8,7\n2024,6,5,,\n"
BESIDE_ORIGINS = "Measure,AY,12,24\nGross paid,2023,5,8\nGross paid,2024,6\nNet paid,2023,4,7\nNet paid,2024,5\n"
IN_ROWS = "Measure,AY,Age,Amount\n" + "".join(
    f"{name},{cell},{value * factor}\n"
    for name, factor in (("Gross paid", 2), ("Net paid", 1), ("Gross incurred", 20), ("Net incurred", 10))
    for cell, value in (("2023,12", 4), ("2023,24", 7), ("2024,12", 5))
)


@pytest.mark.parametrize(
    ("content", "flag", "answer", "first_row"),
    [
        (POINTS, "--decimal", {"decimal": ","}, {12: 1234, 24: 2345}),
        (POINTS, "'1.234' is ambiguous", {"decimal": "."}, {12: 1.234, 24: 2.345}),
        (POINTS.replace(".", ","), "--decimal", {"decimal": "."}, {12: 1234, 24: 2345}),
        (FALLING, "--incremental or --cumulative", {"incremental": True}, {12: 10, 24: 15, 36: 21}),
        (FALLING, "--incremental or --cumulative", {"incremental": False}, {12: 10, 24: 5, 36: 6}),
        (GAP, "--blanks", {"blanks": "zero"}, {12: 10, 24: 10, 36: 12}),
        (GAP, "--blanks", {"blanks": "unknown"}, {12: 10}),
        (SQUARE, "full square.*--valuation-date", {"valuation_date": "2024-12-31"}, {12: 1, 24: 2}),
        ("As of 12/31/2023\n" + SMALL_TEXT, "dated 31 Dec 2023", {"valuation_date": "2024-12-31"}, SMALL["2022"]),
        (SMALL_TEXT.replace("1300", "1300,9"), "others stop", {"valuation_date": "2024-12-31"}, SMALL["2022"]),
        ("AY,Paid\n2023,5\n2024,3\n", "--valuation-date", {"valuation_date": "2024-12-31"}, {24: 5}),
        (DATES, "'03/04/2020' is ambiguous.*--dates", {"dates": "day-first"}, {3: 1, 6: 2}),
        ({"One": GRID, "Two": grid_times(2)}, "--sheet", {"sheet": "Two"}, times(2)["2022"]),
        ({"One": [*GRID, [], *grid_times(2)]}, "--at", {"at": "B7"}, times(2)["2022"]),
        (TWO_COLUMNS, "--column value=HEADER", {"columns": {"value": "paid NET"}}, {12: 4, 24: 7}),
        (TWO_COLUMNS, "--column value=HEADER", {"measure": "net"}, {12: 4, 24: 7}),
        (UNDER_AGES, "'Gross paid', 'Net paid' could.*--measure", {"measure": "net"}, {12: 4, 24: 7}),
        (BESIDE_ORIGINS, "--measure", {"measure": "Gross paid"}, {12: 5, 24: 8}),
        (IN_ROWS, "--measure", {"measure": "NET"}, {12: 4, 24: 7}),
    ],
)
def test_a_question_and_its_answer(client, content, flag, answer, first_row):
    with pytest.raises(AoeError, match=flag):
        client.triangle(content, "paid_losses")
    assert next(iter(client.triangle(content, "paid_losses", **answer).values())) == first_row


def test_one_word_chooses_the_measure_of_every_table_and_is_remembered(client):
    project = client.send(IN_ROWS, measure="gross")
    assert triangles(project)["paid_losses"]["2023"] == {12: 8, 24: 14}
    assert triangles(project)["reported_losses"]["2023"] == {12: 80, 24: 140}
    assert triangles(client.send(IN_ROWS.replace(",140", ",150"), project))["reported_losses"]["2023"][24] == 150


@pytest.mark.parametrize(("measure", "message"), [("ceded", "Gross paid"), ("net paid", "one table at a time")])
def test_a_measure_that_does_not_settle_every_table_is_asked_for_again(client, measure, message):
    with pytest.raises(Question, match=message):
        client.send(IN_ROWS, measure=measure)


@pytest.mark.parametrize(
    ("content", "choices", "note"),
    [
        (SMALL_TEXT, {"sheet": "Auto"}, "sheet 'Auto' is not looked for"),
        (SMALL_TEXT, {"measure": "net"}, "'net' is not looked for"),
        (SMALL_TEXT, {"columns": {"value": "Net"}}, "columns named are not looked for"),
        (SMALL_TEXT.replace("2022", "2022 & prior"), {}, "'2022 & prior' is taken as one origin"),
    ],
)
def test_what_is_passed_over_is_noted(client, content, choices, note):
    plan = Plan([Source(client.file(content))], new_project(), Choices(table="paid_losses", **choices)).make()
    assert triangles(plan.applied()) == {"paid_losses": SMALL}
    [only] = plan.notes
    assert note in only


@pytest.mark.parametrize(
    ("rows", "measure", "note"),
    [
        ("A,Gross paid / A,Net paid / B,Gross paid", "net", "B has no 'net', so 'Gross paid' is taken"),
        ("Gross,Paid / Net,Paid", None, "segments are added up"),
    ],
)
def test_a_mixture_of_gross_and_net_is_noted(client, rows, measure, note):
    text = "Line,Measure,AY,12,24\n" + "".join(f"{keys},2023,4,7\n{keys},2024,5\n" for keys in rows.split(" / "))
    plan = Plan([Source(client.file(text))], new_project(), Choices(measure=measure)).make()
    plan.applied()
    [only] = plan.notes
    assert note in only


def test_a_grid_of_segments_is_not_offered_a_sum_that_it_cannot_give(client):
    with pytest.raises(AoeError, match=r"It has: A, B\.$"):
        client.triangle("Line,AY,12,24\nA,2023,5,8\nA,2024,6\nB,2023,4,7\nB,2024,5\n", "paid_losses", segment="C")


def test_one_cell_settles_the_decimal_mark_for_all(client):
    assert client.triangle(POINTS.replace("3.456", "3,5"), "paid_losses")["2023"] == {12: 1234, 24: 2345}
    assert client.triangle(POINTS.replace("3.456", "3.5"), "paid_losses")["2023"] == {12: 1.234, 24: 2.345}


def test_counts_are_whole(client):
    assert client.triangle(POINTS, "reported_counts")["2023"] == {12: 1234, 24: 2345}


def test_two_decimal_marks_are_refused(client):
    with pytest.raises(AoeError, match=r"'1\.5' has a decimal point, but '2,5'"):
        client.triangle("AY;12;24\n2023;1.5;2,5\n2024;3\n", "paid_losses")


def test_a_table_with_no_name_is_asked_about_unless_its_file_has_one(client):
    with pytest.raises(Question, match="--table"):
        client.send(SMALL_TEXT)
    assert triangles(client.send(SMALL_TEXT, name="Open counts 2024.csv")) == {"open_counts": SMALL}


def test_of_several_segments_one_must_be_named(client):
    project = client.send(SMALL_TEXT, table="paid_losses", segment="Auto")
    project = client.send(SMALL_TEXT, project, "b.csv", table="paid_losses", segment="Home")
    with pytest.raises(Question, match=r"Auto, Home.*--segment"):
        client.send(SMALL_TEXT, project, "c.csv", table="open_counts")


def test_a_code_page_is_asked_for_where_names_would_be_garbled(client):
    content = f"Segment: Каско\n{SMALL_TEXT}".encode("cp1251")
    with pytest.raises(Question, match="--encoding"):
        client.send(content, table="paid_losses")
    assert client.send(content, table="paid_losses", encoding="cp1251").segments[0].name == "Каско"


def test_a_column_that_is_named_for_a_table_takes_the_place_of_the_one_guessed(client):
    project = client.send("AY,Age,Paid,Cash,Incurred\n2024,12,1,2,3\n", columns={"paid_losses": "Cash"})
    assert triangles(project) == {"paid_losses": {"2024": {12: 2}}, "reported_losses": {"2024": {12: 3}}}


def test_a_guess_can_be_overruled(client):
    assert client.triangle("In thousands\n" + SMALL_TEXT, "paid_losses", units=1) == SMALL
    assert client.triangle("AY,1,2\n2024,5,6\n", ages="months") == {"2024": {1: 5, 2: 6}}


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"sheet": "Three"}, "It has: One"),
        ({"at": "Z99"}, "It has them at: One!A1:D4"),
        ({"columns": {"valeu": "AY"}}, "no field 'valeu'"),
        ({"table": "paid"}, "Choose one of"),
    ],
)
def test_a_choice_that_does_not_fit_is_refused(client, choices, cause):
    with pytest.raises(AoeError, match=cause):
        client.send({"One": GRID}, **{"table": "paid_losses", **choices})
