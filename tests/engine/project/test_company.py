"""Selections that are made once for the company, and the carried reserve as one sum. All figures are made up."""

from random import Random

import pytest

from aoe_engine import AoeError, analyse, load_project, roll_forward, save_project, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.drafts import Drafts
from aoe_engine.project.changes import add_segment
from aoe_engine.project.company import company_value, departing
from aoe_engine.results.analysis import Analysis
from tests.support.cases import count_case

NAMES = ("All lines", "B", "C")


def three():
    """Each segment's reserve is 20,715."""
    return add_segment(add_segment(count_case(), "B", 0), "C", 0)


def trends(project):
    return [each.trend for each in project.segments]


def passage(project, key):
    return "\n".join(getattr(Drafts(Catalogue(Analysis(project))), key)())


@pytest.mark.parametrize("seed", range(5))
def test_any_run_of_edits_follows_a_plain_model_of_who_departs(seed, tmp_path):
    random, project = Random(seed), three()
    company, own = 0.0, [0.0] * 3
    for _ in range(25):
        trend, who = random.choice([0.0, 0.01, 0.02, 0.03]), random.choice(["company", "all", 0, 1, 2])
        if who == "company":
            project = set_values(project, {"company.trend": trend})
            company, own = trend, [trend if each == company else each for each in own]
        elif who == "all":
            project, own = set_values(project, {"trend": trend}), [trend] * 3
        else:
            project, own[who] = set_values(project, {"trend": trend}, NAMES[who]), trend
        company = own[0] if len(set(own)) == 1 else company
        assert (trends(project), company_value(project, "trend")) == (own, company)
        assert departing(project, "trend") == [at for at in range(3) if own[at] != company]
    save_project(project, tmp_path / "saved.aoe")
    assert company_value(roll_forward(load_project(tmp_path / "saved.aoe")), "trend") == company


def test_where_a_file_does_not_say_who_departs_the_commonest_selection_is_the_company_s():
    project = set_values(three(), {"trend": 0.05}, "All lines").model_copy(update={"company": None})
    assert trends(set_values(project, {"company.trend": 0.02})) == [0.05, 0.02, 0.02]


def test_a_bad_selection_for_the_company_is_refused_with_its_key():
    with pytest.raises(AoeError, match=r"company\.trend: "):
        set_values(three(), {"company.trend": -3})
    with pytest.raises(AoeError, match=r"company\.carried: this is not selected for the whole company"):
        set_values(three(), {"company.carried": 5})
    with pytest.raises(AoeError, match="has no counts of reopenings"):
        set_values(three(), {"company.cost_shares.reopening": 0.1})


def test_one_carried_sum_is_set_against_the_total_and_goes_into_the_history():
    project = set_values(three(), {"carried_total": 60_000})
    assert analyse(project).summary()["selected"] == pytest.approx(62_145)
    assert "The carried reserve is USD 60,000, which is USD 2,145 less" in passage(project, "summary").replace(
        "\xa0", " "
    )
    rolled = roll_forward(project)
    assert (rolled.carried_total, rolled.history[-1].carried) == (None, 60_000)


def test_the_company_s_rationale_is_said_once_and_a_segment_s_own_beside_it():
    project = set_values(three(), {"company.selection.rationale": "Counts lead."})
    text = passage(set_values(project, {"selection.rationale": "It is new."}, "C"), "methods")
    assert (text.count("Counts lead."), text.count("It is new.")) == (1, 1)


def test_a_rationale_that_only_one_segment_has_is_not_given_as_the_company_s():
    project = three()
    for name in NAMES:
        project = set_values(project, {"selection.rationale": f"Because of {name}."}, name)
    text = passage(project.model_copy(update={"company": None}), "methods")
    assert "Our reasons" not in text and all(f"Because of {name}." in text for name in NAMES)


def test_the_report_gives_the_shares_as_typed_when_other_methods_have_weight_too():
    shares = {"report": 0.3, "payment": 0.05, "closing": 0.12, "maintenance": 0.53}
    values = {f"cost_shares.{kind}": share for kind, share in shares.items()}
    weights = {"selection.weights.transaction_count": 0.75, "selection.weights.johnson": 0.25}
    text = passage(set_values(count_case(), values | weights), "assumptions")
    assert "53% of the department's cost is spent on looking after open claims, 30% on opening claims, 12% on" in text
    assert "It is for the Transaction count method; the others have their own." in text
