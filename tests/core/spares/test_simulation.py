import math

import numpy as np
import pytest
from scipy import stats

from fleetready import ArgumentError, NoAnswerError
from fleetready.spares import Parts, evaluate_stock, simulate_availability


def parts(demand_rate, period, **options):
    return Parts(demand_rate=demand_rate, period=period, price=1, **options)


def simulate(listed, stock, **options):
    return simulate_availability(
        listed, stock, **{"seed": 1, "events": 150_000, "confidence": 0.999, **options}
    )


def assert_covers(result, exact):
    assert result.low < exact < result.high
    assert result.high - result.low < 0.025


@pytest.mark.parametrize(
    ("failures_stop", "exact"),
    [
        ("part", (1 + 0.5 * 0.2) ** -2 * (1 + 3 * 0.1) ** -1),
        ("system", 1 / (1 + 1 * 0.2 + 3 * 0.1)),
        ("never", math.exp(-(1 * 0.2 + 3 * 0.1))),
    ],
)
def test_repair_time_alone(failures_stop, exact):
    listed = parts([4, 12], 0, mttr=[0.2, 0.1], quantity=[2, 1], systems=4)
    result = simulate(listed, 0, failures_stop=failures_stop)
    assert_covers(result, exact)
    assert result.shortages == 0


@pytest.mark.parametrize("stock", [0, 2, 6])
def test_one_system_with_one_for_one_supply_is_erlangs_loss_model(stock):
    blocked = stats.poisson.pmf(stock + 1, 3) / stats.poisson.cdf(stock + 1, 3)
    result = simulate(parts(1.5, 2, supply="one-for-one"), stock)
    assert_covers(result, 1 - blocked)
    assert result.demand_share == pytest.approx(1 - blocked, abs=0.01)


def test_a_fleet_with_one_for_one_supply_is_a_birth_and_death_process():
    systems, stock, load = 5, 2, 4
    down = np.maximum(np.arange(systems + stock + 1) - stock, 0)
    births = load * (1 - down[:-1] / systems)
    weights = np.cumprod([1, *(births / np.arange(1, len(down)))])
    result = simulate(parts(load, 1, systems=systems, supply="one-for-one"), stock)
    assert_covers(result, 1 - np.average(down, weights=weights) / systems)


@pytest.mark.parametrize("ratio", [1, 4])
@pytest.mark.parametrize("stock", [0, 5])
def test_periodic_supply_is_up_until_the_stock_runs_out(ratio, stock):
    mean = 2 * 2.5 * (np.arange(2000) + 0.5) / 2000
    demand = stats.poisson(mean) if ratio == 1 else stats.nbinom(mean / (ratio - 1), 1 / ratio)
    result = simulate(parts(2, 2.5, variance_to_mean=ratio), stock)
    assert_covers(result, demand.cdf(stock).mean())


def test_lumpy_demand_in_a_lead_time_is_negative_binomial():
    listed = parts(3, 2, variance_to_mean=5, supply="one-for-one")
    result = simulate(listed, 10, failures_stop="never", events=400_000)
    assert_covers(result, stats.nbinom.cdf(10, 6 / 4, 1 / 5))
    assert result.demands / result.duration == pytest.approx(3, rel=0.02)


def test_the_formula_agrees_on_a_well_stocked_fleet():
    listed = parts([5, 20], [1, 0.5], mttr=0.02, quantity=[1, 3], systems=30, supply="one-for-one")
    formula = evaluate_stock(listed, [9, 16]).availability
    assert simulate(listed, [9, 16]).availability == pytest.approx(formula, abs=0.001)


def test_the_interval_covers_as_often_as_it_says():
    exact = -math.expm1(-2) / 2
    runs = [simulate(parts(2, 1), 0, seed=seed, events=2000, confidence=0.9) for seed in range(300)]
    assert 0.85 < np.mean([run.low < exact < run.high for run in runs]) < 0.95


def test_a_seed_repeats_and_progress_runs_to_one():
    fractions = []
    first = simulate(parts(2, 1), 2, events=5000, progress=fractions.append)
    assert first == simulate(parts(2, 1), 2, events=5000)
    assert first != simulate(parts(2, 1), 2, events=5000, seed=2)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_seeing_no_stoppage_is_not_certainty():
    result = simulate(parts(1, 1), 50, events=1000)
    assert result.low < result.availability == 1
    assert simulate(parts(0, 1), 0).low == 1


def test_too_much_work_is_refused_before_it_starts():
    with pytest.raises(NoAnswerError) as caught:
        simulate(parts([1e6, 1], [0.001, 100]), 0, progress=pytest.fail)
    assert caught.value.reason == "simulation_too_long"


@pytest.mark.parametrize(
    "options", [{"seed": -1}, {"events": 10}, {"confidence": 1}, {"failures_stop": "x"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ArgumentError):
        simulate(parts(1, 1), 1, **options)


@pytest.mark.parametrize("stock", [-1, 0.5, [1, 2, 3]])
def test_bad_stock_is_refused(stock):
    with pytest.raises(ArgumentError):
        simulate(parts([1, 2], 1), stock)


def test_extreme_sizes_still_give_the_exact_answer():
    assert_covers(simulate(parts(1, [1e-320, 1]), 0), -math.expm1(-1))
    assert simulate(parts(1, 1, systems=10**15, quantity=10**15), 0, events=2000).low > 0.999999
