"""The review: a dozen decisions, each made once for the whole company. All figures are made up."""

import pytest

from aoe_engine import new_project, roll_forward, set_values
from aoe_engine.project.changes import add_segment
from tests.engine.engagement.reviews import counts_a_year_on
from tests.gui.test_lessons import go_to, is_in_sight, ticked
from tests.support.engagements import county, mutual
from tests.support.export_projects import PROJECTS

DECIDED = {"weights.maintenance": 8, "trend": 0.035}


def opened(user, project, key=None):
    user.window.document.replace(project)
    user.settle()
    if key:
        user.press("Ctrl+1")
        user.window.guide.start_at(key)
    user.wait_for_the_step()
    return user.window.guide


def with_segments(project, count):
    for number in range(len(project.segments), count):
        project = add_segment(project, f"Line {number + 1}", number % 3)
    return project


def amount(text):
    return int(text.replace(",", "").replace("−", "-"))


@pytest.mark.parametrize("count", [3, 12])
def test_every_step_has_its_page_with_the_decision_in_sight_and_nothing_cut_off(user, count):
    guide = opened(user, set_values(with_segments(mutual(), count), DECIDED), "job")
    assert len(guide.path) == 13
    for number, step in enumerate(list(guide.path), 1):
        user.wait_for_the_step()
        tab = user.window.current_tab
        assert guide.text.toPlainText().startswith(f"{step.title} ({number} of 13)")
        assert tab.page_key == step.view
        assert not tab.scroller.horizontalScrollBar().maximum(), step.id
        assert not any(
            card.grid.horizontalScrollBar().maximum() for card in tab.cards.values() if card.grid.isVisible()
        )
        if step.decide:
            grid = user.window.focusWidget()
            assert grid.marked == grid.current_cell.block.key == step.decide, step.id
            assert is_in_sight(grid, grid.currentIndex()), step.id
        if step.key != "report":
            user.press("Ctrl+]")
    assert (user.window.width(), user.window.height()) == (1366, 728)


def test_a_job_has_the_steps_that_it_needs_and_never_more_than_15(user):
    def keys(project):
        return [step.key for step in opened(user, project).path]

    assert keys(county()) == [
        "job",
        "data",
        "fees",
        "to_come",
        "closing",
        "costs",
        "methods",
        "sure",
        "points",
        "report",
    ]
    totals = set_values(PROJECTS["empty"](), {"job": ["totals"]})
    assert keys(totals) == ["job", "data", "pattern", "costs", "methods", "sure", "points", "report"]
    extras = {"methods": "transaction_count kittel fees", "schedule_p.wanted": True, "discount.rate": 0.03}
    assert len(keys(set_values(mutual(), extras))) == 15


ODD_JOBS = {
    **{name: PROJECTS[name] for name in ("empty", "older insurer", "a consultant's year", "ohlsson", "self-insured")},
    "no method that exists": lambda: set_values(add_segment(new_project(), "B"), {"methods": "unheard_of"}),
    "an empty segment": lambda: add_segment(set_values(mutual(), DECIDED), "New"),
    "a typed reserve": lambda: set_values(mutual(), {"selection.amount": 1000, "transaction_count.unit_cost": 90.0}),
    "totals, rolled": lambda: roll_forward(set_values(new_project(), {"job": "totals"})),
    "a line without counts, rolled": lambda: roll_forward(without_counts_in_one_line()),
}


@pytest.mark.parametrize("name", ODD_JOBS)
def test_every_step_of_an_odd_job_opens_its_page(user, name):
    guide = opened(user, ODD_JOBS[name]())
    guide.start()
    while guide.step.key != "report":
        user.wait_for_the_step()
        tab, text = user.window.current_tab, guide.text.toPlainText()
        assert text.startswith(guide.step.title) and "nan" not in text.split() and "Working out" not in text
        assert tab.page_key == guide.step.view.partition(".")[0] or tab.has(guide.step.view), guide.step.id
        user.click(guide.next_button)


def test_in_an_empty_project_next_and_keep_tick_nothing_and_the_data_step_says_what_is_needed(blank):
    guide = blank.window.guide
    for _ in guide.path[:-1]:
        blank.wait_for_the_step()
        assert not guide.keep_button.isVisible()
        blank.press("Ctrl+K", "Ctrl+[", "Ctrl+]")
    assert ticked(blank) == []
    go_to(blank, "review.data")
    blank.follow(guide.text, "Reported counts")
    assert blank.place[0] == "data.reported_counts"


def test_next_ticks_only_what_was_decided_or_read(user):
    guide = opened(user, mutual(), "data")
    user.press(*["Ctrl+]"] * 9)
    assert (guide.step.key, ticked(user)) == ("sure", ["review.data"])
    go_to(user, "review.to_come")
    user.choose("Average of the link ratios", "Simple, latest 3")
    assert not guide.keep_button.isVisible()
    user.click(guide.next_button)
    user.click(guide.keep_button)
    assert ticked(user) == ["review.data", "review.to_come", "review.closing"]
    assert {each.development.reported_counts.rule for each in user.project.segments} == {"simple 3"}


def test_what_is_at_stake_is_what_the_choice_then_gives(user):
    guide = opened(user, set_values(mutual(), DECIDED), "split")
    lines, before = guide.text.toPlainText().splitlines(), amount(user.reserve)
    promised = amount(lines[lines.index("By paid losses") + 1])
    assert abs(promised) > 0.01 * before
    user.choose("Split by", "Paid losses")
    assert amount(user.reserve) - before == pytest.approx(promised, abs=2)
    go_to(user, "review.losses")
    user.wait_for_the_step()
    assert "This hardly matters on this book" in guide.text.toPlainText()


def test_a_trend_is_typed_once_and_a_segment_departs_from_it_visibly(user):
    opened(user, set_values(mutual(), {"weights.maintenance": 8}), "costs")
    panel = user.window.comparison.panels["costs"]

    def trends():
        return [each.trend for each in user.project.segments]

    user.type("3\n")
    assert (trends(), panel.follow_button.isEnabled()) == ([0.03] * 3, False)
    user.table("costs.trend").enter("Auto Liability", "Trend", "5")
    user.table("costs.trend").enter("Homeowners", "Trend", "5")
    user.table("costs.trend").enter("Whole company", "Trend", "4")
    assert trends() == [0.05, 0.05, 0.04]
    assert panel.text.text() == "Auto Liability and Homeowners have their own trend."
    user.table("costs.trend").click("Homeowners", "Trend")
    user.press("Del")
    assert trends() == [0.05, 0.04, 0.04]
    user.click(panel.follow_button)
    assert (trends(), panel.follow_button.isEnabled()) == ([0.04] * 3, False)
    user.press("Ctrl+Z")
    assert trends() == [0.05, 0.04, 0.04]
    user.will_answer("Marine")
    user.window.segment_menu.actions()[0].trigger()
    assert trends() == [0.05, 0.04, 0.04, 0.04]


def test_weights_are_typed_once_as_percentages_and_a_rationale_is_a_paragraph(user):
    proportions = {"selection.weights.transaction_count": 3, "selection.weights.kittel": 1}
    opened(user, set_values(mutual(), DECIDED | proportions), "methods")
    choice = user.table("methods.choice")
    assert (choice.text("Transaction count", "Weight"), choice.text("Kittel", "Weight")) == ("75%", "25%")
    choice.enter("Transaction count", "Weight", "50")
    choice.enter("Johnson", "Weight", "25")
    wanted = {"transaction_count": 0.5, "kittel": 0.25, "johnson": 0.25}
    assert [each.selection.weights for each in user.project.segments] == [wanted] * 3
    mean = sum(
        share * amount(choice.text(name, "All segments"))
        for name, share in (("Transaction count", 0.5), ("Kittel", 0.25), ("Johnson", 0.25))
    )
    assert amount(user.reserve) == pytest.approx(mean, abs=3)
    user.click(user.control("Rationale"))
    user.type("Counts lead.\nAmounts are a check.")
    user.click(user.window.guide.next_button)
    assert {each.selection.rationale for each in user.project.segments} == {"Counts lead.\nAmounts are a check."}


def test_no_key_is_lost_while_many_segments_are_worked_out(user, monkeypatch):
    opened(user, set_values(with_segments(mutual(), 10), DECIDED), "pattern")
    monkeypatch.setattr("aoe_gui.tabs.waiting._UNNOTICED", 0)
    user.is_patient = False
    user.type("30\t\t12\t58\n")
    assert [each.cost_shares.typed for each in user.project.segments] == [
        {"report": 0.3, "closing": 0.12, "maintenance": 0.58}
    ] * 10


def test_the_department_s_shares_can_become_the_same_costs_in_every_line(user):
    shares = {"cost_shares.report": 0.3, "cost_shares.closing": 0.12, "cost_shares.maintenance": 0.58}
    opened(user, set_values(mutual(), shares), "pattern")
    user.click(user.window.comparison.panels["cost_pattern"].common_button)
    # The year had 4,042 reports. Its closings are those, and the fall in open claims.
    books = [study.book for study in user.window.document.analysis.studies]
    closings = sum(book.calendar["closed_claims"].value[-1, 0] for book in books)
    [weights] = {each.weights for each in user.project.segments}
    assert (weights.closing, weights.report) == (1, pytest.approx(0.3 / 4042 / (0.12 / closings), abs=1e-4))


def without_counts_in_one_line():
    return set_values(mutual(), {"triangles.reported_counts": None, "triangles.closed_counts": None}, "Homeowners")


def test_a_line_without_counts_is_named_as_the_cause_and_has_its_own_question(user):
    guide = opened(user, without_counts_in_one_line(), "data")
    assert "cannot be split by weighted transactions: the data has none for Homeowners" in guide.text.toPlainText()
    [point] = [each for each in user.window.document.watch.open if each.id == "pool_basis"]
    assert point.fixes[0].values == {"pool.basis": "paid_losses"}
    user.follow(guide.text, "Choose another basis")
    user.choose("Split by", "Paid losses")
    go_to(user, "review.pattern")
    user.table("cost_pattern.shares").click("Whole company", "Reports")
    user.type("30\t\t12\t58\n")
    panel = user.window.comparison.panels["cost_pattern"]
    assert not panel.departures.follow_button.isEnabled()
    assert user.window.document.analysis.is_provisional
    user.table("cost_pattern.opening").enter("Homeowners: Paid to paid", "Share done at opening", "60")
    assert not user.window.document.analysis.is_provisional
    go_to(user, "review.methods")
    assert ticked(user) == ["review.pattern"]
    user.table("methods.choice").enter("Transaction count", "Weight", "100")
    user.wait_for_the_step()
    assert "No method that has weight can run on Homeowners" in guide.text.toPlainText()


def test_a_job_of_one_year_s_totals_can_decide_how_the_expense_is_spent(user):
    figures = {"calendar.paid_aoe.2024": 100, "calendar.paid_losses.2024": 1000, "balances.case_reserves": 2000}
    project = set_values(new_project("2024-12-31", 2020), {"job": "totals", "balances.ibnr": 500, **figures})
    opened(user, project, "pattern")
    assert user.place[0] == "cost_pattern.opening"
    user.click(user.window.comparison.panels["cost_pattern"].keep_button)
    assert (user.window.document.analysis.is_provisional, user.reserve) == (False, "150")  # 10% × (500 + 2,000 ÷ 2)


def test_look_closer_opens_the_segment_in_view_and_leads_back(user):
    guide = opened(user, mutual(), "to_come")
    user.press("Ctrl+PgDown")
    user.click(guide.closer_button)
    assert user.table("reported_counts.selection").grid.table.exhibit.segment == "Homeowners"
    user.table("reported_counts.selection").enter("Selected factor", "12–24", "1.2")
    user.click(guide.closer_button)
    assert user.table("to_come.first_age").text("Homeowners", "Selected") == "1.200"
    user.click(guide.next_button)
    assert ticked(user) == ["review.to_come"]


def test_a_year_on_it_stops_only_where_the_new_data_unsettles_a_decision(user):
    """At 37,672.50 a unit of work costs 10, as it did a year before."""
    rolled = set_values(counts_a_year_on(), {"weights.report": 5})
    guide = opened(user, set_values(rolled, {"calendar.paid_aoe.2025": 37672.5}))
    assert guide.step.title == "What changed"
    assert "costs" not in [step.key for step in guide.path]
    guide = opened(user, set_values(rolled, {"calendar.paid_aoe.2025": 50000}))
    go_to(user, "review.costs")
    assert "for unit costs and ratios" in guide.text.toPlainText()
    user.choose(guide.routes, "The review")
    assert "to_come" in [step.key for step in guide.path]
