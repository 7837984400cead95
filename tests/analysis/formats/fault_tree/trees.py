"""Random fault trees, and their probability by enumeration."""

from itertools import product
from math import prod

from hypothesis import strategies as st

EVENTS = {"A": 0.1, "B": 0.25, "C": 0.003, "D": 0.6, "E": 0.04}


@st.composite
def trees(draw):
    """Gates by name as (type, k, inputs), each over earlier ones. All are under the last, TOP."""
    gates, names = {}, list(EVENTS)
    for number in range(draw(st.integers(1, 5))):
        kind = draw(st.sampled_from(["and", "or", "vote", "not", "xor", "nand", "nor"]))
        least, most = {"not": (1, 1), "xor": (2, 2)}.get(kind, (2, 4))
        inputs = draw(st.lists(st.sampled_from(names), min_size=least, max_size=most, unique=True))
        gates[f"G{number}"] = kind, draw(st.integers(1, len(inputs))), inputs
        names.append(f"G{number}")
    used = {name for _, _, inputs in gates.values() for name in inputs}
    return gates | {"TOP": ("or", 1, [name for name in gates if name not in used])}


def probability(gates, events=EVENTS):
    total = 0
    for outcome in product([False, True], repeat=len(events)):
        occurs = dict(zip(events, outcome, strict=True))
        for name, (kind, k, inputs) in gates.items():
            count, n = sum(occurs[x] for x in inputs), len(inputs)
            rules = {"and": count == n, "or": count > 0, "vote": count >= k, "xor": count == 1}
            occurs[name] = (rules | {"not": not count, "nor": not count, "nand": count < n})[kind]
        total += occurs["TOP"] * prod(p if occurs[x] else 1 - p for x, p in events.items())
    return total
