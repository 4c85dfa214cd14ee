# PyInstaller's recipe for a folder that runs with no Python, network or administrator's rights.
# `python main.py --build` runs it. Build on the system that the folder is for.
import runpy
import shutil
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
VERSION = runpy.run_path(str(ROOT / "aoe_engine" / "_version.py"))["__version__"]
PROGRAMS = {"aoe": "AOE Workbench, command line", "aoe-workbench": "AOE Workbench"}

# As a module of its own, the typesetter's process starts without loading the engine.
EXTRA = Path(workpath, "extra")
EXTRA.mkdir(parents=True, exist_ok=True)
shutil.copy(ROOT / "aoe_engine" / "export" / "typst_worker.py", EXTRA)


def icon():
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    picture = QImage(256, 256, QImage.Format.Format_RGBA8888)
    picture.fill(0)
    with QPainter(picture) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "aoe.svg")).render(painter)
    Image.frombytes("RGBA", (256, 256), bytes(picture.constBits())).save(EXTRA / "aoe.ico")
    return str(EXTRA / "aoe.ico")


def on_windows(name):
    if sys.platform != "win32":
        return {}
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0, 0, 0)[:4]
    texts = {"ProductName": "AOE Workbench", "FileDescription": PROGRAMS[name], "OriginalFilename": f"{name}.exe"}
    texts |= dict.fromkeys(("FileVersion", "ProductVersion"), VERSION)
    table = info.StringTable("040904B0", [info.StringStruct(*each) for each in texts.items()])
    parts = [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])]
    return {"icon": icon(), "version": info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)}


analysis = Analysis(
    [str(ROOT / ".packaging" / "start.py")],
    pathex=[str(ROOT), str(EXTRA)],
    datas=[(str(ROOT / "resources"), "aoe_engine/_resources"), (str(ROOT / "docs"), "aoe_engine/_manual")],
    hiddenimports=["matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg", "PySide6.QtSvg"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "svg"]}},
    excludes=["tkinter", "pytest", "mypy", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtNetwork"],
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=name == "aoe", upx=False, **on_windows(name))
    for name in PROGRAMS
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="aoe-workbench", upx=False)
