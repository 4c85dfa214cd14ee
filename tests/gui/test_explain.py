def test_a_double_click_explains_and_links_lead_to_the_data_and_back(small):
    panel = small.window.explanation
    small.page("Factor selection", "reported_counts")
    small.table("reported_counts.ultimates").click("2023", "To ultimate", twice=True)
    start = small.place
    assert "1.06923" in panel.text.toPlainText()  # 417 / 390
    assert not panel.back_button.isEnabled()
    visited = []
    while panel.text.links.addresses:
        visited.append(small.place)
        panel.text.setFocus()
        small.press("Tab", "Return")
        assert len(visited) < 10
    assert small.place[0] == "data.reported_counts"
    assert "An input" in panel.text.toPlainText()
    for place in reversed(visited):
        small.click(panel.back_button)
        assert small.place == place
    assert (small.place, panel.back_button.isEnabled()) == (start, False)


def test_the_trail_crosses_tabs_and_segments(three_lines):
    user, panel = three_lines, three_lines.window.explanation
    user.page("Results", "totals")
    user.table("totals.by_segment").click("General liability", "Selected reserve")
    user.press("Ctrl+E")
    start = user.place
    for _ in range(3):
        panel.text.setFocus()
        user.press("Tab", "Return")
    assert user.window.header.segments.currentText() == "General liability"
    assert user.window.current_tab.title == "Method comparison"
    user.press("Alt+Left", "Alt+Left", "Alt+Left")
    assert user.place == start


def test_the_explanation_follows_the_cursor_and_the_edits(published):
    panel = published.window.explanation
    published.page("Method comparison", "transaction_count")
    published.table("transaction_count.calibration").click("2008", "Weighted transactions")
    published.press("Ctrl+E")
    assert "16,309" in panel.text.toPlainText()  # 5 × 2,594 + 3,339
    published.follow(panel.text, "Weight (Report)")
    published.type("3")
    published.press("Ctrl+Return")
    published.click(panel.back_button)
    assert "11,121" in panel.text.toPlainText()
