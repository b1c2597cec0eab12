import mpmath
import numpy as np
import pytest

from fleetready import ArgumentError, NoAnswerError
from fleetready.spares import protection, protection_from_experience, spares_from_experience


@pytest.mark.parametrize(
    ("failures", "exposure", "horizon", "spares"),
    [(0, 30_000, 8760, 1), (3, 2, 5, 9), (40, 1000, 100, 6)],
)
def test_protection_is_poisson_averaged_over_the_rate(failures, exposure, horizon, spares):
    shape = failures + 0.5

    def weighted(seen):
        mean = seen * horizon / exposure
        covered = sum(mean**k / mpmath.factorial(k) for k in range(spares + 1)) * mpmath.exp(-mean)
        return covered * seen ** (shape - 1) * mpmath.exp(-seen) / mpmath.gamma(shape)

    expected = float(mpmath.quad(weighted, [0, shape, 3 * shape, mpmath.inf]))
    found = protection_from_experience(failures, exposure, horizon, spares)
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("mean", [0.3, 1, 3, 10, 100])
def test_the_spares_hold_whatever_the_true_rate(mean):
    past, coming = np.random.default_rng(1).poisson(mean, (2, 20_000))
    assert np.mean(coming <= spares_from_experience(past, 500, 500, 0.95)) > 0.94


def test_long_experience_joins_poisson():
    assert protection_from_experience(10**7, 10**7, 2, 3) == pytest.approx(protection(2, 3), 1e-6)


def test_spares_are_the_fewest_and_broadcast():
    failures, horizon = np.arange(5)[:, None], np.array([100, 900])
    spares = spares_from_experience(failures, 100, horizon, 0.9)
    assert spares.shape == (5, 2)
    assert np.all(protection_from_experience(failures, 100, horizon, spares) >= 0.9)
    assert np.all(protection_from_experience(failures, 100, horizon, spares - 1) < 0.9)
    assert spares_from_experience(4, 100, 0, 0.99) == 0


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((-1, 1, 1), "failures"),
        ((0.5, 1, 1), "failures"),
        ((1, 0, 1), "exposure"),
        ((1, 1, -1), "horizon"),
    ],
)
def test_bad_experience_is_refused_by_name(arguments, name):
    with pytest.raises(ArgumentError) as caught:
        spares_from_experience(*arguments, 0.9)
    assert caught.value.argument == name


def test_next_to_no_experience_is_refused():
    with pytest.raises(NoAnswerError, match="exposure too short"):
        spares_from_experience(1, 1e-300, 1e50, 0.9)
