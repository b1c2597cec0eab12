"""The rates, the fit and the test for trend."""

import math
from contextlib import suppress
from dataclasses import dataclass

from fleetready import NoAnswerError, life
from fleetready.life._failure_curves import (
    FailureCurve,
    cumulative_failures,
    failure_curve,
    first_failures,
)
from fleetready_templates._language import Text
from fleetready_templates._problems import UserError
from fleetready_templates._refusals import explain
from fleetready_templates._studies.failures import columns as c
from fleetready_templates._studies.failures.rows import Rows
from fleetready_templates._study import Inputs, Progress
from fleetready_templates._table import HOURS

_YEAR = HOURS["year"] / HOURS["day"]
_USUAL_BANDS, _YEARLY_FROM = 10, 4
_NO_AGES = Text(
    "The log does not say when the vehicles were new, so their ages and MKBF are unknown. Add "
    "in-service dates."
)


@dataclass(frozen=True)
class Trend:
    test: str
    p_value: float
    # "rising", "falling", "none" where chance could explain it, or "unclear" where tests differ.
    direction: str


@dataclass(frozen=True)
class Reading:
    """What the fit says at an age."""

    age: float
    failure_rate: float
    cumulative_failures: float
    extrapolated: bool


@dataclass(frozen=True)
class Failures:
    rows: Rows
    # With a vehicle's jobs on one day as one.
    log: life.FailureLog
    overall: life.AgeBand
    bands: tuple[life.AgeBand, ...]
    # Empty unless ages are calendar time.
    years: tuple[life.AgeBand, ...]
    # The fit, or why there is none.
    outcome: life.FailureFit | Text
    # With same-day jobs counted the other way, where that differs.
    other_fit: life.FailureFit | None
    trend: Trend | None
    curve: FailureCurve | None

    @property
    def fit(self) -> life.FailureFit | None:
        return None if isinstance(self.outcome, Text) else self.outcome

    @property
    def oldest(self) -> float:
        return float(self.log.end.max())

    @property
    def age_read(self) -> float:
        return self.rows.inputs.optional_number(c.AT_AGE) or self.oldest

    @property
    def reading(self) -> Reading | None:
        age = self.age_read
        if fit := self.fit:
            with suppress(NoAnswerError):
                rate = life.failure_intensity(age, fit.shape, fit.scale)
                total = cumulative_failures(age, fit.shape, fit.scale, lives=self.rows.weibull)
                return Reading(age, float(rate), float(total), age > self.oldest)
        return None

    def in_days(self, time: float | None) -> float | None:
        return time and time * (self.rows.days_in_unit or math.nan)


def solve(inputs: Inputs, progress: Progress) -> Failures:
    rows, confidence = Rows(inputs), inputs.number(c.CONFIDENCE)
    log = _log(rows)
    (overall,) = life.failure_rates(log, confidence=confidence)
    if not rows.aged:
        trend = _trend(rows, log, None)
        return Failures(rows, log, overall, (), (), _NO_AGES, None, trend, None)
    year = rows.days_in_unit and _YEAR / rows.days_in_unit
    width = inputs.optional_number(c.BAND) or _usual_width(overall.end, year)
    bands = life.failure_rates(log, width, confidence=confidence)
    years = life.failure_rates(log, year, confidence=confidence) if year else ()
    logs = [rows.log(merge_same_day=False), log] if log.merged_jobs else [log]
    if inputs.value(c.MERGE):
        logs.reverse()
    if rows.weibull:
        logs = [first_failures(log)]
    outcome, *others = (_fit(each, confidence) for each in logs)
    fit = None if isinstance(outcome, Text) else outcome
    other = next((each for each in others if not isinstance(each, Text)), None)
    curve = failure_curve(logs[0], fit, lives=rows.weibull)
    return Failures(rows, log, overall, bands, years, outcome, other, _trend(rows, log, fit), curve)


def _log(rows: Rows) -> life.FailureLog:
    try:
        return rows.log(merge_same_day=True)
    except NoAnswerError as error:
        if "index" not in error.facts:
            raise
        column = c.ODOMETER if error.reason == "odometer_runs_backwards" else rows.clock
        row = int(rows.expanded[error.facts["index"]])
        raise UserError(rows.table.problem(explain(error), column.key, row)) from error


def _usual_width(oldest: float, year: float | None) -> float:
    if year and oldest >= _YEARLY_FROM * year:
        return year
    power = 10.0 ** math.floor(math.log10(oldest / _USUAL_BANDS))
    return next(step * power for step in (1, 2, 5, 10, 20) if step * power * _USUAL_BANDS >= oldest)


def _fit(log: life.FailureLog, confidence: float) -> life.FailureFit | Text:
    try:
        return life.fit_power_law(log, confidence=confidence)
    except NoAnswerError as error:
        return explain(error)


def _trend(rows: Rows, log: life.FailureLog, fit: life.FailureFit | None) -> Trend | None:
    if rows.weibull:
        if fit is None:
            return None
        test, p_value, rising = "shape", fit.p_value, fit.shape > 1
    else:
        try:
            laplace = life.laplace_trend(log)
        except NoAnswerError:
            return None
        test, p_value, rising = "laplace", laplace.p_value, laplace.statistic > 0
        # Laplace's test looks within each window, so it misses what only old against new shows.
        if fit and not _is_clear(rows, p_value) and _is_clear(rows, fit.p_value):
            return Trend(test, p_value, "unclear")
    direction = "rising" if rising else "falling"
    return Trend(test, p_value, direction if _is_clear(rows, p_value) else "none")


def _is_clear(rows: Rows, p_value: float) -> bool:
    return p_value < 1 - rows.inputs.number(c.CONFIDENCE)
