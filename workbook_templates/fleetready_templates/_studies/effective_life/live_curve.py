"""Live formulas for a vehicle's availability at each age, and for its life."""

from dataclasses import replace

import numpy as np

from fleetready import life
from fleetready._arguments import Floats, Integers
from fleetready.life._line import ROUNDING
from fleetready_templates._language import Text
from fleetready_templates._layout.accepted import NO, YES
from fleetready_templates._layout.blocks import Column, Figure, Listing
from fleetready_templates._layout.formats import GENERAL, PERCENT, TEXT, WHOLE
from fleetready_templates._life_words import AT_LEAST, EXTRAPOLATED, NO_LIFE, life_cell
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life import words
from fleetready_templates._studies.effective_life.listings import MEETS, VEHICLE_LIFE
from fleetready_templates._studies.effective_life.live_profiles import (
    PROFILED,
    basis_code,
    in_use,
    profile_columns,
)
from fleetready_templates._studies.effective_life.model import (
    CALENDAR_DAYS,
    Model,
    line_count,
    units_a_year,
)
from fleetready_templates._study import Inputs
from fleetready_templates._table import HOURS

BASIS = Text("Basis")
BY_TIME, BY_DISTANCE = Text("Availability from MTBF"), Text("Availability from MKBF")
_LEAST_ROWS = 61
_DAY = f"{HOURS['day']:g}"
_WORDS = {"yes": YES, "no": NO, **{f"basis{i}": basis for i, basis in enumerate(words.BASES)}}
_READY = (
    "IF(inputs_ready=0,0,IF(AND(SUMPRODUCT(ISNUMBER(ages_age)*(COUNTIF(ages_age,ages_age)>1))=0,"
    "OR(COUNT(ages_availability)>0,AND("
    'COUNT(ages_mtbf,ages_calendar_mtbf)+COUNT(ages_mkbf)*(set_yearly_distance<>"")>0,'
    "COUNT(ages_mtbf)*COUNT(ages_calendar_mtbf)=0,set_preventive_hours<=set_working_hours,"
    f"OR(COUNT(ages_mtbf)=0,set_mtbf_clock={{calendar}},ages_mtbf_hours<={_DAY}),"
    'OR(set_mttr<>"",AND(COUNT(ages_mttr)>0,ages_mttr_hours<=1))))),1,0))'
)
_UNITS_A_YEAR = (
    f"IF({in_use(c.CALENDAR_MTBF)},curve_calendar*{_DAY}/ages_calendar_mtbf_hours,"
    f"IF({in_use(c.MTBF)},IF(set_mtbf_clock={{calendar}},curve_calendar*{_DAY}/ages_mtbf_hours,"
    f'IF(ages_mtbf_hours={_DAY},set_working_days,set_working_hours/ages_mtbf_hours)),""))'
)


def curve_figures(inputs: Inputs, model: Model | None) -> list[Figure]:
    timed = [f for f in (c.MTBF, c.CALENDAR_MTBF) if model and f.key in model.profiles]
    measures = len(c.MEASURES)
    first, last = (
        f"INDEX(lines_{key},1):INDEX(lines_{key},{measures})" for key in ("first", "last")
    )
    figures = [
        Figure(
            "curve_ready",
            Text("The curve can be drawn (1 = yes)"),
            int(model is not None),
            WHOLE,
            _READY,
        ),
        Figure(
            "curve_lines",
            Text("Lines fitted"),
            line_count(inputs),
            WHOLE,
            'IF(set_smoothing={one},1,IF(OR(set_smoothing={two},AND(set_smoothing="",'
            'set_split_age<>"")),2,0))',
        ),
        Figure("curve_calendar", Text("Calendar days a year"), CALENDAR_DAYS),
        Figure(
            "curve_units",
            Text("Units of the MTBF in a year"),
            units_a_year(inputs, timed[0]) if timed else None,
            GENERAL,
            _UNITS_A_YEAR,
        ),
        Figure(
            "curve_first",
            Text("First age"),
            model.curve.ages[0] if model else None,
            WHOLE,
            f'IF(curve_ready=1,MIN(1,{first}),"")',
        ),
        Figure(
            "curve_last",
            Text("Last age"),
            model.curve.ages[-1] if model else None,
            WHOLE,
            f'IF(curve_ready=1,MAX(N(set_extend_to),{last}),"")',
        ),
        Figure(
            "curve_whole",
            Text("Every age has an availability (1 = yes)"),
            int(model is not None),
            WHOLE,
            "IF(curve_ready=1,1*(COUNT(curve_availability)=curve_last-curve_first+1),0)",
        ),
    ]
    said = {
        "calendar": s.CALENDAR.label,
        "one": s.SMOOTHINGS[1].label,
        "two": s.SMOOTHINGS[2].label,
    }
    return [replace(figure, words=said) for figure in figures]


def curve_listing(inputs: Inputs, model: Model | None, counts: Integers | None) -> Listing:
    curve, target = model.curve if model else None, inputs.number(s.TARGET)
    ages = curve.ages if curve else np.empty(0, dtype=np.int64)
    shares = curve.availability if curve else np.empty(0)
    by_time, by_distance = (curve.by_age, curve.by_distance) if curve else (None, None)
    held = np.zeros(ages.size) if counts is None else counts.astype(np.float64)
    rows = max(_LEAST_ROWS, ages.size)
    between = 'IF([mtbf_below]="",[calendar_mtbf_used],[mtbf_used])'
    # Times 1, a missing figure is an error; MIN alone would pass over it.
    smaller = (
        f"IF({in_use(c.AVAILABILITY)},MIN(1,1*[availability_used]),"
        f'MIN(IF(curve_units="",1,1*[by_time]),IF({in_use(c.MKBF)},1*[by_distance],1)))'
    )
    basis = f"CHOOSE(1+MAX({','.join(map(basis_code, PROFILED))}),{{basis0}},{{basis1}},{{basis2}})"
    columns = [
        Column(
            "age",
            c.AGE.label,
            ages,
            WHOLE,
            'IF(curve_ready=0,"",IF(ROW()=ROW(INDEX(curve_target,1)),curve_first,'
            'IF([^age]="","",IF([^age]<curve_last,[^age]+1,""))))',
        ),
        Column(
            "availability",
            c.AVAILABILITY.label,
            shares,
            PERCENT,
            f'IF([age]="","",IFERROR({smaller},""))',
        ),
        Column(
            "meets",
            MEETS,
            [YES if share >= target * (1 - ROUNDING) else NO for share in shares],
            TEXT,
            f'IF([availability]="","",IF([availability]>=set_target*(1-{ROUNDING:G}),{{yes}},{{no}}))',
            _WORDS,
        ),
        Column(
            "basis",
            BASIS,
            words.bases(curve) if curve else (),
            TEXT,
            f'IF([availability]="","",{basis})',
            _WORDS,
        ),
        Column(
            "vehicles",
            c.COUNT.label,
            held,
            WHOLE,
            'IF([age]="","",SUMIF(roster_year,[age],roster_counted))',
        ),
        _share_up("by_time", BY_TIME, by_time, "curve_units", between),
        _share_up("by_distance", BY_DISTANCE, by_distance, "set_yearly_distance", "[mkbf_used]"),
        *(part for column in PROFILED for part in profile_columns(column, model)),
        *_plotted(ages.astype(np.float64), shares, held, target, rows),
        *_seen(curve, rows),
    ]
    return Listing("curve", columns, rows)


def vehicle_life_figure(inputs: Inputs, model: Model | None) -> Figure:
    found = life.vehicle_life(model.curve, target=inputs.number(s.TARGET)) if model else None
    miss, count = "MATCH({no},curve_meets,0)", "COUNT(curve_age)"

    def marked(shown: str, *rows: str) -> str:
        outside = ",".join(f"INDEX(curve_basis,{row})={{basis2}}" for row in rows)
        return f'IF(OR({outside}),SUBSTITUTE({{extrapolated}},"#",{shown}),{shown})'

    at_least = marked('SUBSTITUTE({at_least},"#",curve_last)', count)
    last_met = marked(f"INDEX(curve_age,{miss}-1)", f"{miss}-1", miss)
    formula = (
        f'IF(curve_whole=0,"",IF(COUNTIF(curve_meets,{{no}})=0,{at_least},'
        f"IF({miss}>1,{last_met},IF(COUNTIF(curve_meets,{{yes}})=0,{{never}},{{below}}))))"
    )
    said = {
        "at_least": AT_LEAST.filled(age="#"),
        "extrapolated": EXTRAPOLATED.filled(life="#"),
        "never": NO_LIFE[life.Outcome.NEVER_MEETS],
        "below": NO_LIFE[life.Outcome.STARTS_BELOW],
    }
    note = Text("The last age before one vehicle falls under the target.")
    value = life_cell(found) if found else None
    return Figure("life_vehicle", VEHICLE_LIFE, value, words.LIFE, formula, note, _WORDS | said)


def _share_up(
    key: str, label: Text, curve: life.AvailabilityCurve | None, use: str, between: str
) -> Column:
    repair = 'IF(set_mttr="",[mttr_used]*ages_mttr_hours,set_mttr)'
    share = f"MAX(0,1-({repair}*{use}/{between}+set_preventive_hours)/set_working_hours)"
    formula = f'IF({between}="","",IF({between}=0,0,{share}))'
    return Column(key, label, curve.availability if curve else (), PERCENT, formula)


def _plotted(ages: Floats, shares: Floats, held: Floats, target: float, rows: int) -> list[Column]:
    """Numbers in every row, for charts and SUMPRODUCT: past the curve, its last point repeats."""

    def repeated(key: str, label: Text, values: Floats, source: str) -> Column:
        padded = np.pad(values, (0, rows - values.size), "edge") if values.size else np.zeros(rows)
        formula = f'IF([availability]="",N([^{key}]),[{source}])'
        return Column(key, label, padded, GENERAL, formula, printed=False)

    weights = np.pad(held, (0, rows - held.size))
    return [
        repeated("x", Text("Age to plot"), ages, "age"),
        repeated("y", Text("Availability to plot"), shares, "availability"),
        Column("target", s.TARGET.label, [target] * rows, PERCENT, "N(set_target)", printed=False),
        Column("weight", Text("Vehicles to sum"), weights, WHOLE, "N([vehicles])", printed=False),
    ]


def _seen(curve: life.AvailabilityCurve | None, rows: int) -> list[Column]:
    """The chart's markers. An age with no data repeats the first that has some."""
    points = np.zeros((2, rows))
    if curve and (seen := np.flatnonzero(~(curve.extrapolated | curve.interpolated))).size:
        places = np.where(np.isin(np.arange(rows), seen), np.arange(rows), seen[0])
        points = np.array([curve.ages[places], curve.availability[places]])
    first = "MATCH({basis0},curve_basis,0)"
    labels = {"x": Text("Age to mark"), "y": Text("Availability to mark")}
    return [
        Column(
            f"seen_{key}",
            label,
            values,
            GENERAL,
            f"IF([basis]={{basis0}},[{key}],IFERROR(INDEX(curve_{key},{first}),0))",
            _WORDS,
            printed=False,
        )
        for (key, label), values in zip(labels.items(), points, strict=True)
    ]
