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

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

if sys.platform == "win32" and "QT_QPA_FONTDIR" not in os.environ:
    # Qt's offscreen platform finds no fonts there, so it gets those that the tests have on Linux.
    os.environ["QT_QPA_FONTDIR"] = fonts = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, fonts, ignore_errors=True)
    for face in ("", "-Bold", "-Oblique", "-BoldOblique"):
        shutil.copy(Path(find_spec("matplotlib").origin).parent / f"mpl-data/fonts/ttf/DejaVuSans{face}.ttf", fonts)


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
