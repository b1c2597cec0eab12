import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from fleetready import ArgumentError, life


@pytest.mark.parametrize(("each", "chance"), [(0.8547, 0.2140), (0.9291, 0.8390), (0.9373, 0.8943)])
def test_fifty_two_trucks_alike(each, chance):
    assert life.fleet_assurance(each, 0.9, 52) == approx(chance, abs=5e-5)


def test_required_count_matches_whole_number_arithmetic():
    for percent, size in itertools.product(range(1, 101), [1, 7, 25, 50, 52, 100, 300, 10**6]):
        assert life.required_vehicles(percent / 100, size) == -(-percent * size // 100)
    assert life.required_vehicles(5 / 6, 6) == 5
    assert life.required_vehicles(0.9000001, 10) == 10


@pytest.mark.parametrize("required", range(1, 9))
def test_against_enumeration(required):
    shares = [0, 1, *np.random.default_rng(required).random(6)]
    exact = sum(
        math.prod(p if up else 1 - p for p, up in zip(shares, state, strict=True))
        for state in itertools.product([0, 1], repeat=8)
        if sum(state) >= required
    )
    assert life.fleet_assurance(shares, required / 8) == approx(exact, rel=1e-12)


def test_groups_and_single_vehicles_against_the_plain_recurrence():
    random = np.random.default_rng(1)
    shares = np.array([0, 1, 1e-310, 0.999999, 0.9, *random.uniform(0.7, 1, 300)])
    counts = np.array([70, 80, 64, 90, 500, *random.integers(0, 4, 300)])
    chances = np.ones(1)
    for share in np.repeat(shares, counts):
        chances = np.convolve(chances, [1 - share, share])
    for required in np.arange(-60, 70, 20) + int(shares @ counts):
        found = life.fleet_assurance(shares, required / counts.sum(), counts)
        assert found == approx(chances[required:].sum(), rel=1e-10, abs=0)


@pytest.mark.parametrize("jitter", [0, 1e-8], ids=["alike", "all-different"])
def test_a_hundred_thousand_vehicles(jitter):
    shares = 0.899 + jitter * np.linspace(-1, 1, 100_000)
    exact = stats.binom.sf(89_999, 100_000, 0.899)
    assert life.fleet_assurance(shares, 0.9) == approx(exact, rel=1e-9)


def test_the_simulation_agrees_and_repeats():
    fleet = ([0.99, 0.9, 0.8], 0.9, [1, 40, 11])
    run = life.simulate_fleet(*fleet, seed=5)
    assert run == life.simulate_fleet(*fleet, seed=5) != life.simulate_fleet(*fleet, seed=6)
    assert run.assurance == approx(life.fleet_assurance(*fleet), abs=4 * run.assurance_error)
    assert run.availability == approx(45.79 / 52, abs=4 * run.availability_error)


@pytest.mark.parametrize(
    "arguments",
    [
        (1.1, 0.9),
        (0.9, 90),
        (0.9, 0),
        ([], 0.9),
        (0.9, 0.9, 0),
        (0.9, 0.9, 1e7),
        ([1, 1], 1, [1] * 3),
    ],
)
def test_bad_fleets_are_refused(arguments):
    with pytest.raises(ArgumentError):
        life.fleet_assurance(*arguments)
