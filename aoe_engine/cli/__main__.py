import sys

from aoe_engine.cli import main

sys.exit(main())
