"""The live formulas of the Parts sheet, each beside the core's value for it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fleetready import spares
from fleetready._arguments import Floats
from fleetready_templates._language import Text
from fleetready_templates._layout import formats
from fleetready_templates._layout.accepted import field_format
from fleetready_templates._layout.blocks import Column, Figure, Role
from fleetready_templates._layout.formats import Format
from fleetready_templates._layout.input_page import InputPage, complete_rows
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.demand import Demand, timed_keys
from fleetready_templates._study import Inputs

_USUAL_UNITS = {
    c.DEMAND_RATE.key: "year",
    c.FAILURE_RATE.key: "hour",
    c.MTBF.key: "hour",
    c.PERIOD.key: "month",
    c.MTTR.key: "hour",
}
_STOCK = replace(
    c.ON_HAND,
    key="stock",
    label=c.OUTPUTS["stock"],
    help=Text("Solve fills this in. Type your own to see what it would do."),
)
# Nearer to 1 than this, a ratio changes nothing that shows, and BETA.DIST gives up.
_POISSON_WITHIN = 1e-9

FITTED = "set_systems*MAX([quantity],1)"


class PartsSheet:
    """Values are given for the complete rows, the only ones whose formulas run."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.table = inputs, inputs.tables["parts"]
        timed = (c.PERIOD, c.RELIABILITY)
        self._needs = [[column.key for column in timed if column in self.table.form.fields]]
        self._rows = np.flatnonzero(complete_rows(self.table, self._needs))
        self.ready = len(self._rows) == len(self.table) > 0
        good = self.table if self.ready else self.table.only(self._rows.tolist())
        self.demand = Demand.chosen(inputs, good)
        self.money = money_format(inputs)

    def column(self, key: str, values: ArrayLike, shown_as: Format, formula: str | None) -> Column:
        spread = np.full(len(self.table), np.nan)
        spread[self._rows] = values
        return Column(key, c.OUTPUTS[key], spread, shown_as, formula)

    def total(
        self, name: str, label: Text, value: float | None, shown_as: Format, formula: str
    ) -> Figure:
        live = f'IF(inputs_ready=1,{formula},"")'
        return Figure(name, label, value if self.ready else None, shown_as, live)

    def purchases(self, planned: ArrayLike | None, held: Floats, held_formula: str) -> list[Column]:
        table = self.demand.table
        stock = self.column("stock", np.nan if planned is None else planned, formats.WHOLE, None)
        buy = held - table.numbers(c.ON_HAND.key)
        cost = buy * table.numbers(c.PRICE.key)
        return [
            replace(stock, role=Role.DECISION, accepts=_STOCK),
            self.column("held", held, formats.WHOLE, held_formula),
            self.column("buy", buy, formats.WHOLE, "[held]-[on_hand]"),
            self.column("cost", cost, self.money, 'IF([price]="","",[buy]*[price])'),
        ]

    def protection(self, held: Floats) -> Column:
        chance = spares.protection(self.demand.mean, held, variance_to_mean=self.demand.ratio)
        return self.column("protection", chance, formats.PERCENT, "1-[risk]")

    def workings(self, held: Floats) -> list[Column]:
        """Demand, and the two probabilities from which every other figure follows."""
        demand = self.demand
        covered = spares.protection(demand.mean, held, variance_to_mean=demand.ratio)
        below = spares.fill_rate(demand.mean, held, variance_to_mean=demand.ratio)
        mean = "[rate]*[period]"
        if c.RELIABILITY in self.table.form.fields:
            mean = f'IF([reliability]="",{mean},-LN([reliability])*{FITTED})'
        ratio, from_history = "N([variance_to_mean])", []
        if self.table.series:
            ratio = 'IF([variance_to_mean]="",N([history_ratio]),[variance_to_mean])'
            from_history = [
                self.column("history_rate", demand.history_rate, formats.FINE, None),
                self.column("history_ratio", demand.history_ratio, formats.HUNDREDTHS, None),
            ]
        excess = self.column(
            "excess",
            self.excess,
            formats.HUNDREDTHS,
            f"IF(AND(set_demand={{variable}},{ratio}-1>{_POISSON_WITHIN:.0E}*MAX([mean],1)),"
            f"{ratio}-1,0)",
        )
        # NEGBINOM.DIST would round the shape to a whole number; the beta function does not.
        beta = "BETA.DIST([excess]/(1+[excess]),[held]+1,[mean]/[excess]"
        risk = f"IF([excess]=0,GAMMA.DIST([mean],[held]+1,1,TRUE),{beta},TRUE))"
        exact = (
            "IF([excess]=0,POISSON.DIST([held],[mean],FALSE),"
            f"{beta},FALSE)/(1+[excess])/([mean]/[excess]+[held]))"
        )
        return [
            *from_history,
            self.column("rate", np.nan_to_num(demand.rate), formats.FINE, self._rate_formula()),
            self.column("mean", demand.mean, formats.FINE, mean),
            replace(excess, words={"variable": c.VARIABLE.label}),
            self.column("risk", 1 - covered, formats.FINE, f"IF([mean]=0,0,{risk})"),
            self.column(
                "exact", covered - below, formats.FINE, f"IF([mean]=0,N([held]=0),{exact})"
            ),
        ]

    @property
    def excess(self) -> Floats:
        above = self.demand.ratio - 1
        return np.where(above > _POISSON_WITHIN * np.maximum(self.demand.mean, 1), above, 0)

    def page(self, results: Sequence[Column], workings: Sequence[Column]) -> InputPage:
        hint = Text(
            "One row a part, in the shaded cells. Give one rate in each row. "
            "Pick units in the headings."
        )
        outputs = [*results, *(replace(column, printed=False) for column in workings)]
        least_rows = 40 if len(self.table) else 300
        return InputPage(self.table, hint, outputs, self._units(), self._needs, least_rows)

    def _units(self) -> Mapping[str, str]:
        keys = timed_keys(self.table)
        named = any(key in self.table.units for key in keys)
        if named or not any(map(self.table.filled, keys)):
            # Once one column names its unit, only one that holds nothing but zeros can lack it.
            period = self.table.units.get(c.PERIOD.key, "hour" if named else "month")
            return {**_USUAL_UNITS, c.PERIOD.key: period}
        return {}

    def _rate_formula(self) -> str:
        running = f"{FITTED}*set_utilisation*parts_period_hours"
        otherwise = "N([history_rate])" if self.table.series else "0"
        return (
            'IF([demand_rate]<>"",[demand_rate]*parts_period_hours/parts_demand_rate_hours,'
            f'IF([failure_rate]<>"",[failure_rate]*{running}/parts_failure_rate_hours,'
            f'IF([mtbf]<>"",{running}/([mtbf]*parts_mtbf_hours),{otherwise})))'
        )


def money_format(inputs: Inputs) -> Format:
    return field_format(c.PRICE, inputs.tables["parts"].values.get(c.PRICE.key, ()))


def money_words(inputs: Inputs, amount: float) -> str:
    return formats.money(amount, inputs.tables["parts"].units.get(c.PRICE.key))
