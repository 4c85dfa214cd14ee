"""Hidden files that say that another file is being written, or is open.

The system's own lock on such a file tells whether its program still runs. That does not reach another machine through
a synchronised folder, so the file also names its holder, and is touched now and then.
"""

from __future__ import annotations

import contextlib
import errno
import os
import platform
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from aoe_engine.errors import FileError

STALE = 600  # seconds without a touch, after which another machine's mark is disregarded
PATIENCE = 120.0  # seconds that a writer waits for another
_PAUSE = 0.05
_FAR_BYTE = 2**20  # Windows lets nobody read a locked byte, so one beyond the text is locked
_HIDDEN = 2

_held = threading.local()


class Holder(NamedTuple):
    user: str
    machine: str

    def __str__(self) -> str:
        if self.machine in ("", platform.node()):
            return "in another window"
        return f"by {self.user or 'someone'} on {self.machine}"


class Lock:
    """One that cannot be made at all, as in a read-only folder, is no obstacle."""

    def __init__(self, path: Path) -> None:
        self.path, self._descriptor = path, -1

    def take(self, user: str = "", from_other_machines: bool = False) -> Holder | None:
        """Returns who has it, if it could not be taken."""
        while True:
            try:
                descriptor = os.open(self.path, os.O_CREAT | os.O_RDWR, 0o666)
            except PermissionError:
                # Windows says this of a file that is just being removed, or that the first release holds.
                return self._holder() if sys.platform == "win32" and os.path.lexists(self.path) else None
            except OSError:
                return None
            is_free, holder = _locks(descriptor), self._holder()
            is_abroad = (
                holder.machine not in ("", platform.node()) and time.time() - os.fstat(descriptor).st_mtime < STALE
            )
            if not is_free or (is_abroad and not from_other_machines):
                os.close(descriptor)
                return holder
            with contextlib.suppress(OSError):
                if os.path.samestat(os.fstat(descriptor), self.path.stat()):  # else its holder has just removed it
                    self._descriptor = descriptor
                    self._sign(user)
            if self._descriptor == descriptor:
                return None
            os.close(descriptor)

    def touch(self) -> None:
        if self._descriptor >= 0:
            with contextlib.suppress(OSError):
                os.utime(self.path)

    def release(self) -> None:
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor < 0:
            return
        if sys.platform == "win32":  # it removes no open file, and so none that another has taken meanwhile
            os.close(descriptor)
        with contextlib.suppress(OSError):
            self.path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)

    def _holder(self) -> Holder:
        lines: list[str] = []
        with contextlib.suppress(OSError), self.path.open(encoding="utf-8", errors="replace") as stream:
            lines = stream.read(1000).splitlines()
        _, program, machine, user, *_ = (*lines, "", "", "", "")
        return Holder(user * (program == "AOE Workbench"), machine)

    def _sign(self, user: str) -> None:
        """The first three lines are those of Qt's lock files, which the first release wrote."""
        _hide(self.path)
        os.lseek(self._descriptor, 0, os.SEEK_SET)
        os.ftruncate(self._descriptor, 0)
        os.write(
            self._descriptor, f"{os.getpid()}\nAOE Workbench\n{platform.node()}\n{user}\n".encode(errors="replace")
        )


def _locks(descriptor: int) -> bool:
    """False if another has it. A drive that has no locks leaves it to the text."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, _FAR_BYTE, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True


def _hide(path: Path) -> None:
    """Elsewhere the dot before its name does that."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetFileAttributesW(str(path), _HIDDEN)


def beside(path: Path, ending: str) -> Path:
    """A hidden file for this one, with a name that is short enough even where this one's only just is."""
    real = Path(os.path.realpath(path))
    return real.with_name(f".{real.name.encode(errors='replace')[:200].decode(errors='ignore')}.{ending}")


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Nobody else writes the file meanwhile. Hold it from the reading on, so that no other's edit is lost."""
    lock, own = Lock(beside(path, "writing")), vars(_held).setdefault("paths", set())
    if lock.path in own:
        yield
        return
    until = time.monotonic() + PATIENCE
    while lock.take(from_other_machines=True):
        if time.monotonic() > until:
            raise FileError(f"Cannot write {path}: another program is still changing it. Try again when that is done.")
        time.sleep(_PAUSE)
    own.add(lock.path)
    try:
        yield
    finally:
        own.remove(lock.path)
        lock.release()
