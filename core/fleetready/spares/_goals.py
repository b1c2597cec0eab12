"""What a stock is to achieve."""

from dataclasses import dataclass
from typing import TypeAlias

from fleetready._arguments import checked, single


@dataclass(frozen=True)
class AvailabilityTarget:
    """The cheapest stock whose availability is at least `availability` (above 0, at most 1)."""

    availability: float

    def __post_init__(self) -> None:
        value = checked("availability", self.availability, above=0, at_most=1)
        object.__setattr__(self, "availability", single("availability", value))


@dataclass(frozen=True)
class ShareOfMax:
    """The cheapest stock that reaches `share` (above 0, at most 1) of the availability ceiling."""

    share: float

    def __post_init__(self) -> None:
        value = checked("share", self.share, above=0, at_most=1)
        object.__setattr__(self, "share", single("share", value))


@dataclass(frozen=True)
class Budget:
    """The highest availability that `amount` buys, beyond the stock on hand."""

    amount: float

    def __post_init__(self) -> None:
        value = checked("budget", self.amount, at_least=0)
        object.__setattr__(self, "amount", single("budget", value))


@dataclass(frozen=True)
class BackorderLimit:
    """The cheapest stock whose expected backorders, over all parts, are at most `backorders`."""

    backorders: float

    def __post_init__(self) -> None:
        value = checked("backorders", self.backorders, at_least=0)
        object.__setattr__(self, "backorders", single("backorders", value))


Goal: TypeAlias = AvailabilityTarget | ShareOfMax | Budget | BackorderLimit
