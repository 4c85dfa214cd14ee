"""The narrative is drafted from the figures, and edited text never keeps a stale one unnoticed.

The hand calculation's reserve is 14,235 + 6,210 + 270 = 20,715, at a unit cost of 10.
"""

import re

import pytest

from aoe_engine import Project, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.drafts import Drafts
from aoe_engine.engagement.narrative import TITLES, passage, rewrite, stale_passages
from aoe_engine.project.changes import save_scenario
from aoe_engine.project.edits import apply_edits
from aoe_engine.results.analysis import Analysis
from tests.support.cases import count_case, loss_case
from tests.support.export_projects import PROJECTS

DOUBLED = {"calendar.paid_aoe.2024": 2 * 26760}


def shown(project, key="summary"):
    return passage(Drafts(Catalogue(Analysis(project))), key)


def edited(project, text, key="summary", checked=False):
    return apply_edits(project, [rewrite(project, shown(project, key), text, checked)])


def segments(**trends):
    own = [count_case(name=name, trend=trend).segments[0] for name, trend in trends.items()]
    return Project(valuation_date="2024-12-31", first_origin_year=2022, segments=own)


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({}, "summary", "at 31 Dec 2024 to be USD 20,715, undiscounted"),
        ({}, "summary", "rests on the Transaction count method. We expect 69% of it to be paid in 2025."),
        ({"carried": 20000}, "summary", "USD 20,000, which is USD 715 less than our estimate."),
        ({"carried": 22000, "selection.margin": 285}, "summary", "USD 1,000 more than our estimate with its margin"),
        ({"selection.amount": 25000}, "summary", "rests on the Transaction count method, and on judgment."),
        ({"units": 1000}, "summary", "USD 20,715.0 thousand"),
        ({}, "assumptions", "stays level. There are 219 claims open, and we expect 300 more claims to be reported."),
        ({}, "assumptions", "5 for each report, 1 for each interim payment and 1 for each closing"),
        ({}, "assumptions", "the selected unit cost is USD 10.00"),
        ({"trend": -0.01}, "assumptions", "falls by 1.00% a year"),
        ({"selection.weights.johnson": 3, "selection.weights.brian": 1}, "methods", "75% to Johnson and 25% to Brian"),
        ({}, "data", "for 2022 to 2024; and paid AOE for 2024.\n"),
        ({"triangles.open_counts.2022.12": None}, "data", "only a part of that history for open counts"),
        ({}, "uncertainty", "The range spans the reserves under the published patterns"),
        ({}, "summary", "The estimate is provisional"),
        ({}, "assumptions", "80% of the department's cost is spent on opening claims"),
        ({"weights.report": 5}, "uncertainty", "The range runs from the 10% to the 90% confidence level"),
        ({"weights.report": 5}, "uncertainty", "these are judgment, and not measurement: the lognormal form"),
        ({"weights.report": 5, "confidence.level": 0.8}, "measure", "to reach the 80% confidence level"),
        ({"selection.range": "sensitivity"}, "uncertainty", "that come of shifting one assumption at a time"),
        ({"selection.range": "all"}, "uncertainty", "The range spans the indications of all the methods run"),
        ({"selection.low": 1000}, "uncertainty", "The range is set by judgment."),
        ({"origin_basis": "report"}, "purpose", "the claims of the report years up to 31 Dec 2024."),
    ],
)
def test_the_draft(values, key, words):
    assert words in shown(set_values(count_case(), values), key).text


def test_every_method_that_has_weight_is_named():
    two = set_values(count_case(), {"selection.weights.transaction_count": 0.6, "selection.weights.johnson": 0.4})
    assert "rests on the Transaction count and Johnson methods." in shown(two).text
    mixed = set_values(segments(A=0.0, B=0.0), {"selection.weights.johnson": 1}, "B")
    assert "rests on the Transaction count and Johnson methods." in shown(mixed).text


@pytest.mark.parametrize(
    ("years", "words"),
    [([2022, 2023], "paid AOE for 2022 to 2024."), ([2022], "paid AOE for 2022 and 2024."), ([], "paid AOE for 2024.")],
)
def test_the_years_of_paid_aoe_are_those_that_there_are(years, words):
    assert words in shown(set_values(count_case(), {f"calendar.paid_aoe.{year}": 25000 for year in years}), "data").text


def test_a_renamed_segment_leaves_its_old_name_nowhere():
    project = edited(segments(Motor=0.0, Home=0.0), "Motor is the larger, and Motorway is no segment.", "purpose")
    renamed = set_values(project, {"name": "Auto"}, "Motor")
    assert shown(renamed, "purpose").text == "Auto is the larger, and Motorway is no segment."
    assert not any(re.search(r"Motor\b", shown(renamed, key).text) for key in TITLES)


def test_the_description_is_not_part_of_the_narrative():
    project = set_values(count_case(), {"description": "Stray words"})
    assert not any("Stray" in shown(project, key).text for key in TITLES)


def test_a_method_keeps_its_capital():
    case = set_values(loss_case(), {"selection.weights.kittel": 1, "notes.kittel.ratio": "Steady."})
    assert "10% in the ratio of the Kittel method" in shown(case, "uncertainty").text
    assert "- Kittel ratio: Steady." in shown(case, "assumptions").text.splitlines()


def test_segments_that_differ_are_listed_under_a_lead_in_and_those_alike_share_an_item():
    _pattern, lead_in, first, second = shown(segments(A=0.02, B=0.05, C=0.02), "assumptions").text.splitlines()
    assert lead_in.endswith(":")
    assert first.startswith("- A and C. The cost of claim work rises by 2.00%")
    assert second.startswith("- B. The cost of claim work rises by 5.00%")


def test_a_note_that_is_repeated_is_given_once():
    notes = {"notes.weights.report": "Timed.", "notes.weights.closing": "Timed."}
    case = set_values(set_values(segments(A=0.0, B=0.0), notes), {"notes.trend": "Budget."}, "B")
    items = [line for line in shown(case, "assumptions").text.splitlines() if line.startswith("- ")]
    assert items == ["- Report weight and closing weight: Timed.", "- Trend (B): Budget."]


@pytest.mark.parametrize("name", ["empty", "ohlsson", "loss-activity", "one year", "pool", "zeros", "selections"])
def test_no_draft_has_a_gap_where_a_figure_should_be(name):
    drafts = Drafts(Catalogue(Analysis(PROJECTS[name]())))
    text = "\n".join(passage(drafts, key).text for key in TITLES)
    assert [gap for gap in (" nan", " ,", " .", "  ", "USD,", "USD.", "None") if gap in text] == []


def test_the_changes_since_the_last_review_lead_from_the_old_reserve_to_the_new():
    text = shown(PROJECTS["rolled forward"](), "changes").text.replace(",", "")
    old, new, *moves = (int(sign + figure) for sign, figure in re.findall(r"(-?)USD (\d+)", text.replace("down ", "-")))
    assert "- Trend: up USD" in text
    assert old + sum(moves) == new


def test_a_draft_follows_the_figures():
    assert "USD 41,430" in shown(set_values(count_case(), DOUBLED)).text


def test_a_drafted_figure_that_changes_is_named_until_it_is_put_right():
    case = edited(count_case(), "At 31 Dec 2024 we hold 20,715.")
    assert shown(case).warning == ""
    case = set_values(case, DOUBLED)
    assert shown(case).text == "At 31 Dec 2024 we hold 20,715."
    assert shown(case).warning.endswith("Check 20,715.")
    assert [each.key for each in stale_passages(Catalogue(Analysis(case)))] == ["summary"]
    case = edited(case, "At 31 Dec 2024 we still hold 20,715.")
    assert shown(case).warning.endswith("Check 20,715.")
    case = edited(case, "At 31 Dec 2024 we hold 41,430.")
    assert shown(case).warning == ""
    assert "41,430" in shown(set_values(case, {"calendar.paid_aoe.2024": 26760})).warning


def test_a_half_corrected_text_is_doubted_even_if_the_project_goes_back():
    case = set_values(edited(count_case(), "We hold 20,715."), DOUBLED)
    case = edited(case, "We hold 41,430, or 20,715.")
    assert shown(set_values(case, {"calendar.paid_aoe.2024": 26760})).warning.endswith("Check 41,430.")


@pytest.mark.parametrize(
    "change", [lambda case: set_values(case, {"benchmark.ratio": 0.05}), lambda case: save_scenario(case, "New")]
)
def test_the_actuarys_own_figure_is_doubted_after_any_change_until_it_is_checked(change):
    case = change(edited(count_case(), "About 21 thousand.", "purpose"))
    assert shown(case, "purpose").warning.endswith("Check 21.")
    assert shown(edited(case, "About 21 thousand.", "purpose", checked=True), "purpose").warning == ""


def test_a_figure_that_moves_to_another_segment_is_noticed():
    case = edited(segments(A=0.02, B=0.05), "A's costs rise by 2.00%.", "assumptions")
    case = set_values(set_values(case, {"trend": 0.05}, "A"), {"trend": 0.02}, "B")
    assert "2.00%" in shown(case, "assumptions").warning


def test_a_difference_that_changes_sides_is_noticed():
    case = edited(set_values(count_case(), {"carried": 20000}), "The client is 715 short.")
    assert "715" in shown(set_values(case, {"carried": 21430})).warning


def test_words_alone_age_no_figure_and_figures_age_no_words():
    case = edited(edited(count_case(), "About 21 thousand."), "For the board.", "purpose")
    assert shown(set_values(case, {"notes.trend": "Flat.", "review.firm": "A firm"})).warning == ""
    assert shown(set_values(case, DOUBLED), "purpose").warning == ""


def test_the_draft_can_be_had_again():
    assert edited(edited(count_case(), "Mine."), None) == count_case()
