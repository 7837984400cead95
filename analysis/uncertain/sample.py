"""The values that an uncertain result takes, and their statistics."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdd.errors import InputError

from ..model.quantity import Numbers
from ..scenarios import float_unless_batch


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """The values that a result takes, one to a row, and their statistics."""

    values: Numbers

    @property
    def mean(self) -> Any:
        """The mean of the values."""
        return float_unless_batch(self.values.mean(axis=0))

    @property
    def deviation(self) -> Any:
        """Their standard deviation."""
        with np.errstate(invalid="ignore"):
            return float_unless_batch(self.values.std(axis=0, ddof=1))

    @property
    def standard_error(self) -> Any:
        """That of `mean`: how much it would vary from one seed to another."""
        return self.deviation / math.sqrt(len(self.values))

    def percentile(self, percent: ArrayLike) -> Any:
        """The least value that this percentage of the values do not exceed; or a list of them."""
        try:
            return float_unless_batch(
                np.percentile(self.values, np.array(percent, float), 0, method="inverted_cdf")
            )
        except (TypeError, ValueError):
            raise InputError(f"a percentile is from 0 to 100, not {percent!r}") from None

    def __repr__(self) -> str:
        mean, low, high = (
            np.array2string(np.asarray(x), formatter={"all": "{:.3g}".format})
            for x in (self.mean, *self.percentile([5, 95]))
        )
        return f"<Sample of {len(self.values):,}: mean {mean}, 90% from {low} to {high}>"
