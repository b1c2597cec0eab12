"""What a table's rows mean: lives or a log, each row's age, and when each vehicle was watched."""

from datetime import date
from functools import cached_property

import numpy as np

from fleetready import life
from fleetready._arguments import Flags, Floats, Integers
from fleetready.life._inputs import numbered
from fleetready_templates._fields import Choice, Field, Value
from fleetready_templates._studies.failures import columns as c
from fleetready_templates._study import Inputs
from fleetready_templates._table import HOURS

# No model allows a failure at age 0, so one on the first day is put at its middle.
_FIRST_DAY = 0.5


def _day(value: Value) -> float:
    return float(value.toordinal()) if isinstance(value, date) else np.nan


class Rows:
    """Every array has a value for each row, and NaN where there is none."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.table = inputs, inputs.tables[c.FORM.key]
        self.events = np.array(self.table.texts(c.EVENT.key))
        self.counts = self.table.numbers(c.COUNT.key)
        self.failed: Flags = self.marked(c.FAILURE) & (self.counts > 0)
        self.dates, self.in_service = self.numbers(c.DATE), self.numbers(c.IN_SERVICE)
        names = [name.casefold() for name in self.table.texts(c.VEHICLE.key)]
        self.lives = self._are_lives(names)
        self.owner: Integers = (
            np.arange(len(names)) if self.lives else numbered("vehicle", names, len(names))[1]
        )

    def _are_lives(self, names: list[str]) -> bool:
        model = self.inputs.value(c.MODEL)
        if model == c.POWER_LAW.key or self.marked(c.START).any():
            return False
        if not (self.has(c.TIME) or self.has(c.ODOMETER) or self.has(c.IN_SERVICE)):
            return False
        if self.has(c.VEHICLE):
            return len(set(names)) == len(names)
        return model == c.WEIBULL.key or not self.marked(c.PREVENTIVE).any()

    def has(self, column: Field) -> bool:
        return self.table.filled(column.key)

    def marked(self, event: Choice) -> Flags:
        return np.asarray(self.events == event.key)

    def numbers(self, column: Field) -> Floats:
        if column in (c.DATE, c.IN_SERVICE):
            return np.array([_day(value) for value in self.table.column(column.key)])
        return self.table.numbers(column.key)

    def of_vehicle(self, pick: np.ufunc, values: Floats, among: Flags | bool = True) -> Floats:
        """The least (`np.fmin`) or greatest (`np.fmax`) value in the rows of each row's vehicle."""
        picked = np.full(self.owner.size, np.nan)
        given = among & ~np.isnan(values)
        pick.at(picked, self.owner[given], values[given])
        return picked[self.owner]

    @property
    def weibull(self) -> bool:
        return self.lives or self.inputs.value(c.MODEL) == c.WEIBULL.key

    @cached_property
    def born(self) -> Floats:
        """The day that each row's vehicle was new: its in-service date, or else its start."""
        if self.has(c.IN_SERVICE):
            return self.of_vehicle(np.fmin, self.in_service)
        return self.of_vehicle(np.fmin, self.dates, self.marked(c.START))

    @cached_property
    def clock(self) -> Field:
        if (chosen := str(self.inputs.value(c.CLOCK))) != c.AUTO.key:
            return c.FORM[chosen]
        if self.has(c.DATE) and self.has(c.IN_SERVICE):
            return c.DATE
        return next(column for column in (c.TIME, c.DATE, c.ODOMETER) if self.has(column))

    @property
    def by_date(self) -> bool:
        return self.clock is c.DATE

    @property
    def aged(self) -> bool:
        """Whether times are ages. Dates alone only give the time since the log began."""
        return not (self.by_date and np.isnan(self.born).all())

    @property
    def unit(self) -> str | None:
        """A key of HOURS, "km", or None where the heading names none."""
        if self.clock is c.TIME:
            return self.table.units.get(c.TIME.key)
        return "day" if self.by_date else "km"

    @property
    def days_in_unit(self) -> float | None:
        """None unless ages are calendar time. Hours are taken to be running hours."""
        hours = HOURS.get(self.unit or "", 0)
        return hours / HOURS["day"] if self.aged and hours >= HOURS["day"] else None

    @cached_property
    def origin(self) -> Floats:
        if not self.by_date:
            return np.zeros(self.owner.size)
        first = np.fmin(np.nanmin(self.dates), _day(self.inputs.value(c.OBSERVED_FROM)))
        return self.born if self.aged else np.full(self.owner.size, first)

    @cached_property
    def on_first_day(self) -> Flags:
        return np.asarray(self.by_date & self.failed & (self.dates == self.origin))

    @cached_property
    def age(self) -> Floats:
        ages = self.numbers(self.clock) - self.origin
        return np.where(self.on_first_day & self.aged, _FIRST_DAY, ages)

    @cached_property
    def own_start(self) -> Floats:
        return self.of_vehicle(np.fmin, self.age, self.marked(c.START))

    @cached_property
    def own_end(self) -> Floats:
        return self.age if self.lives else self.of_vehicle(np.fmax, self.age, self.marked(c.END))

    def _age_on(self, setting: Field) -> Floats:
        return _day(self.inputs.value(setting)) - self.origin

    @cached_property
    def end(self) -> Floats:
        """NaN where it is the vehicle's last row."""
        end = np.maximum(np.fmin(self.own_end, self._age_on(c.OBSERVED_TO)), 0)
        if not self.by_date:
            return end
        last = np.nanmax(self.dates)
        others = self.of_vehicle(np.fmax, self.dates) < last
        return np.where(np.isnan(end) & others, last - self.origin, end)

    @cached_property
    def closes(self) -> Floats:
        return np.where(np.isnan(self.end), self.of_vehicle(np.fmax, self.age), self.end)

    @cached_property
    def start(self) -> Floats:
        """Later than `closes` for a vehicle that left before observation began."""
        return np.fmax(np.fmax(self.own_start, self._age_on(c.OBSERVED_FROM)), 0)

    @cached_property
    def counted(self) -> Flags:
        """The failures within the dates of observation."""
        early = self.age < self._age_on(c.OBSERVED_FROM)
        return np.asarray(self.failed & ~early & ~(self.age > self._age_on(c.OBSERVED_TO)))

    @cached_property
    def expanded(self) -> Integers:
        """Each row's index, once for every life or failure that it stands for."""
        repeats = self.counts if self.lives else np.where(self.failed, self.counts, 1)
        return np.repeat(np.arange(self.owner.size), repeats.astype(np.int64))

    @property
    def days_unknown(self) -> bool:
        """Whether ages in whole weeks, months or years hide which jobs shared a day."""
        coarse = (self.days_in_unit or 0) > 1 and not (self.age % 1).any()
        return coarse and bool(np.isnan(self.dates).any())

    def log(self, *, merge_same_day: bool) -> life.FailureLog:
        rows = self.expanded
        hours = self.numbers(c.REPAIR_TIME) * HOURS[self.table.units.get(c.REPAIR_TIME.key, "hour")]
        if not self.lives:
            hours = hours / np.maximum(self.counts, 1)
        distance = self.numbers(c.ODOMETER) if self.aged else np.full(self.owner.size, np.nan)
        distance = distance - np.nan_to_num(self.of_vehicle(np.fmin, distance, self.age == 0))
        return life.failure_log(
            np.arange(rows.size) if self.lives else self.owner[rows],
            self.age[rows],
            self.counted[rows],
            start=np.minimum(self.start, self.closes)[rows],
            end=self.end[rows],
            repair_hours=hours[rows],
            odometer=distance[rows],
            day=None if np.isnan(self.dates).any() else self.dates[rows],
            merge_same_day=merge_same_day and not self.days_unknown,
        )
