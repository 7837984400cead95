"""The entries of ``[groups]``: components that depend on each other."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from mdd.errors import InputError, LimitError, did_you_mean

from ...model.component import Component
from ...model.expression import Expression
from ...model.groups.common_cause import common_cause
from ...model.groups.dependent import dependent
from ...model.groups.group import Member
from ...model.groups.shared_repair import shared_repair
from ...model.groups.standby import standby
from ...model.model import Model
from .document import Entry
from .estimates import Parameter, read_estimate, read_parameters, read_row

_KINDS: dict[str, tuple[Callable[..., Expression | tuple[Component, ...]], tuple[str, ...]]] = {
    "common_cause": (common_cause, ("beta", "mgl", "alpha", "phi")),
    "shared_repair": (shared_repair, ("crews",)),
    "standby": (standby, ("needed", "dormancy", "switch")),
    "dependent": (dependent, ("table", "rate_matrix", "initial")),
}


def read(
    top_keys: Mapping[str, Entry], components: Mapping[str, Component]
) -> dict[str, Expression]:
    """What stands for each member; and for a standby group, for the group's own name."""
    parameters = read_parameters(top_keys["parameters"]) if "parameters" in top_keys else {}
    values: dict[str, Expression] = {}
    taken: dict[str, str] = {}
    for name, entry in top_keys["groups"].fields().items():
        kind = _kind(entry)
        function, keys = _KINDS[kind]
        fields = entry.fields(("kind", "members", *keys))
        members = fields["members"].texts()
        for member in members:
            if member not in components:
                hint = did_you_mean(member, components)
                raise fields["members"].error(f"{member!r} is no component{hint}")
            if taken.setdefault(member, name) != name:
                raise fields["members"].error(f"{member!r} is already in {taken[member]!r}")
        arguments = {key: _argument(fields[key], parameters) for key in keys if key in fields}
        if kind in ("common_cause", "standby"):
            arguments["name"] = name
        with _at(entry):
            made = function([components[member] for member in members], **arguments)
        values |= dict(zip(members, made, strict=True)) if isinstance(made, tuple) else {name: made}
    return values


def resolved(model: Model, section: Entry, made: Mapping[str, Expression]) -> Model:
    used = {part.name for part in model.components}
    for name, entry in section.fields().items():
        whole = made.get(name)
        for unit in whole.group.units if isinstance(whole, Member) else ():
            if unit.name in used:
                raise entry.error(f"{unit.name!r} stands by in a group; name the whole, {name!r}")
    with _at(section):
        return model.resolved()


@contextmanager
def _at(entry: Entry) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise entry.error(str(error)) from None
    except LimitError as error:
        raise type(error)(str(entry.error(str(error)))) from None


def _kind(entry: Entry) -> str:
    fields = entry.fields()
    for key in ("kind", "members"):
        if key not in fields:
            raise entry.error(f"the group {entry.keys[-1]!r} needs the key {key!r}")
    if (kind := fields["kind"].expect(str)) not in _KINDS:
        hint = did_you_mean(kind, _KINDS) or f"; there are {', '.join(_KINDS)}"
        raise fields["kind"].error(f"unknown kind of group {kind!r:.60}{hint}")
    return kind


def _argument(entry: Entry, parameters: Mapping[str, Parameter]) -> object:
    key, value = entry.keys[-1], entry.value
    if key in ("crews", "needed") or (key == "initial" and type(value) is int):
        return entry.expect(int)
    if isinstance(value, list) and any(isinstance(item, list) for item in value):
        return [_argument(entry._replace(value=item), parameters) for item in value]
    is_one = key in ("beta", "switch") or (key == "dormancy" and not isinstance(value, list))
    return read_estimate(entry, parameters) if is_one else read_row(entry, parameters)
