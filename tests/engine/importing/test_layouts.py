"""Each way of laying a triangle out. In these made-up texts a slash between spaces ends a line."""

import pytest

from aoe_engine import AoeError
from tests.support.client_files import FIGURES, GRID, SMALL, SMALL_TEXT, grid_times, times, triangles

CELLS = [(int(origin), age, value) for origin, row in SMALL.items() for age, value in row.items()]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def wide(headings="AY,12,24,36", origins="2022;2023;2024"):
    rows = (",".join([origin, *map(str, row)]) for origin, row in zip(origins.split(";"), FIGURES))
    return "\n".join([headings, *rows]) + "\n"


def long(headings, row):
    return "\n".join([headings, *(row(*cell) for cell in CELLS)]) + "\n"


SAME = {
    "lags from 0": wide("AY,0,1,2"),
    "lags from 1": wide("AY,1,2,3"),
    "lags in words": wide("AY,Lag 0,Lag 1,Lag 2"),
    "years of development": wide("AY,Year 1,Year 2,Year 3"),
    "months in words": wide("AY,12 Months,24 Months,36 Months"),
    "no corner": wide(",12,24,36"),
    "no corner cell": wide("12,24,36"),
    "AY": wide(origins="AY 2022;AY 2023;AY 2024"),
    "short AY": wide(origins="AY22;AY23;AY24"),
    "first days": wide(origins="2022-01-01;2023-01-01;2024-01-01"),
    "last days": wide(origins="12/31/2022;12/31/2023;12/31/2024"),
    "ranges": wide(origins="1/1/2022 - 12/31/2022;1/1/2023 - 12/31/2023;1/1/2024 - 12/31/2024"),
    "footnoted origin": wide(origins="2022;2023 (a);2024*"),
    "ages backwards": "AY,36,24,12 / 2022,1650,1500,1100 / 2023,,1700,1200 / 2024,,,1300",
    "turned": "Age,2022,2023,2024 / 12,1100,1200,1300 / 24,1500,1700 / 36,1650",
    "turned, by date": ",2022,2023,2024 / 2022-12-31,1100 / 2023-12-31,1500,1200 / 2024-12-31,1650,1700,1300",
    "Schedule P": "Years in which losses were incurred,2022,2023,2024 / Prior,000,15,20 / 2022,1100,1500,1650"
    " / 2023,XXX,1200,1700 / 2024,XXX,XXX,1300",
    "numbered lines": ",AY,12,24,36 / 1,2022,1100,1500,1650 / 2,2023,1200,1700 / 3,2024,1300",
    "numbered columns": "AY,12,24,36 / (1),(2),(3),(4) / 2022,1100,1500,1650 / 2023,1200,1700 / 2024,1300",
    "column numbers above": "(1),(2),(3),(4) / " + SMALL_TEXT,
    "premium beside": "AY,Premium,12,24,36 / 2022,9000,1100,1500,1650 / 2023,9100,1200,1700 / 2024,9200,1300",
    "ultimates beside": "AY,12,24,36,Ult / 2022,1100,1500,1650,1700 / 2023,1200,1700,,1900 / 2024,1300,,,2000",
    "pivot table": "Sum of n,Column Labels / Row Labels,12,24,36,Grand Total / 2022,1100,1500,1650,4250"
    " / 2023,1200,1700,,2900 / 2024,1300,,,1300 / Grand Total,3600,3200,1650,8450",
    "blank rows": SMALL_TEXT.replace("\n", "\n,,,\n"),
    "blank columns": "AY,,12,,24,,36 / 2022,,1100,,1500,,1650 / 2023,,1200,,1700 / 2024,,1300",
    "corner under the ages": ",12,24,36 / Accident year / 2022,1100,1500,1650 / 2023,1200,1700 / 2024,1300",
    "units under the ages": "Accident,12,24,36 / Year,Months,Months,Months" + SMALL_TEXT[11:],
    "dashes for the future": "AY,12,24,36 / 2022,1100,1500,1650 / 2023,1200,1700,- / 2024,1300,-,-",
    "NA for the future": "AY,12,24,36 / 2022,1100,1500,1650 / 2023,1200,1700,NA / 2024,1300,#N/A,NaN",
    "zeros before the origin": "AY,2022,2023,2024 / 2022,1100,1500,1650 / 2023,0,1200,1700 / 2024,0,0,1300",
    "empty ages and origins": "AY,12,24,36,48 / 2022,1100,1500,1650,0 / 2023,1200,1700,0,0 / 2024,1300,0,0,0"
    " / 2025,0,0,0,0",
    "increments": "AY,12,24,36 / 2022,1100,400,150 / 2023,1200,500 / 2024,1300",
    "spans": "AY,0-12,12-24,24-36 / 2022,1100,400,150 / 2023,1200,500 / 2024,1300",
    "headings again after a page": "AY,12,24,36 / 2022,1100,1500,1650 /  / AY,12,24,36 / 2023,1200,1700 / 2024,1300",
    "ages in two panels": "AY,12,24 / 2022,1100,1500 / 2023,1200,1700 / 2024,1300 /  / AY,36 / 2022,1650",
    "Markdown": "| AY | 12 | 24 | 36 | / |---|---|---|---| / | 2022 | 1100 | 1500 | 1650 | / | 2023 | 1200 | 1700 | |"
    " / | 2024 | 1300 | | |",
    "long": long("origin,age,value", lambda year, age, value: f"{year},{age},{value}"),
    "long, other order": long("n,dev,AY", lambda year, age, value: f"{value},{age // 12},{year}"),
    "long, unknown headings": long("foo,bar,baz", lambda year, age, value: f"{age},{year},{value}"),
    "long, no headings": long("", lambda year, age, value: f"{year},{age},{value}").lstrip(),
    "long, by year": long("foo,bar,baz", lambda year, age, value: f"{year + age // 12 - 1},{year},{value}"),
    "long, as the CAS keeps it": long(
        "AccidentYear,DevelopmentYear,DevelopmentLag,Claims",
        lambda year, age, value: f"{year},{year + age // 12 - 1},{age // 12},{value}",
    ),
    "long, origin once": long("AY,Age,Count", lambda year, age, value: f"{year if age == 12 else ''},{age},{value}"),
    "long, headings on two lines": long(
        "Accident,Development,Reported / Year,Age,Counts", lambda year, age, value: f"{year},{age},{value}"
    ),
    "long, with subtotals": "AY,Age,Count / 2022,12,1100 / 2022,24,1500 / 2022,36,1650 / 2022 Total,,4250"
    " / 2023,12,1200 / 2023,24,1700 / 2023 Total,,2900 / 2024,12,1300 / Grand Total,,8450",
}


@pytest.mark.parametrize("name", SAME)
def test_a_layout_gives_the_same_triangle(client, name):
    project = client.send(lines(SAME[name]), table="reported_counts")
    assert triangles(project) == {"reported_counts": SMALL}
    assert (str(project.valuation_date), project.first_origin_year) == ("2024-12-31", 2022)


@pytest.mark.parametrize(
    "dates",
    [
        "2022,2023,2024",
        "202212,202312,202412",
        "20221231,20231231,20241231",
        "44926,45291,45657",
        "31/12/22,31/12/23,31/12/24",
        "31.12.2022,31.12.2023,31.12.2024",
        "Dec-22,Dec-23,Dec-24",
        "31-Dec-2022,31-Dec-2023,31-Dec-2024",
        '"December 31, 2022","December 31, 2023","December 31, 2024"',
        "2022-12-31 00:00:00,2023-12-31 00:00:00,2024-12-31T00:00:00Z",
        "YE 2022,YE 2023,YE 2024",
        "2022Q4,2023Q4,2024Q4",
        "12/2022,12/2023,12/2024",
        "@12/31/22,@12/31/23,@12/31/24",
        "as of 12/31/2022,as of 12/31/2023,as of 12/31/2024",
    ],
)
def test_evaluation_dates_in_any_spelling(client, dates):
    assert client.triangle(lines(f"AY,{dates} / 2022,1100,1500,1650 / 2023,,1200,1700 / 2024,,,1300")) == SMALL


@pytest.mark.parametrize(
    ("origins", "months", "labels"),
    [
        ("2024Q2;2024Q3;2024Q4", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("Q2 2024;Q3 2024;Q4 2024", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("2Q24;3Q24;4Q24", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("2024-04-01;2024-07-01;2024-10-01", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("202406;202409;202412", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("Apr-Jun 2024;Jul-Sep 2024;Oct-Dec 2024", 3, "2024 Q2;2024 Q3;2024 Q4"),
        ("2023 H2;2024 H1;2024 H2", 6, "2023 H2;2024 H1;2024 H2"),
        ("2023-2;2024-1;2024-2", 6, "2023 H2;2024 H1;2024 H2"),
        ("Oct 2024;Nov 2024;Dec 2024", 1, "2024 M10;2024 M11;2024 M12"),
    ],
)
@pytest.mark.parametrize("by_lag", [False, True])
def test_origins_shorter_than_a_year(client, origins, months, labels, by_lag):
    headings = "Origin,0,1,2" if by_lag else f"Origin,{months},{2 * months},{3 * months}"
    assert client.triangle(wide(headings, origins)) == {
        label: {months * at: value for at, value in enumerate(row, 1)} for label, row in zip(labels.split(";"), FIGURES)
    }


@pytest.mark.parametrize(
    "text",
    [
        "Year,Quarter,3,6,9 / 2023,Q4,10,20,30 / 2024,Q1,11,21 / ,Q2,12",
        "Year,Quarter,3,6,9 / 2023,4,10,20,30 / 2024,1,11,21 / 2024,2,12",
        "Accident year,Accident quarter,Age,Count / 2023,4,3,10 / 2023,4,6,20 / 2023,4,9,30 / 2024,1,3,11"
        " / 2024,1,6,21 / 2024,2,3,12",
    ],
)
def test_the_year_and_the_quarter_in_columns_of_their_own(client, text):
    assert client.triangle(lines(text)) == {
        "2023 Q4": {3: 10, 6: 20, 9: 30},
        "2024 Q1": {3: 11, 6: 21},
        "2024 Q2": {3: 12},
    }


@pytest.mark.parametrize(
    "origins", ["7/1/2021-6/30/2022;7/1/2022-6/30/2023;7/1/2023-6/30/2024", "7/1/21-22;7/1/22-23;7/1/23-24"]
)
def test_fiscal_years_move_the_year_end(client, origins):
    project = client.send(wide(origins=origins), table="reported_counts")
    assert triangles(project)["reported_counts"] == SMALL
    assert (project.year_end_month, str(project.valuation_date)) == (6, "2024-06-30")


@pytest.mark.parametrize("origins", ["2022;2023;2024", "2021/22;2022/23;2023/24"])
def test_a_title_dates_fiscal_years(client, origins):
    title = "Reported counts by fiscal year as of June 30 2024\n"
    project = client.send(title + wide("Fiscal year,12,24,36", origins))
    assert triangles(project)["reported_counts"] == SMALL
    assert (project.year_end_month, str(project.valuation_date)) == (6, "2024-06-30")


def test_only_the_last_diagonals(client):
    text = "AY,12,24,36,48 / 2021,,,30,31 / 2022,,20,22 / 2023,10,21 / 2024,11"
    expected = {"2021": {36: 30, 48: 31}, "2022": {24: 20, 36: 22}, "2023": {12: 10, 24: 21}, "2024": {12: 11}}
    assert client.triangle(lines(text)) == expected
    assert client.triangle(lines("AY,2023,2024 / 2021,30,31 / 2022,20,22 / 2023,10,21 / 2024,,11")) == expected
    assert client.triangle(lines(text.replace(",,,", ",0,0,").replace(",,", ",0,"))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "AY,12/31/2024 / 2022,3 / 2023,8 / 2024,20",
        "Open claims as of 12/31/2024 / Accident year,Open claims / 2022,3 / 2023,8 / 2024,20",
    ],
)
def test_only_the_latest_diagonal(client, text):
    assert client.triangle(lines(text), "open_counts") == {"2022": {36: 3}, "2023": {24: 8}, "2024": {12: 20}}


@pytest.mark.parametrize(("period", "newest"), [(None, {6: 5, 12: 6}), ("year", {12: 5})])
def test_the_triangles_edge_shows_how_long_a_lag_is(client, period, newest):
    cells = client.triangle(lines("AY,1,2,3,4 / 2023,1,2,3,4 / 2024,5,6"), period=period, valuation_date="2024-12-31")
    assert cells["2024"] == newest


def test_a_sheets_title_speaks_for_all_its_tables(client):
    grid = [["AY", 12, 24], [2023, 5, 6], [2024, 7]]
    project = client.send({"Data": [["Incremental, in thousands"], ["Paid losses"], *grid, [], ["Paid DCC"], *grid]})
    assert triangles(project)["paid_dcc"]["2023"] == {12: 5000, 24: 11000}


def test_a_columns_units_are_its_own(client):
    calendar = client.send(lines("Year,Paid losses ($000),Paid AOE / 2023,5,900 / 2024,6,950")).segments[0].calendar
    assert (calendar.paid_losses[2024], calendar.paid_aoe[2024]) == (6000, 950)


def test_a_triangle_given_both_ways_is_taken_once(client):
    text = "Paid / " + SMALL_TEXT + " / Incremental paid / " + SAME["increments"]
    assert triangles(client.send(lines(text))) == {"paid_losses": SMALL}


def test_a_missing_origin_stays_unknown(client):
    assert client.triangle(SMALL_TEXT.replace("2023,1200,1700\n", "")) == {key: SMALL[key] for key in ("2022", "2024")}


def test_zeros_inside_a_triangle_are_figures(client):
    text = "AY,12,24,36 / 2022,5,0,0 / 2023,4,0,0 / 2024,0,0,0"
    assert client.triangle(lines(text), "open_counts") == {
        "2022": {12: 5, 24: 0, 36: 0},
        "2023": {12: 4, 24: 0},
        "2024": {12: 0},
    }


def test_counts_to_date_become_counts_per_period(client):
    assert client.triangle(SMALL_TEXT, "transaction_counts", incremental=False) == {
        "2022": {12: 1100, 24: 400, 36: 150},
        "2023": {12: 1200, 24: 500},
        "2024": {12: 1300},
    }


def beside(left, right, gap):
    return [[*a, *[None] * (4 - len(a) + gap), *b] for a, b in zip(left, right)]


PAID, INCURRED = [["Paid losses"], *GRID], [["Incurred losses"], *grid_times(2)]
BOTH = {
    "stacked": {"Data": [*PAID, [], *INCURRED]},
    "stacked with no gap": {"Data": [*PAID, *INCURRED]},
    "sections": {"Data": [GRID[0], PAID[0], *PAID[2:], INCURRED[0], *INCURRED[2:]]},
    "side by side": {"Data": beside(PAID, INCURRED, 1)},
    "side by side with no gap": {"Data": beside(PAID, INCURRED, 0)},
    "one column of origins": {
        "Data": beside([[None, "Paid"], *GRID], [["Incurred"], *(r[1:] for r in INCURRED[1:])], 0)
    },
    "one column of origins, and a gap": {
        "Data": beside([[None, "Paid"], *GRID], [["Incurred"], *(row[1:] for row in INCURRED[1:])], 1)
    },
    "measures under each age": {
        "Data": [
            [None, 12, None, 24, None, 36],
            ["AY", *["Paid", "Incurred"] * 3],
            *([row[0], *(value * k for value in row[1:] for k in (1, 2))] for row in GRID[1:]),
        ]
    },
    "by sheet": {"Paid": GRID, "Incurred": grid_times(2)},
    "in the corner": {"Data": [["Paid", 12, 24, 36], *GRID[1:], [], ["Incurred", 12, 24, 36], *INCURRED[2:]]},
    "a column of measures": {
        "Data": [["Measure", *GRID[0]], *(["Paid", *r] for r in GRID[1:]), *(["Incurred", *r] for r in INCURRED[2:])]
    },
    "long": {"Data": [["AY", "Age", "Paid", "Incurred"], *([*cell, 2 * cell[2]] for cell in CELLS)]},
    "long, under a merged heading": {
        "Data": [[None, None, "Losses"], ["AY", "Age", "Paid", "Incurred"], *([*cell, 2 * cell[2]] for cell in CELLS)]
    },
    "long, stacked": {
        "Data": [
            ["AY", "Age", "Item", "Value"],
            *([year, age, name, value * k] for year, age, value in CELLS for name, k in (("Paid", 1), ("Incurred", 2))),
        ]
    },
}


@pytest.mark.parametrize("name", BOTH)
def test_several_tables_in_a_workbook(client, name):
    assert triangles(client.send(BOTH[name])) == {"paid_losses": SMALL, "reported_losses": times(2)}
    assert triangles(client.send(BOTH[name], table="reported_losses")) == {"reported_losses": times(2)}


def test_a_merged_heading_tells_columns_of_one_name_apart(client):
    rows = [[None, None, "Claim counts", None, "Losses"], ["AY", "Age", "Reported", "Closed", "Reported", "Paid"]]
    rows += [[year, age, 2 * value, value, 4 * value, 3 * value] for year, age, value in CELLS]
    assert triangles(client.send({"Data": rows})) == {
        "reported_counts": times(2),
        "closed_counts": SMALL,
        "reported_losses": times(4),
        "paid_losses": times(3),
    }


LINES = (("Auto", 1), ("Home", 2))
SEGMENTS = {
    "long": {"Data": [["LOB", "AY", "Age", "Paid"], *([n, y, a, v * k] for n, k in LINES for y, a, v in CELLS)]},
    "long, unknown heading": {
        "Data": [["Book", "AY", "Age", "Paid"], *([n, y, a, v * k] for y, a, v in CELLS for n, k in LINES)]
    },
    "wide, merged": {
        "Paid": [
            ["Line", *GRID[0]],
            *([None if at else n, *row] for n, k in LINES for at, row in enumerate(grid_times(k)[1:])),
        ]
    },
    "titles": {"Data": [["Segment: Auto"], *PAID, [], ["Segment: Home"], PAID[0], *grid_times(2)]},
}


@pytest.mark.parametrize("name", SEGMENTS)
def test_segments_in_one_file(client, name):
    project = client.send(SEGMENTS[name])
    assert {each.name: each.triangles.paid_losses for each in project.segments} == {"Auto": SMALL, "Home": times(2)}
    assert triangles(client.send(SEGMENTS[name], segment="home")) == {"paid_losses": times(2)}


def test_a_segments_title_speaks_for_the_tables_under_it(client):
    rows = [["Segment: Auto"], *PAID, [], *INCURRED, [], ["Segment: Home"], PAID[0], *grid_times(3)]
    project = client.send({"Data": rows})
    assert [each.name for each in project.segments] == ["Auto", "Home"]
    assert triangles(project) == {"paid_losses": SMALL, "reported_losses": times(2)}


@pytest.mark.parametrize("title", ["Auto PD", "Segment: PD", "Segment: Paid family leave"])
def test_the_name_of_a_line_does_not_name_the_table(client, title):
    assert triangles(client.send({"Open counts": [[title], *GRID]})) == {"open_counts": SMALL}


def test_pd_beside_bi_is_a_segment(client):
    project = client.send(
        lines("Cov,AY,12,24 / BI,2023,1,2 / BI,2024,3 / PD,2023,4,5 / PD,2024,6"), table="paid_losses"
    )
    assert {each.name: each.triangles.paid_losses["2024"][12] for each in project.segments} == {"BI": 3, "PD": 6}


def test_sheets_as_segments(client):
    book = {"Notes": [["Made up"]], "Auto": [*PAID, [], *INCURRED], "Home": [PAID[0], *grid_times(3)]}
    project = client.send(book, at="sheets-are-segments")
    assert client.send(book).segments == project.segments
    with pytest.raises(AoeError, match="sheets-are-segments"):
        client.send({"Alpha": book["Auto"], "Beta": book["Home"]})
    assert {each.name: each.filled_triangles for each in project.segments} == {
        "Auto": ["paid_losses", "reported_losses"],
        "Home": ["paid_losses"],
    }
    assert triangles(client.send(book, segment="Home")) == {"paid_losses": times(3)}
    assert triangles(client.send(book, sheet="home")) == {"paid_losses": times(3)}


@pytest.mark.parametrize("title", ["Paid to incurred ratios", "Paid severity", "Projected paid losses", "Ceded paid"])
def test_what_is_not_the_data_is_left_out(client, title):
    assert triangles(client.send({"Data": [*INCURRED, [], [title], *GRID]})) == {"reported_losses": times(2)}


@pytest.mark.parametrize(
    "text",
    [
        "year,paid_aoe,paid_losses / 2023,50,900 / 2024,60,950",
        "Calendar Year,Paid ULAE,Paid Loss,Ratio / 2024,60,950,6.3% / 2023,50,900,5.6% / Total,110,1850,5.9%",
        ",2023,2024 / Paid A&O,50,60 / Paid losses,900,950",
        "Item,CY 2023,CY 2024 / Paid AOE,50,60 / Paid losses,900,950",
        "Calendar,Paid,Paid / Year,ULAE,Losses / 2023,50,900 / 2024,60,950",
        "Year,Paid AOE,Paid losses / (1),(2),(3) / 2023,50,900 / 2024,60,950",
        "Year ending,Paid AOE,Paid losses / 12/31/2023,50,900 / 12/31/2024,60,950",
    ],
)
@pytest.mark.parametrize("table", [None, "calendar"])
def test_figures_by_year(client, text, table):
    calendar = client.send(lines(text), table=table).segments[0].calendar
    assert (calendar.paid_aoe, calendar.paid_losses) == ({2023: 50, 2024: 60}, {2023: 900, 2024: 950})


def test_figures_by_accident_year_are_not_those_of_calendar_years(client):
    book = {
        "Triangle": INCURRED,
        "Summary": [["Accident year", "Paid losses", "Premium"], [2023, 5, 70], [2024, 6, 80]],
    }
    segment = client.send(book).segments[0]
    assert (segment.calendar.paid_losses, segment.premium) == ({}, {2023: 70, 2024: 80})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SMALL_TEXT.replace("1700", "17OO"), "line 3, column 3: '17OO' is not a number"),
        (SMALL_TEXT.replace("2023", "2O23"), "'2O23' is not an origin"),
        (SMALL_TEXT.replace("2024", ""), "line 4"),
        (SMALL_TEXT.replace("2023", "2022"), "2022 has a second figure"),
        (SMALL_TEXT.replace(",36", ","), "line 1, column 4"),
        (SMALL_TEXT.replace("1300", "-1300"), "cannot be negative"),
        (SMALL_TEXT.replace("1300", "13%"), "'13%'"),
        ("AY 12 24 36 / 2022 1100 1650 / 2023 1200 1700 / 2024 1300", "too few figures"),
        ("AY,12,24 / 2023 / 2024", "no figures"),
        ("Dear Sir / Here is the data.", "no table was recognised"),
    ],
)
def test_a_fault_is_named(client, text, cause):
    with pytest.raises(AoeError, match=cause):
        client.triangle(lines(text))
