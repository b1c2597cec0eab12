"""Raw cells in and cells out, from plain Python."""

import math
import pickle
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetready_addin import functions
from fleetready_addin._cells import CellError, ErrorCode
from fleetready_addin._cells.results import as_rows
from support.probe_functions import FR_ADD, FR_GIVE, FR_LISTS, FR_SINGLES, FR_TYPES, PROBES

OMITTED, NA, DIV0, SPILL = -2147352572, -2146826246, -2146826281, -2146826243


def code(result):
    assert isinstance(result, CellError), result
    return result.code


@pytest.mark.parametrize("one", [1, 1.0, Decimal(1), np.int64(1), [1], [[1.0]], np.array([[1]])])
def test_one_number_gives_a_float(one):
    result = FR_ADD(one, 2, 3)
    assert type(result) is float
    assert result == 6


@pytest.mark.parametrize("absent", [None, "", OMITTED, [[None]], [[None], [""]], []])
def test_an_absent_argument_is_the_default_or_an_error(absent):
    assert FR_ADD(1, 2, absent) == 103
    assert code(FR_ADD(absent, 2)) is ErrorCode.VALUE


def test_arguments_go_by_name_too():
    assert FR_ADD(1, c=3, b=2) == 6
    with pytest.raises(TypeError):
        FR_ADD(1, 2, 3, 4)


def test_rows_and_columns_keep_their_shape_and_cross():
    assert FR_ADD([1, 2], 0, 0) == [[1, 2]]
    assert FR_ADD([[1], [2]], 0, 0) == [[1], [2]]
    assert FR_ADD([[1], [2]], [10, 20], 0) == [[11, 21], [12, 22]]
    assert "3 × 1" in FR_ADD([[1], [2]], [[1], [2], [3]])
    assert code(FR_ADD([[1, 2], [3]], 0)) is ErrorCode.VALUE


@pytest.mark.parametrize("bad", ["1", " ", "#N/A", True, False, date(2024, 1, 1), [[1.0], [True]]])
def test_only_a_number_is_a_number(bad):
    assert code(FR_ADD(bad, 0)) is ErrorCode.VALUE
    assert code(FR_ADD(0, 0, bad)) is ErrorCode.VALUE


@pytest.mark.parametrize("bad", [math.nan, math.inf, 10**400, [1.0, math.nan, None], np.nan])
def test_what_is_not_finite_is_no_blank(bad):
    assert code(FR_ADD(0, 0, bad)) is ErrorCode.NUM


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (NA, ErrorCode.NA),
        (DIV0, ErrorCode.DIV0),
        (SPILL, ErrorCode.SPILL),
        (NA + 20, ErrorCode.VALUE),
    ],
)
def test_an_error_cell_is_passed_on_by_every_kind(raw, expected):
    results = [FR_ADD(raw, 0), FR_ADD(0, 0, [[1.0], [raw]]), FR_LISTS([1, raw]), FR_LISTS(1, raw)]
    results += [FR_SINGLES(*[None] * place, raw) for place in range(5)]
    assert {code(result) for result in results} == {expected}


def test_one_functions_error_is_anothers_error_cell():
    assert code(FR_SINGLES(words=FR_ADD(-1, 0))) is ErrorCode.NUM


def test_a_blank_among_numbers_is_named():
    assert "a (row 2, column 1 of the range) is blank" in FR_ADD([[1], [None], [3]], 0)
    assert FR_ADD([[1], [2], [3]], 0, [[0], [None], [0]]) == [[1], [102], [3]]


def test_blank_ends_are_cut_only_where_every_range_is_blank():
    assert FR_ADD([[1], [2], [None]], [[10], [20], [""]], 0) == [[11], [22]]
    assert code(FR_ADD([[1], [None]], [[10], [20]])) is ErrorCode.VALUE


def test_a_whole_column_gives_only_its_filled_rows():
    assert FR_ADD([(1.0,), (2.0,), *[(None,)] * 1_048_574], 0, 0) == [[1], [2]]


def test_a_result_too_large_is_refused_before_it_is_calculated():
    result = FR_ADD([[1.0]] * 100_000, [1.0] * 16_000)
    assert code(result) is ErrorCode.NUM
    assert "1,600,000,000" in result


def test_lists():
    assert FR_LISTS([1, 2, None]) == FR_LISTS([[1], [2]]) == [[1, 0], [2, 0]]
    assert FR_LISTS([1, 2], 5) == [[1, 5], [2, 5]]
    assert FR_LISTS([1, 2, None], [[5], [None], [None]]) == [[1, 5], [2, 0]]
    for bad in ([[1, None, 3]], [[[1, 2], [3, 4]]], [[1, 2], [1, 2, 3]], [[1, 2, 3], [1, 2]]):
        assert code(FR_LISTS(*bad)) is ErrorCode.VALUE


def test_single_values():
    assert FR_SINGLES() == [["", "none", "", False, ""]]
    assert FR_SINGLES(2, 1005.0, "One for one", 1.0, "2024-03-31") == [
        [2.0, "1005", "one-for-one", True, 45382.0]
    ]
    assert {FR_SINGLES(pick=name)[0][2] for name in ("설정", "SETTINGS", "base-stock")} == {
        "one-for-one"
    }
    days = (45382.7, date(2024, 3, 31), datetime(2024, 3, 31, 23, tzinfo=UTC))
    assert {FR_SINGLES(day=day)[0][4] for day in days} == {45382.0}


@pytest.mark.parametrize(
    "bad",
    [
        {"number": [1, 2]},
        {"words": True},
        {"pick": "other"},
        {"flag": 2},
        {"flag": "TRUE"},
        {"day": "03/04/2024"},
        {"day": 20240331},
        {"day": True},
    ],
)
def test_bad_single_values_name_their_argument(bad):
    result = FR_SINGLES(**bad)
    assert code(result) is ErrorCode.VALUE
    assert next(iter(bad)) in result


def test_a_table_keeps_each_cell_for_what_it_is():
    row = ["a", 1, True, None, NA, datetime(2024, 1, 1, tzinfo=UTC)]
    assert FR_TYPES([row, [None] * 6]) == [
        ["str", "float", "bool", "NoneType", "ErrorCell", "date"]
    ]


def test_a_refusal_of_the_core_speaks_of_the_formulas_argument_in_both_languages():
    result = FR_ADD(-1, 0)
    assert result.startswith("#NUM! a ")
    assert result.explanation("ko") != result.explanation("en")
    assert pickle.loads(pickle.dumps(result)).code is ErrorCode.NUM


def test_results():
    assert FR_GIVE("nan")[0] == [1.0]
    assert [code(row[0]) for row in FR_GIVE("nan")[1:]] == [ErrorCode.NUM] * 2
    assert FR_GIVE.evaluate(["text"], "ko") == "정보"
    assert code(FR_GIVE("none")) is ErrorCode.NA
    assert code(FR_GIVE("refusal")) is ErrorCode.VALUE


CELL = st.none() | st.booleans() | st.floats(-1e300, 1e300) | st.text(max_size=3) | st.just(NA)
RAW = CELL | st.just(math.nan) | st.lists(CELL, max_size=3) | st.lists(st.lists(CELL, max_size=2))


@given(st.sampled_from([p for p in PROBES if p is not FR_GIVE]), st.lists(RAW, max_size=5))
def test_any_cells_give_a_rectangle_that_a_sheet_can_hold(function, raw):
    rows = as_rows(function.evaluate(raw, "ko"))
    assert len(set(map(len, rows))) == 1
    assert all(isinstance(c, str | bool) or math.isfinite(c) for row in rows for c in row)


def test_a_blank_count_or_a_year_for_a_date_is_an_error():
    assert functions.FR_FLEET_AVAILABILITY([[0.9], [0.5]], [[4], [None]]).startswith("#VALUE!")
    assert functions.FR_FLEET_AVAILABILITY([[0.9], [0.5]]) == 0.7
    assert functions.FR_SERVICE_AGE(2021, 46_000).startswith("#VALUE!")
