import csv

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from fleetready import life


def columns(path):
    with path.open(encoding="utf-8") as file:
        return list(zip(*list(csv.reader(file))[1:], strict=True))


def test_fans(real_data):
    hours, event, count = columns(real_data / "fan.csv")
    fit = life.fit_weibull(hours, np.array(event) == "Fail", count)
    assert (fit.shape, fit.scale) == approx((1.058446, 26296.8), rel=2e-6)
    assert not fit.rising


def test_valve_seats_count_two_on_one_day_as_two(real_data):
    engine, days, event = columns(real_data / "valveseat.csv")
    rows = (engine, days, np.array(event) == "replacement")
    fit = life.fit_power_law(life.failure_log(*rows, merge_same_day=False))
    assert (fit.shape, fit.scale, fit.failures) == approx((1.39958, 553.643, 48), rel=4e-6)
    merged = life.failure_log(*rows)
    assert (merged.merged_jobs, life.fit_power_law(merged).failures) == (2, 46)


def test_halfbeak(real_data):
    unit, hours, event = columns(real_data / "halfbeak.csv")
    log = life.failure_log(unit, hours, np.array(event) == "report")
    fit = life.fit_power_law(log)
    assert (fit.shape, fit.scale) == approx((2.76031, 5.44726), rel=2e-6)
    assert fit.rising
    assert life.laplace_trend(log).p_value < 1e-6


def test_ha_and_kangs_hazard():
    days, truth = np.array([1, 36.7, 200]), stats.weibull_min(1.14, scale=36.7)
    assert life.failure_intensity(days, 1.14, 36.7) == approx(truth.pdf(days) / truth.sf(days))
    fit = life.fit_weibull(truth.ppf(np.arange(0.5, 5000) / 5000))
    assert (fit.shape, fit.scale) == approx((1.14, 36.7), rel=1e-3)


@pytest.mark.parametrize(("shape", "unit"), [(0.3, 1), (1.5, 1e-30), (40, 1e30)])
def test_weibull_against_scipy_in_any_unit(shape, unit):
    random = np.random.default_rng(1)
    lives, stops = random.weibull(shape, (2, 40))
    times, failed, counts = np.minimum(lives, stops), lives < stops, random.integers(0, 4, 40)
    data = stats.CensoredData.right_censored(times.repeat(counts), ~failed.repeat(counts))
    peer_shape, _, peer_scale = stats.weibull_min.fit(data, floc=0)
    fit = life.fit_weibull(times * unit, failed, counts)
    assert (fit.shape, fit.scale / unit) == approx((peer_shape, peer_scale), rel=1e-3)


def made_up_log(random, shape, vehicles=25, frailty=1):
    start = random.uniform(0, 4, vehicles) * random.integers(0, 2, vehicles)
    end = start + random.uniform(1, 4, vehicles)
    low, high = (start / 2) ** shape, (end / 2) ** shape
    owner = np.repeat(np.arange(vehicles), random.poisson((high - low) * frailty))
    time = 2 * random.uniform(low[owner], high[owner]) ** (1 / shape)
    rows = np.concatenate([owner, np.arange(vehicles)])
    failed = np.arange(rows.size) < owner.size
    return life.failure_log(rows, np.concatenate([time, end]), failed, start=start[rows])


def test_power_law_with_late_starts_maximises_the_likelihood():
    log = made_up_log(np.random.default_rng(2), 1.8)

    def loss(logs):
        shape, scale = np.exp(logs)
        rates = shape / scale * (log.time / scale) ** (shape - 1)
        return ((log.end / scale) ** shape - (log.start / scale) ** shape).sum() - np.log(
            rates
        ).sum()

    best = optimize.minimize(loss, [0, 0], method="Nelder-Mead", tol=1e-10)
    fit = life.fit_power_law(log)
    assert (fit.shape, fit.scale) == approx(np.exp(best.x), rel=1e-6)
    assert fit.log_likelihood == approx(-best.fun)
    steps = 1e-4 * np.eye(2)
    curvature = [
        [sum(i * j * loss(best.x + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(curvature) / 4e-8)))
    highs = np.exp(best.x + stats.norm.ppf(0.975) * errors)
    assert (fit.shape_interval.high, fit.scale_interval.high) == approx(highs, rel=1e-4)


def test_trend_tests_hold_their_size():
    random = np.random.default_rng(3)
    fits = [life.fit_power_law(made_up_log(random, 1)) for _ in range(600)]
    assert 0.025 < np.mean([fit.rising or fit.falling for fit in fits]) < 0.08
    assert 0.92 < np.mean([f.scale_interval.low < 2 < f.scale_interval.high for f in fits]) < 0.98
    unlike = [made_up_log(random, 1, frailty=random.gamma(1, 2, 25)) for _ in range(600)]
    assert 0.025 < np.mean([life.laplace_trend(log).p_value < 0.05 for log in unlike]) < 0.08


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([1, 2], False), "no_failures"),
        (([1, 2], True, 0), "no_failures"),
        (([1, 2], [True, False]), "too_few_failures"),
        (([0, 2, 3],), "failure_at_time_zero"),
        (([5, 5, 5],), "identical_times"),
        (([5, 5 + 1e-9],), "shape_out_of_range"),
        (([1e-200, 1e100],), "shape_out_of_range"),
        (([1e-20, 1, 1e20], [1, 1, 0], [1, 1, 1e12]), "scale_out_of_range"),
    ],
)
def test_lives_that_support_no_fit(arguments, reason, refusal):
    assert refusal(life.fit_weibull, *arguments)[0] == reason


def test_logs_that_support_nothing(refusal):
    early = life.failure_log(None, [100.1, 100.2, 100.3], start=100, end=200)
    assert refusal(life.fit_power_law, early)[0] == "shape_out_of_range"
    assert refusal(life.laplace_trend, early)[0] == "too_few_failures"
    assert refusal(life.failure_rates, early, 1e-9)[0] == "too_many_bands"
    assert refusal(life.failure_rates, life.failure_log(None, [0], False))[0] == "no_exposure"
    assert refusal(life.failure_log, "a", [5], start=9)[0] == "window_reversed"
    assert refusal(life.failure_log, "a", [5], start=5)[0] == "window_empty"
    assert refusal(life.failure_log, "aa", [1, 5], end=4)[1]["index"] == 1
    assert refusal(life.failure_log, "aa", [1, 2], odometer=[9, 8])[0] == "odometer_runs_backwards"


def test_exposure_same_day_jobs_and_distance_by_hand():
    log = life.failure_log(
        "aaaabbcd",
        [4, 4, 10, 15, 12, 18, 7, 45],
        [1, 1, 1, 0, 1, 1, 0, 0],
        start=[0, 0, 0, 0, 8, None, None, 41],
        end=[None, None, None, None, None, 20, None, None],
        repair_hours=[1, 2, 5, 99, None, 6, None, None],
        odometer=[40, 40, 160, 170, 120, 180, None, None],
    )
    first, second, fifth = life.failure_rates(log, 10)
    assert (first.exposure, first.vehicles, first.failures, first.mtbf) == (10 + 2 + 7, 3, 2, 9.5)
    assert (first.mttr, first.distance, first.mkbf) == approx((4, 160 + 20, 90))
    assert (second.mtbf, second.mttr, second.repairs, second.mkbf) == approx((7.5, 6, 1, 55))
    assert (fifth.age, fifth.exposure, fifth.mtbf, fifth.mkbf) == (5, 4, None, None)
    assert stats.poisson.pmf(0, 4 / fifth.mtbf_at_least) == approx(0.025)
    assert stats.poisson.sf(1, 19 / first.mtbf_interval.high) == approx(0.025)
    assert life.failure_rates(log)[0].mtbf == (15 + 12 + 7 + 4) / 4
    assert not log.open_ended.any()


def test_one_day_at_two_odometer_readings_is_one_failure():
    log = life.failure_log("aaab", [100, 130, 900, 100], day="xxyx", repair_hours=[1, 2, 4, 8])
    assert (log.time.tolist(), log.repair_hours.tolist()) == ([100, 900, 100], [3, 4, 8])
    assert log.open_ended.all()


def test_bands_account_for_every_failure_and_all_exposure():
    log = made_up_log(np.random.default_rng(4), 1.5)
    bands = life.failure_rates(log, 0.1)
    assert sum(band.failures for band in bands) == log.time.size
    assert sum(band.exposure for band in bands) == approx((log.end - log.start).sum())
