"""Each part's demand, on the clock of the period column, from whichever columns give it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetready import spares
from fleetready._arguments import Flags, Floats
from fleetready_templates._fields import Field
from fleetready_templates._language import Text, some
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._study import Inputs
from fleetready_templates._table import HOURS, Table
from fleetready_templates._time_units import TIMED, hours_in

# With no history to test, a ratio above this is plainly not Poisson.
_LUMPY_RATIO = 1.5


def optional_numbers(table: Table, column: Field) -> Floats:
    """The column, or NaN throughout where this study's form does not have it."""
    return table.numbers(column.key) if column in table.form.fields else np.full(len(table), np.nan)


def timed_keys(table: Table) -> list[str]:
    return [column.key for column in table.form.fields if column.kind in TIMED]


def fitted_units(inputs: Inputs, table: Table) -> Floats:
    return inputs.number(c.SYSTEMS) * table.numbers(c.QUANTITY.key)


def in_period_units(table: Table, column: Field) -> float:
    """One unit of this column's time, in units of the period column."""
    return hours_in(table, column.key) / hours_in(table, c.PERIOD.key)


def history_periods(table: Table) -> float:
    """How many periods of the history make one unit of the period column."""
    unit = table.series.unit if table.series else None
    return hours_in(table, c.PERIOD.key) / HOURS[unit] if unit else 1.0


def typed_rates(inputs: Inputs, table: Table) -> Mapping[Field, Floats]:
    """The site's demand rate by each column that can give it, first choice first."""
    running = fitted_units(inputs, table) * inputs.number(c.UTILISATION)
    with np.errstate(over="ignore"):
        rates = {
            c.DEMAND_RATE: table.numbers(c.DEMAND_RATE.key),
            c.FAILURE_RATE: table.numbers(c.FAILURE_RATE.key) * running,
            c.MTBF: running / table.numbers(c.MTBF.key),
        }
        return {column: rate / in_period_units(table, column) for column, rate in rates.items()}


def uses_history(table: Table) -> Flags:
    sources = (c.RELIABILITY, c.DEMAND_RATE, c.FAILURE_RATE, c.MTBF)
    return np.asarray(np.isnan([optional_numbers(table, column) for column in sources]).all(axis=0))


@dataclass(frozen=True)
class StockLimits:
    on_hand: Floats
    least: Floats
    most: Floats


@dataclass(frozen=True)
class Demand:
    """Every array has a value for each row of `table`, whose rows must all be complete."""

    inputs: Inputs
    table: Table
    variable: bool

    @classmethod
    def chosen(cls, inputs: Inputs, table: Table) -> "Demand":
        return cls(inputs, table, inputs.value(c.DEMAND) == c.VARIABLE.key)

    @cached_property
    def observed(self) -> Flags:
        series = self.table.series
        return series.observed if series else np.zeros(len(self.table), bool)

    @cached_property
    def history(self) -> Floats | None:
        """The rows that have one."""
        series = self.table.series
        return series.values[self.observed] if series and self.observed.any() else None

    @cached_property
    def estimate(self) -> spares.DemandEstimate | None:
        return None if self.history is None else spares.estimate_demand(self.history)

    @cached_property
    def history_rate(self) -> Floats:
        rate = np.full(len(self.table), np.nan)
        if estimate := self.estimate:
            chosen = estimate.rate if self.variable else estimate.mean
            rate[self.observed] = chosen * history_periods(self.table)
        return rate

    @cached_property
    def history_ratio(self) -> Floats:
        ratio = np.full(len(self.table), np.nan)
        if self.estimate:
            horizon = np.nan_to_num(self.period[self.observed]) * history_periods(self.table)
            ratio[self.observed] = self.estimate.variance_to_mean_over(horizon)
        return ratio

    @cached_property
    def period(self) -> Floats:
        return self.table.numbers(c.PERIOD.key)

    @cached_property
    def rate(self) -> Floats:
        return _first_given(*typed_rates(self.inputs, self.table).values(), self.history_rate)

    @cached_property
    def mean(self) -> Floats:
        reliability = optional_numbers(self.table, c.RELIABILITY)
        by_reliability = spares.failures_from_reliability(
            np.nan_to_num(reliability, nan=1.0), quantity=fitted_units(self.inputs, self.table)
        )
        return np.where(np.isnan(reliability), self.rate * self.period, by_reliability)

    @cached_property
    def ratio(self) -> Floats:
        ones = np.ones(len(self.table))
        typed = np.array(self.table.values.get(c.RATIO.key, ones * np.nan), dtype=np.float64)
        return (
            np.maximum(_first_given(typed, self.history_ratio, ones), 1) if self.variable else ones
        )

    @cached_property
    def stock_limits(self) -> StockLimits:
        numbers = self.table.numbers
        return StockLimits(
            numbers(c.ON_HAND.key), numbers(c.MIN_STOCK.key), numbers(c.MAX_STOCK.key)
        )

    @cached_property
    def evidence_against_poisson(self) -> Text | None:
        """Only where the user has left the model to us."""
        if c.DEMAND.key in self.inputs.stated:
            return None
        if self.history is not None and (check := spares.check_poisson(self.history)).rejected:
            return Text(
                "Poisson demand was assumed, but the history rejects it "
                "({rejected:,} of {tested:,} parts tested).",
                rejected=check.parts_rejected,
                tested=check.parts_tested,
            )
        if lumpy := int((self.table.numbers(c.RATIO.key) > _LUMPY_RATIO).sum()):
            return Text(
                "Poisson demand was assumed, but the variance is over {ratio} times the mean for "
                "{lumpy:,} of {count:,} parts.",
                ratio=_LUMPY_RATIO,
                lumpy=lumpy,
                count=len(self.table),
            )
        return None

    def history_findings(self) -> Iterator[Text]:
        if (estimate := self.estimate) is None:
            return
        names = np.array(self.table.texts(c.PART.key), dtype=object)[self.observed]
        for found, finding in (
            (
                estimate.returned > 0,
                Text("Returns were set against earlier issues for {count:,} part(s): {names}."),
            ),
            (
                estimate.unmatched_returns > 0,
                Text("Returns with no earlier issue were ignored for {count:,} part(s): {names}."),
            ),
            (
                estimate.first_period > 0,
                Text("{count:,} part(s) started late, and (is/are) measured from there: {names}."),
            ),
            (
                estimate.without_demand,
                Text("{count:,} part(s) had no demand in the whole history: {names}."),
            ),
        ):
            if found.any():
                yield finding.filled(count=int(found.sum()), names=some(names[found].tolist()))


def _first_given(*choices: Floats) -> Floats:
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result
