from decimal import Decimal, localcontext

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mdd.analysis.model.laws.markov import distribution
from tests.tolerance import approx


def in_many_digits(rates, initial, time):
    """The plain series of the generator and plain squaring, with digits to spare."""
    with localcontext(prec=150):
        generator = np.array([[Decimal(x) for x in row] for row in rates])
        generator -= np.diag(generator.sum(axis=1))
        step = generator * Decimal(time) / 2**200
        term = total = np.eye(len(rates), dtype=object)
        for order in range(1, 12):
            term = term @ step / order
            total = total + term
        for _ in range(200):
            total = total @ total
        return (np.array([Decimal(p) for p in initial]) @ total).astype(float)


@st.composite
def chains(draw):
    size = draw(st.integers(1, 4))
    rate = st.sampled_from([0.0, 0.0, 1e-9, 3e-5, 0.7, 40.0])
    rates = np.array([[0.0 if r == s else draw(rate) for r in range(size)] for s in range(size)])
    weights = np.array([draw(st.sampled_from([0, 0, 1, 3])) for _ in range(size - 1)] + [1])
    return rates, weights / weights.sum()


@given(chains(), st.sampled_from([0, 1e-6, 0.3, 17, 1e5, 2e9]))
def test_every_probability_of_a_stiff_chain_keeps_its_digits(chain, time):
    found = distribution(*chain, np.array(float(time)))
    assert found == approx(in_many_digits(*chain, time), rel=1e-12)


@given(chains())
def test_the_limit_of_any_chain_reducible_or_not(chain):
    found = distribution(*chain, np.array(np.inf))
    assert found == approx(in_many_digits(*chain, 1e40), rel=1e-13)


def test_a_long_stiff_chain_reaches_its_far_end():
    rates = np.diag(np.full(29, 1e-9), -1) + np.diag(np.ones(29), 1)
    rows = distribution(rates, np.eye(30)[-1], np.array([1e4, np.inf]))
    expected = 1e-9 ** np.arange(29, -1, -1)
    assert rows == approx(np.tile(expected / expected.sum(), (2, 1)), rel=1e-12)


def test_a_batch_of_rates_and_times_equals_the_loop():
    generator = np.random.default_rng(1)
    rates = generator.random((20, 3, 3)) * generator.integers(0, 2, (20, 3, 3)) * (1 - np.eye(3))
    times = generator.choice([0, 0.1, 1e3, np.inf], 20)
    initial = np.array([0.0, 0.25, 0.75])
    loop = [distribution(r, initial, np.array(t)) for r, t in zip(rates, times, strict=True)]
    assert distribution(rates, initial, times) == approx(np.array(loop), rel=1e-14)
