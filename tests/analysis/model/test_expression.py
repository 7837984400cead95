import gc
import subprocess
import sys
import weakref
from fractions import Fraction

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

PUMP = ra.Component("pump", [0.1, 0.2, 0.7], performance=[0, 1, 10])


@pytest.mark.parametrize("divisor", [4, 3, -7, 0.1, 1 / 3, Fraction(2, 7), np.int64(6)])
def test_division_by_a_number_is_exact(divisor):
    assert ra.System(PUMP / divisor * divisor == PUMP).availability() == 1
    expected = sorted(float(value / divisor) for value in (0, 1, 10))
    assert ra.System(PUMP / divisor).performance == approx(expected)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: PUMP / 0, "divided by 0"),
        (lambda: PUMP / PUMP, "only by a number"),
        (lambda: 4 / (PUMP + 1), "only by a number"),
        (lambda: PUMP / "4", "not str"),
        (lambda: PUMP // 4, "ra.table"),
        (lambda: 2**PUMP, "ra.table"),
        (lambda: ra.series(PUMP).availability(), "make it a ra.System"),
    ],
)
def test_what_an_expression_cannot_do(mistake, message):
    with pytest.raises(mdd.InputError, match=message):
        mistake()


def test_a_falling_performance_is_warned_of():
    with pytest.warns(mdd.InputWarning, match="'a' falls from state 1 to state 2"):
        ra.Component("a", states=3, performance=[0, 50, 20])


def test_a_plain_model_does_not_import_numpy():
    code = (
        "import sys; from mdd import analysis as ra;"
        "ra.series(ra.Component('a', 0.5) / 2, ra.Component('b', [0.5, 0.5]));"
        "print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_plain_parts_are_hidden_from_the_collector_and_a_cycle_is_still_collected():
    class Tagged(ra.Component):
        pass

    plain, tagged = ra.Component("plain", 0.9), Tagged("tagged", 0.9)
    assert not gc.is_tracked(ra.series(plain, ra.parallel(plain, plain)))
    tagged.used_in = ra.series(plain, ra.parallel(plain, tagged))
    alive = weakref.ref(tagged)
    del tagged
    gc.collect()
    assert alive() is None
