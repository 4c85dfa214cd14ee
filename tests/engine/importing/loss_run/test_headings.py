"""Columns whose headings or spellings could mislead. All claims are made up."""

import pytest

from aoe_engine import AoeError

ONE_CLAIM = "A,2023-03-05,2023-04-05"


@pytest.fixture
def tables(read, tmp_path):
    def tables(text, **choices):
        (tmp_path / "claims.csv").write_text(text)
        return read(tmp_path / "claims.csv", valuation_date="2024-12-31", **choices).tables

    return tables


def test_paid_to_date_is_an_amount(tables):
    rows = f"{ONE_CLAIM},2023-06-05,100\n{ONE_CLAIM},2024-06-05,250\n"
    assert tables(f"Claim,DOL,Report Date,Trans Date,Paid to Date\n{rows}")["paid_losses"]["2023"] == [100, 250]


@pytest.mark.parametrize("dates", [(202312, 202412), (2023, 2024), ("2023Q4", "2024Q4"), ("Dec-23", "Dec-24")])
def test_an_evaluation_named_by_its_period_is_at_its_end(tables, dates):
    rows = f"{ONE_CLAIM},{dates[0]},100,O\n{ONE_CLAIM},{dates[1]},250,C\n"
    found = tables(f"Claim,DOL,Report Date,As Of,Paid,Status\n{rows}")
    assert (found["paid_losses"]["2023"], found["open_counts"]["2023"]) == ([100, 250], [1, 0])


def test_reported_and_closed_head_dates_and_open_stands_for_no_date(tables):
    found = tables(
        "Claim,DOL,Reported,Closed\nA,2023-03-05,2023-04-05,2024-02-02\nB,2023-03-05,2024-01-05,Open\n"
        "C,2023-03-05,2023-03-06,2023-09-09\n"
    )
    assert (found["reported_counts"]["2023"], found["open_counts"]["2023"]) == ([2, 3], [1, 1])


def test_indemnity_and_medical_add_up(tables):
    text = (
        "Claim,DOL,Report Date,Trans Date,Indemnity Paid,Medical Paid,Indemnity Reserve,Medical Reserve\n"
        f"{ONE_CLAIM},2023-06-05,100,,500,300\n{ONE_CLAIM},2024-06-05,,40,200,0\n"
    )
    found = tables(text)
    assert (found["paid_losses"]["2023"], found["case_reserves"]["2023"]) == ([100, 140], [800, 200])
    assert tables(text, columns={"paid_medical": ""})["paid_losses"]["2023"] == [100, 100]


def test_many_rows_that_cannot_be_read_are_asked_about(tables):
    rows = (f"C{n},2023-03-05,2023-04-05,2023-06-05,{'10 CR' if n % 2 else 10}\n" for n in range(60))
    text = "Claim,DOL,Report Date,Trans Date,Payment\n" + "".join(rows)
    with pytest.raises(AoeError, match=r"30 of its 60 rows.*row 3, an amount cannot be read.*--skip-rows"):
        tables(text)
    assert tables(text, skip_rows=True)["paid_losses"]["2023"] == [300, 300]


def test_the_part_of_running_totals_that_reaches_the_triangles_is_stated(read, tmp_path):
    rows = f"{ONE_CLAIM},2023-06-05,100\n{ONE_CLAIM},2024-06-05,250\n"
    (tmp_path / "claims.csv").write_text(f"Claim,DOL,Report Date,Trans Date,Paid to Date\n{rows}")
    assert "250.00 reaches the triangles" in read(tmp_path / "claims.csv", valuation_date="2024-12-31").notes
