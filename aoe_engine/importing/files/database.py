"""Opens the embedded database, DuckDB, shut off from the network."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_MEMORY = "600MB"  # the database's own share; what does not fit goes to the scratch folder
_MOST_THREADS = 3  # each holds its own part of the file, and more do not fit in that


@contextmanager
def database(threads: int = _MOST_THREADS) -> Iterator[tuple[DuckDBPyConnection, Path]]:
    """Yield a connection, and a scratch folder that is removed afterwards with any claim data spilled to it."""
    import duckdb

    with TemporaryDirectory(prefix="aoe-") as folder:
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
