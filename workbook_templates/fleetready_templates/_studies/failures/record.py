"""The failures study as JSON."""

from collections.abc import Mapping
from dataclasses import asdict

from fleetready import life
from fleetready_templates._studies.failures import columns as c
from fleetready_templates._studies.failures.solving import Failures
from fleetready_templates._study import Inputs


def record(inputs: Inputs, answer: Failures) -> Mapping[str, object]:
    rows, fit, other, reading = answer.rows, answer.fit, answer.other_fit, answer.reading
    return {
        "model": (c.WEIBULL if rows.weibull else c.POWER_LAW).key,
        "unit": rows.unit,
        "shape": fit and fit.shape,
        "scale": fit and fit.scale,
        "shape_interval": fit and [fit.shape_interval.low, fit.shape_interval.high],
        "scale_interval": fit and [fit.scale_interval.low, fit.scale_interval.high],
        "shape_p_value": fit and fit.p_value,
        "failures_fitted": fit and fit.failures,
        "no_fit": None if fit else answer.outcome,
        "confidence": inputs.number(c.CONFIDENCE),
        "trend": answer.trend and asdict(answer.trend),
        "at_age": reading and asdict(reading),
        "merged_jobs": answer.log.merged_jobs,
        "other_fit": other and {"shape": other.shape, "scale": other.scale},
        **_rates(answer.overall),
        "bands": [{"start": band.start, "end": band.end, **_rates(band)} for band in answer.bands],
        "ages": [
            {
                "age": year.age,
                "failures": year.failures,
                "mtbf": answer.in_days(year.mtbf),
                "mkbf": year.mkbf,
                "mttr": year.mttr,
            }
            for year in answer.years
        ],
    }


def _rates(band: life.AgeBand) -> dict[str, object]:
    return {
        "vehicles": band.vehicles,
        "exposure": band.exposure,
        "failures": band.failures,
        "mtbf": band.mtbf,
        "mtbf_interval": [band.mtbf_at_least, band.mtbf_interval and band.mtbf_interval.high],
        "mkbf": band.mkbf,
        "mttr": band.mttr,
    }
