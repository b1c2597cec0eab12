"""One study's share of a roll-up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Block, Listing, Page
from fleetready_templates._study import records

UNIT = Text("rollup|Unit")


@dataclass(frozen=True)
class Section:
    headline: Text
    # For the front page. The console shows all but the charts.
    front: Sequence[Block]
    pages: Sequence[Page]
    record: Mapping[str, object]
    # What its totals lack.
    cautions: Sequence[Text] = ()


def listing_records(listing: Listing) -> list[dict[str, object]]:
    """A listing as JSON, under its columns' keys."""
    return records({column.key: column.values for column in listing.columns})
