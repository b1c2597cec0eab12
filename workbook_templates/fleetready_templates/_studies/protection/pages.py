"""The protection study as a workbook, a summary and a record."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fleetready import spares
from fleetready_templates._language import Text
from fleetready_templates._layout.accepted import YES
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
    counting_to,
    heading,
)
from fleetready_templates._layout.formats import PERCENT, TENTH_PERCENT, TEXT, THOUSANDTHS, WHOLE
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.backtest import (
    backtest_blocks,
    backtest_record,
    history_pages,
)
from fleetready_templates._studies.parts.buy_list import buy_page
from fleetready_templates._studies.parts.live import PartsSheet, money_words
from fleetready_templates._studies.protection.solving import (
    TARGET,
    Protection,
    part_by_part,
    spares_needed,
    within_limits,
)
from fleetready_templates._study import Inputs, records

QUESTION = Text("How many spares protect this part?")
_WEAKEST = 10
_NO_REAL_CHANCE = 0.01
_RISK = c.OUTPUTS["risk"]
# The Cornish-Fisher estimate of the quantile is never this many levels out, so counting the levels
# around it that fall short of the target gives the exact one.
_LEVELS_AROUND = 20
_FIRST_LEVEL = (
    "MAX(0,INT([mean]+NORM.S.INV(set_target)*SQRT([mean])+(NORM.S.INV(set_target)^2-1)/6)"
    f"-{_LEVELS_AROUND})"
)
_NEEDED = (
    f'IF([excess]>0,"",IF([mean]=0,0,{_FIRST_LEVEL}+SUMPRODUCT(--(POISSON.DIST({_FIRST_LEVEL}-1+'
    f"{counting_to(2 * _LEVELS_AROUND)},[mean],TRUE)"
    "<set_target*(1-1E-14)))))"
)
_HELD = (
    'IF(OR([stock]<>"",[needed]="",set_kit={yes},set_budget<>""),MAX([stock],[on_hand],0),'
    "MAX([on_hand],[min_stock],MIN([needed],[max_stock])))"
)


def pages(inputs: Inputs, answer: Protection | None) -> list[Page | InputPage]:
    sheet = PartsSheet(inputs)
    demand = sheet.demand
    needed = np.where(sheet.excess > 0, np.nan, spares_needed(demand))
    held = demand.table.numbers(c.ON_HAND.key)
    if answer:
        held = answer.stock.astype(np.float64)
    elif part_by_part(inputs):
        held = np.where(np.isnan(needed), held, within_limits(demand, needed))
    stock, counted, *bought = sheet.purchases(answer.stock if answer else None, held, _HELD)
    fill = spares.fill_rate(demand.mean, held, variance_to_mean=demand.ratio)
    results = [
        stock,
        sheet.column("needed", needed, WHOLE, _NEEDED),
        replace(counted, words={"yes": YES}),
        *bought,
        sheet.protection(held),
        sheet.column("fill", fill, PERCENT, "IF([held]=0,0,MAX(0,1-[risk]-[exact]))"),
    ]
    parts = sheet.page(results, sheet.workings(held))
    current = Protection(demand, held.astype(np.int64), None)
    risks = Plot(_RISK, "weakest_part", "weakest_risk", Mark.BARS)
    stocks = [
        Plot(c.OUTPUTS[key], "weakest_part", f"weakest_{key}", Mark.BARS)
        for key in ("mean", "stock")
    ]
    charts = [
        Chart(Text("Likeliest to run out"), c.PART.label, _RISK, [risks], TEXT, TENTH_PERCENT),
        Chart(
            Text("Demand and stock of those parts"), c.PART.label, Text("chart|Units"), stocks, TEXT
        ),
    ]
    front: list[Block] = [
        _headline(inputs, answer),
        _figures(sheet, current),
        Charts([replace(chart, y_limits=(0, None)) for chart in charts]),
        heading(Text("Likeliest to run out")),
        _weakest(answer),
    ]
    return [
        Page(Text("Summary"), front),
        parts,
        buy_page(inputs, answer.stock if answer else None, parts.height),
        *history_pages(answer.demand if answer else demand, inputs.number(TARGET)),
    ]


def summary(inputs: Inputs, answer: Protection) -> Sequence[Block]:
    return [
        _headline(inputs, answer),
        _figures(PartsSheet(inputs), answer),
        heading(Text("Likeliest to run out")),
        _weakest(answer),
        *backtest_blocks(answer.backtest),
    ]


def record(inputs: Inputs, answer: Protection) -> Mapping[str, object]:
    demand, kit = answer.demand, answer.kit
    columns = {
        "part": demand.table.texts(c.PART.key),
        "stock": answer.stock.tolist(),
        "buy": answer.buy.tolist(),
        "cost": (answer.buy * demand.table.numbers(c.PRICE.key)).tolist(),
        "protection": answer.part_protection.tolist(),
        "expected_failures": demand.mean.tolist(),
        "variance_to_mean": demand.ratio.tolist(),
    }
    return {
        "kit_protection": answer.kit_protection,
        "cost": answer.cost,
        "gap": kit.gap if kit else 0.0,
        "optimal": kit.optimal if kit else True,
        "shadow_price": kit.shadow_price if kit else None,
        "demand": inputs.value(c.DEMAND),
        **backtest_record(answer.backtest),
        "parts": records(columns),
    }


def _headline(inputs: Inputs, answer: Protection | None) -> Lines:
    if answer is None:
        return Lines([QUESTION], Tone.HEADLINE, "front_headline", room=2)
    amount = Text("{units:,} spare(s)", units=int(answer.buy.sum()))
    if not np.isnan(answer.cost):
        amount = Text("{spares} for {cost}", spares=amount, cost=money_words(inputs, answer.cost))
    if answer.kit:
        words = Text("Buy {amount}. The chance that no part runs out is then {kit:.2%}.")
    elif answer.kit_protection < _NO_REAL_CHANCE and len(answer.stock) > 1:
        words = Text(
            "Buy {amount}. Each part is then protected to {lowest:.2%} or more, and about "
            "{short:,.0f} of the {parts:,} parts can be expected to run out.",
            short=(1 - answer.part_protection).sum(),
            parts=len(answer.stock),
        )
    else:
        words = Text(
            "Buy {amount}. Each part is then protected to {lowest:.2%} or more, and the chance "
            "that none runs out is {kit:.2%}."
        )
    facts = {"amount": amount, "kit": answer.kit_protection, "lowest": answer.part_protection.min()}
    return Lines([words.filled(**facts)], Tone.HEADLINE, "front_headline", room=2)


def _figures(sheet: PartsSheet, current: Protection) -> Figures:
    figures: list[Figure] = [
        sheet.total(
            "plan_kit",
            Text("Protection of the whole kit"),
            current.kit_protection,
            PERCENT,
            "PRODUCT(parts_protection)",
        ),
        sheet.total(
            "plan_lowest",
            Text("Protection of the weakest part"),
            current.part_protection.min(initial=1),
            PERCENT,
            "MIN(parts_protection)",
        ),
        sheet.total("plan_units", c.OUTPUTS["buy"], current.buy.sum(), WHOLE, "SUM(parts_buy)"),
        sheet.total(
            "plan_cost",
            c.OUTPUTS["cost"],
            current.cost,
            sheet.money,
            'IF(COUNT(parts_price)=0,"",SUM(parts_cost))',
        ),
    ]
    return Figures(figures)


def _weakest(answer: Protection | None) -> Listing:
    names: list[str] = []
    mean = stock = chance = np.empty(0)
    if answer:
        rows = np.argsort(answer.part_protection, kind="stable")[:_WEAKEST]
        every_name = answer.demand.table.texts(c.PART.key)
        names = [every_name[row] for row in rows]
        mean, chance = answer.demand.mean[rows], answer.part_protection[rows]
        stock = answer.stock[rows].astype(np.float64)
    columns = [
        Column("part", c.PART.label, names, TEXT),
        Column("mean", c.OUTPUTS["mean"], mean, THOUSANDTHS),
        Column("stock", c.OUTPUTS["stock"], stock, WHOLE),
        Column("protection", c.OUTPUTS["protection"], chance, PERCENT),
        Column("risk", _RISK, 1 - chance, PERCENT),
    ]
    return Listing("weakest", columns, _WEAKEST)
