"""Set FLEETREADY_TRIALS and pass -s to print the coverage and sizes in docs/methods.md."""

import os

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from fleetready import life

PRICE, RATE = 9_619_500, 0.015
TRIALS = int(os.environ.get("FLEETREADY_TRIALS", "200"))
QUARTERS = np.arange(1, 35)
TRUE_COST = 170_000 + 14_000 * QUARTERS


@pytest.mark.parametrize(
    ("b0", "b1", "mse", "f", "quarters", "eac", "near", "centre", "interval"),
    [
        (177836.8, 6292.3, 407999591, 317.6, 39, 750825.0, (33, 46), 39, (31.93, 46.07)),
        (169995.3, 4720.0, 204925411, 355.8, 44, 677903.6, (38, 53), 45, (38.06, 51.94)),
        (156377.1, 2898.1, 105580670, 260.3, 56, 573790.1, (47, 67), 56, (47.21, 64.79)),
    ],
    ids=["coast", "mountain", "inland"],
)
def test_kim_and_ha(b0, b1, mse, f, quarters, eac, near, centre, interval):
    line = life.published_cost_trend(b0, b1, mse=mse, periods=34)
    assert (line.mean_x, line.sxx, line.f_statistic) == (17.5, 3272.5, approx(f, abs=0.05))
    found = life.trend_life(PRICE, RATE, b0, b1, observed_periods=34)
    best = found.optimum
    assert (best.life, best.eac, found.extrapolated) == (quarters, approx(eac, abs=0.05), True)
    assert (best.near_first, best.near_last) == near
    ends = life.inverse_prediction_interval(line, centre)
    assert (ends.low, ends.high) == approx(interval, abs=0.005)


def test_the_printed_mountain_life_is_a_near_tie():
    best = life.trend_life(PRICE, RATE, 169995.3, 4720.0).optimum
    assert best.total[45 - 1] == approx(677904.0, abs=0.05)


def test_the_fit_agrees_with_scipy():
    costs = np.random.default_rng(2).uniform(50, 150, 12)
    line = life.fit_cost_trend(RATE, costs)
    peer = stats.linregress(np.arange(1, 13), life.equivalent_maintenance_cost(RATE, costs))
    assert (line.intercept, line.slope) == approx((peer.intercept, peer.slope))
    assert (line.r_squared, line.p_value) == approx((peer.rvalue**2, peer.pvalue))


@pytest.mark.parametrize("costs", [[0.1] * 30, [0] * 5, [9, 7, 4, 2]])
def test_flat_or_falling_costs_have_no_life(costs, refusal):
    line = life.fit_cost_trend(RATE, costs)
    assert life.trend_life(PRICE, RATE, line.intercept, line.slope).optimum is None
    assert refusal(life.inverse_prediction_interval, line, 5)[0] == "costs_not_rising"


def test_edges_of_the_trend(refusal):
    assert life.trend_life(PRICE, 0, 0, 1e-3).optimum.at_horizon
    assert not life.trend_life(100, 0, 0, 4, observed_periods=5).extrapolated
    assert refusal(life.fit_cost_trend, RATE, [1, 2])[0] == "too_few_periods"
    assert refusal(life.trend_life, 100, 0, -1000, 4)[0] == "trend_cost_negative"


def made_up_group(random, vehicles, shortest=34, longest=34, spread=0.3, mean=TRUE_COST):
    """Skewed costs with a lasting effect of the vehicle, and `mean` as their expectation."""
    lengths = random.integers(shortest, longest + 1, vehicles)
    lengths[0] = longest
    level = random.lognormal(-(spread**2) / 2, spread, (vehicles, 1))
    costs = mean * level * random.gamma(2, 0.5, (vehicles, 34))
    vehicle, quarter = np.nonzero(lengths[:, None] >= QUARTERS)
    return life.cost_records(vehicle, quarter + 1, costs[vehicle, quarter])


@pytest.mark.parametrize(
    ("vehicles", "shortest"), [(5, 34), (10, 34), (30, 34), (10, 12), (30, 12)]
)
def test_bootstrap_covers_the_true_life(vehicles, shortest):
    line = life.fit_cost_trend(RATE, TRUE_COST)
    truth = life.trend_life(PRICE, RATE, line.intercept, line.slope).optimum.life
    random = np.random.default_rng(vehicles + shortest)
    covered, widths = 0, []
    for seed in range(TRIALS):
        records = made_up_group(random, vehicles, shortest)
        ends = life.bootstrap_life(PRICE, RATE, records, resamples=500, seed=seed)
        covered += ends.low <= truth <= (ends.high or np.inf)
        widths.append((ends.high or np.inf) - ends.low)
    print(vehicles, shortest, truth, covered / TRIALS, np.median(widths))
    assert covered / TRIALS >= 0.89
    assert np.median(widths) < 2 * truth / np.sqrt(vehicles)


def test_bootstrap_is_seeded_and_open_where_the_trend_may_be_flat(refusal):
    random = np.random.default_rng(3)
    records = made_up_group(random, 12)
    assert life.bootstrap_life(PRICE, RATE, records) == life.bootstrap_life(PRICE, RATE, records)
    flat = life.bootstrap_life(PRICE, RATE, made_up_group(random, 12, mean=2e5))
    assert flat.high is None
    assert flat.share_not_rising > 0.01
    few = refusal(life.bootstrap_life, PRICE, RATE, made_up_group(random, 4))
    assert few == ("too_few_vehicles", {"vehicles": 4, "needed": 5})


@pytest.mark.parametrize(
    "designs",
    [
        [(10, 34, 34, 0.3)] * 3,
        [(5, 8, 16, 0.4), (15, 12, 34, 0.3), (40, 30, 34, 0.15)],
        [(30, 8, 20, 0.3), (30, 20, 34, 0.3)],
    ],
    ids=["balanced", "unequal", "young-and-old"],
)
def test_equal_groups_seldom_seem_to_differ(designs):
    random = np.random.default_rng(4)
    trials = 3 * TRIALS
    alarms = sum(
        life.compare_groups([made_up_group(random, *design) for design in designs]).differ
        for _ in range(trials)
    )
    print(designs, alarms / trials)
    assert 0.01 < alarms / trials < 0.075


@pytest.mark.parametrize("vehicles", [30, 1500])
def test_a_real_difference_is_found(vehicles):
    random = np.random.default_rng(5)
    groups = [made_up_group(random, vehicles, 12, mean=TRUE_COST * ratio) for ratio in (1, 1.5)]
    comparison = life.compare_groups(groups)
    assert comparison.differ
    assert comparison.relative_cost == approx([0.8, 1.2], abs=1 / np.sqrt(vehicles))


def test_two_groups_are_welchs_t_test(refusal):
    cheap, dear = [9, 10, 12, 8, 11], [15, 22, 18, 30, 19]
    groups = [life.cost_records(range(len(c)), [1] * len(c), c) for c in (cheap, dear)]
    comparison = life.compare_groups(groups)
    assert comparison.welch_p_value == approx(stats.ttest_ind(cheap, dear, equal_var=False).pvalue)
    assert comparison.differ
    assert refusal(life.compare_groups, groups[:1])[0] == "too_few_groups"
    lone, alike = life.cost_records(None, [1], [1]), life.cost_records("abcde", [1] * 5, 5)
    assert refusal(life.compare_groups, [*groups, lone])[1]["group"] == 2
    assert refusal(life.compare_groups, [alike, *groups]) == ("no_variation", {"group": 0})
