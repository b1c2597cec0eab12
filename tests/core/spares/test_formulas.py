import doctest
import importlib
import itertools

import mpmath
import numpy as np
import pytest
from scipy import integrate

from fleetready import ArgumentError, spares
from fleetready.spares import failures_from_reliability as failures
from support import spares_oracle as oracle

HALPERN = [
    (lambda: spares.protection(0.35, 1), 0.951329),
    (
        lambda: spares.protection(failures([0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.6]), 1),
        [0.998729, 0.994824, 0.988141, 0.978515, 0.965762, 0.949672, 0.906495],
    ),
    (lambda: spares.standby_reliability(0.1, 1), 0.995321),
    (lambda: spares.parallel_reliability(0.1, 2), 0.990944),
    (lambda: round(spares.standby_mtbf(21e-6, 2)), 142_857),
    (lambda: spares.standby_reliability(0.5, 1, switch=[0.97, 1]), [0.900698, 0.909796]),
    (lambda: spares.kit_protection(failures([0.8] * 4), 1), 0.916790),
    (lambda: spares.kit_protection(failures([0.6] * 3 + [0.8] * 4), 1), 0.682915),
    (lambda: spares.kit_protection(failures([0.85] * 9), 1), 0.898195),
    (lambda: spares.reliability_for_kit(0.94, 5), 0.847319),
    (lambda: spares.protection(failures(0.85, quantity=2), 2), 0.995506),
    (lambda: spares.protection(spares.expected_failures(0.05091e-3, 4380), 1), 0.978543),
    (lambda: spares.standardisation_gain(failures([0.6] * 3), 1).pooled, 0.930215),
    (lambda: spares.spares_for_target([111, 746, 100_000], 0.95), [129, 791, 100_520]),
]


@pytest.mark.parametrize(("case", "expected"), HALPERN)
def test_halperns_cases(case, expected):
    assert case() == pytest.approx(expected, abs=5e-7)


def exact_sums(mean, ratio, stock):
    """P(X > S), EBO and TWUS / T, term by term in 30 digits."""
    with mpmath.workdps(30):
        m, v, x = mpmath.mpf(mean), mpmath.mpf(ratio), stock + 1
        if ratio == 1:
            log = x * mpmath.log(m) - m
        else:
            r = m / (v - 1)
            log = mpmath.loggamma(x + r) - mpmath.loggamma(r)
            log += x * mpmath.log(1 - 1 / v) - r * mpmath.log(v)
        chance = mpmath.exp(log - mpmath.loggamma(x + 1))
        above = backorders = waiting = 0
        while chance > 1e-17 * above:
            above += chance
            backorders += chance * (x - stock)
            waiting += chance * (x - stock) * (x - stock + 1) / (2 * (x + 1))
            chance *= (m + (v - 1) * x) / (v * (x + 1))
            x += 1
        return float(above), float(backorders), float(waiting)


@pytest.mark.parametrize(
    ("mean", "ratio"),
    [
        *itertools.product([1e-9, 0.01, 1, 3.0000001, 37.5, 800], [1, 1 + 1e-9, 1.01, 2, 4, 30]),
        (3e4, 1),
        (1e6, 1),
        (2e4, 3),
    ],
)
def test_shortages_match_sums_in_thirty_digits(mean, ratio):
    for deviations in (-1, 0.5, 3.9, 4.6, 12):
        stock = max(int(mean + deviations * (np.sqrt(mean * ratio) + 0.4)), 0)
        above, backorders, waiting = exact_sums(mean, ratio, stock)
        lumpy = {"variance_to_mean": ratio}
        assert spares.protection(mean, stock, **lumpy) == pytest.approx(1 - above, abs=1e-13)
        found = [
            spares.expected_backorders(mean, stock, **lumpy),
            spares.time_weighted_units_short(mean, stock, 3, **lumpy),
            spares.mean_supply_response_time(mean, stock, 3, **lumpy),
        ]
        assert found == pytest.approx(
            [backorders, 3 * waiting, 3 * waiting / mean], rel=1e-9, abs=0
        )


def test_a_tiny_protection_keeps_its_digits():
    for mean, ratio, stock in [(200, 1, 20), (200, 3, 5), (1e6, 1, 990_000)]:
        expected = oracle.distribution(mean, ratio).pmf(np.arange(stock + 1)).sum()
        found = spares.protection(mean, stock, variance_to_mean=ratio)
        assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("mean", [0.2, 9, 1e6])
@pytest.mark.parametrize("ratio", [0, 0.5, 1 + 1e-15, 1 + 2e-13, 1 + 1e-11])
def test_variable_demand_joins_poisson(mean, ratio):
    stock = np.floor(mean + np.sqrt(mean) * np.array([0, 1, 3]))
    for function in (spares.protection, spares.expected_backorders):
        near = function(mean, stock, variance_to_mean=ratio)
        assert near == pytest.approx(function(mean, stock), rel=1e-8)


def test_variable_demand_matches_a_simulation():
    rng = np.random.default_rng(1)
    demand = rng.poisson(rng.gamma(6 / 2, 2, 100_000))
    times = np.sort(np.where(np.arange(50) < demand[:, None], rng.random((100_000, 50)), 1))
    lumpy = {"variance_to_mean": 3}
    assert spares.protection(6, 8, **lumpy) == pytest.approx((demand <= 8).mean(), abs=0.005)
    waited = (1 - times[:, 8:]).sum(axis=1).mean()
    assert spares.time_weighted_units_short(6, 8, 1, **lumpy) == pytest.approx(waited, rel=0.04)


def test_spares_for_a_target_are_the_fewest():
    rng = np.random.default_rng(2)
    mean, ratio = 10 ** rng.uniform(-6, 6, 2000), 1 + rng.choice([0, 0.01, 3, 500], 2000)
    target = rng.choice([1e-30, 0.01, 0.5, 0.95, 1 - 1e-12], 2000)
    stock = spares.spares_for_target(mean, target, variance_to_mean=ratio)
    assert (spares.protection(mean, stock, variance_to_mean=ratio) >= target).all()
    assert (spares.fill_rate(mean, stock, variance_to_mean=ratio) < target).all()
    assert spares.spares_for_target([0, 5], [0.99, 0]).tolist() == [0, 0]


def test_extremes_stay_in_range():
    mean = np.array([0, 5e-324, 1e-200, 1e-20, 1, 745, 1e6, 1e9])[:, None, None]
    stock, ratio = np.array([0, 1, 40, 1e6, 1e15])[:, None], [1, 1 + 1e-12, 2, 1e4]
    chance = spares.protection(mean, stock, variance_to_mean=ratio)
    backorders = spares.expected_backorders(mean, stock, variance_to_mean=ratio)
    wait = spares.mean_supply_response_time(mean, stock, 2, variance_to_mean=ratio)
    assert chance.shape == (8, 5, 4)
    for values, most in ((chance, 1), (backorders, mean), (wait, 1)):
        assert ((values >= 0) & (values <= most * (1 + 1e-12))).all()
    assert (chance[0] == 1).all()


def test_scalars_give_plain_numbers():
    assert type(spares.protection(1, 1)) is float
    assert type(spares.spares_for_target(1, 0.9)) is int


@pytest.mark.parametrize("switch", [0, 0.6, 1])
def test_standby_mtbf_is_the_area_under_its_reliability(switch):
    area, _ = integrate.quad(lambda t: spares.standby_reliability(t / 2, 3, switch=switch), 0, 200)
    assert spares.standby_mtbf(0.5, 3, switch=switch) == pytest.approx(area)


def test_k_of_n_matches_every_outcome():
    up = np.exp(-0.4)
    outcomes = [sum(states) for states in itertools.product([0, 1], repeat=5)]
    for needed in range(1, 6):
        expected = sum(up**n * (1 - up) ** (5 - n) for n in outcomes if n >= needed)
        assert spares.k_of_n_reliability(0.4, needed, 5) == pytest.approx(expected)


def test_point_availability_solves_its_differential_equation():
    path = integrate.solve_ivp(lambda _, up: (1 - up) / 12 - up / 40, (0, 9), [1], rtol=1e-10)
    assert spares.point_availability(40, 5, 9, delay=7) == pytest.approx(path.y[0, -1], abs=1e-5)
    assert spares.point_availability(40, [0, 5], [3, 0]).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("expected_failures", lambda: spares.protection(1e12, 1)),
        ("expected_failures", lambda: spares.kit_protection([], 1)),
        ("spares", lambda: spares.protection(1, 1.5)),
        ("spares", lambda: spares.expected_backorders([1, 2], [1, 2, 3])),
        ("target", lambda: spares.spares_for_target(1, 1)),
        ("variance_to_mean", lambda: spares.fill_rate(1, 1, variance_to_mean=-1)),
        ("needed", lambda: spares.k_of_n_reliability(1, 3, 2)),
        ("mtbf", lambda: spares.inherent_availability(0, 1)),
        ("budget", lambda: spares.Budget(-1)),
        ("availability", lambda: spares.AvailabilityTarget(95)),
        ("goal", lambda: spares.allocate(oracle.paper_parts(), 0.9)),
        ("stock", lambda: spares.evaluate_stock(oracle.paper_parts(), [1, 2])),
    ],
)
def test_bad_arguments_are_refused_by_name(argument, call):
    with pytest.raises(ArgumentError) as caught:
        call()
    assert caught.value.argument == argument


def test_the_examples_in_the_docstrings_run():
    homes = {getattr(spares, name).__module__ for name in spares.__all__}
    modules = [importlib.import_module(home) for home in homes if home.startswith("fleetready")]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 30
    assert not any(result.failed for result in results)


def test_a_part_as_reliable_as_the_target_needs_no_spare():
    reliability = np.arange(1, 1000) / 1000
    failures = spares.failures_from_reliability(reliability)
    assert not spares.spares_for_target(failures, reliability).any()
    assert spares.spares_for_target(failures, reliability + 1e-12).all()
