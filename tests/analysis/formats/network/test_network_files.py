from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

EXAMPLES = Path(__file__).parents[4] / "examples"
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
            assert found.state_probabilities() == approx(expected, rel=1e-12)


def test_the_example_with_defaults_and_nodes_that_fail():
    both = 0.9 * (1 - 0.01**2) ** 2 + 0.1 * (1 - (1 - 0.99**2) ** 2)
    expected = 0.999**2 * both + 2 * 0.999 * 0.001 * 0.99**2
    system = ra.load(EXAMPLES / "backbone.graphml", terminals="west, east")
    assert system.availability() == approx(expected, rel=1e-12)


def test_the_example_of_a_flow():
    system = ra.load(EXAMPLES / "pipes.csv", terminals="well,town", capacity="capacity")
    assert system.performance.tolist() == [0, 20, 40, 60, 80, 100]
    assert system.availability(demand=100) == approx(0.9 * 0.95 * 0.98**2)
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
    assert load(name, text).availability() == approx(TRIANGLE)


@pytest.mark.parametrize("slip", ["B", "b.", "ｂ"])
def test_a_slip_in_a_name_is_pointed_out(load, slip):
    with pytest.warns(mdd.InputWarning, match=f":3: '{slip}' and 'b' are read as two different"):
        assert load("n.csv", f"source,target,p\na,b,1\n{slip},c,1\n").availability() == 0


def test_a_workbook(tmp_path):
    rows = pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, 3], "p": [0.9, 0.8, 0.5]})
    rows.to_excel(tmp_path / "n.xlsx")
    assert ra.load(tmp_path / "n.xlsx", terminals=[1, 3]).availability() == approx(TRIANGLE)


def test_without_probabilities_nothing_is_assumed(load):
    assert not load("n.edges", "a b\nb c\n").has_probabilities
    given = load("n.edges", "a b\nb c\n", probability="0.9", node_probability="50%")
    assert given.availability() == approx(0.81 / 8)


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
    assert system.availability() == approx(TRIANGLE)
    assert system.components[1].name == "main #2"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.edges", "source target p\na b 0.9\n#a b 0.7\nb c 0.8 # old\na c 0.5#new\n# end\n"),
        ("n.edges", "# from to unavailability\na b 0.1\nb c 0.2\na c 0.5\n"),
        ("n.edges", "a b 0,9\nb c 0,8\na c 0,5\n"),
        ("n.edges", "a,b,0.9\nb,c,0.8\na,c,0.5\n"),
        ("n.edges", "a,b,{'p': 0.9, 'km': 2}\nb,c,{'p': 0.8}\na,c,{'P': 0.5}\n"),
        ("n.edges", "a\tNew York\t0.9\nNew York\tc\t0.8\na\tc\t0.5\n"),
        (
            "n.edges",
            "a b {'p': np.float64(0.9), 'n': np.int64(2), 'ok': np.True_}\n"
            "b c {'p': array([0.2, 0.8])}\na c {'p': [np.float32(0.5), np.float32(0.5)]}\n",
        ),
        ("n.txt", "source target p\na b 0.9\nb c 0.8#old\n#a b 1\na c 0.5\n"),
        ("n.edges", "% undirected\na b 0.9\n//a b 1\nb c 0.8\na c 0.5\n"),
        ("n.txt", "a b 0.9\nb c 0.8 # old\na c 0.5\n"),
        ("n.csv", "a, b, 0.9\nb, c, 0.8\na, c, 0.5\n"),
        ("n.csv", 'a;"x;y";0,9\n"x;y";c;0,8\na;c;0,5\n'),
        ("n.csv", "a,#1,0.9\n#1,c,0.8\n#a,c,0.3\na,c,0.5\n"),
        ("n.csv", "#,source,target,p\n1,a,#1,0.9\n2,#1,c,0.8\n3,a,c,0.5\n"),
        ("n.csv", "source,target,p\na,#1,0.9\n#1,c,0.8\na,c,0.5\n"),
        ("n.csv", "source,target,Unavailability (%)\na,b,10\nb,c,20\na,c,50\n"),
        ("n.csv", "source,target,p,p_fail\na,b,0.9,0.1\nb,c,,0.2\na,c,0.5,\n"),
        ("n.csv", "source,target,unreliability\na,b,0\nb,c,0.2\na,c,0.5\nb,,0.1\n"),
        ("n.csv", "source,target,type,p\na,b,fibre,0.9\nc,b,radio,0.8\nc,a,,0.5\n"),
        (
            "n.csv",
            "Source,Target,Type,p\nb,a,Undirected,.9\nb,c,Directed,.8\na,c,,.5\nc,a,Directed,1",
        ),
        ("n.csv", "from,to,one-way,p\nb,a,no,.9\nb,c,yes,.8\na,c,yes,.5\nc,a,yes,1\n"),
    ],
)
def test_more_ways_to_list_links(load, name, text):
    assert load(name, text).availability() == approx(TRIANGLE)


@pytest.mark.parametrize("name", ["n.edges", "n.csv"])
def test_links_without_a_header_or_probabilities(load, name):
    assert load(name, "a,b\nb,c\n", probability=0.5).availability() == 0.25


@pytest.mark.parametrize(("name", "mark"), [("n.edges", " "), ("n.csv", ",")])
@pytest.mark.parametrize(
    "foot", ["\nDrawn by Eva, in May", "Total~~2.2", "Total~3~2.2", "Approved"]
)
def test_a_note_below_links_without_a_header(load, name, mark, foot):
    with pytest.warns(mdd.InputWarning, match="a note below the links"):
        system = load(name, f"a~b~0.9\nb~c~0.8\na~c~0.5\n{foot}\n".replace("~", mark))
    assert system.availability() == approx(TRIANGLE)


def test_a_row_that_is_read_as_a_node_is_named_beside_the_results(load):
    system = load("n.csv", "source,target,p\na,b,1\nb,c,1\nb,,0.9\n")
    assert system.model.assumptions[-1].endswith("not a link: 'b'.")


def test_a_comment_needs_no_space(load):
    assert load("n.edges", "a c\na b\nb c#main\n", probability=0.5).availability() == 0.625


@pytest.mark.parametrize(("name", "mark"), [("n.edges", " "), ("n.csv", ",")])
@pytest.mark.parametrize("ends", [("source", "target"), ("from", "to"), ("u", "v")])
def test_a_first_link_between_nodes_named_like_columns(load, name, mark, ends):
    text = "{0} {1} 0.5\n{0} b 0.9\nb {1} 0.8\n".format(*ends).replace(" ", mark)
    assert load(name, text, terminals=ends).availability() == approx(TRIANGLE)


def test_a_first_line_that_may_be_a_link_or_the_header(load):
    text, options = "source target\nsource b\nb target\n", {"terminals": "all", "probability": 0.5}
    with pytest.raises(mdd.InputError, match=r":1: 'source target' may be the header.*--header"):
        load("n.edges", text, **options)
    assert len(load("n.edges", text, header=1, **options).components) == 2
    assert len(load("n.edges", "from to\n" + text, **options).components) == 3


def test_a_tiny_unavailability_keeps_its_digits(load):
    text = "source,target,unavailability\na,c,1e-20\n"
    graph = nx.Graph([("a", "c", {"unavailability": 1e-20})])
    assert load("n.csv", text).unavailability() == approx(1e-20)
    assert load("n.csv", text, probability="unavailability").unavailability() == approx(1e-20)
    assert ra.network(graph, None, "unavailability").unavailability() == approx(1e-20)


@pytest.mark.parametrize(
    ("cells", "performance"),
    [
        ("2\xa0400,0.5", [0, 2400]),
        ("2'400,0.5", [0, 2400]),
        ("[2 400],0.5 0.5", [2, 400]),
        ("50 100,0.5 0.5", [50, 100]),
    ],
)
def test_a_capacity_with_one_reading(load, cells, performance):
    system = load("n.csv", f"source,target,mw,p\na,c,{cells}\n", capacity="mw")
    assert system.performance.tolist() == performance


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("source,target,mw,p\na,c,2 400,0.9\n", {"capacity": "mw"}, ":2: .*one number or a list"),
        ("source,target,p\na,c,0.9\n", {"capacity": "2 400"}, ": .*one number or a list"),
        ("source,target,p,unavailability\na,c,0.9,0.2\n", {}, ":2: .* do not agree"),
        ("source,target,Type\na,c,Directed\na,c,Direkted\n", {}, ":3: 'Type' is 'Direkted'"),
        ("source,target,p\na,c,0.9\na,#BEZUG!,0.5\n", {}, ":3: column 'target' holds"),
        ("a,c,0.9\n#REF!,c,0.5\n", {}, ":2: a node is needed"),
        ("start,end\na,c\n", {}, ":1: an edge list needs the columns"),
        ("Bus 1,Bus 2\nBus 2,Bus 3\n", {}, ":1: .*--delimiter"),
    ],
)
def test_what_has_no_one_reading_is_refused(load, text, options, message):
    with pytest.raises(mdd.InputError, match=rf"n\.csv{message}"):
        load("n.csv", text, **options)


DRAWN = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns"
xmlns:y="http://www.yworks.com/xml/graphml">
<key id="e" for="edge" attr.name="p" attr.type="double"><default>0.5</default></key>
<key id="n" for="node" attr.name="p" attr.type="double"><default>0.9</default></key>
<key id="g" for="node" yfiles.type="nodegraphics"/><graph edgedefault="undirected">
<node id="n0"><data key="g"><y:ShapeNode><y:NodeLabel>a</y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="n">0.8</data>
<data key="g"><y:ShapeNode><y:NodeLabel>c<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"><data key="e"/></edge></graph></graphml>"""


def test_defaults_and_drawn_labels_from_the_file_and_through_networkx(load):
    assert load("n.graphml", DRAWN).availability() == approx(0.36)
    assert ra.network(nx.parse_graphml(DRAWN), ["a", "c"]).availability() == approx(0.36)


def test_nodes_may_name_their_probability_otherwise(load):
    text = DRAWN.replace('node" attr.name="p"', 'node" attr.name="unavailability"')
    assert load("n.graphml", text).availability() == approx(0.01)
    assert load("n.graphml", text, probability=1).availability() == approx(0.02)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('key="n">', 'key="m">', ":7: no <key> declares 'm'"),
        ("0.8</data>", '0.8</data><data key="n">0.7</data>', ":7: 'p' is given twice"),
        (">0.8<", "><value>0.8</value><", ":7: 'p' is '<value>'"),
        ('id="n" for="node"', 'id="n" for="nodes"', ":4: a <key> cannot be for 'nodes'"),
        ("</graph>", '</graph><key id="late"/>', ":9: a <key> must stand above"),
    ],
)
def test_data_that_would_be_lost_is_refused(load, old, new, message):
    with pytest.raises(mdd.InputError, match=message):
        load("n.graphml", DRAWN.replace(old, new))


def test_a_graph_whose_links_state_their_direction():
    links = [("c", "a", {"Type": "Undirected", "p": 0.5}), ("c", "b", {"Type": "Directed", "p": 1})]
    assert ra.network(nx.DiGraph(links), ["a", "b"]).availability() == 0.5
    with pytest.raises(mdd.InputError, match="use a DiGraph"):
        ra.network(nx.Graph(links), ["a", "b"])


def test_links_that_are_listed_from_both_ends(load):
    text = "from,to,p\na,b,0.9\nb,a,0.9\nb,c,0.8\nc,b,0.8\n"
    with pytest.warns(mdd.InputWarning, match="n.csv: Every link is listed in both directions"):
        assert "two parallel links" in load("n.csv", text).model.assumptions[-1]
    assert load("n.csv", text, directed=True).availability() == approx(0.72)
    assert load("n.csv", text + "a,c,0\n").availability() == approx(0.99 * 0.96)


@pytest.mark.parametrize("ends", ["Node A,Node B", "node_a,node_b", "Origin,Destination"])
def test_other_names_for_the_ends(load, ends):
    system = load("n.csv", f"{ends},p\na,b,0.9\nb,c,0.8\na,c,0.5\n")
    assert system.availability() == approx(TRIANGLE)
