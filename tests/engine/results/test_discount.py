import pytest
from pytest import approx

from aoe_engine import analyse
from tests.support.cases import count_case


@pytest.mark.parametrize(
    ("discount", "rates"),
    [
        ({}, [0, 0, 0]),
        ({"rate": 0.05}, [0.05] * 3),
        ({"rate": -0.01}, [-0.01] * 3),
        ({"rate": 0.5, "curve": {1: 0.02, 2: 0.05, 3: 0.03}}, [0.02, 0.05, 0.03]),
        ({"curve": {1: 0.02, 5: 0.06}}, [0.02, 0.03, 0.04]),
        ({"curve": {2: 0.04}}, [0.04] * 3),
    ],
)
def test_each_year_is_paid_in_its_middle(discount, rates):
    summary = analyse(count_case(settings={"discount": discount})).summary()
    expected = sum(paid / (1 + rate) ** wait for paid, rate, wait in zip((14235, 6210, 270), rates, (0.5, 1.5, 2.5)))
    assert summary["discounted"] == approx(expected)
    assert summary["selected"] == approx(20715)
