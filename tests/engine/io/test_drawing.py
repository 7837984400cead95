import json
import xml.etree.ElementTree as ET

import graphviz
import pytest

import mdd
from mdd.io.export import Labelled
from mdd.io.export.drawing import draw

AWKWARD = [
    "<script>",
    'a"b\\',
    "=SUM(A1)",
    "čerpadlo",
    "&lt;",
    "<<b>x</b>>",
    r"\N\l",
    "a:b",
    "node",
]


def texts(picture):
    svg = ET.fromstring(picture.pipe("svg"))
    lines = (text.text.strip() for text in svg.iter("{http://www.w3.org/2000/svg}text"))
    return list(filter(None, lines))


def layout(picture):
    found = json.loads(picture.pipe("json0"))
    nodes = {each["_gvid"]: each for each in found["objects"] if "pos" in each}
    return nodes, found.get("edges", [])


@pytest.fixture
def f():
    manager = mdd.Manager()
    x, y, z = (manager.variable(name, 3) for name in "xyz")
    return mdd.where(x == 0, z, mdd.where(x == 1, mdd.minimum(y, z), y >= 1))


def test_each_variable_has_a_rank_of_its_own_in_order(f):
    heights = {}
    for node in layout(f.to_graphviz())[0].values():
        key = node["label"] if node["label"] in "xyz" else "terminal"
        heights.setdefault(key, set()).add(float(node["pos"].split(",")[1]))
    assert all(len(each) == 1 for each in heights.values())
    x, y, z, terminal = (heights[key].pop() for key in ("x", "y", "z", "terminal"))
    assert x > y > z > terminal


def test_parallel_edges_are_merged_into_runs():
    x = mdd.Manager().variable("x", 6)
    picture = x.map([0, 1, 1, 0, 1, 2]).to_graphviz()
    assert isinstance(picture, graphviz.Digraph)
    assert sorted(edge["label"].strip() for edge in layout(picture)[1]) == ["0, 3", "1–2, 4", "5"]


def test_states_are_named_and_star_is_a_terminal():
    x = mdd.Manager().variable("pump", 3)
    picture = x.map([mdd.STAR, 1, 1]).to_graphviz(states={"pump": ["off", "slow", "full"]})
    assert sorted(texts(picture)) == ["*", "1", "off", "pump", "slow–full"]


@pytest.mark.parametrize("name", AWKWARD)
def test_names_appear_as_typed(name):
    x = mdd.Manager().variable(name, 2)
    subject = Labelled.of(x, {name: [name, "up"]})._replace(title=name, value_names={1: name})
    assert texts(draw(subject)).count(name) == 4


def test_control_characters_are_spelt_out():
    assert r"a\x00\x1b\nb" in texts(mdd.Manager().variable("a\0\x1b\nb", 2).to_graphviz())


def test_edges_are_weighted_and_never_rounded_to_certainty():
    x = mdd.Manager().variable("x", 3)
    picture = (x >= 1).to_graphviz(probabilities={"x": [1e-9, 0.5, 0.499999999]})
    assert {"1e-09", "0.999999999"} <= set(texts(picture))
    thin, thick = (float(edge["penwidth"]) for edge in layout(picture)[1])
    assert thin < 1 < 3 < thick


def test_the_path_of_one_state_is_highlighted(f):
    nodes, edges = layout(f.to_graphviz(highlight={"x": 1, "y": 1, "z": 2}))
    lit = [
        (nodes[edge["tail"]]["label"], edge["label"].strip(), nodes[edge["head"]]["label"])
        for edge in edges
        if edge.get("penwidth")
    ]
    assert sorted(lit) == [("x", "1", "y"), ("y", "1", "z"), ("z", "1–2", "1")]


def test_a_large_diagram_is_cut_and_says_so():
    manager = mdd.Manager()
    f = sum(manager.variable(f"x{i}", 2) for i in range(60)) >= 30
    picture = f.to_graphviz(max_nodes=10)
    assert len(layout(picture)[0]) == 11
    assert any(f"top 10 of {f.node_count:,} nodes" in text for text in texts(picture))
    assert not any("Cut" in text for text in texts(manager.variable("x0").to_graphviz()))


def test_many_values_are_cut_too():
    picture = mdd.Manager().variable("x", 5000).to_graphviz()
    assert len(layout(picture)[0]) < 100
    assert any("Cut" in text for text in texts(picture))


def test_constants_and_families_are_drawn():
    manager = mdd.Manager()
    x, y = manager.variable("x", 3), manager.variable("y", 2)
    assert texts(manager.constant(7).to_graphviz()) == ["7"]
    shown = texts(draw(Labelled.of_family(((x == 0) & (y == 1)).family(), ["x", "y"])))
    assert shown[1:] == ["x", "1", "0"]
    assert "at its best state" in shown[0]
    assert texts(draw(Labelled.of_family(x.family(9), ["x", "y"])))[1:] == ["0"]


def test_pictures_need_no_graphviz_program(f, tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("PATH", "")
    for suffix, start in {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}.items():
        f.to_graphviz().render(outfile=tmp_path / f"f.{suffix}")
        assert (tmp_path / f"f.{suffix}").read_bytes().startswith(start)
    assert f.to_graphviz().render("g", tmp_path, format="png") == str(tmp_path / "g.png")
    assert "<svg" in f._repr_svg_()
    assert "<svg" in f.to_graphviz()._repr_mimebundle_()["image/svg+xml"]
    assert capfd.readouterr().err == ""


def test_a_picture_takes_an_engine_and_checks_its_format(f):
    assert f.to_graphviz().pipe("plain", engine="neato") != f.to_graphviz().pipe("plain")
    with pytest.raises(mdd.InputError, match="did you mean 'svg'"):
        f.to_graphviz().pipe("svgg")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"highlight": {"x": 1}}, "depends on 'y'"),
        ({"highlight": {"x": 3}}, "no state 3"),
        ({"highlight": {"w": 0}}, "unknown variable"),
        ({"highlight": (0, 0, 0)}, "as a dict"),
        ({"states": {"x": 3}}, "dict of lists"),
        ({"states": {"x": ["a"]}}, "3 states, but 1 names"),
        ({"probabilities": {}}, "no probabilities"),
        ({"max_nodes": 0}, "max_nodes"),
    ],
)
def test_bad_options_are_refused(f, options, message):
    with pytest.raises(mdd.InputError, match=message):
        f.to_graphviz(**options)
