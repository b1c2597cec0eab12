"""The failures study as a workbook and a summary."""

from collections.abc import Sequence

from fleetready import life
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import (
    Block,
    Chart,
    Charts,
    Figure,
    Figures,
    Lines,
    LiveLine,
    Mark,
    Page,
    Plot,
    Tone,
    heading,
)
from fleetready_templates._layout.formats import ESTIMATE, FINE, TEXT, THOUSANDTHS, WHOLE, Format
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._studies.failures import columns as c
from fleetready_templates._studies.failures import listings, words
from fleetready_templates._studies.failures.solving import Failures
from fleetready_templates._study import Inputs

_RATE = Format("[<0.001]0.00E+00;0.0000", ".3g")
_BANDS = Text("Rates by band")
_LOG_HINT = Text(
    "A row for each job, with its date, the vehicle's age or its odometer. Give a vehicle that "
    "never failed an end row. For a list of lives, give each its age and failure or end."
)
_YEARS_HINT = Text(
    "The effective-life study reads this sheet. Age 1 is the first year, and a blank means no "
    "failure or no record. It is empty unless the log has in-service dates, or ages in days, "
    "weeks, months or years."
)
_CURVE_HINT = Text(
    "Failures per vehicle up to each age: the mean cumulative number for the power law, and "
    "Kaplan and Meier's share failed for the Weibull."
)
_CHARTS = Charts(
    [
        Chart(
            Text("The fit against the data"),
            listings.AGE,
            Text("Cumulative failures per vehicle"),
            [
                Plot(listings.OBSERVED, "curve_time", "curve_observed", Mark.POINTS),
                Plot(listings.FITTED, "curve_time", "curve_fitted"),
            ],
            y_limits=(0, None),
        ),
        Chart(
            Text("MTBF by band of age"),
            Text("Age at the band's end, in the log's unit"),
            Text("MTBF, in the log's unit"),
            [Plot(listings.MTBF, "bands_end", "bands_mtbf", Mark.POINTS)],
            y_limits=(0, None),
        ),
    ]
)


def pages(inputs: Inputs, answer: Failures | None) -> list[Page | InputPage]:
    table = inputs.tables[c.FORM.key]
    units = {c.REPAIR_TIME.key: "hour"} | ({} if table.filled(c.TIME.key) else {c.TIME.key: "day"})
    unit = Text("Ages, time watched and MTBF are in {unit}.")
    unit_line = [unit.filled(unit=words.unit_words(answer.rows))] if answer else []
    front: list[Block] = [
        _headline(answer),
        Figures([*_rates(answer), *_fit(answer)]),
        _CHARTS,
        heading(Text("The fit at an age, chosen in Settings")),
        _extrapolation(answer),
        Figures(_reading(answer)),
    ]
    return [
        Page(Text("Summary"), front),
        InputPage(table, _LOG_HINT, units=units, least_rows=500),
        Page(_BANDS, [Lines(unit_line, Tone.HINT, "rates_unit"), listings.bands(answer)]),
        Page(Text("By age"), [Lines([_YEARS_HINT], Tone.HINT), listings.years(answer)]),
        Page(Text("Fitted curve"), [Lines([_CURVE_HINT], Tone.HINT), listings.curve(answer)]),
    ]


def summary(inputs: Inputs, answer: Failures) -> Sequence[Block]:
    blocks: list[Block] = [_headline(answer), Figures([*_rates(answer), *_fit(answer)])]
    if c.AT_AGE.key in inputs.stated:
        blocks.append(Figures(_reading(answer)))
    return [*blocks, heading(_BANDS), listings.bands(answer)] if answer.bands else blocks


def _headline(answer: Failures | None) -> Lines:
    sentence = words.headline(answer) if answer else words.QUESTION
    return Lines([sentence], Tone.HEADLINE, "front_headline", room=2)


def _in_unit(answer: Failures | None) -> Text | None:
    return Text("rates|{unit}", unit=words.unit_words(answer.rows)) if answer else None


def _rates(answer: Failures | None) -> list[Figure]:
    band, unit = answer.overall if answer else None, _in_unit(answer)
    low, high = listings.interval_formulas("all_exposure", "all_failures")
    mtbf = 'IF(N(all_failures)=0,"",all_exposure/all_failures)'
    most = listings.highest_mtbf(band) if band else None
    mkbf, mttr = (band.mkbf, band.mttr) if band else (None, None)
    return [
        Figure("all_vehicles", listings.VEHICLES, band.vehicles if band else None, WHOLE),
        Figure(
            "all_exposure", listings.EXPOSURE, band.exposure if band else None, ESTIMATE, note=unit
        ),
        Figure("all_failures", listings.FAILURES, band.failures if band else None, WHOLE),
        Figure("all_mtbf", listings.MTBF, band.mtbf if band else None, ESTIMATE, mtbf, unit),
        Figure("all_low", listings.LOW, band.mtbf_at_least if band else None, ESTIMATE, low, unit),
        Figure("all_high", listings.HIGH, most, ESTIMATE, high, unit),
        Figure(
            "all_mkbf",
            listings.MKBF,
            mkbf,
            ESTIMATE,
            note=None if mkbf is None else Text("rates|km"),
        ),
        Figure(
            "all_mttr", listings.MTTR, mttr, ESTIMATE, note=None if mttr is None else Text("hours")
        ),
    ]


def _fit(answer: Failures | None) -> list[Figure]:
    fit, trend = (answer.fit, answer.trend) if answer else (None, None)
    laplace = trend if trend and trend.test == "laplace" else None
    model = shapes = scales = None
    if answer and fit:
        model = (c.WEIBULL if answer.rows.weibull else c.POWER_LAW).label
        shapes = Text(
            "{interval}. Above 1, failures quicken with age.",
            interval=_interval(answer, fit.shape_interval),
        )
        scales = Text(
            "{unit}; {interval}",
            unit=words.unit_words(answer.rows),
            interval=_interval(answer, fit.scale_interval),
        )
    return [
        Figure("fit_model", c.MODEL.label, model, TEXT),
        Figure(
            "fit_shape", Text("fit|Shape"), fit.shape if fit else None, THOUSANDTHS, note=shapes
        ),
        Figure("fit_scale", Text("fit|Scale"), fit.scale if fit else None, ESTIMATE, note=scales),
        Figure(
            "fit_test",
            Text("Test of shape 1: p-value"),
            fit.p_value if fit else None,
            FINE,
            note=Text("The smaller, the surer that the rate changes with age.") if fit else None,
        ),
        Figure(
            "fit_laplace",
            Text("Laplace's test: p-value"),
            laplace.p_value if laplace else None,
            FINE,
            note=Text("The same question, within each vehicle's own history.") if laplace else None,
        ),
    ]


def _interval(answer: Failures, interval: life.Interval) -> Text:
    return Text(
        "fit|{confidence:.4g}% interval {low} to {high}",
        confidence=100 * answer.rows.inputs.number(c.CONFIDENCE),
        low=words.amount(interval.low),
        high=words.amount(interval.high),
    )


def _extrapolation(answer: Failures | None) -> LiveLine:
    beyond = answer and answer.fit and answer.age_read > answer.oldest
    return LiveLine(
        'IF(N(at_age)>N(at_oldest),{beyond},"")',
        words.EXTRAPOLATED if beyond else "",
        {"beyond": words.EXTRAPOLATED},
    )


def _reading(answer: Failures | None) -> list[Figure]:
    fitted = answer if answer and answer.fit else None
    reading, unit = fitted.reading if fitted else None, _in_unit(fitted)
    total = "(at_age/fit_scale)^fit_shape"
    return [
        Figure(
            "at_oldest",
            Text("Oldest age observed"),
            fitted.oldest if fitted else None,
            ESTIMATE,
            note=unit,
        ),
        Figure(
            "at_age",
            c.AT_AGE.label,
            fitted.age_read if fitted else None,
            ESTIMATE,
            'IF(fit_shape="","",IF(ISNUMBER(set_at_age),set_at_age,at_oldest))',
            unit,
        ),
        Figure(
            "at_rate",
            Text("Failure rate at that age"),
            reading.failure_rate if reading else None,
            _RATE,
            f'IFERROR(IF(at_age="","",fit_shape/at_age*{total}),"")',
            Text("for a vehicle, in one unit of age") if fitted else None,
        ),
        Figure(
            "at_total",
            Text("Failures per vehicle by then"),
            reading.cumulative_failures if reading else None,
            THOUSANDTHS,
            f'IFERROR(IF(at_age="","",IF(fit_model={{weibull}},1-EXP(-({total})),{total})),"")',
            words={"weibull": c.WEIBULL.label},
        ),
    ]
