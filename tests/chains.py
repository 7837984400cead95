"""Equipment by its definition: dense Markov chains, and a plain simulation of events.

It shares no code with the product, and lumps nothing. A *machine* is a first state and a function
that lists the steps out of a state, each as the state that it reaches and its rate.
"""

import math
import random
from fractions import Fraction

import numpy as np
from scipy.linalg import expm


def workshop(rates, crews):
    """A state is the parts that are down, in the order in which they failed."""

    def steps(down):
        for part, (failure, repair) in enumerate(rates):
            if part not in down:
                yield (*down, part) if crews < len(rates) else tuple(sorted((*down, part))), failure
            elif down.index(part) < crews:
                yield tuple(other for other in down if other != part), repair

    return (), steps


def spares(rates, needed, dormancy, switch):
    """A state has a letter for each unit: running, waiting or down."""

    def steps(state):
        for unit, (failure, repair) in enumerate(rates):
            down = state[:unit] + "d" + state[unit + 1 :]
            if state[unit] == "d":
                duty = "r" if state.count("r") < needed else "w"
                yield state[:unit] + duty + state[unit + 1 :], repair
            elif state[unit] == "w":
                yield down, failure * dormancy
            else:
                yield down.replace("w", "r", 1), failure * switch
                yield down, failure * (1 - switch)

    return "r" * needed + "w" * (len(rates) - needed), steps


class Dense:
    def __init__(self, machine):
        first, steps = machine
        self.states, self.steps = [first], []
        for source, state in enumerate(self.states):
            for reached, rate in steps(state):
                if rate and reached not in self.states:
                    self.states.append(reached)
                self.steps += [(source, self.states.index(reached), rate)] if rate else []

    def generator(self, number=float):
        rates = np.full((len(self.states),) * 2, number(0))
        for source, target, rate in self.steps:
            rates[source, target] += number(rate)
            rates[source, source] -= number(rate)
        return rates

    def where(self, test):
        return np.array([bool(test(state)) for state in self.states])

    def probability(self, test, time):
        return expm(self.generator() * time)[0] @ self.where(test)

    def frequency(self, works, time):
        up, rates = self.where(works), self.generator()
        return expm(rates * time)[0][up] @ rates[up][:, ~up].sum(axis=1)

    def unreliability(self, works, time):
        up = self.where(works)
        return expm(self.generator() * up[:, np.newaxis] * time)[0] @ ~up

    def mean_time(self, works):
        """By elimination in exact fractions."""
        up = self.where(works)
        rows = [[*row, -1] for row in self.generator(Fraction)[up][:, up]]
        while len(rows) > 1:
            pivot, k = rows.pop(), len(rows)
            rows = [
                [x - row[k] / pivot[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows
            ]
        return float(rows[0][-1] / rows[0][0])


def share_of_runs(happens, runs):
    """How often it happens, and four standard errors of that."""
    chance = random.Random(1)
    share = sum(happens(chance) for _ in range(runs)) / runs
    return share, 4 * math.sqrt(share * (1 - share) / runs)


def history(chance, rates, crews, end):
    """The parts that are down after each event, where failed parts queue for the crews."""
    due = {part: chance.expovariate(failure) for part, (failure, _) in enumerate(rates)}
    down = []
    while (now := min(due.values())) < end:
        part = min(due, key=due.get)
        if part in down:
            down.remove(part)
            due[part] = now + chance.expovariate(rates[part][0])
        else:
            down.append(part)
            del due[part]
        for served in down[:crews]:
            if served not in due:
                due[served] = now + chance.expovariate(rates[served][1])
        yield tuple(down)


def life_with_spares(chance, lives, dormancy, switch):
    """Of units with these lives, one running at a time. One that waits ages more slowly."""
    now = lives[0]
    for life in lives[1:]:
        if life > dormancy * now:
            if chance.random() > switch:
                break
            now += life - dormancy * now
    return now


def is_down_between_tests(chance, time, rate, tests, coverage, repair_time):
    if coverage < 1 and chance.expovariate(rate * (1 - coverage)) < time:
        return True
    now = 0
    while (failed := now + chance.expovariate(rate * coverage)) < time:
        now = min((test for test in tests if test > failed), default=math.inf) + repair_time
        if now > time:
            return True
    return False
