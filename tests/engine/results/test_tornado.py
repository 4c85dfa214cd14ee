from random import Random

import pytest
from pytest import approx

from aoe_engine import example, set_values
from aoe_engine.exhibit.lazy import finished
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.shifts import shift_each
from aoe_engine.results.study import Study
from aoe_engine.results.tornado import tornado
from tests.support.cases import COUNTS, LOSSES, METHOD_IDS, Worked, count_case, loss_case
from tests.support.thin_data import random_project


def bars(case):
    table = finished(tornado(Worked(case).study)).table("cases")
    return dict(zip(table.rows.labels, zip(*(block.value[:, 0].tolist() for block in table.blocks))))


def reserve(factors=(1.5, 1.2), shares=(0.5, 0.2, 0.05), closing=(0.8, 1)):
    """The hand calculation of `count_case`, with other selections."""
    work = 9
    for reported, opened, age in ((300, 60, 1), (300, 150, 0)):
        for step in range(age, 2):
            new = reported * (factors[step] - 1)
            left = opened * factors[step] * shares[step + 1] / shares[step]
            work += 5 * new + (opened + new - left) / closing[step]
            reported, opened = reported + new, left
        work += opened
    return 10 * work


def test_each_bar_of_the_main_method():
    found = bars(count_case())
    expected = {
        "Trend ±1 point": [14235 * t + 6210 * t**2 + 270 * t**3 for t in (0.99, 1.01)],
        "Report weight ±20%": [26760 * (300 * w + 571.5) / (430 * w + 526) for w in (4, 6)],
        "Interim payment weight ±20%": [26760 * (2019 + 52.5 * w) / (2491 + 185 * w) for w in (0.8, 1.2)],
        "Closing weight ±20%": [26760 * (1552.5 + 519 * w) / (2335 + 341 * w) for w in (0.8, 1.2)],
        "Development of reported counts ±10%": [reserve(factors=f) for f in ((1.45, 1.18), (1.55, 1.22))],
        "Time to close ±10%": [reserve(shares=[s ** (1 / t) for s in (0.5, 0.2, 0.05)]) for t in (0.9, 1.1)],
        "Closing shares ±10%": [reserve(closing=q) for q in ((0.72, 0.9), (0.88, 1))],
        "Transaction count: unit cost ±10%": [0.9 * 20715, 1.1 * 20715],
    }
    assert found == {name: approx(tuple(pair)) for name, pair in expected.items()}
    widths = [abs(down - 20715) + abs(up - 20715) for down, up in found.values()]
    assert widths == sorted(widths, reverse=True)


def test_only_what_moves_the_selection_has_a_bar():
    found = bars(loss_case())
    assert set(found) == {"Paid to paid: ratio ±10%", "Development of reported losses ±10%"}
    assert found["Paid to paid: ratio ±10%"] == approx((135, 165))


def test_johnsons_own_trend_has_a_bar():
    case = count_case(johnson={"trend": 0.1, "unit_cost": 1}, selection={"weights": {"johnson": 1}})
    assert bars(case)["Johnson: trend ±1 point"] == approx(tuple(318 * t + 117 * t**2 for t in (1.09, 1.11)))


@pytest.mark.parametrize(
    "values",
    [
        {"triangles.open_counts.2024.12": 900},
        {"triangles.open_counts": None, "triangles.closed_counts.2024.12": 900},
        {"weights.report": 1e15},
    ],
)
def test_inputs_at_or_beyond_their_limits_do_not_stop_it(values):
    case = loss_case(triangles=COUNTS | LOSSES, selection={"weights": {"paid_to_paid": 1}})
    values = values | {"ultimates.pure_ibnr_share": 1}
    assert bars(set_values(case, values))["Paid to paid: ratio ±10%"] == approx((135, 165))


@pytest.mark.parametrize("seed", range(10))
def test_a_shift_that_reuses_stages_equals_the_whole_review_run_again(seed):
    random = Random(seed)
    weights = {f"selection.weights.{id}": random.randint(1, 3) for id in random.sample(METHOD_IDS, 7)}
    project = random_project(seed, sound=True) if seed else example("all-methods")
    project = set_values(project, weights, project.segments[0].name)
    study, asked = Analysis(project).studies[0], []
    runs = [run for run, _ in study.relied_on]
    finished(shift_each(study.book, runs, study.indicated, lambda edits: asked.append(edits) or 0.0))
    assert asked
    for edits in asked[::2]:
        again = Study(study.book.with_edits(edits), study.from_pool, [run.method for run in runs])
        expected = again.indicated if len(again.relied_on) == len(runs) else float("nan")
        assert study.indicated_with(edits) == approx(expected, rel=1e-9, nan_ok=True), edits[0]
