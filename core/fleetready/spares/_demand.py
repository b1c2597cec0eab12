"""The distribution of demand X in a period: Poisson, or negative binomial when it is lumpy."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetready._arguments import Flags, Floats, Integers, broadcast, checked
from fleetready._errors import NoAnswerError

MAX_MEAN = 1e9
MAX_RATIO = 1e6
MAX_STOCK = 1e15
_MAX_TERMS = 200_000_000
# A closed form whose terms exceed its result by this factor gives way to the sum itself.
_CANCELLATION = 2e3


@dataclass(frozen=True, eq=False)
class Demand:
    """Flat arrays of the mean, and of the variance-to-mean ratio less one (0 is Poisson)."""

    mean: Floats
    excess: Floats

    @classmethod
    def of(cls, mean: Floats, ratio: Floats) -> Self:
        lumpy = (ratio > 1 + 1e-13) & (mean > 1e-100)
        return cls(mean.ravel(), np.where(lumpy, ratio - 1, 0.0).ravel())

    def __getitem__(self, rows: Integers | Flags) -> "Demand":
        return Demand(self.mean[rows], self.excess[rows])

    def exactly(self, count: Floats) -> Floats:
        """P(X = count), in Loader's saddle-point form, which keeps its digits at any mean."""
        mean, excess, size = self._shape()
        some = np.maximum(count, 1.0)
        correction = _stirling_error(size + some) - _stirling_error(size) - _stirling_error(some)
        spread = np.sqrt(size / (size + some) / (2 * np.pi * some))
        positive = spread * np.exp(correction - self._rarity(some)) * (self.mean > 0)
        return np.where(count > 0, positive, np.exp(-mean * _log1p_ratio(excess)))

    def above(self, stock: Floats) -> Floats:
        """P(X > stock)."""
        chance = np.empty_like(self.mean)
        lumpy = self.excess > 0
        chance[~lumpy] = special.pdtrc(stock[~lumpy], self.mean[~lumpy])
        if lumpy.any():
            excess = self.excess[lumpy]
            size = self.mean[lumpy] / excess
            chance[lumpy] = special.betainc(stock[lumpy] + 1, size, excess / (1 + excess))
        # SciPy cuts its Poisson series short here, and loses most of the digits.
        far = ~lumpy & (self.mean > 2e4) & (stock > self.mean + 4 * np.sqrt(self.mean))
        if far.any():
            chance[far] = self[far]._tail_sum(stock[far], time_weighted=False)
        return chance

    def at_most(self, stock: Floats) -> Floats:
        """P(X <= stock)."""
        return self._complement(stock, self.above(stock))

    def tail(self, stock: Floats) -> "Tail":
        edge = self.exactly(stock) * (self.mean + self.excess * stock)
        return Tail(self, stock, self.above(stock), edge)

    def level_beyond(self, rarity: Floats) -> Integers:
        """A level that demand reaches with a chance under exp(-rarity), by Chernoff's bound."""
        mean, excess, _ = self._shape()
        level = mean + np.sqrt(2 * rarity * mean * (1 + excess)) + rarity * (1 + 2 * excess)
        for _ in range(3):  # Newton's steps on a convex function never end below its root
            slope = np.log(level * (1 + excess)) - np.log(mean + excess * level)
            level = np.maximum(level - (self._rarity(level) - rarity) / slope, 1.0)
        return np.where(self.mean > 0, np.ceil(level), 0).astype(np.int64)

    def _complement(self, stock: Floats, above: Floats) -> Floats:
        chance: Floats = 1 - above
        small, lumpy = chance < 0.01, self.excess > 0
        if small.any():
            rows = small & ~lumpy
            chance[rows] = special.pdtr(stock[rows], self.mean[rows])
            rows = small & lumpy
            excess = self.excess[rows]
            size = self.mean[rows] / excess
            chance[rows] = special.betaincc(stock[rows] + 1, size, excess / (1 + excess))
        return chance

    def _shape(self) -> tuple[Floats, Floats, Floats]:
        """Mean, excess and size, with Poisson as a negative binomial of vast size."""
        mean = np.maximum(self.mean, 1e-250)
        excess = np.where(self.excess > 0, self.excess, mean * 1e-40)
        return mean, excess, mean / excess

    def _rarity(self, count: Floats) -> Floats:
        mean, excess, size = self._shape()
        surplus = (count - mean) / (1 + excess)
        rarity = _deviance(count, (mean + excess * count) / (1 + excess), surplus)
        if self.excess.any():
            rarity += (self.excess > 0) * _deviance(size, (size + count) / (1 + excess), -surplus)
        return rarity

    def _tail_sum(self, stock: Floats, *, time_weighted: bool) -> Floats:
        """The sum over x > stock of P(X = x), or of its share of the time-weighted shortage."""
        total = np.zeros_like(stock)
        chance = self.exactly(stock + 1)
        rows = np.flatnonzero(chance > 0)
        chance, done, terms, width = chance[rows, None], 0, 0, 8
        while rows.size:
            width = max(8, min(2 * width, 1_000_000 // rows.size))
            terms += width * rows.size
            if terms > _MAX_TERMS:
                raise NoAnswerError("too_many_terms", limit=_MAX_TERMS)
            short = done + np.arange(1.0, width + 1)
            count, excess = stock[rows, None] + short, self.excess[rows, None]
            rise = (self.mean[rows, None] + excess * count) / ((1 + excess) * (count + 1))
            following = chance * np.cumprod(rise, axis=1)
            term = np.hstack([chance, following[:, :-1]])
            if time_weighted:
                term *= short * (short + 1) / (2 * (count + 1))
            total[rows] += term.sum(axis=1)
            unsettled = term[:, -1] > 1e-18 * total[rows]
            rows, chance, done = rows[unsettled], following[unsettled, -1:], done + width
        return total


@dataclass(frozen=True, eq=False)
class Tail:
    """What lies beyond a stock S: `above` is P(X > S), `edge` is P(X = S)(mean + excess·S)."""

    demand: Demand
    stock: Floats
    above: Floats
    edge: Floats

    def at_most(self) -> Floats:
        """P(X <= S)."""
        return self.demand._complement(self.stock, self.above)

    def backorders(self) -> Floats:
        """E[(X - S)+]."""
        mean = self.demand.mean
        closed = np.maximum((mean - self.stock) * self.above + self.edge, 0.0)
        return np.where(self.stock > 0, closed, mean)

    def average_short(self) -> Floats:
        """Units short, averaged over a period that opens with S: TWUS / T."""
        mean, excess, stock = self.demand.mean, self.demand.excess, self.stock
        centre = mean - excess
        first = self.above * ((centre - stock) ** 2 + excess * centre + stock)
        second = self.edge * (centre - stock)
        size = self.above * ((centre - stock) ** 2 + excess * (mean + excess) + stock)
        sound = size < _CANCELLATION * np.abs(first + second)
        short = np.where(stock > 0, (first + second) / np.where(sound, 2 * centre, 1.0), mean / 2)
        rows = ~sound & (stock > 0)
        if rows.any():
            short[rows] = self.demand[rows]._tail_sum(stock[rows], time_weighted=True)
        return np.maximum(short, 0.0)


def checked_demand(
    expected_failures: ArrayLike, variance_to_mean: ArrayLike, **others: Floats
) -> tuple[Demand, list[Floats], tuple[int, ...]]:
    """The demand and the other arguments, broadcast and flattened, and their common shape."""
    mean, ratio, *rest = broadcast(
        expected_failures=checked(
            "expected_failures", expected_failures, at_least=0, at_most=MAX_MEAN
        ),
        variance_to_mean=checked_ratio(variance_to_mean),
        **others,
    )
    return Demand.of(mean, ratio), [array.ravel() for array in rest], mean.shape


def checked_ratio(variance_to_mean: ArrayLike) -> Floats:
    return checked("variance_to_mean", variance_to_mean, at_least=0, at_most=MAX_RATIO)


def checked_count(name: str, count: ArrayLike, at_least: int = 0) -> Floats:
    return checked(name, count, at_least=at_least, at_most=MAX_STOCK, whole=True)


def _log1p_ratio(value: Floats) -> Floats:
    return np.log1p(value) / value


def _deviance(count: Floats, expected: Floats, surplus: Floats) -> Floats:
    """count·ln(count / expected) - surplus, where surplus is count - expected, known exactly."""
    relative = surplus / expected
    near = np.log1p(np.maximum(relative, -0.5))
    return count * np.where(relative > -0.5, near, np.log(count / expected)) - surplus


def _stirling_error(count: Floats) -> Floats:
    """ln(count!) less Stirling's approximation of it."""
    inverse = 1 / np.maximum(count, 15.0)
    square = inverse * inverse
    error: Floats = inverse * (
        1 / 12 - square * (1 / 360 - square * (1 / 1260 - square * (1 / 1680 - square / 1188)))
    )
    small = np.flatnonzero(count < 15)
    few = count[small]
    error[small] = special.gammaln(few + 1) - (few + 0.5) * np.log(few) + few - _LOG_ROOT_TWO_PI
    return error


_LOG_ROOT_TWO_PI = 0.5 * float(np.log(2 * np.pi))
