"""Components as Markov chains, with equal ones lumped into one."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
lazy from scipy.sparse import csr_array

from mdd.errors import InputError, LimitError
from mdd.support.arrays import Floats
from mdd.support.limits import paced

from ...model.component import Component
from ...model.laws.chain import MOST_STATES, Chain
from ...model.laws.integration import Indexes
from ...model.laws.law import Between, Categorical, Law, Markov, Share
from ...model.laws.proof_tests import ProofTested
from ...model.laws.quantity import Valuation
from .rows import about

_MOST_ENTRIES = 50_000_000


class Process(NamedTuple):
    rates: csr_array
    initial: Floats
    seen: Indexes
    """For each of its states, a row with the state of each of its components."""

    @property
    def is_reversible(self) -> bool:
        """As far as it shows by stepping only between neighbouring states."""
        return bool((abs(np.subtract(*self.rates.nonzero())) <= 1).all())


def process_of(component: Component, valuation: Valuation, is_alone: bool) -> Process:
    """A component `is_alone` if its first failure is the system's, so that no repair counts."""
    if component.law is None:
        return _still(np.array(component.row))
    with about(component):
        found = _following(component.law, valuation, is_alone)
    if found is None:
        advice = (
            "unknown, since a formula of time does not tell how often a part fails; give its rates"
            if isinstance(component.law, Categorical)
            else "known only within bounds; ask for reliability_bounds or "
            "mean_time_to_failure_bounds"
        )
        raise InputError(
            f"the system can come back up, and {component.name!r} has no constant rates, so the "
            f"time to its first failure is {advice}"
        )
    return found


def _following(law: Law, valuation: Valuation, is_alone: bool) -> Process | None:
    if not law.timed or isinstance(law, Between):
        return _still(law.rows(valuation).ravel())
    if isinstance(law, Markov):
        count = law.state_count
        rates, initial = law.matrix(valuation).reshape(count, count), law.initial.rows(valuation)
        return Process(_sparse(rates), initial.ravel(), np.arange(count)[:, np.newaxis])
    if isinstance(law, Chain):
        seen = np.array(law.seen)[:, np.newaxis]
        return Process(law.matrix(valuation), np.eye(1, len(seen))[0], seen)
    if isinstance(law, ProofTested) and is_alone:
        rate = valuation.within(law.rate, "its rate").item()
        return _still(np.array([0.0, 1.0]))._replace(rates=_sparse([[0, 0], [rate, 0]]))
    if isinstance(law, Share) and (whole := _following(law.law, valuation, is_alone)):
        share = valuation.within(law.share, "its share", 1).item()
        rates = _sparse(np.pad(whole.rates.toarray(), (0, 1)))
        return Process(
            rates, np.append(share * whole.initial, 1 - share), np.vstack([whole.seen, 1])
        )
    return None


def _sparse(*arguments: object) -> csr_array:
    return csr_array(*arguments, dtype=float)


def _still(row: Floats) -> Process:
    return Process(_sparse((len(row), len(row))), row, np.arange(len(row))[:, np.newaxis])


def lumped(process: Process, count: int) -> Process:
    """So many independent copies of it. A state tells only how many are in each of its states."""
    size = len(process.initial)
    if count == 1:
        return process
    if (
        total := math.comb(size + count - 1, count)
    ) > 10 * MOST_STATES or total * count > _MOST_ENTRIES:
        raise LimitError(f"{count:,} equal components have {total:,} states, which are too many")
    states = list(combinations_with_replacement(range(size), count))
    numbers = {state: number for number, state in enumerate(states)}
    rates, initial = process.rates.tolil(), process.initial.tolist()
    sources, targets, values, starts = [], [], [], []
    for number, state in enumerate(paced(states)):
        copies = Counter(state)
        starts.append(_multinomial([(initial[s], ways) for s, ways in copies.items()]))
        for before, ways in copies.items():
            place = state.index(before)
            for after, rate in zip(rates.rows[before], rates.data[before], strict=True):
                sources.append(number)
                targets.append(numbers[tuple(sorted((*state[:place], after, *state[place + 1 :])))])
                values.append(ways * rate)
    matrix = _sparse((values, (sources, targets)), (total, total))
    return Process(matrix, np.array(starts), process.seen[np.array(states), 0])


def _multinomial(shares: Sequence[tuple[float, int]]) -> float:
    if any(probability == 0 for probability, _ in shares):
        return 0.0
    ways = math.lgamma(sum(count for _, count in shares) + 1)
    return math.exp(ways + sum(n * math.log(p) - math.lgamma(n + 1) for p, n in shares))
