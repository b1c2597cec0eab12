"""The core knows parts by position; its refusals must name them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fleetready import NoAnswerError
from fleetready_templates._language import some
from fleetready_templates._problems import UserError
from fleetready_templates._refusals import explain


@contextmanager
def refusals_naming(names: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except NoAnswerError as error:
        facts: dict[str, object] = {}
        if not isinstance(error.facts.get("parts", 0), int):
            facts["parts"] = some([names[index] for index in error.facts["parts"]])
        if "part" in error.facts:
            facts["part"] = names[error.facts["part"]]
        raise UserError(explain(error, None, **facts)) from error
