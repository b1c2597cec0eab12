"""The study of vehicle records, type by type, as a workbook."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Figures,
    Listing,
    Mark,
    Page,
    Plot,
    Shown,
    heading,
)
from fleetready_templates._layout.formats import PERCENT, TEXT, WHOLE, WHOLE_PERCENT, Format
from fleetready_templates._layout.input_page import InputPage, complete_rows
from fleetready_templates._life_words import life_cell
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import listings, live_fleet, words
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.live_curve import BASIS
from fleetready_templates._studies.effective_life.solving import EffectiveLife, Group
from fleetready_templates._study import Inputs

CURVE = Text("Availability by age")
CROSS_CHECKS = Text("Cross-checks")
WORKINGS = Text("Workings")
_MEAN = Text("Recorded mean")
_RECORDED = Text("With a figure")
_FITTED = Text("Curve used")
_CHARTED = 5
_NARROW_LIFE = Format("0", ".0f", 18)


def pages(inputs: Inputs, answer: EffectiveLife | None) -> list[Page | InputPage]:
    table, groups = inputs.tables["curve"], answer.groups if answer else ()
    places = {group.name.casefold(): place for place, group in enumerate(groups, start=1)}
    numbers = [places.get(name.casefold(), 0) for name in table.texts(c.GROUP.key)]
    number = Column(
        "number",
        c.OUTPUTS["number"],
        np.where(complete_rows(table), numbers, np.nan),
        WHOLE,
        'SUMPRODUCT((types_group=IF([group]="",{untyped},[group]&""))*types_number)',
        {"untyped": words.UNTYPED},
    )
    hint = Text("One row for each vehicle. Leave Availability blank where it is not known.")
    points = _chart_points(inputs, groups[:_CHARTED])
    front: list[Block] = [
        words.headline(inputs, answer),
        groups_listing(answer),
        words.findings(inputs, answer),
        Charts(_charts(groups[:_CHARTED], points)),
    ]
    workings: list[Block] = [
        Figures(live_fleet.day_figures(inputs)),
        heading(Text("Points of the charts")),
        points,
    ]
    return [
        Page(Text("Summary"), front),
        InputPage(table, hint, [live_fleet.age_column(inputs, table), number]),
        Page(CURVE, [_by_age(groups)]),
        *listings.fleet_pages(inputs, answer),
        Page(CROSS_CHECKS, listings.simulation(answer)),
        Page(WORKINGS, workings),
    ]


def groups_listing(answer: EffectiveLife | None, *, brief: bool = False) -> Listing:
    groups = answer.groups if answer else ()
    fleets = [group.fleet for group in groups if group.fleet]
    pooled = [group.observed for group in groups if group.observed]
    figured = 'records_number,[number],records_availability,">=0"'
    vehicle_lives = [life_cell(group.vehicle) for group in groups]
    fleet_lives = [life_cell(fleet.life) for fleet in fleets]
    replaced = [fleet.replaced for fleet in fleets]
    columns = [
        Column("group", c.GROUP.label, list(map(words.group_name, groups)), TEXT),
        Column("mean", _MEAN, [p.mean for p in pooled], PERCENT, _mean(figured)),
        Column("recorded", _RECORDED, [p.vehicles for p in pooled], WHOLE, f"COUNTIFS({figured})"),
        Column(
            "blank",
            Text("With no figure"),
            [p.blanks for p in pooled],
            WHOLE,
            "COUNTIF(records_number,[number])-[recorded]",
        ),
        Column("vehicle_life", listings.VEHICLE_LIFE, vehicle_lives, _NARROW_LIFE),
        Column("fleet_life", listings.FLEET_LIFE, fleet_lives, _NARROW_LIFE),
        Column("assurance", listings.ASSURANCE, [f.today.assurance for f in fleets], PERCENT),
        Column("replaced", listings.REPLACED, replaced, WHOLE),
        Column("number", c.OUTPUTS["number"], range(1, len(groups) + 1), WHOLE),
    ]
    return Listing("types", columns[:-1] if brief else columns)


def _mean(chosen: str) -> str:
    return f'IF(inputs_ready=0,"",IFERROR(AVERAGEIFS(records_availability,{chosen}),""))'


def _observed(group: Group) -> tuple[list[Shown], list[int]]:
    """The mean and the number of figures at each age of the curve."""
    pooled, ages = group.observed, group.curve.ages.tolist()
    assert pooled is not None
    means = dict(zip(pooled.ages.tolist(), pooled.availability.tolist(), strict=True))
    counts = dict(zip(pooled.ages.tolist(), pooled.counts.tolist(), strict=True))
    return [means.get(age) for age in ages], [counts.get(age, 0) for age in ages]


def _by_age(groups: Sequence[Group]) -> Listing:
    observed = list(map(_observed, groups))
    figured = 'records_number,[number],records_year,[age],records_availability,">=0"'
    numbers = [number for number, group in enumerate(groups, start=1) for _ in group.curve.ages]
    columns = [
        Column("group", c.GROUP.label, [words.group_name(groups[n - 1]) for n in numbers], TEXT),
        Column("age", c.AGE.label, [age for group in groups for age in group.curve.ages], WHOLE),
        Column(
            "recorded",
            _RECORDED,
            [count for _, counts in observed for count in counts],
            WHOLE,
            f"COUNTIFS({figured})",
        ),
        Column("mean", _MEAN, [m for means, _ in observed for m in means], PERCENT, _mean(figured)),
        Column("availability", _FITTED, [a for g in groups for a in g.curve.availability], PERCENT),
        Column("basis", BASIS, [basis for g in groups for basis in words.bases(g.curve)], TEXT),
        Column("number", c.OUTPUTS["number"], numbers, WHOLE),
    ]
    return Listing("curve", columns)


def _chart_points(inputs: Inputs, groups: Sequence[Group]) -> Listing:
    target = inputs.number(s.TARGET)
    outlooks = [group.fleet.outlook.years for group in groups if group.fleet]
    years = range(max(map(len, outlooks), default=0))
    columns = [
        Column("year", listings.YEAR, years, WHOLE),
        Column("target", s.TARGET.label, [target] * len(years), PERCENT),
    ]
    for place, (group, outlook) in enumerate(zip(groups, outlooks, strict=True)):
        curve = group.curve
        own = [
            Column("outlook", listings.FLEET_AVAILABILITY, [y.availability for y in outlook]),
            Column("age", c.AGE.label, curve.ages),
            Column("mean", _MEAN, _observed(group)[0]),
            Column("curve", _FITTED, curve.availability),
            Column("target", s.TARGET.label, [target] * curve.ages.size),
        ]
        columns += [
            replace(
                column,
                key=f"{column.key}{place}",
                label=Text("{name} – {fault}", name=words.group_name(group), fault=column.label),
                format=WHOLE if column.key == "age" else PERCENT,
            )
            for column in own
        ]
    return Listing("points", columns)


def _charts(groups: Sequence[Group], points: Listing) -> list[Chart]:
    outlooks = [
        Plot(words.group_name(group), "points_year", f"points_outlook{place}")
        for place, group in enumerate(groups)
    ]
    outlooks.append(Plot(s.TARGET.label, "points_year", "points_target", Mark.DASHED))
    title = Text("Outlook with no replacement (extrapolated)")
    charts = [Chart(title, listings.YEAR, listings.FLEET_AVAILABILITY, outlooks)]
    for place, group in enumerate(groups):
        ages = f"points_age{place}"
        plots = [
            Plot(_FITTED, ages, f"points_curve{place}"),
            Plot(s.TARGET.label, ages, f"points_target{place}", Mark.DASHED),
            Plot(_MEAN, ages, f"points_mean{place}", Mark.POINTS),
        ]
        charts.append(Chart(words.group_name(group), c.AGE.label, c.AVAILABILITY.label, plots))
    return [
        replace(chart, y_format=WHOLE_PERCENT, y_limits=(_axis_foot(chart, points), 1))
        for chart in charts
    ]


def _axis_foot(chart: Chart, points: Listing) -> float:
    """The multiple of 10% below everything that the chart plots."""
    plotted = {plot.y.removeprefix(f"{points.name}_") for plot in chart.plots}
    shares = [
        value for column in points.columns if column.key in plotted for value in column.values
    ]
    lowest = min((share for share in shares if isinstance(share, float) and share >= 0), default=0)
    return max(0, math.ceil(lowest * 10) - 1) / 10
