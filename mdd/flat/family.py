"""Sets of state vectors that are far too many to list."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

from .. import _kernel
from ..support.limits import Limits
from .frozen import FrozenDiagram, Layer

type Vector = tuple[int, ...]
_ANY_NUMBER = 2**31


class Family:
    """A set of vectors, held as a zero-suppressed diagram.

    Edge d of a node means that its variable is d states away from the base vector, which has every
    variable at 0, or with `from_top` at its last state. A variable that a path skips is at the
    base. A vector's *order* is the number of its variables that are away from the base.
    """

    def __init__(
        self, diagram: FrozenDiagram, state_counts: Sequence[int], from_top: bool, limits: Limits
    ) -> None:
        self.diagram = diagram
        self.state_counts = state_counts
        self.from_top = from_top
        self.limits = limits._replace(started=None)

    @classmethod
    def where(
        cls,
        diagram: FrozenDiagram,
        code: int,
        order: Sequence[int],
        state_counts: Sequence[int],
        from_top: bool,
        limits: Limits,
    ) -> Family:
        """All vectors at which an ordinary diagram, in this order, takes a value."""
        kernel_limits = limits.for_kernel()
        raw = _kernel.vectors_with_value(
            diagram.raw, code, order, state_counts, from_top, kernel_limits
        )
        return cls(FrozenDiagram(raw), state_counts, from_top, limits)

    @cached_property
    def base(self) -> Vector:
        return tuple(count - 1 if self.from_top else 0 for count in self.state_counts)

    @cached_property
    def count(self) -> int:
        return sum(self._counts(by_order=False).values())

    def counts_by_order(self) -> dict[int, int]:
        return self._counts(by_order=True)

    def _counts(self, by_order: bool) -> dict[int, int]:
        if 1 not in self.diagram.codes:
            return {}
        least, counts = _kernel.count_vectors(self.diagram.raw, by_order, self.limits.for_kernel())
        return {order: count for order, count in enumerate(counts, least) if count}

    def filter(self, counted: Sequence[bool], least: int, most: int | None) -> Family:
        """The vectors that have from `least` to `most` counted variables away from the base."""
        bounds = min(least, _ANY_NUMBER), _ANY_NUMBER if most is None else min(most, _ANY_NUMBER)
        raw = _kernel.filter_vectors(self.diagram.raw, counted, *bounds, self.limits.for_kernel())
        return Family(FrozenDiagram(raw), self.state_counts, self.from_top, self.limits)

    def heaviest(self, weights: Sequence[Sequence[float]], count: int) -> list[Vector]:
        """The vectors with the largest product of ``weights[variable][state]``; ties in order."""
        by_distance = [row[::-1] for row in weights] if self.from_top else weights
        found = _kernel.heaviest_vectors(
            self.diagram.raw, by_distance, self.from_top, count, self.limits.for_kernel()
        )
        return [self._vector(sparse) for sparse in found]

    def __contains__(self, vector: Vector) -> bool:
        away = {
            variable: abs(state - base)
            for variable, (state, base) in enumerate(zip(vector, self.base, strict=True))
            if state != base
        }
        node = 0
        while layer := self._layer_of(node):
            node = layer.children.item(node - layer.first, away.pop(layer.variable, 0))
        return not away and self._accepts(node)

    def __iter__(self) -> Iterator[Vector]:
        path: list[tuple[int, int]] = []
        stack = [(0, 0, 0, 0)]
        while stack:
            node, length, variable, distance = stack.pop()
            del path[length:]
            if distance:
                path.append((variable, distance))
            if layer := self._layer_of(node):
                row = layer.children[node - layer.first].tolist()
                edges = [(child, len(path), layer.variable, d) for d, child in enumerate(row)]
                stack += edges if self.from_top else reversed(edges)
            elif self._accepts(node):
                yield self._vector(path)

    @cached_property
    def _layers(self) -> tuple[list[int], list[Layer | None]]:
        layers = list(self.diagram.layers())
        return [layer.first for layer in layers] + [self.diagram.node_count], [*layers, None]

    def _layer_of(self, node: int) -> Layer | None:
        firsts, layers = self._layers
        return layers[bisect_right(firsts, node) - 1]

    def _accepts(self, terminal: int) -> bool:
        return self.diagram.codes[terminal - self.diagram.node_count] == 1

    def _vector(self, sparse: Sequence[tuple[int, int]]) -> Vector:
        vector = list(self.base)
        for variable, distance in sparse:
            vector[variable] += -distance if self.from_top else distance
        return tuple(vector)
