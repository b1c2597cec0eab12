"""How a whole-table formula runs a study. Import it in the body: the studies are slow to load."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from fleetready_templates._jobs import Solved, solve_book
from fleetready_templates._language import Text
from fleetready_templates._reading import Book, Cell, Grid
from fleetready_templates._request import Request
from fleetready_templates._studies import STUDIES


def solved_table(
    kind: str,
    cells: Sequence[Sequence[Cell]],
    settings: Mapping[str, Cell],
    **other_tables: Sequence[Sequence[Cell]] | None,
) -> Solved[Any]:
    """A setting or a table that is None is left out."""
    request = Request(
        {key: value for key, value in settings.items() if value is not None},
        {key: _book(key, rows) for key, rows in other_tables.items() if rows is not None},
    )
    return solve_book(STUDIES[kind], _book("table", cells), request)


def spilled(solved: Solved[Any], columns: Sequence[tuple[Text | str, Any]]) -> list[list[object]]:
    """Headed columns, and last a column of warnings and of how the table was read."""
    notes = [*solved.cautions(), *solved.inputs.how_read()]
    headed = [[label, *values] for label, values in (*columns, (Text("Notes"), notes))]
    return [list(row) for row in zip_longest(*headed)]


def _book(name: str, rows: Sequence[Sequence[Cell]]) -> Book:
    return Book(name, [Grid(name, rows)])
