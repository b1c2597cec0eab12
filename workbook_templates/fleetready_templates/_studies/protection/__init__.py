"""How many spares protect this part? After Cho's account of Halpern."""

from functools import partial

from fleetready_templates._fields import Value
from fleetready_templates._language import Language, Text
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.checks import prepared
from fleetready_templates._studies.parts.forms import parts_form, parts_slots
from fleetready_templates._studies.protection import pages, solving
from fleetready_templates._study import SOURCE, Inputs, Study
from fleetready_templates._table import Table

FORM = parts_form(
    (c.RELIABILITY, c.DEMAND_RATE, c.FAILURE_RATE, c.MTBF),
    (c.QUANTITY, c.PERIOD, c.PRICE, c.ON_HAND, c.MIN_STOCK, c.MAX_STOCK, c.RATIO),
    priced=False,
)


def _example(language: Language) -> Inputs:
    values: dict[str, list[Value]] = {
        "part": list("ABCDEF"),
        "reliability": [None, None, 0.85, 0.6, 0.8, 0.95],
        "failure_rate": [0.00005091, 0.001, None, None, None, None],
        "quantity": [1, 1, 2, 3, 1, 1],
        "period": [4380, 100, None, None, None, None],
        "price": [420, 75, 130, 18, 260, 1900],
    }
    source = Text("Example: rates from the cases in Cho's paper; the prices are made up.")
    table = Table(FORM, values, {"failure_rate": "hour", "period": "hour"})
    return Inputs(
        {"parts": table}, {"target": 0.95, c.SYSTEMS.key: 1.0, SOURCE.key: source.render(language)}
    )


PROTECTION = Study(
    kind="protection",
    command="protect",
    title=Text("Spare protection"),
    question=pages.QUESTION,
    slots=parts_slots(FORM),
    own_settings=(
        solving.TARGET,
        solving.KIT,
        c.BUDGET,
        c.SYSTEMS,
        c.UTILISATION,
        c.DEMAND,
        c.BACKTEST,
    ),
    exclusive=((solving.TARGET, c.BUDGET),),
    fills=(c.PERIOD,),
    also_reads=("allocation",),
    example=_example,
    prepare=partial(prepared, form=FORM),
    solve=solving.solve,
    cautions=solving.cautions,
    summary=pages.summary,
    record=pages.record,
    pages=pages.pages,
    method=(
        Text(
            "Protection is the chance that demand in the period does not exceed the stock. Fill "
            "rate is the chance that it stays below the stock. A kit's protection is the product "
            "of its parts' protections."
        ),
        Text(
            "Parts fail independently at a constant rate, spares do not fail on the shelf, and "
            "nothing is resupplied within the period. Demand is Poisson, or negative binomial "
            "when set to variable."
        ),
        Text(
            "For a kit target or a budget the stock is the proven best, and needs Solve. For a "
            "target on each part with Poisson demand, the sheet finds the spares by itself "
            "wherever Planned stock is blank."
        ),
    ),
)
