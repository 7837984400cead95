"""The definitions of docs/measures.md by brute force, in fractions. Shares no code with mdd."""

import itertools
import math
from fractions import Fraction


def quotient(numerator, denominator):
    if denominator == 0:
        return math.inf if numerator else math.nan
    return Fraction(numerator) / denominator


def put(state, i, s):
    return (*state[:i], s, *state[i + 1 :])


def at_or_below(x, y):
    return all(a <= b for a, b in zip(x, y, strict=True))


class Oracle:
    def __init__(self, function, rows):
        """`function` gives the level of a state; `rows` are the components' probabilities."""
        self.rows = [[Fraction(str(p)) for p in row] for row in rows]
        self.counts = [len(row) for row in rows]
        self.states = list(itertools.product(*map(range, self.counts)))
        self.phi = {x: int(function(x)) for x in self.states}
        self.levels = max(self.phi.values()) + 1

    def steps(self, distance=-1):
        return [
            (i, s, s + distance)
            for i, count in enumerate(self.counts)
            for s in range(count)
            if 0 <= s + distance < count
        ]

    def weight(self, x, without=()):
        return math.prod(self.rows[i][s] for i, s in enumerate(x) if i not in without)

    def probability(self, holds, given=None):
        given = given or {}
        states = (x for x in self.states if all(x[i] == s for i, s in given.items()))
        return sum((self.weight(x, given) for x in states if holds(x)), Fraction(0))

    def state_probabilities(self):
        return [self.probability(lambda x, j=j: self.phi[x] == j) for j in range(self.levels)]

    def unavailability(self, level, given=None):
        return self.probability(lambda x: self.phi[x] < level, given)

    def boundary_states(self, i, s, r, pairs):
        return [
            x for x in self.states if x[i] == s and (self.phi[x], self.phi[put(x, i, r)]) in pairs
        ]

    def birnbaum(self, i, s, r, pairs):
        return sum(self.weight(x, [i]) for x in self.boundary_states(i, s, r, pairs))

    def structural(self, i, s, r, pairs):
        return Fraction(
            len(self.boundary_states(i, s, r, pairs)) * self.counts[i], len(self.states)
        )

    def conditional(self, i, s, r, pairs):
        before = {j for j, _ in pairs}
        starting = sum(x[i] == s and self.phi[x] in before for x in self.states)
        return quotient(len(self.boundary_states(i, s, r, pairs)), starting)

    def criticality(self, i, s, r, pairs):
        after = {h for _, h in pairs}
        changed = self.probability(lambda x: self.phi[x] in after)
        return quotient(self.birnbaum(i, s, r, pairs) * self.rows[i][r], changed)

    def cdri(self, i, s, r, pairs):
        return self.conditional(i, s, r, pairs) * self.rows[i][r]

    def diri(self, pairs):
        indexes = [self.cdri(i, s, r, pairs) for i, s, r in self.steps() if s == 1]
        indexes = [index for index in indexes if not math.isnan(index)]
        return sum(
            index * math.prod(1 - other for q, other in enumerate(indexes) if q != i)
            for i, index in enumerate(indexes)
        )

    def gradient(self, i, s, level, given=None):
        given = given or {}
        return self.unavailability(level, given | {i: s - 1}) - self.unavailability(
            level, given | {i: s}
        )

    def fussell_vesely(self, i, s, level):
        cuts = [c for c in self.cut_vectors(level) if c[i] == s - 1]
        share = self.probability(
            lambda x: self.phi[x] < level and any(at_or_below(x, c) for c in cuts)
        )
        return quotient(share, self.unavailability(level))

    def path_vectors(self, level):
        up = [x for x in self.states if self.phi[x] >= level]
        return [x for x in up if not any(y != x and at_or_below(y, x) for y in up)]

    def cut_vectors(self, level):
        down = [x for x in self.states if self.phi[x] < level]
        return [x for x in down if not any(y != x and at_or_below(x, y) for y in down)]

    def is_monotone(self):
        return all(
            self.phi[x] >= self.phi[put(x, i, r)]
            for i, s, r in self.steps()
            for x in self.states
            if x[i] == s
        )

    def is_relevant(self, i):
        return any(self.phi[x] != self.phi[put(x, i, 0)] for x in self.states)
