"""The entries of ``[phases]``, which make the system a mission."""

from collections.abc import Callable

from mdd.errors import InputError

from ...model.mission import Phase, checked_duration, mission_model
from ...model.model import Model
from ..assumptions import assumptions_of
from .document import Entry

_KEYS = ("system", "duration")


def read(section: Entry, name: str, model_of: Callable[[str, Entry], Model]) -> Model:
    phases = []
    for title, entry in section.fields().items():
        fields = entry.fields(_KEYS)
        for key in _KEYS:
            if key not in fields:
                raise entry.error(f"the phase {title!r} needs the key {key!r}")
        try:
            duration = checked_duration(fields["duration"].value)
        except InputError as error:
            raise fields["duration"].error(str(error)) from None
        phases.append(Phase(title, model_of(title, fields["system"]), duration))
    try:
        model = mission_model(name, phases)
    except InputError as error:
        raise section.error(str(error)) from None
    return model._replace(assumptions=model.assumptions + assumptions_of(model.components))
