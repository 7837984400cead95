import json
import math
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mdd.analysis.report.figures import bounds, count, figure
from mdd.analysis.report.render import terminal
from mdd.analysis.report.render.strict_json import dumps
from tests.tolerance import approx


@given(st.floats(1e-300, 1))
def test_a_probability_keeps_six_digits(p):
    assert float(figure(p)) == approx(p, rel=5e-6)


@given(st.floats(1e-12, 0.5))
def test_so_does_some_of_its_complement(q):
    assert 1 - float(figure(1 - q)) == approx(q, rel=0.01)


@given(st.floats(1e-300, 1))
def test_bounds_are_rounded_outward(p):
    low, high = map(float, bounds(p, p))
    assert p * (1 - 2e-5) <= low <= p * (1 + 1e-14)
    assert p * (1 - 1e-14) <= high <= p * (1 + 2e-5)


def test_bounds_keep_the_digits_that_matter():
    assert bounds(0.999999912, 0.99999999928) == ("0.999999912", "0.99999999928")
    assert bounds(0.500000011, 0.500000029) == ("0.50000001", "0.50000003")
    assert bounds(0, 1) == ("0", "1")


def test_what_is_no_plain_number():
    specials = [math.nan, math.inf, -0.0, Fraction(1, 3)]
    assert list(map(figure, specials)) == ["undefined", "infinite", "0", "1/3"]
    assert (count(10**12), count(2**20000)) == ("1,000,000,000,000", "about 3.98028e+6020")
    data = {1: np.array([np.nan, np.inf, -np.inf, 1e-300]), "n": (np.int64(3), Fraction(1, 3))}
    assert json.loads(dumps(data)) == {"1": [None, "inf", "-inf", 1e-300], "n": [3, "1/3"]}


def test_columns_line_up_under_wide_letters():
    assert terminal.table(["a", "b"], [["泵", 1], ["xyz", 2]]).splitlines() == [
        "  a    b",
        "  ---  -",
        "  泵   1",
        "  xyz  2",
    ]


_LEAVES = st.none() | st.booleans() | st.integers() | st.text() | st.floats(-1e300, 1e300)


@given(st.recursive(_LEAVES, lambda x: st.lists(x) | st.dictionaries(st.text(), x), max_leaves=12))
def test_json_is_laid_out_as_the_standard_library_does(item):
    assert dumps(item) == json.dumps(item, indent=2)
