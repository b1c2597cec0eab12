import csv
import itertools
from datetime import date

import numpy as np
import pytest
from pytest import approx

from fleetready import ArgumentError, life
from fleetready.life import Outcome

# Ha and Kang's figures.
MTBF = [47.3, 38.4, 39.2, 37.8, 30.6, 31.1, 33.7, 32.6, 30.9, 31.3]
MTBF += [29.7, 33.4, 30.3, 26.1, 24.1, 23.4, 18.9, 17.6, 13.4, 12.1]
TABLE = [98.50, 98.29, 98.72, 97.87, 97.63, 97.25, 96.97, 96.94, 96.80, 96.69, 96.72, 96.37, 96.11]
TABLE += [95.48, 95.22, 94.79, 94.20, 93.36, 92.12, 90.21, 88.56, 85.79, 84.05, 83.35, 82.34]
COUNTS = [1, 1, 2, 1, 1, 3, 3, 3, 3, 3, 1, 3, 2, 5, 2, 3, 2, 3, 2, 3, 3, 2]
AGES, UNIT_AGES = np.arange(1, 21), np.arange(1, 23)
CURVE = life.availability_curve(range(1, 26), np.array(TABLE) / 100)
TRUCK = life.Reliability(
    mtbf=life.age_profile(AGES, MTBF, lines=2, split_age=12),
    mkbf=life.age_profile(AGES, 565.676 - 0.0042430 * 4608.2 * AGES, lines=1),
    mttr=9,
    distance=4608.2,
)


def curve_of(shares):
    return life.availability_curve(range(1, len(shares) + 1), shares)


def test_the_two_mtbf_lines():
    early, late = TRUCK.mtbf.lines
    assert (early.intercept, early.slope) == approx((41.7667, -1.09231), rel=5e-6)
    assert (late.intercept, late.slope) == approx((62.95, -2.55833), rel=5e-6)


def test_nineteen_years_by_age_and_eighteen_by_distance():
    curve = life.reliability_curve(TRUCK, last_age=30)
    lives = [life.vehicle_life(part) for part in (curve.by_age, curve.by_distance, curve)]
    assert [found.life for found in lives] == [19, 18, 18]
    assert not any(found.extrapolated for found in lives)


def test_sensitivity_to_distance(refusal):
    cases = life.distance_sensitivity(TRUCK, last_age=25)
    assert [case.life_by_distance.life for case in cases] == [21, 18, 15]
    assert [case.life.life for case in cases] == [19, 18, 15]
    assert cases[2].curve.extrapolated.tolist() == [False] * 18 + [True] * 7
    assert (
        refusal(life.distance_sensitivity, life.Reliability(mtbf=TRUCK.mtbf, mttr=9))[0]
        == "no_mkbf"
    )


def test_the_papers_preventive_hours_cap_availability():
    year = life.WorkingYear(preventive_hours=208)
    assert life.availability_from_mtbf(1e9, 9, year=year) == approx(0.897, abs=5e-4)
    assert life.availability_from_mkbf(1, 9, 5000, year=year) == 0
    with pytest.raises(ArgumentError):
        life.WorkingYear(hours=100, preventive_hours=208)


def test_a_line_never_gives_a_negative_mtbf_or_an_unmarked_age():
    assert TRUCK.mtbf.at([24, 25, 60]) == approx([1.55, 0, 0], abs=1e-9)
    curve = life.reliability_curve(TRUCK, last_age=60)
    assert curve.extrapolated.tolist() == [False] * 20 + [True] * 40
    assert not curve.availability[24:].any()


def test_the_split_is_found_and_short_data_are_refused(refusal):
    values = [50 - age if age <= 7 else 100 - 6 * age for age in range(1, 15)]
    assert life.age_profile(range(1, 15), values, lines=2).split_age == 7
    assert refusal(life.age_profile, AGES, MTBF, lines=2, split_age=19)[0] == "too_few_ages"
    assert refusal(life.age_profile, [1, 2], [1, None], lines=1)[0] == "too_few_ages"
    assert refusal(life.age_profile, [3, 3], [1, 2]) == ("age_repeated", {"age": 3})


def test_repair_time_by_age():
    mtbf, mttr = life.age_profile([1, 2, 3], 27.6), life.age_profile([1, 2], [10, 20])
    curve = life.reliability_curve(life.Reliability(mtbf=mtbf, mttr=mttr))
    assert curve.availability == approx(1 - np.array([100, 200, 200]) / 2024)
    assert curve.extrapolated.tolist() == [False, False, True]


def test_the_unit_of_fifty_two():
    outlook = life.fleet_outlook(CURVE, UNIT_AGES, COUNTS, assurance=0.9)
    today = outlook.years[0]
    assert (today.required, today.availability) == (47, approx(0.948952, abs=5e-7))
    chances = [year.assurance for year in outlook.years[:3]]
    assert chances == approx([0.953443, 0.923558, 0.881370], abs=5e-7)
    assert (outlook.first_miss, len(outlook.years), outlook.cut_short) == (2, 4, True)
    found = life.fleet_life(CURVE, UNIT_AGES, COUNTS, assurance=0.9)
    assert (found.outcome, found.life, len(found.steps)) == (Outcome.FOUND, 23, 3)
    assert life.vehicle_life(CURVE).life == 20


def test_the_unit_capped_at_nineteen():
    found = life.fleet_life(CURVE, UNIT_AGES, COUNTS, assurance=0.97)
    assert [step.oldest_age for step in found.steps] == [22, 21, 20, 19]
    capped = found.steps[-1]
    assert (capped.availability, capped.assurance) == approx((0.954542, 0.970670), abs=5e-7)
    assert found.life == 19


def test_named_outcomes():
    always = life.fleet_life(CURVE, UNIT_AGES, COUNTS)
    assert (always.outcome, always.life) == (Outcome.NEVER_FALLS_BELOW, 25)
    never = life.fleet_life(CURVE, UNIT_AGES, COUNTS, target=0.99)
    assert (never.outcome, never.life) == (Outcome.NEVER_MEETS, None)
    assert life.vehicle_life(CURVE, target=0.8).outcome == Outcome.NEVER_FALLS_BELOW
    assert life.vehicle_life(CURVE, target=0.99).outcome == Outcome.NEVER_MEETS
    bathtub = life.vehicle_life(curve_of([0.8, 0.95, 0.9, 0.8, 0.95]))
    assert (bathtub.outcome, bathtub.life) == (Outcome.STARTS_BELOW, None)
    dip = life.vehicle_life(curve_of([0.95, 0.9, 0.8, 0.95]))
    assert (dip.outcome, dip.life, dip.later_ages) == (Outcome.FOUND, 2, (4,))


def test_vehicles_off_the_data_are_refused_or_marked(refusal):
    facts = {"age": 30, "vehicles": 2, "first_age": 1, "last_age": 25}
    assert refusal(life.fleet_state, CURVE, [3, 30], 2) == ("older_than_curve", facts)
    assert refusal(life.fleet_state, CURVE, [0])[0] == "younger_than_curve"
    longer = life.availability_curve([2, 4], [0.99, 0.95], last_age=9)
    state = life.fleet_state(longer, [1, 2, 3, 9], [1, 2, 4, 8])
    assert (state.extrapolated_vehicles, state.interpolated_vehicles) == (9, 4)
    assert life.fleet_life(longer, [2]).extrapolated


def holds(shares, ages, assurance):
    """At least three of four up, by enumeration; or a mean of 75%."""
    each = np.array([shares[age - 1] for age in ages])
    if assurance is None:
        return each.mean() >= 0.75
    return each.prod() * (1 + ((1 - each) / each).sum()) >= assurance


def renewals(ages):
    for chosen in itertools.product([False, True], repeat=len(ages)):
        yield sum(chosen), [1 if new else age for age, new in zip(ages, chosen, strict=True)]


@pytest.mark.parametrize("assurance", [None, 0.7])
@pytest.mark.parametrize("seed", range(25))
def test_each_year_replaces_the_fewest_on_any_curve(seed, assurance):
    random = np.random.default_rng(seed)
    shares, ages = random.uniform(0.5, 1, 12), random.integers(1, 6, 4).tolist()
    plan = life.replacement_plan(curve_of(shares), ages, years=5, target=0.75, assurance=assurance)
    for year in plan.years:
        fewest = min(n for n, fleet in renewals(ages) if holds(shares, fleet, assurance))
        assert year.replaced == fewest
        for age, count in year.ages:
            for _ in range(count):
                ages[ages.index(age)] = 1
        assert holds(shares, ages, assurance)
        ages = [age + 1 for age in ages]
    hopeless = not any(holds(shares, fleet, assurance) for _, fleet in renewals(ages))
    assert (plan.outcome == Outcome.NEVER_MEETS) == (len(plan.years) < 6)
    assert len(plan.years) == 6 or hopeless
    assert not plan.fewest_overall


@pytest.mark.parametrize("assurance", [None, 0.7])
@pytest.mark.parametrize("seed", range(15))
def test_no_plan_has_a_smaller_total_on_a_falling_curve(seed, assurance):
    random = np.random.default_rng(seed)
    shares = [0.95, *sorted(random.uniform(0.4, 0.95, 5), reverse=True)]
    ages = random.integers(1, 7, 4).tolist()
    cheapest = {tuple(ages): 0}
    for _ in range(6):
        following = {}
        for fleet, spent in cheapest.items():
            for count, renewed in renewals(fleet):
                if max(renewed) <= 6 and holds(shares, renewed, assurance):
                    older = tuple(sorted(age + 1 for age in renewed))
                    following[older] = min(following.get(older, 99), spent + count)
        cheapest = following
    plan = life.replacement_plan(
        curve_of(shares), ages, years=5, target=0.75, assurance=assurance, past_curve="replace"
    )
    assert (plan.replaced, plan.fewest_overall) == (min(cheapest.values()), True)


def test_plan_costs_and_the_end_of_the_curve():
    curve = curve_of([1, 1])
    stopped = life.replacement_plan(curve, [2], years=3, past_curve="stop")
    assert (stopped.outcome, stopped.cut_short) == (Outcome.NEVER_FALLS_BELOW, True)
    plan = life.replacement_plan(curve, [2], years=3, price=1331, rate=0.1)
    assert [year.past_curve for year in plan.years] == [0, 1, 0, 1]
    assert (plan.cost, plan.present_cost) == approx((2662, 1210 + 1000))


def test_ages_turn_on_the_anniversary(refusal):
    leap = [date(2020, 2, 29)]
    days = [date(2020, 2, 29), date(2021, 2, 28), date(2021, 3, 1), date(2024, 2, 29)]
    assert [life.service_ages(leap, day)[0] for day in days] == [1, 1, 2, 5]
    assert refusal(life.service_ages, leap, date(2020, 2, 28))[0] == "not_yet_in_service"


def test_the_age_test_holds_its_size_and_finds_a_real_decline(refusal):
    random = np.random.default_rng(7)
    alarms = 0
    for _ in range(1000):
        ages = random.geometric(0.2, 100)
        shares = random.beta(16 / ages, 4 / ages)
        trend = life.observed_availability(ages, shares).trend
        alarms += trend.falling or trend.rising
    assert 25 < alarms < 90
    ages = random.integers(1, 15, 100)
    shares = random.beta(20, ages)
    curve = life.observed_curve(life.observed_availability(ages, shares), last_age=16)
    assert curve.availability == approx(np.polyval(np.polyfit(ages, shares, 1), curve.ages))
    assert curve.extrapolated.sum() == 2
    level = life.observed_availability(ages, 0.7).trend
    assert (level.falling, level.rising, level.p_value) == (False, False, 1)
    assert life.observed_availability([1, 2], [1, 0.5]).trend is None
    assert refusal(life.observed_availability, [1], [None]) == ("no_availability", {"blanks": 1})


def test_torontos_heavy_vehicles_do_not_decline(real_data):
    with (real_data / "toronto_vehicle_availability.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["UNIT_TYPE"] == "HEAVY DUTY"]
    dates = [date.fromisoformat(row["IN_SERV_DT"]) for row in rows]
    shares = [float(row["AVAILABILITY_YTD"] or "nan") for row in rows]
    pooled = life.observed_availability(life.service_ages(dates, date(2026, 6, 2)), shares)
    assert (pooled.vehicles, pooled.blanks) == (588, 38)
    assert pooled.mean == approx(0.7948, abs=5e-5)
    assert not pooled.trend.falling
    assert life.vehicle_life(life.observed_curve(pooled)).outcome == Outcome.NEVER_MEETS
    by_age = life.availability_curve(pooled.ages, pooled.availability)
    assert life.vehicle_life(by_age).life is None
