"""The allocation in sentences: the answer, and what the reader must know beside it."""

from collections.abc import Iterator

from fleetready import NoAnswerError, spares
from fleetready_templates._language import Text
from fleetready_templates._layout.accepted import as_typed, field_format
from fleetready_templates._studies.allocation import settings as s
from fleetready_templates._studies.allocation.solving import Allocated
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.cautions import (
    NOT_PROVEN,
    OUT_OF_REACH_IF_VARIABLE,
    TOO_SMALL,
)
from fleetready_templates._studies.parts.live import money_words
from fleetready_templates._study import Inputs

QUESTION = Text("Which stock reaches an availability target for the least money?")
_NEXT_TO_NOTHING = 0.01


def headline(inputs: Inputs, answer: Allocated) -> Text:
    plan = answer.plan
    if isinstance(answer.goal, spares.BackorderLimit) or answer.best.budget_too_small:
        result = Text("Spend {cost} to hold expected backorders to {backorders:,.3f}. {standing}")
    else:
        result = Text(
            "Spend {cost} for {availability:.2%} availability, of a possible {ceiling:.2%}. "
            "{standing}"
        )
    if answer.by_rule:
        standing = Text("This is the Park–Kang rule's stock, which ignores price.")
    elif not answer.optimal:
        standing = Text("It is the best stock found.")
    elif isinstance(answer.goal, spares.Budget):
        standing = Text("No stock within the budget does better.")
    else:
        standing = Text("No cheaper stock meets the goal.")
    return result.filled(
        cost=money_words(inputs, plan.cost),
        backorders=plan.backorders,
        availability=plan.availability,
        ceiling=plan.max_availability,
        standing=standing,
    )


def findings(inputs: Inputs, answer: Allocated) -> Iterator[Text]:
    """The terms, the shadow price in the user's words, and the simulation's verdict."""
    yield _terms(inputs)
    if answer.parts.on_hand.any():
        today = spares.evaluate_stock(answer.parts, answer.parts.on_hand)
        yield Text(
            "The stock on hand alone gives {availability:.2%} availability and {backorders:,.3f} "
            "backorders.",
            availability=today.availability,
            backorders=today.backorders,
        )
    price, goal = answer.shadow_price or 0, answer.goal
    availability = answer.best.plan.availability
    if price > 0 and isinstance(goal, spares.BackorderLimit):
        cost = money_words(inputs, _rounded(price))
        yield Text("At the margin, one backorder fewer costs about {cost}.", cost=cost)
    elif price > 0 and availability > _NEXT_TO_NOTHING:
        per_log = 1 / price if isinstance(goal, spares.Budget) else price
        cost = money_words(inputs, _rounded(per_log * 0.001 / availability))
        yield Text("At the margin, 0.1 point more availability costs about {cost}.", cost=cost)
    if simulation := answer.simulation:
        yield Text(
            "Simulation gives {simulated:.2%} availability (95% interval {low:.2%} to {high:.2%}), "
            "beside the formula's {formula:.2%}.",
            simulated=simulation.availability,
            low=simulation.low,
            high=simulation.high,
            formula=answer.plan.availability,
        )


def _terms(inputs: Inputs) -> Text:
    goal = [setting for setting in s.GOALS if setting.key in inputs.stated]
    utilisation = [c.UTILISATION] if c.UTILISATION.key in inputs.stated else []
    terms = []
    for setting in (*goal, c.SYSTEMS, *utilisation, s.SUPPLY, c.DEMAND):
        value = as_typed(setting, inputs.value(setting))
        shown = value if isinstance(value, Text) else field_format(setting, [value]).show(value)
        terms.append(Text("{setting} {value}", setting=setting.label, value=shown))
    return Text("Settings: {terms}.", terms=terms)


def _rounded(amount: float) -> float:
    return float(f"{amount:.3g}")


def cautions(inputs: Inputs, answer: Allocated) -> list[Text]:
    return [
        *_cautions(inputs, answer),
        *answer.demand.history_findings(),
        *_if_demand_varies(inputs, answer),
    ]


def _cautions(inputs: Inputs, answer: Allocated) -> Iterator[Text]:
    if not answer.best.optimal and not answer.by_rule:
        yield NOT_PROVEN.filled(gap=answer.gap)
    if answer.best.budget_too_small:
        yield TOO_SMALL
    yield from doubtful_defaults(inputs, answer.plan.availability)


def doubtful_defaults(inputs: Inputs, availability: float) -> Iterator[Text]:
    if availability < _NEXT_TO_NOTHING and c.SYSTEMS.key not in inputs.stated:
        yield Text(
            "Availability is near 0 because all this demand is taken to fall on one system. "
            "Set Systems (--systems) to the size of the fleet."
        )
    origin = inputs.tables["parts"].origin
    period = origin.headings.get(c.PERIOD.key, "") if origin else ""
    ours = any(period.startswith(label) for label in c.PERIOD.label.spellings())
    lead = any(word in period.casefold() for word in ("lead", "조달", "리드"))
    if lead and not ours and s.SUPPLY.key not in inputs.stated:
        yield Text(
            "The list has lead times, but supply was taken as periodic. If each unit is reordered "
            "as it is used, set Supply (--supply) to one-for-one."
        )


def _if_demand_varies(inputs: Inputs, answer: Allocated) -> Iterator[Text]:
    if (evidence := answer.demand.evidence_against_poisson) is None:
        return
    try:
        same_stock, other = answer.if_variable
    except NoAnswerError:
        yield OUT_OF_REACH_IF_VARIABLE.filled(evidence=evidence)
        return
    if isinstance(answer.goal, spares.BackorderLimit) or other.availability < _NEXT_TO_NOTHING:
        caution = Text(
            "{evidence} With --demand variable, this stock leaves {backorders:,.1f} backorders, "
            "and the best plan costs {cost} and leaves {fewest:,.1f}."
        )
    else:
        caution = Text(
            "{evidence} With --demand variable, this stock gives {then:.2%} availability and "
            "{backorders:,.1f} backorders, and the best plan costs {cost} for {best:.2%}."
        )
    yield caution.filled(
        evidence=evidence,
        fewest=other.backorders,
        then=same_stock.availability,
        backorders=same_stock.backorders,
        cost=money_words(inputs, other.cost),
        best=other.availability,
    )
