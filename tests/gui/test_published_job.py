"""The whole job, from an empty project to the exported files."""

import openpyxl
import pytest
from pypdf import PdfReader

from tests.support.published import records


def copied(name):
    """A published triangle's figures, as Excel puts them on the clipboard."""
    rows = records(f"transaction-count/{name}.csv")
    return "".join("\t".join(list(row.values())[1:]) + "\r\n" for row in rows)


def selections(column):
    return [row[column] for row in records("transaction-count/selections.csv")]


def test_the_published_reserve_from_an_empty_project(user, tmp_path):
    user.will_start("Published Mutual", "2008-12-31", years=16, has=["counts"])
    user.click(user.window.start_page.new)
    for name in ("reported_counts", "open_counts", "transaction_counts"):
        user.page("Data", f"data.{name}")
        user.table(f"data.{name}").paste("1993", "12", copied(name))
    assert user.reserve == "none yet"
    assert user.window.current_tab.needs.needs == ["Paid AOE for at least one calendar year."]
    user.page("Data", "data.calendar")
    user.table("data.calendar").enter("2008", "Paid AOE", "6,105,000")

    user.page("Factor selection", "reported_counts")
    user.table("reported_counts.selection").click("Selected factor", "12–24")
    user.type("\t".join(selections("factor_to_next_age")) + "\n")
    user.tick("Round to whole claims at each age")
    for page, row in (("open_share", "Selected open share"), ("closing_share", "Selected closing share")):
        user.page("Settlement pattern", page)
        user.table(f"{page}.selection").paste(row, "12", "\t".join(selections(page)))
    user.page("Method comparison", "transaction_count")
    assert user.reserve == "6,574,732"
    user.table("assumptions.trend").enter("Trend", "", "4")
    assert user.reserve == "7,244,807"
    assert user.window.header.movement.text() == "▲ +670,075 from the last edit"
    user.page("Method comparison", "cost_pattern")
    user.click(user.window.current_tab.panels["cost_pattern"].buttons["five"])

    user.will_answer(tmp_path / "review")
    user.press("Ctrl+S", "Ctrl+W")
    user.will_answer(tmp_path / "review.aoe")
    user.click(user.window.start_page.open)
    assert user.reserve == "7,244,807"

    user.page("Results", "results")
    for button, name in (("Export to Excel…", "review.xlsx"), ("Export to PDF…", "review.pdf")):
        user.will_answer(tmp_path / name)
        user.click(user.button(button))
        assert user.window.statusBar().currentMessage() == f"Exported {tmp_path / name}"
    sheets = openpyxl.load_workbook(tmp_path / "review.xlsx", data_only=True, read_only=True)
    figures = {round(value) for sheet in sheets for row in sheet.values for value in row if type(value) in (int, float)}
    sheets.close()
    assert {3287931, 3956876, 7244807} <= figures
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "review.pdf").pages[:4])
    assert "7,244,807" in text
    assert "Published Mutual" in text


@pytest.mark.parametrize("case", records("transaction-count/expected_reserves.csv"), ids=lambda case: case["total"])
def test_each_published_reserve_follows_from_typing_its_weight_and_trend(published, case):
    published.page("Method comparison", "transaction_count")
    published.table("assumptions.weights").enter("Report", "Weight", case["report_weight"])
    published.table("assumptions.trend").enter("Trend", "", f"{float(case['trend']):.0%}")
    reserve = published.table("transaction_count.reserve")
    assert reserve.text("Reporting reserve") == f"{int(case['reporting']):,}"
    assert reserve.text("Settlement reserve") == f"{int(case['settlement']):,}"
    assert published.reserve == f"{int(case['total']):,}"
