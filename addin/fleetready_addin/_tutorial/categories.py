"""The cell functions in the order in which they are taught."""

from fleetready_addin._cells import CellFunction, declared
from fleetready_templates._language import Language

# A newcomer's first formula.
_FIRST = "FR_PROTECTION"


def by_category(language: Language) -> dict[str, list[CellFunction]]:
    functions = declared()
    groups: dict[str, list[CellFunction]] = {functions[_FIRST].category.render(language): []}
    for function in functions.values():
        groups.setdefault(function.category.render(language), []).append(function)
    return groups
