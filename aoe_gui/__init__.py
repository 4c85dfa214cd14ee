"""The window of AOE Workbench. `main` is its only public name."""

from __future__ import annotations

from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Open the window, on a project if one is named, and return the exit status."""
    # Imported here, so that a missing display or system library gets a plain message.
    from aoe_gui.launch import launch

    return launch(arguments)
