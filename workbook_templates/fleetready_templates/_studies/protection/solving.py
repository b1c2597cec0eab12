"""How many spares protect each part, or the kit as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetready import NoAnswerError, spares
from fleetready._arguments import Floats, Integers
from fleetready_templates._fields import Field, Kind
from fleetready_templates._language import Text, some
from fleetready_templates._problems import UserError
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.backtest import USUAL_TARGET, requested_backtest
from fleetready_templates._studies.parts.cautions import NOT_PROVEN, OUT_OF_REACH_IF_VARIABLE
from fleetready_templates._studies.parts.demand import Demand
from fleetready_templates._studies.parts.naming import refusals_naming
from fleetready_templates._study import Inputs, Progress

TARGET = Field(
    "target",
    Text("Protection target"),
    Kind.SHARE,
    Text("The wanted chance of not running out: above 0% and under 100%. Unused with a budget."),
    default=USUAL_TARGET,
    above=0,
    below=1,
)
KIT = Field(
    "kit",
    Text("Target is for the whole kit"),
    Kind.FLAG,
    Text("Find the cheapest kit in which no part runs out, not the spares for each part alone."),
    default=False,
)


@dataclass(frozen=True)
class Protection:
    demand: Demand
    stock: Integers
    # The solver's proof, where the parts were chosen together.
    kit: spares.Kit | None
    backtest: spares.Backtest | None = None

    @cached_property
    def part_protection(self) -> Floats:
        demand = self.demand
        return np.asarray(spares.protection(demand.mean, self.stock, variance_to_mean=demand.ratio))

    @property
    def kit_protection(self) -> float:
        return float(self.part_protection.prod())

    @property
    def buy(self) -> Integers:
        return self.stock - self.demand.table.numbers(c.ON_HAND.key).astype(np.int64)

    @property
    def cost(self) -> float:
        """NaN where the list has no prices."""
        return float(self.buy @ self.demand.table.numbers(c.PRICE.key))


def part_by_part(inputs: Inputs) -> bool:
    return not inputs.value(KIT) and c.BUDGET.key not in inputs.stated


def spares_needed(demand: Demand) -> Floats:
    target = demand.inputs.number(TARGET)
    needed = spares.spares_for_target(demand.mean, target, variance_to_mean=demand.ratio)
    return np.asarray(needed, dtype=np.float64)


def within_limits(demand: Demand, wanted: Floats) -> Floats:
    limits = demand.stock_limits
    allowed = np.clip(wanted, limits.least, limits.most)
    return np.asarray(np.maximum(allowed, limits.on_hand))


def solve(inputs: Inputs, progress: Progress) -> Protection:
    table = inputs.tables["parts"]
    if c.BUDGET.key in inputs.stated and not table.filled(c.PRICE.key):
        raise UserError(inputs.problem(Text("A budget needs prices. Fill in Price."), c.BUDGET))
    demand = Demand.chosen(inputs, table)
    progress(Text("Finding the stock"))
    with refusals_naming(table.texts(c.PART.key)):
        answer = _protect(demand)
    return Protection(
        demand, answer.stock, answer.kit, requested_backtest(demand, inputs.number(TARGET))
    )


def _protect(demand: Demand) -> Protection:
    inputs = demand.inputs
    if part_by_part(inputs):
        return Protection(
            demand, within_limits(demand, spares_needed(demand)).astype(np.int64), None
        )
    price = np.nan_to_num(demand.table.numbers(c.PRICE.key), nan=1.0)
    budget = inputs.optional_number(c.BUDGET)
    choose = spares.cheapest_kit if budget is None else spares.best_kit
    goal = inputs.number(TARGET) if budget is None else budget
    limits = demand.stock_limits
    kit = choose(
        demand.mean,
        price,
        goal,
        on_hand=limits.on_hand,
        min_stock=limits.least,
        max_stock=limits.most,
        variance_to_mean=demand.ratio,
    )
    return Protection(demand, kit.stock, kit)


def cautions(inputs: Inputs, answer: Protection) -> list[Text]:
    return [*_cautions(answer), *_if_demand_varies(answer)]


def _cautions(answer: Protection) -> Iterator[Text]:
    table = answer.demand.table
    if answer.kit is None and (short := answer.stock < spares_needed(answer.demand)).any():
        names = table.texts(c.PART.key)
        yield Text(
            "The maximum stock keeps {count:,} part(s) under the target: {names}.",
            count=int(short.sum()),
            names=some([names[row] for row in np.flatnonzero(short)]),
        )
    if answer.kit and not table.filled(c.PRICE.key):
        yield Text("There are no prices, so this is the kit with the fewest spares.")
    if answer.kit and not answer.kit.optimal:
        yield NOT_PROVEN.filled(gap=answer.kit.gap)
    yield from answer.demand.history_findings()


def _if_demand_varies(answer: Protection) -> Iterator[Text]:
    if (evidence := answer.demand.evidence_against_poisson) is None:
        return
    variable = Demand(answer.demand.inputs, answer.demand.table, variable=True)
    same_stock = Protection(variable, answer.stock, None)
    try:
        other = _protect(variable)
    except NoAnswerError:
        yield OUT_OF_REACH_IF_VARIABLE.filled(evidence=evidence)
        return
    yield Text(
        "{evidence} With --demand variable, this stock protects the average part to {then:.1%}, "
        "not {now:.1%}, and the plan buys {units:,} units, not {bought:,}.",
        evidence=evidence,
        then=same_stock.part_protection.mean(),
        now=answer.part_protection.mean(),
        units=int(other.buy.sum()),
        bought=int(answer.buy.sum()),
    )
