"""The longest that the window stands still after each click, with 50 made-up segments.

python -m tests.benchmarks.clicks [--years 16]
"""

import argparse
import os
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from aoe_engine import save_project
from tests.benchmarks.interaction import made_up

PATIENCE = 60  # seconds for a page that runs the review again


def longest_pause(window, click):
    """Of the click itself, and of each slice of the work that follows it."""
    from PySide6.QtCore import QEvent, QTimer
    from PySide6.QtWidgets import QApplication

    beats, heart, quiet = [time.perf_counter()], QTimer(interval=0), 0
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))  # it beats under a dialog of progress too
    heart.start()
    click()
    while quiet < 5 and beats[-1] < beats[0] + PATIENCE:
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as a running event loop does
        QApplication.processEvents()
        is_busy = window.document.watch.is_working or window.current_tab.is_busy or window.results.points.is_pricing
        quiet = 0 if is_busy or window.guide.is_working else quiet + 1
    heart.stop()
    return max(later - earlier for earlier, later in pairwise(beats))


def clicks(window):
    document = window.document
    for tab in window.pages:
        yield tab.title, partial(window.show_tab, tab)
        for page in tab.pages():
            yield f"{tab.title}: {page.title}", partial(tab.show_page, page.key)
        yield f"{tab.title}: another segment", lambda: document.show_segment(document.index + 1)
    yield "Open points", window.show_points
    yield "An edit, with the open points in view", lambda: document.edit([(("trend",), 0.3)], "Trend")
    yield "Undo", document.undo_stack.undo
    yield "An edit to the project", lambda: document.edit([(("client",), "Acme")], "Client", in_segment=False)
    yield "An edit that moves every segment", lambda: document.edit([(("units",), 1000)], "Units", in_segment=False)
    yield "Undoing that", document.undo_stack.undo


def type_in(window, text):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    window.current_tab.enter_grid()
    for key in (*text, Qt.Key.Key_Return):
        QTest.keyClick(window.windowHandle(), key)


def steps(window):
    """Each step of the walkthrough, with the selections that are made once for all the segments."""
    guide = window.guide
    selections = {
        "pattern": (("company", "weights", "maintenance"), 4.0),
        "to_come": (("company", "development", "reported_counts", "rule"), "simple 5"),
        "methods": (("company", "selection", "weights", "kittel"), 0.5),
    }
    for step in list(guide.path):
        yield f"Step: {step.title}", partial(guide.start_at, step.key)
        if step.key in selections:
            yield (
                f"Step: {step.title}, selecting",
                partial(window.document.edit, [selections[step.key]], "Select", False),
            )
        if step.key == "costs":
            yield f"Step: {step.title}, typing the company's", partial(type_in, window, "4")
            assert {segment.trend for segment in window.document.project.segments} == {0.04}
        yield f"Step: {step.title}, going on", guide.keep


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=16)
    project = made_up(parser.parse_args().years, 50)
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        from PySide6.QtWidgets import QApplication

        from aoe_gui.launch import STYLE, start

        application = QApplication(["aoe", *STYLE])
        window, autosave = start(None)
        sys.excepthook = sys.__excepthook__
        window.showNormal()
        window.resize(1366, 768)
        save_project(project, path := Path(folder) / "fifty.aoe")
        opening = longest_pause(window, partial(window.files.open, path))
        pauses = sorted((longest_pause(window, click), what) for what, click in clicks(window))
        walk = sorted((longest_pause(window, click), what) for what, click in steps(window))
        window.files.release()
        autosave.close()
        application.processEvents()
    print(f"{opening:6.2f} s  Opening the project")
    print(f"{pauses[len(pauses) // 2][0]:6.2f} s  The median of {len(pauses)} clicks. The longest:")
    print(*(f"{seconds:6.2f} s  {what}" for seconds, what in pauses[:-16:-1]), sep="\n")
    print(f"{walk[len(walk) // 2][0]:6.2f} s  The median of {len(walk)} clicks in the walkthrough. The longest:")
    print(*(f"{seconds:6.2f} s  {what}" for seconds, what in walk[:-11:-1]), sep="\n")


if __name__ == "__main__":
    main()
