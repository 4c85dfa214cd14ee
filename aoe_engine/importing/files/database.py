"""Opens the embedded database, DuckDB, shut off from the network."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import TYPE_CHECKING, BinaryIO

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_MEMORY = "600MB"  # the database's own share; what does not fit goes to the scratch folder
_MOST_THREADS = 3  # each holds its own part of the file, and more do not fit in that
_PREFIX, _LOCK = "aoe-import-", "in-use"


def _lock(stream: BinaryIO) -> None:
    """Lock a file until it is closed or its process dies. Raises `OSError` if it is locked already."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def sweep_scratch() -> None:
    """Remove this user's scratch folders of imports that were killed, since they hold claimants' rows.

    An import writes to its lock file only once it holds the lock, so one that is written and free is a dead import's.
    """
    for folder in Path(gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            is_own = not folder.is_symlink() and (sys.platform == "win32" or folder.stat().st_uid == os.getuid())
            if is_own and (folder / _LOCK).stat().st_size:
                with (folder / _LOCK).open("r+b") as stream:
                    _lock(stream)
                shutil.rmtree(folder)


@contextmanager
def database(threads: int = _MOST_THREADS) -> Iterator[tuple[DuckDBPyConnection, Path]]:
    """Yield a connection, and a scratch folder that is removed afterwards with any claim data spilled to it."""
    import duckdb

    sweep_scratch()
    with TemporaryDirectory(prefix=_PREFIX) as folder, Path(folder, _LOCK).open("wb", buffering=0) as in_use:
        with suppress(OSError):  # a folder that cannot be locked is never swept
            _lock(in_use)
            in_use.write(b"locked")
        settings: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "allow_community_extensions": False,
            "memory_limit": _MEMORY,
            "threads": min(threads, os.cpu_count() or 1),
            "temp_directory": folder,
        }
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
            yield connection, Path(folder)


def only_this_file(path: Path) -> str:
    """Escape a path for the database, which reads it as a pattern. Brackets make a wildcard plain."""
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path.resolve()))
