from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import mdd
from mdd import analysis as ra

EXAMPLES = Path(__file__).parents[3] / "examples"
TRIANGLE = 1 - 0.5 * (1 - 0.9 * 0.8)


@pytest.fixture
def load(tmp_path):
    def load(name, text, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return ra.load(tmp_path / name, **{"terminals": ["a", "c"], **options})

    return load


def graphml(body, head=""):
    return f'{head}<graphml>\n<graph edgedefault="undirected">\n{body}</graph></graphml>'


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, kind):
    graph = kind(nx.gnm_random_graph(6, 20, seed=1, directed=True))
    graph.add_edges_from([(0, 1), (2, 2)])
    for number, (*_, data) in enumerate(graph.edges(data=True)):
        data.update(p=0.5 + number / 50, mw=1 + number % 2)
    nx.write_edgelist(graph, tmp_path / "g.edgelist")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    directed = {"directed": graph.is_directed()}
    sources = [(tmp_path / "g.graphml", {}), (tmp_path / "g.edgelist", directed)]
    for source, more in [*sources, (nx.to_pandas_edgelist(graph), directed)]:
        for terminals, options in [(None, {}), ([0, 3, 5], {}), ([0, 5], {"capacity": "mw"})]:
            found = ra.load(source, terminals=terminals or "all", **options, **more)
            expected = ra.network(graph, terminals, **options).state_probabilities()
            assert found.state_probabilities() == pytest.approx(expected, rel=1e-12)


def test_the_example_with_defaults_and_nodes_that_fail():
    both = 0.9 * (1 - 0.01**2) ** 2 + 0.1 * (1 - (1 - 0.99**2) ** 2)
    expected = 0.999**2 * both + 2 * 0.999 * 0.001 * 0.99**2
    system = ra.load(EXAMPLES / "backbone.graphml", terminals="west, east")
    assert system.availability() == pytest.approx(expected, rel=1e-12)


def test_the_example_of_a_flow():
    system = ra.load(EXAMPLES / "pipes.csv", terminals="well,town", capacity="capacity")
    assert system.performance.tolist() == [0, 20, 40, 60, 80, 100]
    assert system.availability(demand=100) == pytest.approx(0.9 * 0.95 * 0.98**2)
    assert [c.name for c in system.components] == ["riser", "bypass", "main A", "main B"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.csv", "source,target,p\na,b,0.9\nb,c,0.8\na,c,0.5\n"),
        ("n.csv", "\ufeffLinks\n\n To ;FROM;Availability\r\nb;a;0,9\r\nc;b;0,8\r\nc;a;0,5\r\n"),
        ("n.tsv", "u\tv\treliability\na\tb\t90%\nb\tc\t80 %\na\tc\t50%\n"),
        ("n.csv", "source,target,P (%),km\na,b,90,x\nb,c,80,\na,c,50,3\n"),
        ("n.csv", "source,target,p\na,b,1\nb,c,0.8\na,c,0.5\nb,,0.9\n"),
        ("n.csv", 'source,target,p\na,b,"[0.1, 0.9]"\nb,c,0.2|0.8\na,c,0.5 0.5\n'),
        ("n.csv", "source,target,p,directed\na,b,.9,yes\nc,b,.8,\na,c,.5,TRUE\nc,a,.7,1\n"),
        ("n.edges", "# a comment\na b 0.9\n\nb\tc 0.8\n a c 0.5\n"),
        ("n.edges", "source target p\na b 0.9\nb c 0.8\na c 0.5\n"),
    ],
)
def test_edge_lists_as_people_write_them(load, name, text):
    assert load(name, text).availability() == pytest.approx(TRIANGLE)


@pytest.mark.parametrize("slip", ["B", "b.", "ｂ"])
def test_a_slip_in_a_name_is_pointed_out(load, slip):
    with pytest.warns(mdd.InputWarning, match=f":3: '{slip}' and 'b' are read as two different"):
        assert load("n.csv", f"source,target,p\na,b,1\n{slip},c,1\n").availability() == 0


def test_a_workbook(tmp_path):
    rows = pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, 3], "p": [0.9, 0.8, 0.5]})
    rows.to_excel(tmp_path / "n.xlsx")
    assert ra.load(tmp_path / "n.xlsx", terminals=[1, 3]).availability() == pytest.approx(TRIANGLE)


def test_without_probabilities_nothing_is_assumed(load):
    assert not load("n.edges", "a b\nb c\n").has_probabilities
    given = load("n.edges", "a b\nb c\n", probability="0.9", node_probability="50%")
    assert given.availability() == pytest.approx(0.81 / 8)


def test_labels_one_way_links_and_a_drawing_programs_elements(load):
    text = """<graphml xmlns:y="y"><key id="l" for="node" attr.name="label"/>
    <graph edgedefault="directed"><desc>text</desc>
    <edge source="0" target="1" directed="false"/><edge source="0" target="1"/>
    <node id="0"><data key="l">c</data><data key="g"><y:Shape><node/>x</y:Shape></data></node>
    <node id="1"><data key="l">a</data><port name="in"/></node></graph></graphml>"""
    assert load("n.graphml", text, probability=0.5).availability() == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml("", '<!DOCTYPE g [<!ENTITY a "b">]>'), ":1: XML entities such as 'a'"),
        (graphml('<node id="&x;"/>', '<!DOCTYPE g SYSTEM "absent.dtd">'), ":3: XML entities"),
        (graphml("<hyperedge/>"), ":3: <hyperedge> is not supported in <graph>"),
        (graphml('<node id="a"><graph/></node>'), ":3: <graph> is not supported in <node>"),
        (graphml("</graph><graph>"), ":3: the file holds more than one <graph>"),
        (graphml('<node id="a"/>\n<node id="a"/>'), ":4: there are two nodes 'a'"),
        (graphml('<node id="a"/><edge source="a" target="A"/>'), ":3: unknown node 'A'; did"),
        (graphml('<edge source="a"/>'), ":3: <edge> needs the attribute 'target'"),
        (graphml('<edge directed="maybe"/>'), ":3: directed must be one of"),
        (graphml("<node"), ":3: not well-formed"),
        ("<svg/>", ":1: not GraphML"),
        ("<graphml/>", ": there is no <graph>"),
    ],
)
def test_mistakes_in_graphml(load, text, message):
    with pytest.raises(mdd.InputError, match=rf"n\.graphml{message}"):
        load("n.graphml", text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,y,p\na,c,1\n", {}, ":1: an edge list needs the columns source and target"),
        ("source,target,p\na,b,1\nb,c,\n", {}, ":3: link 'b-c' has no 'p'"),
        ("source,target,p\na,b,1\nb,c,high\n", {}, ":3: 'p' is 'high', where a number"),
        ("source,target,p\na,b,1\nb,c,90\n", {}, ":3: the availability of 'b-c' must be"),
        ("source,target,p\na,c,1\nd,,1\n", {}, ":3: the row has no target"),
        ("source,target,p\na,c,1\n,c,1\n", {}, ":3: column 'source' is empty"),
        ("source,target,p\na,b,1\n", {}, ": unknown node 'c'"),
        ("source,target,p,reliability\na,c,1,1\n", {}, ": the links have 'p', 'reliability'"),
        ("source,target,up\na,c,1\n", {"probability": "upp"}, ": 'upp' is no attr.*mean 'up'"),
        ("source;target;mw\na;c;1,250\n", {"capacity": "mw"}, ":2: .* decimal= "),
        ("source,target\na,c\n", {"terminals": None, "directed": True}, ": .* give terminals="),
    ],
)
def test_mistakes_in_tables(load, text, options, message):
    with pytest.raises(mdd.InputError, match=rf"n\.csv{message}"):
        load("n.csv", text, **options)


@pytest.mark.parametrize(
    "line", ["a", "a c 1 2", "a c {'p': print()}", "a c {1}", "a c " + "{" * 999]
)
def test_mistakes_in_bare_lines(load, line):
    with pytest.raises(mdd.InputError, match=r"n\.edges:2: "):
        load("n.edges", f"a c\n{line}\n")


def test_a_line_of_an_edge_list_may_end_in_a_comment(load):
    lines = "a b 0.9 # {old}\nb c {'p': 0.8, 'name': 'main #2'}  # new\na c 0.5\t#spare\n"
    system = load("n.edges", lines)
    assert system.availability() == pytest.approx(TRIANGLE)
    assert system.components[1].name == "main #2"
