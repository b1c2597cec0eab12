"""How much we read. Each limit is far above real use, and is checked before the work is done."""

from fleetready_templates._language import Text
from fleetready_templates._problems import UserError

MOST_ROWS = 250_000
MOST_COLUMNS = 2_000
MOST_CELLS = 10_000_000
MOST_MEGABYTES = 250
# The header is looked for among this many of a sheet's first filled rows.
HEADER_DEPTH = 100


def check_bytes(size: int) -> None:
    if size > MOST_MEGABYTES * 1_000_000:
        raise UserError(
            Text(
                "The file holds more than {limit:,} MB once unpacked, which is the limit. "
                "Copy the table alone into a new file.",
                limit=MOST_MEGABYTES,
            )
        )


def check_extent(*, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, limit, fault in (
        (rows, MOST_ROWS, Text("A sheet has more than {limit:,} filled rows, which is the limit.")),
        (
            columns,
            MOST_COLUMNS,
            Text("A table has more than {limit:,} columns, which is the limit."),
        ),
        (cells, MOST_CELLS, Text("The file has more than {limit:,} cells, which is the limit.")),
    ):
        if count > limit:
            remedy = Text("{fault} Split it, or delete what is not needed.")
            raise UserError(remedy.filled(fault=fault.filled(limit=limit)))
