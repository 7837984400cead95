"""Telling the Windows code pages apart.

A model holds only a few words outside ASCII, too few for charset-normalizer's statistics to tell
one Latin code page from another. So the words are first checked against each language's alphabet.
"""

import re
from contextlib import suppress
from itertools import islice

lazy from charset_normalizer import from_bytes

_ALPHABETS = {
    "cp1252": ("äöüß", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòóù", "åäæéöø"),
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("âçğıİîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# The second byte of an East Asian character may be any from @ up.
_WORD = rb"(?<![@-~])[@-~]*+[\x80-\xff][@-\xff]*"
_SIGNS = "\u00a0°µ²³§©®™€£±×·–—‘’‚“”„«»…"
# What Central European words turn into when they are read as Western ones.
_NOT_WESTERN = r"è[aeiouyáí]|\bè\w|èk|\w[ìù]\w|[pt]ø[eií]|æ\b|[^\W\d][³][^\W\d]|\b³\w|£[a-z]"
_CYRILLIC_WORD = r"[А-ЯЁЄІЇҐЎ]?[а-яёєіїґў]+|[А-ЯЁЄІЇҐЎ]+"
_OTHER_PAGES = ["cp932", "gbk", "cp949", "cp950", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]


def likeliest_code_page(data: bytes) -> str | None:
    """The code page in which the bytes read best; none if they are damaged UTF-8, or no text."""
    tokens = list(dict.fromkeys(word[0] for word in islice(re.finditer(_WORD, data), 5000)))
    if b"\0" in data[:4096] or 2 * sum(_decodes(x, "utf-8") for x in tokens) >= len(tokens):
        return None
    sample = b" ".join(tokens)
    readings = {}
    for page in [*_ALPHABETS, *_OTHER_PAGES]:
        with suppress(UnicodeDecodeError):
            readings[page] = sample.decode(page)
    ranked = [page for page, words in readings.items() if _is_one_language(page, words)]
    if not ranked and re.search(rb"(?:[\x80-\xff][@-\xff]){2}[\x80-\xff]|[\x80-\xff]{4}", sample):
        ranked = [match.encoding for match in from_bytes(sample, cp_isolation=_OTHER_PAGES)]
    return next((page for page in [*ranked, *readings] if _decodes(data, page)), None)


def _is_one_language(page: str, words: str) -> bool:
    if page == "cp1251":
        runs = [run for run in re.findall(r"[^\W\d]+", words) if not run.isascii()]
        return bool(runs) and all(re.fullmatch(_CYRILLIC_WORD, run) for run in runs)
    if page == "cp1252" and re.search(_NOT_WESTERN, words.lower()):
        return False
    if re.search(r"[^\x00-\x7f]{5}|\b[^\x00-\x7f]{3,}\b", words):
        return False
    letters = {character for character in words if not character.isascii()} - set(_SIGNS)
    return any(letters <= set(each + each.upper()) for each in _ALPHABETS.get(page, ()))


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True
