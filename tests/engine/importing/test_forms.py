"""Kinds of file, encodings, separators and ways of writing a number. All figures are made up."""

import csv
import datetime as dt
import io
import zipfile

import duckdb
import openpyxl
import pytest
import xlsxwriter

from aoe_engine import AoeError, import_file, new_project
from aoe_engine.importing.files import sources, workbooks
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.imports import Choices
from tests.support.client_files import GRID, SAMPLES, SMALL, SMALL_TEXT, sample_triangle, times, triangles

FILES = [path for path in sorted(SAMPLES.iterdir()) if path.name not in ("README.md", "gap_loss_run.csv")]
SAVED_AS = sorted((SAMPLES.parent / "saved-as").glob("working_workbook.*"))


@pytest.mark.parametrize("path", [*FILES, *SAVED_AS], ids=lambda path: path.name)
def test_a_sample_gives_its_stated_triangle(path):
    project = import_file(new_project(), path, table="reported_counts")
    assert triangles(project) == {"reported_counts": sample_triangle()}
    assert (str(project.valuation_date), project.first_origin_year) == ("2024-12-31", 2020)


@pytest.mark.parametrize("name", ["data.xlsx", "data.ods", "data.xlsb"])
def test_a_workbook_is_known_by_its_content_not_its_name(client, name):
    content = client.file({"Counts": [[], *([None, None, *row] for row in GRID)]}, name).read_bytes()
    assert client.triangle(content, name="misnamed.csv") == SMALL


def test_a_web_page_saved_as_xls(client):
    rows = "".join(f"<tr>{''.join(f'<td align=right>{cell}&nbsp;</td>' for cell in row)}</tr>\n" for row in GRID)
    with pytest.raises(AoeError, match=r"web page.*save it as \.xlsx"):
        client.triangle(f"<html><body><table>{rows}</table></body></html>", name="export.xls")


def test_parquet(tmp_path):
    rows = [
        f"({year}, DATE '{int(year) + age // 12 - 1}-12-31', {SMALL[year][age]}.00)"
        for year in SMALL
        for age in SMALL[year]
    ]
    path = tmp_path / "long.parquet"
    duckdb.sql(f"SELECT * FROM (VALUES {', '.join(rows)}) t(origin, valuation, paid)").write_parquet(str(path))
    assert triangles(import_file(new_project(), path)) == {"paid_losses": SMALL}


def test_the_clipboard_leaves_no_record_of_a_file():
    project = (
        Plan([Source(SMALL_TEXT.replace(",", "\t"))], new_project(), Choices(table="open_counts")).make().applied()
    )
    assert (triangles(project), project.imports) == ({"open_counts": SMALL}, ())


def test_dates_and_merged_cells_in_a_workbook(client):
    rows = [
        ["Paid losses"],
        ["Accident year", "Valued at"],
        [None, *(dt.datetime(year, 12, 31) for year in (2022, 2023, 2024))],
    ]
    path = client.file({"Data": rows + [[row[0], *[None] * at, *row[1:]] for at, row in enumerate(GRID[1:])]})
    book = openpyxl.load_workbook(path)
    for cells in ("A1:D1", "A2:A3", "B2:D2"):
        book.active.merge_cells(cells)
    book.save(path)
    assert triangles(import_file(new_project(), path)) == {"paid_losses": SMALL}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n"), ("|", "\r\r\n")])
def test_encodings_separators_and_line_ends(client, encoding, separator, end):
    text = ("Segment: Bâtiment\n" + SMALL_TEXT).replace(",", separator).replace("\n", end)
    project = client.send(text.encode(encoding), table="paid_losses")
    assert (project.segments[0].name, triangles(project)) == ("Bâtiment", {"paid_losses": SMALL})


def test_a_declared_separator(client):
    assert client.triangle("sep=;\n" + SMALL_TEXT.replace(",", ";")) == SMALL


def test_columns_that_line_up_show_their_empty_cells(client):
    text = "Year     12     24     36\n2022          1,500  1,650\n2023  1,200  1,700\n2024  1,300\n"
    assert client.triangle(text) == {**SMALL, "2022": {24: 1500, 36: 1650}}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234,567.5", 1234567.5),
        ("1.234.567,5", 1234567.5),
        ("1 234 567,5", 1234567.5),
        ("1\xa0234\u202f567", 1234567),
        ("1'234'567.5", 1234567.5),
        ("12,34,567", 1234567),
        ("$ 1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("CHF 1’234", 1234),
        ("(1,234)", -1234),
        ("($1,234)", -1234),
        ("1234-", -1234),
        ("−1234", -1234),
        ("1.204E+03", 1204),
        ("'1234", 1234),
        ("1234*", 1234),
        ("$ -", 0),
    ],
)
def test_ways_of_writing_a_number(client, text, value):
    stream = io.StringIO()
    csv.writer(stream).writerows([["AY", 12, 24], [2023, 5, text], [2024, 7]])
    assert client.triangle(stream.getvalue(), "case_reserves") == {"2023": {12: 5, 24: value}, "2024": {12: 7}}


@pytest.mark.parametrize("title", ["($000)", "in thousands", "(000s)", "$000's omitted", "in Tsd. EUR", "USD '000"])
def test_amounts_in_thousands_but_never_counts(client, title):
    assert client.triangle(f"Triangle {title}\n{SMALL_TEXT}", "paid_losses") == times(1000)
    assert client.triangle(f"{SMALL_TEXT}\nAmounts {title}\n", "paid_losses") == times(1000)
    assert client.triangle(f"Triangle {title}\n{SMALL_TEXT}", "reported_counts") == SMALL


def test_a_limit_in_a_title_is_not_a_unit(client):
    for title in ("Limited to $250,000", "Limited to $1 million", "Capped at 500 thousand", "$1M retention"):
        assert client.triangle(f"{title}\n{SMALL_TEXT}", "paid_losses") == SMALL, title


def with_cell(value):
    return {"Data": [GRID[0], GRID[1], [2023, 1200, value], GRID[3]]}


def by_xlsxwriter(client, stored):
    with xlsxwriter.Workbook(client.folder / "made.xlsx") as book:
        sheet = book.add_worksheet("Data")
        for at, row in enumerate(GRID):
            sheet.write_row(at, 0, row)
        sheet.write_formula("C3", "=B3+500", None, stored)
    return (client.folder / "made.xlsx").read_bytes()


@pytest.mark.parametrize("kind", ["xlsx", "large xlsx", "zero stored", "ods"])
def test_a_formula_with_no_stored_value_is_asked_about(client, monkeypatch, kind):
    content, name = with_cell("=B3+500"), "data.xlsx"
    if kind == "large xlsx":
        monkeypatch.setattr(workbooks, "_SMALL", 0)
    elif kind == "zero stored":
        content = by_xlsxwriter(client, 0)
    elif kind == "ods":
        content, name = with_cell('<table:table-cell table:formula="of:=B3+500"/>'), "data.ods"
    with pytest.raises(AoeError, match=r"cell C3: the formula =B3\+500 has no stored value.*--skip-formulas"):
        client.triangle(content, name=name)
    assert client.triangle(content, name=name, skip_formulas=True) == {**SMALL, "2023": {12: 1200}}


def test_labels_that_are_formulas_with_no_value_are_named_as_the_cause(client):
    with pytest.raises(AoeError, match="Data!A2 has no stored value"):
        client.triangle({"Data": [["AY", 12, 24], ["=Z1", 1, 2], ["=A2+1", 3]]})


def test_a_formula_with_a_value_is_that_value(client):
    assert client.triangle(by_xlsxwriter(client, 1700)) == SMALL


@pytest.mark.parametrize("small", [0, 10**6])
def test_an_error_in_a_cell_is_named(client, monkeypatch, small):
    monkeypatch.setattr(workbooks, "_SMALL", small)
    with pytest.raises(AoeError, match="cell C3: '#REF!' is not a number"):
        client.triangle(with_cell("#REF!"))


def test_an_error_in_a_binary_workbook_is_an_error(client):
    with pytest.raises(AoeError, match=r"cell C3: '#REF!' is not a number"):
        client.send(with_cell("#REF!"), name="data.xlsb", table="open_counts")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"PK\x03\x04 and no more", "is damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "is damaged"),
        (b"PAR1 and no more", "is damaged"),
        (bytes(range(256)) * 4, "is not text"),
        (b"1," * 3000, "2,000 columns"),
        (b"x" * 2**21, "has a line of over"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(client, content, cause):
    with pytest.raises(AoeError, match=cause):
        client.triangle(content)


def test_a_workbook_that_unpacks_to_something_absurd(client):
    path = client.file({"Data": GRID})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(45 * 2**20))
    with pytest.raises(AoeError, match="unpacks to 45 MB"):
        import_file(new_project(), path)


def test_a_cell_that_is_repeated_a_billion_times(client):
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with pytest.raises(AoeError, match="in use up to ALL1000004"):
        client.triangle({"Data": [*GRID, row]}, name="data.ods")


@pytest.mark.parametrize(
    ("small", "place", "cause"), [(10**6, "XFD2", "past column 2,000"), (0, "ZZ900000", "ZZ900000")]
)
def test_a_stray_cell_far_away(client, monkeypatch, small, place, cause):
    monkeypatch.setattr(workbooks, "_SMALL", small)
    path = client.file({"Data": GRID})
    book = openpyxl.load_workbook(path)
    book.active[place] = 1
    book.save(path)
    with pytest.raises(AoeError, match=cause):
        import_file(new_project(), path, table="paid_losses")


def test_formatting_far_away_does_no_harm(client):
    path = client.file({"Data": GRID})
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(path)
    assert triangles(import_file(new_project(), path, table="paid_losses")) == {"paid_losses": SMALL}


def test_limits_of_size(client, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_SHEETS", 1)
    with pytest.raises(AoeError, match="2 sheets, and the limit is 1"):
        client.triangle({"One": GRID, "Two": GRID})
    with pytest.raises(AoeError, match="100 origin years"):
        client.triangle("AY,12,24\n1910,1,2\n2024,3\n")
    monkeypatch.setattr(sources, "LARGEST_FILE", 10)
    with pytest.raises(AoeError, match="larger than the limit"):
        client.triangle(SMALL_TEXT)
