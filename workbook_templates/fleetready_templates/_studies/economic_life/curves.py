"""The live cost curves, a row for each group and period, and the interest factors they use."""

from collections.abc import Callable

import numpy as np

from fleetready import life
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Listing, Values
from fleetready_templates._layout.formats import FINE, GENERAL, TEXT, WHOLE, Format
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life.solving import Group
from fleetready_templates._studies.economic_life.workings import (
    CAPITAL,
    CODE,
    EAC,
    MAINTENANCE,
    NUMBER,
    PERIOD,
    PLAIN_WHOLE,
    Workings,
)

_SPARE_PERIODS, _LEAST_PERIODS = 60, 400


def curves(sheet: Workings) -> Listing:
    groups = sheet.groups

    def column(
        key: str, label: Text, values: Callable[[Group], Values], formula: str, shown_as: Format
    ) -> Column:
        joined = [value for group in groups for value in values(group)]
        return Column(key, label, joined, shown_as, f'IF([key]="","",{formula})')

    def worth(group: Group) -> Values:
        factors = life.capital_recovery_factor(group.recorded.rate, _ages(group))
        return np.asarray(group.recorded.maintenance / factors)

    numbers = [number for number, g in enumerate(groups, 1) for _ in range(g.periods)]
    codes = [CODE * n + age for n, g in enumerate(groups, 1) for age in _ages(g)]
    code = (
        f'IF(OR([^key]="",COUNT(work_first)=0),"",IF(ISTEXT([^key]),{CODE}+1,'
        "IF(AND([^period]<ROWS(factors_period),COUNTIF(costs_key,[^key]+1)>0),[^key]+1,"
        f'IF([^number]<COUNT(work_first),([^number]+1)*{CODE}+1,""))))'
    )
    price, recovery = "N(INDEX(work_price,[number]))", "INDEX(factors_recovery,[period])"
    discount, money = "EXP(-[period]*LN(1+life_rate))", sheet.money
    means = [cost for group in groups for cost in group.records.mean_cost]
    columns = [
        column(
            "group",
            c.GROUP.label,
            lambda g: [g.label] * g.periods,
            "INDEX(work_label,[number])",
            TEXT,
        ),
        column("period", PERIOD, _ages, f"MOD([key],{CODE})", WHOLE),
        column(
            "count",
            Text("Vehicles on record"),
            lambda g: g.records.vehicles_observed,
            "COUNTIF(costs_key,[key])",
            WHOLE,
        ),
        column(
            "mean",
            Text("Mean cost"),
            lambda g: g.records.mean_cost,
            'IF([count]=0,"",SUMIF(costs_key,[key],costs_cost)/[count])',
            money,
        ),
        column(
            "salvage",
            c.SALVAGE.label,
            lambda g: g.records.salvage if g.has_salvage else [None] * g.periods,
            'IFERROR(AVERAGEIF(costs_key,[key],costs_salvage),"")',
            money,
        ),
        column(
            "capital",
            CAPITAL,
            lambda g: g.recorded.capital,
            f"({price}-N([salvage])*{discount})*{recovery}",
            money,
        ),
        column(
            "maintenance",
            MAINTENANCE,
            lambda g: g.recorded.maintenance,
            f"[worth]*{recovery}",
            money,
        ),
        column("eac", EAC, lambda g: g.recorded.total, "[capital]+[maintenance]", money),
        column(
            "average",
            Text("Average system cost"),
            lambda g: g.by_average_cost.total,
            f"({price}+[spent])/[period]",
            money,
        ),
        column(
            "spent",
            Text("Spent so far"),
            lambda g: g.records.mean_cost.cumsum(),
            "IF([period]=1,0,[^spent])+N([mean])",
            money,
        ),
        column(
            "worth",
            Text("Present value of that"),
            worth,
            f"IF([period]=1,0,[^worth])+N([mean])*{discount}",
            money,
        ),
        # Being values, these also tell Solve when an open workbook has too few rows.
        Column("solved", Text("Mean cost when last solved"), means, money, printed=False),
        Column("number", NUMBER, numbers, WHOLE, f'IF([key]="","",INT([key]/{CODE}))'),
        Column("key", c.KEY, codes, PLAIN_WHOLE, code),
    ]
    return Listing("curve", columns, max(_LEAST_PERIODS, len(codes) + _SPARE_PERIODS))


def _ages(group: Group) -> list[int]:
    return list(range(1, group.periods + 1))


def factors(rate: float | None) -> Listing:
    periods = np.arange(1, c.MOST_PERIODS + 2)
    recovery = np.empty(0) if rate is None else life.capital_recovery_factor(rate, periods)
    fall = -np.diff(recovery)
    fall[-1:] = 0

    def factor(period: str) -> str:
        return f"IF(life_rate=0,1/{period},life_rate/(1-EXP(-{period}*LN(1+life_rate))))"

    falling = f"IF([period]={c.MOST_PERIODS},0,[recovery]-{factor('([period]+1)')})"
    columns = [
        Column("period", PERIOD, periods[:-1], WHOLE, "N([^period])+1"),
        Column(
            "recovery",
            Text("Capital recovery factor"),
            recovery[:-1],
            FINE,
            f'IF(life_rate="","",{factor("[period]")})',
        ),
        Column(
            "fall",
            Text("Its fall to the next period"),
            fall,
            GENERAL,
            f'IF(life_rate="","",{falling})',
        ),
    ]
    return Listing("factors", columns)
