"""The answer as --json gives it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from fleetready.life import CumulativeMaintenanceLife, EconomicLife
from fleetready_templates._language import Text
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life.solving import Group, Lives, Trend
from fleetready_templates._study import Inputs, records

_UNGROUPED = "all"


def record(inputs: Inputs, answer: Lives) -> Mapping[str, object]:
    return {
        "rate": inputs.number(c.RATE),
        "periods_per_year": answer.groups[0].periods_per_year,
        "rate_per_period": answer.groups[0].recorded.rate,
        "groups": [_group(group) for group in answer.groups],
        "comparison": _comparison(answer),
        "budget": _budget(answer),
    }


def _group(group: Group) -> dict[str, object]:
    best, recorded = group.best, group.recorded
    rules: dict[str, EconomicLife | CumulativeMaintenanceLife] = {
        "records": recorded,
        "average_cost": group.by_average_cost,
        "cumulative_maintenance": group.by_cumulative_cost,
    }
    curve = {
        "period": range(1, group.periods + 1),
        "vehicles": group.records.vehicles_observed,
        "mean_cost": group.records.mean_cost,
        "capital": recorded.capital,
        "maintenance": recorded.maintenance,
        "eac": recorded.total,
    }
    return {
        "group": group.name or _UNGROUPED,
        "life": best.life,
        "eac": best.eac,
        "at_horizon": best.at_horizon,
        "extrapolated": group.extrapolated,
        "life_years": group.years,
        "life_km": group.kilometres,
        "near_first": best.near_first,
        "near_last": best.near_last,
        "near_at_horizon": best.near_at_horizon,
        "one_more_year": group.one_more_year and asdict(group.one_more_year),
        "life_cycle_cost": group.life_cycle_cost,
        "price": group.price,
        "vehicles": len(group.records.vehicles),
        "rules": {k: {"life": r.life, "at_horizon": r.at_horizon} for k, r in rules.items()},
        "trend": group.trend and _trend(group.trend),
        "periods": records(curve),
    }


def _trend(trend: Trend) -> dict[str, object]:
    line, bootstrap = trend.line, trend.bootstrap
    return {
        "intercept": line.intercept,
        "slope": line.slope,
        "r_squared": line.r_squared,
        "f_statistic": line.f_statistic,
        "p_value": line.p_value,
        "paper_interval": asdict(trend.paper_interval),
        "bootstrap_interval": None
        if isinstance(bootstrap, Text)
        else {"low": bootstrap.low, "high": bootstrap.high},
    }


def _comparison(answer: Lives) -> dict[str, object] | None:
    result = answer.comparison
    if isinstance(result, Text):
        return None
    groups: dict[str, Iterable[object]] = {
        "group": [g.name for g in answer.compared],
        "relative_cost": result.relative_cost,
    }
    return {"differ": result.differ, "p_value": result.p_value, "groups": records(groups)}


def _budget(answer: Lives) -> dict[str, object] | None:
    if (split := answer.budget) is None:
        return None
    groups: dict[str, Iterable[object]] = {
        "group": [group.name or _UNGROUPED for group in answer.groups],
        "fleet_size": [int(group.fleet_size) for group in answer.groups],
        "cost_per_vehicle": answer.yearly_costs,
        "allocation": split.allocation,
        "equal_split": split.equal,
    }
    return {"total": split.budget, "groups": records(groups)}
