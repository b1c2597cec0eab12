"""A sheet's cells as XML. openpyxl writes all else, but cannot give a formula its cached value."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import chain, repeat

from fleetready_templates._layout.formats import DATE
from fleetready_templates._layout.strips import (
    ROW_ABOVE,
    THIS_ROW,
    Plain,
    Sheet,
    Strip,
    Style,
)
from fleetready_templates._table import column_letters

_LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 2_000
_DAY_ZERO = datetime(1899, 12, 30)
# Characters that XML cannot hold, and text that would be taken for their escape.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FORMULA_STARTS = ("=", "+", "-", "@")


def serial(day: date) -> float:
    moment = day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)
    return (moment - _DAY_ZERO).total_seconds() / 86_400


def style_variants(style: Style) -> tuple[Style, Style, Style]:
    """A strip's style for most cells, for text that looks like a formula, and for dates."""
    return style, replace(style, quoted=True), replace(style, number_format=DATE.code)


def rows_xml(sheet: Sheet, style_id: Callable[[Style], int]) -> Iterator[str]:
    strips = sorted(sheet.strips, key=lambda strip: strip.area.column)
    for start in range(0, sheet.rows, _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, sheet.rows)
        rows: list[list[str]] = [[] for _ in range(start, stop)]
        for strip in strips:
            first, last = max(start, strip.area.row), min(stop, strip.area.row + strip.area.height)
            if first < last:
                for row, cell in enumerate(_cells(strip, first, last, style_id), first - start):
                    rows[row].append(cell)
        yield "".join(
            f'<row r="{row + 1}"{_height(sheet, row)}>{"".join(cells)}</row>'
            for row, cells in enumerate(rows, start)
            if cells
        )


def _height(sheet: Sheet, row: int) -> str:
    return f' ht="{sheet.heights[row]}" customHeight="1"' if row in sheet.heights else ""


def _cells(strip: Strip, first: int, last: int, style_id: Callable[[Style], int]) -> Iterator[str]:
    letters = column_letters(strip.area.column)
    usual, quoted, dated = map(style_id, style_variants(strip.style))
    values = chain(strip.values[first - strip.area.row : last - strip.area.row], repeat(None))
    pattern = strip.formula and _escaped(strip.formula)
    tag = f'<f t="array" ref="{strip.array}">' if strip.array else "<f>"
    for number, value in zip(range(first + 1, last + 1), values, strict=False):
        start = f'<c r="{letters}{number}" s='
        if pattern:
            formula = pattern.replace(THIS_ROW, str(number)).replace(ROW_ABOVE, str(number - 1))
            kind, cached = _cached(value)
            yield f'{start}"{usual}"{kind}>{tag}{formula}</f><v>{cached}</v></c>'
        elif value is None or value == "":
            yield f'{start}"{usual}"/>'
        elif isinstance(value, str):
            style = quoted if value.startswith(_FORMULA_STARTS) else usual
            text = f'<t xml:space="preserve">{_text(value)}</t>'
            yield f'{start}"{style}" t="inlineStr"><is>{text}</is></c>'
        else:
            kind, cached = _cached(value)
            style = dated if isinstance(value, date) else usual
            yield f'{start}"{style}"{kind}><v>{cached}</v></c>'


def _cached(value: Plain) -> tuple[str, str]:
    if value is None or isinstance(value, str):
        return ' t="str"', _text(value or "")
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    return "", repr(serial(value) if isinstance(value, date) else value).removesuffix(".0")


def _text(text: str) -> str:
    return _escaped(_UNWRITABLE.sub(lambda m: f"_x{ord(m[0]):04X}_", text[:_LONGEST_TEXT]))


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
