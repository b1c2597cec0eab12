"""The one constraint of a problem: on what is spent, or on the loss that is left."""

from dataclasses import dataclass
from typing import TypeVar

from fleetready._arguments import Floats

_Amount = TypeVar("_Amount", float, Floats)
# Sums that are equal on paper may differ by this share in floating point.
MONEY_ROUNDING = 2e-14


@dataclass(frozen=True)
class Limit:
    """Least loss for a cost of at most `amount`, or least cost for a loss of at most `amount`."""

    amount: float
    on_cost: bool

    def used(self, cost: _Amount, loss: _Amount) -> _Amount:
        return cost if self.on_cost else loss

    def objective(self, cost: _Amount, loss: _Amount) -> _Amount:
        return loss if self.on_cost else cost
