"""The `aoe` command: a thin layer over the engine, for repeat reviews and scripts."""

from __future__ import annotations

import errno
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout, suppress
from pathlib import Path

from aoe_engine.cli import commands
from aoe_engine.cli.arguments import make_parser
from aoe_engine.collector import collecting_seldom, skip_collection_at_exit, treat_all_as_old
from aoe_engine.errors import AoeError
from aoe_engine.locks import writing


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status. An error is one message on stderr, and changes no file."""
    skip_collection_at_exit()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows a pipe or a file would get the machine's code page, which lacks most of the world's letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        with redirect_stdout(printed := io.StringIO()):
            _carry_out(arguments)
    except AoeError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return 130
    except SystemExit:
        _show_output(printed.getvalue())
        raise
    return _show_output(printed.getvalue())


def _carry_out(arguments: Sequence[str] | None) -> None:
    options = make_parser().parse_args(arguments)
    written = _project_to_write(options)
    with collecting_seldom(), writing(written) if written else nullcontext():
        options.run(options)
        treat_all_as_old()


def _project_to_write(options: Namespace) -> Path | None:
    """Return the project file that the command will write, which is locked meanwhile."""
    is_import = options.run is commands.import_files and not options.plan
    path: Path | None = None
    if is_import or options.run in (commands.write_example, commands.set_keys, commands.accept):
        path = options.project
    elif options.run is commands.roll:
        path = options.out
    return path


def _show_output(text: str) -> int:
    """Print what the command wrote, and return the exit status. A reader that has gone away is no error."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        with suppress(OSError, ValueError):  # or Python would try again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
            return _fail(f"The command was carried out, but its output cannot be written: {error.strerror or error}.")
    return 0


def _fail(message: str) -> int:
    with suppress(OSError):
        if sys.stderr:
            print(f"aoe: {message}", file=sys.stderr, flush=True)
    return 1
