"""The ages of the vehicles in a roster, or in a table of their records."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from fleetready import life
from fleetready._arguments import Floats
from fleetready_templates._language import Text
from fleetready_templates._refusals import REASONS
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._study import Inputs, RowFault
from fleetready_templates._table import Table


def as_of(inputs: Inputs) -> date | None:
    day = inputs.value(s.AS_OF)
    return day if isinstance(day, date) else None


def vehicle_ages(table: Table, today: date | None) -> Floats:
    """From the date where a row has one; NaN where that gives no age on `today`."""
    ages = table.numbers(c.AGE.key)
    for row, day in enumerate(table.column(c.IN_SERVICE.key)):
        if isinstance(day, date):
            ages[row] = life.service_ages([day], today)[0] if today and day <= today else np.nan
    return ages


def vehicle_faults(table: Table, today: date | None) -> Iterator[RowFault]:
    seen: set[str] = set()
    counts = table.values.get(c.COUNT.key) or [None] * len(table)
    for row, name in enumerate(table.texts(c.VEHICLE.key)):
        # Beside a count, the name is a type of vehicle.
        if name and counts[row] is None:
            if name.casefold() in seen:
                fault = Text('Vehicle "{name}" is listed twice. Keep one row for it.', name=name)
                yield row, c.VEHICLE.key, fault
            seen.add(name.casefold())
    for row, day in enumerate(table.column(c.IN_SERVICE.key)):
        if isinstance(day, date) and today and day > today:
            fault = REASONS["not_yet_in_service"].filled(in_service=day, as_of=today)
            yield row, c.IN_SERVICE.key, fault


def off_the_curve(
    table: Table, today: date | None, curve: life.AvailabilityCurve
) -> list[RowFault]:
    ages, held = vehicle_ages(table, today), table.numbers(c.COUNT.key) > 0
    first, last = int(curve.ages[0]), int(curve.ages[-1])
    dates = table.column(c.IN_SERVICE.key)
    return [
        (
            row,
            c.AGE.key if dates[row] is None else c.IN_SERVICE.key,
            REASONS["older_than_curve" if ages[row] > last else "younger_than_curve"].filled(
                age=int(ages[row]), first_age=first, last_age=last
            ),
        )
        for row in np.flatnonzero(held & ((ages < first) | (ages > last))).tolist()
    ]
