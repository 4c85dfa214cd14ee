"""On Windows: unpacks the zip, and runs an import, both exports and the window from it, with no Python on the path.

The window's picture is left beside the zip.
"""

import ctypes
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import openpyxl
import pefile
from PIL import ImageGrab
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[1]
VERSION = runpy.run_path(str(ROOT / "aoe_engine" / "_version.py"))["__version__"]
PUBLISHED = 7_244_807
CLIENT = "Försäkring Łódź"
ICON, CLOSE = 14, 0x10  # Windows' numbers for that resource and that message
BARE = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_", "WINEPATH"))}
BARE["PATH"] = str(Path(os.environ["SYSTEMROOT"], "system32"))


def run(program: Path, *arguments: object) -> str:
    command = [str(program), *map(str, arguments)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=BARE, timeout=600)
    assert done.returncode == 0, f"{command}: {done.stderr.decode(errors='replace')}"
    return done.stdout.decode()


def try_programs(folder: Path) -> None:
    for name in ("aoe.exe", "aoe-workbench.exe"):
        assert run(folder / name, "--version").strip() == VERSION
        with pefile.PE(data=(folder / name).read_bytes()) as program:
            assert ICON in [entry.id for entry in program.DIRECTORY_ENTRY_RESOURCE.entries]
            assert program.FileInfo[0][0].StringTable[0].entries[b"FileVersion"].decode() == VERSION


def try_commands(aoe: Path) -> None:
    run(
        aoe, "import", "claims.aoe", ROOT / "tests/data/client-files/gap_loss_run.csv", "--valuation-date", "2024-12-31"
    )
    assert run(aoe, "show", "claims.aoe", "reported_counts").count("\n") > 1
    run(aoe, "example", "transaction-count", "review.aoe")
    run(aoe, "set", "review.aoe", f"client={CLIENT}")
    assert run(aoe.with_name("AOE.EXE"), "run", "review.aoe").startswith(CLIENT)
    assert round(json.loads(run(aoe, "run", "review.aoe", "--json"))["selected"]) == PUBLISHED
    run(aoe, "export", "review.aoe", "review.pdf")
    text = " ".join(page.extract_text() for page in PdfReader("review.pdf").pages[:6])
    assert f"{PUBLISHED:,}" in text and CLIENT in text
    run(aoe, "export", "review.aoe", "review.xlsx")
    cells = (cell for sheet in openpyxl.load_workbook("review.xlsx", data_only=True) for row in sheet for cell in row)
    assert any(isinstance(cell.value, float | int) and round(cell.value) == PUBLISHED for cell in cells)


def window_titled(start: str) -> int:
    user, window, title = ctypes.windll.user32, 0, ctypes.create_unicode_buffer(200)
    while window := user.FindWindowExW(None, window, None, None):
        if user.GetWindowTextW(window, title, len(title)) and title.value.startswith(start):
            break
    return window


def try_window(program: Path, picture: Path) -> None:
    process = subprocess.Popen([program, "review.aoe"], env=BARE)
    try:
        until = time.monotonic() + 120
        while not (window := window_titled("review.aoe")):
            assert process.poll() is None and time.monotonic() < until, "The window did not open."
            time.sleep(0.5)
        time.sleep(5)
        ImageGrab.grab().save(picture)
        assert Path(".review.aoe.lock").stat().st_file_attributes & 2, "The lock is not hidden."
        ctypes.windll.user32.PostMessageW(window, CLOSE, 0, 0)
        assert process.wait(60) == 0
        assert not Path(".review.aoe.lock").exists()
    finally:
        process.kill()


def main(archive: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name, zipfile.ZipFile(archive) as packed:
        packed.extractall(Path(name, "Prögram files"))
        folder = Path(name, "Prögram files", "aoe-workbench")
        os.chdir(name)
        try_programs(folder)
        try_commands(folder / "aoe.exe")
        try_window(folder / "aoe-workbench.exe", archive.with_suffix(".png"))
        os.chdir(ROOT)
    print(f"{archive.name} imports, exports and opens its window.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
