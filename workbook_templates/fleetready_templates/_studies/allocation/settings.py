"""The allocation study's own settings."""

from fleetready_templates._fields import Choice, Field, Kind
from fleetready_templates._language import Text
from fleetready_templates._studies.parts.columns import BUDGET

TARGET = Field(
    "target",
    Text("Availability target"),
    Kind.SHARE,
    Text("The cheapest stock that reaches this availability. Fill in only one of the four goals."),
    above=0,
)
SHARE = Field(
    "share_of_max",
    Text("Share of the ceiling"),
    Kind.SHARE,
    Text(
        "The cheapest stock that reaches this share of the availability that endless stock gives."
    ),
    above=0,
)
BACKORDERS = Field(
    "backorders",
    Text("Backorder limit"),
    Kind.NUMBER,
    Text("The cheapest stock whose expected backorders, over all parts, are at most this."),
)
GOALS = (TARGET, SHARE, BUDGET, BACKORDERS)

PARK_KANG = Choice("park-kang", Text("Park–Kang rule"), ("park kang",))
METHOD = Field(
    "method",
    Text("Method"),
    Kind.CHOICE,
    Text("The proven optimum, or the Park–Kang rule, which never looks at price."),
    default="optimal",
    choices=(Choice("optimal", Text("method|optimal")), PARK_KANG),
)
PERIODIC = Choice("periodic", Text("supply|periodic"))
SUPPLY = Field(
    "supply",
    Text("Supply"),
    Kind.CHOICE,
    Text("Periodic: topped up once a period. One-for-one: each unit is reordered as it is used."),
    default=PERIODIC.key,
    choices=(PERIODIC, Choice("one-for-one", Text("supply|one-for-one"))),
)
FLAT_SHARE = Field(
    "flat_share",
    Text("Flat share to compare"),
    Kind.SHARE,
    Text("Today's rule of thumb, as a share of the fitted units. Shown beside the plan."),
    default=0.15,
)
VERIFY = Field(
    "verify",
    Text("Verify by simulation"),
    Kind.FLAG,
    Text("Also simulate failures, shortages and resupply for the chosen stock."),
    default=False,
)
