"""The survival of a reversible Markov chain, in the square root of the uniformised chain's steps.

The spectrum of its matrix P lies in [-1, 1], and there exp(z (P - 1)) is the mean of Chebyshev's
polynomial T(|n|, P) over the place n of a random walk of z steps. The terms have signs, so a value
stands only where their sizes show that little has cancelled.
"""

import math

import numpy as np
lazy from scipy.sparse import csr_array, diags_array
lazy from scipy.special import ive

from mdd.support.arrays import Floats
from mdd.support.limits import checkpoint

_ROUNDING = 2e-16  # for each step of the uniformised chain
_ACCURACY = 1e-9
_LAST_TERMS = 8
MOST_STEPS = _ACCURACY / _ROUNDING


def spread(mean: float) -> float:
    """Further than this from its mean, a Poisson distribution or a walk has nothing that counts."""
    return 9 * math.sqrt(mean) + 30


class Expansion:
    def __init__(self, rates: csr_array, leaks: Floats, initial: Floats) -> None:
        outflows, inflows = rates.sum(axis=1) + leaks, rates.T.tocsr()
        # Gershgorin's bound, for the symmetric matrix that has the same spectrum.
        self._pace = float((outflows + (rates * inflows).sqrt().sum(axis=1)).max()) / 2
        self._twice = inflows + diags_array(self._pace - outflows)
        self._twice *= 2 / self._pace
        self._readings = np.array([leaks / self._pace, np.ones(len(leaks))])
        self._before, self._now = self._twice @ initial / 2, initial
        self._terms: list[Floats] = []
        """For each polynomial: what leaks and what is left, and the same without signs."""

    def at(self, time: float) -> Floats | None:
        """The probability that has leaked away, and that which is left."""
        steps = self._pace * time
        count = int(spread(steps))
        while len(self._terms) < count:
            checkpoint()
            now = self._now
            with np.errstate(all="ignore"):
                self._terms.append(np.array([self._readings @ now, self._readings @ abs(now)]))
                self._before, self._now = now, self._twice @ now - self._before
            if not self._terms[-1][1, 1] * _ROUNDING < _ACCURACY:
                return None
        chances = ive(np.arange(count + 1), steps)
        stays = 2 * np.cumsum(np.cumsum(chances[:0:-1]))[::-1]  # the walk's mean time at each place
        weights = np.column_stack([stays, chances[:-1]])
        weights[1:] *= 2
        terms, sizes = np.moveaxis(np.array(self._terms[:count]), 1, 0) * weights
        found = terms.sum(axis=0)
        doubt = _ROUNDING * steps * sizes.sum(axis=0) + sizes[-_LAST_TERMS:].sum(axis=0)
        return found if (doubt < _ACCURACY * found).all() else None
