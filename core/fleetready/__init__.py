"""The mathematics of fleetready: see `fleetready.spares` and `fleetready.life`."""

from fleetready._errors import ArgumentError, FleetReadyError, NoAnswerError

__version__ = "0.1.0"

__all__ = ["ArgumentError", "FleetReadyError", "NoAnswerError"]
