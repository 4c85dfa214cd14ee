import random

import pytest

from aoe_engine.importing.values.arithmetic import worked_out


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("=1200+35", ".", 1235),
        ("+1,200 - 35", ".", 1165),
        ("=2*(3+4)/7", ".", 2),
        ("=-5*-2", ".", 10),
        ("=0.1+0.2", ".", 0.3),
        ("=5%+1%", ".", 0.06),
        ("1.5m", ".", 1_500_000),
        ("-250K", ".", -250_000),
        ("$2 bn", ".", 2e9),
        ("=1.5m+250k", ".", 1_750_000),
        ("1,5m", ",", 1_500_000),
        ("=1.200+35", ",", 1235),
        ("=1.200+0.5", ",", 1.7),
    ],
)
def test_it_is_worked_out(text, mark, value):
    assert worked_out(text, mark) == value


@pytest.mark.parametrize(
    "text",
    [
        "2024-12",
        "1/2",
        "=",
        "=1/0",
        "=A1+2",
        "=2**9",
        "=2^3",
        "=1 2",
        "=(1",
        "=1e308*10",
        "=1,2,3",
        "12 months",
        "1.5x",
        "=True",
        "=0x10",
        "=1_0",
        "=" + "(" * 150,
    ],
)
def test_anything_else_is_not_a_number(text):
    assert worked_out(text, ".") is None


def test_a_size_is_of_whole_units():
    assert worked_out("1.5m", ".", units=1000) == 1500
    assert worked_out("=1200+35", ".", units=1000) == 1235


def test_sums_of_random_amounts():
    draw = random.Random(3)
    for _ in range(200):
        amounts = [draw.randrange(-(10**7), 10**7) for _ in range(draw.randint(1, 6))]
        assert worked_out("=" + "".join(f"{each:+,}" for each in amounts), ".") == sum(amounts)
