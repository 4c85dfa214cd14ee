"""The `aoe` command: a thin layer over the engine, for repeat reviews and scripts."""

from __future__ import annotations

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout, suppress

from aoe_engine.cli import commands
from aoe_engine.cli.arguments import make_parser
from aoe_engine.collector import collecting_seldom
from aoe_engine.errors import AoeError
from aoe_engine.locks import writing


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status. An error is one message on stderr, and changes no file."""
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)  # or Python would take the whole analysis apart before it exits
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
    edits = options.run in (commands.write_example, commands.set_keys, commands.accept) or (
        options.run is commands.import_files and not options.plan
    )
    written = options.project if edits else options.out if options.run is commands.roll else None
    with collecting_seldom(), writing(written) if written else nullcontext():
        options.run(options)
        gc.freeze()  # these two make all objects old, or the collector would now go through every one
        gc.unfreeze()


def _show_output(text: str) -> int:
    """A reader that has gone away is no error."""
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
