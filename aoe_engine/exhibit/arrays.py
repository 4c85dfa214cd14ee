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
    """Call `compute` without NumPy's warnings, and make any infinite result unknown.

    This takes a tenth of the time of `np.errstate`.
    """
    return finite(_QUIET.copy().run(compute, *operands))


def any_of(mask: Mask) -> bool:
    """Whether any cell of the mask is true. On a small array this is quicker than `mask.any()`."""
    return 1 in mask.tobytes()


def finite(values: Values) -> Values:
    """Return the values with NaN (unknown) in place of any that is infinite."""
    if values.size == 1 and not math.isinf(values.item()):
        return values
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if 1 in infinite.tobytes() else values


def within(indexes: NDArray[Any], size: int) -> Mask:
    """Whether each index is at least 0 and below `size`. Read as unsigned, a negative index is huge."""
    return indexes.astype(np.uintp) < size


class Uniform(NamedTuple):
    """Arrays of one shape that are all true, all false and all NaN. Every caller shares them, so they are read-only."""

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
    """Broadcast values to a shape and type. An array that already has both is returned without a copy."""
    if type(values) is np.ndarray and values.shape == shape and values.dtype == kind:
        return values
    filled: NDArray[Any] = np.empty(shape, kind)
    filled[...] = values
    return filled


def medians(values: Values) -> Values:
    """The median of the known values in each column.

    Empty columns are kept from NumPy, which would warn of them: a thread cannot silence a warning for itself alone.
    """
    is_empty = np.isnan(values).all(0)
    return np.where(is_empty, np.nan, np.nanmedian(np.where(is_empty, 0.0, values), axis=0))


def cell_of(values: ArrayLike, row: int, column: int) -> Any:
    """The value at a row and column of any shape that `values` broadcasts to."""
    array = np.array(values, ndmin=2, copy=None)
    rows, columns = array.shape
    return array.item(row if rows > 1 else 0, column if columns > 1 else 0)
