"""The failures study's tables: rates by band, rates by year of age, and the fitted curve."""

import numpy as np

from fleetready import life
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Listing
from fleetready_templates._layout.formats import FINE, HUNDREDTHS, TENTHS, WHOLE, Format
from fleetready_templates._studies.failures.solving import Failures

AMOUNT = Format("#,##0.00", ",.2f", 13)
MTBF, MKBF, MTTR = Text("rates|MTBF"), Text("rates|MKBF"), Text("rates|MTTR")
FAILURES, VEHICLES = Text("rates|Failures"), Text("Vehicles watched")
EXPOSURE = Text("Time watched")
LOW, HIGH = Text("MTBF interval, low"), Text("MTBF interval, high")
OBSERVED, FITTED = Text("curve|Observed"), Text("curve|Fitted")
AGE = Text("Age, in the log's unit")
_ROOM, _CURVE_POINTS = 50, 40
_WITH_UNIT = Text("{label} ({unit})")
_DAYS = _WITH_UNIT.filled(label=Text("Calendar MTBF"), unit=Text("days"))
_KILOMETRES = _WITH_UNIT.filled(label=Text("MKBF"), unit="km")
_HOURS = _WITH_UNIT.filled(label=Text("Repair time"), unit=Text("hours"))


def interval_formulas(exposure: str, failures: str) -> tuple[str, str]:
    """The exact Poisson interval of an MTBF."""
    tail = "(1-set_confidence)/2"
    return (
        f'IFERROR(IF({exposure}="","",2*{exposure}/CHISQ.INV.RT({tail},2*{failures}+2)),"")',
        f'IFERROR(IF(N({failures})=0,"",2*{exposure}/CHISQ.INV({tail},2*{failures})),"")',
    )


def highest_mtbf(band: life.AgeBand) -> float | None:
    return band.mtbf_interval.high if band.mtbf_interval else None


def bands(answer: Failures | None) -> Listing:
    rows = answer.bands if answer else ()
    low, high = interval_formulas("[exposure]", "[failures]")
    columns = [
        Column("start", Text("Age from"), [band.start for band in rows], AMOUNT),
        Column("end", Text("Age to"), [band.end for band in rows], AMOUNT),
        Column("vehicles", VEHICLES, [band.vehicles for band in rows], WHOLE),
        Column("exposure", EXPOSURE, [band.exposure for band in rows], AMOUNT),
        Column("failures", FAILURES, [band.failures for band in rows], WHOLE),
        Column("mtbf", MTBF, [band.mtbf for band in rows], AMOUNT),
        Column("low", LOW, [band.mtbf_at_least for band in rows], AMOUNT, low),
        Column("high", HIGH, [highest_mtbf(band) for band in rows], AMOUNT, high),
        Column("mkbf", _KILOMETRES, [band.mkbf for band in rows], TENTHS),
        Column("mttr", _HOURS, [band.mttr for band in rows], HUNDREDTHS),
    ]
    return Listing("bands", columns, _ROOM)


def years(answer: Failures | None) -> Listing:
    """The effective-life study reads this table by its headings."""
    rows = answer.years if answer else ()
    days = [answer.in_days(year.mtbf) for year in rows] if answer else []
    columns = [
        Column("age", Text("Age"), [year.age for year in rows], WHOLE),
        Column("mtbf", _DAYS, days, TENTHS),
        Column("mkbf", _KILOMETRES, [year.mkbf for year in rows], TENTHS),
        Column("mttr", _HOURS, [year.mttr for year in rows], HUNDREDTHS),
        Column("failures", Text("Failures counted"), [year.failures for year in rows], WHOLE),
    ]
    return Listing("years", columns, _ROOM)


def curve(answer: Failures | None) -> Listing:
    time = observed = fitted = np.empty(0)
    if answer and (whole := answer.curve):
        size = whole.time.size
        kept = np.linspace(0, size - 1, min(size, _CURVE_POINTS)).round().astype(np.int64)
        time, observed = whole.time[kept], whole.observed[kept]
        fitted = fitted if whole.fitted is None else whole.fitted[kept]
    columns = [
        Column("time", AGE, time, AMOUNT),
        Column("observed", OBSERVED, observed, FINE),
        Column("fitted", FITTED, fitted, FINE),
    ]
    return Listing("curve", columns, _CURVE_POINTS)
