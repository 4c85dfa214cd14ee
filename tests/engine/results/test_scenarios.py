from pytest import approx

from aoe_engine import set_values
from aoe_engine.exhibit.lazy import finished
from aoe_engine.project.changes import remove_scenario, save_scenario
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.scenarios import compare_scenarios
from tests.support.cases import count_case, named


def with_scenario():
    saved = save_scenario(set_values(count_case(), {"trend": 1, "discount.rate": 0.21}), "Dear")
    return set_values(saved, {"trend": 0, "discount.rate": 0})


def test_a_scenario_keeps_its_selections_and_follows_the_data():
    case = set_values(with_scenario(), {"calendar.paid_aoe.2024": 2 * 26760})
    table = finished(compare_scenarios(Analysis(case))).table("reserves")
    flows = [4 * 14235, 8 * 6210, 16 * 270]
    assert named(table, "Selected reserve").value[0] == approx([41430, sum(flows)])
    assert named(table, "Change from now").value[0] == approx([0, sum(flows) - 41430])
    discounted = flows[0] / 1.1 + flows[1] / 1.1**3 + flows[2] / 1.1**5
    assert named(table, "Discounted").value[0].tolist() == [41430, round(discounted)]
    assert table.notes == ["Dear: discount rate = 21%; trend = 100%."]


def test_a_scenario_is_described_in_words():
    values = {"weights.payment": 2, "kittel.ratio": 0.08, "development.paid_dcc.tail": 1.05}
    case = set_values(save_scenario(set_values(count_case(), values), "Other"), dict.fromkeys(values))
    assert finished(compare_scenarios(Analysis(case))).table("reserves").notes == [
        "Other: interim payment weight = 2; tail factor for paid DCC = 1.05; Kittel ratio = 8%."
    ]


def test_removing_a_scenario_leaves_no_trace():
    assert remove_scenario(with_scenario(), "Dear") == count_case()
