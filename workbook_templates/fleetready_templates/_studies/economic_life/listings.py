"""The tables of results, a row a group. All but the resampled figures are live."""

from collections.abc import Callable
from dataclasses import dataclass

from fleetready._arguments import Floats
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Listing, Shown
from fleetready_templates._layout.formats import (
    FINE,
    HUNDREDTHS,
    MONEY,
    TENTH_PERCENT,
    TENTHS,
    TEXT,
    WHOLE,
    WHOLE_MONEY,
    Format,
)
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life import workings as w
from fleetready_templates._studies.economic_life.solving import Group, Lives, Trend
from fleetready_templates._studies.economic_life.words import OR_MORE, basis, bounded, near_range

_GROUPS_IN_A_TEMPLATE, _LEAST_GROUPS = 8, 4
# Below this price, cents matter.
_LARGE_PRICE = 100_000
# Wide enough for "at least".
_LIFE = Format(WHOLE.code, WHOLE.pattern, 13)
_YEARS = Format(HUNDREDTHS.code, HUNDREDTHS.pattern, 12)
_BASIS = Format(TEXT.code, TEXT.pattern, 22)
_ROW = "INDEX(work_{},[number])"
_work = _ROW.format
_ON_HORIZON = f"{_work('life')}={_work('horizon')}"
# Scatter this small against the line's rise is rounding, and F would be noise.
_EXACT_FIT = 1e-5


def live_bounded(number: str, at_horizon: str, decimals: int = 0) -> str:
    return f'IF({at_horizon},SUBSTITUTE({{at_least}},"#",ROUND({number},{decimals})),{number})'


@dataclass(frozen=True)
class Listings:
    sheet: w.Workings
    answer: Lives | None

    def _column(
        self,
        key: str,
        label: Text,
        value: Callable[[Group], Shown],
        formula: str,
        shown_as: Format = _LIFE,
        when: str = _work("state") + "={ok}",
    ) -> Column:
        return self.sheet.column(
            key, label, value, formula, shown_as, f'IF([number]="",FALSE,{when})'
        )

    def _listing(self, name: str, *columns: Column) -> Listing:
        numbers = list(range(1, len(self.sheet.groups) + 1))
        number = 'IF(AND([^number]<>"",N([^number])<COUNT(work_first)),N([^number])+1,"")'
        leading = [
            Column("number", w.NUMBER, numbers, Format("0", ".0f", 4), number),
            self._column("group", c.GROUP.label, lambda g: g.label, _work("label"), TEXT, "TRUE"),
        ]
        return Listing(name, [*leading, *columns], self.sheet.room)

    def lives(self) -> Listing:
        column, money = self._column, self.sheet.money
        years = f"{_work('life')}/set_periods_per_year"
        span = f'{_work("low")}&"–"&{_work("high")}'
        distance = live_bounded(f"{years}*{_work('distance')}", _ON_HORIZON)
        return self._listing(
            "lives",
            column(
                "life",
                w.LIFE,
                lambda g: bounded(g.best.life, g.best.at_horizon),
                live_bounded(_work("life"), _ON_HORIZON),
            ),
            column(
                "years",
                Text("life|In years"),
                lambda g: bounded(g.years, g.best.at_horizon, 2),
                live_bounded(years, _ON_HORIZON, 2),
                _YEARS,
            ),
            column(
                "distance",
                Text("life|In kilometres"),
                lambda g: bounded(g.kilometres, g.best.at_horizon),
                f'IF({_work("distance")}="","",{distance})',
            ),
            column("eac", w.EAC, lambda g: g.best.eac, _work("eac"), money),
            column(
                "near",
                Text("Within 1% (periods)"),
                lambda g: near_range(g.best),
                f'IF({_work("high")}={_work("horizon")},SUBSTITUTE({{or_more}},"#",{span}),{span})',
            ),
            column(
                "excess",
                Text("Extra cost of one more year"),
                lambda g: g.extra_year_cost,
                _work("excess"),
                money,
            ),
            column(
                "basis",
                Text("life|Based on"),
                basis,
                f"IF({_work('state')}={{ok}},{_work('basis')},{_work('state')})",
                _BASIS,
                "TRUE",
            ),
        )

    def rules(self) -> Listing:
        column, periods = self._column, _work("periods")

        def rule(key: str) -> str:
            return live_bounded(_work(key), f"{_work(key)}={periods}")

        return self._listing(
            "rules",
            column(
                "eac",
                Text("By EAC"),
                lambda g: bounded(g.recorded.life, g.recorded.at_horizon),
                rule("recorded"),
            ),
            column(
                "average",
                Text("By average system cost"),
                lambda g: bounded(g.by_average_cost.life, g.by_average_cost.at_horizon),
                rule("average"),
            ),
            column(
                "cumulative",
                Text("By cumulative maintenance"),
                lambda g: bounded(g.by_cumulative_cost.life, g.by_cumulative_cost.at_horizon),
                live_bounded(f"MIN({_work('unspent')},{periods})", f"{_work('unspent')}>{periods}"),
            ),
            column("periods", Text("Periods on record"), lambda g: g.periods, periods),
            column(
                "whole",
                Text("Life-cycle cost at the economic life"),
                lambda g: g.life_cycle_cost,
                f"{_work('eac')}/INDEX(factors_recovery,{_work('life')})",
                self.sheet.money,
            ),
        )

    def trends(self) -> Listing:
        def column(
            key: str, label: Text, value: Callable[[Trend], Shown], formula: str, shown_as: Format
        ) -> Column:
            fitted = f"N({_work('fitted')})>0"
            return self._column(
                key, label, lambda g: value(g.trend) if g.trend else None, formula, shown_as, fitted
            )

        def scattered(trend: Trend) -> bool:
            return trend.line.mse > (_EXACT_FIT * trend.line.slope) ** 2 * trend.line.sxx

        ages, k, best = w.own("period", _ROW), _work("periods"), _work("life")
        points = f"{w.own('maintenance', _ROW)},{ages}"
        scatter = f"(IFERROR(STEYX({points}),0)/[slope])"
        f_statistic = (
            f'IF({scatter}^2>{_EXACT_FIT:.0E}^2*DEVSQ({ages}),DEVSQ({ages})/{scatter}^2,"")'
        )
        half = f"TINV(0.05,{k}-2)*{scatter}*SQRT(1+1/{k}+({best}-({k}+1)/2)^2/DEVSQ({ages}))"
        money = self.sheet.money
        return self._listing(
            "trends",
            column("intercept", w.INTERCEPT, lambda t: t.line.intercept, _work("intercept"), money),
            column("slope", w.SLOPE, lambda t: t.line.slope, _work("slope"), HUNDREDTHS),
            column("fit", Text("trend|R²"), lambda t: t.line.r_squared, f"RSQ({points})", FINE),
            column(
                "f",
                Text("trend|F"),
                lambda t: t.line.f_statistic if scattered(t) else None,
                f_statistic,
                TENTHS,
            ),
            column(
                "p",
                Text("trend|p"),
                lambda t: t.line.p_value if scattered(t) else None,
                f'IF([f]="","",FDIST([f],1,{k}-2))',
                FINE,
            ),
            column(
                "low",
                Text("Paper's interval, from"),
                lambda t: t.paper_interval.low if scattered(t) else None,
                f'IF([f]="","",MAX(0,{best}-{half}))',
                TENTHS,
            ),
            column(
                "high",
                Text("Paper's interval, to"),
                lambda t: t.paper_interval.high if scattered(t) else None,
                f'IF([f]="","",{best}+{half})',
                TENTHS,
            ),
        )

    def solved(self) -> Listing:
        groups, relative = self.sheet.groups, {}
        if self.answer and not isinstance(self.answer.comparison, Text):
            names = [group.name for group in self.answer.compared]
            relative = dict(zip(names, self.answer.comparison.relative_cost, strict=True))
        columns = [
            Column("number", w.NUMBER, list(range(1, len(groups) + 1)), Format("0", ".0f", 4)),
            Column("group", c.GROUP.label, [group.label for group in groups], TEXT),
            Column(
                "vehicles",
                Text("Vehicles on record"),
                [len(g.records.vehicles) for g in groups],
                WHOLE,
            ),
            Column(
                "relative",
                Text("Cost against all groups, at equal ages"),
                [relative.get(g.name) for g in groups],
                TENTH_PERCENT,
            ),
            Column(
                "bootstrap",
                Text("Trend life, 95% bootstrap interval"),
                [_bootstrap(g) for g in groups],
                _LIFE,
            ),
        ]
        return Listing("solved", columns, self.sheet.room)

    def budget(self) -> Listing:
        answer, money = self.answer, self.sheet.money
        split = answer.budget if answer else None
        place = {group.name: index for index, group in enumerate(self.sheet.groups)}

        def column(key: str, label: Text, values: Floats | None, formula: str) -> Column:
            usable = "AND(COUNT(work_life)=COUNT(work_first),MIN(work_size)>0,SUM(split_each)>0)"
            return self._column(
                key,
                label,
                lambda g: None if values is None else values[place[g.name]],
                formula,
                money,
                usable,
            )

        start = _work("start")
        shared = f"INDEX(curve_mean,{start}):INDEX(curve_mean,{start}+MIN(work_periods)-1)"
        total = "IF(ISNUMBER(set_budget),set_budget,SUM(split_expected))"
        return self._listing(
            "split",
            self._column(
                "size",
                c.FLEET_SIZE.label,
                lambda g: g.fleet_size,
                f'IF({_work("size")}>0,{_work("size")},"")',
            ),
            self._column(
                "each",
                Text("Cost a vehicle a year"),
                lambda g: answer.yearly_costs[place[g.name]] if answer else None,
                f"AVERAGE({shared})*set_periods_per_year",
                money,
            ),
            column(
                "expected",
                Text("Expected cost a year"),
                split.expected if split else None,
                "[size]*[each]",
            ),
            column(
                "allocation",
                Text("Split by expected cost"),
                split.allocation if split else None,
                f"{total}*[expected]/SUM(split_expected)",
            ),
            column(
                "equal",
                Text("Equal split"),
                split.equal if split else None,
                f"{total}*[size]/SUM(split_size)",
            ),
            column(
                "difference",
                Text("Gain on the equal split"),
                split.difference if split else None,
                "[allocation]-[equal]",
            ),
        )


def listings_of(answer: Lives | None) -> Listings:
    if answer is None:
        return Listings(w.Workings((), WHOLE_MONEY, _GROUPS_IN_A_TEMPLATE), None)
    money = WHOLE_MONEY if min(g.price for g in answer.groups) >= _LARGE_PRICE else MONEY
    room = max(_LEAST_GROUPS, len(answer.groups) + 1)
    return Listings(w.Workings(answer.groups, money, room), answer)


def _bootstrap(group: Group) -> Shown:
    if group.trend is None:
        return None
    interval = group.trend.bootstrap
    if isinstance(interval, Text):
        return Text("bootstrap|not available")
    if interval.low is None or interval.high is None:
        return OR_MORE.filled(value=interval.low or c.MOST_PERIODS)
    return f"{interval.low}–{interval.high}"
