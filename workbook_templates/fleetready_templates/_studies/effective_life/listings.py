"""What Solve finds for a fleet, as tables: the steps, the outlook, the plan and the checks."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fleetready import life
from fleetready_templates._language import Text
from fleetready_templates._layout.accepted import NO, YES
from fleetready_templates._layout.blocks import Block, Column, Lines, Listing, Page, Tone, heading
from fleetready_templates._layout.formats import (
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_PERCENT,
    Format,
    money_format,
)
from fleetready_templates._life_words import life_cell
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.solving import (
    DISTANCE_FACTORS,
    EffectiveLife,
    Fleet,
)
from fleetready_templates._studies.effective_life.words import LIFE, group_name
from fleetready_templates._study import Inputs

Row = TypeVar("Row")

VEHICLE_LIFE = Text("Vehicle life (years)")
FLEET_LIFE = Text("Fleet life (years)")
FLEET_AVAILABILITY = Text("Fleet availability")
ASSURANCE = Text("Assurance")
YEAR = Text("Years from now")
OLDEST = Text("Oldest age")
MEETS = Text("Meets the target")
REPLACED = Text("Vehicles replaced")
PLAN_COST = Text("Cost of replacements")
OUTLOOK = Text("Outlook with no replacement")
PLAN = Text("Replacement plan")
DISTANCE = Text("If the yearly distance changes")
_EXTRAPOLATED = Text("Vehicles at extrapolated ages")
_STEPS_ROOM = 60


def price_format(inputs: Inputs) -> Format:
    return money_format([inputs.optional_number(s.PRICE) or 0])


def outlook(inputs: Inputs, answer: EffectiveLife | None) -> Listing:
    names, states = _rows(answer, lambda fleet: fleet.outlook.years)
    columns = [
        *names,
        *_state_columns(states),
        Column("target", s.TARGET.label, [inputs.number(s.TARGET)] * len(states), PERCENT),
    ]
    return Listing("outlook", columns, s.MOST_YEARS + 1)


def plan(inputs: Inputs, answer: EffectiveLife | None) -> Listing:
    names, years = _rows(answer, lambda fleet: fleet.plan.years)
    costs = [year.cost for year in years] if s.PRICE.key in inputs.stated else []
    ages = [", ".join(f"{age} ×{count}" for age, count in year.ages) or None for year in years]
    after = [year.after for year in years]
    columns = [
        *names,
        Column("year", YEAR, [year.year for year in years], WHOLE),
        Column("replaced", REPLACED, [year.replaced for year in years], WHOLE),
        Column("cost", PLAN_COST, costs, price_format(inputs)),
        Column("availability", FLEET_AVAILABILITY, [a.availability for a in after], PERCENT),
        Column("assurance", ASSURANCE, [a.assurance for a in after], PERCENT),
        Column("past", Text("Replaced as the curve ends"), [y.past_curve for y in years], WHOLE),
        Column("outside", _EXTRAPOLATED, [a.extrapolated_vehicles for a in after], WHOLE),
        Column("ages", Text("Ages replaced (age ×vehicles)"), ages, Format("General", "", 30)),
    ]
    return Listing("renewal", columns, s.MOST_YEARS + 1)


def sensitivity(answer: EffectiveLife | None) -> Listing:
    cases = answer.sensitivity if answer else ()
    by_distance = [life_cell(case.life_by_distance) for case in cases]
    columns = [
        Column("factor", Text("Share of today's"), [case.factor for case in cases], WHOLE_PERCENT),
        Column("distance", s.DISTANCE.label, [case.distance for case in cases], WHOLE),
        Column("by_distance", Text("Life by distance (years)"), by_distance, LIFE),
        Column("life", VEHICLE_LIFE, [life_cell(case.life) for case in cases], LIFE),
    ]
    return Listing("mileage", columns, len(DISTANCE_FACTORS))


def fleet_pages(inputs: Inputs, answer: EffectiveLife | None) -> list[Page]:
    names, steps = _rows(answer, lambda fleet: fleet.life.steps)
    procedure = Text(
        "A fleet that meets the target is aged a year at a time until it does not. One that "
        "misses it has its oldest ages capped a year lower at a time until it does. The fleet "
        "life is the oldest age in the last fleet that met it."
    )
    fewest = Text(
        "At the start of each year, the fewest vehicles that hold the target are replaced, the "
        "least available first. Year 0 is now. Availability and assurance are after that."
    )
    steps_listing = Listing("steps", [*names, *_state_columns(steps)], _STEPS_ROOM)
    return [
        Page(Text("Steps"), [Lines([procedure], Tone.HINT), steps_listing]),
        Page(Text("Outlook"), [outlook(inputs, answer)], OUTLOOK),
        Page(PLAN, [Lines([fewest], Tone.HINT), plan(inputs, answer)]),
    ]


def simulation(answer: EffectiveLife | None) -> list[Block]:
    names, fleets = _rows(answer, lambda fleet: [fleet])
    runs = [fleet.simulation for fleet in fleets]
    shares = {
        "availability": (FLEET_AVAILABILITY, [fleet.today.availability for fleet in fleets]),
        "mean": (Text("Simulated availability"), [run.availability for run in runs]),
        "mean_error": (Text("Its standard error"), [run.availability_error for run in runs]),
        "assurance": (ASSURANCE, [fleet.today.assurance for fleet in fleets]),
        "chance": (Text("Simulated assurance"), [run.assurance for run in runs]),
        "chance_error": (Text("Standard error of that"), [run.assurance_error for run in runs]),
    }
    columns = [
        *names,
        Column("runs", Text("Fleets simulated"), [run.runs for run in runs], WHOLE),
        *(Column(key, label, values, PERCENT) for key, (label, values) in shares.items()),
    ]
    return [heading(Text("Today's exact figures against simulation")), Listing("trial", columns)]


def _rows(
    answer: EffectiveLife | None, of: Callable[[Fleet], Sequence[Row]]
) -> tuple[list[Column], list[Row]]:
    """Every fleet's rows in turn, and for vehicle records a column that says whose they are."""
    groups = answer.groups if answer else ()
    rows = [(group_name(g), row) for g in groups if g.fleet for row in of(g.fleet)]
    names = [Column("group", c.GROUP.label, [name for name, _ in rows], TEXT)]
    return names if answer and not answer.model else [], [row for _, row in rows]


def _state_columns(states: Sequence[life.FleetState]) -> list[Column]:
    return [
        Column("year", YEAR, [state.year for state in states], WHOLE),
        Column("oldest", OLDEST, [state.oldest_age for state in states], WHOLE),
        Column("availability", FLEET_AVAILABILITY, [x.availability for x in states], PERCENT),
        Column("assurance", ASSURANCE, [state.assurance for state in states], PERCENT),
        Column("meets", MEETS, [YES if state.meets else NO for state in states], TEXT),
        Column("outside", _EXTRAPOLATED, [x.extrapolated_vehicles for x in states], WHOLE),
    ]
