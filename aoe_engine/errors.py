"""The errors that the engine raises on purpose. Each message is fit to show to the user as it is."""

from __future__ import annotations


class AoeError(Exception):
    """An error that the user can put right."""


class InvalidInputError(AoeError):
    """A value that the project cannot hold. `path` says where it was to go."""

    def __init__(self, path: tuple[str | int, ...], reason: str) -> None:
        super().__init__(f"{'.'.join(map(str, path))}: {reason}" if path else reason)
        self.path = path
        self.reason = reason


class FileError(AoeError):
    """A file that cannot be read or written. The file is left as it was."""
