"""The life roll-ups: the age profile and replacements by year, and the groups compared."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from fleetready_templates._fields import Value
from fleetready_templates._headquarters.returns import (
    LeftOut,
    Return,
    in_another_currency,
    unlike_the_rest,
)
from fleetready_templates._headquarters.section import UNIT, Section, listing_records
from fleetready_templates._jobs import Solved, solve
from fleetready_templates._language import Text, some
from fleetready_templates._layout.accepted import NO, YES
from fleetready_templates._layout.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Lines,
    Listing,
    Mark,
    Page,
    Plot,
    heading,
)
from fleetready_templates._layout.formats import (
    HUNDREDTHS,
    PERCENT,
    TENTHS,
    TEXT,
    WHOLE,
    WHOLE_MONEY,
)
from fleetready_templates._life_words import life_cell
from fleetready_templates._studies.economic_life import ECONOMIC_LIFE
from fleetready_templates._studies.economic_life import columns as costs
from fleetready_templates._studies.economic_life import words as cost_words
from fleetready_templates._studies.economic_life.solving import Group as CostGroup
from fleetready_templates._studies.effective_life import columns as ages
from fleetready_templates._studies.effective_life import listings, settings
from fleetready_templates._study import Inputs
from fleetready_templates._table import Table

_VEHICLES, _EAC = Text("rollup|Vehicles"), Text("rollup|Lowest cost a period")


def _effective_section(returns: Sequence[Return]) -> Section:
    rows = [(one, g, g.fleet) for one in returns for g in one.solved.answer.groups if g.fleet]
    by_age: Counter[int] = Counter()
    replaced: Counter[int] = Counter()
    spent: defaultdict[int, float] = defaultdict(float)
    for one, group, fleet in rows:
        by_age.update(dict(zip(group.curve.ages.tolist(), fleet.counts.tolist(), strict=True)))
        priced = settings.PRICE.key in one.solved.inputs.stated
        for year in fleet.plan.years:
            replaced[year.year] += year.replaced
            spent[year.year] += year.cost if priced or not year.replaced else np.nan
    every_age = range(min(+by_age), max(+by_age) + 1)
    years = sorted(replaced)
    profile = Listing(
        "profile",
        [
            Column("age", ages.AGE.label, every_age, WHOLE),
            Column("vehicles", _VEHICLES, [by_age[age] for age in every_age], WHOLE),
        ],
    )
    planned = Counter(year.year for _, _, fleet in rows for year in fleet.plan.years)
    plan = Listing(
        "replacements",
        [
            Column("year", listings.YEAR, years, WHOLE),
            Column("replaced", listings.REPLACED, [replaced[year] for year in years], WHOLE),
            Column("cost", listings.PLAN_COST, [spent[year] for year in years], WHOLE_MONEY),
            Column("fleets", Text("Fleets planned that far"), [planned[y] for y in years], WHOLE),
        ],
    )
    fleets = [fleet for _, _, fleet in rows]
    mean_ages = [np.average(group.curve.ages, weights=fleet.counts) for _, group, fleet in rows]
    names = [" · ".join(filter(None, (one.unit, group.name))) for one, group, _ in rows]
    sizes = [fleet.today.vehicles for fleet in fleets]
    shares = [fleet.today.availability for fleet in fleets]
    units = Listing(
        "fleets",
        [
            Column("unit", UNIT, names, TEXT),
            Column("vehicles", _VEHICLES, sizes, WHOLE),
            Column("mean_age", Text("Mean age"), mean_ages, TENTHS),
            Column("fleet_availability", listings.FLEET_AVAILABILITY, shares, PERCENT),
            Column("assurance", listings.ASSURANCE, [f.today.assurance for f in fleets], PERCENT),
            Column("replaced", listings.REPLACED, [f.replaced for f in fleets], WHOLE),
            Column("life", listings.FLEET_LIFE, [life_cell(f.life) for f in fleets], WHOLE),
            Column("meets", listings.MEETS, [YES if f.today.meets else NO for f in fleets], TEXT),
        ],
    )
    facts = {
        "vehicles": sum(sizes),
        "fleet_availability": float(np.average(shares, weights=sizes)),
        "replaced": replaced.total(),
    }
    headline = Text(
        "{vehicles:,} vehicles average {fleet_availability:.1%} availability. {missing:,} "
        "of {count:,} fleet(s) miss(es/) the target today. The plans replace "
        "{replaced:,} vehicle(s).",
        missing=sum(not fleet.today.meets for fleet in fleets),
        count=len(fleets),
        **facts,
    )
    by_year = Text("Replacements by year")
    charts = [_bars(Text("Age profile"), profile), _bars(by_year, plan)]
    fleet_records = listing_records(units)
    for record, fleet in zip(fleet_records, fleets, strict=True):
        del record["life"], record["meets"]
        record |= {"fleet_life": fleet.life.life, "fleet_outcome": fleet.life.outcome.value}
        record |= {"fleet_extrapolated": fleet.life.extrapolated, "meets_target": fleet.today.meets}
    tables = {"ages": listing_records(profile), "years": listing_records(plan)}
    stopped = [name for name, fleet in zip(names, fleets, strict=True) if fleet.plan.unreachable]
    understated = Text(
        "Replacement cannot hold the target in {count:,} fleet(s), so the totals lack some or all "
        "of that need: {names}.",
        count=len(stopped),
        names=some(stopped),
    )
    return Section(
        headline,
        [Charts(charts), heading(Text("The fleets today")), units, heading(by_year), plan],
        [Page(Text("Age profile"), [profile])],
        {**facts, "units": fleet_records, **tables},
        [understated] if stopped else [],
    )


def _bars(title: Text, listing: Listing) -> Chart:
    x, y = listing.columns[:2]
    assert isinstance(x.label, Text) and isinstance(y.label, Text)
    plot = Plot(y.label, f"{listing.name}_{x.key}", f"{listing.name}_{y.key}", Mark.BARS)
    return Chart(title, x.label, y.label, [plot], y_limits=(0, None))


def _without_roster(returns: Sequence[Return]) -> list[LeftOut]:
    fault = Text("Its roster is empty. Fill in the vehicles.")
    return [
        LeftOut(one.path, fault, one.unit)
        for one in returns
        if not any(group.fleet for group in one.solved.answer.groups)
    ]


def _economic_section(returns: Sequence[Return]) -> Section:
    rows = [(one.unit, group) for one in returns for group in one.solved.answer.groups]
    pooled = solve(ECONOMIC_LIFE, _pooled(rows, returns))
    groups: Sequence[CostGroup] = pooled.answer.groups
    by_unit = [Column("unit", UNIT, [unit for unit, _ in rows], TEXT)]
    by_unit += _life_columns([group for _, group in rows])
    note = Text("Groups of one name are pooled over the units, at their vehicles' mean price.")
    said = [note, *cost_words.comparison(pooled.answer).paragraphs]
    lowest = Plot(_EAC, "pooled_group", "pooled_eac", Mark.BARS)
    chart = Chart(_EAC, costs.GROUP.label, _EAC, [lowest], TEXT, WHOLE, (0, None))
    front: list[Block] = [Lines(said), Listing("pooled", _life_columns(groups)), Charts([chart])]
    (headline,) = cost_words.headline(pooled.answer).paragraphs[:1]
    assert isinstance(headline, Text)
    units = [{"unit": one.unit, "groups": _groups_of(one.solved)} for one in returns]
    record = {**pooled.study.record(pooled.inputs, pooled.answer), "units": units}
    return Section(
        headline,
        front,
        [Page(Text("Lives by unit"), [Listing("lives", by_unit)])],
        record,
        pooled.cautions(),
    )


def _groups_of(solved: Solved[Any]) -> object:
    return solved.study.record(solved.inputs, solved.answer)["groups"]


def _life_columns(groups: Sequence[CostGroup]) -> list[Column]:
    years = [cost_words.bounded(group.years, group.best.at_horizon, 2) for group in groups]
    return [
        Column("group", costs.GROUP.label, [group.label for group in groups], TEXT),
        Column("vehicles", _VEHICLES, [len(group.records.vehicles) for group in groups], WHOLE),
        Column("years", Text("rollup|Economic life (years)"), years, HUNDREDTHS),
        Column("eac", _EAC, [group.best.eac for group in groups], WHOLE_MONEY),
        Column("basis", Text("rollup|Found from"), list(map(cost_words.basis, groups)), TEXT),
    ]


def _pooled(rows: Sequence[tuple[str, CostGroup]], returns: Sequence[Return]) -> Inputs:
    """Every unit's records in one table. A unit that names no groups is a group itself."""
    prices: defaultdict[str, list[float]] = defaultdict(list)
    for unit, group in rows:
        prices[(group.name or unit).casefold()] += [group.price] * len(group.records.vehicles)
    columns = (costs.GROUP, costs.VEHICLE, costs.PERIOD, costs.COST, costs.SALVAGE, costs.PRICE)
    records: list[tuple[Value, ...]] = []
    for number, (unit, group) in enumerate(rows):
        name, held = group.name or unit, group.records
        price = float(np.mean(prices[name.casefold()]))
        for vehicle, period in np.argwhere(held.observed).tolist():
            salvage = float(held.salvage[period]) if group.has_salvage else None
            cost = float(held.costs[vehicle, period])
            records.append((name, f"{number}/{vehicle}", period + 1.0, cost, salvage, price))
    values = dict(zip((column.key for column in columns), zip(*records, strict=True), strict=True))
    first = returns[0].solved.inputs
    stated = {s.key: first.value(s) for s in (costs.RATE, costs.PERIODS_PER_YEAR)}
    stated[costs.TREND.key] = all(one.solved.inputs.value(costs.TREND) for one in returns)
    return Inputs({costs.COSTS.key: Table(ECONOMIC_LIFE.slots[0].forms[0], values)}, stated)


def _on_other_terms(returns: Sequence[Return]) -> list[LeftOut]:
    def terms(one: Return) -> str:
        inputs = one.solved.inputs
        return f"{inputs.number(costs.RATE):.2%}, {inputs.number(costs.PERIODS_PER_YEAR):g}"

    fault = Text("Its interest rate and periods a year ({found}) are not most units' ({usual}).")
    foreign = in_another_currency(returns, _currency)
    unfit = {one.path for one in foreign}
    return foreign + unlike_the_rest([r for r in returns if r.path not in unfit], terms, fault)


def _currency(one: Return) -> str | None:
    tables = one.solved.inputs.tables
    named = (tables[costs.COSTS.key], costs.COST), (tables[costs.GROUPS.key], costs.PRICE)
    return next(filter(None, (table.units.get(column.key) for table, column in named)), None)


SECTIONS: Mapping[str, Callable[[Sequence[Return]], Section]] = {
    "economic-life": _economic_section,
    "effective-life": _effective_section,
}
MISFITS: Mapping[str, Callable[[Sequence[Return]], list[LeftOut]]] = {
    "economic-life": _on_other_terms,
    "effective-life": _without_roster,
}
