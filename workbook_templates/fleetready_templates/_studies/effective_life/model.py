"""From the table by age and the settings to one vehicle's availability curve."""

from collections.abc import Mapping
from dataclasses import dataclass

from fleetready import NoAnswerError, life
from fleetready_templates._fields import Field
from fleetready_templates._language import Text
from fleetready_templates._problems import UserError
from fleetready_templates._refusals import explain
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._study import Inputs
from fleetready_templates._table import HOURS

CALENDAR_DAYS = 365.25
# The unit of a column whose heading names none.
USUAL_UNITS = {c.MTBF.key: "day", c.CALENDAR_MTBF.key: "day", c.MTTR.key: "hour"}


@dataclass(frozen=True)
class Model:
    curve: life.AvailabilityCurve
    # The columns that the curve rests on, each in the unit of its heading.
    profiles: Mapping[str, life.AgeProfile]
    # None where availability is given directly.
    reliability: life.Reliability | None


def line_count(inputs: Inputs) -> int:
    smoothing = inputs.value(s.SMOOTHING)
    if smoothing is None:
        return 2 if s.SPLIT_AGE.key in inputs.stated else 0
    return [choice.key for choice in s.SMOOTHINGS].index(str(smoothing))


def columns_used(inputs: Inputs) -> list[Field]:
    table = inputs.tables["curve"]
    if table.filled(c.AVAILABILITY.key):
        return [c.AVAILABILITY]
    wanted = [c.MTBF, c.CALENDAR_MTBF]
    wanted += [c.MKBF] * (s.DISTANCE.key in inputs.stated)
    wanted += [c.MTTR] * (s.MTTR.key not in inputs.stated)
    return [column for column in wanted if table.filled(column.key)]


def unit_of(inputs: Inputs, column: Field) -> str:
    return inputs.tables["curve"].units.get(column.key, USUAL_UNITS[column.key])


def on_calendar(inputs: Inputs, column: Field) -> bool:
    return column is c.CALENDAR_MTBF or inputs.value(s.CLOCK) == s.CALENDAR.key


def units_a_year(inputs: Inputs, column: Field) -> float:
    """How many of an MTBF's units of time a vehicle can fail in, each year."""
    unit = unit_of(inputs, column)
    if on_calendar(inputs, column):
        return CALENDAR_DAYS * HOURS["day"] / HOURS[unit]
    if unit == "day":
        return inputs.number(s.WORKING_DAYS)
    return inputs.number(s.WORKING_HOURS) / HOURS[unit]


def last_age(inputs: Inputs, data_end: int) -> int:
    return max(data_end, int(inputs.optional_number(s.EXTEND_TO) or 0))


def model_of(inputs: Inputs) -> Model:
    """The inputs must have passed `check_curve`."""
    used = columns_used(inputs)
    profiles = {column.key: _profile(inputs, column) for column in used}
    ends = [int(profile.ages[-1]) for key, profile in profiles.items() if key != c.MTTR.key]
    end = last_age(inputs, max(ends))
    if given := profiles.get(c.AVAILABILITY.key):
        curve = life.availability_curve(
            given.ages,
            given.observed,
            lines=len(given.lines),
            split_age=given.split_age,
            last_age=end,
        )
        return Model(curve, profiles, None)
    year = life.WorkingYear(
        hours=inputs.number(s.WORKING_HOURS),
        days=inputs.number(s.WORKING_DAYS),
        preventive_hours=inputs.number(s.PREVENTIVE_HOURS),
    )
    # The core takes an MTBF in working days.
    timed = [
        _profile(inputs, column, year.days / units_a_year(inputs, column))
        for column in (c.MTBF, c.CALENDAR_MTBF)
        if column in used
    ]
    reliability = life.Reliability(
        mttr=_profile(inputs, c.MTTR, HOURS[unit_of(inputs, c.MTTR)])
        if c.MTTR in used
        else inputs.number(s.MTTR),
        mtbf=next(iter(timed), None),
        mkbf=profiles.get(c.MKBF.key),
        distance=inputs.optional_number(s.DISTANCE),
        year=year,
    )
    return Model(life.reliability_curve(reliability, last_age=end), profiles, reliability)


def _profile(inputs: Inputs, column: Field, scale: float = 1) -> life.AgeProfile:
    table = inputs.tables["curve"]
    # A falling line would bring the repair time to zero, and availability to 100%.
    lines = 0 if column is c.MTTR else line_count(inputs)
    split = inputs.optional_number(s.SPLIT_AGE) if lines == 2 else None
    try:
        return life.age_profile(
            table.numbers(c.AGE.key),
            table.numbers(column.key) * scale,
            lines=lines,
            split_age=None if split is None else int(split),
        )
    except NoAnswerError as error:
        fault = Text("{name} – {fault}", name=column.label, fault=explain(error))
        raise UserError(table.problem(fault, column.key)) from error
