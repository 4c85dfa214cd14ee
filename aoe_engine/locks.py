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
    """The user and machine that hold a lock. As text, it completes a sentence such as "The file is open ..."."""

    user: str
    machine: str

    def __str__(self) -> str:
        if self.machine in ("", platform.node()):
            return "in another window"
        return f"by {self.user or 'someone'} on {self.machine}"


class Lock:
    """A lock file. If it cannot be made at all, as in a read-only folder, the work goes on without it."""

    def __init__(self, path: Path) -> None:
        self.path, self._descriptor = path, -1

    def take(self, user: str = "", from_other_machines: bool = False) -> Holder | None:
        """Try to take the lock. Returns its holder if someone else has it, and otherwise None.

        A recent mark from another machine counts as holding it, unless `from_other_machines` says to take it over.
        """
        while True:
            try:
                descriptor = os.open(self.path, os.O_CREAT | os.O_RDWR, 0o666)
            except PermissionError:
                # Windows says this of a file that is just being removed, or that the first release holds.
                return self._holder() if sys.platform == "win32" and os.path.lexists(self.path) else None
            except OSError:
                return None
            is_free, holder = _take_system_lock(descriptor), self._holder()
            is_held_remotely = (
                holder.machine not in ("", platform.node()) and time.time() - os.fstat(descriptor).st_mtime < STALE
            )
            if not is_free or (is_held_remotely and not from_other_machines):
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
        """Renew the file's date, so that other machines do not take the lock for stale."""
        if self._descriptor >= 0:
            with contextlib.suppress(OSError):
                os.utime(self.path)

    def release(self) -> None:
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor < 0:
            return
        if sys.platform == "win32":  # Windows removes no open file, and so none that another has taken meanwhile
            os.close(descriptor)
        with contextlib.suppress(OSError):
            self.path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)

    def _holder(self) -> Holder:
        """Read the holder from the lock file. The user is named only if this product wrote the file."""
        lines: list[str] = []
        with contextlib.suppress(OSError), self.path.open(encoding="utf-8", errors="replace") as stream:
            lines = stream.read(1000).splitlines()
        _, program, machine, user, *_ = (*lines, "", "", "", "")
        return Holder(user if program == "AOE Workbench" else "", machine)

    def _sign(self, user: str) -> None:
        """Write the holder into the lock file.

        The first three lines are those of Qt's lock files, which the first release wrote.
        """
        _hide(self.path)
        os.lseek(self._descriptor, 0, os.SEEK_SET)
        os.ftruncate(self._descriptor, 0)
        os.write(
            self._descriptor, f"{os.getpid()}\nAOE Workbench\n{platform.node()}\n{user}\n".encode(errors="replace")
        )


def _take_system_lock(descriptor: int) -> bool:
    """Take the system's lock on an open file, and return False if another program has it.

    On a drive that has no locks this returns True, and the file's text decides.
    """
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
    """Mark a file as hidden on Windows. On other systems the dot before its name hides it."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetFileAttributesW(str(path), _HIDDEN)


def beside(path: Path, ending: str) -> Path:
    """The path of a hidden file beside `path`. A long name is cut, to stay within the limit on file names."""
    real = Path(os.path.realpath(path))
    return real.with_name(f".{real.name.encode(errors='replace')[:200].decode(errors='ignore')}.{ending}")


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Keep other writers from a file. Hold this from before the file is read, so that nobody else's edit is lost."""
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
