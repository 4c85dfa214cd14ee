"""Reading and atomic writing of files, and the place of the bundled resources."""

from __future__ import annotations

import contextlib
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from aoe_engine.errors import FileError
from aoe_engine.locks import STALE, beside, writing

T = TypeVar("T")

PAUSES = (0.05, 0.1, 0.2, 0.4, 0.75, 1.5)  # seconds between tries
_PACKAGE = Path(__file__).parent


def _bundled(installed: str, in_checkout: str) -> Path:
    """A folder that is inside the package when installed, and beside it in a checkout."""
    return _PACKAGE / installed if (_PACKAGE / installed).is_dir() else _PACKAGE.parent / in_checkout


def resource(*parts: str) -> Path:
    """The path of a file that comes with the product."""
    return _bundled("_resources", "resources").joinpath(*parts)


def manual_folder() -> Path:
    return _bundled("_manual", "docs")


def read_file(path: Path, limit: int) -> bytes:
    """Read a file's bytes. Raises `FileError` if it cannot be read, or has more than `limit` of them."""
    try:
        with _with_retries(lambda: path.open("rb")) as stream:
            content = stream.read(limit + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(content) > limit:
        raise FileError(f"Cannot read {path}: it is larger than the limit of {limit // 2**20} MB.")
    return content


def write_file(path: Path, content: bytes, keep_earlier: bool = False) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one whole, and its backup too.

    With `keep_earlier`, the content that is replaced becomes the backup.
    """
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(f"Cannot write {path}: it is read-only. Choose another name.")
        with writing(target):
            earlier = _earlier(target) if keep_earlier else None
            _replace(target, content, target)
            if earlier not in (None, content):
                with contextlib.suppress(OSError):  # that this fails is no reason to doubt the newer work
                    _replace(backup_of(target), earlier or b"", target)
    except PermissionError as error:
        raise FileError(
            f"Cannot write {path}: it is open in another program, or its folder is read-only. "
            "Close it or choose another place."
        ) from error
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from error


def backup_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")


def _earlier(path: Path) -> bytes | None:
    """The content of a file that is about to be replaced, or None if it cannot be read."""
    try:
        return _with_retries(path.read_bytes)
    except OSError:
        return None


def _replace(path: Path, content: bytes, owner: Path) -> None:
    """Write a draft beside `owner`, with its permissions, and rename the draft to `path`.

    The draft's name is always the same, so that the next save clears what a killed one has left.
    """
    draft = beside(owner, "tmp")
    try:
        _with_retries(lambda: draft.unlink(missing_ok=True))
        with draft.open("xb") as stream:
            with contextlib.suppress(OSError):
                shutil.copymode(owner, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        _with_retries(lambda: draft.replace(path))
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    _clear_old_drafts(path.parent)


def _clear_old_drafts(folder: Path) -> None:
    """Delete stale drafts left by the first release, which gave each draft a different name."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(f".aoe-{'[0-9a-f]' * 32}.tmp"):
            if time.time() - draft.stat().st_mtime > STALE:
                draft.unlink()


def _with_retries(act: Callable[[], T]) -> T:
    """Retry while permission is denied: a virus scanner or a synchronised folder holds a new file for a moment."""
    for pause in PAUSES:
        try:
            return act()
        except PermissionError:
            time.sleep(pause)
    return act()
