"""How figures leave the package: plain numbers for scalars, and arrays that cannot change."""

import math
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from fleetready._arguments import Floats

Numbers: TypeAlias = float | Floats
_Array = TypeVar("_Array", bound=NDArray[Any])


def numbers(values: Floats | np.floating[Any]) -> Numbers:
    """A float for scalar arguments, otherwise the array."""
    return float(values) if values.ndim == 0 else np.asarray(values)


def frozen(values: _Array) -> _Array:
    """A read-only copy."""
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def money(amounts: Floats) -> float:
    """The sum to 15 digits, as a spreadsheet has it, so that 0.1 + 0.2 is within 0.3."""
    return float(f"{math.fsum(amounts.tolist()):.15g}")
