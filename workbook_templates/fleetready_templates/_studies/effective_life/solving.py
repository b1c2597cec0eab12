"""How long a vehicle, and a fleet, holds an availability target."""

from dataclasses import dataclass

import numpy as np

from fleetready import life
from fleetready._arguments import Floats, Integers
from fleetready.life import FleetLife, FleetSimulation, FleetState, Outlook, ReplacementPlan
from fleetready.life._inputs import OLDEST_AGE
from fleetready_templates._language import Text
from fleetready_templates._problems import UserError
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.checks import has_records
from fleetready_templates._studies.effective_life.model import Model, last_age, model_of
from fleetready_templates._studies.effective_life.roster import as_of, vehicle_ages
from fleetready_templates._study import SEED, Inputs, Progress

DISTANCE_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2)
_MOST_GROUPS = 200


@dataclass(frozen=True)
class Fleet:
    # The vehicles at each age of the group's curve.
    counts: Integers
    life: FleetLife
    outlook: Outlook
    plan: ReplacementPlan
    simulation: FleetSimulation

    @property
    def today(self) -> FleetState:
        return self.life.steps[0]

    @property
    def replaced(self) -> int | None:
        """None where no replacement holds the target, since the plan then stops early."""
        return None if self.plan.unreachable else self.plan.replaced


@dataclass(frozen=True)
class Group:
    # Empty where the vehicles have no type.
    name: str
    curve: life.AvailabilityCurve
    vehicle: life.VehicleLife
    # None without a roster.
    fleet: Fleet | None
    # Where the curve comes from each vehicle's recorded availability.
    observed: life.ObservedAvailability | None = None


@dataclass(frozen=True)
class EffectiveLife:
    # One for a table by age; one for each type in vehicle records, the largest first.
    groups: tuple[Group, ...]
    # None for vehicle records.
    model: Model | None = None
    sensitivity: tuple[life.DistanceCase, ...] = ()
    # Types of vehicle that have no availability at all.
    unrecorded: tuple[str, ...] = ()


def solve(inputs: Inputs, progress: Progress) -> EffectiveLife:
    progress(Text("Finding the effective life"))
    if has_records(inputs):
        return _from_records(inputs)
    model, target = model_of(inputs), inputs.number(s.TARGET)
    curve, fleet = model.curve, None
    if (counts := roster_counts(inputs, curve)) is not None:
        fleet = _fleet(inputs, curve, curve, counts)
    sensitivity: tuple[life.DistanceCase, ...] = ()
    if model.reliability and model.reliability.mkbf:
        sensitivity = life.distance_sensitivity(
            model.reliability, DISTANCE_FACTORS, target=target, last_age=int(curve.ages[-1])
        )
    group = Group("", curve, life.vehicle_life(curve, target=target), fleet)
    return EffectiveLife((group,), model, sensitivity)


def roster_counts(inputs: Inputs, curve: life.AvailabilityCurve) -> Integers | None:
    """The roster's vehicles at each age of the curve."""
    if not (table := inputs.tables.get("roster")):
        return None
    return _by_age(curve, vehicle_ages(table, as_of(inputs)), table.numbers(c.COUNT.key))


def _by_age(curve: life.AvailabilityCurve, ages: Floats, counts: Floats) -> Integers:
    return np.array([counts[ages == age].sum() for age in curve.ages], dtype=np.int64)


def _from_records(inputs: Inputs) -> EffectiveLife:
    table = inputs.tables["curve"]
    ages, shares = vehicle_ages(table, as_of(inputs)), table.numbers(c.AVAILABILITY.key)
    types = dict(sorted(table.rows_by(c.GROUP.key).items(), key=lambda item: -len(item[1])))
    if len(types) > _MOST_GROUPS:
        fault = Text(
            "There are {count:,} types of vehicle, and the limit is {limit}. Choose another "
            "column with --column group=…, or split the list."
        )
        fault = fault.filled(count=len(types), limit=_MOST_GROUPS)
        raise UserError(table.problem(fault, c.GROUP.key))
    unrecorded = tuple(name for name, rows in types.items() if np.isnan(shares[rows]).all())
    groups = tuple(
        _recorded_group(inputs, name, ages[rows], shares[rows])
        for name, rows in types.items()
        if name not in unrecorded
    )
    return EffectiveLife(groups, unrecorded=unrecorded)


def _recorded_group(inputs: Inputs, name: str, ages: Floats, shares: Floats) -> Group:
    observed = life.observed_availability(ages, shares)
    if ages.min() < min(1, observed.ages[0]):
        raise UserError(Text("No vehicle of age 0 has an availability. Count ages from 1."))
    end = last_age(inputs, int(ages.max()))
    curve = life.observed_curve(observed, last_age=end)
    # The oldest vehicle ends the data, so any year ahead lies past them.
    ahead = life.observed_curve(observed, last_age=min(end + s.MOST_YEARS, OLDEST_AGE))
    fleet = _fleet(inputs, curve, ahead, _by_age(curve, ages, np.ones(ages.size)))
    vehicle = life.vehicle_life(curve, target=inputs.number(s.TARGET))
    return Group(name, curve, vehicle, fleet, observed)


def _fleet(
    inputs: Inputs, curve: life.AvailabilityCurve, ahead: life.AvailabilityCurve, counts: Integers
) -> Fleet:
    """`ahead` is `curve` carried on, for what lies past the oldest vehicle."""
    target, assurance = inputs.number(s.TARGET), inputs.optional_number(s.ASSURANCE)
    years = int(inputs.number(s.YEARS))
    within, beyond = (
        life.fleet_life(reach, curve.ages, counts, target=target, assurance=assurance)
        for reach in (curve, ahead)
    )
    # Beside an outlook that misses the target, "never falls below" would mislead.
    return Fleet(
        counts,
        beyond if beyond.outcome is life.Outcome.FOUND else within,
        life.fleet_outlook(
            ahead, curve.ages, counts, years=years, target=target, assurance=assurance
        ),
        life.replacement_plan(
            ahead,
            curve.ages,
            counts,
            years=years,
            target=target,
            assurance=assurance,
            price=inputs.optional_number(s.PRICE) or 0,
            rate=inputs.optional_number(s.RATE) or 0,
        ),
        life.simulate_fleet(curve.availability, target, counts, seed=int(inputs.number(SEED))),
    )
