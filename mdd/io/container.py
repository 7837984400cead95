"""The ``.mdd`` file: a JSON document and some diagrams, under one checksum.

Nothing in it is compressed, so reading takes time and memory in proportion to the file.
"""

import hashlib
import json
import os
import struct
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NoReturn

import numpy as np

from ..errors import InputError, LimitError
from ..flat.frozen import FrozenDiagram
from ..support.files import FilePath, atomic_write
from ..support.values import STAR, encode

VERSION = 2
"""The latest. A file has the earliest version that can hold it."""
# As in PNG, the signature shows if a transfer has changed line ends or dropped the eighth bit.
_SIGNATURE = b"\x89MDD\r\n\x1a\n"
_HEADER = struct.Struct("<8sQQ")  # the signature, the version, the bytes of the document
_CHECKSUM_BYTES = 32
_WORD = np.dtype("<u4")
_KINDS = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


def write(
    path: FilePath,
    document: Mapping[str, object],
    diagrams: Sequence[FrozenDiagram],
    version: int = 1,
) -> None:
    """The file is replaced only once the new one is whole."""
    described = []
    arrays: list[memoryview] = []
    for diagram in diagrams:
        variables, states, nodes, children, _ = diagram.to_arrays()
        values = ["*" if value is STAR else value for value in diagram.values]
        described.append(
            {"variables": variables, "states": states, "nodes": nodes, "values": values}
        )
        arrays.append(children.astype(_WORD, copy=False).data)
    whole = {**document, "diagrams": described}
    text = json.dumps(whole, separators=(",", ":"), allow_nan=False).encode()
    text += b" " * (-len(text) % 8)
    checksum = hashlib.sha256()
    with atomic_write(checked_path(path)) as file:
        for piece in (memoryview(_HEADER.pack(_SIGNATURE, version, len(text)) + text), *arrays):
            checksum.update(piece)
            file.write(piece)
        file.write(checksum.digest())


@contextmanager
def reading(path: FilePath) -> Iterator[tuple[dict[str, object], list[FrozenDiagram]]]:
    """The document and the diagrams. Any fault that the block finds in them names the file."""
    name = checked_path(path)
    text, words = _verified(name)
    try:
        document = expect(json.loads(text, parse_constant=_no_number), dict)
        yield document, _diagrams(document["diagrams"], words)
    except LimitError as error:
        raise type(error)(f"{name}: {error}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    # A checksum shows that a file is as it was written, but not that we wrote it.
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{name}: the content is malformed: {cause:.200}") from None


def expect[T](value: object, kind: type[T]) -> T:
    """A part of the document, which must be of exactly that type."""
    if type(value) is not kind:
        raise ValueError(f"expected {_KINDS.get(kind, kind.__name__)}, not {value!r:.60}")
    return value


def list_of[T](value: object, kind: type[T]) -> list[T]:
    return [expect(item, kind) for item in expect(value, list)]


def entry[T](items: Sequence[T], index: object) -> T:
    if not 0 <= (place := expect(index, int)) < len(items):
        raise ValueError(f"there is no entry {place}")
    return items[place]


def check_variables(diagram: FrozenDiagram, state_counts: Sequence[int]) -> None:
    variables, states, *_ = diagram.to_arrays()
    if states != [entry(state_counts, variable) for variable in variables]:
        raise ValueError("a level and its variable differ in their states")


def checked_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return os.fsdecode(path)


def _verified(path: str) -> tuple[bytes, memoryview]:
    try:
        with open(path, "rb") as file:
            header = file.read(_HEADER.size)
            if not header or not _SIGNATURE.startswith(header[: len(_SIGNATURE)]):
                raise InputError(f"{path}: not a saved system or diagram")
            rest = memoryview(file.read())
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    body, checksum = rest[:-_CHECKSUM_BYTES], hashlib.sha256(header)
    checksum.update(body)
    if checksum.digest() != rest[-_CHECKSUM_BYTES:]:
        raise InputError(f"{path}: the file is truncated or altered: its checksum is wrong")
    _, version, length = _HEADER.unpack(header)
    if not 1 <= version <= VERSION:
        raise InputError(
            f"{path}: the file has format version {version}, and this mdd reads 1 to {VERSION}"
        )
    return bytes(body[:length]), body[length:]


def _no_number(word: str) -> NoReturn:
    raise ValueError(f"{word} is no number")


def _diagrams(described: object, data: memoryview) -> list[FrozenDiagram]:
    words, diagrams = np.frombuffer(data, _WORD), []
    for each in list_of(described, dict):
        variables, states, nodes = (list_of(each[x], int) for x in ("variables", "states", "nodes"))
        if len(set(variables)) < len(variables):
            raise ValueError("a variable is on two levels")
        values = expect(each["values"], list)
        codes = [encode(STAR if value == "*" else value) for value in values]
        size = sum(count * width for count, width in zip(states, nodes, strict=True))
        diagrams.append(FrozenDiagram.from_arrays(variables, states, nodes, words[:size], codes))
        words = words[size:]
    if len(words):
        raise ValueError("there is data beyond the diagrams")
    return diagrams
