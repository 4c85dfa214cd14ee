"""The garbage collector during the launch."""

from tests.support.programs import python

PAUSE = """
import gc, sys
from aoe_gui.launch import _collector_paused
with _collector_paused():
    print(gc.isenabled(), "aoe_engine" in sys.modules)
print(gc.isenabled())
"""


def test_the_collector_is_paused_before_the_engine_is_loaded(tmp_path):
    assert python("-c", PAUSE, folder=tmp_path).stdout.split() == ["False", "False", "True"]
