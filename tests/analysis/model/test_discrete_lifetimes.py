import numpy as np
import pytest
from scipy import stats

from mdd import analysis as ra
from tests.tolerance import approx

LISTED = stats.rv_discrete(values=([0.25, 1.7, 2.2, 40.5], [0.1, 0.2, 0.3, 0.4]))
COUNTS = np.arange(30)
POISSON = stats.poisson.pmf(COUNTS, 3)
CASES = {
    "listed": (LISTED, LISTED.xk, LISTED.pk),
    "listed and frozen": (LISTED(), LISTED.xk, LISTED.pk),
    "listed and shifted": (LISTED(loc=0.1), LISTED.xk + 0.1, LISTED.pk),
    "shifted by keyword": (stats.poisson(mu=3, loc=0.1), COUNTS + 0.1, POISSON),
    "shifted by position": (stats.poisson(3, 2.7), COUNTS + 2.7, POISSON),
    "right only at its steps": (
        stats.hypergeom(20, 7, 12, loc=0.3),
        COUNTS[:8] + 0.3,
        stats.hypergeom.pmf(COUNTS[:8], 20, 7, 12),
    ),
}


@pytest.mark.parametrize(("lifetime", "values", "weights"), CASES.values(), ids=CASES)
def test_values_that_are_not_whole(lifetime, values, weights):
    system = ra.System(ra.Component("a", lifetime=lifetime))
    steps = values[:12].round(9)
    times = np.concatenate([steps, steps - 1e-6, steps + 0.04])
    over = values.round(9) <= times[:, np.newaxis]
    assert ra.unreliability(system, times) == approx(over @ weights)
    assert ra.reliability(system, times) == approx(~over @ weights)
    assert ra.mean_time_to_failure(system) == approx(values @ weights)


def test_a_rare_long_life_keeps_its_digits():
    lifetime = stats.rv_discrete(values=([0.5, 2.5], [1, 1e-20]))
    assert ra.reliability(ra.System(ra.Component("a", lifetime=lifetime)), 1) == approx(1e-20)
