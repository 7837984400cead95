"""Plain probabilities take a short way into a component, which must end as the long one does."""

from fractions import Fraction

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.model.component import basic_event
from mdd.support.distributions import complement


@pytest.mark.parametrize(
    "given",
    [0.999999999, np.float64(0.25), [0.1, 0.9], (0.25, 0.0, 0.75), np.array([0.5, 0.125, 0.375])],
)
def test_the_row_is_the_same_by_either_way(given):
    short = ra.Component("a", given)
    assert short.row == ra.Component("a", given, states=short.state_count).row
    assert {type(p) for p in short.row} == {float}


@pytest.mark.parametrize("given", [1.5, (0.5, 0.6), np.array([-0.5, 1.5]), np.array([]), ()])
def test_the_short_way_lets_no_bad_row_through(given):
    with pytest.raises(mdd.InputError):
        ra.Component("a", given)


@pytest.mark.parametrize(
    ("row", "state"),
    [
        ([0.0, 1.0, 0.0], 1),
        ([1, 0], 0),
        ([1e-300, 1.0], None),
        ([Fraction(1, 10**400), 1 - Fraction(1, 10**400)], None),
        ([1.0], None),
    ],
)
def test_a_state_is_sure_only_if_the_others_are_impossible(row, state):
    assert ra.Component("a", row).sure_state == state


@pytest.mark.parametrize("probability", [0.0, 1e-300, 0.1, 0.3, 0.999999999, 1.0])
def test_a_basic_event_has_every_field_as_the_constructor_sets_it(probability):
    quick, usual = (
        basic_event("a", probability),
        ra.Component("a", [probability, complement(probability)]),
    )
    for field in ra.Component.__slots__:
        assert getattr(quick, field) == getattr(usual, field)


def test_an_unknown_state_lists_those_that_there_are():
    with pytest.raises(mdd.InputError, match="'working'; its states are 0, 1"):
        ra.Component("db", 0.9).state_number("working")
