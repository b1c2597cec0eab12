"""How a cell function is declared. Every host and every page about it is made from this."""

from fleetready_addin._cells.arguments import (
    Argument,
    Date,
    Flag,
    Number,
    NumberList,
    Numbers,
    OneOf,
    WholeTable,
    Words,
)
from fleetready_addin._cells.declaration import CellFunction, cell_function, declared
from fleetready_addin._cells.errors import CellError, ErrorCode
from fleetready_addin._cells.example import Example

__all__ = [
    "Argument",
    "CellError",
    "CellFunction",
    "Date",
    "ErrorCode",
    "Example",
    "Flag",
    "Number",
    "NumberList",
    "Numbers",
    "OneOf",
    "WholeTable",
    "Words",
    "cell_function",
    "declared",
]
