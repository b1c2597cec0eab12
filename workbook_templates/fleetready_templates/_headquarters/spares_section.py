"""The spares roll-up: each unit's need, one buy list, transfers, and the split of a budget."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetready._arguments import Integers
from fleetready_templates._headquarters.returns import Return
from fleetready_templates._headquarters.section import UNIT, Section, listing_records
from fleetready_templates._headquarters.sites import Site, Transfer, split, transfers
from fleetready_templates._language import Text, some
from fleetready_templates._layout import formats
from fleetready_templates._layout.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Figure,
    Figures,
    Lines,
    Listing,
    Mark,
    Page,
    Plot,
    Tone,
    heading,
)
from fleetready_templates._layout.formats import PERCENT, TEXT, WHOLE, WHOLE_PERCENT, Format
from fleetready_templates._problems import UserError
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.cautions import NOT_PROVEN, TOO_SMALL

_MOST_IN_A_NARROW_CHART = 10
_PRICES_AGREE = 1.5
_NEED = Text("Cost of the need")
_SAVED = Text("Saved by transfers")
_NOW, _THEN, _WITH_BUDGET = (
    Text("With stock on hand"),
    Text("With the need met"),
    Text("With the budget"),
)


@dataclass(frozen=True)
class _Terms:
    """What differs between the two spares studies."""

    name: str
    score: Text
    score_key: str
    objective: Text
    # The sheets of the buy list, the transfers, and what the budget buys.
    sheets: tuple[Text, Text, Text]


_TERMS = {
    "allocation": _Terms(
        "allocation",
        c.OUTPUTS["availability"],
        "availability",
        Text(
            "The budget is split to give the highest geometric mean availability over all systems, "
            "so that no unit is given up for the others. It does not count on transfers."
        ),
        (Text("Buy list"), Text("Transfers"), Text("Budget")),
    ),
    "protection": _Terms(
        "protection",
        Text("Protection of the whole kit"),
        "kit_protection",
        Text(
            "The budget is split to give the highest chance that no part runs out at any unit. "
            "It does not count on transfers."
        ),
        (Text("Kit buy list"), Text("Kit transfers"), Text("Kit budget")),
    ),
}


def currency(one: Return) -> str | None:
    return one.solved.inputs.tables["parts"].units.get(c.PRICE.key)


def spares_section(returns: Sequence[Return], budget: float | None) -> Section:
    terms = _TERMS[returns[0].solved.study.kind]
    sites = [Site(one.unit, one.solved.answer) for one in returns]
    money = formats.money_format(price for site in sites for price in site.price)
    moves = transfers(sites)
    need = sum(site.cost(site.stock) for site in sites)
    saved = sum(move.saving for move in moves)
    columns = [
        Column("unit", UNIT, [site.unit for site in sites], TEXT),
        Column("systems", c.SYSTEMS.label, [site.systems for site in sites], WHOLE),
        Column(f"{terms.score_key}_now", _NOW, [s.score(s.on_hand) for s in sites], PERCENT),
        Column(terms.score_key, _THEN, [site.score(site.stock) for site in sites], PERCENT),
        Column("buy", c.OUTPUTS["buy"], [int((s.stock - s.on_hand).sum()) for s in sites], WHOLE),
        Column("cost", _NEED, [site.cost(site.stock) for site in sites], money),
    ]
    totals = {"cost": (_NEED, need), "transfer_saving": (_SAVED, saved)}
    totals["cost_after_transfers"] = Text("Left to buy after transfers"), need - saved
    buy_list, moved = _buy_list(terms, sites, moves, money), _transfers(terms, moves, money)
    hint = Text("Each unit that gives still meets its own goal. Transport is not costed.")
    pages = [
        Page(terms.sheets[0], [buy_list]),
        Page(terms.sheets[1], [Lines([hint], Tone.HINT), moved]),
    ]
    record: dict[str, object] = {"buy_list": listing_records(buy_list)}
    record["transfers"] = listing_records(moved)
    notes: list[Block] = []
    if budget is not None:
        _require_prices(sites)
        shares = split(sites, budget)
        costs = [site.cost(stock) for site, stock in zip(sites, shares.stocks, strict=True)]
        scores = [site.score(stock) for site, stock in zip(sites, shares.stocks, strict=True)]
        columns.append(Column("budget", Text("Share of the budget"), costs, money))
        columns.append(Column(f"budget_{terms.score_key}", _WITH_BUDGET, scores, PERCENT))
        totals["budget_spent"] = Text("Spent of the budget"), sum(costs)
        purchases = _purchases(terms, sites, shares.stocks, money)
        pages.append(Page(terms.sheets[2], [Lines([terms.objective], Tone.HINT), purchases]))
        record |= {"purchases": listing_records(purchases), "objective": terms.objective}
        record |= {"gap": shares.gap, "optimal": shares.optimal}
        doubts = [NOT_PROVEN.filled(gap=shares.gap)] * (not shares.optimal)
        doubts += [TOO_SMALL] * shares.budget_too_small
        outcome = Text(
            "{score} at the worst-off unit is {now:.1%} today, and {then:.1%} with the budget.",
            score=terms.score,
            now=min(site.score(site.on_hand) for site in sites),
            then=min(scores),
        )
        notes = [Lines([outcome, terms.objective]), Lines(doubts, Tone.WARNING)]
    units = Listing(f"{terms.name}_units", columns)
    figures = [Figure(f"{terms.name}_{key}", *total, money) for key, total in totals.items()]
    record = {key: value for key, (_, value) in totals.items()} | record
    charts = Charts(_charts(terms, units), wide=len(sites) > _MOST_IN_A_NARROW_CHART)
    by_unit = Text("{score} and cost, by unit", score=terms.score)
    return Section(
        _headline(returns, sites, need, saved),
        [Figures(figures), *notes, charts, heading(by_unit), units],
        pages,
        {"units": listing_records(units), **record},
        list(_prices_at_odds(sites)),
    )


def _prices_at_odds(sites: Sequence[Site]) -> Iterator[Text]:
    """A slip in one unit's price moves the totals, and draws the budget and the transfers."""
    prices: defaultdict[str, list[tuple[float, str, str]]] = defaultdict(list)
    for site in sites:
        for key, name, price in zip(site.keys, site.names, site.price.tolist(), strict=True):
            if not math.isnan(price):
                prices[key].append((price, site.unit, name))
    ranges = [(min(quotes), max(quotes)) for quotes in prices.values()]
    odd = [(low, high) for low, high in ranges if high[0] > _PRICES_AGREE * low[0]]
    odd.sort(key=lambda pair: pair[0][0] / pair[1][0])
    if odd:
        cases = [
            f"{low[2]} ({low[1]} {formats.money(low[0])}, {high[1]} {formats.money(high[0])})"
            for low, high in odd
        ]
        yield Text(
            "Units give very different prices for {count:,} part(s). Check them before using these "
            "totals: {cases}.",
            count=len(odd),
            cases=some(cases),
        )


def _headline(returns: Sequence[Return], sites: Sequence[Site], need: float, saved: float) -> Text:
    if np.isnan(need):
        units = sum(int((site.stock - site.on_hand).sum()) for site in sites)
        return Text("{count:,} unit(s) need(s/) {units:,} spares.", count=len(sites), units=units)
    symbol = next(filter(None, map(currency, returns)), None)
    return Text(
        "{count:,} unit(s) need(s/) {need} of spares. Moving surplus between them saves {saved}.",
        count=len(sites),
        need=formats.money(need, symbol),
        saved=formats.money(saved, symbol),
    )


def _require_prices(sites: Sequence[Site]) -> None:
    if unpriced := [site.unit for site in sites if np.isnan(site.price).any()]:
        raise UserError(
            Text("A budget needs prices, and these have none: {units}.", units=unpriced)
        )


def _charts(terms: _Terms, units: Listing) -> list[Chart]:
    def bars(column: Column) -> Plot:
        return Plot(column.label, f"{units.name}_unit", f"{units.name}_{column.key}", Mark.BARS)

    scores = [bars(column) for column in units.columns if terms.score_key in column.key]
    costs = [bars(column) for column in units.columns if column.key in ("cost", "budget")]
    return [
        Chart(terms.score, UNIT, terms.score, scores, TEXT, WHOLE_PERCENT, (0, 1)),
        Chart(_NEED, UNIT, c.OUTPUTS["cost"], costs, TEXT, WHOLE, (0, None)),
    ]


def _buy_list(
    terms: _Terms, sites: Sequence[Site], moves: Sequence[Transfer], money: Format
) -> Listing:
    named: dict[str, tuple[str, str]] = {}
    needed: Counter[str] = Counter()
    moved: Counter[str] = Counter()
    cost: dict[str, float] = {}
    for site in sites:
        descriptions, buy = site.table.texts(c.DESCRIPTION.key), site.stock - site.on_hand
        for row in np.flatnonzero(buy).tolist():
            key = site.keys[row]
            named.setdefault(key, (site.names[row], descriptions[row]))
            needed[key] += int(buy[row])
            cost[key] = cost.get(key, 0) + float(buy[row] * site.price[row])
    left = dict(cost)
    for move in moves:
        moved[move.key] += move.units
        left[move.key] -= move.saving
    keys = sorted(named, key=lambda key: -np.nan_to_num(cost[key]))
    columns = [
        Column("part", c.PART.label, [named[key][0] for key in keys], TEXT),
        Column("description", c.DESCRIPTION.label, [named[key][1] for key in keys], TEXT),
        Column("buy", Text("Units needed"), [needed[key] for key in keys], WHOLE),
        Column("cost", _NEED, [cost[key] for key in keys], money),
        Column("moved", Text("Met by transfers"), [moved[key] for key in keys], WHOLE),
        Column(
            "buy_after_transfers", c.OUTPUTS["buy"], [needed[k] - moved[k] for k in keys], WHOLE
        ),
        Column("cost_after_transfers", c.OUTPUTS["cost"], [round(left[k], 6) for k in keys], money),
    ]
    return Listing(f"{terms.name}_buy", columns)


def _transfers(terms: _Terms, moves: Sequence[Transfer], money: Format) -> Listing:
    columns = [
        Column("part", c.PART.label, [move.part for move in moves], TEXT),
        Column("from", Text("transfer|From"), [move.giver for move in moves], TEXT),
        Column("to", Text("transfer|To"), [move.receiver for move in moves], TEXT),
        Column("moved", Text("Units to move"), [move.units for move in moves], WHOLE),
        Column("saving", _SAVED, [move.saving for move in moves], money),
    ]
    return Listing(f"{terms.name}_moves", columns)


def _purchases(
    terms: _Terms, sites: Sequence[Site], stocks: Sequence[Integers], money: Format
) -> Listing:
    rows = [
        (site, row, int(stock[row] - site.on_hand[row]))
        for site, stock in zip(sites, stocks, strict=True)
        for row in np.flatnonzero(stock > site.on_hand).tolist()
    ]
    columns = [
        Column("unit", UNIT, [site.unit for site, _, _ in rows], TEXT),
        Column("part", c.PART.label, [site.names[row] for site, row, _ in rows], TEXT),
        Column("buy", c.OUTPUTS["buy"], [buy for _, _, buy in rows], WHOLE),
        Column(
            "cost", c.OUTPUTS["cost"], [buy * site.price[row] for site, row, buy in rows], money
        ),
    ]
    return Listing(f"{terms.name}_purchases", columns)
