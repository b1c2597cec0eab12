"""How a whole-table formula runs a study. Import it in the body: the studies are slow to load."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import Any

from fleetready_templates._jobs import Solved, solve_book
from fleetready_templates._language import Text
from fleetready_templates._layout.strips import Area
from fleetready_templates._problems import Problem, UserError
from fleetready_templates._reading import Book, Cell, Grid
from fleetready_templates._request import Request, read_inputs
from fleetready_templates._studies import STUDIES
from fleetready_templates._study import Inputs


def solved_table(
    kind: str,
    cells: Sequence[Sequence[Cell]],
    settings: Mapping[str, Cell],
    **other_tables: Sequence[Sequence[Cell]] | None,
) -> Solved[Any]:
    """A setting or a table that is None is left out."""
    with problems_in_ranges():
        return solve_book(STUDIES[kind], as_book("table", cells), _request(settings, other_tables))


def prepared_table(
    kind: str,
    cells: Sequence[Sequence[Cell]],
    settings: Mapping[str, Cell],
    **other_tables: Sequence[Sequence[Cell]] | None,
) -> Inputs:
    """As `solved_table`, for a question that needs the study's inputs but not its answer."""
    study, request = STUDIES[kind], _request(settings, other_tables)
    with problems_in_ranges():
        return study.prepare(read_inputs(study, as_book("table", cells), request))


@contextmanager
def problems_in_ranges() -> Iterator[None]:
    """A range may lie anywhere, so an address such as C3 would point to the wrong cell."""
    try:
        yield
    except UserError as error:
        raise UserError(*map(_in_range, error.problems)) from error


def spilled(solved: Solved[Any], columns: Sequence[tuple[Text | str, Any]]) -> list[list[object]]:
    """Headed columns, and last a column of warnings and of how the table was read."""
    return with_notes(columns, [*solved.cautions(), *solved.inputs.how_read()])


def with_notes(
    columns: Sequence[tuple[Text | str, Any]], notes: Sequence[Text | str]
) -> list[list[object]]:
    headed = [[label, *values] for label, values in (*columns, (Text("Notes"), notes))]
    return [list(row) for row in zip_longest(*headed)]


def as_book(name: str, rows: Sequence[Sequence[Cell]]) -> Book:
    return Book(name, [Grid(name, rows)])


def _request(
    settings: Mapping[str, Cell], tables: Mapping[str, Sequence[Sequence[Cell]] | None]
) -> Request:
    return Request(
        {key: value for key, value in settings.items() if value is not None},
        {key: as_book(key, rows) for key, rows in tables.items() if rows is not None},
    )


def _in_range(problem: Problem) -> Problem | Text:
    address = re.fullmatch(r"([A-Z]+)(\d+)", problem.cell or "")
    if address is None or (area := Area.parse(f"range!${address[1]}${address[2]}")) is None:
        return problem
    place = Text(
        "{name} (row {row}, column {column} of the range)",
        name=problem.sheet,
        row=area.row + 1,
        column=area.column + 1,
    )
    return Text("{place}: {problem}", place=place, problem=problem.text)
