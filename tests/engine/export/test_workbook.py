"""The workbook as a file: what its cells hold, and that Excel will take it."""

import io
import re
import zipfile
from collections import Counter
from itertools import accumulate

import pytest
from xlsxwriter.utility import xl_cell_to_rowcol

from aoe_engine.exhibit.layout import cell_text
from aoe_engine.export.formulas import Place
from tests.support.export_projects import AWKWARD, PROJECTS, project
from tests.support.spreadsheets import Exported, Values, disagreements

# In Excel since 2007 at the latest, and in LibreOffice.
FUNCTIONS = {"SUM", "SUMPRODUCT", "PRODUCT", "AVERAGE", "GEOMEAN", "MIN", "MAX", "LN", "EXP", "ROUND"}
FUNCTIONS |= {"SQRT", "NORMSINV", "IF", "IFERROR", "NA", "COUNT", "COUNTIF", "ISNUMBER", "ROW", "COLUMN"}
QUOTED = re.compile(r"'[^']*'!|\"[^\"]*\"")


def parts(book):
    """Each worksheet's XML by its name."""
    return dict(zip(Values(book.content).sheets, book.xml("worksheets"), strict=True))


def contents(book):
    """The formulas by place, and the places of the plain numbers."""
    formulas, numbers = {}, set()
    for name, root in parts(book).items():
        for cell in root.iter("c"):
            place = Place(name, *xl_cell_to_rowcol(cell.get("r")))
            if cell.find("f") is not None:
                formulas[place] = cell.findtext("f")
            elif cell.findtext("v") and cell.get("t") is None:
                numbers.add(place)
    return formulas, numbers


@pytest.mark.parametrize("name", PROJECTS)
def test_stored_values_are_the_engines(exported, name):
    book = exported(name)
    values = Values(book.content)
    assert disagreements(values, book) == []
    assert values.warnings == {""}


@pytest.mark.parametrize("name", PROJECTS)
def test_each_input_stands_once_and_all_else_is_a_formula(exported, name):
    book = exported(name)
    formulas, numbers = contents(book)
    known = [cell for cell in book.places if cell.known and not cell.block.snapshot]
    reruns = {place for cell, place in book.places.items() if cell.block.snapshot}
    inputs = [cell for cell in known if book.places[cell] in numbers]
    numbers = {place for place in numbers if place.worksheet != "Chart data"}
    assert numbers - reruns == {book.places[cell] for cell in inputs}
    paths = Counter((cell.block.table.exhibit.segment, cell.block.path(cell.row, cell.column)) for cell in inputs)
    assert [key for key, count in paths.items() if count > 1 or key[1] is None] == []
    typed = {book.places[cell] for cell in known if cell.block.typed[cell.row, cell.column]}
    assert typed <= numbers
    assert {book.places[cell] for cell in known} - numbers <= formulas.keys()


def test_every_figure_of_the_clients_triangles_is_an_input(exported):
    book = exported("transaction-count")
    _, numbers = contents(book)
    values = Values(book.content)
    for table, origins in book.binder.project.segments[0].triangles:
        for origin, by_age in origins.items():
            for age, figure in by_age.items():
                place = book.place_of(f"triangles.{table}.{origin}.{age}")
                assert place in numbers
                assert values[place] == figure


@pytest.mark.parametrize("name", PROJECTS)
def test_formulas_keep_to_excels_functions_and_limits(exported, name):
    formulas, _ = contents(exported(name))
    assert formulas
    for formula in formulas.values():
        bare = QUOTED.sub("", formula)
        assert len(formula) < 255
        assert set(re.findall(r"([\w.]+)\(", bare)) <= FUNCTIONS
        assert max(accumulate((char == "(") - (char == ")") for char in bare)) <= 64
        assert all(len(text) <= 257 for text in QUOTED.findall(formula))
        while "(" in bare:
            assert all(arguments.count(",") < 255 for arguments in re.findall(r"\(([^()]*)\)", bare))
            bare = re.sub(r"\([^()]*\)", "", bare)


@pytest.mark.parametrize("name", PROJECTS)
def test_no_figure_is_too_wide_for_its_column(exported, name):
    book = exported(name)
    cramped = [
        cell.title
        for plan in book.plans
        for section in plan.sections
        for cell, place in section.places.items()
        if len(cell_text(cell)) >= plan.widths[place.column]
    ]
    assert cramped == []


def test_names_come_out_as_typed_and_never_as_formulas(exported):
    book = exported("awkward names")
    texts = {text.strip() for text in Values(book.content).texts}
    assert set(AWKWARD) <= texts
    assert {f"{AWKWARD[0]} · {name} · DRAFT" for name in AWKWARD} <= texts
    assert {f"Rationale: {name}." for name in AWKWARD} <= texts
    assert not any("<b>" in QUOTED.sub("", formula) for formula in contents(book)[0].values())


def test_any_segment_name_gives_a_worksheet_that_can_be_linked_to(exported):
    sheets = parts(exported("awkward names"))
    assert all(len(name) <= 31 and not set(name) & set("[]:*?/\\'") for name in sheets)
    links = [link.get("location").rpartition("!")[0] for link in sheets["Index"].iter("hyperlink")]
    assert list(dict.fromkeys(links)) == [
        f"'{name}'" for name in sheets if name not in ("Index", "Chart data", "Steps", "Checks")
    ]


def test_a_method_opens_with_what_it_assumes_and_its_reserve(exported):
    book = exported("transaction-count")
    [plan] = [each for each in book.sections if each.section.exhibit.key == "johnson"]
    section = plan.section
    opening = Values(book.content).sheets[plan.title.worksheet][: plan.area[0].row]
    text = " ".join(" ".join(row[0] for row in opening).split())
    assert len(section.exhibit.preface) > 2
    assert all(sentence in text for sentence in section.exhibit.preface)
    assert opening[-2][:2] == ["Indicated reserve", pytest.approx(section.answer.value)]


def test_the_index_gives_the_reserve_or_says_that_there_is_none(exported):
    def headline(name):
        return Values(exported(name).content).sheets["Index"][4][:2]

    total = exported("all-methods").binder.analysis.selected_as_displayed
    assert headline("all-methods") == ["Selected reserve", total]
    assert headline("empty") == ["No reserve is selected yet.", ""]


def test_titles_stay_in_view_and_head_every_printed_page(exported):
    book = exported("loss-activity")
    with zipfile.ZipFile(io.BytesIO(book.content)) as archive:
        names = archive.read("xl/workbook.xml").decode()
    for plan in book.plans:
        assert parts(book)[plan.name].find(".//pane").get("topLeftCell") == "B5"
        assert f"'{plan.name}'!$1:$4<" in names


def test_a_chart_that_a_page_cannot_hold_with_its_table_starts_the_next():
    book = Exported(project(32, losses=False), exhibits=("results",), formulas=False)
    breaks = {int(each.get("id")) for each in book.xml("worksheets")[1].iter("brk")}
    _, by_origin, by_year = (int(each.findtext("row")) for each in book.xml("drawings")[0].iter("from"))
    assert {by_origin, by_year} <= breaks
