from __future__ import annotations

import pickle

import pytest

from mdd.support.records import NamedTuple


class Span(NamedTuple):
    """From one number to another."""

    start: int
    stop: int = 10

    @property
    def length(self) -> int:
        return self.stop - self.start


def test_a_record_is_a_named_tuple_with_the_members_of_its_class():
    assert Span(3) == (3, 10)
    assert Span(3)._replace(stop=5).length == 2
    assert repr(pickle.loads(pickle.dumps(Span(1, 2)))) == "Span(start=1, stop=2)"
    assert Span.__doc__ == "From one number to another."
    with pytest.raises(AttributeError):
        Span(3).start = 4
