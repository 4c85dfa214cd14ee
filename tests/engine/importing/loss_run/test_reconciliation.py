"""Every made-up row is used or set aside, and those set aside can be found again."""

import csv

import pytest

import aoe_engine as aoe
from aoe_engine.importing.loss_run.run import save_set_aside
from aoe_engine.importing.loss_run.screening import REASONS

HEADINGS = "Claim,Policy Date,Loss Date,Report Date,Transaction Date,Segment,Status,Type,Amount,Remark"
GOOD = dict(
    zip(
        HEADINGS.split(","),
        ["A", "2020-01-01", "2020-02-01", "2020-03-01", "2020-04-01", "Motor", "Open", "Payment", "10.5", "ok"],
    )
)
FAULTS = [
    ("No accident date", {"Loss Date": ""}),
    ("No accident date", {"Loss Date": "9999-12-31"}),
    ("A date cannot be read", {"Report Date": "2020-02-30"}),
    ("A date cannot be read", {"Transaction Date": "0202-04-01"}),
    ("An amount cannot be read", {"Amount": "=ten"}),
    ("An amount cannot be read", {"Amount": "1e300"}),
    ("An amount cannot be read", {"Amount": "inf"}),
    ("No claim number", {"Claim": ""}),
    ("No claim number", {"Claim": "N/A"}),
    ("No claim number", {"Claim": "  "}),
    ("No report date", {"Report Date": "", "Transaction Date": ""}),
    ("No policy date", {"Policy Date": ""}),
    ("No segment", {"Segment": ""}),
    ("The status is not known", {"Status": "Limbo"}),
    ("The kind of transaction is not known", {"Type": "Sundry"}),
    ("Reported before the accident", {"Report Date": "2020-01-31"}),
    ("Transaction before the accident", {"Transaction Date": "2020-01-31"}),
    ("Occurred or reported after the valuation date", {"Report Date": "2022-01-01"}),
    ("Transaction after the valuation date", {"Transaction Date": "2022-01-01"}),
    ("A payment with no date", {"Transaction Date": ""}),
    ("A recovery, or a reserve for expense", {"Type": "Salvage"}),
]
SHIFTED = ("The cells do not match the headings", {"Remark": "one,two"})
BETWEEN = ["", ",,,,,,,,,", ",,,,,,,,,a remark alone", "n/a,,-,,,Motor,,,,", " "]


def file_with(faults):
    """The text, and the line on which each fault stands."""
    lines, expected = [HEADINGS] + [",".join(GOOD.values())] * 60, []
    for at, (reason, cells) in enumerate(faults):
        lines += [",".join(GOOD.values())] * 9 + [BETWEEN[at % len(BETWEEN)], ",".join((GOOD | cells).values())]
        expected.append([str(len(lines)), reason])
    return "\n".join(lines) + "\n", expected


def by_policy_year():
    return aoe.set_values(aoe.new_project(), {"origin_basis": "policy"})


@pytest.mark.parametrize("faults", [FAULTS, [*FAULTS, SHIFTED]], ids=["even", "ragged"])
def test_each_fault_is_set_aside_with_its_reason(read, either_size, faults):
    text, expected = file_with(faults)
    reading = read(text, by_policy_year())
    assert [row[:2] for row in reading.loss_run.set_aside()] == expected
    whole, used, *aside = reading.loss_run.tallies
    assert (whole.rows, used.rows) == (60 + 10 * len(faults), 60 + 9 * len(faults))
    assert {each.what: each.rows for each in aside} == {
        reason: [each for each, _ in faults].count(reason) for reason, _ in faults
    }
    assert whole.amounts == {"Amount": 10.5 * (whole.rows - 3)}
    assert used.amounts["Amount"] + sum(each.amounts["Amount"] for each in aside) == whole.amounts["Amount"]
    assert reading.tables["paid_losses"]["2020"] == [used.amounts["Amount"]] * 2 == [10.5 * used.rows] * 2


def test_a_claim_cannot_close_before_it_is_reported(read):
    text = "claim_id,accident_date,report_date,close_date\n1,2021-01-05,2021-02-05,\n2,2021-01-05,2021-02-05,2021-02-04"
    (row,) = read(text).loss_run.set_aside()
    assert row == ["3", "Closed before it was reported", "2", "2021-01-05", "2021-02-05", "2021-02-04"]
    assert {"Used", "Empty", row[1], SHIFTED[0], *dict(FAULTS)} == set(REASONS[:-1])


def test_the_rows_are_saved_with_no_live_formula(read, either_size, tmp_path):
    text, expected = file_with(FAULTS)
    save_set_aside(tmp_path / "aside.csv", [read(text, by_policy_year()).loss_run])
    headings, *rows = csv.reader((tmp_path / "aside.csv").read_text("utf-8-sig").splitlines())
    assert headings == ["Row", "Reason", *GOOD]
    assert [row[:2] for row in rows] == expected
    assert rows[4][2:] == list((GOOD | {"Amount": "'=ten"}).values())


def test_a_total_and_a_footnote_are_set_aside(read, either_size):
    text = "\n".join([HEADINGS, *[",".join(GOOD.values())] * 100, "Total,,,,,,,,1050.0,", "Source: made up"])
    reading = read(text)
    assert [row[2] for row in reading.loss_run.set_aside()] == ["Total", "Source: made up"]
    assert reading.tables["paid_losses"]["2020"] == [1050, 1050]


def test_a_file_with_no_usable_row_says_why(read):
    with pytest.raises(aoe.AoeError, match=r"none of its rows .* after the valuation date: 60"):
        read(file_with([])[0], valuation_date="2019-12-31")
