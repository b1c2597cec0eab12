"""The allocation's result tables. Each is empty until there is an answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetready import spares
from fleetready._arguments import Floats
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Listing
from fleetready_templates._layout.formats import (
    FINE,
    PERCENT,
    TEXT,
    THOUSANDTHS,
    WHOLE,
    WHOLE_PERCENT,
    Format,
)
from fleetready_templates._studies.allocation.solving import SHARES, TRACED_PICKS, Allocated
from fleetready_templates._studies.parts import columns as c

CURVE_POINTS = 120
_DRIVERS, _COMPARISONS = 10, 5


def comparisons(answer: Allocated | None, money: Format) -> Listing:
    rows = answer.comparisons if answer else []
    shares = [row.saving / row.plan.cost if row.saving and row.plan.cost else None for row in rows]
    columns = [
        Column(
            "rule", Text("Way of stocking"), [row.label for row in rows], replace(TEXT, width=32)
        ),
        *_outcomes([row.plan for row in rows], money),
        Column("saving", Text("The optimum saves"), [row.saving for row in rows], money),
        Column("share", Text("Share saved"), shares, WHOLE_PERCENT),
    ]
    return Listing("rules", columns, _COMPARISONS)


def drivers(answer: Allocated | None) -> Listing:
    names: list[str] = []
    lost = by_repair = backorders = stock = np.empty(0)
    if answer:
        plan = answer.plan
        rows = np.lexsort((-plan.part_backorders, plan.part_availability))[:_DRIVERS]
        names = _names(answer, rows.tolist())
        lost, by_repair = 1 - plan.part_availability[rows], 1 - plan.part_max_availability[rows]
        backorders, stock = plan.part_backorders[rows], plan.stock[rows].astype(np.float64)
    columns = [
        Column("part", c.PART.label, names, TEXT),
        Column("stock", c.OUTPUTS["stock"], stock, WHOLE),
        Column("lost", Text("Availability lost"), lost, PERCENT),
        Column("waiting", Text("Lost waiting for spares"), lost - by_repair, PERCENT),
        Column("repair", Text("Lost in repair"), by_repair, PERCENT),
        Column("backorders", c.OUTPUTS["backorders"], backorders, THOUSANDTHS),
    ]
    return Listing("drivers", columns, _DRIVERS)


def share_totals(answer: Allocated | None, money: Format) -> Listing:
    plans = _share_plans(answer)
    units = [int(plan.stock.sum()) if plan else None for plan in plans]
    columns = [
        Column("share", Text("Share of the ceiling"), SHARES, WHOLE_PERCENT),
        Column("units", Text("Units of stock"), units, WHOLE),
        *_outcomes(plans, money),
    ]
    return Listing("shares", columns)


def share_stocks(answer: Allocated | None, room: int) -> Listing:
    names = answer.demand.table.texts(c.PART.key) if answer else []
    stocks = [
        Column(
            f"at{share * 100:.0f}",
            Text("Stock at {share:.0%}", share=share),
            plan.stock if plan else [],
            WHOLE,
        )
        for share, plan in zip(SHARES, _share_plans(answer), strict=True)
    ]
    return Listing("levels", [Column("part", c.PART.label, names, TEXT), *stocks], room)


def curves(answer: Allocated | None, money: Format) -> Listing:
    cost = availability = backorders = spend = fewest = np.empty(0)
    if answer:
        on_backorders = isinstance(answer.goal, spares.BackorderLimit)
        best = answer.best.plan
        cost, availability, backorders = _points(answer.curve, None if on_backorders else best)
        other = spares.cost_curve(answer.parts, objective="backorders")
        spend, _, fewest = _points(other, best if on_backorders else None)
    columns = [
        Column("cost", c.OUTPUTS["cost"], cost, money),
        Column("availability", Text("Best availability"), availability, PERCENT),
        Column("backorders", Text("Backorders with that stock"), backorders, THOUSANDTHS),
        Column("spend", Text("Cost, buying for backorders"), spend, money),
        Column("fewest", Text("Fewest backorders"), fewest, THOUSANDTHS),
    ]
    return Listing("curve", columns, CURVE_POINTS)


def _points(curve: spares.CostCurve, optimum: spares.Plan | None) -> Floats:
    """Rows of cost, availability and backorders, reaching an optimum past the curve's end."""
    thin = curve.thinned(CURVE_POINTS - 1)
    points = np.array([thin.cost, thin.availability, thin.backorders])
    if optimum is None or optimum.cost <= thin.cost[-1]:
        return points
    return np.column_stack([points, [optimum.cost, optimum.availability, optimum.backorders]])


def picks(answer: Allocated | None) -> Listing:
    followed = answer and any(row.key == "park-kang" for row in answer.comparisons)
    rule = answer.rule if answer and followed else None
    names = _names(answer, rule.picks.tolist()) if answer and rule else []
    columns = [
        Column("step", Text("Pick"), range(1, len(names) + 1), WHOLE),
        Column("part", c.PART.label, names, TEXT),
        Column("stock", Text("Its stock afterwards"), rule.levels if rule else [], WHOLE),
        Column("gamma", "γ", rule.gamma if rule else [], FINE),
    ]
    return Listing("picks", columns, TRACED_PICKS)


def _names(answer: Allocated, rows: Sequence[int]) -> list[str]:
    table = answer.demand.table
    names, descriptions = table.texts(c.PART.key), table.texts(c.DESCRIPTION.key)
    return [" · ".join(filter(None, (names[row], descriptions[row]))) for row in rows]


def _share_plans(answer: Allocated | None) -> list[spares.Plan | None]:
    if answer is None:
        return [None] * len(SHARES)
    return [row.allocation.plan if row.allocation else None for row in answer.shares]


def _outcomes(plans: Sequence[spares.Plan | None], money: Format) -> list[Column]:
    return [
        Column(key, c.OUTPUTS[key], [getattr(plan, key, None) for plan in plans], shown_as)
        for key, shown_as in outcome_formats(money).items()
    ]


def outcome_formats(money: Format) -> dict[str, Format]:
    """The three figures by which plans are compared."""
    return {"cost": money, "availability": PERCENT, "backorders": THOUSANDTHS}
