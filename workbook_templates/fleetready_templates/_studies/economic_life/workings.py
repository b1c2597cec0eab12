"""The live formulas that find each group, its cost curve and its life, with no Solve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from fleetready_templates._fields import Field
from fleetready_templates._language import Text
from fleetready_templates._layout.accepted import YES
from fleetready_templates._layout.blocks import Column, Listing, Shown
from fleetready_templates._layout.formats import TEXT, WHOLE, Format
from fleetready_templates._layout.input_page import OK
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life import words
from fleetready_templates._studies.economic_life.solving import ALL_VEHICLES, Group

CAPITAL, MAINTENANCE = Text("Capital cost"), Text("Equivalent maintenance cost")
EAC, PERIOD = Text("EAC a period"), c.PERIOD.label
LIFE, NUMBER = Text("Economic life (periods)"), Text("group|No.")
INTERCEPT, SLOPE = Text("trend|Intercept"), Text("trend|Slope")
WORDS = {
    "ok": OK,
    "yes": YES,
    "all": ALL_VEHICLES,
    "at_least": words.AT_LEAST.filled(value="#"),
    "or_more": words.OR_MORE.filled(value="#"),
    "no_price": Text("▲ no price"),
    "gap": Text("▲ a period is missing"),
    "no_salvage": Text("▲ a salvage value is missing"),
    "no_room": Text("▲ out of room"),
    **words.BASES,
}
# A row's code is its group's number times this, plus its period.
CODE = 10_000
PLAIN_WHOLE = Format("0", ".0f")
# As in the core: costs this close are a tie, and this much dearer is still near the minimum.
_TIE, _NEAR = "1E-12", "(0.01+1E-12)"
_MARK = "¦"
_TREND_CURVE = "([price]*factors_recovery+[intercept]+[slope]*factors_period)"


def own(column: str, row: str = "[{}]") -> str:
    """A group's rows of a column of the curves. `row` words a column of its workings."""
    return f"INDEX(curve_{column},{row.format('start')}):INDEX(curve_{column},{row.format('end')})"


def _lowest(column: str) -> str:
    cells = own(column)
    return f"SUMPRODUCT(MATCH(1,--({cells}<=MIN({cells})+{_TIE}*ABS(MIN({cells}))),0))"


def _fact(fact: Field, otherwise: str = '""') -> str:
    mine = f"SUMPRODUCT(MAX((TRIM(groups_group)=[name])*groups_{fact.key}))"
    return f"IF({mine}>0,{mine},IF(ISNUMBER(set_{fact.key}),set_{fact.key},{otherwise}))"


@dataclass(frozen=True)
class Workings:
    groups: Sequence[Group]
    money: Format
    # Rows for groups.
    room: int

    def column(
        self,
        key: str,
        label: Text,
        value: Callable[[Group], Shown],
        formula: str,
        shown_as: Format = WHOLE,
        when: str = "[state]={ok}",
    ) -> Column:
        values = [value(group) for group in self.groups]
        return Column(key, label, values, shown_as, f'IF({when},{formula},"")', WORDS)

    def by_group(self) -> Listing:
        return Listing("work", [*self._found(), *self._lives()], self.room)

    def _found(self) -> list[Column]:
        groups = self.groups
        ends = dict(zip(map(id, groups), accumulate(g.periods for g in groups), strict=True))
        seen = accumulate((group.name.lower() + _MARK for group in groups), initial=_MARK)
        unseen = f'ISERROR(FIND("{_MARK}"&LOWER(TRIM(costs_group))&"{_MARK}",[seen]))'
        first = f'IFERROR(SUMPRODUCT(MATCH(1,(costs_check={{ok}})*{unseen},0)),"")'
        codes = f'costs_key,">"&[number]*{CODE},costs_key,"<"&([number]+1)*{CODE}'
        recorded = "SUMPRODUCT(--(solved_group=[label]),solved_vehicles)"
        state = (
            'IF([price]="",{no_price},IF(INDEX(curve_key,ROWS(curve_key))<>"",{no_room},'
            f"IF(OR(INDEX(curve_count,[start])=0,AND(set_stop_at_gap<>{{yes}},"
            f"SUM({own('count')})<COUNTIFS({codes}))),{{gap}},"
            f"IF(MOD(COUNT({own('salvage')}),[periods])>0,{{no_salvage}},{{ok}}))))"
        )

        def found(
            key: str, label: Text, value: Callable[[Group], Shown], formula: str, shown_as: Format
        ) -> Column:
            return self.column(key, label, value, formula, shown_as, '[first]<>""')

        return [
            Column("number", NUMBER, list(range(1, self.room + 1)), WHOLE, "N([^number])+1"),
            Column(
                "seen",
                Text("Groups above"),
                list(seen),
                TEXT,
                f'IF([number]=1,"{_MARK}",IF([^first]="","",[^seen]&LOWER([^name])&"{_MARK}"))',
            ),
            self.column(
                "first",
                Text("First row of costs"),
                lambda group: group.rows[0] + 1,
                first,
                when='AND(life_rate<>"",[seen]<>"")',
            ),
            found(
                "name",
                Text("Name as typed"),
                lambda g: g.name,
                'TRIM(INDEX(costs_group,[first])&"")',
                TEXT,
            ),
            found("label", c.GROUP.label, lambda g: g.label, 'IF([name]="",{all},[name])', TEXT),
            found("price", c.PRICE.label, lambda g: g.price, _fact(c.PRICE), self.money),
            found(
                "size",
                c.FLEET_SIZE.label,
                lambda g: g.fleet_size,
                _fact(c.FLEET_SIZE, recorded),
                WHOLE,
            ),
            found(
                "distance",
                c.YEARLY_DISTANCE.label,
                lambda g: g.yearly_distance,
                _fact(c.YEARLY_DISTANCE),
                WHOLE,
            ),
            found(
                "periods",
                Text("Periods on record"),
                lambda g: g.periods,
                "COUNTIF(curve_number,[number])",
                WHOLE,
            ),
            found(
                "end",
                Text("Last row of the curve"),
                lambda g: ends[id(g)],
                "N([^end])+[periods]",
                WHOLE,
            ),
            found(
                "start",
                Text("First row of the curve"),
                lambda g: ends[id(g)] - g.periods + 1,
                "N([^end])+1",
                WHOLE,
            ),
            found("state", Text("State"), lambda g: OK, state, TEXT),
        ]

    def _lives(self) -> list[Column]:
        line = f"{own('maintenance')},{own('period')}"
        # The capital cost falls by less each period, so the life is where the slope overtakes it.
        turn = f"(1+SUMPRODUCT(--([price]*factors_fall>SLOPE({line})*(1+1E-10))))"
        rising = f"SLOPE({line})*[periods]>1E-11*MAX({own('maintenance')})"
        fitted = (
            f"IF(OR(set_trend<>{{yes}},[periods]<3),0,"
            f"IF(AND({rising},INTERCEPT({line})+SLOPE({line})*{turn}>=0),{turn},0))"
        )
        limit = f"[eac]+{_NEAR}*ABS([eac])"

        def either(formula: str) -> str:
            """On the trend's curve if there is one, or else on the records'."""
            trend = formula.replace("CURVE", _TREND_CURVE).replace("AGES", "factors_period")
            records = formula.replace("CURVE", own("eac")).replace("AGES", own("period"))
            return f"IF([fitted]>0,{trend},{records})"

        def eac_at(age: str) -> str:
            trend = f"[price]*INDEX(factors_recovery,{age})+[intercept]+[slope]*({age})"
            return f"IF([fitted]>0,{trend},INDEX(curve_eac,[start]-1+{age}))"

        later = "[life]+set_periods_per_year"
        excess = (
            f'IF(OR({later}>[horizon],[life]*LN(1+life_rate)>LN(1E8)),"",'
            f"({eac_at(later)}-[eac])/INDEX(factors_recovery,{later})*(1+life_rate)^[life])"
        )
        column = self.column
        return [
            column(
                "recorded", Text("Life on the records"), lambda g: g.recorded.life, _lowest("eac")
            ),
            column(
                "average",
                Text("By average system cost"),
                lambda g: g.by_average_cost.life,
                _lowest("average"),
            ),
            column(
                "unspent",
                Text("Periods until spending reaches the price"),
                lambda g: g.by_cumulative_cost.life + g.by_cumulative_cost.at_horizon,
                f"1+SUMPRODUCT(--({own('spent')}<[price]*(1-{_TIE})))",
            ),
            column(
                "fitted",
                Text("Life on the trend (0 = none)"),
                lambda g: g.best.life if g.trend else 0,
                fitted,
            ),
            column(
                "intercept",
                INTERCEPT,
                lambda g: g.trend.line.intercept if g.trend else None,
                f"INTERCEPT({line})",
                self.money,
                "N([fitted])>0",
            ),
            column(
                "slope",
                SLOPE,
                lambda g: g.trend.line.slope if g.trend else None,
                f"SLOPE({line})",
                self.money,
                "N([fitted])>0",
            ),
            column(
                "horizon",
                Text("Last period looked at"),
                lambda g: g.best.total.size,
                "IF([fitted]>0,ROWS(factors_period),[periods])",
            ),
            column(
                "life",
                Text("Period of the lowest EAC"),
                lambda g: g.best.life,
                "IF([fitted]>0,[fitted],[recorded])",
            ),
            column("eac", EAC, lambda g: g.best.eac, eac_at("[life]"), self.money),
            column(
                "low",
                Text("First period within 1%"),
                lambda g: g.best.near_first,
                "1+" + either(f"SUMPRODUCT(MAX((CURVE>{limit})*(AGES<[life])*AGES))"),
            ),
            column(
                "high",
                Text("Last period within 1%"),
                lambda g: g.best.near_last,
                "[horizon]-"
                + either(f"SUMPRODUCT(MAX((CURVE>{limit})*(AGES>[life])*([horizon]+1-AGES)))"),
            ),
            column(
                "excess",
                Text("Extra cost of one more year"),
                lambda g: g.extra_year_cost,
                excess,
                self.money,
            ),
            column(
                "from",
                Text("First period charted"),
                first_charted,
                "MAX(1,MIN(INT([periods]/2),1+"
                + either("SUMPRODUCT((CURVE>2*[eac])*(AGES<[life]))")
                + "))",
            ),
            column(
                "to",
                Text("Last period charted"),
                last_charted,
                "MIN([horizon],MAX([periods],INT(1.5*[life])))",
            ),
            column(
                "basis",
                Text("life|Based on"),
                words.basis,
                "IF([life]>[periods],{extrapolated},IF([fitted]>0,{fitted},{recorded}))",
                TEXT,
            ),
        ]


def first_charted(group: Group) -> int:
    """The first periods cost many times the minimum, and would flatten the rest of the curve."""
    dear = int((group.best.total[: group.best.life - 1] > 2 * group.best.eac).sum())
    return max(1, min(group.periods // 2, dear + 1))


def last_charted(group: Group) -> int:
    return min(group.best.total.size, max(group.periods, int(1.5 * group.best.life)))
