"""The values that an uncertain result takes, and their statistics."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...solve.scenarios import Figure, float_unless_batch


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """The values that a result takes, one to a row, and their statistics.

    Examples
    --------
    >>> ra.Sample(np.array([1.0, 2.0, 6.0])).mean
    3.0
    """

    values: Floats

    @property
    def mean(self) -> Figure:
        """The mean of the values."""
        return float_unless_batch(self.values.mean(axis=0))

    @property
    def deviation(self) -> Figure:
        """Their standard deviation."""
        with np.errstate(invalid="ignore"):
            return float_unless_batch(self.values.std(axis=0, ddof=1))

    @property
    def standard_error(self) -> Figure:
        """That of `mean`: how much it would vary from one seed to another."""
        return self.deviation / math.sqrt(len(self.values))

    def percentile(self, percent: ArrayLike) -> Figure:
        """The least value that this percentage of the values do not exceed.

        Returns
        -------
        float
            An array for a list of percentages, or where each value is one.

        Raises
        ------
        InputError
            If a percentage is not from 0 to 100.

        Examples
        --------
        >>> ra.Sample(np.array([1.0, 2.0, 6.0])).percentile(50)
        2.0
        """
        try:
            return float_unless_batch(
                np.percentile(self.values, np.array(percent, float), 0, method="inverted_cdf")
            )
        except TypeError, ValueError:
            raise InputError(f"a percentile is from 0 to 100, not {percent!r}") from None

    def __repr__(self) -> str:
        mean, low, high = (
            np.array2string(np.asarray(x), formatter={"all": "{:.3g}".format})
            for x in (self.mean, *self.percentile([5, 95]))
        )
        return f"<Sample of {len(self.values):,}: mean {mean}, 90% from {low} to {high}>"
