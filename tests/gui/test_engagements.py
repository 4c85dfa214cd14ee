"""Two whole engagements, from New project to a final report through the walkthrough alone. All figures are made up.

The truths are those of the simulations that wrote the clients' files. See the README beside each.
"""

import pytest
from pypdf import PdfReader
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from aoe_gui.dialogs.export import ExportDialog
from aoe_gui.dialogs.roll import RollDialog
from tests.gui.test_import import confirm, in_dialog
from tests.gui.test_job import Clicks
from tests.gui.user import LEFT
from tests.support.engagements import DATA
from tests.support.reports import squeezed

TRUE_COSTS = {"Auto Liability": (260, 140, 420), "Homeowners": (230, 90, 420), "Workers Comp": (300, 150, 600)}
"""A report, a closing and a year open."""


class Reviewer:
    """Counts every press of the mouse, and one for each dialog that the test's user answers without the mouse."""

    def __init__(self, user, folder):
        self.user, self.guide, self.folder, self._presses, self._others = user, user.window.guide, folder, Clicks(), 0
        QApplication.instance().installEventFilter(self._presses)

    def take_clicks(self):
        count, self._presses.count, self._others = self._presses.count + self._others, 0, 0
        return count

    def also_clicks(self, count):
        self._others += count

    def choose_files(self, folder):
        """One click on the first file, one with Shift on the last, and one on Open."""
        self.user.will_answer(" ".join(f'"{path}"' for path in sorted(folder.iterdir()) if path.suffix != ".md"))
        self.also_clicks(3)

    def at(self, title):
        self.user.wait_for_the_step()
        assert self.guide.step.title == title
        return self.guide.text.toPlainText()

    def go_on(self):
        self.user.click(self.guide.keep_button if self.guide.keep_button.isVisible() else self.guide.next_button)

    def read(self, *titles):
        for title in titles:
            self.at(title)
            self.go_on()

    def settle_the_points(self):
        """Accept whatever is left above a note, and return those points' ids."""
        self.at("Open points")
        accepted, user = [], self.user
        while serious := user.window.document.catalogue.points.serious:
            accepted.append(serious[0].id)
            user.will_answer("Considered with the claim manager.")
            user.click(user.window.results.points.rows[0].accept)
            self.also_clicks(1)
            user.wait_for_points()
        self.go_on()
        return accepted

    def finish(self, name):
        """Mark the review as final and export its report. Returns the text of the first pages."""
        self.at("The report")
        self.user.click(self.guide.command_button)
        assert self.user.project.review.status == "final"
        self.user.will_answer(self.folder / f"{name}.pdf")
        self.also_clicks(1)
        with in_dialog(self.user, lambda dialog: QTest.mouseClick(dialog.export_button, LEFT), ExportDialog):
            self.user.click(self.guide.next_button)
        assert all(self.guide.route.is_done(step) for step in self.guide.path)
        return squeezed("".join(page.extract_text() for page in PdfReader(self.folder / f"{name}.pdf").pages[:7]))

    @property
    def reserve(self):
        return int(self.user.reserve.replace(",", ""))


@pytest.fixture
def reviewer(user, tmp_path):
    person = Reviewer(user, tmp_path)
    yield person
    QApplication.instance().removeEventFilter(person._presses)


def review_the_year_end(reviewer):
    user = reviewer.user
    user.will_start("Made-up Mutual", "2025-12-31", has=["files"])
    reviewer.choose_files(DATA / "mutual/year-end")
    with in_dialog(user, confirm):
        user.click(user.window.start_page.new)
    reviewer.read("The job", "The data ties out")
    assert "Ask what the unusual posting was" in reviewer.at("Which expense is AOE")
    user.click(user.window.data.one_offs.take_buttons[0])
    reviewer.go_on()

    assert "(4 of 13)" in reviewer.at("How it is spent")
    assert not reviewer.guide.keep_button.isVisible()
    for segment, (report, closing, year_open) in TRUE_COSTS.items():
        user.table("cost_pattern.weights").click(segment, "Reports")
        user.type(f"{report}\t0\t{closing}\t{year_open}\n")
    reviewer.go_on()
    reviewer.at("Its split by segment")
    user.tick("Count only the proportions of each segment's weights")
    reviewer.go_on()
    assert "hardly matters" in reviewer.at("Claims to come")
    reviewer.read("Claims to come", "How they close", "Losses")
    reviewer.at("Unit costs and trend")
    user.type("3.5\n")
    assert [each.trend for each in user.project.segments] == [0.035] * 3
    reviewer.go_on()

    reviewer.at("The methods")
    user.type("100\n")
    user.click(user.control("Rationale"))
    user.type("The department keeps time records by kind of work.")
    user.table("carried.in_all").enter("Carried reserve", "", "2.1m")
    reviewer.read("The methods", "How sure it is")
    assert reviewer.settle_the_points() == ["pool_weights"]
    user.fill_in("Firm", "Made-up Consulting")
    return reviewer.finish("year-end")


def test_the_mutual_and_its_first_quarter(reviewer):
    user = reviewer.user
    report = review_the_year_end(reviewer)
    assert reviewer.take_clicks() <= 45
    assert reviewer.reserve == pytest.approx(2_816_428, rel=0.10)
    assert f"USD{user.reserve}" in report and "Draft" not in report
    assert f"ThecarriedreserveisUSD2,100,000,whichisUSD{reviewer.reserve - 2_100_000:,}less" in report
    assert report.count("keepstimerecords") == 1
    user.will_answer(reviewer.folder / "year-end.aoe")
    user.press("Ctrl+S")

    def a_quarter_on(dialog):
        QTest.mouseClick(dialog.steps[3], LEFT)
        QTest.mouseClick(dialog.start, LEFT)

    with in_dialog(user, a_quarter_on, RollDialog):
        user.menu("Roll forward…")
    reviewer.also_clicks(2)
    reviewer.at("Bring in the new data")
    reviewer.choose_files(DATA / "mutual/first-quarter")
    with in_dialog(user, confirm):
        user.click(reviewer.guide.command_button)
    assert "To decide again: The methods." in reviewer.at("What changed")
    assert {"total_change.waterfall", "total_change.actual_expected"} <= set(user.window.current_tab.cards)
    reviewer.read("What changed", "The data ties out")
    assert "The last review had a carried reserve" in reviewer.at("The methods")
    user.table("carried.in_all").enter("Carried reserve", "", "2.2m")
    reviewer.go_on()
    assert "pool_weights" not in reviewer.settle_the_points()
    report = reviewer.finish("quarter")
    assert reviewer.take_clicks() <= 20
    assert reviewer.reserve == pytest.approx(2_893_661, rel=0.10)
    assert f"USD{user.reserve}" in report


def test_the_county(reviewer):
    user = reviewer.user
    user.will_start("Made-up County", "2026-06-30", has=["files", "fees"])
    reviewer.choose_files(DATA / "county")
    with in_dialog(user, confirm):
        user.click(user.window.start_page.new)
    assert user.project.year_end_month == 6
    reviewer.read("The job", "The data ties out")
    reviewer.at("The contract's fees")
    assert not reviewer.guide.keep_button.isVisible()
    user.choose("The first fee's cover counts from", "Each claim's report")
    reviewer.also_clicks(1)
    reviewer.read("The contract's fees", "Claims to come", "How they close")
    reviewer.at("Unit costs and trend")
    user.type("3\n")
    reviewer.read("Unit costs and trend", "The methods", "How sure it is")
    reviewer.settle_the_points()
    user.fill_in("Firm", "Made-up Consulting")
    report = reviewer.finish("county")
    assert reviewer.take_clicks() <= 30
    assert f"USD{user.reserve}" in report
    # The truth leaves out the flat fee, which is a loading on the fees by claim.
    loading = user.window.document.analysis.flat_fee.table("fee")["loading"].number
    assert reviewer.reserve / (1 + loading) == pytest.approx(270_752, rel=0.10)
