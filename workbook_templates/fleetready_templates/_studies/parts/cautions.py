"""Warnings that both spares studies give."""

from fleetready_templates._language import Text

NOT_PROVEN = Text(
    "The search reached its limit. This plan meets the goal and is within {gap:.4%} of the best, "
    "but is not proven to be the best."
)
OUT_OF_REACH_IF_VARIABLE = Text("{evidence} With --demand variable, this goal is out of reach.")
TOO_SMALL = Text("This budget cannot lift availability above 0, so it buys the fewest backorders.")
