"""The levels open to each part, with their losses and the convex hull under them.

Backorders, -ln(protection) and the one-for-one loss are convex in stock. The periodic loss may
be concave first and convex after, so its hull is one chord from the lowest level, then itself.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetready._arguments import Flags, Floats, Integers
from fleetready.spares._bisection import first_level, spans
from fleetready.spares._inventory import Inventory, Measure, Table
from fleetready.spares._tables import table, tops

# No unit is bought for a part whose loss is already this small.
NEGLIGIBLE = 1e-15
EVERY = slice(None)


@dataclass(frozen=True, eq=False)
class Ladders:
    """Part i may be stocked from `low[i]` to `high[i]`; `bent` parts may start concave."""

    table: Table
    price: Floats
    low: Integers
    high: Integers
    bent: Flags

    def within(self, low: Integers, high: Integers) -> "Ladders":
        return replace(self, low=low, high=high)

    def loss(self, stock: Integers) -> float:
        return float(self.table.at(EVERY, stock).sum())

    def gain(self, parts: Integers, levels: Integers) -> Floats:
        """The loss removed by one more unit, at levels under `high`."""
        cells: Integers = self.table.start[parts] + levels
        return self.table.loss.take(cells) - self.table.loss.take(cells + 1)

    @cached_property
    def tangent(self) -> Integers:
        """Where the hull's first edge ends: the level with the best mean gain from `low`."""
        first = np.minimum(self.low + 1, self.high)
        start = self.table.at(EVERY, self.low)

        def past(parts: Integers, levels: Integers) -> Flags:
            gained = start[parts] - self.table.at(parts, levels)
            return self.gain(parts, levels) * (levels - self.low[parts]) <= gained

        return first_level(past, first, np.where(self.bent, self.high, first))

    @cached_property
    def _first_gain(self) -> Floats:
        gained = self.table.at(EVERY, self.low) - self.table.at(EVERY, self.tangent)
        units: Integers = np.maximum(self.tangent - self.low, 1)
        return gained / units

    @cached_property
    def _has_chords(self) -> bool:
        return bool((self.tangent > self.low + 1).any())

    def slope(self, parts: Integers, levels: Integers) -> Floats:
        """Loss removed per unit of money by one more unit, along the hull."""
        gain = self.gain(parts, levels)
        if self._has_chords:
            gain = np.where(levels < self.tangent[parts], self._first_gain[parts], gain)
        return gain / self.price[parts]

    def hull(self, parts: Integers, levels: Integers) -> Floats:
        """The hull's loss, which is never above the true loss."""
        ahead: Integers = np.maximum(self.tangent[parts] - levels, 0)
        return self.table.at(parts, levels + ahead) + ahead * self._first_gain[parts]

    def edges(self, parts: Integers) -> tuple[Integers, Integers, Integers]:
        """Part, lower level and upper level of every edge of these parts' hulls, part by part."""
        parts = parts[self.low[parts] < self.high[parts]]
        rows, upper = spans(self.tangent[parts], self.high[parts] + 1)
        part = parts[rows]
        return part, np.where(upper == self.tangent[part], self.low[part], upper - 1), upper


def useful_levels(
    inventory: Inventory, measure: Measure, depth: int, negligible: float = NEGLIGIBLE
) -> Ladders:
    """From each part's floor up to its cap, the end of its gain, or its top at `depth`."""
    losses, floor = table(inventory, measure, depth), inventory.floor
    end = np.clip(tops(inventory, depth), floor, inventory.cap)
    high = first_level(lambda parts, levels: losses.at(parts, levels) <= negligible, floor, end)
    bent = inventory.periodic & (measure is Measure.AVAILABILITY)
    return Ladders(losses, inventory.price, floor, high, bent)


def worth_choosing(ladders: Ladders) -> Ladders:
    """Without the levels whose loss is infinite, and with free parts at their highest level."""
    free = ladders.price == 0
    low = np.where(free, ladders.high, ladders.low)
    end = np.where(np.isinf(ladders.table.at(EVERY, low)), ladders.high, low)
    low = first_level(lambda parts, levels: np.isfinite(ladders.table.at(parts, levels)), low, end)
    return ladders.within(low, ladders.high)
