"""What all the tests share: Qt with no display, and the choice of tests and workers."""

import atexit
import os
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from aoe_gui.launch import STYLE

TESTS = Path(__file__).parent

# `--quick` leaves these files out, so as to take about two minutes on two cores. Add a file once it takes more than
# about ten seconds, which `--durations` shows.
SLOW_FILES = {
    TESTS / name
    for name in (
        "engine/engagement/test_quarters.py",
        "engine/engagement/test_waterfall.py",
        "engine/export/test_anchors.py",
        "engine/export/test_failures.py",
        "engine/export/test_front_matter.py",
        "engine/export/test_recalculation.py",
        "engine/export/test_report.py",
        "engine/export/test_sizes.py",
        "engine/export/test_workbook.py",
        "engine/importing/loss_run/test_against_plain_count.py",
        "engine/importing/loss_run/test_spellings.py",
        "engine/importing/test_cases.py",
        "engine/importing/test_dates_of_projects.py",
        "engine/importing/test_random_files.py",
        "engine/importing/test_unknown_words.py",
        "engine/methods/test_true_cost.py",
        "engine/points/test_books.py",
        "engine/points/test_slips.py",
        "engine/project/test_accidents.py",
        "engine/results/test_coverage.py",
        "engine/results/test_on_demand.py",
        "engine/results/test_other_bases.py",
        "engine/results/test_properties.py",
        "engine/results/test_thin_data.py",
        "engine/test_rewording.py",
        "gui/test_engagements.py",
        "gui/test_joined_points.py",
        "gui/test_laptop.py",
        "gui/test_lessons.py",
        "gui/test_methods.py",
        "gui/test_open_points.py",
        "gui/test_record.py",
        "gui/test_repainting.py",
        "gui/test_waiting.py",
        "gui/test_walkthrough.py",
        "gui/test_window.py",
        "gui/test_year.py",
        "test_package.py",
    )
}

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

if sys.platform == "win32" and "QT_QPA_FONTDIR" not in os.environ:
    # Qt's offscreen platform finds no fonts there, so it gets those that the tests have on Linux.
    os.environ["QT_QPA_FONTDIR"] = fonts = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, fonts, ignore_errors=True)
    for face in ("", "-Bold", "-Oblique", "-BoldOblique"):
        shutil.copy(Path(find_spec("matplotlib").origin).parent / f"mpl-data/fonts/ttf/DejaVuSans{face}.ttf", fonts)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow test files, unless they are named")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path in SLOW_FILES:
        return True
    return None  # pytest's own rules, such as --ignore, then decide


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Start no workers for one file, which only one of them would run, or for `-s`, whose output they would hide."""
    files = {argument.partition("::")[0] for argument in config.args}
    is_one_file = len(files) == 1 and files.pop().endswith(".py")
    if is_one_file or config.getoption("capture") == "no":
        return 0
    return None  # xdist then starts one for each core


@pytest.fixture(scope="session")
def qapp_args():
    return ["aoe", *STYLE]
