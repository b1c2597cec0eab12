"""What the formulas on a demand history spill. Import it in the body: it is slow to load."""

from fleetready import spares
from fleetready._arguments import Floats, whole_number
from fleetready_addin.functions._parts_arguments import Cells
from fleetready_addin.functions._whole_tables import as_book, problems_in_ranges, with_notes
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Lines, Listing
from fleetready_templates._reading import ReadOptions, read_table
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.backtest import backtest_blocks
from fleetready_templates._studies.parts.demand import Demand
from fleetready_templates._studies.parts.history import one_table
from fleetready_templates._studies.protection import FORM, PROTECTION
from fleetready_templates._study import Inputs


def estimated(cells: Cells, horizon: float) -> object:
    demand = _read(cells)
    estimate = spares.estimate_demand(_history(demand))
    ratio = estimate.variance_to_mean_over(horizon)
    columns = [
        (c.PART.label, demand.table.texts(c.PART.key)),
        (Text("Periods observed"), estimate.periods),
        (Text("Mean in a period"), estimate.mean),
        (Text("Expected demand over the horizon"), estimate.rate * horizon),
        (c.RATIO.label, ratio),
    ]
    return with_notes(columns, _notes(demand))


def replayed(cells: Cells, target: float, horizon: float | None) -> object:
    periods = None if horizon is None else whole_number("horizon", horizon, at_least=1)
    demand = _read(cells)
    method, listing = backtest_blocks(spares.backtest(_history(demand), target, horizon=periods))
    assert isinstance(method, Lines)
    assert isinstance(listing, Listing)
    columns = [(column.label, column.values) for column in listing.columns]
    return with_notes(columns, [*method.paragraphs, *_notes(demand)])


def _read(cells: Cells) -> Demand:
    (slot,) = (slot for slot in PROTECTION.slots if slot.key == c.HISTORY.key)
    with problems_in_ranges():
        table = read_table(as_book(slot.key, cells), slot.forms, ReadOptions())
        inputs = one_table(Inputs({"parts": table}), FORM)
    return Demand(inputs, inputs.tables["parts"], variable=True)


def _history(demand: Demand) -> Floats:
    assert demand.table.series is not None
    return demand.table.series.values


def _notes(demand: Demand) -> list[Text]:
    return [*demand.inputs.warnings, *demand.history_findings(), *demand.inputs.how_read()]
