"""The economic-life cell functions, beyond their declared examples."""

import pytest
from pytest import approx

from fleetready_addin import functions as fr
from fleetready_addin._cells import CellError


@pytest.mark.parametrize(
    ("intercept", "slope", "life", "eac", "near"),
    [
        (177_836.8, 6_292.3, 39, 750_825.0, [33, 46]),
        (169_995.3, 4_720.0, 44, 677_903.6, [38, 53]),
        (156_377.1, 2_898.1, 56, 573_790.1, [47, 67]),
    ],
)
def test_the_published_coefficients(intercept, slope, life, eac, near):
    line = (9_619_500, 0.015, intercept, slope)
    assert fr.FR_TREND_LIFE(*line) == life
    assert fr.FR_TREND_EAC(*line, life) == approx(eac, abs=0.05)
    assert fr.FR_TREND_LIFE_RANGE(*line) == [near]


def test_no_life_on_the_horizon_is_a_plain_number():
    costs = [10, 10, 10]
    assert fr.FR_ECONOMIC_LIFE(100, 0, costs) == "at least 3"
    assert fr.FR_AVERAGE_COST_LIFE(100, costs) == "at least 3"
    assert fr.FR_CUMULATIVE_MAINTENANCE_LIFE(100, costs) == "at least 3"
    assert fr.FR_LIFE_RANGE(100, 0, costs) == [[3, "at least 3"]]
    assert fr.FR_TREND_LIFE(1e9, 0, 0, 1) == "at least 1200"


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("FR_EAC", (100, 6, [10, 20])),
        ("FR_EAC", (100, 0.06, [10, None, 20])),
        ("FR_EAC", (100, 0.06, [10, 20, 30], [50, None, 10])),
        ("FR_EAC", (-100, 0.06, [10, 20])),
        ("FR_COST_OF_KEEPING", (100, 0, [10, 10])),
        ("FR_COST_OF_KEEPING", (100, 0, [10, 40, 90, 160], None, 1.5)),
        ("FR_TREND_LIFE", (100, 0.06, 10, -1)),
        ("FR_TREND_EAC", (100, 0.06, 10, -1, 20)),
        ("FR_COST_TREND", (0.06, [10, 20])),
        ("FR_ECONOMIC_LIFE_TABLE", ([["period", "cost"], [1, 10]], 100)),
    ],
)
def test_bad_input_is_an_error_and_never_a_number(name, arguments):
    assert isinstance(getattr(fr, name)(*arguments), CellError)
