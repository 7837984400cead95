"""Parsing XML so that no entity is expanded, and nothing outside the file is ever read."""

import re
from pyexpat import ErrorString, ExpatError, XMLParserType

from mdd.errors import InputError
from mdd.support.limits import checkpoint

TRUTH_VALUES = {"true": True, "1": True, "false": False, "0": False}
_CHARACTERS_AT_ONCE = 1 << 20


def run_parser(parser: XMLParserType, text: str, file: str) -> None:
    """Feed a whole document to an expat parser that has its element handlers set."""

    def refuse_entity(name: str, *_: object) -> None:
        line = parser.CurrentLineNumber
        raise InputError(f"{file}:{line}: XML entities such as {name!r} are not expanded")

    def refuse_outside_entities() -> int:
        # Given a DTD that it has not read, expat would drop an unknown entity from an attribute.
        if found := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s#&;]+);", text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{file}:{line}: XML entities such as {found[1]!r} are not expanded")
        parser.NotStandaloneHandler = lambda: 1
        return 1

    parser.EntityDeclHandler = refuse_entity
    parser.NotStandaloneHandler = refuse_outside_entities
    document = text.lstrip()
    if document.startswith("<?xml") and len(document) < len(text):
        # XML forbids blank lines above its declaration; move them, to keep the line numbers.
        document = document.replace("?>", "?>" + text[: len(text) - len(document)], 1)
    else:
        document = text
    try:
        for start in range(0, len(document), _CHARACTERS_AT_ONCE):
            if start:
                checkpoint()
            parser.Parse(document[start : start + _CHARACTERS_AT_ONCE], False)
        parser.Parse("", True)
    except ExpatError as error:
        cause = ErrorString(error.code)
        raise InputError(f"{file}:{error.lineno}: not well-formed XML: {cause}") from None
    # Handlers and their parser hold each other, which would keep the text and all that was read.
    parser.StartElementHandler = parser.EndElementHandler = parser.CharacterDataHandler = None
    parser.EntityDeclHandler = parser.NotStandaloneHandler = None
