# PyInstaller's recipe for a folder that runs with no Python, network or administrator's rights.
# `python main.py --build` runs it. Build on the system that the folder is for.
from pathlib import Path

ROOT = Path(SPECPATH).parent

analysis = Analysis(
    [str(ROOT / ".packaging" / "start.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "aoe_engine/_resources"), (str(ROOT / "docs"), "aoe_engine/_manual")],
    hiddenimports=["matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg", "PySide6.QtSvg"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "svg"]}},
    excludes=["tkinter", "pytest", "mypy", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtNetwork"],
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=name == "aoe", upx=False)
    for name in ("aoe", "aoe-workbench")
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="aoe-workbench", upx=False)
