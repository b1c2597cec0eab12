"""The economic-life study as a workbook and as a summary."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetready import FleetReadyError
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import (
    Block,
    Column,
    Figure,
    Figures,
    Lines,
    Listing,
    LiveLine,
    Page,
    Tone,
    heading,
)
from fleetready_templates._layout.formats import Format
from fleetready_templates._layout.input_page import InputPage, complete_rows
from fleetready_templates._problems import UserError
from fleetready_templates._studies.economic_life import charts, curves, solving, words
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life import workings as w
from fleetready_templates._studies.economic_life.listings import listings_of
from fleetready_templates._studies.economic_life.preparing import prepare
from fleetready_templates._studies.economic_life.solving import Lives
from fleetready_templates._study import Inputs, quietly
from fleetready_templates._table import Table

_ROWS_IN_A_TEMPLATE = 1200
_RULES = Text("Three rules side by side: the life in periods, on the records alone")
_TRENDS = Text("The trend: equivalent maintenance cost = intercept + slope × period")
_RESAMPLED = Text("From resampling the vehicles, when last solved")
_BUDGET = Text("The maintenance budget for a year")


def pages(inputs: Inputs, answer: Lives | None) -> list[Page | InputPage]:
    costs = inputs.tables[c.COSTS.key]
    groups = inputs.tables.get(c.GROUPS.key, Table(c.GROUPS, {}))
    ready = len(costs) > 0 and all(complete_rows(table).all() for table in (costs, groups))
    rate = _rate(inputs) if ready else None
    listings = listings_of(answer or (_unsolved(inputs) if ready else None))
    sheet = listings.sheet
    front: list[Block] = [
        words.headline(answer),
        _terms(inputs, rate, len(costs) > 0),
        listings.lives(),
        words.comparison(answer),
        charts.charts(sheet),
    ]
    budget_hint = Text(
        "Expected cost is a vehicle's mean cost at the ages that every group has on record. The "
        "equal split gives every vehicle the same. Fill in the fleet sizes, or solve to count them."
    )
    trend_hint = Text(
        "Filled when Follow the trend is set. R², F, p and the paper's 95% interval overstate the "
        "evidence, as each point is a running average. Prefer the bootstrap, which needs five "
        "vehicles."
    )
    details: list[Block] = [
        heading(_RULES),
        listings.rules(),
        heading(_BUDGET),
        Lines([budget_hint], Tone.HINT),
        listings.budget(),
        heading(_TRENDS),
        Lines([trend_hint], Tone.HINT),
        listings.trends(),
        heading(_RESAMPLED),
        listings.solved(),
    ]
    curve_hint = Text("Each row is the cost of keeping a vehicle for that many periods.")
    work_hint = Lines([Text("These formulas find each group's life. Do not edit them.")], Tone.HINT)
    each = Figure(
        "life_rate",
        Text("Interest rate a period"),
        rate,
        Format("0.000%", ".3%"),
        'IF(AND(inputs_ready=1,ISNUMBER(set_rate)),set_rate/set_periods_per_year,"")',
    )
    groups_hint = Text("Optional: a group's own figures. A blank takes the one in Settings.")
    return [
        Page(Text("Summary"), front),
        _costs_page(costs, sheet),
        InputPage(groups, groups_hint, least_rows=20),
        Page(Text("sheet|Rules and budget"), details),
        Page(Text("sheet|Cost curves"), [Lines([curve_hint], Tone.HINT), curves.curves(sheet)]),
        Page(Text("sheet|Life workings"), [work_hint, sheet.by_group()]),
        charts.chart_page(sheet),
        Page(Text("sheet|Interest factors"), [Figures([each]), curves.factors(rate)]),
    ]


def summary(inputs: Inputs, answer: Lives) -> Sequence[Block]:
    listings = listings_of(answer)
    blocks: list[Block] = [
        words.headline(answer),
        Lines([_terms(inputs, _rate(inputs), True).value]),
        listings.lives(),
        words.comparison(answer),
        heading(_RULES),
        listings.rules(),
    ]
    if any(group.trend for group in answer.groups):
        blocks += [heading(_TRENDS), listings.trends(), listings.solved()]
    if len(answer.groups) > 1:
        blocks += [heading(_BUDGET), listings.budget()]
    return [replace(b, columns=b.columns[1:]) if isinstance(b, Listing) else b for b in blocks]


def _rate(inputs: Inputs) -> float | None:
    yearly = inputs.optional_number(c.RATE)
    return yearly and yearly / inputs.number(c.PERIODS_PER_YEAR)


def _unsolved(inputs: Inputs) -> Lives | None:
    """What the live formulas show of a template that is filled in but not yet solved."""
    try:
        return solving.solve(prepare(inputs), quietly)
    except (UserError, FleetReadyError):
        return None


def _terms(inputs: Inputs, rate: float | None, has_costs: bool) -> LiveLine:
    terms = Text(
        "Interest is {yearly}% a year: {each}% a period, with {count} period(s) in a year."
    )
    said = {
        "terms": terms.filled(yearly="#", each="@", count="~"),
        "single": terms.filled(yearly="#", each="@", count=1),
        "no_rate": Text("▲ Fill in the interest rate in Settings."),
        "no_room": Text("▲ There are more groups than this workbook has room for. Solve it again."),
    }
    formula = (
        'IF(life_rate="",IF(AND(rows_good>0,set_rate=""),{no_rate},""),'
        f'IF(COUNTIF(costs_key,"<{w.CODE}")>0,{{no_room}},SUBSTITUTE(SUBSTITUTE(SUBSTITUTE('
        "IF(set_periods_per_year=1,{single},{terms}),"
        '"#",ROUND(100*set_rate,4)),"@",ROUND(100*life_rate,4)),"~",set_periods_per_year)))'
    )
    if rate is None:
        lacking = has_costs and c.RATE.key not in inputs.stated
        return LiveLine(formula, said["no_rate"] if lacking else "", said)
    value = terms.filled(
        yearly=words.rounded(100 * inputs.number(c.RATE), 4),
        each=words.rounded(100 * rate, 4),
        count=int(inputs.number(c.PERIODS_PER_YEAR)),
    )
    return LiveLine(formula, value, said)


def _costs_page(costs: Table, sheet: w.Workings) -> InputPage:
    codes = np.full(len(costs), np.nan)
    for number, group in enumerate(sheet.groups, 1):
        codes[list(group.rows)] = number * w.CODE
    number_of_group = 'SUMPRODUCT((work_first<>"")*(work_name=TRIM([group]))*work_number)'
    formula = f'IF(life_rate="","",{number_of_group}*{w.CODE}+MIN([period],{w.CODE - 1}))'
    key = Column("key", c.KEY, codes + costs.numbers(c.PERIOD.key), w.PLAIN_WHOLE, formula)
    hint = Text(
        "One row for each vehicle and period of its life, from 1. Leave out a period with no "
        "record, and type 0 where nothing was spent. Group, Vehicle and Salvage value are optional."
    )
    rows = 100 if sheet.groups else _ROWS_IN_A_TEMPLATE
    return InputPage(costs, hint, [key], least_rows=rows)
