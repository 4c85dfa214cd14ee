"""On random made-up books whose true cost is known, the range and the levels hold the truth as often as they say."""

from statistics import fmean, median

import numpy as np
import pytest

from tests.support.accuracy import SHAPES, trial


def trials(*shapes):
    return [trial(shape, seed) for shape in shapes or SHAPES for seed in range(1, 6)]


def test_with_the_pattern_unknown_the_reserve_is_provisional_and_its_range_mostly_holds_the_truth():
    assert all(unknown["provisional"] for _, unknown, _ in trials())
    assert median(unknown["selected"] / truth for truth, unknown, _ in trials()) < 0.8
    assert fmean(unknown["low"] <= truth <= unknown["high"] for truth, unknown, _ in trials()) >= 0.8


@pytest.mark.parametrize("shape", ["short", "long"])
def test_with_the_true_weights_time_open_is_priced_rightly(shape):
    assert median(known["selected"] / truth for truth, _, known in trials(shape)) == pytest.approx(1, abs=0.06)


def test_the_levels_hold_the_truth_and_are_wider_for_a_small_book():
    assert fmean(known["levels"]["10"] <= truth <= known["levels"]["90"] for truth, _, known in trials()) >= 0.7

    def width(shape):
        return median(np.log(known["levels"]["90"] / known["levels"]["10"]) for _, _, known in trials(shape))

    assert width("long") < np.log(1.3) and width("small") > 1.4 * width("long")
