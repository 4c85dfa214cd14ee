"""Reading and atomic writing of files, and the place of the bundled resources."""

from __future__ import annotations

import contextlib
import os
import shutil
import uuid
from pathlib import Path

from aoe_engine.errors import FileError

_PACKAGE = Path(__file__).parent


def _bundled(installed: str, in_checkout: str) -> Path:
    """A folder that is inside the package when installed, and beside it in a checkout."""
    return _PACKAGE / installed if (_PACKAGE / installed).is_dir() else _PACKAGE.parent / in_checkout


def resource(*parts: str) -> Path:
    return _bundled("_resources", "resources").joinpath(*parts)


def manual_folder() -> Path:
    return _bundled("_manual", "docs")


def read_file(path: Path, limit: int) -> bytes:
    """The file's bytes, unless there are more than `limit`."""
    try:
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(content) > limit:
        raise FileError(f"Cannot read {path}: it is larger than the limit of {limit // 2**20} MB.")
    return content


def write_file(path: Path, content: bytes, keep_earlier: bool = False) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".aoe-{uuid.uuid4().hex}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(f"Cannot write {path}: it is read-only. Choose another name.")
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        if keep_earlier:
            _back_up(target, content)
        draft.replace(target)
    except PermissionError as error:
        raise FileError(
            f"Cannot write {path}: it is open in another program, or its folder is read-only. "
            "Close it or choose another place."
        ) from error
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _back_up(path: Path, coming: bytes) -> None:
    """As NAME.bak. That this fails is no reason to lose the newer work."""
    with contextlib.suppress(OSError, FileError):
        if (earlier := path.read_bytes()) != coming:
            backup = path.with_name(f"{path.name}.bak")
            write_file(backup, earlier)
            shutil.copymode(path, backup)
