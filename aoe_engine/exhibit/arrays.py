"""NumPy on small arrays, where the cost of a call outweighs its arithmetic. An analysis makes thousands of calls."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextvars import Context
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Values = NDArray[np.float64]
Mask = NDArray[np.bool_]

_QUIET = Context()
_QUIET.run(np.seterr, all="ignore")


def quietly(compute: Callable[..., Values], *operands: Any) -> Values:
    """A result without warnings, and unknown where it is infinite. It takes a tenth of the time of `np.errstate`."""
    return finite(_QUIET.copy().run(compute, *operands))


def any_of(mask: Mask) -> bool:
    return 1 in mask.tobytes()


def finite(values: Values) -> Values:
    """With unknown in place of infinite."""
    if values.size == 1 and not math.isinf(values.item()):
        return values
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if 1 in infinite.tobytes() else values


def within(indexes: NDArray[Any], size: int) -> Mask:
    """From 0 up to the size. Without its sign, a negative index is huge."""
    return indexes.astype(np.uintp) < size


class Uniform(NamedTuple):
    """These are shared by all who ask for a shape, and so read-only."""

    every: Mask
    none: Mask
    unknown: Values


@cache
def uniform(shape: tuple[int, int]) -> Uniform:
    found = Uniform(np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool), np.full(shape, np.nan))
    for each in found:
        each.flags.writeable = False
    return found


def spread_over(values: ArrayLike, shape: tuple[int, int], kind: type) -> NDArray[Any]:
    if type(values) is np.ndarray and values.shape == shape and values.dtype == kind:
        return values
    filled: NDArray[Any] = np.empty(shape, kind)
    filled[...] = values
    return filled


def medians(values: Values) -> Values:
    """Of what is known in each column. NumPy would warn of an empty one, and no thread can silence that alone."""
    is_empty = np.isnan(values).all(0)
    return np.where(is_empty, np.nan, np.nanmedian(np.where(is_empty, 0.0, values), axis=0))


def cell_of(values: ArrayLike, row: int, column: int) -> Any:
    """At its place in any shape that the values broadcast to."""
    array = np.array(values, ndmin=2, copy=None)
    rows, columns = array.shape
    return array.item(row if rows > 1 else 0, column if columns > 1 else 0)
