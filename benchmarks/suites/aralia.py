"""The probabilities of industrial fault trees."""

from collections.abc import Iterator
from functools import partial

from .. import fault_trees
from ..case import DEFAULT_REPEATS, OURS, Case, Settings, Suite
from ..fault_trees import SCRAM, SIX_DIGITS, STEP
from ..targets import Pick, Ratio

_HARDEST, _HARDEST_SECONDS = "das9701", 900
_OTHERS = Pick(STEP, "scram", without=(_HARDEST,)), Pick(STEP, without=(_HARDEST,))


def _cases(settings: Settings) -> Iterator[Case]:
    yield from fault_trees.absent("Aralia", fault_trees.folder(settings, "aralia"))
    for path, row in fault_trees.aralia_trees(settings):
        expected = {"probability": float(row["top_probability"])}
        for tool, run in (
            (OURS, partial(fault_trees.mdd_probabilities, path)),
            ("scram", partial(fault_trees.scram_probabilities, path)),
        ):
            yield Case(
                path.stem,
                tool,
                run,
                expected=expected,
                relative_error=SIX_DIGITS,
                repeats=DEFAULT_REPEATS if path.stem == _HARDEST else fault_trees.REPEATS,
                time_cap=_HARDEST_SECONDS if path.stem == _HARDEST else None,
            )


SUITE = Suite(
    "Aralia probabilities",
    f"""`mdd analyze TREE --only probabilities --json` against `{" ".join(SCRAM)} -l 1 TREE`, each
    as a whole process, on the Aralia trees but nus9601. {_HARDEST} takes SCRAM longer than all the
    others together, and has up to {_HARDEST_SECONDS} s. A process is never shown as smaller than
    the Python that starts it.""",
    _cases,
    (
        Ratio(
            f"Aralia probabilities with {_HARDEST}: faster than SCRAM, summed",
            Pick(STEP, "scram"),
            Pick(STEP),
            at_least=4,
            over="sum",
        ),
    ),
    headline=(
        Ratio(
            f"Aralia probabilities without {_HARDEST}: faster than SCRAM, summed",
            *_OTHERS,
            at_least=4,
            over="sum",
        ),
        Ratio(
            f"Aralia probabilities without {_HARDEST}: slower than SCRAM on none",
            *_OTHERS,
            at_least=1,
        ),
    ),
)
