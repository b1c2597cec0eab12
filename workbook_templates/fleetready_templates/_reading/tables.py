"""From a book to a typed table, with every problem listed at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, overload

import numpy as np

from fleetready_templates._fields import Kind, TableForm, Value
from fleetready_templates._language import Text
from fleetready_templates._problems import Problem, UserError
from fleetready_templates._reading import account
from fleetready_templates._reading.cells import Book, Cell, Formatted, brief, is_blank, shown
from fleetready_templates._reading.context import (
    stated_above,
    usual_mark,
    with_unit_column,
)
from fleetready_templates._reading.header import Header, choose_columns
from fleetready_templates._reading.options import NO_OPTIONS, ReadOptions
from fleetready_templates._reading.own_workbooks import identify
from fleetready_templates._reading.quantities import Column
from fleetready_templates._reading.rows import sort_rows
from fleetready_templates._reading.search import find_header, no_rows
from fleetready_templates._reading.units import NO_UNIT, Unit
from fleetready_templates._reading.values import about, missing, read_column
from fleetready_templates._table import Origin, Series, Table


@dataclass
class _Body:
    """The data rows of a table, and the faults found in them by row and column."""

    header: Header
    rows: list[int]
    faults: dict[tuple[int, int], Text] = field(default_factory=dict)

    def cells(self, column: int) -> list[Cell]:
        lines = map(self.header.grid.rows.__getitem__, self.rows)
        return [line[column] if column < len(line) else None for line in lines]

    def fault(self, index: int, column: int, fault: Text) -> None:
        heading = brief(self.header.headings.get(column))
        self.faults.setdefault((index, column), about(heading, fault) if heading else fault)

    def problems(self) -> list[Problem]:
        return [
            self.header.grid.problem(self.faults[index, column], self.rows[index], column)
            for index, column in sorted(self.faults)
        ]


@overload
def read_table(
    book: Book,
    forms: Sequence[TableForm],
    options: ReadOptions = ...,
    *,
    optional: Literal[False] = ...,
) -> Table: ...
@overload
def read_table(
    book: Book, forms: Sequence[TableForm], options: ReadOptions = ..., *, optional: bool
) -> Table | None: ...
def read_table(
    book: Book,
    forms: Sequence[TableForm],
    options: ReadOptions = NO_OPTIONS,
    *,
    optional: bool = False,
) -> Table | None:
    """The book's table, in the first form that it fits. If `optional`, None where there is none."""
    own = identify(book) is not None
    header = find_header(book, forms, options, own, optional)
    if header is None:
        return None
    form, grid = header.form, header.grid
    chosen, problems = choose_columns(header)
    used = {column: match.field for column, match in chosen.values()}
    if header.run and form.series:
        used |= dict.fromkeys(header.run.columns, form.series)
    rows = sort_rows(header, used, own)
    if not rows.data:
        if optional:
            return None
        raise UserError(no_rows(header))
    body = _Body(header, rows.data)
    cells = {column: body.cells(column) for column in used}
    needed = {key for group in form.needs for key in group}
    places = {
        key: column
        for key, (column, _) in chosen.items()
        if key in needed or not all(map(is_blank, cells[column]))
    }
    mark = usual_mark(header, [cells[column] for column in used], list(used.values()))
    units: dict[str, Unit] = {}
    columns: dict[str, Column] = {}
    for key, column in places.items():
        unit = chosen[key][1].unit or NO_UNIT
        units[key] = unit if own else stated_above(header, form[key], unit)
        typed = with_unit_column(header, form[key], column, body.rows) or cells[column]
        columns[key] = read_column(form[key], typed, options, units[key], mark)
        for index, fault in columns[key].faults.items():
            body.fault(index, column, fault)
    history = None
    if header.run and form.series:
        flat = [cell for column in header.run.columns for cell in cells[column]]
        unit = NO_UNIT if own else stated_above(header, form.series, NO_UNIT)
        history = _read_series(body, flat, read_column(form.series, flat, options, unit, mark))
    _check_blanks(body, places, columns, history)
    _check_widths(body)
    problems += _mixed_currencies(header, places, columns)
    repeats = _check_unique(body, places, columns)
    spoilt = {index for index, _ in body.faults} | repeats
    undecided = any(c.undecided for c in (*columns.values(), history) if c)
    if problems or (
        spoilt and (undecided or not options.skip_invalid or len(spoilt) == len(body.rows))
    ):
        raise UserError(*problems, *body.problems())
    kept = [index for index in range(len(body.rows)) if index not in spoilt]
    extras = _extras(body, set(used), kept)
    return Table(
        form=form,
        values={key: [column.values[i] for i in kept] for key, column in columns.items()},
        units={key: column.unit for key, column in columns.items() if column.unit},
        series=_series(header, history, kept),
        extras=extras,
        origin=Origin(
            sheet=grid.name,
            header_row=grid.top + header.row,
            rows=[grid.top + body.rows[index] for index in kept],
            columns={key: grid.left + column for key, column in places.items()}
            | (
                {form.series.key: grid.left + header.run.columns[0]}
                if form.series and header.run
                else {}
            ),
            headings={key: header.headings[column] for key, column in places.items()},
            output_columns={key: grid.left + column for key, column in header.outputs.items()},
        ),
        reading=[
            *book.notes,
            *account.of_columns(header, len(kept), places, units, columns, list(extras)),
            *account.of_rows(grid, rows, [body.rows[index] for index in sorted(spoilt)]),
        ],
        left_out=body.problems(),
    )


def _read_series(body: _Body, cells: list[Cell], history: Column) -> Column:
    """`cells` and `history` run down each period's column in turn."""
    periods = body.header.run.columns if body.header.run else []
    for place in [place for place, value in enumerate(history.values) if value is None]:
        if not is_blank(cells[place]):
            period, index = divmod(place, len(body.rows))
            body.fault(index, periods[period], history.faults.get(place) or missing(cells[place]))
    return history


def _series(header: Header, history: Column | None, kept: list[int]) -> Series | None:
    if history is None or header.run is None:
        return None
    run = header.run
    values = np.array(history.values, dtype=np.float64).reshape(len(run.columns), -1).T[kept]
    return Series([header.headings[c] for c in run.columns], values, run.unit, run.starts)


def _check_blanks(
    body: _Body, places: Mapping[str, int], columns: Mapping[str, Column], history: Column | None
) -> None:
    form, grid, run = body.header.form, body.header.grid, body.header.run
    count = len(body.rows)
    blank = {
        key: {i for i, value in enumerate(c.values) if value is None and i not in c.faults}
        for key, c in columns.items()
    }
    labels = {key: form[key].label for key in columns}
    if history and run and form.series:
        key, values = form.series.key, history.values
        blank[key] = {i for i in range(count) if all(v is None for v in values[i::count])}
        places, labels[key] = {**places, key: run.columns[0]}, form.series.label
    groups = [[key for key in group if key in blank] for group in form.needs]
    grouped = {key for group in groups for key in group}
    groups += [[key] for key in columns if key not in grouped and not form[key].may_be_blank]
    for group in groups:
        column = places[group[0]]
        for index in set.intersection(*(blank[key] for key in group)):
            if len(group) == 1:
                body.fault(index, column, missing(grid.cell(body.rows[index], column)))
            else:
                fault = Text("This row needs one of: {names}.", names=[labels[k] for k in group])
                body.faults.setdefault((index, column), fault)


def _check_widths(body: _Body) -> None:
    """In a text file, a cell too many or too few shifts the others into the wrong columns."""
    grid = body.header.grid
    if grid.delimiter is None:
        return
    width = len(grid.rows[body.header.row])
    headed = max(body.header.headings) + 1
    lines = [grid.rows[row] for row in body.rows]
    shortest = min(map(len, lines))
    for index, line in enumerate(lines):
        spills = len(line) > width and not all(map(is_blank, line[width:]))
        # A split number pushes a blank last cell out, unless every row ends with a spare delimiter.
        if (
            spills
            or len(line) > max(width, shortest)
            or (width > headed and _alone_beyond(line, headed, lines))
        ):
            fault = Text(
                "The row has {count} cells and the header {width}. Put quotes round any value "
                'that holds "{delimiter}", such as "1,234".',
                count=len(line),
                width=headed,
                delimiter=grid.delimiter.replace("\t", "\\t"),
            )
            body.faults[index, headed] = fault


def _alone_beyond(line: Sequence[Cell], headed: int, lines: list[Sequence[Cell]]) -> bool:
    """Whether a number stands past the last heading, where the first and last rows have none."""
    beyond = shown(line[headed]) if headed < len(line) else ""
    usual = all(headed < len(other) and shown(other[headed]) for other in (lines[0], lines[-1]))
    return beyond[:1].isdigit() and not usual


def _mixed_currencies(
    header: Header, places: Mapping[str, int], columns: Mapping[str, Column]
) -> list[Problem]:
    money = {k: c.unit for k, c in columns.items() if header.form[k].kind is Kind.MONEY and c.unit}
    if len(set(money.values())) < 2:
        return []
    fault = Text(
        "The columns are in different currencies: {columns}. Convert them to one.",
        columns=[f'"{brief(header.headings[places[k]])}" ({unit})' for k, unit in money.items()],
    )
    return [header.grid.problem(fault, header.row, places[list(money)[-1]])]


def _check_unique(
    body: _Body, places: Mapping[str, int], columns: Mapping[str, Column]
) -> set[int]:
    """Fault each repeat. Nothing says which row is right, so the first is spoilt too."""
    keys = [key for key in body.header.form.unique if key in columns]
    first: dict[tuple[Value, ...], int] = {}
    repeated = set()
    unread = {index for index, column in body.faults if column in map(places.get, keys)}
    for index, values in enumerate(zip(*(columns[key].values for key in keys), strict=True)):
        earlier = first.setdefault(values, index)
        if earlier != index and index not in unread and any(v is not None for v in values):
            fault = Text(
                '"{value}" is also in row {row}. Join the rows, or tell them apart.',
                value=" / ".join(brief(value) for value in values if value is not None),
                row=body.header.grid.row_number(body.rows[earlier]),
            )
            body.fault(index, places[keys[-1]], fault)
            repeated.add(earlier)
    return repeated


def _extras(body: _Body, used: set[int], kept: list[int]) -> dict[str, list[Value]]:
    header = body.header
    extras: dict[str, list[Value]] = {}
    for column, heading in header.headings.items():
        if column in used or column in header.outputs.values():
            continue
        cells = body.cells(column)
        values = [_carried(cells[index]) for index in kept]
        if any(value is not None for value in values):
            name = header.carried.get(column, heading)
            extras[f"{name} ({header.grid.letters(column)})" if name in extras else name] = values
    return extras


def _carried(cell: Cell) -> Value:
    if isinstance(cell, Formatted):
        return shown(cell) if cell.digits else float(cell)
    return cell if isinstance(cell, bool | float | date) else shown(cell) or None
