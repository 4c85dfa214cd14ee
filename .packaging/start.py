"""The offline folder's two programs share this script, and tell from their own name which they are."""

import sys
from pathlib import Path

if Path(sys.executable).stem.casefold() != "aoe":
    from aoe_gui import main

    sys.exit(main())

if sys.argv[1:] == ["--press"]:
    import press

    sys.exit(press.serve())

from aoe_engine.cli import main as run_command

sys.exit(run_command())
