"""Cell functions for the chance that spares last."""

from fleetready import spares as core
from fleetready._arguments import Floats
from fleetready_addin._cells import Example, Numbers, cell_function
from fleetready_templates._language import Text

PROTECTION = Text("category|Protection")

EXPECTED_FAILURES = Numbers(
    "expected_failures",
    Text("Failures expected before resupply: failure rate × quantity fitted × period."),
)
VARIANCE_TO_MEAN = Numbers(
    "variance_to_mean",
    Text("Variance of demand divided by its mean. Leave it out for Poisson demand, which has 1."),
).optional(1.0)


@cell_function(
    category=PROTECTION,
    help=Text("The chance that the spares cover every failure until resupply."),
    arguments=[
        EXPECTED_FAILURES,
        Numbers("spares", Text("Spares held: a whole number.")),
        VARIANCE_TO_MEAN,
    ],
    # exp(-0.35) × (1 + 0.35)
    examples=[Example((0.35, 1), 0.951329, tolerance=5e-7)],
)
def FR_PROTECTION(expected_failures: Floats, spares: Floats, variance_to_mean: Floats) -> object:
    return core.protection(expected_failures, spares, variance_to_mean=variance_to_mean)


@cell_function(
    category=PROTECTION,
    help=Text("The fewest spares that reach a target protection."),
    arguments=[
        EXPECTED_FAILURES,
        Numbers("target", Text("The protection wanted, below 1: 0.95 or 95%.")),
        VARIANCE_TO_MEAN,
    ],
    examples=[Example(([0.35, 2], 0.95), [1, 5])],
)
def FR_SPARES(expected_failures: Floats, target: Floats, variance_to_mean: Floats) -> object:
    return core.spares_for_target(expected_failures, target, variance_to_mean=variance_to_mean)
