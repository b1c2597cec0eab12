"""Turning arguments into checked arrays, so that no formula sees a NaN or a negative rate."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fleetready._errors import ArgumentError, Rule

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def checked(
    name: str,
    value: ArrayLike,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    below: float | None = None,
    whole: bool = False,
) -> Floats:
    """`value` as an array of finite floats within the bounds, or an `ArgumentError`."""
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ArgumentError(name, Rule.FINITE, value) from None
    _require(name, array, np.isfinite(array), Rule.FINITE)
    if whole:
        _require(name, array, array == np.floor(array), Rule.WHOLE)
    for rule, limit, holds in (
        (Rule.AT_LEAST, at_least, np.greater_equal),
        (Rule.ABOVE, above, np.greater),
        (Rule.AT_MOST, at_most, np.less_equal),
        (Rule.BELOW, below, np.less),
    ):
        if limit is not None:
            _require(name, array, holds(array, limit), rule, limit)
    return array


def single(name: str, array: Floats) -> float:
    """The one number that `array` must hold."""
    if array.size != 1:
        raise ArgumentError(name, Rule.SAME_SHAPE, array.shape, ())
    return float(array.item())


def whole_number(name: str, value: ArrayLike, *, at_least: float | None = None) -> int:
    return int(single(name, checked(name, value, at_least=at_least, whole=True)))


def one_of(name: str, value: str, *choices: str) -> None:
    if value not in choices:
        raise ArgumentError(name, Rule.ONE_OF, value, choices)


def broadcast(**arrays: Floats) -> list[Floats]:
    """The arrays at their common shape, or an `ArgumentError` naming the one that does not fit."""
    shape: tuple[int, ...] = ()
    for name, array in arrays.items():
        try:
            shape = np.broadcast_shapes(shape, array.shape)
        except ValueError:
            raise ArgumentError(name, Rule.SAME_SHAPE, array.shape, shape) from None
    return [np.broadcast_to(array, shape) for array in arrays.values()]


def _require(
    name: str, array: Floats, holds: Flags, rule: Rule, limit: float | None = None
) -> None:
    if not holds.all():
        index = int(np.argmin(holds))
        value = float(array.flat[index])
        raise ArgumentError(name, rule, value, limit, index if array.ndim else None)
