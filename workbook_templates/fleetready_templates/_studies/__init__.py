"""Every study, by its kind."""

from collections.abc import Mapping
from typing import Any

from fleetready_templates._studies.allocation import ALLOCATION
from fleetready_templates._studies.economic_life import ECONOMIC_LIFE
from fleetready_templates._studies.effective_life import EFFECTIVE_LIFE
from fleetready_templates._studies.failures import FAILURES
from fleetready_templates._studies.protection import PROTECTION
from fleetready_templates._study import Study

_ALL: tuple[Study[Any], ...] = (ALLOCATION, PROTECTION, ECONOMIC_LIFE, EFFECTIVE_LIFE, FAILURES)
STUDIES: Mapping[str, Study[Any]] = {study.kind: study for study in _ALL}
