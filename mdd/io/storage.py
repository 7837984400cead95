"""A diagram with its variables, as a file holds it."""

from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError
from ..flat.frozen import MAX_STATES, FrozenDiagram
from ..support.files import FilePath
from . import container
from .container import expect, list_of


class SavedDiagram(NamedTuple):
    variables: dict[str, int]
    """Each one's number of states, as they were declared."""
    order: list[int]
    frozen: FrozenDiagram

    @classmethod
    def of(cls, document: dict[str, object], diagrams: list[FrozenDiagram]) -> SavedDiagram:
        names, counts = list_of(document["names"], str), list_of(document["states"], int)
        variables, order = dict(zip(names, counts, strict=True)), list_of(document["order"], int)
        if len(variables) < len(names) or sorted(order) != list(range(len(names))):
            raise ValueError("each variable needs one name, and one place in the order")
        if not all(1 <= count <= MAX_STATES for count in counts):
            raise ValueError(f"a variable may have 1 to {MAX_STATES} states")
        (frozen,) = diagrams
        container.check_variables(frozen, counts)
        return cls(variables, order, frozen)

    @classmethod
    def read(cls, path: FilePath, known: Mapping[str, int]) -> SavedDiagram:
        """The file's diagram, whose variables must agree with those that are known already."""
        with container.reading(path) as (document, diagrams):
            if expect(document["kind"], str) != "diagram":
                raise InputError("this is no diagram; a saved system is read by mdd.analysis.load")
            saved = cls.of(document, diagrams)
            for name, count in saved.variables.items():
                if known.get(name, count) != count:
                    raise InputError(
                        f"{name!r} has {count} states, but {known[name]} in the manager"
                    )
        return saved

    def write(self, path: FilePath) -> None:
        document = {
            "kind": "diagram",
            "names": list(self.variables),
            "states": list(self.variables.values()),
            "order": self.order,
        }
        container.write(path, document, [self.frozen])
