"""The plan: what it accounts for, how it is changed, and what it does to a project that has figures. All made up."""

import datetime as dt
import random
import re

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from aoe_engine import AoeError, Project, analyse, import_file, new_project, set_values
from aoe_engine.importing.files.database import database
from aoe_engine.importing.plan.description import describe_plan
from tests.support.client_files import GRID, IMPORTS, SMALL, SMALL_TEXT, grid_times, planned, times, triangles


def stray_numbers(random_, numbers):
    return [[next(numbers) for _ in range(random_.randint(1, 4))] for _ in range(random_.randint(1, 3))]


def a_triangle(random_, numbers):
    title = random_.choice(["Paid losses", "Case reserves", "Reported counts", "Link ratios", "Zebra", "Paid DCC"])
    rows = [[2021 + at, *sorted(next(numbers) for _ in range(4 - at))] for at in range(4)]
    rows = [[*row, *[None] * (5 - len(row))] for row in [["AY", 12, 24, 36, 48], *rows]]
    if random_.random() < 0.4:
        rows = [[*row, "Selected ultimate" if not at else next(numbers)] for at, row in enumerate(rows)]
    if random_.random() < 0.4:
        rows.append(["Total", *(next(numbers) for _ in range(4))])
    return [[title], *rows]


def a_table_by_year(random_, numbers):
    headings = random_.sample(["Paid AOE", "Earned premium", "Policies", "Widgets", "Loss ratio"], 2)
    return [["Year", *headings], *([year, next(numbers), next(numbers)] for year in range(2021, 2025))]


@pytest.mark.parametrize("seed", range(40))
def test_every_number_of_a_workbook_is_used_or_named_as_left_out(client, seed):
    """Each number is different, so that it can be looked for in the project; and places are read from the account."""
    random_ = random.Random(seed)
    numbers = iter(random_.sample(range(500_001, 560_000), 2000))
    sheets = {}
    for name in ("One", "Two", "Three")[: random_.randint(1, 3)]:
        sheets[name] = []
        for make in random_.choices([a_triangle, a_triangle, a_table_by_year, stray_numbers], k=random_.randint(1, 3)):
            indent = [None] * random_.randint(0, 2)
            sheets[name] += [*([*indent, *row] for row in make(random_, numbers)), [], []]
    sheets["Last"] = [["Revision counts"], ["AY", 12, 24], [2023, 5, 6], [2024, 7]]
    path, blocks = client.file(sheets), {}
    plan = planned([path])
    while asked := [row for row in plan.rows if row.problem]:
        assert asked[0].number not in blocks
        blocks[asked[0].number] = {"take": False}
        plan = planned([path], blocks=blocks)
    kept, left_out = plan.applied().model_dump_json(), set()
    for row in (row for row in plan.rows if not row.is_taken):
        assert f"{row.number}. Left out: {row.place}" in describe_plan(plan)
        if row.block and "column '" in row.block.layout:  # which names its column
            left_out |= {(row.sheet.name, top + 1, left + 1) for top, left in row.block.figures}
            continue
        for place in re.findall(r"[A-Z]\d+(?::[A-Z]\d+)?", row.place):
            left, top, right, bottom = range_boundaries(place)
            left_out |= {(row.sheet.name, y, x) for y in range(top, bottom + 1) for x in range(left, right + 1)}
    cells = [(sheet.title, cell) for sheet in openpyxl.load_workbook(path) for row in sheet.rows for cell in row]
    figures = [(name, cell) for name, cell in cells if isinstance(cell.value, int) and cell.value > 500_000]
    assert figures
    for name, cell in figures:
        is_used = bool(re.search(rf":{cell.value}\.0[,}}]", kept))
        assert is_used != ((name, cell.row, cell.column) in left_out), (name, cell.coordinate)


def test_a_folder_is_one_import_and_its_other_files_are_named(client, tmp_path):
    client.file("Paid losses\n" + SMALL_TEXT, "a.csv")
    client.file({"Incurred losses": grid_times(2)}, "b.xlsx")
    client.file(b"%PDF-1.7", "letter.pdf")
    client.file(b"lock", "~$b.xlsx")
    plan = planned([tmp_path])
    assert triangles(plan.applied()) == {"paid_losses": SMALL, "reported_losses": times(2)}
    assert "Left out: letter.pdf" in describe_plan(plan) and "~$" not in describe_plan(plan)


def test_a_block_is_changed_by_its_number(client):
    changes = {1: {"segment": "Marine", "units": 1000}, 2: {"take": False}}
    project = client.send({"Paid": GRID, "Incurred": grid_times(2)}, blocks=changes)
    assert (project.segments[0].name, triangles(project)) == ("Marine", {"paid_losses": times(1000)})
    with pytest.raises(AoeError, match="no block 9"):
        client.send({"Paid": GRID}, blocks={9: {"take": False}})


def test_next_year_s_file_is_read_with_this_year_s_answers(client):
    def workbook(year):
        rows = [[origin, *[100 * origin] * (year - origin + 1)] for origin in range(2022, year + 1)]
        return {"Tab A": [["Zebra"], ["AY", *range(12, 12 * len(rows) + 1, 12)], *rows]}

    with pytest.raises(AoeError, match="which table"):
        client.send(workbook(2024), name="data 2024.xlsx")
    project = client.send(workbook(2024), name="data 2024.xlsx", blocks={1: {"table": "paid_losses", "units": 1000}})
    later = client.send(workbook(2025), project, name="data 2025.xlsx")
    assert triangles(later)["paid_losses"]["2025"] == {12: 202_500_000}


def test_any_range_can_be_marked_by_hand(client):
    text = "Alpha,one,two,three\nold,1100,1500,1650\nmiddling,1200,1700\nyoung,1300\n"
    with pytest.raises(AoeError, match=r"nearest to one is B2:D4: it has no origins"):
        client.send(text)
    assert client.triangle(text, marked=["B2:D4"], first_year=2022) == SMALL


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("AY,early,late\nfirst,105,207\n", "no origins"),
        ("Paid,12,24,36\nalpha,100,200,300\nbeta,100,200\ngamma,100\n", "'alpha', 'beta', 'gamma', are not origins"),
    ],
)
def test_what_was_nearly_a_table_is_named(client, text, why):
    with pytest.raises(AoeError, match=why):
        client.send(text)


def test_numbered_origins_need_their_first_year(client):
    text = "Origin,12,24,36\n1,1100,1500,1650\n2,1200,1700\n3,1300\n"
    with pytest.raises(AoeError, match="--first-year"):
        client.triangle(text)
    assert client.triangle(text, first_year=2022) == SMALL


def test_one_company_is_picked_from_a_database(client):
    rows = [f"{name},auto,{year},1,{paid}" for name, paid in (("Ash", 5), ("Elm", 7)) for year in (2023, 2024)]
    rows += ["Ash,auto,2023,2,8", "Elm,auto,2023,2,9"]
    text = "\n".join(["GRNAME,LOB,AccidentYear,DevelopmentLag,CumPaidLoss", *rows])
    with pytest.raises(AoeError, match="2 companies"):
        client.send(text)
    assert triangles(client.send(text, where={"GRNAME": "elm"})) == {
        "paid_losses": {"2023": {12: 7, 24: 9}, "2024": {12: 7}}
    }


def test_quarters_are_added_up_to_the_period_asked_for(client):
    rows = [f"2024 Q{at + 1}," + ",".join(str(10 * age + at) for age in range(1, 5 - at)) for at in range(4)]
    text = "\n".join(["Origin,3,6,9,12", *rows])
    assert client.triangle(text, period="year") == {"2024": {12: 40 + 31 + 22 + 13}}


def test_an_older_file_adds_history_and_leaves_the_latest_diagonal(client):
    project = client.send("Paid losses\nAY,2023,2024\n2022,1500,1650\n2023,1200,1700\n2024,,1300\n")
    for choices in ({}, {"merge": True}):
        both = client.send("Paid losses\nAY,12,24\n2022,1100,1500\n2023,1200\n", project, "old.csv", **choices)
        assert (triangles(both), both.valuation_date) == ({"paid_losses": SMALL}, dt.date(2024, 12, 31))


def test_a_loss_run_keeps_the_date_that_was_typed(client):
    rows = [f"C{year},{year}-02-11,{year}-03-12,{year}-04-13,100" for year in (2022, 2023, 2024)]
    text = "\n".join(["claim_id,accident_date,report_date,transaction_date,paid", *rows, ""])
    project = client.send(text, set_values(new_project(), {"valuation_date": "2024-06-30"}))
    assert project.valuation_date == dt.date(2024, 6, 30)


def test_level_payments_are_not_taken_as_paid_to_date(client):
    rows = [f"C{n},2024-01-11,2024-01-12,2024-{month:02}-13,250" for n in range(9) for month in range(2, 8)]
    text = "\n".join(["claim_id,accident_date,report_date,transaction_date,Payment", *rows])
    with pytest.raises(AoeError, match="--incremental"):
        client.send(text, valuation_date="2024-12-31")
    project = client.send(text, valuation_date="2024-12-31", incremental=True)
    assert triangles(project)["paid_losses"] == {"2024": {12: 9 * 6 * 250}}


def test_a_column_of_amounts_is_asked_about_and_can_be_given_any_role(client):
    head = "Claim,Date of loss,Report date,Status,Indemnity paid,Zebra paid\n"
    text = head + "A,2024-02-11,2024-03-12,Open,100,7\nB,2024-02-13,2024-03-14,Open,200,9\n"
    with pytest.raises(AoeError, match="'Zebra paid' may be loss, DCC"):
        client.send(text, valuation_date="2024-12-31")
    for role, paid, dcc in (("loss", 316, None), ("dcc", 300, {"2024": {12: 16}}), ("nothing", 300, None)):
        read = triangles(client.send(text, valuation_date="2024-12-31", amounts={"Zebra paid": role}))
        assert (read["paid_losses"], read.get("paid_dcc")) == ({"2024": {12: paid}}, dcc)


def test_hidden_rows_are_taken_and_said_to_be_so(client):
    path = client.file({"Paid": GRID})
    book = openpyxl.load_workbook(path)
    book["Paid"].row_dimensions[3].hidden = True
    book["Paid"].auto_filter.ref = "A1:D4"
    book["Paid"].auto_filter.add_filter_column(0, ["2022", "2024"])
    book.save(path)
    plan = planned([path])
    assert triangles(plan.applied()) == {"paid_losses": SMALL}
    assert "1 of its rows is hidden by a filter, and taken like the others: 3." in plan.notes


def test_a_segment_that_is_the_sum_of_the_others_is_left_out_whatever_its_name(client):
    lines = (("Auto", 1.01), ("Marine", 2.02), ("Consolidated", 3.03))
    rows = [row for name, factor in lines for row in ([f"Segment: {name}"], ["Paid losses"], *grid_times(factor), [])]
    assert [each.name for each in client.send({"Data": rows}).segments] == ["Auto", "Marine"]


def test_open_counts_that_only_rise_are_asked_about(client):
    text = "Open claims\nAY,12,24,36,48\n2021,10,15,17,18\n2022,11,16,18\n2023,12,17\n2024,13\n"
    with pytest.raises(AoeError, match="rise at every age"):
        client.send(text)


LEDGER = """Claims department expense
Account,Q1 2024,Q2 2024,Q3 2024,Q4 2024
Salaries,1010,1020,1030,1040
Rent,111,112,113,114
"""


def test_accounts_become_the_pool_s_categories_and_keep_their_shares(client):
    project = client.send(LEDGER)
    assert {name: sum(each.paid_by_period.values()) for name, each in project.pool.categories.items()} == {
        "Salaries": 4100,
        "Rent": 450,
    }
    project = set_values(project, {"pool.categories.Rent.aoe_share": 0.2})
    again = client.send(LEDGER.replace("1040", "1140"), project)
    assert analyse(again).table("pool").loc[2024, "paid_aoe"] == pytest.approx(4200 + 90)


def test_a_ledger_that_does_not_add_up_to_its_total_is_asked_about(client):
    text = LEDGER + "Total,1221,1232,1243,1254\n"
    with pytest.raises(AoeError, match="add up to 1,121, but the total says 1,221"):
        client.send(text)
    assert analyse(client.send(text, as_is=True)).table("pool").loc[2024, "paid_aoe"] == 4550


def test_an_entry_that_empties_its_account_is_no_refund(client):
    rows = [f"{year}-{month:02}-15,Salaries,{100 + month}," for year in (2023, 2024) for month in range(1, 13)]
    text = "\n".join(["ULAE", "Date,Account,Debit,Credit", *rows, "2023-12-31,Salaries,,1278"])
    assert list(analyse(client.send(text)).table("pool")["paid_aoe"].dropna()) == [1278, 1278]


def segments(count):
    return "Line,AY,Age,Paid\n" + "".join(f"S{n},2023,12,1\nS{n},2023,24,2\nS{n},2024,12,1\n" for n in range(count))


def run_by_month():
    rows = (f"{n},S{n % 13},{1985 + n // 13}-02-11,{1985 + n // 13}-03-12,{1985 + n // 13}-04-13,5" for n in range(520))
    return "\n".join(["claim_id,segment,accident_date,report_date,transaction_date,paid", *rows])


@pytest.mark.parametrize(
    ("make", "choices", "limit"),
    [
        (lambda: segments(201), {}, "201 segments, and the limit is 200"),
        (lambda: "".join(f"Line: S{n}\nPaid\nAY,12,24\n2023,1,2\n2024,1\n\n" for n in range(201)), {}, "limit is 200"),
        (lambda: "Paid\nAY,12,24\n2023,1,2\n2024,1\n\n" * 3001, {}, "over 3,000 tables"),
        (lambda: "77,78,79,700\n" * 5000, {}, "first 2,000 rows, which is the limit"),
        (lambda: "ULAE\nAccount,2024\n" + "".join(f"A{n}x,7\n" for n in range(201)), {}, "limit is 200"),
        (run_by_month, {"period": "month", "valuation_date": "2024-12-31"}, "500,000 cells, which is the limit"),
    ],
)
def test_a_limit_is_named_in_its_refusal(client, make, choices, limit):
    with pytest.raises(AoeError, match=limit):
        client.send(make(), **choices)


def test_the_most_segments_are_taken(client):
    assert len(client.send(segments(200)).segments) == 200


def test_too_many_files_are_refused(client, tmp_path):
    for number in range(201):
        client.file("", f"{number}.csv")
    with pytest.raises(AoeError, match="at most 200 files"):
        import_file(new_project(), tmp_path)


def test_the_database_takes_no_more_threads_than_its_memory_allows(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 16)
    with database() as (connection, _):
        assert connection.execute("SELECT current_setting('threads')").fetchone()[0] <= 3


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("set-3/27.csv", "6dbaf5ae90d238bf"),
        ("set-5/24.xlsx", "91893d223d35da9b"),
        ("set-5/27.xlsx", "3038f939c746c17f"),
    ],
)
def test_choices_remembered_in_format_version_1_still_apply(name, layout):
    """The records are as that version wrote them, for files whose headings or titles are now read otherwise."""
    record = {"file": name[6:], "sha256": "", "layout": layout, "choices": {"table": "paid_losses"}}
    project = Project.model_validate(new_project().model_dump() | {"imports": [record]})
    assert list(triangles(import_file(project, IMPORTS / name))) == ["paid_losses"]
