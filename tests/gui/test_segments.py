"""Segments, the pool that they share, and scenarios."""


def names(user):
    box = user.window.header.segments
    return [box.itemText(row) for row in range(box.count())]


def test_segments_are_added_renamed_duplicated_and_removed(published):
    user = published
    assert not user.action("Remove segment").isEnabled()
    user.will_answer("Auto")
    user.menu("Rename segment…")
    user.will_answer("Home")
    user.menu("Duplicate segment…")
    assert (user.window.header.caption.text(), user.reserve) == ("Selected reserve, all segments", "14,489,614")
    user.will_answer("Marine")
    user.menu("Add segment…")
    assert (names(user), user.reserve) == (["Auto", "Home", "Marine"], "none yet")
    user.choose("Segment", "Home")
    user.menu("Remove segment")
    assert names(user) == ["Auto", "Marine"]
    user.press("Ctrl+Z")
    assert (names(user), user.window.header.segments.currentText()) == (["Auto", "Home", "Marine"], "Home")


def test_a_name_that_is_taken_or_empty_is_asked_for_again(blank):
    blank.will_answer("ALL LINES", " ", None)
    blank.menu("Add segment…")
    assert "same name" in blank.messages[1]
    assert "cannot be empty" in blank.messages[2]
    assert names(blank) == ["All lines"]


def test_each_segment_keeps_its_own_selections(published):
    published.will_answer("Copy")
    published.menu("Duplicate segment…")
    published.page("Method comparison", "transaction_count")
    published.table("assumptions.weights").enter("Report", "Weight", "3")
    assert published.window.header.own.text().endswith("8,695,838")
    published.press("Ctrl+PgUp")
    assert published.window.header.own.text().endswith("7,244,807")


def test_a_pool_of_categories_is_split_by_typed_shares(blank):
    blank.will_answer("Home")
    blank.menu("Add segment…")
    blank.page("Data", "pool")
    blank.fill_in("Name of a new category", "Salaries")
    blank.table("pool.paid").enter("2024", "Paid: Salaries", "1000")
    blank.page("Data", "expense_accounts")
    blank.table("expense_accounts.accounts").enter("Salaries", "Share that is AOE", "80")
    blank.page("Data", "pool")
    blank.choose("Split by", "Typed shares")
    blank.table("pool.keys").click("All lines", "Share")
    blank.type("75\n25\n")
    assert blank.table("pool.parts").row("2024") == ["600", "200"]
    blank.click(blank.window.data.pool.buttons["Remove"])
    assert list(blank.window.current_tab.cards) == ["pool.paid", "pool.paid_by_quarter", "pool.paid_by_month"]


def test_a_scenario_is_saved_compared_used_and_removed(published):
    user, panel = published, published.window.results.scenarios
    user.page("Results", "scenarios")
    user.fill_in("Name of a new scenario", "Base")
    user.fill_in("Name of a new scenario", "Base")
    assert "there already" in panel.refusal.text()
    user.page("Method comparison", "transaction_count")
    user.table("assumptions.trend").enter("Trend", "", "0")
    user.page("Results", "scenarios")
    assert user.table("scenarios.reserves").row("Selected reserve") == ["6,574,732", "7,244,807"]
    user.click(panel.buttons["Use"])
    assert user.reserve == "7,244,807"
    user.click(panel.buttons["Remove"])
    assert (user.project.scenarios, user.window.current_tab.cards) == ({}, {})
