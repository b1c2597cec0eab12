"""The answer as JSON."""

from collections.abc import Mapping
from dataclasses import asdict

from fleetready import life
from fleetready_templates._studies.effective_life import settings as s
from fleetready_templates._studies.effective_life.solving import EffectiveLife, Fleet, Group
from fleetready_templates._study import Inputs, records


def record(inputs: Inputs, answer: EffectiveLife) -> Mapping[str, object]:
    groups = [_group(inputs, group) for group in answer.groups]
    # Several types have no life in common.
    only = groups[0] if len(groups) == 1 and not answer.unrecorded else dict.fromkeys(groups[0])
    curve, target = answer.groups[0].curve, inputs.number(s.TARGET)
    by_age, by_distance = (
        life.vehicle_life(part, target=target) if part else None
        for part in (curve.by_age, curve.by_distance)
    )
    profiles = answer.model.profiles if answer.model else {}
    return {
        **{key: value for key, value in only.items() if key != "group"},
        **_life("by_age", by_age),
        **_life("by_distance", by_distance),
        "target": target,
        "assurance_wanted": inputs.value(s.ASSURANCE),
        "as_of": inputs.value(s.AS_OF),
        "lines": [
            {
                "column": key,
                "intercept": line.intercept,
                "slope": line.slope,
                "r_squared": line.r_squared,
                "split_age": profile.split_age,
            }
            for key, profile in profiles.items()
            for line in profile.lines
        ],
        "sensitivity": [
            {
                "factor": case.factor,
                "distance": case.distance,
                **_life("vehicle", case.life),
                **_life("by_distance", case.life_by_distance),
            }
            for case in answer.sensitivity
        ],
        "groups": [] if answer.model else groups,
    }


def _life(whose: str, found: life.VehicleLife | life.FleetLife | None) -> dict[str, object]:
    return {
        f"{whose}_life": found and found.life,
        f"{whose}_outcome": found and found.outcome.value,
        f"{whose}_extrapolated": found and found.extrapolated,
    }


def _group(inputs: Inputs, group: Group) -> dict[str, object]:
    curve, fleet, observed = group.curve, group.fleet, group.observed
    blanks = [None] * curve.ages.size
    ages = {
        "age": curve.ages.tolist(),
        "availability": curve.availability.tolist(),
        "by_age": curve.by_age.availability.tolist() if curve.by_age else blanks,
        "by_distance": curve.by_distance.availability.tolist() if curve.by_distance else blanks,
        "extrapolated": curve.extrapolated.tolist(),
        "interpolated": curve.interpolated.tolist(),
        "vehicles": fleet.counts.tolist() if fleet else blanks,
    }
    return {
        "group": group.name or None,
        **_life("vehicle", group.vehicle),
        **_life("fleet", fleet.life if fleet else None),
        "fleet_availability": fleet.today.availability if fleet else None,
        "assurance": fleet.today.assurance if fleet else None,
        "vehicles": fleet.today.vehicles if fleet else None,
        "required": fleet.today.required if fleet else None,
        "meets_target": fleet.today.meets if fleet else None,
        "mean_availability": observed and observed.mean,
        "recorded": observed and observed.vehicles,
        "blank": observed and observed.blanks,
        "trend": observed and observed.trend and asdict(observed.trend),
        "ages": records(ages),
        "steps": fleet and list(map(asdict, fleet.life.steps)),
        "outlook": fleet and list(map(asdict, fleet.outlook.years)),
        "first_miss": fleet.outlook.first_miss if fleet else None,
        "simulation": fleet and asdict(fleet.simulation),
        "plan": fleet and _plan(inputs, fleet),
    }


def _plan(inputs: Inputs, fleet: Fleet) -> dict[str, object]:
    plan, priced = fleet.plan, s.PRICE.key in inputs.stated
    return {
        "outcome": plan.outcome.value,
        "replaced": plan.replaced,
        "cost": plan.cost if priced else None,
        "present_cost": plan.present_cost if priced and s.RATE.key in inputs.stated else None,
        "fewest_overall": plan.fewest_overall,
        "years": [
            {
                "year": year.year,
                "replaced": year.replaced,
                "past_curve": year.past_curve,
                "ages": [{"age": age, "replaced": count} for age, count in year.ages],
                "cost": year.cost if priced else None,
                "availability": year.after.availability,
                "assurance": year.after.assurance,
            }
            for year in plan.years
        ],
    }
