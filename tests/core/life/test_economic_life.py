import doctest
import importlib
import pkgutil

import mpmath
import numpy as np
import pytest
from pytest import approx

from fleetready import ArgumentError, life

COSTS, SALVAGE = [2500, 2700, 3000, 3500, 4500], [9000, 8000, 6000, 2000, 0]


def test_textbook_case_with_interest():
    best = life.economic_life(13000, 0.1, COSTS, SALVAGE)
    assert best.total == approx([7800.00, 6276.19, 6132.33, 6556.30, 6579.84], abs=0.005)
    assert (best.life, best.at_horizon) == (3, False)


def test_textbook_case_without_interest():
    best = life.economic_life(12200, 0, [200, 500, 800, 1200, 1800, 2500, 3200, 4000], 200)
    assert (best.life, best.eac) == (6, approx(3166.67, abs=0.005))


@pytest.mark.parametrize("rate", [1e-300, 1e-12, 0.015, 3])
def test_capital_recovery_keeps_its_digits(rate):
    with mpmath.workdps(400):
        exact = mpmath.mpf(rate) / (1 - (1 + mpmath.mpf(rate)) ** -39)
    assert life.capital_recovery_factor([rate, 0], 39) == approx([float(exact), 1 / 39], rel=1e-13)


def test_each_asset_pays_off_its_own_loan():
    random = np.random.default_rng(1)
    prices, rates = random.uniform(1e3, 1e4, 6), random.uniform(0, 0.2, 6)
    costs, salvage = random.uniform(0, 900, (2, 6, 6))
    payments = life.equivalent_annual_cost(prices, rates, costs, salvage)
    for asset, periods in np.ndindex(payments.shape):
        owed = prices[asset]
        for cost in costs[asset, : periods + 1]:
            owed = owed * (1 + rates[asset]) + cost - payments[asset, periods]
        assert owed == approx(salvage[asset, periods], abs=1e-7)


def test_the_deeper_of_two_dips_wins():
    best = life.economic_life(100, 0, [0, 0, 80, 0, 0, 0, 400])
    assert (best.life, best.eac, best.near_elsewhere) == (6, 30, ())
    tied = life.economic_life(100, 0, [0, 0, 100, 0, 400])
    assert (tied.life, tied.near_first, tied.near_last, tied.near_elsewhere) == (2, 2, 2, (4,))


def test_a_falling_curve_is_at_the_horizon():
    best = life.average_cost_life(1000, [10, 10, 10])
    assert (best.life, best.at_horizon, best.near_at_horizon) == (3, True, True)
    assert best.eac == approx(1030 / 3)


def test_cumulative_maintenance():
    assert life.cumulative_maintenance_life(0.8, [0.1, 0.7, 5]).life == 2
    short = life.cumulative_maintenance_life(100, [10, 20])
    assert (short.life, short.spent, short.at_horizon) == (2, 30, True)


def test_keeping_longer_costs_maintenance_lost_value_and_interest(refusal):
    best = life.economic_life(13000, 0.1, COSTS, SALVAGE)
    keeping = life.cost_of_keeping(best, 1)
    assert keeping.marginal_cost == approx(3500 + (6000 - 2000) + 600)
    assert keeping.excess == approx((8100 - best.eac) / 1.1)
    assert keeping.eac_increase == approx(6556.30 - 6132.33, abs=0.01)
    assert refusal(life.cost_of_keeping, best, 3) == ("beyond_horizon", {"period": 6, "horizon": 5})
    dear_money = life.economic_life(1, 1, np.ones(90))
    assert refusal(life.cost_of_keeping, dear_money, 1, age=80)[0] == "discounted_away"


def test_life_cycle_cost():
    cost = life.life_cycle_cost(
        0.1, [110, 121], development=5, production=50, replenishment=[11, 0], disposal=-12.1
    )
    assert (cost.operation, cost.replenishment, cost.disposal) == approx((200, 10, -10))
    assert cost.total == approx(255)
    assert life.present_value(0.1, [cost.per_period] * 2) == approx(255)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((-1, 0.1, [1]), "price"),
        ((1, -0.1, [1]), "rate"),
        ((1, 0.1, []), "costs"),
        ((1, 0.1, [1, None]), "costs"),
        ((1, 0.1, [1, 2], [1, 2, 3]), "salvage"),
        ((1, 0.1, [1], [1, 2, 3]), "salvage"),
        ((1, 0.1, [1e308, 1e308]), "costs"),
    ],
)
@pytest.mark.parametrize("function", [life.economic_life, life.equivalent_annual_cost])
def test_bad_arguments_are_named(function, arguments, name):
    with pytest.raises(ArgumentError) as caught:
        function(*arguments)
    assert caught.value.argument == name


def test_a_missing_period_is_not_a_zero():
    records = life.cost_records("aaabbbc", [1, 2, 3, 1, 2, 3, 3], [10, 20, 30, 30, None, 0, 60])
    assert records.mean_cost.tolist() == [20, 20, 30]
    assert (records.vehicles_observed.tolist(), records.blank_rows) == ([2, 1, 3], 1)


def test_a_period_nobody_has_is_never_bridged(refusal):
    rows = ("aaab", [1, 2, 4, 5], [1, 2, 3, 4])
    assert refusal(life.cost_records, *rows) == ("period_missing", {"period": 3, "last_period": 5})
    records = life.cost_records(*rows, at_gap="stop")
    assert (records.mean_cost.tolist(), records.gap, records.rows_after_gap) == ([1, 2], 3, 2)
    assert records.vehicles == ("a",)
    assert refusal(life.cost_records, None, [2], [1], at_gap="stop")[0] == "period_missing"
    assert refusal(life.cost_records, None, [1], [None])[0] == "no_costs"


def test_repeats_and_salvage(refusal):
    rows = ("aba", [1, 1, 1], [1, 2, 3])
    facts = {"vehicle": "a", "period": 1, "index": 2}
    assert refusal(life.cost_records, *rows) == ("period_repeated", facts)
    records = life.cost_records(*rows, [10, 30, None], repeats="add")
    assert (records.mean_cost.tolist(), records.salvage.tolist()) == ([3], [20])
    partial = refusal(life.cost_records, None, [1, 2], [1, 1], [5, None])
    assert partial == ("salvage_missing", {"period": 2})


def test_budget_follows_fleet_and_cost(refusal):
    split = life.split_maintenance_budget([10, 30], [6, 2], budget=200)
    assert split.allocation == approx([100, 100])
    assert split.equal == approx([50, 150])
    assert split.difference == approx([50, -50])
    assert life.split_maintenance_budget([10, 30], [6, 2]).budget == 120
    assert refusal(life.split_maintenance_budget, [1], [0])[0] == "no_expected_cost"


@pytest.mark.parametrize("module", [found.name for found in pkgutil.iter_modules(life.__path__)])
def test_docstring_examples_run(module):
    assert not doctest.testmod(importlib.import_module(f"fleetready.life.{module}")).failed
