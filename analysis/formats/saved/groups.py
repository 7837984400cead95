"""Groups as JSON: each as the components and the settings that it was made from."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from mdd.io.container import expect, list_of

from ...model.groups.common_cause import CommonCause
from ...model.groups.dependent import Dependent
from ...model.groups.group import Group
from ...model.groups.shared_repair import SharedRepair
from ...model.groups.standby import Standby
from ...model.laws.quantity import Quantity
from . import components as stored
from .laws import LawReader, LawWriter

_KINDS: dict[str, Callable[..., Group]] = {
    each.kind: each for each in (CommonCause, SharedRepair, Standby, Dependent)
}


def describe(groups: Iterable[Group], laws: LawWriter) -> list[dict[str, object]]:
    return [
        {
            "kind": group.kind,
            "units": stored.describe(group.units, laws),
            "settings": {key: _describe(x, laws) for key, x in group.settings.items()},
        }
        for group in groups
    ]


def restore(described: object, laws: LawReader) -> list[Group]:
    groups = []
    for each in list_of(described, dict):
        if each.keys() != {"kind", "units", "settings"} or each["kind"] not in _KINDS:
            raise ValueError(f"{each!r:.60} is no group")
        settings = {key: _restore(x, laws) for key, x in expect(each["settings"], dict).items()}
        groups.append(_KINDS[each["kind"]](stored.restore(each["units"], laws), **settings))
    return groups


def _describe(setting: object, laws: LawWriter) -> object:
    if isinstance(setting, list | tuple):
        return [_describe(each, laws) for each in setting]
    if isinstance(setting, Quantity):
        return {"quantity": laws.value(setting)}
    return {"fraction": stored.exact(setting)} if isinstance(setting, Fraction) else setting


def _restore(described: object, laws: LawReader) -> object:
    match described:
        case list():
            return [_restore(each, laws) for each in described]
        case {"quantity": quantity}:
            return laws.value(quantity)
        case {"fraction": fraction}:
            return Fraction(stored.number(fraction))
        case dict():
            raise ValueError(f"{described!r:.60} is no setting")
    return described
