"""One pass of the search: a dynamic programme over groups, the costliest first.

A state is a choice for the groups decided so far. Its bound is the linear relaxation of the
rest, and rounding that relaxation completes it to a real stock. A state goes when another has
less cost and less loss, or when its bound cannot beat the best stock. Whatever is dropped for
any other reason lowers `floor`, so the optimum is never under min(floor, best).
"""

from dataclasses import dataclass

import numpy as np

from fleetready._arguments import Flags, Floats, Integers
from fleetready.spares._bisection import first_level, spans
from fleetready.spares._groups import Edges, Group, edges_of, remaining
from fleetready.spares._ladders import Ladders
from fleetready.spares._limit import Limit

_STAGE_WORK = 2000
_MOST_CANDIDATES = 1_500_000


@dataclass(frozen=True)
class Effort:
    """At most `width` states, seeking only the best `focus` share of the gap, within `work`."""

    width: int
    focus: float
    work: int


class _Relaxation:
    """The least objective that the edges `open_` allow, when an edge may be bought in part."""

    def __init__(self, edges: Edges, open_: Integers, limit: Limit) -> None:
        self.limit, self.size = limit, open_.size
        self.costs = edges.cost[open_]
        spent = np.zeros(open_.size + 1)
        np.add.accumulate(self.costs, out=spent[1:])
        left = remaining(edges.gain[open_])
        self.uses, self.values = (spent, left) if limit.on_cost else (left[::-1], spent[::-1])

    def bound(self, cost: Floats, loss: Floats) -> Floats:
        slack = self.limit.amount - self.limit.used(cost, loss)
        rest: Floats = np.interp(slack, self.uses, self.values, left=np.inf)
        return self.limit.objective(cost, loss) + rest

    def rounded(self, cost: Floats, loss: Floats) -> tuple[Floats, Integers]:
        """The objective of feasible states completed with whole edges, and how many they buy."""
        slack = self.limit.amount - self.limit.used(cost, loss)
        corner = self.uses.searchsorted(slack, side="right") - 1
        value = self.limit.objective(cost, loss) + self.values[corner]
        return value, corner if self.limit.on_cost else self.size - corner


@dataclass(frozen=True, eq=False)
class _Stage:
    bought: Integers
    group: Group
    parent: Integers
    units: Integers


class Sweep:
    """Looks in `ladders` for an objective under `best`; cost counts from the levels `origin`.

    Objectives within `resolution` of the best, or one part in 1e12, count as no better.
    """

    def __init__(
        self,
        ladders: Ladders,
        kinds: Floats,
        origin: Integers,
        limit: Limit,
        best: float,
        resolution: float,
    ) -> None:
        self._ladders, self._limit, self._resolution = ladders, limit, resolution
        self._edges = edges_of(ladders, kinds)
        self._open = np.arange(self._edges.part.size)
        self._cost = np.array([(ladders.price * (ladders.low - origin)).sum()])
        self._loss = np.array([ladders.loss(ladders.high)])
        self._stages: list[_Stage] = []
        self._found: tuple[int, int, Integers] | None = None
        self.best, self.floor, self.work = best, np.inf, 10 * self._open.size + ladders.low.size

    @property
    def cutoff(self) -> float:
        return self.best - max(self._resolution, 1e-12 * self.best)

    def run(self, effort: Effort) -> Integers | None:
        """The stock that gives `best`, or None if nothing better was found."""
        rest = _Relaxation(self._edges, self._open, self._limit)
        bound = rest.bound(self._cost, self._loss)
        while bound.size and (lowest := float(bound.min())) < self.cutoff:
            value, bought = rest.rounded(self._cost, self._loss)
            state = int(value.argmin())
            if value[state] < self.best:
                self.best = float(value[state])
                self._found = len(self._stages), state, self._open[: bought[state]]
            alive = (bound < self.cutoff).nonzero()[0]
            if not alive.size:
                break
            if self.work > effort.work:
                self.floor = min(self.floor, lowest)
                break
            self.work += _STAGE_WORK + self._open.size // 2
            allowance = effort.focus * (self.cutoff - lowest)
            if effort.focus < 1:
                self.floor = min(self.floor, lowest + allowance)
            rest, bound = self._advance(rest, alive, bought[alive], allowance, effort.width)
        return self._stock()

    def _advance(
        self, rest: _Relaxation, alive: Integers, bought: Integers, allowance: float, width: int
    ) -> tuple[_Relaxation, Floats]:
        """Settle the edges that no live state would change, then decide the costliest group."""
        edges, open_ = self._edges, self._open
        sure, never = self._settled(bought, allowance)
        cost = self._cost[alive] + rest.costs[sure].sum()
        loss = self._loss[alive] + edges.gain[open_[never]].sum()
        free = ~(sure | never)
        groups = edges.group[open_]
        chosen = free & (groups == groups[(rest.costs * free).argmax()])
        group = Group(self._ladders, edges, open_[chosen])
        self._open = open_[free ^ chosen]
        rest = _Relaxation(edges, self._open, self._limit)
        if group.units < 16:
            parent, units = np.divmod(np.arange(alive.size * (group.units + 1)), group.units + 1)
        else:
            taken = chosen.nonzero()[0].searchsorted(bought - (not self._limit.on_cost))
            parent, units = self._promising(group, rest, cost, loss, taken, width)
        cost, loss = cost[parent] + group.price * units, loss[parent] + group.loss(units)
        bound = rest.bound(cost, loss)
        kept = self._survivors(cost, loss, bound, width)
        self.work += 2 * parent.size
        self._stages.append(_Stage(open_[sure], group, alive[parent[kept]], units[kept]))
        self._cost, self._loss = cost[kept], loss[kept]
        return rest, bound[kept]

    def _settled(self, bought: Integers, allowance: float) -> tuple[Flags, Flags]:
        """The edges whose reduced cost passes `allowance` at every live state's multiplier."""
        slope, price = self._edges.slope[self._open], self._edges.price[self._open]
        shift = 0 if self._limit.on_cost else 1
        steepest, flattest = slope[bought.min() - shift], slope[bought.max() - shift]
        sure = price * (slope - steepest) > allowance * (1 if self._limit.on_cost else steepest)
        never = price * (flattest - slope) > allowance * (1 if self._limit.on_cost else flattest)
        return sure, never

    def _promising(
        self,
        group: Group,
        rest: _Relaxation,
        cost: Floats,
        loss: Floats,
        taken: Integers,
        width: int,
    ) -> tuple[Integers, Integers]:
        """Each state's numbers of units that could beat the cutoff. The bound is convex in them."""

        def bound(states: Integers, units: Integers) -> Floats:
            return rest.bound(cost[states] + group.price * units, loss[states] + group.hull(units))

        # The relaxed optimum lies on the edge after those taken: find it, then walk outwards.
        def rising(states: Integers, units: Integers) -> Flags:
            here, above = bound(states, units), bound(states, units + 1)
            return above >= here if self._limit.on_cost else (above >= here) & (here < np.inf)

        ends = group.corners[np.minimum(taken + 1, group.corners.size - 1)]
        centre = first_level(rising, group.corners[taken], ends)
        reach = max(_MOST_CANDIDATES // cost.size, 2)
        if group.convex:  # otherwise the hull does not show which numbers are truly best
            reach = min(reach, 8 * width)
        least, most = np.maximum(centre - reach, 0), np.minimum(centre + reach, group.units)
        low = first_level(lambda s, units: bound(s, units) < self.cutoff, least, centre)
        high = first_level(lambda s, units: bound(s, units) >= self.cutoff, centre + 1, most + 1)
        for beyond, cut in ((low - 1, low > 0), (high, high <= group.units)):
            states = cut.nonzero()[0]
            self.floor = float(bound(states, beyond[states]).min(initial=self.floor))
        self.work += 4 * _STAGE_WORK + 10 * cost.size
        return spans(low, high)

    def _survivors(self, cost: Floats, loss: Floats, bound: Floats, width: int) -> Integers:
        kept = (bound < self.cutoff).nonzero()[0]
        if kept.size > 1:
            kept = kept[cost[kept].argsort(kind="stable")]
            losses = loss[kept]
            better = np.ones(kept.size, dtype=np.bool_)
            better[1:] = losses[1:] < np.minimum.accumulate(losses)[:-1]
            kept = kept[better]
            # Of costs that differ only by rounding, the last has the least loss.
            costs = cost[kept]
            better = np.ones(kept.size, dtype=np.bool_)
            better[:-1] = costs[1:] > costs[:-1] * (1 + 1e-15)
            kept = kept[better]
        if kept.size > width:
            order = bound[kept].argsort(kind="stable")
            self.floor = min(self.floor, float(bound[kept[order[width]]]))
            kept = kept[np.sort(order[:width])]
        return kept

    def _stock(self) -> Integers | None:
        if self._found is None:
            return None
        count, state, bought = self._found
        stock, lists = self._ladders.low.copy(), [bought]
        for stage in reversed(self._stages[:count]):
            if stage.units[state]:
                stage.group.add_to(stock, int(stage.units[state]))
            lists.append(stage.bought)
            state = int(stage.parent[state])
        bought = np.concatenate(lists)
        np.add.at(stock, self._edges.part[bought], self._edges.units[bought])
        return stock
