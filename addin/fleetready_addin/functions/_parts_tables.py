"""What the formulas on a parts list spill. Import it in the body: the studies are slow to load."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from fleetready import spares
from fleetready._arguments import Floats, whole_number
from fleetready_addin.functions._parts_arguments import Cells
from fleetready_addin.functions._whole_tables import (
    prepared_table,
    solved_table,
    spilled,
    with_notes,
)
from fleetready_templates._jobs import Solved
from fleetready_templates._language import Text
from fleetready_templates._layout.formats import MONEY
from fleetready_templates._problems import UserError
from fleetready_templates._reading import Cell
from fleetready_templates._studies.allocation import listings, words
from fleetready_templates._studies.allocation.settings import SHARE
from fleetready_templates._studies.allocation.solving import SHARES, Allocated, core_parts
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.cautions import NOT_PROVEN
from fleetready_templates._studies.parts.demand import Demand
from fleetready_templates._studies.parts.naming import refusals_naming
from fleetready_templates._studies.protection.solving import Protection

Columns: TypeAlias = list[tuple[Text | str, Any]]
Totals: TypeAlias = list[tuple[Text, float | None]]

_OUTCOMES = ("cost", "availability", "backorders")


@dataclass(frozen=True)
class PartsList:
    """A formula's table, and the arguments that say how to take it."""

    table: Cells
    supply: str | None
    systems: float | None
    demand: str | None
    utilisation: float | None
    period: str | None
    history: "Cells | None"

    def solved(self, kind: str, settings: Mapping[str, Cell]) -> Solved[Any]:
        return solved_table(kind, self.table, {**self._settings, **settings}, history=self.history)

    def without_goal(self) -> Demand:
        inputs = prepared_table("allocation", self.table, self._settings, history=self.history)
        return Demand.chosen(inputs, inputs.tables["parts"])

    @property
    def _settings(self) -> dict[str, Cell]:
        keys = ("supply", "systems", "demand", "utilisation", "period")
        return {key: getattr(self, key) for key in keys}


def protected(listed: PartsList, settings: Mapping[str, Cell]) -> object:
    solved = listed.solved("protection", settings)
    answer: Protection = solved.answer
    costs = answer.buy * answer.demand.table.numbers(c.PRICE.key)
    totals: Totals = [
        (c.OUTPUTS["cost"], _known(answer.cost)),
        (Text("Protection of the whole kit"), answer.kit_protection),
    ]
    by_part = _outputs(
        answer.demand,
        stock=answer.stock,
        buy=answer.buy,
        cost=map(_known, costs),
        protection=answer.part_protection,
        mean=answer.demand.mean,
    )
    return spilled(solved, [*by_part, *_beside(totals)])


def allocated(listed: PartsList, settings: Mapping[str, Cell]) -> object:
    solved = listed.solved("allocation", settings)
    answer: Allocated = solved.answer
    proof: Totals = [
        (Text("Proven gap"), answer.gap),
        (Text("Shadow price"), answer.shadow_price),
    ]
    findings = words.findings(solved.inputs, answer)
    notes = [*solved.cautions(), *findings, *solved.inputs.how_read()]
    return with_notes(_plan_columns(answer.demand, answer.plan, proof), notes)


def evaluated(listed: PartsList, stock: Floats | None) -> object:
    demand = listed.without_goal()
    if stock is None and not demand.table.filled(c.ON_HAND.key):
        raise UserError(Text("Give the stock, or a column of stock on hand in the table."))
    if stock is not None and len(stock) != len(demand.table):
        fault = Text(
            "{name} has {found:,} values, but {other} has {length:,}. Give one for each.",
            name="stock",
            found=len(stock),
            other="table",
            length=len(demand.table),
        )
        raise UserError(fault)
    with refusals_naming(_names(demand)):
        parts = core_parts(demand)
        plan = spares.evaluate_stock(parts, parts.on_hand if stock is None else stock)
    return with_notes(_plan_columns(demand, plan, []), _notes(demand, plan.availability))


def shares(listed: PartsList) -> object:
    demand = listed.without_goal()
    with refusals_naming(_names(demand)):
        parts = core_parts(demand)
        rows = spares.share_table(parts, SHARES)
    columns: list[tuple[Any, Any]] = [
        (SHARE.label, [*(c.OUTPUTS[key] for key in _OUTCOMES), *_names(demand)])
    ]
    notes = _notes(demand, parts.max_availability)
    for row in rows:
        if row.allocation is None:
            blocked = Text("The maximum stocks do not allow {share:.0%}.", share=row.share)
            notes.insert(0, blocked)
            columns.append((row.share, []))
            continue
        if not row.allocation.optimal:
            notes.insert(0, NOT_PROVEN.filled(gap=row.allocation.gap))
        plan = row.allocation.plan
        columns.append((row.share, [*(getattr(plan, key) for key in _OUTCOMES), *plan.stock]))
    return with_notes(columns, notes)


def curve(listed: PartsList, points: float) -> object:
    most = whole_number("points", points, at_least=3)
    demand = listed.without_goal()
    with refusals_naming(_names(demand)):
        found = spares.cost_curve(core_parts(demand)).thinned(most)
    columns: Columns = [(c.OUTPUTS[key], getattr(found, key)) for key in _OUTCOMES]
    columns.append((Text("Knee of the curve"), [*[None] * found.knee, "◀"]))
    return with_notes(columns, _notes(demand, found.availability[-1]))


def picks(listed: PartsList, settings: Mapping[str, Cell]) -> object:
    solved = listed.solved("allocation", {**settings, "method": "park-kang"})
    answer: Allocated = solved.answer
    rule, names = spares.park_kang(answer.parts, answer.goal), _names(answer.demand)
    columns: Columns = [
        (Text("Pick"), range(1, len(rule.picks) + 1)),
        (c.PART.label, [names[index] for index in rule.picks]),
        (Text("Its stock afterwards"), rule.levels),
        ("γ", rule.gamma),
    ]
    count = Text("The rule makes {count:,} picks in all.", count=rule.steps)
    return with_notes(columns, [count, *solved.cautions(), *solved.inputs.how_read()])


def compared(listed: PartsList, settings: Mapping[str, Cell]) -> object:
    solved = listed.solved("allocation", settings)
    with refusals_naming(_names(solved.answer.demand)):
        listing = listings.comparisons(solved.answer, MONEY)
    return spilled(solved, [(column.label, column.values) for column in listing.columns])


def _plan_columns(demand: Demand, plan: spares.Plan, more_totals: Totals) -> Columns:
    by_part = _outputs(
        demand,
        stock=plan.stock,
        buy=plan.buy,
        cost=plan.part_cost,
        availability=plan.part_availability,
        backorders=plan.part_backorders,
    )
    totals: Totals = [
        (c.OUTPUTS["cost"], plan.cost),
        (c.OUTPUTS["availability"], plan.availability),
        (c.OUTPUTS["ceiling"], plan.max_availability),
        (c.OUTPUTS["backorders"], plan.backorders),
    ]
    return [*by_part, *_beside([*totals, *more_totals])]


def _outputs(demand: Demand, **values: object) -> Columns:
    return [(c.PART.label, _names(demand)), *((c.OUTPUTS[key], v) for key, v in values.items())]


def _beside(totals: Totals) -> Columns:
    """Totals beside the parts keep their cells however long the list is, and spoil no SUM."""
    labels, values = zip(*totals, strict=True)
    return [(Text("totals|Whole list"), labels), (Text("Value"), values)]


def _notes(demand: Demand, availability: float) -> list[Text]:
    inputs, evidence = demand.inputs, demand.evidence_against_poisson
    return [
        *inputs.warnings,
        *words.doubtful_defaults(inputs, availability),
        *([evidence] if evidence else []),
        *demand.history_findings(),
        *inputs.how_read(),
    ]


def _names(demand: Demand) -> Sequence[str]:
    return demand.table.texts(c.PART.key)


def _known(cost: float) -> float | None:
    return None if math.isnan(cost) else cost
