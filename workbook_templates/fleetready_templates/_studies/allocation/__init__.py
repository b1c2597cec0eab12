"""Which stock reaches an availability target for the least money? After Park and Kang."""

from functools import partial

from fleetready_templates._fields import Value
from fleetready_templates._language import Language, Text
from fleetready_templates._studies.allocation import pages, solving, words
from fleetready_templates._studies.allocation import settings as s
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.checks import prepared
from fleetready_templates._studies.parts.forms import parts_form, parts_slots
from fleetready_templates._study import SEED, SOURCE, Inputs, Study
from fleetready_templates._table import Table

FORM = parts_form(
    (c.DEMAND_RATE, c.FAILURE_RATE, c.MTBF),
    (c.QUANTITY, c.PERIOD, c.PRICE, c.MTTR, c.ON_HAND, c.MIN_STOCK, c.MAX_STOCK, c.RATIO),
    priced=True,
)


def _example(language: Language) -> Inputs:
    values: dict[str, list[Value]] = {
        "part": list("12345"),
        "demand_rate": [1, 3, 10, 5, 13],
        "period": [1, 1, 1, 1, 1],
        "price": [10, 50, 5, 25, 15],
        "mttr": [0.0411, 0.0213, 0.0027, 0.0137, 0.0011],
    }
    table = Table(FORM, values, dict.fromkeys(("demand_rate", "period", "mttr"), "year"))
    source = Text("Example: the five parts in Park and Kang's paper.")
    return Inputs({"parts": table}, {s.SHARE.key: 0.95, SOURCE.key: source.render(language)})


ALLOCATION = Study(
    kind="allocation",
    command="allocate",
    title=Text("Spares allocation"),
    question=words.QUESTION,
    slots=parts_slots(FORM),
    own_settings=(
        *s.GOALS,
        s.METHOD,
        s.SUPPLY,
        c.SYSTEMS,
        c.UTILISATION,
        c.DEMAND,
        s.FLAT_SHARE,
        c.BACKTEST,
        s.VERIFY,
        SEED,
    ),
    exclusive=(s.GOALS,),
    fills=(c.PERIOD,),
    first_try={s.SHARE.key: 0.95},
    example=_example,
    prepare=partial(prepared, form=FORM),
    solve=solving.solve,
    cautions=words.cautions,
    summary=pages.summary,
    record=pages.record,
    pages=pages.pages,
    method=(
        Text(
            "A system is up when all its parts are, so its availability is the product of theirs. "
            "The ceiling is the availability when no repair ever waits for a spare."
        ),
        Text(
            "Periodic supply (Park and Kang): stock is topped up once a period, and a part's "
            "availability is MTBF / (MTBF + repair time + mean wait for a spare)."
        ),
        Text(
            "One-for-one supply (Sherbrooke): each unit is reordered as it is used, and a part's "
            "availability falls with its expected backorders over the units fitted."
        ),
        Text(
            "Parts fail independently, shortages are backordered, and none is cannibalised. Demand "
            "is Poisson, or negative binomial when set to variable. Stock on hand is already paid."
        ),
        Text(
            "The key figures and the Parts sheet are live. Planned stock, the sentences, the "
            "charts and the other tables come from the solver, and change only when you solve."
        ),
    ),
)
