"""The quick tier, `python main.py --test --quick`, and the list of slow files that it leaves out."""

from tests.conftest import SLOW_FILES, TESTS
from tests.support.programs import python

ALL_FILES = set(TESTS.rglob("test_*.py"))


def test_every_file_listed_as_slow_exists():
    assert not SLOW_FILES - ALL_FILES


def test_every_folder_of_tests_has_a_file_in_the_quick_tier():
    assert {path.parent for path in ALL_FILES - SLOW_FILES} == {path.parent for path in ALL_FILES}


def test_the_slow_files_are_left_out_only_on_request(tmp_path):
    folder = TESTS / "engine" / "methods"

    def collected(*options):
        printed = python("-m", "pytest", "--collect-only", "-q", folder, *options, folder=tmp_path).stdout
        return {path for path in folder.glob("test_*.py") if f"{path.name}::" in printed}

    every_file = collected()
    assert every_file & SLOW_FILES
    assert collected("--quick") == every_file - SLOW_FILES
