"""The efficient curve of cost against availability and backorders, from one pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetready._arguments import Floats, Integers, checked
from fleetready._errors import ArgumentError, Rule
from fleetready.spares._goals import single
from fleetready.spares._groups import remaining
from fleetready.spares._inventory import Measure, Table
from fleetready.spares._ladders import EVERY, Ladders, useful_levels, worth_choosing
from fleetready.spares._ordering import add_until
from fleetready.spares._parts import Parts
from fleetready.spares._results import frozen
from fleetready.spares._rules import COMPARISON_LEVELS
from fleetready.spares._tables import cut_short, depths, table, tops

_OBJECTIVES = {"availability": Measure.AVAILABILITY, "backorders": Measure.BACKORDERS}
_END = 1e-3
_MOST_EDGES = 250_000
_BANDS = 1 << 14


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Points of rising `cost`, each a real stock that no stock of that cost betters.

    `knee` is the index of the point that lies farthest above the line between the curve's ends.
    """

    cost: Floats
    availability: Floats
    log_availability: Floats
    backorders: Floats
    knee: int

    def thinned(self, points: int) -> "CostCurve":
        """At most `points` (3 or more) points, evenly along the curve, with its ends and knee."""
        most = int(single("points", checked("points", points, at_least=3, whole=True)))
        if self.cost.size <= most:
            return self
        along = sum(
            np.append(0, np.cumsum(np.abs(np.diff(axis / (np.ptp(axis) or 1)))))
            for axis in (self.cost, self.availability, self.backorders)
        )
        marks = np.linspace(0, np.max(along), most - 1)[:-1]
        kept = np.union1d(np.searchsorted(along, marks), [self.knee, self.cost.size - 1])
        columns = (self.cost, self.availability, self.log_availability, self.backorders)
        cost, availability, log_availability, backorders = (frozen(c[kept]) for c in columns)
        knee = int(np.searchsorted(kept, self.knee))
        return CostCurve(cost, availability, log_availability, backorders, knee)


def cost_curve(
    parts: Parts, *, objective: Literal["availability", "backorders"] = "availability"
) -> CostCurve:
    """The corners of the convex hull of cost against ln(availability), or against backorders.

    It runs from the minimum stock until 99.9% of the ceiling (or 0.001 backorders) is passed.
    While availability is 0 it buys, best for backorders first, the units that lift it. Of a
    curve with over 250,000 corners it gives some thousands. Raises `NoAnswerError` "too_large".

    >>> curve = cost_curve(Parts([1, 3], 1, [10, 50]))
    >>> curve.cost[:4].tolist(), float(curve.cost[curve.knee])
    ([0.0, 10.0, 20.0, 70.0], 230.0)
    """
    if objective not in _OBJECTIVES:
        raise ArgumentError("objective", Rule.ONE_OF, objective, tuple(_OBJECTIVES))
    inventory, measure = parts._inventory, _OBJECTIVES[objective]
    for depth in depths(inventory, COMPARISON_LEVELS):
        ladders = worth_choosing(useful_levels(inventory, measure, depth))
        end = _END * min(1.0, ladders.loss(ladders.low))
        last = _last_stock(ladders, end)
        if not (cut_short(inventory, depth) & (last == tops(inventory, depth))).any():
            break
    tables = [table(inventory, each, depth) for each in _OBJECTIVES.values()]
    start = np.where(inventory.price < 1e-100, ladders.low, inventory.floor)
    lifting = Ladders(tables[1], inventory.price, start, ladders.low, np.zeros_like(ladders.bent))
    if ladders.loss(last) == np.inf:  # max_stock keeps availability at 0 throughout
        lifting, ladders = lifting.within(start, last), ladders.within(last, last)
    lift = _steps(lifting, tables[1:])
    rise = _steps(ladders.within(ladders.low, last), tables)
    cost = inventory.cost(start) + np.append(0, np.cumsum(np.append(lift[0], rise[0])))
    loss = ladders.loss(last) + np.append(np.full(lift.shape[1], np.inf), remaining(rise[1]))
    backorders = tables[1].at(EVERY, last).sum() + remaining(np.append(lift[1], rise[2]))
    log_availability = parts._log_ceiling.sum() - loss
    height = (
        np.exp(loss[-1] - loss)
        if measure is Measure.AVAILABILITY and loss[-1] < np.inf
        else -backorders
    )
    above_line = (height - height[0]) * np.ptp(cost) - (cost - cost[0]) * np.ptp(height)
    return CostCurve(
        cost=frozen(cost),
        availability=frozen(np.exp(log_availability)),
        log_availability=frozen(log_availability),
        backorders=frozen(backorders),
        knee=int(above_line.argmax()) if above_line.max() > 0 else cost.size - 1,
    )


def _last_stock(ladders: Ladders, end: float) -> Integers:
    """The first corner of the hull at which no more than `end` of the loss can still be removed."""
    enough = ladders.loss(ladders.high) + end
    if enough == np.inf or ladders.loss(ladders.low) <= enough:
        return ladders.high
    stock = add_until(
        ladders.slope, ladders.low, ladders.high, lambda stock: ladders.loss(stock) <= enough
    ).after
    return np.where(stock > ladders.low, np.maximum(stock, ladders.tangent), stock)


def _steps(ladders: Ladders, tables: list[Table]) -> Floats:
    """Rows of the cost and each table's gain, for every edge (or band of edges), best first."""
    if (ladders.high - ladders.low).sum() <= _MOST_EDGES:
        slope, amounts = _edges(ladders, tables, np.arange(ladders.low.size))
        return amounts[:, np.argsort(-slope, kind="stable")]
    totals = np.zeros((1 + len(tables), _BANDS))
    for parts in _batches(ladders):
        slope, amounts = _edges(ladders, tables, parts)
        band = np.clip(128 * (32 - np.log(np.maximum(slope, 1e-300))), 0, _BANDS - 1)
        for total, amount in zip(totals, amounts, strict=True):
            total += np.bincount(band.astype(np.int64), amount, _BANDS)
    return totals[:, totals[0] > 0]


def _batches(ladders: Ladders) -> Iterator[Integers]:
    batch = np.cumsum(ladders.high - ladders.low) >> 16
    yield from np.split(np.arange(batch.size), np.flatnonzero(np.diff(batch)) + 1)


def _edges(ladders: Ladders, tables: list[Table], parts: Integers) -> tuple[Floats, Floats]:
    part, lower, upper = ladders.edges(parts)
    gains = [losses.at(part, lower) - losses.at(part, upper) for losses in tables]
    return ladders.slope(part, lower), np.array([ladders.price[part] * (upper - lower), *gains])
