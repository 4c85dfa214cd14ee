"""LibreOffice works every formula out afresh, and must arrive at the engine's figures."""

from dataclasses import dataclass, field

import pytest

from aoe_engine import set_values
from aoe_engine.export import steps
from aoe_engine.export.formulas import Place
from aoe_engine.results.analysis import Analysis
from tests.engine.export.mutual import MUTUALS
from tests.support.export_projects import AWKWARD, PROJECTS
from tests.support.spreadsheets import Exported, Values, disagreements, libreoffice, recalculate


@dataclass(frozen=True, eq=False)
class Case:
    """A workbook for LibreOffice: the export of one of `PROJECTS`, with values typed into a segment's inputs."""

    project: str
    typed: dict = field(default_factory=dict)
    segment: int = 0
    size: str = "full"


FULL = {name: Case(name) for name in PROJECTS}

STANDARD = (
    "transaction-count",
    "all-methods",
    "pool",
    "one-offs",
    "rolled forward",
    "empty",
    "a consultant's year",
    "self-insured",
    "shares and levels",
    *MUTUALS,
)
SMALLER = {f"{name}-standard": Case(name, size="standard") for name in STANDARD}
SMALLER |= {f"{name}-brief": Case(name, size="brief") for name in ("loss-activity", "pool")}

# The fixture `spilled` exports this one.
SPILLED = Case("selections")

# Changes that the workbook's formulas must follow.
CHANGES = {
    "the trend": Case("transaction-count", {"trend": 0.065}),
    "a count": Case("transaction-count", {"triangles.reported_counts.2008.12": 1900}),
    "weights": Case("transaction-count", {"weights.report": 3, "weights.maintenance": 2}),
    "many inputs": Case(
        "all-methods",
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
        segment=1,
    ),
    "a mid-year count": Case("mid-year, year-ends", {"triangles.reported_counts.2023.12": 640, "trend": 0.0}),
    "a quarter": Case(
        "quarterly",
        {"triangles.paid_losses.2023 Q2.9": 700_000, "triangles.open_counts.2024 Q1.12": 300},
    ),
    "the pool": Case("pool", {"pool.categories.Rent.aoe_share": 0.6, "pool.categories.Salaries.paid.2024": 700_000}),
    "a one-off": Case("one-offs", {"pool.one_offs.2024 Q2.Severance": 90_000}),
    "late claims": Case(
        "older insurer",
        {
            "triangles.open_counts.2020.60": 90,
            "prior_origins.open_counts.2024": 140,
            "paid_aoe_by_period.2024 Q2": 99000,
        },
    ),
    "a year to date": Case("from a loss run", {"calendar.paid_aoe.2025": 70000, "work_by_month.2024 M07": 400}),
    "the other jobs": Case(
        "a consultant's year",
        {
            "exposure_growth": -0.2,
            "claims_by_month.2023 M03": 200,
            "age_relativity.36": 1.2,
            "run_off.fixed_share": 0.5,
            "opening_aoe.2016": 1,
            "calendar.paid_aoe.2024": 450000,
        },
    ),
    "shares and doubts": Case(
        "shares and levels",
        {
            "cost_shares.report": 0.5,
            "confidence.trend": 0.08,
            "confidence.level": 0.9,
            "triangles.paid_losses.2020.24": 2e6,
        },
    ),
    "the flat fee": Case("a contract by report", {"fees.flat": 45000}),
    "the fees": Case("self-insured", {"fees.annual": 700, "fees.covered_years": 4, "trend": 0.05}),
    "a unit cost typed over its formula": Case("transaction-count", {"transaction_count.unit_cost": 400}),
    "a ratio typed over its formula": Case("shares and levels", {"kittel.ratio": 0.07}),
    "a paid tail of as many years": Case("older insurer", {"development.paid_losses.tail": 1.251, "trend": 0.04}),
    "the mutual's usual edits": Case(
        "the mutual, decided",
        {
            "trend": 0.05,
            "weights.maintenance": 500,
            "selection.weights.kittel": 2,
            "triangles.reported_counts.2025.12": 1350,
            "triangles.paid_losses.2024.24": 4_000_000,
        },
        size="standard",
    ),
    "a fitted triangle": Case("selections", {"triangles.paid_losses.2019.48": 4_400_000, "discount.curve.1": 0.01}),
}

# Changes after which the engine would write other formulas. `None` empties a cell.
OUTGROWN = {
    "an empty cell is filled": Case("transaction-count", {"triangles.open_counts.2005.12": 1500}),
    "an input is emptied": Case("loss-activity", {"calendar.paid_aoe.2002": None}),
    "one cell is emptied and another filled": Case(
        "transaction-count",
        {"triangles.open_counts.2006.12": None, "triangles.open_counts.2005.12": 1500},
    ),
    "a weight is put on work that has no counts": Case("transaction-count", {"weights.reopening": 1}),
    "a count changes which years are covered": Case("pool", {"triangles.reported_counts.2021.36": 303}, segment=1),
    "the paid tail takes more years": Case("older insurer", {"development.paid_losses.tail": 2.0}),
    "there is a paid tail where there was none": Case("shares and levels", {"development.paid_losses.tail": 1.3}),
    "an ultimate count is typed": Case("transaction-count", {"ultimates.counts.2008": 2500}),
    "more claims are open than were reported": Case("transaction-count", {"triangles.open_counts.2008.12": 9000}),
    "a provisional reserve is given weights": Case("pool", {"weights.closing": 2}),
    "a divisor is no longer zero": Case("zeros", {"triangles.paid_dcc.2020.12": 1000}),
}


def recalculating(cases):
    """Run a test once for each of these cases, which are keyed by their test ids."""
    return pytest.mark.parametrize("case", list(cases.values()), ids=list(cases))


@pytest.fixture(scope="module")
def spilled():
    """A workbook whose formulas spill into steps. With a low limit a small project spills as a very large one does."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(steps, "LONGEST", 110)
        book = Exported(PROJECTS[SPILLED.project]())
        assert "Steps" in Values(book.content).sheets
    return book


@pytest.fixture(scope="module")
def recalculated(request, exported, tmp_path_factory):
    """The values that LibreOffice works out, by case.

    LibreOffice is slow to start, so it gets one batch: the cases of the tests that were selected to run, and no others.
    """
    libreoffice()
    selected = [test for test in request.session.items if test.path == request.path and "case" in test.fixturenames]
    files = {}
    for case in dict.fromkeys(test.callspec.params["case"] for test in selected):
        book = request.getfixturevalue("spilled") if case is SPILLED else exported(case.project, case.size)
        typed = {book.place_of(key, case.segment): value for key, value in case.typed.items()}
        files[case] = book.without_results(typed)
    return recalculate(files, tmp_path_factory.mktemp("libreoffice"))


def test_libreoffice_is_given_no_results_to_copy(exported):
    book = exported("transaction-count")
    place = book.places[book.binder.answer]
    assert round(Values(book.content)[place]) == 7_244_807
    assert Values(book.without_results())[place] == ""


@recalculating(FULL)
def test_every_cell_agrees_with_the_engine(exported, recalculated, case):
    assert disagreements(recalculated[case], exported(case.project)) == []
    assert recalculated[case].warnings == {""}


@recalculating(SMALLER)
def test_every_cell_of_the_smaller_sizes_agrees_with_the_engine(exported, recalculated, case):
    assert disagreements(recalculated[case], exported(case.project, case.size)) == []
    assert recalculated[case].warnings == {""}


@recalculating({"the trend": Case("transaction-count", {"trend": 0.065}, size="standard")})
def test_the_standard_workbook_follows_a_changed_input(exported, recalculated, case):
    project = set_values(exported(case.project, case.size).binder.project, case.typed)
    assert recalculated[case][Place("Index", 4, 1)] == pytest.approx(Analysis(project).selected)


@recalculating(CHANGES)
def test_every_cell_follows_a_changed_input(exported, recalculated, case):
    before = exported(case.project, case.size)
    project = before.binder.project
    after = Exported(set_values(project, case.typed, project.segments[case.segment].name), size=case.size)
    assert after.binder.answer.value != before.binder.answer.value
    assert disagreements(recalculated[case], before, after) == []
    assert recalculated[case][Place("Index", 4, 1)] == pytest.approx(after.binder.answer.value)
    assert recalculated[case].warnings == {""}


@recalculating(OUTGROWN)
def test_every_worksheet_says_when_to_export_again(recalculated, case):
    [warning] = recalculated[case].warnings
    assert "export again" in warning


@recalculating({"the trend": CHANGES["the trend"]})
def test_charts_follow_a_changed_input(exported, recalculated, case):
    before = exported(case.project)
    after = Values(Exported(set_values(before.binder.project, case.typed)).content).sheets["Chart data"]
    assert after != Values(before.content).sheets["Chart data"]
    [rerun] = [at for at, row in enumerate(after) if row[0].endswith("Effect of each shift")]
    for at, (found, expected) in enumerate(zip(recalculated[case].sheets["Chart data"], after, strict=True)):
        # The tornado's figures are values, and the grid's trends are labels.
        if at not in (rerun + 1, rerun + 2) and not expected[0].endswith("Reserve by trend"):
            assert found == pytest.approx(expected, abs=1e-6), expected[0]


@recalculating({"selections": SPILLED})
def test_formulas_that_spill_agree_with_the_engine(spilled, recalculated, case):
    assert disagreements(recalculated[case], spilled) == []
    stored, worked = (values.sheets["Steps"][3:] for values in (Values(spilled.content), recalculated[case]))
    assert [row[3] for row in worked] == pytest.approx([row[3] for row in stored])


@recalculating({"awkward names": FULL["awkward names"]})
def test_libreoffice_reads_names_as_typed(recalculated, case):
    assert set(AWKWARD) <= {text.strip() for text in recalculated[case].texts}


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_only_ci_insists_on_libreoffice(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome):
        libreoffice()
