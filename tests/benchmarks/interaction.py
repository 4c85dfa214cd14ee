"""Launch, calculation and editing, each as a ratio to chainladder in the same run. All data is made up.

python -m tests.benchmarks.interaction --chainladder PYTHON
"""

import argparse
import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

ROUNDS = 7

# The program as it is started, but for its event loop, which paints the window once and says so.
LAUNCH = """
import os, aoe_gui, aoe_gui.launch
start = aoe_gui.launch.start
def start_and_paint(project):
    from PySide6.QtWidgets import QApplication
    window, _ = start(project)
    QApplication.processEvents()
    window.grab()
    print(flush=True)
    os._exit(0)
aoe_gui.launch.start = start_and_paint
aoe_gui.main([])
"""

FIT = """
import statistics, sys, time
import chainladder, pandas
rows = [(2010 + i, 2010 + i + j, 1000 * (2 - 0.7**j) * (1 + 0.02 * i)) for i in range(16) for j in range(16 - i)]
frame = pandas.DataFrame(rows, columns=["origin", "valuation", "paid"])
triangle = chainladder.Triangle(frame, origin="origin", development="valuation", columns="paid", cumulative=True)
for _ in sys.stdin:
    times = []
    for _ in range(9):
        start = time.perf_counter()
        chainladder.Chainladder().fit(chainladder.Development().fit_transform(triangle)).ultimate_
        times.append(time.perf_counter() - start)
    print(statistics.median(times), flush=True)
"""


def until_it_prints(python, code):
    start = time.perf_counter()
    with subprocess.Popen([python, "-c", code], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        return time.perf_counter() - start


def timed(work, repeats=9):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def made_up(years, segments=1):
    """Every segment has the data for all methods."""
    from aoe_engine import Project
    from tests.support.examples import LINES, made_up_segment

    line, hours, benchmark = LINES["General liability"]
    small = type(line)(**{**vars(line), "claims": 150, "growth": 0.01})
    segment = made_up_segment(Random(1), range(2026 - years, 2026), "", small, hours, benchmark)
    copies = [{**segment, "name": f"Line {number}"} for number in range(segments)]
    return Project(valuation_date="2025-12-31", first_origin_year=2026 - years, segments=copies)


def editor(window, project):
    """A function that types another factor, and returns when the grid and the reserve are painted."""
    from PySide6.QtCore import QEvent, QObject, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    window.document.replace(project)
    window.reveal("reported_counts.selection")
    grid = window.current_tab.cards["reported_counts.selection"].grid
    row, factors = grid.cells.layout.row_labels.index("Selected factor"), iter(range(1000))
    grid.setFocus()
    QApplication.processEvents()
    painted = set()

    class Watch(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                painted.add(watched)
            return False

    watch = Watch(grid)
    for widget in (grid.viewport(), window.header.reserve):
        widget.installEventFilter(watch)

    def edit():
        grid.go(row, 0)
        before = window.header.reserve.text()
        QTest.keyClicks(grid, "1")
        typing = grid.indexWidget(grid.currentIndex())
        QTest.keyClicks(typing, f".{500 + next(factors)}")
        QApplication.processEvents()
        painted.clear()
        start = time.perf_counter()
        QTest.keyClick(typing, Qt.Key.Key_Return)
        QApplication.processEvents()
        elapsed = time.perf_counter() - start
        assert window.header.reserve.text() != before
        assert painted == {grid.viewport(), window.header.reserve}
        return elapsed

    return lambda: statistics.median(edit() for _ in range(9))


def report(what, ours, theirs):
    """Both sides are measured in turn, so that a busy moment falls on both."""
    pairs = [(ours(), theirs()) for _ in range(ROUNDS)]
    own, other = (statistics.median(side) for side in zip(*pairs))
    ratio = statistics.median(first / second for first, second in pairs)
    print(f"{what:<58}{own * 1000:>9.1f} ms {other * 1000:>9.1f} ms {ratio:>7.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chainladder", required=True, metavar="PYTHON", help="an interpreter that has chainladder")
    python = parser.parse_args().chainladder
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # both sides start from compiled modules, as when installed
        until_it_prints(sys.executable, LAUNCH)
        report(
            "Launch to a usable window / import chainladder",
            lambda: until_it_prints(sys.executable, LAUNCH),
            lambda: until_it_prints(python, "import chainladder; print(flush=True)"),
        )
        with subprocess.Popen([python, "-c", FIT], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:

            def fit():
                print(file=other.stdin, flush=True)
                return float(other.stdout.readline())

            measure(fit, Path(folder))


def measure(fit, folder):
    from PySide6.QtWidgets import QApplication

    from aoe_engine import analyse, export_project, load_project, save_project
    from aoe_engine.results.analysis import Analysis
    from aoe_gui.launch import STYLE, start

    sixteen, one, five, fifty = made_up(16), made_up(40), made_up(40, 5), made_up(40, 50)
    assert all(each["reserve"] for each in analyse(sixteen).summary()["segments"][0]["methods"].values())
    report("All methods on 16 years / one fit", lambda: timed(lambda: Analysis(sixteen).studies[0].comparison), fit)

    application = QApplication(["aoe", *STYLE])
    window, autosave = start(None)
    sys.excepthook = sys.__excepthook__
    window.showNormal()
    window.resize(1366, 768)
    report("An edit, to the repainted grid and reserve / one fit", editor(window, sixteen), fit)
    report(
        "An edit among 50 segments of 40 years / with one",
        lambda: editor(window, fifty)(),
        lambda: editor(window, one)(),
    )
    window.document.replace(one)
    autosave.close()
    application.processEvents()
    gc.collect()

    def opening(project):
        save_project(project, folder / "project.aoe")
        return timed(lambda: analyse(load_project(folder / "project.aoe")).selected, 3) / len(project.segments)

    def exporting(project):
        return timed(lambda: export_project(project, folder / "exhibits.xlsx"), 1) / len(project.segments)

    for what, work, many in (("Opening", opening, fifty), ("Exporting", exporting, five)):
        each, single = work(many), work(one)
        label = f"{what}, per segment, with {len(many.segments)} / with one"
        print(f"{label:<58}{each * 1000:>9.1f} ms {single * 1000:>9.1f} ms {each / single:>7.2f}")


if __name__ == "__main__":
    main()
