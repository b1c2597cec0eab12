"""The failure formulas, called as from cells."""

import csv

import pytest
from pytest import approx

from fleetready_addin._cells import CellError
from fleetready_addin.functions._failures import (
    FR_FAILURE_INTENSITY,
    FR_FAILURE_RATES,
    FR_FAILURE_TREND,
    FR_POWER_LAW_FIT,
    FR_WEIBULL_FIT,
)

FUNCTIONS = [
    FR_FAILURE_INTENSITY,
    FR_FAILURE_RATES,
    FR_FAILURE_TREND,
    FR_POWER_LAW_FIT,
    FR_WEIBULL_FIT,
]


def columns(path):
    return zip(*list(csv.reader(path.read_text().splitlines()))[1:], strict=True)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_examples(function):
    (example,) = function.examples
    assert example.matches(function.evaluate(example.argument_cells("en"), "en"), "en")


def test_the_fans(real_data):
    hours, events, counts = columns(real_data / "fan.csv")
    failed = [event == "Fail" for event in events]
    shape, scale = FR_WEIBULL_FIT(list(map(float, hours)), failed, list(map(float, counts)))
    assert (shape[0], scale[0]) == approx((1.058446, 26296.8), rel=4e-6)


def test_the_valve_seats(real_data):
    engines, days, events = columns(real_data / "valveseat.csv")
    failed = [float(event != "end") for event in events]
    shape, scale = FR_POWER_LAW_FIT(list(map(float, days)), failed, [*engines, None, None])
    assert (shape[0], scale[0]) == approx((1.39958, 553.643), rel=4e-6)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (FR_WEIBULL_FIT, ([5, 5, 5],), "identical time"),
        (FR_WEIBULL_FIT, ([5, 6, 7], 0), "no failure"),
        (FR_WEIBULL_FIT, ([5, 6, 7], [1, None, 1]), "failed"),
        (FR_WEIBULL_FIT, ([5, 6, 7], 1, 1, 95), "confidence"),
        (FR_POWER_LAW_FIT, ([5, 6, 7], 1, ["A", None, "B"]), "a name in every cell"),
        (FR_POWER_LAW_FIT, ([5, 6, 7], 1, ["A", "B"]), "vehicle"),
        (FR_FAILURE_TREND, ([5, 6, 7],), "too few"),
        (FR_FAILURE_INTENSITY, (5, 0, 7), "shape"),
    ],
)
def test_refusals_give_a_reason(function, arguments, reason):
    result = function(*arguments)
    assert isinstance(result, CellError)
    assert reason in result
