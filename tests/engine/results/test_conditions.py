"""Each condition is flagged just past its threshold, and not just short of it."""

import pytest

from aoe_engine import analyse, set_values
from aoe_engine.methods import METHODS
from tests.support.cases import COUNTS, LOSSES, Worked, count_case, loss_case, project, rows

STUDY = {"hours": {"report": 5, "payment": 1, "closing": 1}}  # at 10 an hour, it explains all paid AOE


def growing(rate):
    return project(ultimates={"losses": {2022 + n: 100 * (1 + rate) ** n for n in range(3)}})


def paying_late(times):
    paid = rows([1, 2, 3, 3 + times], [1, 2, 2 + times], [1, 2], [1])
    return project(2021, triangles={"paid_losses": paid, "closed_counts": rows([1, 2, 3, 4], [1, 2, 3], [1, 2], [1])})


def opening(share):
    return project(2023, triangles={"reported_counts": rows([100, 100], [100]), "open_counts": rows([50, 0], [share])})


def reserving(case):
    triangles = {"case_reserves": rows([100, 0], [case]), "open_counts": rows([10, 0], [10])}
    return project(2023, triangles=triangles, trend=0.1)


@pytest.mark.parametrize(
    ("condition", "build", "short", "past"),
    [
        ("growing", growing, 0.049, 0.051),
        ("shrinking", growing, -0.049, -0.051),
        (
            "long_tail",
            lambda x: project(calendar={"paid_losses": {2024: 100}}, balances={"unpaid_losses": x}),
            249,
            251,
        ),
        ("long_tail", lambda x: project(calendar={"reported_claims": {2024: 100}, "open_claims": {2024: x}}), 149, 151),
        ("late_work", paying_late, 1.9, 2.1),
        ("closing_speed", opening, 54, 56),
        ("closing_speed", opening, 46, 44),
        ("case_shift", reserving, 120, 122),
        ("falling_counts", lambda x: count_case(development={"reported_counts": {"by_age": {24: x}}}), 1, 0.99),
        ("one_year", lambda x: project(calendar={"paid_aoe": dict.fromkeys(x, 5)}), [2023, 2024], [2024]),
        ("no_trend", lambda x: project(trend=x), 0, None),
        ("no_transactions", lambda x: project(triangles=x), COUNTS, {}),
        ("negative_ibnr", lambda x: project(balances={"ibnr": x}), 0, -1),
    ],
)
def test_thresholds(condition, build, short, past):
    assert condition not in Worked(build(short)).study.conditions
    assert condition in Worked(build(past)).study.conditions
    assert any(condition in method.misleads for method in METHODS)


@pytest.mark.parametrize(("hourly", "said"), [(7.9, "Understates"), (8.1, None), (11.9, None), (12.1, "Overstates")])
def test_a_work_study_that_is_off_is_said_to_err_in_that_direction(hourly, said):
    methods = analyse(count_case(work_study={**STUDY, "hourly_cost": hourly})).summary()["segments"][0]["methods"]
    assert [text.split()[0] for text in methods["work_study"]["warnings"]] == [said] * bool(said)


@pytest.mark.parametrize(("paid_aoe", "flagged"), [(160, False), (170, True)])
def test_an_erratic_ratio(paid_aoe, flagged):
    case = set_values(loss_case(), {"calendar.paid_aoe.2023": paid_aoe})
    warnings = analyse(case).summary()["segments"][0]["methods"]["paid_to_paid"]["warnings"]
    assert any("swings" in warning for warning in warnings) == flagged


def test_a_condition_is_shown_on_the_methods_that_it_biases():
    methods = analyse(loss_case(triangles=COUNTS | LOSSES)).summary()["segments"][0]["methods"]
    warned = [key for key, method in methods.items() if any("growing" in each for each in method["warnings"])]
    assert warned == ["paid_to_paid", "expected_paid", "new_york"]
