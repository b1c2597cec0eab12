"""Opening a file by what is in it."""

import csv
from os import PathLike
from pathlib import Path

from fleetready_templates._reading.cells import Book, Grid
from fleetready_templates._reading.options import NO_OPTIONS, ReadOptions


def open_book(path: str | PathLike[str], options: ReadOptions = NO_OPTIONS) -> Book:
    path = Path(path)
    if path.suffix == ".csv":
        rows = list(csv.reader(path.read_text(options.encoding or "utf-8-sig").splitlines()))
        return Book(path.name, [Grid(path.name, rows, delimiter=",")])
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)
    sheets = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
    return Book(path.name, [Grid(name, rows) for name, rows in sheets.items()])  # type: ignore
