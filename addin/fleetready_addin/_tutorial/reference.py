"""The function reference. `python -m fleetready_addin._tutorial.reference FILE` writes it."""

import sys
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import TypeGuard

from fleetready_addin._cells import CellFunction, Example
from fleetready_addin._tutorial.categories import by_category

_HEAD = """\
<!-- Generated: python -m fleetready_addin._tutorial.reference docs/functions.md -->
# Cell functions

With the add-in installed, these work in any workbook. `fleetready new functions` writes a workbook
in which every example below is live. Arguments in [brackets] may be left out. In an example,
a semicolon separates rows.

- **Ranges.** Where a function takes a number, most also take a range and give a result for each
  cell. Ranges must be of one size, or a row and a column, which gives a grid. One formula on a
  range is much quicker than a formula in every row.
- **Several results.** In Excel 2021 and 365 they spill. In Excel 2016, 2019 and LibreOffice, select
  the cells, type the formula and press Ctrl+Shift+Enter. Cells beyond the result show `#N/A`, and
  too few cells cut it short without a word, so select more than you need. In LibreOffice, `=` and
  lookups do not match the text in a result: join it to `""` first, as in `A2&""`.
- **Tables.** Select the headings too. They are [read as the commands read them](input.md), units
  included. The last column of the result, Notes, holds the warnings: read it. There, column A and
  row 1 are the first of your range, and a flag such as `--systems` is the argument of that name.
- **Units.** Outside tables nothing is converted: give rates and times in one unit of time, and
  shares as 0.95 or 95%.
- **Blanks.** A blank is never taken as 0. It is an error in a needed argument, and the default in
  an optional one. Blank cells at the end of a range are ignored.
- **Errors.** `#NUM!` means a number out of range, or a question with no answer. `#VALUE!` means
  text, a blank, or a table that cannot be read or solved. An error cell is never read as a number.
  Select the result and press **Explain error** for the cause. `#NAME?` means that the add-in is not
  loaded, or that the file needs **Repair formulas**.
"""
_LONGEST_INLINE, _ROWS_SHOWN, _MANY_SHARED = 20, 7, 4

_Rows = Sequence[Sequence[object]]


def reference() -> str:
    groups = by_category("en")
    contents = [
        [name, ", ".join(map(_link, (function.name for function in group)))]
        for name, group in groups.items()
    ]
    paragraphs = [_HEAD.rstrip(), _grid([["Category", "Functions"], *contents])]
    # Each table of example data, with the function under which it is printed.
    printed: dict[str, str] = {}
    for name, group in groups.items():
        paragraphs.append(f"## {name}")
        for function in group:
            paragraphs += [f"### {function.name}", f"`{function.usage}`", str(function.help)]
            paragraphs.append("\n".join(_arguments(function, group)))
            paragraphs += _example(function, function.examples[0], printed)
    return "\n\n".join(paragraphs) + "\n"


def _arguments(function: CellFunction, group: Sequence[CellFunction]) -> Iterator[str]:
    """A line for each, but one for all that it shares with the first of a like kind, if many."""
    lines = _argument_lines(function)
    for earlier in group[: group.index(function)]:
        shared = [
            name for name, line in _argument_lines(earlier).items() if lines.get(name) == line
        ]
        if len(shared) >= _MANY_SHARED:
            yield from (line for name, line in lines.items() if name not in shared)
            yield f"- `{'`, `'.join(shared)}`: as for {_link(earlier.name)}."
            return
    yield from lines.values()


def _argument_lines(function: CellFunction) -> dict[str, str]:
    return {a.name: f"- `{a.name}`: {a.help}" for a in function.arguments}


def _example(function: CellFunction, example: Example, printed: dict[str, str]) -> Iterator[str]:
    given = dict(
        zip((a.name for a in function.arguments), example.argument_cells("en"), strict=False)
    )
    tables = {name: cells for name, cells in given.items() if _is_table(cells)}
    typed = [name if name in tables else _constant(cells) for name, cells in given.items()]
    formula = f"={function.name}({', '.join(typed).rstrip(', ')})"
    expected = example.expected_rows("en")
    if example.note:
        yield str(example.note)
    for name, cells in tables.items():
        grid = _grid(
            cells if isinstance(cells[0][0], str) else [[name] * len(cells[0]), *cells], _ROWS_SHOWN
        )
        if grid in printed:
            yield f"`{name}` is as under {_link(printed[grid])}."
        else:
            printed[grid] = function.name
            yield from (f"`{name}` is:", grid)
    if not tables and len(expected) == len(expected[0]) == 1 and type(expected[0][0]) is float:
        yield f"```excel\n{formula}  → {_shown(expected[0][0])}\n```"
    elif len(expected) > 1 and len(expected[0]) > 1 and isinstance(expected[0][0], str):
        known = [
            column for column in zip(*expected, strict=True) if set(column[1:] or column) != {None}
        ]
        yield from (
            f"`{formula}` gives, among its cells:",
            _grid(list(zip(*known, strict=True)), _ROWS_SHOWN),
        )
    else:
        rows = (", ".join(_shown(cell) or "…" for cell in row) for row in expected)
        yield f"`{formula}` gives {'; '.join(rows)}."


def _is_table(cells: object) -> TypeGuard[_Rows]:
    if not isinstance(cells, list):
        return False
    return len(cells[0]) > 1 or len(cells) > _LONGEST_INLINE or [None] in cells


def _constant(cells: object) -> str:
    if isinstance(cells, list):
        return "{" + ";".join(_constant(cell) for (cell,) in cells) + "}"
    return f'"{cells}"' if isinstance(cells, str | date) else _shown(cells)


def _shown(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.10f}".rstrip("0").rstrip(".")
    return "" if cell is None else str(cell)


def _grid(rows: _Rows, most: int | None = None) -> str:
    head, *body = rows
    lines = [head, ["---"] * len(head), *body[:most]]
    if len(body[:most]) < len(body):
        lines.append(["…"] * len(head))
    return "\n".join("| " + " | ".join(map(_shown, line)) + " |" for line in lines)


def _link(name: str) -> str:
    return f"[{name}](#{name.lower()})"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
