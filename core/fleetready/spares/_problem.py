"""A goal as a measure and a limit, and the refusals when no stock can meet it."""

import math
from dataclasses import dataclass

import numpy as np

from fleetready._arguments import Integers
from fleetready._errors import ArgumentError, NoAnswerError, Rule
from fleetready.spares._demand import MAX_STOCK
from fleetready.spares._goals import AvailabilityTarget, BackorderLimit, Budget, Goal, ShareOfMax
from fleetready.spares._inventory import Inventory, Measure
from fleetready.spares._ladders import NEGLIGIBLE, Ladders, useful_levels
from fleetready.spares._limit import MONEY_ROUNDING, Limit
from fleetready.spares._parts import Parts
from fleetready.spares._tables import FULL_DEPTH, tops

# A target copied from a plan's own figure must be met by that plan, whatever the rounding.
_LOSS_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Problem:
    """`limit` is on the loss in `measure`, or on the cost of all that is bought."""

    inventory: Inventory
    measure: Measure
    limit: Limit

    def ladders(self, depth: int) -> Ladders:
        small = NEGLIGIBLE if self.limit.on_cost else min(NEGLIGIBLE, 1e-9 * self.limit.amount)
        return useful_levels(self.inventory, self.measure, depth, small)

    def overspent(self, stock: Integers) -> bool:
        bought = stock - self.inventory.on_hand
        return bool((self.inventory.price * bought).sum() > self.limit.amount)


def problem_for(parts: Parts, goal: Goal) -> Problem:
    inventory, ceiling = parts._inventory, parts.max_availability
    match goal:
        case Budget(amount):
            return budget_problem(inventory, Measure.AVAILABILITY, amount)
        case BackorderLimit(backorders):
            if backorders < NEGLIGIBLE and inventory.demand.mean.sum() > backorders:
                raise NoAnswerError("backorders_unreachable", limit=backorders)
            return _target_problem(inventory, Measure.BACKORDERS, backorders, backorders, 1.0)
        case ShareOfMax(share):
            allowed, target = -math.log(share), share * ceiling
            return chance_problem(inventory, Measure.AVAILABILITY, allowed, target, ceiling)
        case AvailabilityTarget(target):
            if target > ceiling * (1 + 1e-15):
                raise NoAnswerError(
                    "target_above_ceiling", target=target, ceiling=ceiling, parts=_slowest(parts)
                )
            allowed = max(math.log(ceiling) - math.log(target), 0.0)
            return chance_problem(inventory, Measure.AVAILABILITY, allowed, target, ceiling)
    kinds = ("AvailabilityTarget", "ShareOfMax", "Budget", "BackorderLimit")
    raise ArgumentError("goal", Rule.ONE_OF, goal, kinds)


def budget_problem(inventory: Inventory, measure: Measure, budget: float) -> Problem:
    problem = Problem(inventory, measure, Limit(budget * (1 + MONEY_ROUNDING), on_cost=True))
    if problem.overspent(inventory.floor):
        least = inventory.cost(inventory.floor)
        raise NoAnswerError("budget_below_minimum", budget=budget, minimum=least)
    return problem


def chance_problem(
    inventory: Inventory, measure: Measure, allowed: float, target: float, ceiling: float
) -> Problem:
    """A `target` of availability or protection, which is `allowed` under `ceiling` in logs."""
    if allowed < NEGLIGIBLE and inventory.demand.mean.any():
        raise NoAnswerError("target_at_ceiling", target=target, ceiling=ceiling)
    return _target_problem(inventory, measure, allowed + 3e-16, target, ceiling)


def _target_problem(
    inventory: Inventory, measure: Measure, allowed: float, target: float, ceiling: float
) -> Problem:
    allowed *= 1 + _LOSS_ROUNDING
    if inventory.cap.min() < MAX_STOCK:
        capped = np.flatnonzero(inventory.cap < tops(inventory, FULL_DEPTH))
        loss = inventory.loss(measure, capped, inventory.cap[capped])
        if (least := float(loss.sum())) > allowed:
            order = np.argsort(-loss, kind="stable")
            blocking = tuple(capped[order[loss[order] > 1e-6 * allowed]].tolist())
            if measure is Measure.BACKORDERS:
                raise NoAnswerError("backorders_blocked", limit=target, best=least, parts=blocking)
            best = ceiling * math.exp(-least)
            raise NoAnswerError("target_blocked", target=target, best=best, parts=blocking)
    return Problem(inventory, measure, Limit(allowed, on_cost=False))


def _slowest(parts: Parts) -> tuple[int, ...]:
    """The parts whose repair time lowers the ceiling, the worst first."""
    order = np.argsort(parts._log_ceiling, kind="stable")
    return tuple(order[parts._log_ceiling[order] < 0].tolist())
