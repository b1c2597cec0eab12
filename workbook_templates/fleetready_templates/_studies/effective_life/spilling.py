"""The study in a whole-table formula: its settings from a range, and its answer as columns."""

from collections.abc import Mapping, Sequence

from fleetready_templates._language import Text
from fleetready_templates._life_words import life_cell
from fleetready_templates._problems import UserError
from fleetready_templates._reading import Cell
from fleetready_templates._reading.cells import is_blank, shown, squashed
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import listings, settings
from fleetready_templates._studies.effective_life.solving import EffectiveLife
from fleetready_templates._studies.effective_life.words import group_name


def named_settings(rows: Sequence[Sequence[Cell]], given: Mapping[str, Cell]) -> dict[str, Cell]:
    """Rows of a name and a value. Those `given` as arguments come first, unless they are None."""
    keys = {
        squashed(name): setting.key
        for setting in settings.ALL
        for name in (setting.key, *setting.label.spellings())
    }
    named: dict[str, Cell] = {}
    for row in rows:
        if all(map(is_blank, row)):
            continue
        key = keys.get(squashed(shown(row[0])))
        if key is None or key in named or len(row) != 2:
            raise UserError(
                Text(
                    '"{name}" is not a setting with one value beside it, or is repeated. '
                    "The settings are: {known}.",
                    name=shown(row[0]),
                    known=[setting.key for setting in settings.ALL],
                )
            )
        named[key] = None if is_blank(row[1]) else row[1]
    return named | {key: value for key, value in given.items() if value is not None}


def columns(answer: EffectiveLife) -> list[tuple[Text, list[object]]]:
    groups = answer.groups
    fleets = [group.fleet for group in groups if group.fleet]
    return [
        (c.GROUP.label, [] if answer.model else list(map(group_name, groups))),
        (listings.VEHICLE_LIFE, [life_cell(group.vehicle) for group in groups]),
        (listings.FLEET_LIFE, [life_cell(fleet.life) for fleet in fleets]),
        (listings.FLEET_AVAILABILITY, [fleet.today.availability for fleet in fleets]),
        (listings.ASSURANCE, [fleet.today.assurance for fleet in fleets]),
        (c.COUNT.label, [fleet.today.vehicles for fleet in fleets]),
        (listings.REPLACED, [fleet.replaced for fleet in fleets]),
    ]
