"""Solving a problem on tables just deep enough to prove the answer."""

from dataclasses import dataclass, replace

import numpy as np

from fleetready._arguments import Flags, Floats, Integers, whole_number
from fleetready.spares._inventory import Inventory, Measure
from fleetready.spares._knapsack import OPTIMAL_GAP, Knapsack, Solution
from fleetready.spares._ladders import EVERY, Ladders, worth_choosing
from fleetready.spares._limit import Limit
from fleetready.spares._problem import Problem
from fleetready.spares._tables import FULL_DEPTH, cut_short, depths, too_large, tops

WORK_LIMIT = 100_000_000


@dataclass(frozen=True, eq=False)
class Optimum:
    stock: Integers
    gap: float
    shadow_price: float
    budget_too_small: bool = False

    @property
    def optimal(self) -> bool:
        return self.gap <= OPTIMAL_GAP


def optimum(problem: Problem, work_limit: int) -> Optimum:
    """The best stock; or that with the fewest backorders, if the budget leaves an infinite loss."""
    work = whole_number("work_limit", work_limit, at_least=0)
    inventory, limit = problem.inventory, problem.limit
    choices = depths(inventory)
    for depth in choices:
        ladders, last = worth_choosing(problem.ladders(depth)), depth == choices[-1]
        cut = cut_short(inventory, depth) & (ladders.high == tops(inventory, depth))
        at_high = ladders.table.at(EVERY, ladders.high)
        least_loss = at_high.sum()
        if np.isinf(at_high[cut]).any():
            continue
        if limit.on_cost and (problem.overspent(ladders.low) or least_loss == np.inf):
            fewest = optimum(replace(problem, measure=Measure.BACKORDERS), work)
            return replace(fewest, shadow_price=0.0, budget_too_small=True)
        if not limit.on_cost and least_loss > limit.amount and cut.any():
            continue
        solution = _solve(problem, ladders, cut, work, last)
        if solution is None:
            continue
        paid = 0.0 if limit.on_cost else inventory.cost(ladders.low)
        shortfall = solution.objective - solution.bound
        gap = shortfall / (solution.objective + paid) if shortfall > 0 else 0.0
        return Optimum(solution.stock, gap, solution.multiplier)
    raise too_large(inventory, FULL_DEPTH)


def _solve(
    problem: Problem, ladders: Ladders, cut: Flags, work: int, last: bool
) -> Solution | None:
    """The solution, or None if levels beyond the `cut` parts' tables might improve on it."""
    inventory, limit = problem.inventory, problem.limit
    if limit.on_cost:
        if not problem.overspent(ladders.high):
            loss = ladders.loss(ladders.high)
            unseen = float(ladders.table.at(EVERY, ladders.high)[cut].sum())
            return Solution(ladders.high, loss, loss - unseen, 0.0) if last or not unseen else None
        limit = Limit(max(limit.amount - inventory.cost(ladders.low), 0.0), on_cost=True)
    elif ladders.loss(ladders.low) <= limit.amount:
        return Solution(ladders.low, 0.0, 0.0, 0.0)
    elif ladders.loss(ladders.high) >= limit.amount:  # the caps meet the target only just
        limit = Limit(ladders.loss(ladders.high), on_cost=False)
    knapsack = Knapsack(ladders, limit, _kinds(inventory))
    if not last and (cut & (knapsack.stock == ladders.high)).any():
        return None
    solution = knapsack.solve(work)
    if cut.any() and (doubtful := cut & (knapsack.core().high == ladders.high)).any():
        if not last:
            return None
        # Deeper tables could at most remove these parts' remaining loss.
        unseen = float(ladders.table.at(EVERY, ladders.high)[doubtful].sum())
        if limit.on_cost:
            return replace(solution, bound=max(solution.bound - unseen, 0.0))
        return replace(solution, bound=max(knapsack.relaxed - unseen * solution.multiplier, 0.0))
    return solution


def _kinds(inventory: Inventory) -> Floats:
    demand = inventory.demand
    return np.vstack(
        [demand.mean, demand.excess, inventory.price, inventory.weight, inventory.places]
    )
