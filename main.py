"""Starts AOE Workbench from a checkout, in an environment that it sets up on the first run.

python main.py [PROJECT]         open the window
python main.py --cli ...         run the `aoe` command
python main.py --test ...        run the tests on every core; any files and options go to pytest
python main.py --test --quick    run the quick tier, which leaves out the slow tests
python main.py --build           make a folder, and an archive of it, that runs with no Python and no network
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / ".constraints.txt"
# A file's tests stay in one process, since they share fixtures that are slow to build.
ON_EVERY_CORE = ["--numprocesses", "auto", "--dist", "loadfile"]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python meets first
        sys.exit(f"AOE Workbench needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    mode = arguments[0] if arguments[:1] in (["--cli"], ["--test"], ["--build"]) else ""
    set_up({"--test": "test", "--build": "build"}.get(mode))
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        return subprocess.call([str(PYTHON), str(ROOT / "main.py"), *arguments])
    if mode == "--test":
        # The user's options come last, so that they win: `-n 0` runs the tests in one process.
        return subprocess.call([sys.executable, "-m", "pytest", *ON_EVERY_CORE, *arguments[1:]], cwd=ROOT)
    if mode == "--build":
        return build()
    if mode == "--cli":
        from aoe_engine.cli import main as run_command

        return run_command(arguments[1:])
    from aoe_gui import main as open_window

    return open_window(arguments)


def build() -> int:
    """Make the folder that runs with no Python, and an archive of it, in dist/."""
    import platform
    import shutil

    if subprocess.call([sys.executable, "-m", "PyInstaller", "--noconfirm", ".packaging/aoe.spec"], cwd=ROOT):
        return 1
    name = ROOT / "dist" / f"aoe-workbench-{platform.system().lower()}-{platform.machine().lower()}"
    say("Packing the archive...")
    archive = shutil.make_archive(str(name), "zip" if os.name == "nt" else "gztar", ROOT / "dist", "aoe-workbench")
    say(f"Made {archive}. Unpack it anywhere, and start aoe-workbench in it.")
    return 0


def set_up(extra: str | None) -> None:
    """Install the pinned packages, and those of an extra, unless this was done for the same pins before."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    # The stamp lists the requirements that are installed, and a digest of the pins that they were installed with.
    stamp = ENVIRONMENT / "installed.txt"
    pins_digest = hashlib.sha256(PINS.read_bytes()).hexdigest()
    installed = stamp.read_text(encoding="utf-8").splitlines() if PYTHON.exists() and stamp.exists() else []
    if pins_digest not in installed:
        installed = [pins_digest]
    if set(wanted) <= set(installed):
        return
    say(f"Setting up AOE Workbench in {ENVIRONMENT}. This needs a network and takes a few minutes, once.")
    has_pip = PYTHON.exists() and subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode == 0
    if not has_pip:
        say("Creating the environment...")
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)], stdout=sys.stderr):
            sys.exit(
                f"Could not create {ENVIRONMENT}. The folder must be writable, and Python must have its venv module "
                "(on Debian or Ubuntu: sudo apt-get install python3-venv)."
            )
    say("Installing the pinned packages...")
    install = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-c", str(PINS), *wanted]
    if subprocess.call(install, stdout=sys.stderr):
        sys.exit("Could not install the packages; the reason is above. Check the network, and run this again.")
    stamp.write_text("\n".join({*installed, *wanted}), encoding="utf-8")
    say("The set-up is complete. Later runs need no network.")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
