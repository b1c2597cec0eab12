"""What the demand history says: its quirks, and how well each model would have done on it."""

from collections.abc import Mapping
from dataclasses import asdict

from fleetready import NoAnswerError, spares
from fleetready_templates._language import Text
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
from fleetready_templates._layout.formats import PERCENT, TEXT, WHOLE, WHOLE_PERCENT
from fleetready_templates._refusals import explain
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.demand import Demand

USUAL_TARGET = 0.95
_MODELS = {
    "poisson": Text("Poisson"),
    "negative_binomial": Text("Plain negative binomial"),
    "variable": Text("Variable demand"),
}


def requested_backtest(demand: Demand, target: float) -> spares.Backtest | None:
    if demand.history is None or not demand.inputs.value(c.BACKTEST):
        return None
    return spares.backtest(demand.history, target)


def backtest_record(result: spares.Backtest | None) -> Mapping[str, object]:
    return {"backtest": asdict(result)} if result else {}


def backtest_blocks(result: spares.Backtest | None) -> list[Block]:
    if result is None:
        return []
    method = Text(
        "Each part was stocked to {target:.1%} from the first {fit} periods, then tried on "
        "{windows} later window(s) of {horizon}: {trials:,} trials.",
        target=result.target,
        fit=result.fit_periods,
        windows=result.windows,
        horizon=result.horizon,
        trials=result.trials,
    )
    models: list[spares.ModelBacktest] = [getattr(result, key) for key in _MODELS]
    columns = [
        Column("model", c.DEMAND.label, list(_MODELS.values()), TEXT),
        Column("promised", Text("Promised"), [model.promised for model in models], PERCENT),
        Column("achieved", Text("Achieved"), [model.achieved for model in models], PERCENT),
        Column("low", Text("Achieved, 95% low"), [model.low for model in models], PERCENT),
        Column("high", Text("Achieved, 95% high"), [model.high for model in models], PERCENT),
        Column("stock", Text("Units of stock"), [model.stock for model in models], WHOLE),
    ]
    return [Lines([method], name="backtest_method", room=2), Listing("backtest", columns)]


def history_pages(demand: Demand, target: float) -> list[Page]:
    if demand.history is None:
        return []
    blocks: list[Block] = [heading(Text("Would the stock have held?"))]
    try:
        blocks += backtest_blocks(spares.backtest(demand.history, target))
    except NoAnswerError as error:
        blocks.append(Lines([explain(error)], name="backtest_method"))
    else:
        plots = [
            Plot(Text("Promised"), "backtest_model", "backtest_promised", Mark.BARS),
            Plot(Text("Achieved"), "backtest_model", "backtest_achieved", Mark.BARS),
        ]
        title = Text("Promised and achieved protection")
        axes = c.DEMAND.label, c.OUTPUTS["protection"]
        blocks.append(Charts([Chart(title, *axes, plots, TEXT, WHOLE_PERCENT, (0, 1))]))
    findings = list(demand.history_findings()) or [Text("No returns, late starts or idle parts.")]
    blocks += [
        heading(Text("What the history holds")),
        Lines(findings, name="history_notes", room=8),
    ]
    return [Page(Text("Backtest"), blocks)]
