"""The complement of a probability, against exact fractions."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from mdd.support.distributions import complement

TIES = st.integers(0, 2**52 - 1).map(lambda n: (2 * n + 1) * 2.0**-54)
WRITTEN = st.builds("{}e-{}".format, st.integers(0, 999), st.integers(3, 20)).map(float)


@settings(max_examples=600)
@given(st.floats(0, 1) | TIES | WRITTEN)
def test_a_complement_is_that_of_the_decimal_form(probability):
    assert complement(probability) == float(1 - Fraction(repr(probability)))
