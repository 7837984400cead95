"""Testing a file's claim that a block is monotone, on which the fast measures rely."""

import numpy as np

from mdd.errors import MemoryLimitError
from mdd.flat.cascade import Cascade
from mdd.flat.frozen import FrozenDiagram
from mdd.support.limits import Limits

BYTES_FOR_ANY = 1 << 20
BYTES_PER_EDGE = 256


def is_proved(diagram: FrozenDiagram) -> bool:
    """False if the proof is out of proportion to the diagram; ValueError if the claim is false.

    Without a proof the block is treated as any other function: more slowly, but rightly.
    """
    variables, states, nodes, children, codes = diagram.to_arrays()
    if not variables or len(codes) == 1:
        return True
    # Inputs that no node tests take no room in the file, so they must take none here.
    tested = FrozenDiagram.from_arrays(range(len(variables)), states, nodes, children, codes)
    drops = np.array([[rank, 0, rank - 1] for rank in range(1, len(codes))], np.uint32)
    limits = Limits.of(memory=BYTES_FOR_ANY + BYTES_PER_EDGE * len(children))
    try:
        repair_can_lower = Cascade.of_one(tested, states).possible_transitions(drops, +1, limits)
    except MemoryLimitError:
        return False
    if repair_can_lower.any():
        raise ValueError("a block that is said to be monotone is not")
    return True
