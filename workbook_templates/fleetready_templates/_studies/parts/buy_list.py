"""What to order: the parts to buy, dearest line first."""

import numpy as np

from fleetready._arguments import Integers
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Column, Lines, Listing, Page
from fleetready_templates._layout.formats import TEXT, WHOLE
from fleetready_templates._studies.parts import columns as c
from fleetready_templates._studies.parts.live import money_format, money_words
from fleetready_templates._study import Inputs

_SHOWN_ON_CONSOLE = 10


def buy_listing(inputs: Inputs, stock: Integers | None, *, most: int | None = None) -> Listing:
    table = inputs.tables["parts"]
    on_hand, price = table.numbers(c.ON_HAND.key), table.numbers(c.PRICE.key)
    level = on_hand if stock is None else stock
    buy = level - on_hand
    dearest_first = np.argsort(-np.nan_to_num(buy * price), kind="stable")
    rows = dearest_first[buy[dearest_first] > 0][:most]
    names, descriptions = table.texts(c.PART.key), table.texts(c.DESCRIPTION.key)
    money = money_format(inputs)
    return Listing(
        "buy",
        [
            Column("part", c.PART.label, [names[row] for row in rows], TEXT),
            Column("description", c.DESCRIPTION.label, [descriptions[row] for row in rows], TEXT),
            Column("on_hand", c.ON_HAND.label, on_hand[rows], WHOLE),
            Column("stock", c.OUTPUTS["stock"], level[rows], WHOLE),
            Column("units", c.OUTPUTS["buy"], buy[rows], WHOLE),
            Column("price", c.PRICE.label, price[rows], money),
            Column("cost", c.OUTPUTS["cost"], (buy * price)[rows], money),
        ],
    )


def buy_page(inputs: Inputs, stock: Integers | None, room: int) -> Page:
    listing = buy_listing(inputs, stock)
    total = Lines([] if stock is None else [_total(inputs, stock)], name="buy_total")
    return Page(Text("Buy list"), [total, Listing(listing.name, listing.columns, room)])


def buy_summary(inputs: Inputs, stock: Integers) -> list[Lines | Listing]:
    """The head of the list, for the console."""
    return [Lines([_total(inputs, stock)]), buy_listing(inputs, stock, most=_SHOWN_ON_CONSOLE)]


def _total(inputs: Inputs, stock: Integers) -> Text:
    table = inputs.tables["parts"]
    buy = stock - table.numbers(c.ON_HAND.key)
    counts = {"units": int(buy.sum()), "parts": int((buy > 0).sum())}
    if not buy.any():
        return Text("Nothing needs to be bought.")
    if not table.filled(c.PRICE.key):
        return Text("Buy {units:,} unit(s) of {parts:,} part(s).", **counts)
    return Text(
        "Buy {units:,} unit(s) of {parts:,} part(s), for {cost}. The dearest lines come first.",
        cost=money_words(inputs, float(buy @ table.numbers(c.PRICE.key))),
        **counts,
    )
