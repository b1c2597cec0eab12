"""The arguments that the formulas on a parts list share."""

from typing import TYPE_CHECKING, TypeAlias

from fleetready_addin._cells import Number, OneOf, WholeTable, Words
from fleetready_templates._fields import Choice
from fleetready_templates._language import Text

if TYPE_CHECKING:
    from fleetready_templates._reading import Cell

Cells: TypeAlias = "list[list[Cell]]"


SUPPLY = OneOf(
    "supply",
    Text(
        '"periodic" (if left out): topped up once a period. "one-for-one": each unit is reordered '
        "as it is used."
    ),
    (
        Choice("periodic", Text("supply|periodic")),
        Choice("one-for-one", Text("supply|one-for-one")),
    ),
)
SYSTEMS = Number("systems", Text("How many like systems share the stock. 1 if left out."))

# Left out, they stay unstated, so that the study warns of a default that looks wrong.
DEMAND_OPTIONS = (
    SYSTEMS.optional(),
    Words(
        "demand",
        Text('"poisson" (if left out), or "variable" to use a history or variance_to_mean.'),
    ).optional(),
    Number(
        "utilisation", Text("The share of the period for which a system runs. 100% if left out.")
    ).optional(),
    Words("period", Text('One period for every part, such as "12 months".')).optional(),
    WholeTable(
        "history", Text("A demand history in a range of its own, with its headings.")
    ).optional(),
)
