"""The allocation as a workbook, a summary and a record."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from fleetready import spares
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
from fleetready_templates._layout.formats import (
    GENERAL,
    WHOLE,
    WHOLE_PERCENT,
    Format,
)
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._studies.allocation import listings, live, words
from fleetready_templates._studies.allocation import settings as s
from fleetready_templates._studies.allocation.solving import TRACED_PICKS, Allocated
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.backtest import (
    USUAL_TARGET,
    backtest_blocks,
    backtest_record,
    history_pages,
)
from fleetready_templates._studies.parts.buy_list import buy_page, buy_summary
from fleetready_templates._studies.parts.live import PartsSheet
from fleetready_templates._study import Inputs, records

_COST, _AVAILABILITY, _BACKORDERS = (c.OUTPUTS[k] for k in ("cost", "availability", "backorders"))
_PLAN, _KNEE = Text("This plan"), Text("Knee of the curve")


def pages(inputs: Inputs, answer: Allocated | None) -> list[Page | InputPage]:
    sheet = PartsSheet(inputs)
    plan = live.current_plan(sheet, answer)
    parts = live.parts_page(sheet, plan, solved=answer is not None)
    front = [
        *_key_figures(sheet, plan, answer),
        Charts(_charts()),
        heading(Text("What the optimum saves, for the same result")),
        listings.comparisons(answer, sheet.money),
        heading(Text("The parts that cost the most availability")),
        listings.drivers(answer),
    ]
    options: list[Block] = [
        Lines(
            [Text("The cheapest stock for each share. A blank row is beyond the maximums.")],
            Tone.HINT,
        ),
        listings.share_totals(answer, sheet.money),
        listings.share_stocks(answer, parts.height),
    ]
    curve: list[Block] = [
        Lines([Text("Past the knee, each step buys less than the average step.")], Tone.HINT),
        _marked_points(answer, sheet.money),
        listings.curves(answer, sheet.money),
    ]
    picks = Text(
        "The rule's first {count} picks. It adds a unit of the part with the largest γ: the change "
        "in backorders over the change in ln(availability).",
        count=TRACED_PICKS,
    )
    return [
        Page(Text("Summary"), front),
        parts,
        buy_page(inputs, answer.plan.stock if answer else None, parts.height),
        Page(Text("Options"), options, Text("Stock for 60% to 99% of the ceiling")),
        Page(Text("Curve"), curve, Text("What each amount of money can buy")),
        Page(Text("Park-Kang picks"), [Lines([picks], Tone.HINT), listings.picks(answer)]),
        *history_pages(answer.demand if answer else sheet.demand, USUAL_TARGET),
    ]


def summary(inputs: Inputs, answer: Allocated) -> Sequence[Block]:
    sheet = PartsSheet(inputs)
    return [
        *_key_figures(sheet, answer.plan, answer),
        *buy_summary(inputs, answer.plan.stock),
        listings.comparisons(answer, sheet.money),
        *backtest_blocks(answer.backtest),
    ]


def record(inputs: Inputs, answer: Allocated) -> Mapping[str, object]:
    plan = answer.plan
    names = answer.demand.table.texts(c.PART.key)
    parts = {
        "part": names,
        "stock": plan.stock.tolist(),
        "buy": plan.buy.tolist(),
        "cost": plan.part_cost.tolist(),
        "protection": plan.part_protection.tolist(),
        "availability": plan.part_availability.tolist(),
        "backorders": plan.part_backorders.tolist(),
        "expected_failures": answer.demand.mean.tolist(),
        "variance_to_mean": answer.demand.ratio.tolist(),
    }
    extras: dict[str, object] = {**backtest_record(answer.backtest)}
    if answer.simulation:
        extras["simulation"] = asdict(answer.simulation)
    if answer.by_rule:
        picked = [names[row] for row in answer.rule.picks]
        rule = answer.rule
        extras["picks"] = records({"part": picked, "stock": rule.levels, "gamma": rule.gamma})
    return {
        **_outcome(plan),
        "max_availability": plan.max_availability,
        "gap": answer.gap,
        "optimal": answer.optimal,
        "shadow_price": answer.shadow_price,
        **{setting.key: inputs.value(setting) for setting in (s.METHOD, s.SUPPLY, c.DEMAND)},
        "comparisons": [
            {"rule": row.key, **_outcome(row.plan), "saving": row.saving}
            for row in answer.comparisons
        ],
        **extras,
        "parts": records(parts),
    }


def _outcome(plan: spares.Plan) -> dict[str, float]:
    return {"cost": plan.cost, "availability": plan.availability, "backorders": plan.backorders}


def _key_figures(
    sheet: PartsSheet, plan: spares.Plan | None, answer: Allocated | None
) -> list[Block]:
    inputs = sheet.inputs
    headline = words.headline(inputs, answer) if answer else words.QUESTION
    findings = list(words.findings(inputs, answer)) if answer else []
    return [
        Lines([headline], Tone.HEADLINE, "front_headline", room=2),
        Figures(live.totals(sheet, plan)),
        Lines(findings, name="front_findings", room=4),
    ]


def _charts() -> list[Chart]:
    availability = [
        Plot(Text("Best availability"), "curve_cost", "curve_availability"),
        Plot(_PLAN, "chosen_cost", "chosen_availability", Mark.CHOSEN),
        Plot(_KNEE, "knee_cost", "knee_availability", Mark.POINTS),
    ]
    backorders = [
        Plot(Text("Fewest backorders"), "curve_spend", "curve_fewest"),
        Plot(_PLAN, "chosen_cost", "chosen_backorders", Mark.CHOSEN),
    ]
    first, second = Text("Cost and availability"), Text("Cost and backorders")
    return [
        Chart(first, _COST, _AVAILABILITY, availability, WHOLE, WHOLE_PERCENT, (0, 1)),
        Chart(second, _COST, _BACKORDERS, backorders, WHOLE, GENERAL, (0, None)),
    ]


def _marked_points(answer: Allocated | None, money: Format) -> Figures:
    chosen: Mapping[str, float] = _outcome(answer.plan) if answer else {}
    knee = {key: getattr(answer.curve, key)[answer.curve.knee] for key in chosen} if answer else {}
    return Figures(
        [
            Figure(
                f"{name}_{key}",
                Text("{point}: {figure}", point=label, figure=c.OUTPUTS[key]),
                values.get(key),
                shown_as,
            )
            for name, label, values in (("chosen", _PLAN, chosen), ("knee", _KNEE, knee))
            for key, shown_as in listings.outcome_formats(money).items()
        ]
    )
