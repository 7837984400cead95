"""Comparing what the tools answered."""

import math
from collections.abc import Mapping, Sequence

from .case import Case
from .record import Record, Status
from .trial import Answer

_EXPECTED = "expected values"


def check_expected(case: Case, record: Record) -> None:
    """Compare a case's answers with the values that it was told to expect."""
    if record.status is Status.DONE:
        absent = [question for question in case.expected if question not in record.answers]
        record.faults += [f"{question}: no answer" for question in absent]
    _compare(record, _EXPECTED, case.expected, [case])


def check_pair(case: Case, record: Record, other_case: Case, other: Record) -> None:
    """Compare two cases' answers to the questions that both were asked."""
    _compare(record, other.tool, other.answers, [case, other_case])
    _compare(other, record.tool, record.answers, [case, other_case])


def differences(
    found: Mapping[str, Answer], reference: Mapping[str, Answer], cases: Sequence[Case]
) -> list[str]:
    """Where two sets of answers differ by more than the least exact of the cases allows."""
    relative = max(case.relative_error for case in cases)
    absolute = max(case.absolute_error for case in cases)
    return [
        f"{question}: {difference}"
        for question in found
        if question in reference
        and (difference := _difference(found[question], reference[question], relative, absolute))
    ]


def _compare(
    record: Record, source: str, reference: Mapping[str, Answer], cases: Sequence[Case]
) -> None:
    if found := differences(record.answers, reference, cases):
        record.faults += [f"{difference} ({source})" for difference in found]
    elif record.answers.keys() & reference.keys() and source not in record.agrees_with:
        record.agrees_with.append(source)


def _difference(found: Answer, reference: Answer, relative: float, absolute: float) -> str:
    if isinstance(found, list | tuple) and isinstance(reference, list | tuple):
        if len(found) != len(reference):
            return f"{len(found)} values against {len(reference)}"
        for index, (left, right) in enumerate(zip(found, reference, strict=True)):
            if difference := _difference(left, right, relative, absolute):
                return f"at {index}, {difference}"
        return ""
    if isinstance(found, dict) or isinstance(reference, dict):
        lows, highs = zip(_ends(found), _ends(reference), strict=True)
        overlap = all(low <= high * (1 + relative) + absolute for low in lows for high in highs)
        return "" if overlap else f"{found!r} against {reference!r}"
    same = found == reference
    is_inexact = isinstance(found, float) or isinstance(reference, float)
    if is_inexact and isinstance(found, int | float) and isinstance(reference, int | float):
        same = math.isclose(found, reference, rel_tol=relative, abs_tol=absolute)
    return "" if same else f"{found!r} against {reference!r}"


def _ends(answer: Answer) -> tuple[float, float]:
    if isinstance(answer, dict):
        return answer["low"], answer["high"]
    return (answer, answer) if isinstance(answer, int | float) else (math.inf, -math.inf)
