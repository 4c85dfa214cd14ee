"""What must hold on any data."""

import pytest
from pytest import approx

from aoe_engine import analyse, set_values
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.listing import OpenPoints
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.summary import summarise
from tests.support.cases import METHOD_IDS, Worked, count_case, named
from tests.support.thin_data import random_project

WEIGHTS = {"report": 5, "payment": 1, "closing": 2, "maintenance": 0.5, "reopening": 3, "revision": 0.2}


@pytest.fixture(scope="module", params=range(5))
def worked(request):
    values = {"weights": WEIGHTS, "trend": 0.04, "selection.weights": dict.fromkeys(METHOD_IDS, 1)}
    values |= {"fees": {"report": 9, "annual": 2, "takeover": 1, "prepaid": 1, "deduct_prepaid": request.param > 2}}
    values |= {"round_counts": request.param % 2 == 1, "open_share.extra_years": request.param % 3}
    values |= {"development.reported_counts.tail": 1.07, "development.reported_losses.tail": 1.5}
    found = Worked(set_values(random_project(request.param, sound=True), values))
    assert tuple(found.reserves) == (*METHOD_IDS, "fees")
    return found


def changed(worked, values):
    return Worked(set_values(worked.analysis.project, values, worked.study.book.segment.name))


def test_closings_add_up_to_open_and_ibnr_claims(worked):
    closings, new = worked.grid("run_off.closings"), worked.grid("reported_counts.new_reports")
    assert closings.sum(1) == approx(worked.grid("run_off.open")[:, 0] + new.sum(1))
    assert min(closings.min(), new.min(), worked.grid("run_off.payments").min()) >= 0


def test_doubling_paid_aoe_doubles_every_calibrated_reserve(worked):
    doubled = {year: 2 * paid for year, paid in worked.study.book.segment.calendar.paid_aoe.items()}
    expected = {key: reserve * (1 if key in ("benchmark", "fees") else 2) for key, reserve in worked.reserves.items()}
    assert changed(worked, {"calendar.paid_aoe": doubled}).reserves == approx(expected)


def test_scaling_all_weights_changes_nothing(worked):
    weights = {kind: 7 * weight for kind, weight in WEIGHTS.items()}
    scaled = changed(worked, {"weights": weights, "selection.weights": dict.fromkeys(METHOD_IDS, 0.3)})
    assert scaled.reserves == approx(worked.reserves)
    assert scaled.study.comparison.selected.number == approx(sum(worked.reserves[key] for key in METHOD_IDS) / 13)


def test_each_methods_splits_add_up_to_its_reserve(worked):
    for key, run in worked.study.runs.items():
        assert run.indication.by_origin.value.sum() == approx(worked.reserve(key))
        assert run.indication.by_year.value.sum() == approx(worked.reserve(key))


def displayed(block):
    """The sum of a block's cells as they are shown, in units of the last decimal."""
    cells = [Cell(block, row, column) for row in range(block.shape[0]) for column in range(block.shape[1])]
    return sum(int(cell_text(cell).replace(",", "").replace(".", "")) for cell in cells)


def test_the_selected_reserves_splits_add_up_as_displayed(worked):
    for split in ("by_part", "by_origin", "by_year"):
        assert displayed(worked.block(f"results.{split}", "Reserve")) == displayed(worked.study.comparison.selected)
    totals = worked.analysis.totals
    whole = displayed(named(totals.table("by_segment"), "Selected reserve, total"))
    assert [displayed(totals.table(key).blocks[0]) for key in ("by_segment", "by_origin", "by_year")] == [whole] * 3


def test_the_summary_is_the_same_whether_or_not_the_exhibits_were_looked_at():
    case = count_case(payout={1: 0.5})
    looked_at = Worked(case).analysis
    assert summarise(looked_at) | {"open_points": OpenPoints(looked_at).summary()} == analyse(case).summary()


def test_an_untouched_segment_is_not_worked_out_again():
    before = Analysis(count_case())
    assert Analysis(set_values(before.project, {"discount.rate": 0.1}), before).studies[0] is before.studies[0]
