"""`NamedTuple` and `TypedDict` for the modules that every run of the command loads.

Those of `typing` evaluate each annotation, which would load `annotationlib` and every lazy import
that one names. To a type checker these are the same. They take the fields from annotations that are
text, so a module that uses them imports `annotations` from `__future__`.
"""

from collections import namedtuple
from typing import TYPE_CHECKING

__all__ = ["NamedTuple", "TypedDict"]

if TYPE_CHECKING:
    from typing import NamedTuple, TypedDict
else:

    class _Maker(type):
        def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, object]) -> type:
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = body["__annotations__"]
            record = namedtuple(name, fields, defaults=[body[x] for x in fields if x in body])
            for key in body.keys() - fields.keys():
                setattr(record, key, body[key])
            return record

    class NamedTuple(metaclass=_Maker):
        pass

    class TypedDict(dict):
        def __init_subclass__(cls, total: bool = True) -> None:
            cls.__annotations__ = cls.__base__.__annotations__ | cls.__annotations__
