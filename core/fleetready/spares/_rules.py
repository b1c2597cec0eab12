"""Rules of thumb, each pushed just far enough to meet the same goal as the optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetready._arguments import Floats, Integers, checked, single
from fleetready.spares._bisection import spans
from fleetready.spares._demand import MAX_STOCK
from fleetready.spares._goals import Goal
from fleetready.spares._inventory import Inventory, Measure
from fleetready.spares._ladders import Ladders
from fleetready.spares._ordering import Score, add_until, in_order, levels_above
from fleetready.spares._parts import Parts, Plan, evaluate_stock
from fleetready.spares._problem import Problem, problem_for
from fleetready.spares._results import frozen
from fleetready.spares._tables import FULL_DEPTH, cut_short, depths, table, too_large, tops

# A comparison is not worth deeper tables than this, unless it cannot meet the goal without them.
COMPARISON_LEVELS = 10_000_000


@dataclass(frozen=True, eq=False)
class RulePlan:
    """A rule's `plan`, and its `setting`: the share of installed units, or the protection."""

    plan: Plan
    setting: float


@dataclass(frozen=True, eq=False)
class ParkKang:
    """The rule's `plan`, its number of picks (`steps`), and the first of them in order.

    Pick j raised the part with index `picks[j]` to the stock `levels[j]`, for its `gamma[j]`.
    """

    plan: Plan
    steps: int
    picks: Integers
    levels: Integers
    gamma: Floats


def park_kang(parts: Parts, goal: Goal, *, trace_limit: int = 1000) -> ParkKang:
    """Park and Kang's rule: keep adding a unit of the part with the largest γ = ΔEBO / Δln A.

    It starts from the stock on hand or the minimum, never looks at price, and stops when the
    target is met or its next pick would pass the budget. γ is 0 while a part's availability is
    0, and ties go to the earlier part. A part is passed over at `max_stock`, and once its gain
    has vanished. At most `trace_limit` picks are listed. It refuses as `allocate` does.

    >>> from fleetready.spares import ShareOfMax
    >>> parts = Parts([1, 3, 10, 5, 13], 1, [10, 50, 5, 25, 15],
    ...               mttr=[0.0411, 0.0213, 0.0027, 0.0137, 0.0011])
    >>> rule = park_kang(parts, ShareOfMax(0.95))
    >>> rule.plan.stock.tolist(), rule.plan.cost, round(float(rule.gamma[0]), 6)
    ([7, 9, 14, 10, 17], 1095.0, -2.317634)
    """
    most = single("trace_limit", checked("trace_limit", trace_limit, at_least=0, whole=True))
    inventory = parts._inventory
    stock, depth = _follow(problem_for(parts, goal), _gamma_order, whole_ties=False)
    floor, order = inventory.floor, _gamma_order(inventory, depth)
    steps, traced = int((stock - floor).sum()), stock
    if steps > most:
        traced = add_until(order, floor, stock, lambda s: bool((s - floor).sum() > most)).before
    picks, _, _ = in_order(order, floor, traced)
    levels = np.empty_like(picks)
    levels[np.argsort(picks, kind="stable")] = spans(floor, traced)[1]
    gamma = _gamma(inventory, depth)(picks, levels)
    plan = evaluate_stock(parts, stock)
    return ParkKang(plan, steps, frozen(picks), frozen(levels + 1), frozen(gamma))


def equal_protection(parts: Parts, goal: Goal) -> RulePlan:
    """Stock every part to one protection: the lowest that meets a target, or the most affordable.

    `setting` is the lowest protection of any part that `max_stock` does not hold back.
    It refuses as `allocate` does.

    >>> from fleetready.spares import ShareOfMax
    >>> rule = equal_protection(Parts([1, 3], 1, [10, 50]), ShareOfMax(0.9))
    >>> rule.plan.stock.tolist(), round(rule.setting, 4)
    ([2, 4], 0.8153)
    """
    inventory = parts._inventory
    stock, _ = _follow(problem_for(parts, goal), _shortage_chance, whole_ties=True)
    plan = evaluate_stock(parts, stock)
    return RulePlan(plan, float(plan.part_protection[stock < inventory.cap].min(initial=1.0)))


def flat_stock(parts: Parts, share: float) -> Plan:
    """Stock `share` of each part's installed units, rounded up, within the limits on stock.

    >>> flat_stock(Parts([1, 3], 1, 10, quantity=[1, 4], systems=30), 0.1).stock.tolist()
    [3, 12]
    """
    fraction = single("share", checked("share", share, at_least=0, at_most=MAX_STOCK))
    return evaluate_stock(parts, _flat(parts, fraction))


def flat_percentage(parts: Parts, goal: Goal) -> RulePlan:
    """`flat_stock` at the lowest share that meets a target, or the highest within a budget.

    `setting` is that share, which may be above 1. It refuses as `allocate` does.

    >>> from fleetready.spares import ShareOfMax
    >>> rule = flat_percentage(Parts([1, 3], 1, [10, 50], systems=10), ShareOfMax(0.99))
    >>> rule.plan.stock.tolist(), rule.setting
    ([4, 4], 0.4)
    """
    problem, installed = problem_for(parts, goal), parts.systems * parts.quantity
    inventory, limit = problem.inventory, problem.limit
    enough = float((np.minimum(tops(inventory, FULL_DEPTH), inventory.cap) / installed).max())
    low, high = inventory.floor, _flat(parts, enough)
    if limit.on_cost:
        passed = problem.overspent
    else:
        seen, loss = np.full_like(low, -1), np.zeros(low.size)

        def passed(stock: Integers) -> bool:
            useful = np.minimum(stock, tops(inventory, FULL_DEPTH))
            changed = np.flatnonzero(useful != seen)
            seen[changed] = useful[changed]
            loss[changed] = inventory.loss(problem.measure, changed, useful[changed])
            return bool(loss.sum() <= limit.amount)

    if passed(low):
        high = low
    elif limit.on_cost and not passed(high):
        low = high
    below, above = 0.0, enough
    while (moving := low < high).any():
        middle = (below + above) / 2
        steps = np.array([low[moving], high[moving] - 1]) / installed[moving]
        if np.ptp(steps) <= 1e-12 * above:  # the two stocks are one step of the rule apart
            break
        stock = _flat(parts, middle)
        if passed(stock):
            high, above = stock, middle
        else:
            low, below = stock, middle
    stock = low if limit.on_cost else high
    shares = stock / installed
    setting = shares[stock < inventory.cap].min(initial=shares.max())
    return RulePlan(evaluate_stock(parts, stock), float(setting))


def _flat(parts: Parts, share: float) -> Integers:
    wanted = np.ceil(share * parts.systems * parts.quantity * (1 - 1e-15))  # 10% of 30 is 3
    return np.clip(wanted, parts._inventory.floor, parts._inventory.cap).astype(np.int64)


def _follow(
    problem: Problem, order: Callable[[Inventory, int], Score], *, whole_ties: bool
) -> tuple[Integers, int]:
    """The stock at which adding units in `order` meets the limit, and the depth of its tables."""
    inventory, limit = problem.inventory, problem.limit
    deep_enough = depths(inventory, COMPARISON_LEVELS)[-1]
    for depth in depths(inventory):
        ladders, cut = problem.ladders(depth), cut_short(inventory, depth)
        if not limit.on_cost and ladders.loss(ladders.high) > limit.amount and cut.any():
            continue
        stock = _stop(problem, ladders, order(inventory, depth), whole_ties)
        if depth >= deep_enough or not (cut & (stock == tops(inventory, depth))).any():
            return stock, depth
    raise too_large(inventory, FULL_DEPTH)


def _stop(problem: Problem, ladders: Ladders, score: Score, whole_ties: bool) -> Integers:
    limit, low, high = problem.limit, ladders.low, ladders.high

    def passed(stock: Integers) -> bool:
        return problem.overspent(stock) if limit.on_cost else ladders.loss(stock) <= limit.amount

    if passed(low) or not passed(high):
        return low if passed(low) else high
    crossing = add_until(score, low, high, passed)
    if not whole_ties:
        return crossing.before if limit.on_cost else crossing.after
    if limit.on_cost:
        return levels_above(score, crossing.score, low, crossing.before)
    return levels_above(score, float(np.nextafter(crossing.score, -1)), crossing.after, high)


def _shortage_chance(inventory: Inventory, depth: int) -> Score:
    backorders = table(inventory, Measure.BACKORDERS, depth)
    return lambda parts, levels: backorders.at(parts, levels) - backorders.at(parts, levels + 1)


def _gamma(inventory: Inventory, depth: int) -> Score:
    shortage = _shortage_chance(inventory, depth)
    losses = table(inventory, Measure.AVAILABILITY, depth)

    def gamma(parts: Integers, levels: Integers) -> Floats:
        before = losses.at(parts, levels)
        with np.errstate(invalid="ignore", divide="ignore"):
            ratio = -shortage(parts, levels) / (before - losses.at(parts, levels + 1))
        return np.where(np.isinf(before), 0.0, np.where(np.isnan(ratio), -np.inf, ratio))

    return gamma


def _gamma_order(inventory: Inventory, depth: int) -> Score:
    """γ may rise before it falls. A part that is picked then keeps its turn, as at its first γ."""
    gamma = _gamma(inventory, depth)
    first = gamma(np.arange(inventory.floor.size), inventory.floor)
    return lambda parts, levels: np.minimum(gamma(parts, levels), first[parts])
