"""The offline folder's two programs share this script, and tell from their own name which they are."""

import sys
from pathlib import Path

if Path(sys.executable).stem.casefold() != "aoe":
    from aoe_gui import main

    sys.exit(main())

if sys.argv[1:] == ["--typst-worker"]:
    import typst_worker

    sys.exit(typst_worker.serve())

from aoe_engine.cli import main as run_command

sys.exit(run_command())
