"""Live formulas that give each column's value at any age: interpolated, or on its lines."""

import numpy as np

from fleetready import life
from fleetready._arguments import Integers
from fleetready.life._inputs import OLDEST_AGE
from fleetready_templates._fields import Field
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Listing, Role
from fleetready_templates._layout.formats import FINE, GENERAL, TEXT, WHOLE, Format
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.model import Model

# In the order of the rows of the listing "lines".
PROFILED = (*c.MEASURES, c.MTTR)
_NOT_GIVEN = "COUNT(ages_availability)=0"
_IN_USE = {
    c.AVAILABILITY.key: "TRUE",
    c.MTBF.key: _NOT_GIVEN,
    c.CALENDAR_MTBF.key: _NOT_GIVEN,
    c.MKBF.key: f'{_NOT_GIVEN},set_yearly_distance<>""',
    c.MTTR.key: f'{_NOT_GIVEN},set_mttr=""',
}
_COEFFICIENT = Format("General", ".6g", 12)


def line_cell(column: Field, key: str) -> str:
    return f"INDEX(lines_{key},{PROFILED.index(column) + 1})"


def in_use(column: Field) -> str:
    return f'{line_cell(column, "first")}<>""'


def lines_listing(model: Model | None) -> Listing:
    profiles = [model.profiles.get(column.key) if model else None for column in PROFILED]
    first = [
        f"IF(AND(curve_ready=1,COUNT(ages_{f.key})>0,{_IN_USE[f.key]}),"
        f'{OLDEST_AGE}-{_highest(f, f"({OLDEST_AGE}-ages_age)")},"")'
        for f in PROFILED
    ]
    last = [f'IF([first]="","",{_highest(f, "ages_age")})' for f in PROFILED]
    split = 'IF(OR([first]="",curve_lines=0),"",IF(curve_lines=1,[last],'
    split += 'IF(set_split_age<>"",set_split_age,IF([solved]="","",[solved]))))'
    ends = [
        (p.split_age if p.lines[1:] else p.ages[-1]) if p and p.lines else None for p in profiles
    ]
    columns = [
        Column(
            "name", Text("Figure by age"), [f.label for f in PROFILED], TEXT, role=Role.CONSTANT
        ),
        Column(
            "first", Text("First age"), [p.ages[0] if p else None for p in profiles], WHOLE, first
        ),
        Column(
            "last", Text("Last age"), [p.ages[-1] if p else None for p in profiles], WHOLE, last
        ),
        Column(
            "solved",
            Text("Split age as solved"),
            [p.split_age if p else None for p in profiles],
            WHOLE,
        ),
        Column(
            "split",
            s.SPLIT_AGE.label,
            ends,
            WHOLE,
            ['""' if f is c.MTTR else split for f in PROFILED],
        ),
        *_line_columns(profiles, 0),
        *_line_columns(profiles, 1),
    ]
    return Listing("lines", columns)


def profile_columns(column: Field, model: Model | None) -> list[Column]:
    """For the listing by age: the value used, and the observed ages on either side."""
    key, profile = column.key, model.profiles.get(column.key) if model else None
    below, above = f"[{key}_below]", f"[{key}_above]"
    ages = model.curve.ages if model and profile else np.empty(0, dtype=np.int64)
    lower, upper = _neighbours(profile, ages) if profile else (ages, ages)
    at_below, at_above = (f"SUMIF(ages_age,{age},ages_{key})" for age in (below, above))
    value = f"{at_below}+IF({below}={above},0,([age]-{below})/({above}-{below})"
    value += f"*({at_above}-{at_below}))"
    if column is not c.MTTR:
        early, late = (
            f"{line_cell(column, f'intercept{side}')}+{line_cell(column, f'slope{side}')}*[age]"
            for side in (0, 1)
        )
        on_line = f"IF(OR(curve_lines=1,[age]<={line_cell(column, 'split')}),{early},{late})"
        value = f"IF(curve_lines=0,{value},MAX(0,{on_line}))"

    def working(suffix: str, label: Text, values: Integers, formula: str) -> Column:
        formula = f'IF(AND([age]<>"",{in_use(column)}),{formula},"")'
        label = label.filled(name=column.label)
        return Column(f"{key}_{suffix}", label, values, WHOLE, formula, printed=False)

    oldest_below = _highest(column, "(ages_age<=[age])*ages_age")
    youngest_above = _highest(column, f"(ages_age>=[age])*({OLDEST_AGE}-ages_age)")
    return [
        Column(
            f"{key}_used",
            Text("{name} at this age", name=column.label),
            profile.at(ages) if profile else (),
            FINE,
            f'IF({below}="","",IFERROR({value},""))',
            printed=False,
        ),
        working(
            "below",
            Text("{name}: age before"),
            lower,
            f"MAX({line_cell(column, 'first')},{oldest_below})",
        ),
        working(
            "above",
            Text("{name}: age after"),
            upper,
            f"MIN({line_cell(column, 'last')},{OLDEST_AGE}-{youngest_above})",
        ),
    ]


def basis_code(column: Field) -> str:
    """0 where the value is observed or unused, 1 where interpolated, 2 where extrapolated."""
    key = column.key
    outside = [f"[age]<[{key}_below]", f"[age]>[{key}_above]"]
    if column is not c.MTTR:
        outside.append(f"AND(curve_lines>0,[{key}_used]=0)")
    return f'IF([{key}_below]="",0,IF(OR({",".join(outside)}),2,1*([{key}_below]<[{key}_above])))'


def _highest(column: Field, figure: str) -> str:
    return f"SUMPRODUCT(MAX(ISNUMBER(ages_{column.key})*{figure}))"


def _neighbours(profile: life.AgeProfile, ages: Integers) -> tuple[Integers, Integers]:
    before = np.searchsorted(profile.ages, ages, "right") - 1
    after = np.searchsorted(profile.ages, ages)
    return profile.ages.take(before, mode="clip"), profile.ages.take(after, mode="clip")


def _line_columns(profiles: list[life.AgeProfile | None], side: int) -> list[Column]:
    lines = [p.lines[side] if p and len(p.lines) > side else None for p in profiles]
    sign, mean, slope = ("<=", ">")[side], f"[mean{side}]", f"[slope{side}]"
    means, slopes, intercepts = [], [], []
    for column in PROFILED:
        values = f"ages_{column.key}"
        chosen = f'ages_age,"{sign}"&[split],{values},">=0"'
        spread = f"ISNUMBER({values})*(ages_age{sign}[split])*(ages_age-{mean})"
        means.append(f'IF([split]="","",IFERROR(AVERAGEIFS(ages_age,{chosen}),""))')
        ratio = f"SUMPRODUCT({spread}*{values})/SUMPRODUCT({spread}*(ages_age-{mean}))"
        slopes.append(f'IF({mean}="","",IFERROR({ratio},""))')
        intercepts.append(f'IF({slope}="","",AVERAGEIFS({values},{chosen})-{slope}*{mean})')
    labels = [
        words.filled(number=side + 1)
        for words in (
            Text("Line {number}: intercept"),
            Text("Line {number}: slope"),
            Text("Line {number}: mean age"),
        )
    ]
    intercept_values = [line.intercept if line else None for line in lines]
    return [
        Column(f"intercept{side}", labels[0], intercept_values, _COEFFICIENT, intercepts),
        Column(
            f"slope{side}", labels[1], [x.slope if x else None for x in lines], _COEFFICIENT, slopes
        ),
        Column(f"mean{side}", labels[2], [x.mean_x if x else None for x in lines], GENERAL, means),
    ]
