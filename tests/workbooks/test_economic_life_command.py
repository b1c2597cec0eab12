"""The economic-life command: published figures, the forms of input, and refusals."""

import random

import pytest
from pytest import approx

from support.workbooks import Workbook, answer, refusal, succeed, written

PUMP = "period,cost,salvage\n1,2500,9000\n2,2700,8000\n3,3000,6000\n4,3500,2000\n5,4500,0\n"
# With a price of 100 and no interest, the averages are 110, 75, 80 and 100.
RISING = [10, 40, 90, 160]
TERMS = ("--price", 100, "--rate", 0)


def numbered(costs, before=""):
    return "".join(f"{before}{period},{cost}\n" for period, cost in enumerate(costs, 1))


@pytest.fixture
def solved(tmp_path):
    return lambda text, *flags: answer("economic-life", written(tmp_path / "c.csv", text), *flags)


@pytest.fixture
def refused(tmp_path):
    return lambda text, *flags: refusal("economic-life", written(tmp_path / "c.csv", text), *flags)


def curve(result, key):
    return [row[key] for row in result["groups"][0]["periods"]]


def said(result):
    return " ".join(result["warnings"])


def test_the_example_gives_kim_and_has_figures(tmp_path):
    succeed("new", "economic-life", "-o", tmp_path / "e.xlsx")
    result = answer("economic-life", tmp_path / "e.xlsx")
    groups = result["groups"]
    assert [(g["life"], g["near_first"], g["near_last"]) for g in groups] == [
        (39, 33, 46),
        (44, 38, 53),
        (56, 47, 67),
    ]
    assert [g["eac"] for g in groups] == approx([750_825.0, 677_903.6, 573_790.1], abs=0.2)
    assert [g["life_km"] for g in groups] == approx([9.75 * 7224, 11 * 6551, 14 * 8136])
    for group in groups:
        interval = group["trend"]["bootstrap_interval"]
        assert (group["extrapolated"], group["at_horizon"]) == (True, False)
        assert interval["low"] < group["life"] < interval["high"]
    assert result["comparison"]["differ"]
    plain = answer("economic-life", tmp_path / "e.xlsx", "--no-trend")["groups"]
    assert {(g["life"], g["at_horizon"]) for g in plain} == {(34, True)}


@pytest.mark.parametrize("rate", ["10", "10%", "0.1"])
def test_the_textbook_case_with_salvage(solved, rate):
    result = solved(PUMP, "--price", "13,000", "--rate", rate)
    assert curve(result, "eac") == approx([7800, 6276.19, 6132.33, 6556.30, 6579.84], abs=0.005)
    assert result["groups"][0]["life"] == 3
    assert "10% a year" in " ".join(result["input"]["reading"])


def test_the_textbook_case_with_one_salvage_value(solved):
    costs = "period,cost\n" + numbered([200, 500, 800, 1200, 1800, 2500, 3200, 4000])
    (group,) = solved(costs, "--price", 12200, "--rate", 0, "--salvage", 200)["groups"]
    assert (group["life"], group["eac"]) == (6, approx(19_000 / 6))
    assert group["one_more_year"]["excess"] == approx(3200 - 19_000 / 6)
    assert group["life_cycle_cost"] == approx(19_000)


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_ragged_records_agree_with_the_definition(solved, seed):
    draw = random.Random(seed)
    lengths = [12, *(draw.randint(1, 12) for _ in range(4))]
    rows = [(v, n, draw.randint(0, 9 * n)) for v, k in enumerate(lengths) for n in range(1, k + 1)]
    draw.shuffle(rows)
    text = "vehicle,period,cost\n" + "".join(f"V{v},{n},{cost}\n" for v, n, cost in rows)
    worth, expected = 100, []
    for n in range(1, 13):
        costs = [cost for _, period, cost in rows if period == n]
        worth += sum(costs) / len(costs) / 1.02**n
        expected.append(worth * 0.02 / (1 - 1.02**-n))
    result = solved(text, "--price", 100, "--rate", "8%", "--periods-per-year", 4)
    assert curve(result, "eac") == approx(expected)
    assert result["groups"][0]["life"] == expected.index(min(expected)) + 1


def test_the_second_dip_wins_when_it_is_lower(solved):
    (group,) = solved("period,cost\n" + numbered([10, 10, 200, 1, 1, 1, 1, 300]), *TERMS)["groups"]
    assert (group["life"], group["at_horizon"]) == (7, False)


def test_a_life_on_the_horizon_reads_at_least_everywhere(tmp_path):
    costs = written(tmp_path / "c.csv", "period,cost\n" + numbered([10, 10, 10]))
    flags = (*TERMS, "--yearly-distance", 5000, "-o", tmp_path / "r.xlsx")
    assert "at least 3 years" in succeed("economic-life", costs, *flags)
    book = Workbook(tmp_path / "r.xlsx")
    names = ("lives_life", "lives_years", "rules_eac", "rules_average", "rules_cumulative")
    assert {book[name] for name in names} == {"at least 3"}
    assert book["lives_distance"] == "at least 15000"
    assert "at least 3" in book["chart1_title"]


def test_a_flat_trend_falls_back_on_the_records(solved):
    result = solved("period,cost\n" + numbered([10] * 5), *TERMS, "--trend")
    assert (result["groups"][0]["life"], result["groups"][0]["at_horizon"]) == (5, True)
    assert "flat or falling" in said(result)


@pytest.mark.parametrize(
    ("headings", "per_year"),
    [
        ("Quarter,Cost", 4),
        ("Age (months),Repair cost", 12),
        ("운용연차,유지비", 1),
        ("분기,정비비", 4),
        ("period,Monthly cost", 12),
        ("period,분기 유지비", 4),
        ("Year,Annual cost", 1),
    ],
)
def test_a_heading_sets_the_length_of_a_period(solved, refused, headings, per_year):
    text, terms = f"{headings}\n{numbered(RISING)}", ("--price", 100, "--rate", "12%")
    result = solved(text, *terms)
    assert result["rate_per_period"] == approx(0.12 / per_year)
    assert "taken to be a year" not in said(result)
    assert "Make them agree" in refused(text, *terms, "--periods-per-year", 2)


def test_an_unnamed_period_is_said_to_be_a_year(solved):
    assert "taken to be a year" in said(solved("period,cost\n" + numbered(RISING), *TERMS))


def test_a_column_a_period_reads_a_blank_as_no_record(solved):
    result = solved("vehicle,Q1,Q2,Q3,Q4,Q5\nA,10,40,90,160,200\nB,30,,110,,\n", *TERMS)
    assert curve(result, "mean_cost") == [20, 40, 100, 160, 200]
    assert result["periods_per_year"] == 4
    assert "not as 0" in said(result)


def test_naming_the_unit_keeps_the_numbers_of_the_periods(solved, refused):
    flags = (*TERMS, "--unit", "cost=quarters")
    assert solved("vehicle,1,2\nA,10,20\n", *flags)["periods_per_year"] == 4
    assert "period 1" in refused("vehicle,5,6\nA,10,20\n", *flags)


def test_dated_costs_are_added_up_by_whole_periods_of_age(solved):
    text = (
        "vehicle,in_service,date,cost\n"
        "A,2020-01-10,2020-01-20,4\nA,2020-01-10,2020-12-01,6\nA,2020-01-10,2021-05-01,30\n"
        "B,2019-07-01,2020-03-01,999\nB,2019-07-01,2021-06-30,50\nB,2019-07-01,2021-12-20,999\n"
    )
    result = solved(text, *TERMS)
    assert curve(result, "mean_cost") == [10, 40]
    assert "left out: 2" in said(result)


def test_groups_have_their_own_facts_in_columns_or_a_table(solved, tmp_path):
    beside = "group,price,fleet_size,period,cost\n"
    beside += numbered(RISING, "A,100,10,") + numbered([3 * c for c in RISING], "b,900,30,")
    plain = "group,period,cost\n" + numbered(RISING, "A,") + numbered([30, 120, 270, 480], "b,")
    facts = written(tmp_path / "g.csv", "group,price,fleet_size\na,,10\nB,900,30\n")
    for result in (
        solved(beside, "--rate", 0, "--budget", 1000),
        solved(plain, *TERMS, "--budget", 1000, "--groups", facts),
    ):
        assert [(g["life"], g["eac"]) for g in result["groups"]] == [(2, 75), (3, 440)]
        split = [(g["allocation"], g["equal_split"]) for g in result["budget"]["groups"]]
        assert split == [approx((100, 250)), approx((900, 750))]


@pytest.mark.parametrize(("other", "alike"), [("Coast.", True), ("Co ast", True), ("Hill", False)])
def test_a_misspelt_group_is_questioned(solved, other, alike):
    result = solved(f"group,period,cost\nCoast,1,10\n{other},1,20\n", *TERMS)
    assert ("almost the same name" in said(result)) == alike


def test_a_gap_can_end_the_records(solved):
    result = solved("period,cost\n1,10\n2,10\n4,500\n", *TERMS, "--stop-at-gap")
    assert (result["groups"][0]["life"], result["groups"][0]["at_horizon"]) == (2, True)
    assert "No vehicle has period 3" in said(result)


def test_costs_in_another_unit_than_the_price_are_questioned(solved):
    text = "period,cost\n" + numbered(RISING)
    assert "out of scale" in said(solved(text, "--price", 1_000_000, "--rate", 0))
    assert "out of scale" not in said(solved(text, *TERMS))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("period,cost\n1,10\n2,10\n4,50\n", "A4: No vehicle has a cost for period 3"),
        ("period,cost\n2,10\n3,10\n", "period 1"),
        ("period,cost\n1,10\n2,\n3,50\n", "B3"),
        ("period,cost\n1,10\n2,-4\n", "B3"),
        ("period,cost\n0,10\n1,10\n", "A2: Periods count from 1"),
        ("period,cost\n1,10\n1.5,10\n", "A3: A period must be a whole number"),
        ("period,cost\n1,10\n1e12,10\n", "A3: A period must be a whole number"),
        ("period,cost\n1,10\n1,20\n", "also in row 2"),
        ("period,cost,salvage\n1,10,50\n2,10,\n", "C3: Period 2 has no salvage"),
        ("group,period,cost\nA,1,10\n,2,10\n", "A3"),
        ("year,cost\n2019,10\n2020,20\n", "calendar periods"),
        ("date,cost\n2019-01-05,10\n2020-01-05,20\n", "calendar periods"),
        ("vehicle,2019,2020\nA,10,20\n", "calendar periods"),
        ("vehicle,Jan,Feb,Mar\nA,10,20,30\n", "calendar periods"),
        ("vehicle,Year 3,Year 4\nA,10,20\n", "period 1"),
        ("Age (hours),cost\n1,10\n2,20\n", "cannot be hours"),
        ("Quarter,Annual cost\n1,10\n2,20\n", "Make them agree"),
        ("vehicle,in_service,date,cost\nA,2020-05-01,2020-01-05,3\n", "C2: This cost is dated"),
        ("group,fleet_size,period,cost\nA,5,1,10\nA,6,2,10\n", "B3: An earlier row"),
    ],
)
def test_what_cannot_be_read_soundly_is_refused(refused, text, words):
    assert words in refused(text, *TERMS)


def test_a_missing_price_and_rate_are_asked_for_together(refused):
    message = refused(PUMP)
    assert "--price" in message
    assert "--rate" in message


def test_a_trend_needs_three_periods(refused):
    assert "at least 3 periods" in refused("period,cost\n1,5\n2,9\n", *TERMS, "--trend")
