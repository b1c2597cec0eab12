"""The stock for a goal, and the plans that it is compared with."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetready import NoAnswerError, spares
from fleetready_templates._language import Text
from fleetready_templates._problems import UserError
from fleetready_templates._studies.allocation import settings as s
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.backtest import USUAL_TARGET, requested_backtest
from fleetready_templates._studies.parts.demand import Demand, in_period_units
from fleetready_templates._studies.parts.naming import refusals_naming
from fleetready_templates._study import SEED, Inputs, Progress

_GOALS: dict[str, Callable[[float], spares.Goal]] = {
    s.TARGET.key: spares.AvailabilityTarget,
    s.SHARE.key: spares.ShareOfMax,
    c.BUDGET.key: spares.Budget,
    s.BACKORDERS.key: spares.BackorderLimit,
}
TRACED_PICKS = 100
SHARES = (0.6, 0.7, 0.8, 0.9, 0.95, 0.99)


@dataclass(frozen=True)
class Comparison:
    key: str
    label: Text
    plan: spares.Plan
    # What the optimum saves for the same result; None where the two cannot be compared.
    saving: float | None


@dataclass(frozen=True)
class Allocated:
    """What only a report needs is worked out when first asked for."""

    demand: Demand
    parts: spares.Parts
    goal: spares.Goal
    best: spares.Allocation
    backtest: spares.Backtest | None = None
    simulation: spares.SimulatedAvailability | None = None

    @property
    def by_rule(self) -> bool:
        return self.demand.inputs.value(s.METHOD) == s.PARK_KANG.key

    @cached_property
    def rule(self) -> spares.ParkKang:
        return spares.park_kang(self.parts, self.goal, trace_limit=TRACED_PICKS)

    @property
    def plan(self) -> spares.Plan:
        return self.rule.plan if self.by_rule else self.best.plan

    @property
    def gap(self) -> float:
        """As `Allocation.gap`, for whichever plan was chosen."""
        if not self.by_rule:
            return self.best.gap
        ours, best = self._objective(self.plan), self._objective(self.best.plan)
        return max(0.0, 1 - best * (1 - self.best.gap) / ours) if ours else 0.0

    @property
    def optimal(self) -> bool:
        return self.best.optimal and self._objective(self.plan) <= self._objective(self.best.plan)

    @property
    def shadow_price(self) -> float | None:
        """The optimum's, which says nothing of the rule's stock."""
        return None if self.by_rule else self.best.shadow_price

    @cached_property
    def comparisons(self) -> list[Comparison]:
        found = [Comparison("optimal", Text("The optimum"), self.best.plan, None)]
        with suppress(NoAnswerError):
            found.append(self._compared("park-kang", Text("Park–Kang rule"), self.rule.plan))
        for key, label, follow in (
            ("equal-protection", Text("Every part to {share:.1%}"), spares.equal_protection),
            ("flat-percentage", Text("Flat {share:,.0%} of fitted units"), spares.flat_percentage),
        ):
            with suppress(NoAnswerError):
                rule = follow(self.parts, self.goal)
                found.append(self._compared(key, label.filled(share=rule.setting), rule.plan))
        share = self.demand.inputs.number(s.FLAT_SHARE)
        label = Text("Flat {share:,.0%}, whatever the goal", share=share)
        return [
            *found,
            Comparison("flat-as-set", label, spares.flat_stock(self.parts, share), None),
        ]

    @cached_property
    def curve(self) -> spares.CostCurve:
        return spares.cost_curve(self.parts)

    @cached_property
    def shares(self) -> tuple[spares.ShareRow, ...]:
        return spares.share_table(self.parts, SHARES)

    @cached_property
    def if_variable(self) -> tuple[spares.Plan, spares.Plan]:
        """Under variable demand: this stock, and the best one. Raises `NoAnswerError`."""
        parts = core_parts(Demand(self.demand.inputs, self.demand.table, variable=True))
        best = spares.allocate(parts, self.goal).plan
        return spares.evaluate_stock(parts, self.plan.stock), best

    def _objective(self, plan: spares.Plan) -> float:
        if not isinstance(self.goal, spares.Budget):
            return plan.cost
        if self.best.budget_too_small:
            return plan.backorders
        return float(np.log(plan.part_max_availability).sum()) - plan.log_availability

    def _compared(self, key: str, label: Text, plan: spares.Plan) -> Comparison:
        if not isinstance(self.goal, spares.Budget):
            return Comparison(key, label, plan, plan.cost - self.best.plan.cost)
        if not 0 < plan.share_of_max < 1:
            return Comparison(key, label, plan, None)
        same_result = spares.allocate(
            self.parts, spares.ShareOfMax(plan.share_of_max * (1 - 1e-12))
        )
        return Comparison(key, label, plan, plan.cost - same_result.plan.cost)


def core_parts(demand: Demand) -> spares.Parts:
    table, inputs = demand.table, demand.inputs
    limits = demand.stock_limits
    return spares.Parts(
        demand.rate,
        demand.period,
        table.numbers(c.PRICE.key),
        mttr=table.numbers(c.MTTR.key) * in_period_units(table, c.MTTR),
        quantity=table.numbers(c.QUANTITY.key),
        on_hand=limits.on_hand,
        min_stock=limits.least,
        max_stock=limits.most,
        variance_to_mean=demand.ratio,
        systems=int(inputs.number(c.SYSTEMS)),
        supply=str(inputs.value(s.SUPPLY)),
    )


def solve(inputs: Inputs, progress: Progress) -> Allocated:
    goal = _goal(inputs)
    demand = Demand.chosen(inputs, inputs.tables["parts"])
    progress(Text("Finding the stock"))
    with refusals_naming(demand.table.texts(c.PART.key)):
        parts = core_parts(demand)
        best = spares.allocate(parts, goal)
        answer = Allocated(demand, parts, goal, best, requested_backtest(demand, USUAL_TARGET))
        stock = answer.plan.stock
    if inputs.value(s.VERIFY):
        progress(Text("Simulating failures and resupply"))
        simulation = spares.simulate_availability(parts, stock, seed=int(inputs.number(SEED)))
        return replace(answer, simulation=simulation)
    return answer


def _goal(inputs: Inputs) -> spares.Goal:
    for setting in s.GOALS:
        if (value := inputs.optional_number(setting)) is not None:
            return _GOALS[setting.key](value)
    fault = Text(
        "Give one goal: an availability target, a share of the ceiling, a budget or a backorder "
        "limit (--target, --share-of-max, --budget or --backorders)."
    )
    raise UserError(inputs.problem(fault, s.TARGET))
