import pytest

from aoe_engine import AoeError, analyse, example
from aoe_engine.examples import EXAMPLES
from tests.support.examples import BUILDERS


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_bundled_example_is_what_its_sources_give(name):
    assert example(name) == BUILDERS[name](), "Write it again with: python -m tests.support.examples"


def test_all_fourteen_methods_run_on_each_made_up_line():
    segments = analyse(example("all-methods")).summary()["segments"]
    assert [sum(bool(method["reserve"]) for method in each["methods"].values()) for each in segments] == [14] * 3


def test_an_unknown_name_lists_the_examples():
    with pytest.raises(AoeError, match="transaction-count"):
        example("other")
