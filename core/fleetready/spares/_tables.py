"""Each part's loss at every stock level, built by recurrence from the top level down.

Summing from the tail adds only positive terms, so small losses keep their digits. Lumpy demand
has long tails that few goals need: a table has a depth, and is rebuilt deeper when one does.
"""

from collections.abc import Iterator

import numpy as np

from fleetready._arguments import Flags, Floats, Integers
from fleetready._errors import NoAnswerError
from fleetready.spares._demand import Demand
from fleetready.spares._inventory import (
    Inventory,
    Measure,
    Table,
    availability_loss,
    protection_loss,
)

MAX_LEVELS = 40_000_000
# At each depth, the chance that demand for a lumpy part of median price passes its table's top.
_TAILS = (1e-4, 1e-7, 1e-10)
FULL_DEPTH = len(_TAILS)
_SMALL_LIST = 100_000
_BLOCK = 1 << 15


def tops(inventory: Inventory, depth: int) -> Integers:
    """Each part's highest level at `depth`. At full depth the loss beyond is under 1e-18."""
    if depth not in inventory.tops:
        inventory.tops[depth] = (
            _full_tops(inventory) if depth == FULL_DEPTH else _shallow_tops(inventory, depth)
        )
    return inventory.tops[depth]


def cut_short(inventory: Inventory, depth: int) -> Flags:
    """The parts that could usefully be stocked beyond their top at `depth`."""
    return tops(inventory, depth) < np.minimum(tops(inventory, FULL_DEPTH), inventory.cap)


def depths(inventory: Inventory, most_levels: int = MAX_LEVELS) -> list[int]:
    """The depths worth trying in turn: the first, and the others that fit in `most_levels`."""
    full = tops(inventory, FULL_DEPTH)
    if full.sum() <= _SMALL_LIST or not inventory.demand.excess.any():
        return [FULL_DEPTH]
    if full.sum() <= most_levels:
        return list(range(FULL_DEPTH + 1))
    return [d for d in range(FULL_DEPTH) if d == 0 or tops(inventory, d).sum() <= most_levels]


def table(inventory: Inventory, measure: Measure, depth: int) -> Table:
    """A table of `measure` at least as deep as `depth`.

    Raises `NoAnswerError` "too_large" if it would pass `MAX_LEVELS`.
    """
    top = tops(inventory, depth)
    if top.sum() > MAX_LEVELS:
        raise too_large(inventory, depth)
    if measure not in inventory.tables or (inventory.tables[measure].top < top).any():
        inventory.tables.pop(measure, None)
        inventory.tables[measure] = _build(inventory, measure, top)
    return inventory.tables[measure]


def too_large(inventory: Inventory, depth: int) -> NoAnswerError:
    top = tops(inventory, depth)
    return NoAnswerError(
        "too_large", levels=int(top.sum()), limit=MAX_LEVELS, part=int(top.argmax())
    )


def _full_tops(inventory: Inventory) -> Integers:
    demand = inventory.demand
    spread = demand.excess + np.sqrt(demand.mean * (1 + demand.excess))
    return demand.level_beyond(41.5 + np.log1p(spread))


def _shallow_tops(inventory: Inventory, depth: int) -> Integers:
    demand, price, full = inventory.demand, inventory.price, tops(inventory, FULL_DEPTH)
    typical = np.median(price[price > 0]) if price.any() else 1.0
    tail = _TAILS[depth] * np.clip(price, 1e-30 * typical, 10 * typical) / typical
    top = np.maximum(demand.level_beyond(-np.log(tail)), inventory.floor + 1)
    # The closed forms that start a shallow table divide by mean - excess.
    long_tailed = (demand.excess > 0.5) & (np.abs(demand.mean - demand.excess) > demand.excess / 50)
    return np.where(long_tailed, np.minimum(top, full), full)


def _build(inventory: Inventory, measure: Measure, top: Integers) -> Table:
    demand = inventory.demand
    shallow = np.flatnonzero(top < tops(inventory, FULL_DEPTH))
    beyond = np.zeros((5, top.size))
    if shallow.size:
        beyond[:, shallow] = _sums_beyond(demand[shallow], top[shallow].astype(np.float64))
    chance_at_top = demand.exactly(top.astype(np.float64))
    blocks = list(_blocks(top, inventory.periodic))
    loss = np.empty(sum(rows.size * width for rows, width in blocks))
    start, used = np.empty_like(top), 0
    for rows, width in blocks:
        level = top[rows, None] - np.arange(float(width))
        chance = _chances(demand[rows], level, chance_at_top[rows])
        block = loss[used : used + chance.size].reshape(chance.shape)
        block[:, ::-1] = _losses(inventory, measure, rows, level, chance, beyond[:, rows])
        start[rows] = used + width * np.arange(1, rows.size + 1) - 1 - top[rows]
        used += chance.size
    return Table(loss, start, top)


def _blocks(top: Integers, periodic: Flags) -> Iterator[tuple[Integers, int]]:
    """Parts of one supply and like length, few enough to stay in the processor's cache."""
    for supply in (periodic, ~periodic):
        rows = np.flatnonzero(supply)
        rows = rows[np.argsort(top[rows], kind="stable")]
        length = top[rows] + 1
        end = rows.size
        while end:
            width = int(length[end - 1])
            alike = min(int(np.searchsorted(length, 0.8 * width)), end - 2048 // width)
            begin = max(alike, end - max(_BLOCK // width, 1), 0)
            yield rows[begin:end], width
            end = begin


def _chances(demand: Demand, level: Floats, at_top: Floats) -> Floats:
    """P(X = level), with the levels of each row falling from its top, and 0 below level 0."""
    mean = np.maximum(demand.mean, 1e-250)[:, None]
    chance = np.empty_like(level)
    chance[:, 0] = at_top
    upper = np.maximum(level[:, :-1], 0)
    if demand.excess.any():
        excess = demand.excess[:, None]
        chance[:, 1:] = upper * (1 + excess) / (mean + excess * np.maximum(level[:, 1:], 0))
    else:
        np.divide(upper, mean, out=chance[:, 1:])
    if level.shape[1] > 2000:  # far below a large mean, the product would crawl through subnormals
        spread = np.sqrt(mean * (1 + demand.excess[:, None]))
        chance[level < mean - 37 * spread] = 0
    return np.cumprod(chance, axis=1, out=chance)


def _losses(
    inventory: Inventory,
    measure: Measure,
    rows: Integers,
    level: Floats,
    chance: Floats,
    beyond: Floats,
) -> Floats:
    periodic = bool(inventory.periodic[rows[0]])
    if measure is Measure.PROTECTION:
        at_most = np.cumsum(chance[:, ::-1], axis=1)[:, ::-1]
        return protection_loss(at_most, _sums(chance, beyond[:1]))
    if measure is Measure.AVAILABILITY and periodic:
        short = _sums(chance / np.maximum(level + 1, 1), beyond[2:])
    else:
        short = _sums(chance, beyond[:2])
    if measure is Measure.BACKORDERS:
        return short
    weight, places = inventory.weight[rows, None], inventory.places[rows, None]
    return availability_loss(short, weight, places, periodic)


def _sums(terms: Floats, at_top: Floats) -> Floats:
    """The sum of the terms above each level, then sums of those sums, once for each `at_top`."""
    sums = np.empty_like(terms)
    sums[:, 1:] = terms[:, :-1]
    for first in at_top:
        sums[:, 0] = first
        np.cumsum(sums, axis=1, out=sums)
    return sums


def _sums_beyond(demand: Demand, top: Floats) -> Floats:
    """The two repeated sums of P(X = x) at the top, and the three of P(X = x) / (x + 1)."""
    tail = demand.tail(top)
    backorders = tail.backorders()
    once = (tail.above - tail.edge / (top + 1)) / (demand.mean - demand.excess)
    twice = tail.above - (top + 1) * once
    return np.maximum([tail.above, backorders, once, twice, (backorders - top * twice) / 2], 0.0)
