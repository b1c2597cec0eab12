"""Each group's economic life, whether the groups differ, and the budget split."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetready import NoAnswerError, life
from fleetready.life._groups import FEWEST_IN_GROUP
from fleetready_templates._language import Text
from fleetready_templates._problems import Problem, UserError
from fleetready_templates._refusals import explain
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life.preparing import group_fact
from fleetready_templates._study import Inputs, Progress
from fleetready_templates._table import Table

ALL_VEHICLES = Text("costs|All vehicles")


@dataclass(frozen=True)
class Trend:
    line: life.Line
    optimum: life.EconomicLife
    paper_interval: life.Interval
    # Or why there is none.
    bootstrap: life.BootstrapLife | Text


@dataclass(frozen=True)
class Group:
    # Empty where the costs name no groups.
    name: str
    rows: Sequence[int]
    records: life.CostRecords
    has_salvage: bool
    price: float
    fleet_size: float
    yearly_distance: float | None
    periods_per_year: int
    recorded: life.EconomicLife
    trend: Trend | None = None
    # Why a trend that was asked for gives no life.
    no_trend: Text | None = None

    @property
    def label(self) -> Text | str:
        return self.name or ALL_VEHICLES

    @property
    def periods(self) -> int:
        return self.records.mean_cost.size

    @property
    def best(self) -> life.EconomicLife:
        return self.trend.optimum if self.trend else self.recorded

    @property
    def extrapolated(self) -> bool:
        return self.best.life > self.periods

    @property
    def years(self) -> float:
        return self.best.life / self.periods_per_year

    @property
    def kilometres(self) -> float | None:
        return self.yearly_distance and self.years * self.yearly_distance

    @property
    def life_cycle_cost(self) -> float:
        return self.best.eac / float(life.capital_recovery_factor(self.best.rate, self.best.life))

    @cached_property
    def one_more_year(self) -> life.CostOfKeeping | None:
        """None where the curve ends within that year."""
        try:
            return life.cost_of_keeping(self.best, self.periods_per_year)
        except NoAnswerError:
            return None

    @property
    def extra_year_cost(self) -> float | None:
        return self.one_more_year.excess if self.one_more_year else None

    @cached_property
    def by_average_cost(self) -> life.EconomicLife:
        return life.average_cost_life(self.price, self.records.mean_cost)

    @cached_property
    def by_cumulative_cost(self) -> life.CumulativeMaintenanceLife:
        return life.cumulative_maintenance_life(self.price, self.records.mean_cost)


@dataclass(frozen=True)
class Lives:
    groups: Sequence[Group]
    # The groups with vehicles enough to be compared, and the result or why there is none.
    compared: Sequence[Group]
    comparison: life.GroupComparison | Text
    # Of one vehicle, at the ages that every group has.
    yearly_costs: Sequence[float]
    # None where nothing was spent.
    budget: life.MaintenanceSplit | None


def solve(inputs: Inputs, progress: Progress) -> Lives:
    progress(Text("Finding the economic life"))
    table = inputs.tables[c.COSTS.key]
    groups: list[Group] = []
    problems = []
    for name, rows in table.rows_by(c.GROUP.key).items():
        try:
            groups.append(_group(inputs, name, rows))
        except NoAnswerError as error:
            problems.append(_located(error, table.only(rows), name))
    if problems:
        raise UserError(*problems)
    if inputs.value(c.TREND):
        # Records too short in every group are refused; one short group is only noted.
        longest = max(groups, key=lambda group: group.periods)
        life.fit_cost_trend(longest.recorded.rate, longest.records.mean_cost)
        groups = [_with_trend(group) for group in groups]
    shared = min(group.periods for group in groups)
    yearly = [float(g.records.mean_cost[:shared].mean()) * g.periods_per_year for g in groups]
    sizes, budget = [group.fleet_size for group in groups], inputs.optional_number(c.BUDGET)
    split = life.split_maintenance_budget(sizes, yearly, budget=budget) if any(yearly) else None
    compared = [group for group in groups if len(group.records.vehicles) >= FEWEST_IN_GROUP]
    return Lives(groups, compared, _comparison(compared), yearly, split)


def _group(inputs: Inputs, name: str, rows: Sequence[int]) -> Group:
    table = inputs.tables[c.COSTS.key].only(rows)
    salvage = table.numbers(c.SALVAGE.key)
    records = life.cost_records(
        [vehicle.lower() for vehicle in table.texts(c.VEHICLE.key)],
        table.numbers(c.PERIOD.key),
        table.numbers(c.COST.key),
        salvage,
        at_gap="stop" if inputs.value(c.STOP_AT_GAP) else "refuse",
    )
    price, per_year = group_fact(inputs, name, c.PRICE), int(inputs.number(c.PERIODS_PER_YEAR))
    assert price is not None
    rate = inputs.number(c.RATE) / per_year
    used = table.numbers(c.PERIOD.key) <= records.mean_cost.size
    return Group(
        name=name,
        rows=rows,
        records=records,
        has_salvage=not np.isnan(salvage[used]).all(),
        price=price,
        fleet_size=group_fact(inputs, name, c.FLEET_SIZE) or len(records.vehicles),
        yearly_distance=group_fact(inputs, name, c.YEARLY_DISTANCE),
        periods_per_year=per_year,
        recorded=life.economic_life(price, rate, records.mean_cost, records.salvage),
    )


def about(group: Text | str, words: Text) -> Text:
    return Text("{group}: {finding}", group=group, finding=words) if group else words


def _located(error: NoAnswerError, rows: Table, name: str) -> Problem:
    """At the group's first row that has the period in question, or the next one after it."""
    periods = rows.numbers(c.PERIOD.key)
    row = int(np.where(periods >= error.facts.get("period", 1), periods, np.inf).argmin())
    column = c.SALVAGE if error.reason == "salvage_missing" else c.PERIOD
    return rows.problem(about(name, explain(error)), column.key, row)


def _with_trend(group: Group) -> Group:
    rate = group.recorded.rate
    try:
        line = life.fit_cost_trend(rate, group.records.mean_cost)
        optimum = life.trend_life(group.price, rate, line.intercept, line.slope).optimum
        if optimum is None:
            raise NoAnswerError("costs_not_rising", slope=line.slope)
        interval = life.inverse_prediction_interval(line, optimum.life)
    except NoAnswerError as error:
        return replace(group, no_trend=explain(error))
    bootstrap: life.BootstrapLife | Text
    try:
        bootstrap = life.bootstrap_life(group.price, rate, group.records)
    except NoAnswerError as error:
        bootstrap = explain(error)
    return replace(group, trend=Trend(line, optimum, interval, bootstrap))


def _comparison(groups: Sequence[Group]) -> life.GroupComparison | Text:
    try:
        return life.compare_groups([group.records for group in groups])
    except NoAnswerError as error:
        place = error.facts.get("group")
        return about("" if place is None else groups[place].name, explain(error))
