import math

import pytest

from aoe_engine.exhibit.formats import COUNT, FACTOR, NUMBER, PERCENT, round_half_away


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"),
    [
        (0.5, 0, 1),
        (2.5, 0, 3),
        (-2.5, 0, -3),
        (2.4999, 0, 2),
        (1500 * 1.001, 0, 1502),
        (1.005, 2, 1.01),
        (1e14, 0, 1e14),
    ],
)
def test_halves_go_away_from_zero(value, decimals, rounded):
    assert round_half_away(value, decimals) == rounded


@pytest.mark.parametrize(
    ("format", "value", "text"),
    [
        (COUNT, 1234.5, "1,235"),
        (COUNT, -0.2, "0"),
        (FACTOR, 1, "1.000"),
        (PERCENT, 0.0565, "5.7%"),
        (NUMBER, math.nan, ""),
    ],
)
def test_text(format, value, text):
    assert format.text(value) == text
