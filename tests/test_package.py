"""The installed package: what it holds, what it offers, and that it keeps to this machine."""

import inspect
import zipfile

from hatchling.builders.wheel import WheelBuilder

import aoe_engine
import aoe_gui
from tests.support.client_files import SAMPLES
from tests.support.programs import ROOT, python, required

JOB = """
import sys
from PySide6.QtWidgets import QApplication
from aoe_engine.cli import main
from aoe_gui.launch import start
from aoe_gui.dialogs.manual import Manual
from pathlib import Path

samples = sys.argv[1]
for command in (
    ["import", "claims.aoe", f"{samples}/gap_loss_run.csv", "--valuation-date", "2024-12-31"],
    ["import", "counts.aoe", f"{samples}/working_workbook.xlsx", "--table", "reported_counts"],
    ["example", "transaction-count", "review.aoe"],
    ["export", "review.aoe", "review.xlsx"],
    ["export", "review.aoe", "review.pdf"],
):
    assert main(command) == 0
application = QApplication([])
window, autosave = start(Path("review.aoe"))
sys.excepthook = sys.__excepthook__
for tab in window.pages:
    window.show_tab(tab)
    window.grab()
print(window.header.reserve.text(), Manual(window).contents.item(0).text(), sys.modules["aoe_engine"].__file__)
autosave.close()
"""


def test_a_whole_job_runs_from_the_wheel_and_opens_no_network_socket(tmp_path):
    """The trace is of system calls, so it sees Qt, DuckDB and Typst as well as Python."""
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "installed")
    [scripts] = (tmp_path / "installed").glob("*.dist-info/entry_points.txt")
    assert {"aoe = aoe_engine.cli:main", "aoe-workbench = aoe_gui:main"} <= set(scripts.read_text().splitlines())

    def sockets(*arguments):
        trace = [required("strace"), "-f", "-qq", "-e", "trace=socket", "-o", str(tmp_path / "trace")]
        done = python(*arguments, folder=tmp_path, before=trace, PYTHONPATH=str(tmp_path / "installed"))
        assert done.returncode == 0, done.stderr
        return (tmp_path / "trace").read_text().count("AF_INET"), done.stdout

    assert sockets("-c", "import socket; socket.socket().close()")[0] == 1
    opened, printed = sockets("-c", JOB, SAMPLES)
    assert opened == 0
    assert printed.splitlines()[-1] == f"7,244,807 Tutorial {tmp_path / 'installed/aoe_engine/__init__.py'}"
    assert (tmp_path / "review.pdf").read_bytes().startswith(b"%PDF")
    assert zipfile.is_zipfile(tmp_path / "review.xlsx")


def test_the_engine_loads_neither_qt_nor_the_slow_libraries_to_give_a_reserve(tmp_path):
    code = "import sys, aoe_engine as aoe; aoe.analyse(aoe.example('all-methods')).summary(); print(*sys.modules)"
    loaded = set(python("-c", code, folder=tmp_path).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"PySide6", "pandas", "matplotlib", "duckdb", "typst", "openpyxl"}


def test_the_public_interface_keeps_its_names_and_arguments():
    """Programs depend on these. Names and optional arguments may be added, and nothing may be taken away."""
    promised = {
        "analyse": ["project"],
        "compare_projects": ["first", "second"],
        "example": ["name"],
        "export_project": ["project", "path", "options"],
        "import_file": ["project", "path", "choices"],
        "load_project": ["path"],
        "new_project": ["valuation_date", "first_origin_year"],
        "roll_forward": ["project", "to"],
        "save_project": ["project", "path"],
        "set_values": ["project", "values", "segment"],
    }
    assert set(aoe_engine.__all__) == {*promised, "AoeError", "Project", "Results", "__version__"}
    assert {name: list(inspect.signature(getattr(aoe_engine, name)).parameters) for name in promised} == promised
    assert [name for name in dir(aoe_engine.Results) if name[0] != "_"] == ["selected", "summary", "table"]
    assert aoe_gui.__all__ == ["main"]
