"""What the rest of a sheet says about a column: its decimal mark, and units stated elsewhere."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fleetready_templates._fields import Field, Kind
from fleetready_templates._language import Text
from fleetready_templates._problems import UserError
from fleetready_templates._reading.cells import Cell, brief, plain, shown, squashed
from fleetready_templates._reading.header import Header
from fleetready_templates._reading.headings import UNMEASURED
from fleetready_templates._reading.numbers import marks_shown, typed_number
from fleetready_templates._reading.options import DecimalMark
from fleetready_templates._reading.units import NO_UNIT, Unit, unit_of_text

_STATED = re.compile(
    r"(?:단\s*위|\bunits?)\s*:\s*([^)\]]+)"
    r"|\b(?:prices?|costs?|amounts?|figures|values)\s+(?:are\s+)?in\s+([^)\].;]+)"
    r"|\(\s*((?:in\s+)?(?:thousands|millions)[^)]*|[$£€]\s?(?:'?000s?|k|m)|[천만백억]+\s*원)\s*\)",
    re.IGNORECASE,
)
_UNIT_HEADING = re.compile(r"units?$|uom$|단위$|^currency|^ccy$|^통화|^화폐")
_SAMPLE = 2_000


def usual_mark(
    header: Header, columns: Sequence[Sequence[Cell]], fields: Sequence[Field]
) -> DecimalMark | None:
    """The decimal mark for a column whose own numbers do not show it."""
    texts = {
        cell
        for cells, field in zip(columns, fields, strict=True)
        if field.kind not in UNMEASURED
        for cell in cells[:_SAMPLE]
        if isinstance(cell, str)
    }
    marks = marks_shown(map(typed_number, texts))
    if marks:
        return marks[0] if len(marks) == 1 else None
    korean = any(re.search("[가-힣]", heading) for heading in header.headings.values())
    return "point" if korean or header.grid.delimiter == "," else None


def stated_above(header: Header, field: Field, unit: Unit) -> Unit:
    """A line such as "(단위: 천원)" above the table gives a unit to columns that name none."""
    if field.kind not in (Kind.MONEY, Kind.DURATION) or replace(unit, time=None) != NO_UNIT:
        return unit
    if field.kind is Kind.DURATION and unit.time:
        return unit
    found: dict[Unit, tuple[int, int]] = {}
    for row in range(max(0, header.row - 10), header.row):
        for column, cell in enumerate(header.grid.rows[row]):
            for stated in _STATED.findall(plain(cell)) if isinstance(cell, str) else ():
                for part in re.split(r",(?!\d{3})|[;·/]", "".join(stated)):
                    each = unit_of_text(part, field.kind) or NO_UNIT
                    is_money = each.currency or (
                        each.scale != 1 and not re.search("[개대회건]", part)
                    )
                    if each.time if field.kind is Kind.DURATION else is_money and not each.time:
                        found[each] = row, column
    if len(found) > 1:
        row, column = max(found.values())
        fault = Text(
            '"{value}" gives more than one unit that {name} could have. Put it in the heading.',
            value=brief(header.grid.cell(row, column)),
            name=field.label,
        )
        raise UserError(header.grid.problem(fault, row, column))
    return next(iter(found), unit)


def with_unit_column(
    header: Header, field: Field, column: int, rows: Sequence[int]
) -> list[Cell] | None:
    """The column's cells joined to their units, where a column such as "Currency" holds those."""
    if field.kind not in (Kind.MONEY, Kind.DURATION, Kind.RATE, Kind.DISTANCE):
        return None
    grid = header.grid
    for other, heading in header.headings.items():
        if not _UNIT_HEADING.search(squashed(heading)):
            continue
        stem = _UNIT_HEADING.sub("", squashed(heading))
        named = stem and stem in squashed(header.headings.get(column, ""))
        if not (named or other == column + 1 or (field.kind is Kind.MONEY and not stem)):
            continue
        texts = [shown(grid.cell(row, other)) for row in rows]
        units = [unit_of_text(text, field.kind) or NO_UNIT for text in set(texts)]
        if any(u.currency if field.kind is Kind.MONEY else u.time or u.distance for u in units):
            cells = [grid.cell(row, column) for row in rows]
            return [_with_unit(cell, text) for cell, text in zip(cells, texts, strict=True)]
    return None


def _with_unit(cell: Cell, unit: str) -> Cell:
    if isinstance(cell, float) and unit:
        return f"{cell:.16e} {unit}"  # in this form no decimal mark can be mistaken
    return f"{cell} {unit}" if isinstance(cell, str) and typed_number(cell) else cell
