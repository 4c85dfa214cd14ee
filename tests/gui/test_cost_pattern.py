"""Saying how the expense is spent, and seeing how sure the reserve is, through the window."""

from pathlib import Path

import pytest

from aoe_engine import example, set_values
from tests.gui.test_import import confirm, drop, in_dialog

MUTUAL = Path(__file__).parents[1] / "data" / "mutual" / "year-end"
TRUE_COSTS = {"Auto Liability": (260, 420, 140), "Homeowners": (230, 420, 90), "Workers Comp": (300, 600, 150)}


def caption(user):
    user.wait_for_points()
    return user.window.header.caption.text()


def amount(text):
    return float(text.replace(",", ""))


def priced(user):
    """The page's panel, once it has worked out each pattern's reserve."""
    panel = user.window.current_tab.panels["cost_pattern"]
    user.qtbot.waitUntil(lambda: not panel.is_pricing, timeout=60_000)
    user.settle()
    return panel


@pytest.fixture
def undecided(user, open_project):
    """The published example, as if nobody had been asked about its weights."""
    open_project(set_values(example("transaction-count"), {"weights": None, "cost_evidence": None}))
    user.page("Method comparison", "cost_pattern")
    return user


def import_the_mutual(user):
    user.will_start(date="2025-12-31")
    user.press("Ctrl+N")
    for name in ("TVM Triangles YE2025.xlsx", "GL claims dept 2020-2025.xlsx"):
        with in_dialog(user, confirm):
            drop(user, MUTUAL / name)


def test_the_span_and_the_patterns_reserves_say_what_they_rest_on(user):
    import_the_mutual(user)
    user.page("Method comparison", "cost_pattern")
    assert caption(user) == "Provisional: about 567,074 to 1,918,068"
    [point] = [each for each in user.window.document.watch.open if each.id == "cost_pattern"]
    assert "patterns and the selection span 567,074 to 1,918,068. That is approximate" in point.finding


def test_with_a_pool_each_pattern_gives_what_its_line_says(user):
    import_the_mutual(user)
    user.page("Method comparison", "cost_pattern")
    for key in ("brian", "kittel", "three", "five", "brian"):
        panel = priced(user)
        shown = panel.reserves[key].text()
        user.click(panel.buttons[key])
        assert user.reserve == shown
    assert user.reserve == "1,999,479"


def test_the_shares_and_the_drivers_are_in_sight_on_a_laptop(user):
    import_the_mutual(user)
    user.page("Method comparison", "cost_pattern")
    priced(user)
    tab = user.window.current_tab
    for key in ("cost_pattern.shares", "drivers.drivers"):
        grid, in_sight = tab.cards[key].grid, tab.scroller.viewport()
        assert in_sight.rect().contains(grid.mapTo(in_sight, grid.rect().bottomRight()))


def test_the_mutual_is_provisional_until_its_true_costs_are_typed(user):
    import_the_mutual(user)
    low, high = map(amount, caption(user).removeprefix("Provisional: about ").split(" to "))
    assert low <= amount(user.reserve) <= high
    # No published pattern puts as much on open claims as this client does, so the point has to say that too.
    [point] = [each for each in user.window.document.watch.open if each.id == "cost_pattern"]
    assert high < 2_816_428 < amount(point.finding.rpartition("up to ")[2].rstrip("."))

    user.page("Method comparison", "cost_pattern")
    for segment, (report, year_open, closing) in TRUE_COSTS.items():
        costs = {"Reports": report, "Claim-years open": year_open, "Closings": closing, "Interim payments": 0}
        for work, cost in costs.items():
            user.table("cost_pattern.weights").enter(segment, work, cost)
    for segment in TRUE_COSTS:
        user.choose(user.window.header.segments, segment)
        user.page("Method comparison", "transaction_count")
        user.table("assumptions.trend").enter("Trend", "", "3.5")
    assert caption(user) == "Selected reserve, all segments"
    assert amount(user.reserve) == pytest.approx(2_816_428, rel=0.10)
    user.page("Results", "total_confidence")
    levels = user.table("total_confidence.levels")
    assert amount(levels.row("10%")[0]) < 2_816_428 < amount(levels.row("90%")[0])


def test_a_published_pattern_moves_the_reserve_to_what_its_line_says(undecided):
    user = undecided
    panel = priced(user)
    assert caption(user).startswith("Provisional: 7,244,807 to ")
    assert panel.sentence.text().startswith("80% of the department's cost is spent on opening claims")
    assert not panel.buttons["kittel"].isEnabled()
    promised = {key: panel.reserves[key].text() for key in ("three", "brian", "five")}
    for key, reserve in promised.items():
        user.click(panel.buttons[key])
        assert (user.reserve, caption(user)) == (reserve, "Selected reserve")
    assert user.reserve == "7,244,807"


def test_typed_shares_set_the_weights_and_a_bad_one_changes_nothing(undecided):
    user = undecided
    shares = user.table("cost_pattern.shares")
    for work, share in {"Reports": 40, "Interim payments": 10, "Closings": 10, "Claim-years open": 40}.items():
        shares.enter("All lines", work, share)
    assert user.reserve == "13,191,824"
    for work, share, reason in (("Closings", -5, "0%"), ("Reopenings", 5, "has no counts of reopenings")):
        before = user.project
        shares.enter("All lines", work, share)
        assert reason in shares.refusal
        user.press("Esc")
        assert user.project == before


def test_there_are_no_levels_until_the_pattern_is_decided_and_then_one_can_be_the_margin(undecided):
    user = undecided
    user.page("Results", "confidence")
    assert not user.window.current_tab.cards
    user.click(user.window.current_tab.empty_notice.button)
    assert user.window.current_tab.page_key == "cost_pattern"
    user.click(user.window.current_tab.panels["cost_pattern"].buttons["five"])
    user.page("Results", "confidence")
    assert not user.window.current_tab.empty_notice.button.isVisible()
    user.table("confidence.margin").enter("Confidence level", "", "75")
    at_75 = user.table("confidence.levels").row("75%")[0]
    user.page("Results", "results")
    assert user.table("results.summary").text("Selected with margin") == at_75


def test_the_company_s_pattern_is_given_to_all(three_lines):
    user = three_lines
    user.page("Method comparison", "cost_pattern")
    user.table("cost_pattern.shares").enter("Homeowners", "Reports", 40)
    user.table("cost_pattern.shares").enter("Whole company", "Reports", 50)
    user.click(user.window.current_tab.panels["cost_pattern"].departures.follow_button)
    assert [each.cost_shares.typed for each in user.project.segments] == [{"report": 0.5}] * 3


def test_the_interview_s_minutes_decide_the_pattern(user, open_project):
    minutes = {"minutes.notice": 50, "minutes.payment": 10, "minutes.closing": 10}
    open_project(set_values(example("transaction-count"), {"weights": None, "cost_evidence": None, **minutes}))
    user.page("Method comparison", "cost_pattern")
    assert caption(user).startswith("Provisional")
    user.click(user.window.current_tab.panels["cost_pattern"].minutes_button)
    assert (user.reserve, caption(user)) == ("7,244,807", "Selected reserve")
    assert user.project.segments[0].cost_evidence == "interview"
