"""Why a question of effective life has no answer, by the core's reason. Its facts fill the blanks."""

from fleetready_templates._language import Text

REASONS: dict[str, Text] = {}
