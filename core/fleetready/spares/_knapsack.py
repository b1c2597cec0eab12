"""The multiple-choice knapsack behind every goal: one level a part, under one limit.

Everett's multiplier gives a lower bound and rules out most levels. Sweeps of growing width then
search the levels that are left, until the bound meets the best stock or the work is spent.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetready._arguments import Flags, Floats, Integers
from fleetready.spares._bisection import first_level
from fleetready.spares._ladders import EVERY, Ladders
from fleetready.spares._limit import MONEY_ROUNDING, Limit
from fleetready.spares._ordering import add_until, levels_above
from fleetready.spares._sweep import Effort, Sweep

OPTIMAL_GAP = 1e-9
_WIDEST = 100_000


@dataclass(frozen=True, eq=False)
class Solution:
    """No stock has an objective under `bound`. `multiplier` is objective per unit of the limit."""

    stock: Integers
    objective: float
    bound: float
    multiplier: float


class Knapsack:
    """A problem whose limit binds: `ladders.high` is too dear, or `ladders.low` loses too much.

    Cost counts from `ladders.low`. `stock` is the best feasible stock so far.
    """

    def __init__(self, ladders: Ladders, limit: Limit, kinds: Floats) -> None:
        self._ladders, self._kinds = ladders, kinds
        grain = _common_divisor(ladders.price[ladders.low < ladders.high])
        if limit.on_cost and grain:
            spendable = math.floor(limit.amount / grain) * grain * (1 + MONEY_ROUNDING)
            limit = Limit(min(limit.amount, spendable), on_cost=True)
        self._limit, self._resolution = limit, 0.0 if limit.on_cost else 0.999 * grain
        crossing = add_until(ladders.slope, ladders.low, ladders.high, self._passed)
        self.stock = crossing.before if limit.on_cost else crossing.after
        self._slope = max(crossing.score, 1e-200)
        self._multiplier = self._slope if limit.on_cost else 1 / self._slope
        # The relaxed optimum, with a part that stopped on a chord moved back to its start.
        self._centre = np.where(crossing.before < ladders.tangent, ladders.low, crossing.before)
        cost, loss = self._cost(self._centre), ladders.loss(self._centre)
        overrun = limit.used(cost, loss) - limit.amount
        self.relaxed = limit.objective(cost, loss) + self._multiplier * overrun
        self._best = limit.objective(self._cost(self.stock), ladders.loss(self.stock))

    def solve(self, work_limit: int) -> Solution:
        bound, work, width = self.relaxed, 0, 32
        core, focus, exhaustive = self._nearby(), 0.05, False
        first = True
        while work < work_limit and not self._proves(bound):
            if exhaustive and self._best - bound <= OPTIMAL_GAP * self._best:
                break
            sweep = Sweep(
                core, self._kinds, self._ladders.low, self._limit, self._best, self._resolution
            )
            stock = sweep.run(Effort(width, focus, work_limit - work))
            gap_before, work = self._best - bound, work + sweep.work
            if stock is not None:
                self.stock, self._best = stock, sweep.best
            if not first:
                bound = max(bound, min(sweep.floor, self._best))
            exhaustive = focus == 1
            if exhaustive and width == _WIDEST:
                break
            if exhaustive or first or self._best - bound > 0.5 * gap_before:
                focus, width = 1.0, min(8 * width, _WIDEST)
            core, first = self.core(), False
        bound = self._best if self._proves(bound) else max(bound, 0.0)
        return Solution(self.stock, self._best, bound, self._multiplier)

    def core(self) -> Ladders:
        """The levels whose reduced cost leaves room to beat the best stock."""
        ladders, centre = self._ladders, self._centre
        gap = max(self._best - self.relaxed, 0.0) + 1e-13 * self._best
        allowance = gap if self._limit.on_cost else gap * self._slope
        ceiling, rate = self._centre_loss + allowance, self._slope * ladders.price

        def within(parts: Integers, levels: Integers, loss: Floats) -> Flags:
            return loss + rate[parts] * (levels - centre[parts]) <= ceiling[parts]

        parts = np.arange(centre.size)
        from_lowest = within(parts, ladders.low, ladders.table.at(parts, ladders.low))
        low = first_level(
            lambda parts, levels: within(parts, levels, ladders.table.at(parts, levels)),
            ladders.low,
            np.where(from_lowest, ladders.low, centre),
        )
        high = first_level(
            lambda parts, levels: ~within(parts, levels + 1, ladders.hull(parts, levels + 1)),
            centre,
            ladders.high,
        )
        return ladders.within(low, high)

    @cached_property
    def _centre_loss(self) -> Floats:
        return self._ladders.table.at(EVERY, self._centre)

    def _nearby(self) -> Ladders:
        """The few edges whose slope is nearest the multiplier: a good stock is usually there."""
        ladders = self._ladders
        factor = 1 + 100 / ladders.low.size
        low = levels_above(ladders.slope, self._slope * factor, ladders.low, self._centre)
        high = levels_above(ladders.slope, self._slope / factor, self._centre, ladders.high)
        return ladders.within(low, high)

    def _proves(self, bound: float) -> bool:
        return self._best - bound <= max(self._resolution, 1e-12 * self._best) * (1 + 1e-4)

    def _cost(self, stock: Integers) -> float:
        return float((self._ladders.price * (stock - self._ladders.low)).sum())

    def _passed(self, stock: Integers) -> bool:
        if self._limit.on_cost:
            return self._cost(stock) > self._limit.amount
        return self._ladders.loss(stock) <= self._limit.amount


def _common_divisor(prices: Floats) -> float:
    """The largest amount, to four decimals, that divides every price; 0 if there is none."""
    if prices.min() == prices.max():
        return float(prices[0])
    scaled = prices * 1e4
    whole = np.rint(scaled)
    if whole.max() > 1e15 or (np.abs(scaled - whole) > 1e-15 * scaled).any():
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / 1e4
