"""The units' spares taken together: surplus that can move, and one budget split among them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetready import NoAnswerError, spares
from fleetready._arguments import Floats, Integers
from fleetready_templates._headquarters.returns import matching_key
from fleetready_templates._studies.allocation.solving import Allocated
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.protection import solving as protection
from fleetready_templates._table import Table

# A unit with a budget has no target to keep to, so it keeps this share of what its plan achieves.
KEPT_UNDER_A_BUDGET = 0.999


@dataclass(frozen=True)
class Site:
    """One unit's solved list. Its score is its availability, or its kit's protection."""

    unit: str
    answer: Allocated | protection.Protection

    @property
    def table(self) -> Table:
        return self.answer.demand.table

    @property
    def systems(self) -> int:
        return int(self.answer.demand.inputs.number(c.SYSTEMS))

    @cached_property
    def names(self) -> list[str]:
        return self.table.texts(c.PART.key)

    @cached_property
    def keys(self) -> list[str]:
        return list(map(matching_key, self.names))

    @cached_property
    def on_hand(self) -> Integers:
        return self.table.numbers(c.ON_HAND.key).astype(np.int64)

    @cached_property
    def price(self) -> Floats:
        return self.table.numbers(c.PRICE.key)

    @property
    def stock(self) -> Integers:
        return self.answer.plan.stock if isinstance(self.answer, Allocated) else self.answer.stock

    def cost(self, stock: Integers) -> float:
        return float((stock - self.on_hand) @ self.price)

    def score(self, stock: Integers) -> float:
        if isinstance(self.answer, Allocated):
            return spares.evaluate_stock(self.answer.parts, stock).availability
        return replace(self.answer, stock=stock).kit_protection

    def can_spare(self, wanted: Integers) -> Integers:
        """The most valuable part of `wanted` that can go while this unit still meets its goal."""
        least = np.minimum(self.table.numbers(c.MIN_STOCK.key), self.stock)
        least = np.where(
            self.stock > self.on_hand, self.stock, np.maximum(least, self.stock - wanted)
        )
        if (least == self.stock).all():
            return np.zeros_like(self.stock)
        try:
            return self.stock - self._leanest(least)
        except NoAnswerError:  # the plan meets its goal with nothing at all to spare
            return np.zeros_like(self.stock)

    def _leanest(self, least: Floats) -> Integers:
        answer, stock = self.answer, self.stock
        inputs, demand = answer.demand.inputs, answer.demand
        budgeted = c.BUDGET.key in inputs.stated
        if budgeted and self.score(stock) == 0:
            return stock
        kept = self.score(stock) * KEPT_UNDER_A_BUDGET
        if isinstance(answer, Allocated):
            most = stock.astype(np.float64)
            parts = replace(answer.parts, on_hand=0 * least, min_stock=least, max_stock=most)
            goal = spares.AvailabilityTarget(kept) if budgeted else answer.goal
            return spares.allocate(parts, goal).plan.stock
        if answer.kit is None:
            return np.clip(protection.spares_needed(demand), least, stock).astype(np.int64)
        return spares.cheapest_kit(
            demand.mean,
            np.nan_to_num(self.price, nan=1.0),
            kept if budgeted else inputs.number(protection.TARGET),
            min_stock=least,
            max_stock=stock,
            variance_to_mean=demand.ratio,
        ).stock


@dataclass(frozen=True)
class Transfer:
    key: str
    part: str
    giver: str
    receiver: str
    units: int
    # At the receiver's price.
    saving: float


def transfers(sites: Sequence[Site]) -> list[Transfer]:
    """Surplus goes first to the unit that would pay the most for it."""
    short: defaultdict[str, dict[tuple[int, int], int]] = defaultdict(dict)
    for index, site in enumerate(sites):
        for row in np.flatnonzero(site.stock > site.on_hand).tolist():
            short[site.keys[row]][index, row] = int(site.stock[row] - site.on_hand[row])
    moves = []
    for giver in sites:
        spare = giver.can_spare(np.array([sum(short[key].values()) for key in giver.keys]))
        for given in np.flatnonzero(spare).tolist():
            key, left = giver.keys[given], int(spare[given])
            for index, row in sorted(short[key], key=lambda at: -sites[at[0]].price[at[1]]):
                if units := min(left, short[key][index, row]):
                    short[key][index, row] -= units
                    left -= units
                    receiver = sites[index]
                    saving = units * float(receiver.price[row])
                    moves.append(
                        Transfer(key, receiver.names[row], giver.unit, receiver.unit, units, saving)
                    )
    return sorted(moves, key=lambda move: -np.nan_to_num(move.saving))


@dataclass(frozen=True)
class Split:
    stocks: Sequence[Integers]
    gap: float
    optimal: bool
    budget_too_small: bool


def split(sites: Sequence[Site], budget: float) -> Split:
    """The sites must all be of one study."""
    lists = [site.answer.parts for site in sites if isinstance(site.answer, Allocated)]
    if lists:
        best = spares.split_budget(lists, budget)
        stocks = [plan.stock for plan in best.plans]
        return Split(stocks, best.gap, best.optimal, best.budget_too_small)
    demands = [site.answer.demand for site in sites]
    kit = spares.best_kit(
        np.concatenate([demand.mean for demand in demands]),
        np.concatenate([site.price for site in sites]),
        budget,
        on_hand=np.concatenate([demand.stock_limits.on_hand for demand in demands]),
        min_stock=np.concatenate([demand.stock_limits.least for demand in demands]),
        max_stock=np.concatenate([demand.stock_limits.most for demand in demands]),
        variance_to_mean=np.concatenate([demand.ratio for demand in demands]),
    )
    stocks = np.split(kit.stock, np.cumsum([len(site.table) for site in sites])[:-1])
    return Split(stocks, kit.gap, kit.optimal, kit.budget_too_small)
