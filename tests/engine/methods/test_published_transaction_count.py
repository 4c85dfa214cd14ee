"""The published transaction-count example, cell by cell, and the check figures on its data."""

import pytest

from aoe_engine import example, set_values
from tests.support.cases import Worked, as_printed
from tests.support.published import printed, records


def published(**values):
    return Worked(set_values(example("transaction-count"), {key.replace("__", "."): v for key, v in values.items()}))


@pytest.fixture(scope="module")
def worked():
    return published()


@pytest.mark.parametrize(
    ("name", "key", "scale", "decimals"),
    [
        ("projected_reported", "reported_counts.completed", 1, 0),
        ("open_percent", "run_off.shares", 100, 1),
        ("open", "run_off.open", 1, 0),
        ("closings", "run_off.closings", 1, 0),
        ("transactions", "run_off.transactions", 1, 0),
        ("reporting_cost", "transaction_count.reporting", 1, 0),
        ("settlement_cost", "transaction_count.settlement", 1, 0),
    ],
)
def test_every_printed_cell(worked, name, key, scale, decimals):
    block = worked.block(key)
    origins, headings = (list(axis.labels) for axis in block.axes)

    def ours(origin, heading):
        row = block.value[origins.index(origin)]
        return as_printed(scale * (row.sum() if heading == "total" else row[headings.index(heading)]), decimals)

    theirs = {(o, h): float(text) for o, row in printed(f"expected_{name}").items() for h, text in row.items()}
    assert len(theirs) > 130
    assert {place: ours(*place) for place in theirs} == theirs


@pytest.mark.parametrize(("name", "row"), printed("expected_averages").items())
def test_every_printed_average(worked, name, row):
    if name == "selected_to_ultimate":
        ours = worked.line("reported_counts.selection", "To ultimate")
    else:
        by_rule = published(development__reported_counts__by_age=None, development__reported_counts__rule=name)
        ours = by_rule.line("reported_counts.selection", "Selected factor")
    assert {age: as_printed(ours[int(age) // 12 - 1], 3) for age in row} == {a: float(t) for a, t in row.items()}


@pytest.mark.parametrize("row", records("transaction-count/expected_reserves.csv"))
def test_the_four_reserves(worked, row):
    weight, trend = float(row["report_weight"]), float(row["trend"])
    theirs = [float(row[part]) for part in ("reporting", "settlement", "total")]
    case = published(weights__report=weight, trend=trend)
    assert [as_printed(block.number) for block in case.tables["transaction_count.reserve"].blocks] == theirs
    place = ({3: 0, 5: 2}[weight], {0: 0, 0.04: 2}[trend])
    grids = [worked.tables[f"weight_grid.{part}"].blocks[1] for part in ("reporting", "settlement", "reserve")]
    assert [as_printed(grid.value[place]) for grid in grids] == theirs


def test_the_figures_in_the_text(worked):
    assert worked.line("data.calendar", "Claims reported")[-1] == 2594
    assert worked.line("data.calendar", "Payments and closings")[-1] == 3339
    costs = worked.line("transaction_count.transaction_costs", "Cost")[:3]
    assert [as_printed(cost, 2) for cost in costs] == [1871.67, 374.33, 374.33]
    assert worked.number("reported_counts.new_reports", "Grand total") == 1617
    assert as_printed(worked.number("run_off.transactions", "Grand total")) == 9479
    assert worked.grid("reported_counts.new_reports")[-1, 0] == 610


def test_without_rounding_counts():
    unrounded = published(round_counts=False)
    assert as_printed(unrounded.number("reported_counts.new_reports", "Grand total"), 2) == 1606.85
    assert as_printed(unrounded.reserve()) == 7_214_788
    assert as_printed(published(round_counts=False, trend=0).reserve()) == 6_551_869


@pytest.mark.parametrize(
    ("method", "values", "reserve"),
    [
        ("transaction_count", {"weights__maintenance": 0.5}, 9_006_505),
        ("transaction_count", {"weights__closing": 2}, 8_982_361),
        ("johnson", {}, 12_023_775),
        ("johnson", {"johnson__open_at": "start"}, 17_398_977),
        ("brian", {}, 16_044_027),
    ],
)
def test_other_weights_and_methods(method, values, reserve):
    assert as_printed(published(**values).reserve(method)) == reserve


def test_johnsons_unit_cost(worked):
    assert as_printed(worked.number("johnson.unit_cost_selection", "Selected unit cost"), 2) == 756.04


def test_paid_aoe_by_origin(worked):
    paid = worked.line("transaction_count.paid_by_origin", "Paid AOE")
    assert as_printed(paid[-1]) == 3_516_112
    assert sum(paid) == pytest.approx(6_105_000)


def test_discounted():
    case = published(discount__rate=0.03)
    assert case.line("results.by_year", "Reserve")[0] == 3_305_352
    assert as_printed(case.number("results.summary", "Selected reserve, discounted")) == 6_829_045
    assert as_printed(case.number("results.summary", "Selected reserve")) == 7_244_807
