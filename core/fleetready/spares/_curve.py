"""The efficient curve of cost against availability and backorders, from one pass."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from fleetready._arguments import Floats, Integers, one_of, whole_number
from fleetready.spares._groups import remaining
from fleetready.spares._inventory import Inventory, Measure
from fleetready.spares._ladders import EVERY, Ladders, useful_levels, worth_choosing
from fleetready.spares._ordering import add_until
from fleetready.spares._parts import Parts
from fleetready.spares._results import frozen
from fleetready.spares._tables import cut_short, depths, table, tops

_OBJECTIVES = {"availability": Measure.AVAILABILITY, "backorders": Measure.BACKORDERS}
_Figures: TypeAlias = Callable[[Integers, Integers], Floats]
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
        most = whole_number("points", points, at_least=3)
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
    curve with over 250,000 corners it gives some thousands.

    Raises `NoAnswerError` "too_large".

    >>> curve = cost_curve(Parts([1, 3], 1, [10, 50]))
    >>> curve.cost[:4].tolist(), float(curve.cost[curve.knee])
    ([0.0, 10.0, 20.0, 70.0], 230.0)
    """
    one_of("objective", objective, *_OBJECTIVES)
    inventory, measure = parts._inventory, _OBJECTIVES[objective]
    depth, ladders, last = _deep_enough(inventory, measure)
    losses, shortages = (table(inventory, each, depth) for each in _OBJECTIVES.values())

    def figures(rows: Integers, levels: Integers) -> Floats:
        """Backorders, the finite loss of availability, and whether availability is 0."""
        loss = losses.at(rows, levels)
        down = np.isinf(loss)
        return np.array([shortages.at(rows, levels), np.where(down, 0.0, loss), down])

    start = np.where(inventory.price == 0, ladders.low, inventory.floor)
    lifted = last if ladders.loss(last) == np.inf else ladders.low
    lifting = Ladders(shortages, inventory.price, start, lifted, np.zeros_like(ladders.bent))
    steps = np.hstack([_steps(lifting, figures), _steps(ladders.within(lifted, last), figures)])
    cost = inventory.cost(start) + np.append(0, np.cumsum(steps[0]))
    at_end = figures(np.arange(len(parts)), last).sum(axis=1)
    backorders, loss, down = (at_end[row] + remaining(steps[row + 1]) for row in range(3))
    loss[down > 0] = np.inf
    log_availability = parts._log_ceiling.sum() - loss
    rises = measure is Measure.AVAILABILITY and loss[-1] < np.inf
    height = np.exp(loss[-1] - loss) if rises else -backorders
    above_line = (height - height[0]) * np.ptp(cost) - (cost - cost[0]) * np.ptp(height)
    return CostCurve(
        cost=frozen(cost),
        availability=frozen(np.exp(log_availability)),
        log_availability=frozen(log_availability),
        backorders=frozen(backorders),
        knee=int(above_line.argmax()) if above_line.max() > 0 else cost.size - 1,
    )


def _deep_enough(inventory: Inventory, measure: Measure) -> tuple[int, Ladders, Integers]:
    """The shallowest tables that hold the curve's end, their ladders, and the stock there."""
    choices = depths(inventory)

    # A function, so that one depth's table is freed before the next is built.
    def tried(depth: int) -> tuple[int, Ladders, Integers] | None:
        ladders = worth_choosing(useful_levels(inventory, measure, depth))
        cut = cut_short(inventory, depth)
        unseen = float(ladders.table.at(EVERY, ladders.high)[cut].sum())
        last = _last_stock(ladders, _END * min(1.0, ladders.loss(ladders.low)) - unseen)
        enough = depth == choices[-1] or not (cut & (last == tops(inventory, depth))).any()
        return (depth, ladders, last) if enough else None

    return next(filter(None, map(tried, choices)))


def _last_stock(ladders: Ladders, end: float) -> Integers:
    """The first corner of the hull at which no more than `end` of the loss can still be removed."""
    enough = ladders.loss(ladders.high) + end
    if end <= 0 or enough == np.inf or ladders.loss(ladders.low) <= enough:
        return ladders.high
    stock = add_until(
        ladders.slope, ladders.low, ladders.high, lambda stock: ladders.loss(stock) <= enough
    ).after
    return np.where(stock > ladders.low, np.maximum(stock, ladders.tangent), stock)


def _steps(ladders: Ladders, figures: _Figures) -> Floats:
    """Rows of the cost and the fall in each figure, for every edge or band of them, best first."""
    if (ladders.high - ladders.low).sum() <= _MOST_EDGES:
        slope, amounts = _edges(ladders, figures, np.arange(ladders.low.size))
        return amounts[:, np.argsort(-slope, kind="stable")]
    totals = np.zeros((4, _BANDS))
    batch = np.cumsum(ladders.high - ladders.low) >> 15
    for parts in np.split(np.arange(batch.size), np.flatnonzero(np.diff(batch)) + 1):
        slope, amounts = _edges(ladders, figures, parts)
        place = 128 * (32 - np.log(np.maximum(slope, 1e-300)))
        band = np.clip(place, 0, _BANDS - 1).astype(np.int64)
        for total, amount in zip(totals, amounts, strict=True):
            total += np.bincount(band, amount, _BANDS)
    return totals[:, totals[0] > 0]


def _edges(ladders: Ladders, figures: _Figures, parts: Integers) -> tuple[Floats, Floats]:
    part, lower, upper = ladders.edges(parts)
    fall = figures(part, lower) - figures(part, upper)
    return ladders.slope(part, lower), np.vstack([ladders.price[part] * (upper - lower), fall])
