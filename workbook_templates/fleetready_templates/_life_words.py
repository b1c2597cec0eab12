"""An effective life as a cell shows it: a number only where a number alone would not mislead."""

from fleetready.life import FleetLife, Outcome, VehicleLife
from fleetready_templates._language import Text

AT_LEAST = Text("at least {age} (never falls below)")
EXTRAPOLATED = Text("{life} (extrapolated)")
NO_LIFE = {
    Outcome.NEVER_MEETS: Text("never meets it"),
    Outcome.STARTS_BELOW: Text("starts below it"),
}


def life_cell(found: VehicleLife | FleetLife) -> Text | int:
    if found.life is None:
        return NO_LIFE[found.outcome]
    open_ended = found.outcome is Outcome.NEVER_FALLS_BELOW
    shown = AT_LEAST.filled(age=found.life) if open_ended else found.life
    return EXTRAPOLATED.filled(life=shown) if found.extrapolated else shown
