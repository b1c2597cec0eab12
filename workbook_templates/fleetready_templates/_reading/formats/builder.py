"""Gathering a sheet's cells, in memory that follows what is filled and not the sheet's extent."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from fleetready_templates._reading.cells import Cell, Grid, Merged
from fleetready_templates._reading.limits import check_extent

LAST_ROW, LAST_COLUMN = 2**24, 2**14


class GridBuilder:
    def __init__(self, name: str, hidden: bool, earlier: Sequence[Grid]) -> None:
        self.name, self.hidden = name, hidden
        self.lines: dict[int, list[Cell]] = {}
        self.merges: list[tuple[int, int, int, int]] = []
        self.hidden_rows: set[int] = set()
        self.cells = sum(sum(map(len, grid.rows)) + len(grid.rows) // 8 for grid in earlier)

    def add(self, row: int, line: list[Cell], hidden: bool = False) -> None:
        if not line:
            return
        if not 0 <= row < LAST_ROW:
            raise ValueError(row)
        self.lines[row] = line
        self.cells += len(line)
        if hidden:
            self.hidden_rows.add(row)
        check_extent(rows=len(self.lines), cells=self.cells)

    def grid(self) -> Grid:
        filled = sorted(self.lines)
        for top, left, bottom, right in self.merges:
            covered = filled[bisect_left(filled, top) : bisect_right(filled, bottom)]
            self._merge(top, left, right, covered)
        rows: list[Sequence[Cell]] = [()] * (filled[-1] + 1 if filled else 0)
        for row, line in self.lines.items():
            rows[row] = line
        return Grid(
            self.name,
            rows,
            merges=self.merges,
            hidden_rows=frozenset(self.hidden_rows),
            hidden=self.hidden,
        )

    def _merge(self, top: int, left: int, right: int, covered: list[int]) -> None:
        """Only the first cell shows, so whatever the others hold is dropped."""
        first = self.lines.get(top, [])
        value = first[left] if left < len(first) else None
        for row in covered:
            line = self.lines[row]
            repeats = left < len(line) and line[left] == value
            line[left : right + 1] = [None] * len(line[left : right + 1])
            if value is not None:
                self.cells += max(0, left + 1 - len(line))
                place(line, left, value if repeats else Merged(value))
        check_extent(cells=self.cells)


def place(line: list[Cell], column: int, cell: Cell) -> None:
    if not 0 <= column < LAST_COLUMN:
        raise ValueError(column)
    line.extend([None] * (column + 1 - len(line)))
    line[column] = cell
