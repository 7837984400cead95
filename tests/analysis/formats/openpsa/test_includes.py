import pytest

import mdd
from mdd.analysis.formats.openpsa import includes
from mdd.analysis.formats.registry import read_models
from tests.analysis.formats.openpsa.support import (
    basic,
    data,
    document,
    gate,
    occurrences,
    over,
    scram,
    tag,
    tree,
)
from tests.tolerance import approx

LOGIC = tree(gate("top", over("or", "ab")))
DATA = data(a=0.1, b=0.2)
EITHER = approx({"top": 0.28})


def include(name):
    return tag("include", file=name)


def xinclude(name, *children, **attributes):
    namespace = {"xmlns:x": "http://www.w3.org/2001/XInclude"}
    return tag("x:include", *children, href=name, **namespace, **attributes)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "model" / "sub").mkdir(parents=True)
    return tmp_path / "model" / "model.xml"


@pytest.fixture
def write(path):
    def beside_the_model(name, text):
        (path.parent / name).write_text(text, encoding="utf-8")
        return path.parent / name

    return beside_the_model


@pytest.mark.parametrize("way", [include, xinclude])
@pytest.mark.parametrize("content", [DATA, document(DATA)])
def test_a_whole_model_or_a_part_is_included(load, write, way, content):
    write("data.xml", content)
    assert occurrences(load(LOGIC, way("data.xml"))) == EITHER


def test_includes_nest_anywhere_and_start_from_their_own_file(load, write, path):
    write("sub/my data.xml", tag("model-data", basic("a", xinclude("p.xml")), xinclude("../b.xml")))
    write("sub/p.xml", tag("float", value=0.1))
    write("b.xml", basic("b", 0.2))
    assert occurrences(load(LOGIC, xinclude("sub/my%20data.xml"))) == EITHER
    assert scram(path) == EITHER


@pytest.mark.parametrize(
    "pointer",
    ["xpointer(/opsa-mef/*[@name='D'])", "xpointer(//define-fault-tree[1])", "element(/1/2)"],
)
def test_a_pointer_picks_a_part(load, write, path, pointer):
    wanted = tree(basic("a", 0.1), basic("b", 0.2), name="D")
    write("data.xml", document(tag("label", "Data"), wanted, tree(basic("a", 0.9), name="E")))
    assert occurrences(load(LOGIC, xinclude("data.xml", xpointer=pointer))) == EITHER
    assert scram(path) == EITHER


@pytest.mark.parametrize("content", [DATA, document(DATA)])
def test_a_file_counts_once_however_it_is_reached(load, write, path, content):
    shared = write("data.xml", content)
    write("other.xml", document(include("data.xml")))
    assert occurrences(load(LOGIC, include("data.xml"), include("other.xml"))) == EITHER
    for files in ([path, shared], [shared, path]):
        assert occurrences(read_models(files)) == EITHER


def test_a_fallback_is_used_with_a_warning(load):
    with pytest.warns(mdd.InputWarning, match="no file 'gone.xml' to include, so its fallback"):
        assert occurrences(load(LOGIC, xinclude("gone.xml", tag("x:fallback", DATA)))) == EITHER


@pytest.mark.parametrize("way", [include, xinclude])
def test_nothing_outside_the_folder_is_read(load, write, path, way):
    outside = write("../model-data.xml", DATA)
    (path.parent / "link.xml").symlink_to(outside)
    (path.parent / "up").symlink_to(outside.parent)
    for name in ("../model-data.xml", outside, outside.as_uri(), "link.xml", "up/model-data.xml"):
        with pytest.raises(mdd.InputError, match=r"model.xml:4: .* outside the model's folder"):
            load(LOGIC, way(name))


def test_links_within_the_folder_and_to_it_are_followed(load, write, path):
    (path.parent / "link.xml").symlink_to(write("sub/data.xml", DATA))
    load(LOGIC, include("link.xml"))
    (alias := path.parent.with_name("alias")).symlink_to(path.parent)
    assert occurrences(read_models(alias / path.name)) == EITHER


@pytest.mark.parametrize(
    ("element", "message"),
    [
        (include("loop.xml"), "loop.xml:1: a cycle .*: model.xml -> loop.xml -> model.xml"),
        (include("bad.xml"), "bad.xml:2: the text '0.1'"),
        (include("sub"), ":4: there is no file 'sub'"),
        (include(""), ":4: <include> needs the name of a file"),
        (tag("include", href="data.xml"), ":4: the attribute 'href'"),
        (xinclude("data.xml", parse="text"), ":4: .* not supported with parse='text'"),
        (xinclude("data.xml", **{"xml:base": "sub/"}), ":4: .* under xml:base"),
        (xinclude("data.xml", xpointer="xpointer(id('a'))"), ":4: the xpointer .* not supported"),
        (xinclude("data.xml", xpointer="element(/1/9)"), ":4: the xpointer .* matches nothing"),
        (xinclude("data.xml", DATA), ":4: <model-data> is not supported in <x:include>"),
    ],
)
def test_a_mistake_is_named_where_it_stands(load, write, element, message):
    write("loop.xml", document(include("model.xml")))
    write("bad.xml", tag("model-data", "\n", basic("a", "0.1")))
    write("data.xml", DATA)
    with pytest.raises(mdd.InputError, match=message):
        load(LOGIC, element)


def test_files_that_double_each_other_meet_a_limit(load, write, monkeypatch):
    monkeypatch.setattr(includes, "MAX_INCLUSIONS", 100)
    for step in range(40):
        write(f"{step}.xml", tag("or", include(f"{step + 1}.xml") * 2))
    write("40.xml", over("or", "ab"))
    with pytest.raises(mdd.LimitError, match="inclusions are more than the limit"):
        load(tree(gate("top", include("0.xml"))), DATA)
