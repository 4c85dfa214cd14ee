"""One doubt is one point, however many segments have it."""

import pytest

from aoe_engine import analyse, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.disclosure import disclosed, headline
from aoe_engine.points.accepting import with_acceptance
from aoe_engine.points.joining import joined
from aoe_engine.points.listing import OpenPoints
from aoe_engine.points.point import Fix, Point
from aoe_engine.points.wording import in_brief, in_full, label_of, what_it_does
from aoe_engine.results.analysis import Analysis
from tests.support.books import ordinary
from tests.support.cases import copies_of
from tests.support.mutual import GROWTH, LINES, year_end
from tests.support.reports import print_project


def point(line, words="Odd.", *fixes, id="odd", level="check"):
    return Point(id, level, words, "comparison", fixes, segment=None if line is None else f"Line {line}")


def lines(count):
    return copies_of(ordinary(), count)


def test_ids_join_points_and_words_do_not():
    points = [point(0, "One.", level="note"), point(1, "Two."), point(2, "Two.", id="other"), point(None, "Two.")]
    found = [(doubt.id, doubt.level, [each.segment for each in doubt.points]) for doubt in joined(points)]
    assert found == [("odd", "check", ["Line 1", "Line 0"]), ("other", "check", ["Line 2"]), ("odd", "check", [None])]


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        (["It is 5%.", "It is 5%."], "Line 0 and Line 1: It is 5%."),
        (["It is 5%.\nAsk.", "It is -1.5%.\nAsk."], "Line 0: It is 5%. The same holds for Line 1 (-1.5%). Ask."),
        (
            ["In 2024 it is 1,200, not 7.", "In 2024 it is 900, not 8."],
            "Line 0: In 2024 it is 1,200, not 7. The same holds, with other figures, for Line 1.",
        ),
        (["It grows by 5%.", "It shrinks by 5%."], "Line 0: It grows by 5%.\nLine 1: It shrinks by 5%."),
        (["Odd."] * 6, "In all 6 segments: Odd."),
    ],
)
def test_a_doubt_is_said_once_with_the_figures_that_differ(texts, said):
    [doubt] = joined(point(line, text) for line, text in enumerate(texts))
    assert in_full(lines(6), doubt) == said


def test_a_question_before_an_export_stays_short_with_many_segments():
    [doubt] = joined(point(line, f"It is {line}.") for line in range(50))
    assert in_brief(lines(50), doubt) == "Line 0: It is 0. It also stands in 49 other segments."


def test_fixes_are_joined_by_what_they_set_and_each_segment_keeps_its_own_figure():
    kittel, conger = (Fix("Another", {"selection.stand_in": id}) for id in ("kittel", "conger_nolibos"))
    trends = [Fix(f"Take {rate}%", {"trend": rate / 100}) for rate in (3, 5)]
    [doubt] = joined([point(0, "Odd.", trends[0], kittel), point(1, "Odd.", conger, trends[1])])
    trend, *others = doubt.remedies
    assert [each.trend for each in trend.applied_to(lines(3)).segments] == [0.03, 0.05, ordinary().segments[0].trend]
    assert label_of(trend) == "Fix each with its own figure"
    assert [what_it_does(lines(3), doubt, each) for each in (trend, *others)] == [
        "for Line 0, take 3%; for Line 1, take 5%",
        "for Line 0, another",
        "for Line 1, another",
    ]


def test_the_json_keeps_a_point_for_each_segment():
    found = [each for each in analyse(year_end()).summary()["open_points"] if each["id"] == GROWTH]
    assert {each["segment"]: each["level"] for each in found} == dict(zip(LINES, ["check", "note", "check"]))
    assert all(list(each) == ["id", "level", "segment", "text", "effect", "fix"] for each in found)


def test_the_report_discloses_a_doubt_once_with_what_its_fix_is_worth_in_all():
    project = year_end()
    lower = analyse(project).selected - analyse(set_values(project, {"selection.stand_in": "conger_nolibos"})).selected
    _, growth = found = disclosed(Catalogue(Analysis(project)), range(3))
    assert headline(found).startswith("2 open points stand") and growth.remark.endswith(f" {lower:,.0f}.")
    said = "by about 5.4%. The same holds for Workers Comp (6.6%) and Homeowners (1.6%)."
    assert growth.text.startswith("Auto Liability: ") and print_project(project, exhibits=[]).has(said)


def test_the_report_on_one_segment_names_no_other():
    _, growth = disclosed(Catalogue(Analysis(year_end())), [2])
    assert growth.text.startswith("Workers Comp: ") and growth.text.endswith("by about 6.6%.")


def test_segments_that_were_accepted_one_by_one_keep_their_own_reasons():
    project = year_end()
    for each in OpenPoints(Analysis(project)).open:
        if each.id == GROWTH:
            project = with_acceptance(project, *joined([each]), "Small." if each.level == "note" else "Prudent.")
    _, growth = disclosed(Catalogue(Analysis(project)), range(3))
    assert growth.remark == "Auto Liability and Workers Comp: Reason: Prudent.\nHomeowners: Reason: Small."
