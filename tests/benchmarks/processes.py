"""The time and the peak memory of a whole command, on Linux and macOS."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
AOE = (sys.executable, "-m", "aoe_engine.cli")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """Of the largest process."""
    printed: bytes


def fresh(*command, checkout=ROOT):
    """From compiled modules after the first time, as when installed."""
    environment = {**os.environ, "PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, cwd=checkout, env=environment) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {command}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), printed)


def summed_up(label, runs):
    """Prints the median time and the highest peak, and returns that time."""
    seconds = statistics.median(run.seconds for run in runs)
    print(f"{label:<44}{seconds:8.2f} s{max(run.megabytes for run in runs):8,.0f} MB", flush=True)
    return seconds


def release_in(folder, commit):
    """Unpack a release from this repository's history, and return its checkout."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as packed:
        packed.extractall(folder / "release", filter="data")
    return folder / "release"
