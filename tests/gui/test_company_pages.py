"""The pages that show all the segments at once: the tie-out, which expense is AOE, and the fee schedule."""

import pytest

from aoe_engine import set_values
from aoe_engine.project.changes import add_segment
from tests.gui.test_laptop import cut_figures
from tests.support.engagements import county, mutual

SEVERANCE = {"pool.one_offs.2024 Q3.Severance": 200_000}


def with_segments(project, count):
    for number in range(count - len(project.segments)):
        project = add_segment(project, f"Another line {number}", number % 3)
    return project


def test_the_mutual_ties_out_to_its_triangles_and_its_ledger(user, open_project):
    open_project(set_values(mutual(), SEVERANCE | {"pool.categories.Rent Allocation.aoe_share": 0.5}))
    user.page("Data", "tie_out")
    assert list(user.window.current_tab.cards) == ["tie_out.totals", "tie_out.paid_aoe", "tie_out.checks"]
    totals, paid = user.table("tie_out.totals"), user.table("tie_out.paid_aoe")
    assert totals.row("Auto Liability") == ["12,931", "11,365", "57,856,473", "69,598,359"]
    assert any(note.startswith("From TVM Triangles YE2025.xlsx: paid losses") for note in totals.grid.table.notes)
    # The rent of 2024 is 170,100.71, and all the accounts are 3,051,477.
    lines = ("Ledger total", "Less what is not AOE", "Less one-offs", "Used by the methods")
    assert [paid.text(line, "2024") for line in lines] == ["3,051,477", "85,050", "200,000", "2,766,427"]
    assert len(paid.grid.cells.layout.row_labels) == 4


def test_a_finding_leads_to_its_cell_in_its_own_segment(user, open_project):
    open_project(mutual())
    user.page("Data", "tie_out")
    findings = user.window.data.all_findings.list
    assert findings.needs[0].startswith("Workers Comp: Open share (origin 2018, 96 months)")
    findings.setFocus()
    user.press("Tab", "Return")
    assert (user.window.document.segment.name, *user.place[1:]) == ("Workers Comp", "2018", "96")


def test_the_county_has_its_loss_run_and_no_ledger(user, open_project):
    open_project(county())
    user.page("Data", "tie_out")
    assert list(user.window.current_tab.cards) == ["tie_out.totals", "tie_out.run1", "tie_out.checks"]
    assert user.table("tie_out.run1").text("Used", "Sum of Loss Paid") == "47,279,350.98"
    assert user.table("tie_out.totals").text("Total", "Paid losses") == "47,279,351"


def test_the_severance_is_taken_out_with_one_click_reworded_and_removed(user, open_project):
    open_project(mutual())
    user.page("Data", "expense_accounts")
    panel, before = user.window.data.one_offs, user.reserve
    assert "634,824 in 2024 Q3" in panel.postings[0].text()
    user.click(panel.take_buttons[0])
    assert user.reserve != before
    assert not panel.postings[0].isVisible()
    user.will_answer("<b>Severance</b>")
    user.click(panel.reword_button)
    user.table("expense_accounts.one_offs").enter("2024 Q3: <b>Severance</b>", "AOE taken out", "205000")
    assert user.project.pool.one_offs == {"2024 Q3": {"<b>Severance</b>": 205_000}}
    user.click(panel.remove_button)
    assert (user.project.pool.one_offs, user.reserve) == ({}, before)
    assert panel.postings[0].isVisible()


def test_a_one_off_is_typed_for_a_segment_and_needs_its_reason(published):
    user = published
    user.page("Data", "expense_accounts")
    panel = user.window.data.one_offs
    user.choose("Period of the one-off", "2008")
    user.fill_in("Amount of the one-off", "lots")
    assert panel.refusal.text().startswith("Type the amount")
    user.fill_in("Amount of the one-off", "50,000")
    assert panel.refusal.text().startswith("Give the reason")
    user.fill_in("Reason for the one-off", "New system")
    assert user.project.segments[0].one_offs == {"2008": {"New system": 50_000}}
    user.table("expense_accounts.one_offs").click("2008: New system", "AOE taken out")
    user.press("Del")
    assert user.project.segments[0].one_offs == {}
    user.press("Ctrl+Z")
    assert user.table("expense_accounts.one_offs").text("2008: New system", "AOE taken out") == "50,000"


def test_a_share_is_typed_here_and_nowhere_else(user, open_project):
    open_project(mutual())
    user.page("Data", "expense_accounts")
    accounts = user.table("expense_accounts.accounts")
    accounts.enter("Rent Allocation", "Share that is AOE", "50")
    assert accounts.row("Rent Allocation")[-3:] == ["179,880", "50.0%", "89,940"]
    user.page("Data", "pool")
    assert "pool.categories" not in user.window.current_tab.cards
    user.window.go_to((None, "pool.categories", "share_that_is_aoe", 3, 0))
    assert user.place == ("expense_accounts.accounts", "Rent Allocation", "Share that is AOE")


def test_fees_are_typed_in_one_grid_and_the_cover_is_chosen_once(user, open_project):
    open_project(county())
    user.page("Method comparison", "fee_schedule")
    user.choose("The first fee's cover counts from", "Each claim's report")
    assert [segment.fees.covered_from for segment in user.project.segments] == ["report"] * 4
    fees = user.table("fee_schedule.fees")
    assert fees.row("WC Indemnity")[:3] == ["1,250.00", "450.00", "2.00"]
    fees.paste("WC Indemnity", "Takeover fee", "100\n0\n50\n25\n")
    assert [segment.fees.takeover for segment in user.project.segments] == [100, 0, 50, 25]
    assert fees.text("Total", "Fee reserve") == user.reserve
    fees.enter("Auto Liability", "Annual fee", "-5")
    assert "not negative" in fees.refusal
    user.press("Escape")
    user.table("flat_fee.fee").enter("Flat yearly fee", "", "20000")
    assert user.project.fees.flat == 20_000
    user.page("Method comparison", "fees")
    assert not {"fees.contract", "flat_fee.fee"} & set(user.window.current_tab.cards)
    user.window.go_to(("General Liability", "fees.contract", "annual", 0, 0))
    assert user.place == ("fee_schedule.fees", "General Liability", "Annual fee")


def test_terms_that_differ_by_segment_are_shown_as_such(user, open_project):
    open_project(set_values(county(), {"fees.covered_from": "report"}, "WC Indemnity"))
    user.page("Method comparison", "fee_schedule")
    assert user.control("The first fee's cover counts from").currentText() == "Differs by segment"


@pytest.mark.parametrize("count", [3, 12])
@pytest.mark.parametrize(
    ("make", "tab", "key"),
    [
        (mutual, "Data", "tie_out"),
        (mutual, "Data", "expense_accounts"),
        (county, "Data", "tie_out"),
        (county, "Method comparison", "fee_schedule"),
    ],
)
def test_each_page_fits_a_laptop_beside_a_wide_panel(user, open_project, make, tab, key, count):
    project = set_values(mutual(), SEVERANCE) if make is mutual else county()
    open_project(with_segments(project, count))
    user.window.panel.setFixedWidth(360)
    user.page(tab, key)
    page = user.window.current_tab
    assert page.scroller.horizontalScrollBar().maximum() == 0
    assert count > 3 or page.scroller.verticalScrollBar().maximum() == 0
    for name, card in page.cards.items():
        if card.grid.isVisible():
            user.point(card.grid)
            assert cut_figures(user.table(name)) == []
