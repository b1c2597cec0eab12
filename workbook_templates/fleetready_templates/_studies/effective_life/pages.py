"""The study of a table by age, as a workbook and as a summary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fleetready import FleetReadyError, life
from fleetready._arguments import Integers
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import (
    Block,
    Chart,
    Charts,
    Figure,
    Figures,
    Lines,
    Mark,
    Page,
    Plot,
    Tone,
    heading,
)
from fleetready_templates._layout.checks_page import inputs_ready
from fleetready_templates._layout.formats import WHOLE, WHOLE_PERCENT
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._life_words import life_cell
from fleetready_templates._problems import UserError
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import (
    listings,
    live_curve,
    live_fleet,
    record_pages,
    words,
)
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.checks import check_curve, has_records
from fleetready_templates._studies.effective_life.live_profiles import lines_listing
from fleetready_templates._studies.effective_life.model import USUAL_UNITS, Model, model_of
from fleetready_templates._studies.effective_life.solving import EffectiveLife, roster_counts
from fleetready_templates._study import Inputs
from fleetready_templates._table import Table

_BY_AGE_HINT = Text(
    "One row for each age. Give Availability; or MTBF or MKBF or both, with a repair time here or "
    "in Settings. MTBF counts working time, and Calendar MTBF every day. Leave unknown ages blank."
)
_ROSTER_HINT = Text(
    "Optional. Give an age and the number of vehicles in each row, or a vehicle and the day it "
    "entered service. A vehicle in its first year has the age 1."
)


@dataclass(frozen=True)
class _Live:
    """What the formulas show, whether or not the workbook has been solved."""

    model: Model | None = None
    counts: Integers | None = None
    today: life.FleetState | None = None


def pages(inputs: Inputs, answer: EffectiveLife | None) -> list[Page | InputPage]:
    if has_records(inputs):
        return record_pages.pages(inputs, answer)
    roster = inputs.tables.get("roster", Table(c.ROSTER, {}))
    ages = [live_fleet.age_column(inputs, roster), live_fleet.count_column(roster)]
    typed = [
        InputPage(inputs.tables["curve"], _BY_AGE_HINT, units=USUAL_UNITS, least_rows=61),
        InputPage(roster, _ROSTER_HINT, ages, least_rows=300),
    ]
    live = _live(inputs) if inputs_ready(typed) else _Live()
    front: list[Block] = [
        words.headline(inputs, answer),
        words.findings(inputs, answer),
        _figures(inputs, answer, live),
        _charts(),
    ]
    cross_checks = [
        *listings.simulation(answer),
        heading(listings.DISTANCE),
        Lines([Text("This needs MKBF and the kilometres a year.")], Tone.HINT),
        listings.sensitivity(answer),
    ]
    workings: list[Block] = [
        Lines([Text("These formulas feed the live figures. Do not edit them.")], Tone.HINT),
        lines_listing(live.model),
        Figures(
            [
                *live_curve.curve_figures(inputs, live.model),
                *live_fleet.day_figures(inputs),
                *live_fleet.assurance_figures(live.today),
            ]
        ),
        heading(listings.ASSURANCE),
        live_fleet.assurance_terms(
            live.model.curve if live.model else None, live.counts, live.today
        ),
    ]
    return [
        Page(Text("Summary"), front),
        *typed,
        Page(record_pages.CURVE, [live_curve.curve_listing(inputs, live.model, live.counts)]),
        *listings.fleet_pages(inputs, answer),
        Page(record_pages.CROSS_CHECKS, cross_checks),
        Page(record_pages.WORKINGS, workings),
    ]


def summary(inputs: Inputs, answer: EffectiveLife) -> Sequence[Block]:
    opening = [words.headline(inputs, answer), words.findings(inputs, answer)]
    if answer.model is None:
        return [*opening, record_pages.groups_listing(answer, brief=True)]
    fleet = answer.groups[0].fleet
    live = _Live(answer.model, fleet.counts if fleet else None, fleet.today if fleet else None)
    blocks: list[Block] = [*opening, _figures(inputs, answer, live)]
    if answer.sensitivity:
        blocks += [heading(listings.DISTANCE), listings.sensitivity(answer)]
    if fleet:
        blocks += [heading(listings.OUTLOOK), listings.outlook(inputs, answer)]
    if fleet and fleet.plan.replaced:
        blocks += [heading(listings.PLAN), listings.plan(inputs, answer)]
    return blocks


def _live(inputs: Inputs) -> _Live:
    try:
        check_curve(inputs)
        model = model_of(inputs)
    except (UserError, FleetReadyError):
        return _Live()
    curve, counts = model.curve, roster_counts(inputs, model.curve)
    if counts is None or not 0 < counts.sum() == inputs.tables["roster"].numbers(c.COUNT.key).sum():
        return _Live(model, counts)
    today = life.fleet_state(curve, curve.ages, counts, target=inputs.number(s.TARGET))
    return _Live(model, counts, today)


def _figures(inputs: Inputs, answer: EffectiveLife | None, live: _Live) -> Figures:
    group = answer.groups[0] if answer else None
    fleet, target = group.fleet if group else None, inputs.number(s.TARGET)
    plan = fleet.plan if fleet and not fleet.plan.unreachable else None
    priced = plan if s.PRICE.key in inputs.stated else None
    discounted = priced if s.RATE.key in inputs.stated else None
    money, solved = listings.price_format(inputs), Text("As last solved.")
    causes = None
    if group and group.curve.by_age and group.curve.by_distance:
        time, distance = (
            life_cell(life.vehicle_life(part, target=target))
            for part in (group.curve.by_age, group.curve.by_distance)
        )
        causes = Text(
            "As solved: {time} by age, {distance} by distance.", time=time, distance=distance
        )
    vehicle = live_curve.vehicle_life_figure(inputs, live.model)
    return Figures(
        [
            replace(vehicle, note=causes or vehicle.note),
            Figure(
                "life_fleet",
                listings.FLEET_LIFE,
                life_cell(fleet.life) if fleet else None,
                words.LIFE,
                note=Text(
                    "The oldest age in the last fleet that meets the target, as last solved."
                ),
            ),
            *live_fleet.fleet_figures(live.today),
            Figure(
                "plan_replaced",
                listings.REPLACED,
                plan.replaced if plan else None,
                WHOLE,
                note=solved,
            ),
            Figure(
                "plan_cost", listings.PLAN_COST, priced.cost if priced else None, money, note=solved
            ),
            Figure(
                "plan_present",
                Text("Present value of that cost"),
                discounted.present_cost if discounted else None,
                money,
                note=Text("With a price and an interest rate, as last solved."),
            ),
        ]
    )


def _charts() -> Charts:
    curve = [
        Plot(c.AVAILABILITY.label, "curve_x", "curve_y"),
        Plot(s.TARGET.label, "curve_x", "curve_target", Mark.DASHED),
        Plot(Text("Ages with data"), "curve_seen_x", "curve_seen_y", Mark.POINTS),
    ]
    outlook = [
        Plot(listings.FLEET_AVAILABILITY, "outlook_year", "outlook_availability"),
        Plot(s.TARGET.label, "outlook_year", "outlook_target", Mark.DASHED),
        Plot(listings.ASSURANCE, "outlook_year", "outlook_assurance", Mark.POINTS),
    ]
    shares = Text("Availability and assurance")
    charts = [
        Chart(record_pages.CURVE, c.AGE.label, c.AVAILABILITY.label, curve),
        Chart(listings.OUTLOOK, listings.YEAR, shares, outlook),
    ]
    return Charts([replace(chart, y_format=WHOLE_PERCENT) for chart in charts])
