"""`fleetready.xlam`: its VBA, its ribbon, how it is built, and the Python that it calls."""

from fleetready_templates._language import Text

ADDIN_NAME = "fleetready.xlam"

NOT_INSTALLED = Text(
    "FleetReady is not installed for this user. Double-click Install in the FleetReady folder, or "
    "run “fleetready install”."
)
