"""The one walk over formulas and numerical expressions, which may nest and refer to any depth."""

from collections.abc import Callable, Container, Iterator
from itertools import count

from mdd.errors import InputError
from mdd.support.limits import checkpoint

from .elements import Element
from .names import Definition, Scope

_STEPS_BETWEEN_CHECKS = 2048


def fold[Result](
    holder: Element | Definition,
    scope: Scope,
    references: Container[str],
    combine: Callable[[Element, list[Result]], Result],
    conclude: Callable[[Element, list[Result]], Result] = lambda _, values: values[0],
) -> Result:
    """The value of the one term inside `holder`.

    An element whose tag is among the `references` stands for its definition, which keeps its value
    once that is known. Any other is combined from the values of its children. `conclude` gives
    the value of the holder, and of a definition, from that of its one child.
    """
    definition = holder if isinstance(holder, Definition) else None
    element = holder.element if isinstance(holder, Definition) else holder
    if definition:
        definition.under_way = True
    rest: Iterator[Element] = iter(element.check(1, 1))
    values: list[Result] = []
    waiting = []
    for step in count(1):
        if not step % _STEPS_BETWEEN_CHECKS:  # most terms are too short to be worth `paced`
            checkpoint()
        for child in rest:
            if child.tag not in references:
                waiting.append((element, definition, scope, rest, values))
                element, definition, rest, values = child, None, iter(child.children), []
                break
            target = scope.resolve(child)
            target.used = True
            if target.value is not None:
                values.append(target.value)  # type: ignore[arg-type]  # an earlier Result
                continue
            waiting.append((element, definition, scope, rest, values))
            if target.under_way:
                raise _cycle(child, target, [frame[1] for frame in waiting if frame[1]])
            target.under_way = True
            element, definition, scope = target.element, target, target.scope
            rest, values = iter(element.check(1, 1)), []
            break
        else:
            value = (conclude if definition or not waiting else combine)(element, values)
            if definition:
                definition.value = value
            if not waiting:
                break
            element, definition, scope, rest, values = waiting.pop()
            values.append(value)
    return value


def _cycle(reference: Element, target: Definition, under_way: list[Definition]) -> InputError:
    names = [definition.name for definition in under_way[under_way.index(target) :]]
    if len(names) > 10:
        names[5:-4] = ["..."]
    return reference.error(f"a cycle of {target.kind}s: {' -> '.join([*names, target.name])}")
