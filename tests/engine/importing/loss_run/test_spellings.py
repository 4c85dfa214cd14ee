"""A column is judged as a whole, however late in a made-up file the evidence comes."""

import pytest

import aoe_engine as aoe
from aoe_engine.importing.guesses import Question
from aoe_engine.importing.loss_run import load

pytestmark = pytest.mark.usefixtures("either_size")


def payments(*rows, delimiter=";"):
    """Each row is a date and an amount, on a claim of its own."""
    lines = [("claim_id", "accident_date", "transaction_date", "paid")]
    lines += [(f"K{number}", date, date, paid) for number, (date, paid) in enumerate(rows)]
    return "".join(delimiter.join(line) + "\n" for line in lines)


def paid_by_month(reading):
    return {origin: ages[-1] for origin, ages in reading.tables["paid_losses"].items() if ages[-1]}


@pytest.mark.parametrize("head", ["03/04/2021", "2021-01-15"])
def test_dates_that_never_show_their_order_are_asked_about(read, head):
    text = payments(*[(head, "0")] * 200, ("03/04/2021", "7"))
    with pytest.raises(Question, match=r"03/04/2021.*--dates"):
        read(text)
    assert paid_by_month(read(text, dates="day-first", period="month")) == {"2021 M04": 7}
    assert paid_by_month(read(text, dates="month-first", period="month")) == {"2021 M03": 7}


@pytest.mark.parametrize("mark", "/.")
def test_one_late_date_settles_the_order_of_all(read, mark):
    text = payments(*[(f"03{mark}04{mark}2021", "1")] * 200, (f"05{mark}13{mark}2021", "7"))
    assert paid_by_month(read(text, period="month")) == {"2021 M03": 200, "2021 M05": 7}


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(aoe.AoeError, match="Write all dates alike"):
        read(payments(*[("13/04/2021", "1")] * 200, ("05/13/2021", "7")))


@pytest.mark.parametrize("head, late", [("2021-01-15", "15 May 2021"), ("15/01/2021", "15/05/21")])
def test_a_late_date_may_be_spelt_otherwise(read, head, late):
    text = payments(*[(head, "1.5")] * 200, (late, "7"))
    assert paid_by_month(read(text, period="month")) == {"2021 M01": 300, "2021 M05": 7}


def test_a_late_ambiguous_amount_is_asked_about(read):
    text = payments(*[("2021-01-15", "1")] * 200, ("2021-01-15", "1.234"))
    with pytest.raises(Question, match=r"1\.234.*--decimal"):
        read(text)
    assert paid_by_month(read(text, decimal=",")) == {"2021": 1434}
    assert paid_by_month(read(text, decimal=".")) == {"2021": 201.234}


@pytest.mark.parametrize("late, total", [("0,5", 200_000.5), ("0.5", 200.5)])
def test_one_late_amount_settles_the_mark_of_all(read, late, total):
    assert paid_by_month(read(payments(*[("2021-01-15", "1.000")] * 200, ("2021-01-15", late)))) == {"2021": total}


def test_amounts_with_both_marks_are_refused(read):
    with pytest.raises(aoe.AoeError, match="Write all numbers alike"):
        read(payments(*[("2021-01-15", "1.5")] * 200, ("2021-01-15", "2,5")))


def test_a_head_of_whole_amounts_does_not_make_the_rest_too_many(read, as_large, monkeypatch):
    as_large()
    monkeypatch.setattr(load, "_MOST_ODD_TEXTS", 100)
    text = payments(*[("2021-01-15", "0")] * 100, *(("2021-01-15", f"{each},5") for each in range(200)))
    assert paid_by_month(read(text)) == {"2021": 20_000}


@pytest.mark.parametrize(
    "spelt, value",
    [
        ("(1,234.50)", -1234.5),
        ("$ 1,234", 1234),
        ("-EUR 12.5", -12.5),
        ("1 234 CHF", 1234),
        ("1'234.5", 1234.5),
        ("12.5-", -12.5),
        ("-", 0),
        ("(12.5", None),
    ],
)
def test_amounts_are_read_as_in_any_other_table(read, spelt, value):
    reading = read(payments(*[("2021-01-15", "1,000.00")] * 100, ("2021-01-15", spelt)))
    assert paid_by_month(reading) == {"2021": 100_000 + (value or 0)}
    assert len(list(reading.loss_run.set_aside())) == (value is None)


@pytest.mark.parametrize("pattern", ["CLM-202{}-{:07}", "{:08}-{:07}", "WC-2020-{:08}-001-{:03}", "{}-{}"])
def test_claim_numbers_that_are_much_alike_stay_apart(read, as_large, pattern):
    as_large(chunk=5000, packet=5000)
    rows = "".join(f"{pattern.format(a, b)},2021-01-15,2021-01-20\n" for a in range(10) for b in range(500))
    assert read(f"claim_id,accident_date,report_date\n{rows}").tables["reported_counts"] == {"2021": [5000]}


def test_spaces_round_a_claim_number_do_not_count(read):
    rows = "".join(f"{claim},2021-01-15,2021-01-20\n" for claim in ["A1", " A1", "A1  "] * 50)
    assert read(f"claim_id,accident_date,report_date\n{rows}").tables["reported_counts"] == {"2021": [1]}


@pytest.mark.parametrize("heading", ["Remark", '"Remark,\nif any"'])
@pytest.mark.parametrize("late", [b'"two\nlines, ""quoted"""', b"M\xfcller", b'a 3" pipe', b"mixed\r"])
def test_untidy_text_in_another_column_loses_no_row(read, tmp_path, heading, late):
    rows = [b"%d,2021-01-15,2021-01-20,%s\n" % (number, late if number == 150 else b"") for number in range(200)]
    path = tmp_path / "claims [1].csv"
    path.write_bytes(f"claim_id,accident_date,report_date,{heading}\n".encode() + b"".join(rows) + b"X,,2021-01-20,\n")
    reading = read(path)
    assert reading.tables["reported_counts"] == {"2021": [200]}
    assert [row[2] for row in reading.loss_run.set_aside()] == ["X"]


def test_segments_that_come_late_are_found_whatever_their_case(read):
    names = ["Motor"] * 100 + ["Property", "PROPERTY ", "NA"] * 50
    rows = "".join(f"{number},2021-01-15,2021-01-20,{name}\n" for number, name in enumerate(names))
    segments = read(f"claim_id,accident_date,report_date,segment\n{rows}").result.segments
    counts = {each.name.lower(): each.triangles.reported_counts["2021"][12] for each in segments}
    assert counts == {"motor": 100, "property": 100, "na": 50}
