"""Network formats, workbooks and archives, in the dialects of the tools that write them."""

import bz2
import gzip
import io
import json
import lzma
import pickle

import networkx as nx
import openpyxl
import pytest

from fairviz.errors import FairvizError
from tests.io.helpers import (
    EDGE_CSV,
    EDGES,
    GROUPS,
    NODE_CSV,
    TEAMS,
    UNWEIGHTED,
    WEIGHTED,
    edge_rows,
    edges_of,
    groups_of,
    network,
    node_rows,
    noted,
    read,
    refused,
    workbook,
    zipped,
)

D3 = {
    "nodes": [{"id": str(node), "team": team} for node, team in TEAMS.items()],
    "links": [{"source": str(a), "target": str(b), "value": w} for a, b, w in EDGES],
}
VERTICES = "*Vertices 8\n" + node_rows('{a} "{a}" 0.1 0.2 ellipse ic Red team {t}')
TEXTS = {
    "GraphML, networkx": "\n".join(nx.generate_graphml(network())),
    "GraphML, igraph": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key id="v_team" for="node" attr.name="team" attr.type="string"/>'
    '<key id="v_age" for="node" attr.name="age" attr.type="double"/>'
    '<key id="e_weight" for="edge" attr.name="weight" attr.type="double"/><graph id="G">'
    + node_rows('<node id="{a}"><data key="v_team">{t}</data><data key="v_age">NaN</data></node>')
    + edge_rows('<edge source="{a}" target="{b}"><data key="e_weight">{w}</data></edge>')
    + "</graph></graphml>",
    "GraphML, Gephi with a DTD and the edges first": '\n<?xml version="1.0"?>'
    '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml>'
    '<key attr.name="Weight" for="edge" id="weight"><default>1.0</default></key>'
    '<key attr.name="r" for="node" id="r"/><key for="node" id="team"/><graph>'
    + edge_rows('<edge source="{a}" target="{b}"><data key="weight">{w}</data></edge>').replace(
        '<data key="weight">1.0</data>', ""
    )
    + node_rows('<node id="{a}"><data key="team">{t}</data><data key="r">{a}</data></node>')
    + "</graph></graphml>",
    "GEXF 1.1": "\n".join(nx.generate_gexf(network(), version="1.1draft")),
    "GEXF 1.2": "\n".join(nx.generate_gexf(network(), version="1.2draft")),
    "GEXF 1.3": "\n".join(nx.generate_gexf(network(), version="1.3")),
    "GML, Newman": 'Creator "x"\ngraph\n[\n'
    + node_rows('node\n[\nid {a} # a comment\nteam "{t}" graphics [ x 1 Line [ y 2 ] ] ]')
    + edge_rows("edge [ source {a} target {b} value {w} ]")
    + "]",
    "JSON, networkx": json.dumps(nx.node_link_data(network(), edges="edges")),
    "JSON, networkx links": json.dumps(nx.node_link_data(network(), edges="links")),
    "JSON, adjacency": json.dumps(nx.adjacency_data(network())),
    "JSON, Cytoscape": json.dumps(nx.cytoscape_data(network())),
    "JSON, D3": json.dumps(D3),
    "JSON, positions beside ids": json.dumps(
        {**D3, "links": [{"source": a - 1, "target": b - 1, "weight": w} for a, b, w in EDGES]}
    ),
    "JSON, nodes as ends": json.dumps(
        {
            **D3,
            "links": [{"source": {"id": a}, "target": {"id": b}, "value": w} for a, b, w in EDGES],
        }
    ),
    "JSON, lists": json.dumps({"graph": {"nodes": TEAMS, "edges": EDGES}}),
    "Pajek, networkx": "\n".join(nx.generate_pajek(network())),
    "Pajek, arcs": "% a comment\n*Network x\n"
    + VERTICES
    + '*Arcs :1 "knows"\n'
    + edge_rows("{b} {a} {w} c Blue"),
    "Pajek, matrix": VERTICES
    + "*Matrix\n"
    + nx.to_pandas_adjacency(network()).to_csv(sep=" ", header=False, index=False),
    "Pajek, project": "*Network x\n*Vertices 8\n*Edges\n"
    + edge_rows("{a} {b} {w}")
    + "*Partition team.clu\n*Vertices 8\n"
    + node_rows("{t}")
    + "*Permutation p\n*Vertices 8\n"
    + node_rows("{a}")
    + "*Network y\n*Vertices 2\n*Edges\n1 2 9\n",
}


@pytest.mark.parametrize("form", TEXTS)
def test_a_format_is_known_by_its_content(form):
    graph = read(TEXTS[form], name="network.txt", group=None if "Cytoscape" not in form else "team")
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_yed_labels_and_nested_graphs():
    graph = read(
        '<graphml xmlns:y="http://www.yworks.com/xml/graphml">'
        '<key id="d0" for="node" yfiles.type="nodegraphics"/>'
        '<key id="d1" for="node" attr.name="team"/>'
        '<graph edgedefault="directed"><node id="n0"><graph>'
        '<node id="n0::n0"><data key="d1"><![CDATA[R&D]]></data><data key="d0"><y:ShapeNode>'
        "<y:NodeLabel>Ann<y:LabelModel/>\n </y:NodeLabel></y:ShapeNode>"
        "</data></node></graph></node>"
        '<node id="n1"><data key="d1">Sales</data></node><edge source="n0::n0" target="n1"/>'
        "</graph></graphml>",
        group="team",
    )
    assert groups_of(graph) == {"n0::n0": "R&D", "n1": "Sales"}
    assert graph.attributes["label"] == ("Ann", "")
    assert noted(graph, "Made 1 directed edge undirected")


def test_declared_xml_encoding():
    text = '<?xml version="1.0" encoding="KOI8-R"?>' + TEXTS["GraphML, igraph"].replace("red", "ж")
    assert read(text.encode("koi8-r")).groups == ("blue", "ж")


def test_gml_strings():
    text = 'graph [ node [ id 1 label "Zo&#235; &amp; [x] # y" g "a" ]'
    text += ' node [ id 2 label "%s" g "b" ] edge [ source 1 target 2 ] ]'
    assert read(text % "C:\\", group="g").attributes["label"] == ("Zoë & [x] # y", "C:\\")
    assert read(text % 'a \\"b\\"', group="g").attributes["label"][1] == 'a "b"'


def test_a_node_table_joins_a_network_by_its_labels():
    text = "\n".join(nx.generate_gml(nx.Graph([("Ann", "Bob"), ("Bob", "Cy")])))
    graph = read(text, "name,g\nCy,x\nAnn,x\nBob,y\n")
    assert groups_of(graph) == {"0": "x", "1": "y", "2": "x"}


def test_pajek_lists_and_two_modes():
    lists = "*Vertices 8\n*Arcslist\n1 2 3\n2 3 4\n3 4\n*Edgeslist\n5 4 6 7\n7 6 8\n"
    assert edges_of(read(lists, NODE_CSV)) == UNWEIGHTED
    two_modes = '*Vertices 3 1\n1 "Ann Lee"\n2 "p"\n3 "q"\n*Matrix\n2 0\n'
    graph = read(two_modes, "*Vertices 3\n1\n2\n2\n")
    assert edges_of(graph) == {("Ann Lee", "p"): 2}
    assert groups_of(graph) == {"Ann Lee": "1", "p": "2", "q": "2"}


def test_json_keeps_every_digit():
    a, b = 123456789012345678901, 123456789012345678902
    text = json.dumps({"nodes": [{"id": a, "g": 0}, {"id": b, "g": 1}], "links": [[a, b]]})
    assert read(text).ids == (str(a), str(b))


def test_json_records_are_a_table():
    assert edges_of(read(json.dumps(D3["links"]), json.dumps(D3["nodes"]))) == WEIGHTED
    assert edges_of(read("\n".join(map(json.dumps, D3["links"])), NODE_CSV)) == WEIGHTED


EDGE_SHEET = [("from", "to", "weight"), *EDGES]
NODE_SHEET = [("id", "team"), *TEAMS.items()]
PACKED = {
    "gz": gzip.compress(TEXTS["GEXF 1.2"].encode()),
    "bz2": bz2.compress(TEXTS["GML, Newman"].encode()),
    "xz": lzma.compress(TEXTS["JSON, D3"].encode()),
    "zip": zipped(
        {
            "x/b.csv": EDGE_CSV,
            "x/a.csv": NODE_CSV,
            "x/README.txt": "Hello",
            "__MACOSX/x/._b.csv": b"\0\5",
        }
    ),
    "zip without headers": zipped(
        {"a.txt": node_rows(), "b.txt.gz": gzip.compress(edge_rows().encode())}
    ),
    "zip with a note": zipped(
        {
            "g.gml": TEXTS["GML, Newman"],
            "g.txt": "A network of friends, by\nsomeone who knew them.\n",
        }
    ),
    "workbook": workbook({"About": [("Made in May",)], "A": NODE_SHEET, "B": EDGE_SHEET, "C": []}),
    "offset tables": workbook(
        {"A": [(), (None, "Title"), *((None, *row) for row in EDGE_SHEET)], "B": NODE_SHEET}
    ),
    "one sheet": workbook(
        {
            "A": [
                ("source", "target", "weight", "source team", "target team"),
                *((a, b, w, TEAMS[a], TEAMS[b]) for a, b, w in EDGES),
            ]
        }
    ),
    "CSV in one column": workbook({"A": [(line,) for line in EDGE_CSV.split()], "B": NODE_SHEET}),
    "workbook in a zip": zipped({"a.xlsx": workbook({"A": EDGE_SHEET, "B": NODE_SHEET})}),
}


@pytest.mark.parametrize("form", PACKED)
def test_packed(form):
    graph = read(PACKED[form], name="upload")
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_two_sheets_of_edges_need_a_choice():
    content = workbook({"2025": EDGE_SHEET[:3], "2026": EDGE_SHEET, "People": NODE_SHEET})
    with refused("--sheet to one of '2025', '2026'"):
        read(content)
    graph = read(content, sheet="2026")
    assert edges_of(graph) == WEIGHTED
    assert noted(graph, "Did not use '2025'")


def test_what_a_sheet_shows_is_what_is_read():
    book = openpyxl.Workbook()
    for row in [("id", "team"), (7, "x"), (8, None), (9, "y")]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.active.merge_cells("B2:B3")
    book.save(content := io.BytesIO())
    graph = read("007,8\n8,9\n", content.getvalue())
    assert groups_of(graph) == {"007": "x", "8": "x", "9": "y"}


ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pickle.dumps(EDGES), "pickle"),
        (gzip.compress(pickle.dumps(EDGES)), "pickle"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old or password-protected"),
        (bytes(range(256)), "not a text file"),
        (PACKED["gz"][:-20], "damaged"),
        (PACKED["zip"][:-30], "damaged"),
        (workbook({"A": [("source", "target"), (1, "=1+1")]}), "cell B2: the formula"),
        (ENTITIES + "<graphml><graph><node id='&b;'/></graph></graphml>", "entities"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.txt">]><gexf>&a;</gexf>', "entities"),
        (zipped({"xl/workbook.xml": ENTITIES + "<workbook/>"}), "entities"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: a hyperedge"),
        (TEXTS["GEXF 1.2"][:-30], "cut short"),
        ("<html><body>Not found</body></html>", "HTML"),
        ("digraph { a -> b }", "Graphviz"),
        (TEXTS["GML, Newman"][:-2], "ends before"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 ] ]", "line 3: an edge has no target"),
        (
            'graph [ node [ id 1 g "a" ] node [ id 1 g "b" ] edge [ source 1 target 2 ] ]',
            "has both",
        ),
        (TEXTS["JSON, D3"][:-2], "line 1, column"),
        ('{"nodes": []}', '"links"'),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is none of the 2 vertices"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "3 values and not 2 × 2"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusal(content, message):
    with pytest.raises(FairvizError, match=f"^upload.*{message}"):
        read(content, name="upload")


def test_a_partition_of_another_network_is_refused():
    with pytest.raises(FairvizError, match=r"2 values .* 3 nodes"):
        read("*Vertices 3\n*Edges\n1 2\n", "*Vertices 2\n1\n2\n")
