"""What the rows of small made-up files are taken to mean, and which tables they support."""

import pytest

import aoe_engine as aoe
from aoe_engine import new_project, set_values
from aoe_engine.importing.guesses import Question
from tests.support.client_files import Client, triangles

COUNTS = {"reported_counts", "open_counts", "closed_counts"}


def run(headings, *rows, claims=1):
    """Claims that all occurred and were reported in January 2020, each with these rows."""
    lines = [f"K{number},2020-01-10,2020-01-20,{row}" for number in range(claims) for row in rows]
    return "\n".join([f"Claim,Loss Date,Report Date,{headings}", *lines])


def of_2020(reading):
    return {name: origins.get("2020") for name, origins in reading.tables.items()}


@pytest.mark.parametrize(
    "text, tables",
    [
        (run("Handler", "Ann"), {"reported_counts"}),
        (run("Close Date", "2021-03-04"), COUNTS),
        (run("Payment Date,Paid", "2020-03-04,5", "2021-03-04,2"), {"reported_counts", "paid_losses"}),
        (
            run("Close Date,Payment Date,Paid", "2021-03-04,2020-03-04,5"),
            {*COUNTS, "paid_losses", "closed_losses", "transaction_counts"},
        ),
        ("Loss Date,Payment Date,Paid\n2020-01-10,2020-03-04,5\n2020-01-10,2021-03-04,2", {"paid_losses"}),
        (run("Close Date,Paid,Reserve", "2022-03-04,5,0"), COUNTS),
        (
            run("Payment Date,Paid,Reserve,Status", "2020-03-04,5,,", "2021-03-04,2,n/a,"),
            {"reported_counts", "paid_losses"},
        ),
        (run("Close Date,Paid,Handler", ",,Ann"), COUNTS),
    ],
)
def test_only_what_the_file_supports_is_built(read, text, tables):
    assert set(read(text).tables) == tables


def test_undated_amounts_from_after_the_project_s_date_are_left_out_only_when_the_user_agrees(tmp_path):
    client, text = Client(tmp_path), run("Close Date,Paid,Reserve", "2022-03-04,5,0")
    project = set_values(new_project(), {"valuation_date": "2021-12-31"})
    with pytest.raises(Question, match=r"value it at 31 Mar 2022 or later.*--as-is"):
        client.send(text, project)
    assert set(triangles(client.send(text, project, as_is=True))) == COUNTS


def test_asking_for_a_table_that_the_file_cannot_give_is_refused(read):
    with pytest.raises(aoe.AoeError, match="does not give paid losses"):
        read(run("Close Date", "2021-03-04"), table="paid_losses")


def test_undated_amounts_and_closings_give_the_latest_diagonal_only(read):
    triangles = read(run("Status,Paid,Reserve", "Closed,5,0")).result.segments[0].triangles
    assert (triangles.paid_losses["2020"], triangles.closed_counts["2020"]) == ({24: 5}, {24: 1})


def test_a_claim_with_nothing_paid_keeps_its_incurred(read):
    tables = of_2020(
        read(run("Status,Payment Date,Paid,Incurred", "Open,,0,70") + "\nL,2021-01-10,2021-01-20,Open,2021-02-02,1,9")
    )
    assert tables["case_reserves"] == [70]


def test_evaluations_tell_nothing_of_other_dates(read):
    text = "Claim,Loss Date,As of Date,Status,Paid\nK,2019-05-05,2020-12-31,Open,5"
    triangles = read(text).result.segments[0].triangles
    assert triangles.reported_counts["2019"] == triangles.open_counts["2019"] == {24: 1}
    assert triangles.paid_losses["2019"] == {24: 5}


def test_an_open_claim_that_drops_out_of_the_evaluations_is_remarked_on(read):
    text = run("As of Date,Reserve", "2020-12-31,5") + "\nL,2020-01-10,2020-01-20,2021-12-31,1"
    assert "1 open claims are missing from the last evaluation" in read(text).notes


def test_with_no_report_date_a_later_transaction_keeps_a_closed_claim_open(read):
    rows = ["K,2020-01-10,2020-02-02,Closed,5", "K,2020-01-10,2022-02-02,Closed,1", "L,2020-01-10,2022-02-02,Closed,1"]
    tables = of_2020(read("\n".join(["Claim,Loss Date,Transaction Date,Status,Paid", *rows])))
    assert tables["reported_counts"] == tables["open_counts"] == [1, 1]


@pytest.mark.parametrize(
    "row, still_open",
    [
        ("Reopened,2020-06-06,2021-03-03", [0, 1]),
        ("Reopened,,2021-03-03", [1, 1]),
        ("Closed,2021-09-09,2021-03-03", [1, 0]),
        ("Closed,2022-09-09,2021-03-03", [1, 1]),
    ],
)
def test_a_reopening_counts_whichever_close_date_the_file_kept(read, row, still_open):
    tables = of_2020(read(run("Status,Close Date,Reopen Date", row)))
    assert (tables["open_counts"], tables["reopened_counts"]) == (still_open, [0, 1])


def test_a_payment_on_a_closing_day_or_below_zero_is_no_further_transaction(read):
    rows = [
        "2020-02-02,0,90",
        "2020-03-03,9,81",
        "2020-03-03,4,77",
        "2020-04-04,-2,77",
        "2021-05-05,7,70",
        "2021-05-05,6,0",
    ]
    tables = of_2020(read(run("Transaction Date,Paid,Reserve", *rows)))
    assert (tables["transaction_counts"], tables["revision_counts"]) == ([2, 1], [0, 0])


@pytest.mark.parametrize(
    "heading, amounts",
    [("Paid", [1, 2, 3, 4]), ("Paid", [5] * 9 + [6]), ("Paid", [5] * 4), ("Total Paid", [9, 2, 7, 1])],
    ids=["always rising", "level benefits", "a total on every row", "a heading at odds"],
)
def test_payments_that_could_be_either_are_asked_about(read, heading, amounts):
    rows = [f"2020-{month:02}-15,{amount}" for month, amount in enumerate(amounts, 2)]
    text = run(f"Transaction Date,{heading}", *rows, claims=10)
    with pytest.raises(Question, match="--incremental or --cumulative"):
        read(text)
    assert of_2020(read(text, incremental=True))["paid_losses"] == [10 * sum(amounts)] * 2
    assert of_2020(read(text, incremental=False))["paid_losses"] == [10 * amounts[-1]] * 2


def test_a_reserve_that_is_often_negative_is_a_movement(read):
    reading = read(run("Transaction Date,Reserve", "2020-02-02,90", "2020-03-03,-30", "2021-04-04,-60", claims=2))
    assert of_2020(reading)["case_reserves"] == [120, 0]
    assert "taken as changes of reserve" in reading.notes


def test_movements_that_never_fall_are_remarked_on(read):
    text = run("Transaction Date,Type,Amount", "2020-02-02,Reserve,90", "2020-03-03,Reserve,60", claims=11)
    assert "never negative" in read(text).notes


def test_incurred_that_includes_expense_leaves_the_right_reserve(read):
    rows = ["2020-02-02,40,5,145", "2021-03-03,10,2,57"]
    tables = of_2020(read(run("Transaction Date,Paid Loss,Paid Expense,Total Incurred", *rows)))
    assert (tables["case_reserves"], tables["open_counts"]) == ([100, 0], [1, 0])


def test_a_type_splits_one_column_of_payments(read):
    rows = ["2020-02-02,Indemnity,40", "2020-03-03,Expense,5", "2020-04-04,Subrogation,7"]
    tables = of_2020(read(run("Payment Date,Payment Type,Paid Amount", *rows)))
    assert (tables["paid_losses"], tables["paid_dcc"]) == ([40, 40], [5, 5])


def test_a_column_of_payments_that_is_not_understood_is_asked_about(read):
    text = run("Payment Date,Indemnity Paid,Other Paid", "2020-02-02,4,5")
    with pytest.raises(Question, match="'Other Paid' may be loss, DCC, or neither"):
        read(text)
    assert "not added in: 'Other Paid'" in read(text, amounts={"Other Paid": "nothing"}).notes
    assert read(text, amounts={"other paid": "loss"}).tables["paid_losses"]["2020"] == [9, 9]
    assert read(text, amounts={"Other Paid": "dcc"}).tables["paid_dcc"]["2020"] == [5, 5]


def test_balances_on_one_day_in_no_order_are_remarked_on(read):
    rows = ["2020-03-03,5", "2020-02-02,9", "2020-04-04,2", "2020-04-04,1"]
    assert "not in order of date" in read(run("Transaction Date,Reserve", *rows)).notes


def test_a_file_that_ends_long_before_the_valuation_date_is_remarked_on(read):
    assert "last date is 4 Mar 2020" in read(run("Close Date", "2020-03-04")).notes


def test_a_valuation_date_within_a_month_is_refused(read):
    with pytest.raises(aoe.AoeError, match="last day of a month"):
        read(run("Close Date", "2021-12-20"), valuation_date="2021-12-15")


def test_amounts_in_thousands_are_brought_to_the_projects_units(read):
    assert of_2020(read(run("Payment Date,Paid ($000)", "2020-03-04,1.25")))["paid_losses"] == [1250, 1250]
