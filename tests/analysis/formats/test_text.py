import codecs

import pytest

import mdd
from mdd.analysis.formats import limits
from mdd.analysis.formats.text import decode, read_text

TEXT = "component,p0\nčerpadlo,0.5\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_encodings_and_line_ends(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("cp1252", "Kühlung,Rückschlagventil"),
        ("cp1252", "chaudière,pompe à chaleur"),
        ("cp1252", "válvula,señal"),
        ("cp1252", "køler,måler"),
        ("cp1252", "flow m³,20 °C"),
        ("cp1250", "čerpadlo,ventil"),
        ("cp1250", "nádrž,čerpadlo,ohřívač"),
        ("cp1250", "zawór,łożysko"),
        ("cp1250", "szivattyú,hűtő"),
        ("cp1251", "Насос,клапан"),
        ("cp1254", "soğutucu,ısıtıcı"),
        ("cp932", "ポンプ,バルブ,非常用発電機"),
    ],
)
def test_a_code_page_is_recognised_and_reported(page, words):
    text = f"a,b\n{words}\n"
    with pytest.warns(mdd.InputWarning, match=rf"f:2: not UTF-8, so read as {page}.*--encoding"):
        assert decode(text.encode(page), "f") == text


def test_a_named_encoding_is_used_without_a_warning():
    assert decode(TEXT.encode("iso-8859-2"), "f", "iso-8859-2") == TEXT


def test_a_byte_order_mark_outranks_the_named_encoding():
    assert decode(codecs.BOM_UTF8 + TEXT.encode(), "f", "cp1252") == TEXT


@pytest.mark.parametrize(("declared", "used"), [("ISO-8859-2", "iso-8859-2"), ("UTF-16", "utf-8")])
def test_an_xml_declaration(declared, used):
    text = f'<?xml version="1.0" encoding="{declared}"?><č/>'
    assert decode(text.encode(used), "f") == text


def test_damaged_utf8_is_not_read_as_a_code_page():
    data = "nádrž\nčerpadlo\n".encode() + "kühler\n".encode("cp1252")
    with pytest.raises(mdd.InputError, match=r"f:3: the byte 0xfc .*encoding= \(--encoding\)"):
        decode(data, "f")


@pytest.mark.parametrize("encoding", ["klingon", "rot13", "hex"])
def test_an_unknown_encoding(encoding):
    with pytest.raises(mdd.InputError, match="unknown encoding"):
        decode(b"a", "f", encoding)


def test_files_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(mdd.InputError, match="cannot read"):
            read_text(path)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(mdd.LimitError, match="bytes are more than the limit"):
        read_text(tmp_path / "huge.csv")
