"""GDF, VNA, DL, dialects of JSON, arrays and Parquet, each holding the helpers' graph."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

from fairviz.errors import FairvizError
from fairviz.io.limits import LIMITS
from fairviz.loading import load
from tests.io.helpers import (
    EDGE_CSV,
    EDGES,
    GROUPS,
    NODE_CSV,
    TEAMS,
    WEIGHTED,
    edge_rows,
    edges_of,
    groups_of,
    network,
    node_rows,
    noted,
    read,
    refused,
    zipped,
)

MATRIX = nx.to_numpy_array(network())
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
NAMES = np.array(list(TEAMS.values()))


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def matrix_rows(keep=lambda row, column: True, label="{}"):
    rows = ([f"{w:g}" for b, w in enumerate(row) if keep(a, b)] for a, row in enumerate(MATRIX))
    return "".join(label.format(" ".join(row), at) + "\n" for at, row in enumerate(rows, 1))


ELEMENTS = [
    *({"group": "nodes", "data": {"id": a, "group": team}} for a, team in TEAMS.items()),
    *({"group": "edges", "data": {"source": a, "target": b, "weight": w}} for a, b, w in EDGES),
]
WITH_GROUPS = {
    "GDF": "nodedef> name VARCHAR,label VARCHAR(32),team VARCHAR default 'blue',color VARCHAR\n"
    + node_rows("{a},'O'Neil, {a}',{t},'1,2,3'").replace("blue", "")
    + "edgedef>node1 VARCHAR,node2 VARCHAR, weight DOUBLE,directed BOOLEAN\n"
    + edge_rows("{a},{b},{w},false"),
    "VNA": "*Node data\nID, name, team\n"
    + node_rows('"{a}" "No. {a}" {t}')
    + "*Node properties\nID x y\n"
    + node_rows("{a} 1 2")
    + "*Tie data\nfrom to strength\n"
    + edge_rows("{a} {b} {w}"),
    "Cytoscape, flat": json.dumps(ELEMENTS),
    "Cytoscape, elements": json.dumps({"elements": ELEMENTS[::-1]}),
    "Cytoscape, outer group": json.dumps(
        {"elements": {"nodes": ELEMENTS[:8], "edges": ELEMENTS[8:]}}
    ),
    "Gephi Lite": json.dumps(
        {
            "type": "gephi-lite",
            "graphDataset": {
                "nodeData": {a: {"team": team} for a, team in TEAMS.items()},
                "edgeData": {f"e{at}": {"weight": w} for at, (_, _, w) in enumerate(EDGES)},
                "fullGraph": {
                    "options": {"type": "undirected"},
                    "nodes": [{"key": str(a)} for a in TEAMS],
                    "edges": [
                        {"key": f"e{at}", "source": str(a), "target": str(b)}
                        for at, (a, b, _) in enumerate(EDGES)
                    ],
                },
            },
        }
    ),
    "Neo4j": "_id,_labels,team,_start,_end,_type,weight\n"
    + node_rows("{a},:Person,{t},,,,")
    + edge_rows(",,,{a},{b},KNOWS,{w}"),
    "GML, NumPy 2": "graph [\n"
    + node_rows('node [ id {a} team "{t}" ]')
    + edge_rows("edge [ source {a} target {b} weight NP.FLOAT64({w}) ]")
    + "]",
}
WITHOUT_GROUPS = {
    "DL, matrix": "DL N = 8\nData:\n" + matrix_rows(),
    "DL, labels": "dl n=8, format=fullmatrix\nrow labels:\n1,2,3,4,5,6,7,8\ndata:\n"
    + matrix_rows(),
    "DL, embedded": "dl\nn=8\nlabels embedded\ndata:\n1 2 3 4 5 6 7 8\n"
    + matrix_rows(label="{1} {0}"),
    "DL, half": "dl n=8 format=lowerhalf diagonal=absent\ndata:\n"
    + matrix_rows(lambda a, b: b < a),
    "DL, edges": "dl n=8 format=edgelist1\nlabels embedded:\ndata:\n" + edge_rows("{a} {b} {w}"),
    "DL, edges by number": "dl n=8 format=el1\nlabels:\n8 7 6 5 4 3 2 1\ndata:\n"
    + "".join(f"{9 - a} {9 - b} {w}\n" for a, b, w in EDGES),
    "KONECT": "% sym posweighted\n% 10 8 8\n" + edge_rows("{a} {b} {w} 12000000{i}0"),
    "dictionary of dictionaries": json.dumps(nx.to_dict_of_dicts(network())),
    "two colons": edge_rows("{a}::{b}::{w}"),
    "edge index": FRAME.T.to_csv(header=False, index=False),
    "Parquet": saved(FRAME.to_parquet),
    "Parquet, text and an index": saved(
        FRAME.astype(str)[::-1].set_axis(list("abcdefghij")).to_parquet
    ),
    "npy, edges": saved(np.save, np.array(EDGES)),
    "npy, matrix": saved(np.save, MATRIX),
    "npz, CSR": saved(sparse.save_npz, sparse.csr_array(MATRIX)),
    "npz, CSC": saved(sparse.save_npz, sparse.csc_array(np.triu(MATRIX))),
    "npz, COO": saved(sparse.save_npz, sparse.coo_array(MATRIX)),
    "npz, edge index": saved(
        np.savez, edge_index=FRAME.to_numpy(int).T[:2], edge_weight=FRAME.weight
    ),
}
FORMS = WITH_GROUPS | WITHOUT_GROUPS
MATLAB = saved(
    savemat,
    {"network": sparse.csc_array(MATRIX), "group": np.eye(2)[[0] * 4 + [1] * 4], "year": 2020},
    do_compression=True,
)


def nodes_for(form):
    return NODE_CSV if form in WITHOUT_GROUPS else None


def is_ours(graph, names=("red", "blue")):
    """Whether it is the helpers' graph, with its nodes counted from 0."""
    edges = {(str(a - 1), str(b - 1)): weight for a, b, weight in EDGES}
    groups = {str(a - 1): names[a > 4] for a in TEAMS}
    return (edges_of(graph), groups_of(graph)) == (edges, groups)


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    graph = read(FORMS[form], nodes_for(form))
    assert (edges_of(graph), groups_of(graph), graph.doubts) == (WEIGHTED, GROUPS, ())


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("what", "count"), [("nodes", 7), ("edges", 4), ("bytes", 50)])
def test_limits(monkeypatch, form, what, count):
    monkeypatch.setitem(LIMITS, what, count)
    with pytest.raises(FairvizError, match=f"limit of {count} {what}"):
        read(FORMS[form], nodes_for(form))


@pytest.mark.parametrize("form", ["Parquet", "npy, matrix", "DL, matrix", "GDF", "mat"])
def test_cells_are_counted_before_they_are_read(monkeypatch, form):
    monkeypatch.setitem(LIMITS, "cells", 15)
    with pytest.raises(FairvizError, match="limit of 15 cells"):
        read(FORMS.get(form, MATLAB), NODE_CSV)


@pytest.mark.slow
def test_matlab(monkeypatch):
    assert is_ours(read(MATLAB), "01")
    with pytest.raises(FairvizError, match="damaged"):
        read(MATLAB[:-40])
    with monkeypatch.context() as patch, pytest.raises(FairvizError, match="limit of 7 nodes"):
        patch.setitem(LIMITS, "nodes", 7)
        read(MATLAB)
    monkeypatch.setitem(LIMITS, "bytes", 5_000)
    with pytest.raises(FairvizError, match="unpacked: this is over the limit"):
        read(saved(savemat, {"A": np.zeros((100, 100))}, do_compression=True))


def test_the_arrays_of_pytorch_geometric():
    index = FRAME.to_numpy(int).T[:2] - 1
    data = {"edge_index": index, "edge_weight": FRAME.weight, "team": NAMES}
    assert is_ours(read(json.dumps({name: values.tolist() for name, values in data.items()})))
    labelled = saved(np.savez, **data, edge_label=[0] + [1] * 9)
    with refused("--linked"):
        read(labelled)
    assert read(labelled, linked="edge_label").edge_count == 9


def test_arrays_of_one_file():
    csr = sparse.csr_array(MATRIX)
    parts = {f"adj_{part}": getattr(csr, part) for part in ("data", "indices", "indptr", "shape")}
    objects = np.array([{}], dtype=object)
    graph = read(saved(np.savez, **parts, x=np.ones((8, 200)), labels=NAMES, names=objects))
    assert is_ours(graph)
    assert noted(graph, "Did not use 'names'")
    files = {"adj.npy": saved(np.save, MATRIX), "labels.npy": saved(np.save, NAMES)}
    assert is_ours(read(zipped(files)))
    assert edges_of(load(np.array(EDGES).T[:2], nodes=NODE_CSV)).keys() == WEIGHTED.keys()


def test_node_tables_in_these_formats():
    people = pd.DataFrame({"team": TEAMS})
    for nodes in (saved(people.to_parquet), "*node data\nID team\n" + node_rows("{a} {t}")):
        assert groups_of(read(EDGE_CSV, nodes)) == GROUPS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.save, np.array([{}], dtype=object)), "never opened"),
        (saved(np.save, MATRIX).replace(b"(8, 8), }    ", b"(999, 999), }"), "cut short"),
        (saved(np.savez, data=[1], indices=[9], indptr=[0, 1, 1], shape=[2, 2]), "damaged"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        ("dl n=3\ndata:\n0 1 1\n1 0\n", "fewer values"),
        ("dl n=3 format=edgelist1\ndata:\n1 4\n", "line 3: '4' is no number from 1 to 3"),
        ("nodedef>name,team\na,x,y\n", "line 2: there are 3 values"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusal(content, message):
    with refused(message):
        read(content, NODE_CSV)


def test_yed_folders_are_no_nodes():
    def node(name, label, inside=""):
        drawn = f'<data key="d"><y:S><y:NodeLabel>{label}</y:NodeLabel></y:S></data>'
        kind = ' yfiles.foldertype="group"' * bool(inside)
        return f'<node id="{name}"{kind}>{drawn}{inside and f"<graph>{inside}</graph>"}</node>'

    graph = read(
        '<graphml xmlns:y="y"><key id="d" for="node"/><graph>'
        + node("n0", "Sales", node("n0::n0", "Ann") + node("n0::n1", "Bob"))
        + node("n1", "Design", node("n1::n0", "Cleo"))
        + '<edge source="n0::n0" target="n1::n0"/><edge source="n0" target="n1::n0"/>'
        "</graph></graphml>",
        keep_unknown=True,
    )
    assert groups_of(graph) == {"n0::n0": "Sales", "n0::n1": "Sales", "n1::n0": "Design"}
    assert edges_of(graph) == {("n0::n0", "n1::n0"): 1}


@pytest.mark.parametrize("second", [(1, 5), (5, 1)])
@pytest.mark.parametrize(
    "pattern",
    [
        "graph [ edge [ source 1 target 5 weight 2 ] edge [ source {} target {} weight 3 ] ]",
        "*Vertices 8\n*Edges\n1 5 2\n{} {} 3\n",
        "source,target,type,weight\n1,5,Undirected,2\n{},{},Undirected,3\n",
        "% sym positive\n1 5 2\n{} {} 3\n",
        '{{"directed": false, "links": [[1, 5, 2], [{}, {}, 3]]}}',
        '<gexf><graph defaultedgetype="undirected"><edge source="1" target="5" weight="2"/>'
        '<edge source="{}" target="{}" weight="3"/></graph></gexf>',
    ],
    ids=["GML", "Pajek", "Gephi's CSV", "KONECT", "JSON", "GEXF"],
)
def test_parallel_undirected_edges_add_up_in_either_order(pattern, second):
    graph = read(pattern.format(*second), NODE_CSV)
    assert (edges_of(graph), graph.one_way_arcs) == ({("1", "5"): 5}, 0)
