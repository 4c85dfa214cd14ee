"""Running the product, and the tools that watch it, as programs of their own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def required(name, *commands):
    """The path of a program that a test needs. Without it the test is skipped, or fails in CI.

    `commands` are the names that the program may be run by, if not its own.
    """
    program = next(filter(None, map(shutil.which, commands or [name])), None)
    if not program:
        if os.environ.get("CI"):
            pytest.fail(f"{name} is not installed.")
        pytest.skip(f"{name} is not installed.")
    return program


def python(*arguments, folder, before=(), **variables):
    """Run Python in `folder`, where it also keeps its settings and application data.

    `before` is a command to run it under. `variables` go into its environment, and one that is `None` is left out.
    """
    home = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
    merged = {**os.environ, **home, "PYTHONPATH": str(ROOT), **variables}
    environment = {name: value for name, value in merged.items() if value is not None}
    command = [*before, sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
