import io
import json

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd.io.export import Labelled, data


@st.composite
def tables(draw):
    shape = draw(st.lists(st.integers(1, 3), min_size=1, max_size=4))
    return np.random.default_rng(draw(st.integers(0, 999))).integers(0, 3, shape)


def diagram(table):
    return mdd.Manager().from_numpy(table, [f"x{i}" for i in range(table.ndim)])


def written(write, subject):
    file = io.BytesIO()
    write(subject, file)
    return file.getvalue()


def follow_graph(graph, node, state):
    while "variable" in graph.nodes[node]:
        wanted = state[int(graph.nodes[node]["variable"][1:])]
        (node,) = (to for _, to, s in graph.out_edges(node, data="state") if s == wanted)
    return graph.nodes[node]["value"]


def follow_json(document, state):
    node, tested = document["root"], set()
    while node < len(document["nodes"]):
        tested.add(variable := int(document["nodes"][node]["variable"][1:]))
        node = document["nodes"][node]["children"][state[variable]]
    (value,) = (each["value"] for each in document["terminals"] if each["id"] == node)
    return value, tested


@given(tables())
def test_every_form_holds_the_same_function(table):
    f = diagram(table)
    graph = f.to_networkx()
    graphml = nx.parse_graphml(written(data.write_graphml, Labelled.of(f)), force_multigraph=True)
    document = json.loads(written(data.write_json, Labelled.of(f)))
    assert len(graph) == f.node_count + len(f.values)
    for state, value in np.ndenumerate(table):
        assert follow_graph(graph, 0, state) == follow_graph(graphml, "0", state) == value
        assert follow_json(document, state)[0] == value


@given(tables())
def test_a_family_holds_the_same_vectors(table):
    subject = Labelled.of_family(diagram(table).family(1), [f"x{i}" for i in range(table.ndim)])
    document = json.loads(written(data.write_json, subject))
    assert document["skipped"] == "best"
    for state, value in np.ndenumerate(table):
        end, tested = follow_json(document, state)
        at_best = all(i in tested or s == table.shape[i] - 1 for i, s in enumerate(state))
        assert (end == 1 and at_best) == (value == 1)


def test_star_and_awkward_names_survive():
    f = mdd.Manager().variable('<a"\0>', 2).map([mdd.STAR, 1])
    graph = nx.parse_graphml(written(data.write_graphml, Labelled.of(f)))
    assert [label for _, label in graph.nodes(data="label")] == [r'<a"\x00>', "*", "1"]
    document = json.loads(written(data.write_json, Labelled.of(f)))
    assert (document["nodes"][0]["variable"], document["terminals"][0]["value"]) == ('<a"\0>', "*")
