"""Showing text that a user wrote."""

import re

# Control characters, marks that reverse the text around them, and what XML cannot hold.
_UNPRINTABLE = "[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def printable(text: str) -> str:
    r"""The text with what a terminal or a picture would act on spelt out, such as ``\x1b``."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda found: ascii(found[0])[1:-1], text)
