"""The one way in: files and ranges become typed tables and settings, or a list of problems."""

from fleetready_templates._reading.cells import UNCACHED, Book, Cell, ErrorCell, Formatted, Grid
from fleetready_templates._reading.files import open_book
from fleetready_templates._reading.options import ReadOptions
from fleetready_templates._reading.own_workbooks import (
    Identity,
    Setting,
    identify,
    locate_settings,
    read_settings,
)
from fleetready_templates._reading.search import columns_recognised
from fleetready_templates._reading.tables import read_table
from fleetready_templates._reading.values import Parsed, parse_setting, parse_value, parse_with_unit

__all__ = [
    "UNCACHED",
    "Book",
    "Cell",
    "ErrorCell",
    "Formatted",
    "Grid",
    "Identity",
    "Parsed",
    "ReadOptions",
    "Setting",
    "columns_recognised",
    "identify",
    "locate_settings",
    "open_book",
    "parse_setting",
    "parse_value",
    "parse_with_unit",
    "read_settings",
    "read_table",
]
