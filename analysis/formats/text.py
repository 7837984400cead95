"""Reading a file and decoding it, for every format."""

import codecs
import os
import re
import warnings

from mdd.errors import InputError, InputWarning
from mdd.support.limits import checkpoint
lazy from mdd.support.files import FilePath

from . import limits
lazy from .code_pages import likeliest_code_page

_PIECE_BYTES = 1 << 20
_NAME_THE_ENCODING = "name the encoding with encoding= (--encoding)"
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_DECLARATION = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']"""


def stem(path: FilePath) -> str:
    """The name of a model that has none but its file's."""
    return os.path.splitext(os.path.basename(path))[0]


def read_bytes(path: FilePath) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_limit(path, "bytes", size, limits.MAX_FILE_BYTES)
            if size > _PIECE_BYTES:
                checkpoint(more_bytes=size)
            pieces = [file.read(size)]
            while piece := file.read(_PIECE_BYTES):  # a pipe does not tell its size
                pieces.append(piece)
                size += len(piece)
                limits.check_limit(path, "bytes", size, limits.MAX_FILE_BYTES)
                checkpoint()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read: {getattr(error, 'strerror', error)}") from None
    return b"".join(pieces)


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """The text of a file; see `decode`."""
    return decode(read_bytes(path), path, encoding)


def decode(data: bytes, source: object, encoding: str | None = None) -> str:
    """The text, without a byte-order mark and with every line end as a line feed.

    A byte-order mark decides the encoding; then `encoding`; then an XML declaration. Text with
    none of these that is not UTF-8 is read in the likeliest Windows code page, with a warning.
    """
    if not isinstance(encoding, str | None):
        raise InputError(f"encoding= must be text, not {encoding!r:.60}")
    known = _marked(data) or encoding or _wide(data) or _declared(data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        text = _decode_code_page(data, source, known, error.start)
    except LookupError, ValueError:
        raise InputError(f"{source}: unknown encoding {known!r}") from None
    text = text.removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of each ASCII character."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 8 <= min(len(data), 4096) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(data: bytes) -> str | None:
    found = re.match(_XML_DECLARATION, data[:200])
    name = found[1].decode() if found else None
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return None if name and name.lower().startswith(("utf-16", "utf-32")) else name


def _decode_code_page(data: bytes, source: object, known: str | None, offset: int) -> str:
    before = data[:offset].decode(known or "utf-8", "replace")
    line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
    guess = None if known else likeliest_code_page(data)
    if guess is None:
        raise InputError(
            f"{source}:{line}: the byte 0x{data[offset]:02x} is not {known or 'UTF-8'} text; "
            f"save the file as UTF-8, or {_NAME_THE_ENCODING}"
        )
    text = data.decode(guess)
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[max(0, offset - 20) : offset + 40])
    warnings.warn(
        f"{source}:{line}: not UTF-8, so read as {guess}"
        + (f", which gives {sample[0]!r}" if sample else "")
        + f"; if that is wrong, {_NAME_THE_ENCODING}",
        InputWarning,
        stacklevel=2,
    )
    return text
