"""Runs Typst once, in a process of its own: it keeps all that it has laid out, and aborts if memory runs short.

This file is run as a script and imports nothing of the engine, so that it starts at once. The job and the result go
through pipes, so that none of the client's figures is written to a temporary file.
"""

from __future__ import annotations

import pickle
import sys


def serve() -> int:
    """Read a pickled job from standard input, and write Typst's pickled result to standard output."""
    with open(0, "rb") as given, open(1, "wb") as made:
        sys.path[:], arguments = pickle.load(given)
        import typst

        pickle.dump(typst.compile(**arguments), made)
    return 0


if __name__ == "__main__":
    sys.exit(serve())
