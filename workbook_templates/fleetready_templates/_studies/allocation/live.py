"""The allocation's live formulas: each part's backorders and availability, and the totals."""

from dataclasses import replace

import numpy as np

from fleetready import spares
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Figure, counting_to
from fleetready_templates._layout.formats import FINE, PERCENT, THOUSANDTHS, WHOLE
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._studies.allocation import settings as s
from fleetready_templates._studies.allocation.solving import Allocated, core_parts
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.live import FITTED, PartsSheet

_LAST_STEP = "([mean]+[held]*[excess])*[exact]"
_BACKORDERS = f"MAX(0,([mean]-[held])*[risk]+{_LAST_STEP})"
# E[1/(X+1); X > stock]. Its closed form is 0/0 for geometric demand, which has a series instead.
_GEOMETRIC = (
    "(LN(1+[excess])-SUMPRODUCT(EXP(LN([excess]/(1+[excess]))*{n})/{n}))/[excess]"
).format(n=counting_to("MIN([held]+1,1000000)"))
_RECIPROCAL = (
    f"IF(ABS([mean]-[excess])<1E-7*[mean],{_GEOMETRIC},"
    f"([risk]-{_LAST_STEP}/([held]+1))/([mean]-[excess]))"
)
_SHORT = (
    "IF(OR(set_supply<>{periodic},[backorders]=0),[backorders],"
    f"MAX(0,[backorders]-[held]*[risk]+[held]*([held]+1)*{_RECIPROCAL})/2)"
)
_IN_REPAIR = "[rate]*[mttr]*parts_mttr_hours/parts_period_hours"
_CEILING = f"(1+{_IN_REPAIR}/({FITTED}))^-MAX([quantity],1)"
_AVAILABILITY = (
    f"IF(set_supply={{periodic}},(1+({_IN_REPAIR}+[short])/({FITTED}))^-MAX([quantity],1),"
    f"MAX(0,1-[short]/({FITTED}))^MAX([quantity],1)*[ceiling])"
)


def current_plan(sheet: PartsSheet, answer: Allocated | None) -> spares.Plan | None:
    """What the sheet's formulas show: until it is solved, the stock on hand."""
    if answer or not len(sheet.demand.table):
        return answer.plan if answer else None
    parts = core_parts(sheet.demand)
    return spares.evaluate_stock(parts, parts.on_hand)


def parts_page(sheet: PartsSheet, plan: spares.Plan | None, solved: bool) -> InputPage:
    demand = sheet.demand
    held = backorders = availability = ceiling = short = np.empty(0)
    if plan:
        held, backorders = plan.stock.astype(np.float64), plan.part_backorders
        availability, ceiling = plan.part_availability, plan.part_max_availability
        periodic = sheet.inputs.value(s.SUPPLY) == s.PERIODIC.key
        short = plan.part_msrt * demand.rate if periodic else backorders
    words = {"periodic": s.PERIODIC.label}
    results = [
        *sheet.purchases(held if solved else None, held, "MAX([stock],[on_hand],0)"),
        sheet.protection(held),
        sheet.column("backorders", backorders, FINE, _BACKORDERS),
        replace(sheet.column("availability", availability, PERCENT, _AVAILABILITY), words=words),
    ]
    workings = [
        *sheet.workings(held),
        replace(sheet.column("short", short, FINE, _SHORT), words=words),
        sheet.column("ceiling", ceiling, PERCENT, _CEILING),
    ]
    return sheet.page(results, workings)


def totals(sheet: PartsSheet, plan: spares.Plan | None) -> list[Figure]:
    cost = units = availability = ceiling = backorders = None
    if plan:
        cost, units, backorders = plan.cost, int(plan.buy.sum()), plan.backorders
        availability, ceiling = plan.availability, plan.max_availability
    labels = c.OUTPUTS
    limit = sheet.total(
        "plan_ceiling", labels["ceiling"], ceiling, PERCENT, "PRODUCT(parts_ceiling)"
    )
    return [
        sheet.total("plan_cost", labels["cost"], cost, sheet.money, "SUM(parts_cost)"),
        sheet.total("plan_units", labels["buy"], units, WHOLE, "SUM(parts_buy)"),
        sheet.total(
            "plan_availability",
            labels["availability"],
            availability,
            PERCENT,
            "PRODUCT(parts_availability)",
        ),
        replace(limit, note=Text("With endless stock: set by repair times alone.")),
        sheet.total(
            "plan_backorders",
            labels["backorders"],
            backorders,
            THOUSANDTHS,
            "SUM(parts_backorders)",
        ),
    ]
