"""LibreOffice works every formula out afresh, and must arrive at the engine's figures."""

import pytest

from aoe_engine import set_values
from aoe_engine.export import steps
from aoe_engine.export.formulas import Place
from aoe_engine.results.analysis import Analysis
from tests.support.export_projects import AWKWARD, PROJECTS
from tests.support.spreadsheets import Exported, Values, disagreements, libreoffice, recalculate

SMALLER = [(name, "standard") for name in ("transaction-count", "all-methods", "pool", "rolled forward", "empty")]
SMALLER += [(name, "standard") for name in ("a consultant's year", "self-insured")]
SMALLER += [("loss-activity", "brief"), ("pool", "brief")]

# A project, the segment that is changed, and the values typed into the workbook.
CHANGES = {
    "the trend": ("transaction-count", 0, {"trend": 0.065}),
    "a count": ("transaction-count", 0, {"triangles.reported_counts.2008.12": 1900}),
    "weights": ("transaction-count", 0, {"weights.report": 3, "weights.maintenance": 2}),
    "many inputs": (
        "all-methods",
        1,
        {
            "trend": 0.06,
            "triangles.reported_counts.2024.24": 800,
            "triangles.paid_losses.2023.36": 15_000_000,
            "weights.closing": 2,
            "calendar.paid_aoe.2025": 2_500_000,
            "selection.weights.work_study": 4,
            "ohlsson.r": 0.3,
            "discount.rate": 0.05,
        },
    ),
    "a mid-year count": ("mid-year, year-ends", 0, {"triangles.reported_counts.2023.12": 640, "trend": 0.0}),
    "a quarter": (
        "quarterly",
        0,
        {"triangles.paid_losses.2023 Q2.9": 700_000, "triangles.open_counts.2024 Q1.12": 300},
    ),
    "the pool": ("pool", 0, {"pool.categories.Rent.aoe_share": 0.6, "pool.categories.Salaries.paid.2024": 700_000}),
    "late claims": (
        "older insurer",
        0,
        {
            "triangles.open_counts.2020.60": 90,
            "prior_origins.open_counts.2024": 140,
            "paid_aoe_by_period.2024 Q2": 99000,
        },
    ),
    "a year to date": ("from a loss run", 0, {"calendar.paid_aoe.2025": 70000, "work_by_month.2024 M07": 400}),
    "the other jobs": (
        "a consultant's year",
        0,
        {
            "exposure_growth": -0.2,
            "claims_by_month.2023 M03": 200,
            "age_relativity.36": 1.2,
            "run_off.fixed_share": 0.5,
            "opening_aoe.2016": 1,
            "calendar.paid_aoe.2024": 450000,
        },
    ),
    "the fees": ("self-insured", 0, {"fees.annual": 700, "fees.covered_years": 4, "trend": 0.05}),
    "a fitted triangle": ("selections", 0, {"triangles.paid_losses.2019.48": 4_400_000, "discount.curve.1": 0.01}),
}

# Changes after which the engine would write other formulas. `None` empties a cell.
OUTGROWN = {
    "an empty cell is filled": ("transaction-count", {"triangles.open_counts.2005.12": 1500}),
    "an input is emptied": ("loss-activity", {"calendar.paid_aoe.2002": None}),
    "one cell is emptied and another filled": (
        "transaction-count",
        {"triangles.open_counts.2006.12": None, "triangles.open_counts.2005.12": 1500},
    ),
    "a weight is put on work that has no counts": ("transaction-count", {"weights.reopening": 1}),
    "a divisor is no longer zero": ("zeros", {"triangles.paid_dcc.2020.12": 1000}),
}


@pytest.fixture(scope="module")
def spilled():
    """With a low limit a small project needs as many steps as a very large one does."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(steps, "LONGEST", 110)
        book = Exported(PROJECTS["selections"]())
        assert "Steps" in Values(book.content).sheets
    return book


@pytest.fixture(scope="module")
def recalculated(exported, spilled, tmp_path_factory):
    libreoffice()
    files = {name: exported(name).without_results() for name in PROJECTS}
    files |= {(name, size): exported(name, size).without_results() for name, size in SMALLER}
    book = exported("transaction-count", "standard")
    files["standard, the trend"] = book.without_results({book.place_of("trend"): 0.065})
    files["spilled"] = spilled.without_results()
    edits = CHANGES | {name: (project, 0, values) for name, (project, values) in OUTGROWN.items()}
    for name, (project, segment, values) in edits.items():
        book = exported(project)
        files[name] = book.without_results({book.place_of(key, segment): value for key, value in values.items()})
    return recalculate(files, tmp_path_factory.mktemp("libreoffice"))


def test_libreoffice_is_given_no_results_to_copy(exported):
    book = exported("transaction-count")
    place = book.places[book.binder.answer]
    assert round(Values(book.content)[place]) == 7_244_807
    assert Values(book.without_results())[place] == ""


@pytest.mark.parametrize("name", PROJECTS)
def test_every_cell_agrees_with_the_engine(exported, recalculated, name):
    assert disagreements(recalculated[name], exported(name)) == []
    assert recalculated[name].warnings == {""}


@pytest.mark.parametrize(("name", "size"), SMALLER)
def test_so_does_every_cell_of_the_smaller_sizes(exported, recalculated, name, size):
    assert disagreements(recalculated[name, size], exported(name, size)) == []
    assert recalculated[name, size].warnings == {""}


def test_the_standard_workbook_follows_a_changed_input(exported, recalculated):
    project = set_values(exported("transaction-count").binder.project, {"trend": 0.065})
    assert recalculated["standard, the trend"][Place("Index", 4, 1)] == pytest.approx(Analysis(project).selected)


@pytest.mark.parametrize("name", CHANGES)
def test_every_cell_follows_a_changed_input(exported, recalculated, name):
    project, segment, values = CHANGES[name]
    before = exported(project)
    project = before.binder.project
    after = Exported(set_values(project, values, project.segments[segment].name))
    assert after.binder.answer.value != before.binder.answer.value
    assert disagreements(recalculated[name], before, after) == []
    assert recalculated[name][Place("Index", 4, 1)] == pytest.approx(after.binder.answer.value)
    assert recalculated[name].warnings == {""}


@pytest.mark.parametrize("name", OUTGROWN)
def test_every_worksheet_says_when_to_export_again(recalculated, name):
    [warning] = recalculated[name].warnings
    assert "export again" in warning


def test_charts_follow_a_changed_input(exported, recalculated):
    project, _, values = CHANGES["the trend"]
    after = Values(Exported(set_values(exported(project).binder.project, values)).content).sheets["Chart data"]
    assert after != Values(exported(project).content).sheets["Chart data"]
    [rerun] = [at for at, row in enumerate(after) if row[0].endswith("Effect of each shift")]
    for at, (found, expected) in enumerate(zip(recalculated["the trend"].sheets["Chart data"], after, strict=True)):
        # The tornado's figures are values, and the grid's trends are labels.
        if at not in (rerun + 1, rerun + 2) and not expected[0].endswith("Reserve by trend"):
            assert found == pytest.approx(expected, abs=1e-6), expected[0]


def test_formulas_that_spill_agree_with_the_engine(spilled, recalculated):
    assert disagreements(recalculated["spilled"], spilled) == []
    stored, worked = (values.sheets["Steps"][3:] for values in (Values(spilled.content), recalculated["spilled"]))
    assert [row[3] for row in worked] == pytest.approx([row[3] for row in stored])


def test_libreoffice_reads_names_as_typed(recalculated):
    assert set(AWKWARD) <= {text.strip() for text in recalculated["awkward names"].texts}


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_only_ci_insists_on_libreoffice(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome):
        libreoffice()
