from dataclasses import replace
from io import BytesIO

import networkx as nx
import openpyxl
import pytest

from fairviz.cancel import Cancelled, cancel_when
from fairviz.errors import FairvizError
from fairviz.io.export import FORMATS, graph_bytes, write_graph, xlsx_file
from tests.io.export.graphs import make_graph

LABELS = {"007": "x", "=1+1": "y", "a,b": "x", "alone": "y"}
ORIGINAL = make_graph(
    LABELS,
    {("007", "=1+1"): 1, ("=1+1", "a,b"): 2},
    attributes={"age": ("31", "", "-4", "50")},
    edge_attributes={"since": ("2019", "2021")},
)
# One original edge is gone, as after the published cut, and one is new.
REPAIRED = make_graph(
    LABELS, {("007", "a,b"): 0.1 + 0.2, ("=1+1", "a,b"): 1.5}, attributes=ORIGINAL.attributes
)
XML_READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}


def in_networkx(graph, format, **options):
    return XML_READERS[format](BytesIO(graph_bytes(graph, format, **options)))


def test_csv_letter_for_letter(tmp_path):
    edges, nodes = write_graph(REPAIRED, tmp_path / "my.graph.CSV", original=ORIGINAL)
    assert (edges.name, nodes.name) == ("my.graph.CSV", "my.graph.nodes.csv")
    assert edges.read_bytes() == (
        b"source,target,weight,kind,since\n"
        b'007,"a,b",0.30000000000000004,added,\n'
        b'\'=1+1,"a,b",1.5,original,2021\n'
    )
    assert nodes.read_bytes() == b'id,group,age\n007,x,31\n\'=1+1,y,\n"a,b",x,-4\nalone,y,50\n'


def test_without_an_original_every_edge_is_original():
    assert graph_bytes(REPAIRED, "csv").count(b",original\n") == 2


def test_a_workbook_holds_text_and_numbers_but_no_formula():
    book = openpyxl.load_workbook(BytesIO(graph_bytes(REPAIRED, "xlsx", original=ORIGINAL)))
    assert book.sheetnames == ["edges", "nodes"]
    assert list(book["edges"].values)[1:] == [
        ("007", "a,b", 0.1 + 0.2, "added", None),
        ("=1+1", "a,b", 1.5, "original", 2021),
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


@pytest.mark.parametrize("format", XML_READERS)
@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (("1", "-20"), [1, -20]),
        (("1", "0.5"), [1.0, 0.5]),
        (("1", "007"), ["1", "007"]),
        (("1", "1.50"), ["1", "1.50"]),
        (("1", "inf"), ["1", "inf"]),
        (("1", "123456789012345678"), ["1", "123456789012345678"]),
    ],
)
def test_a_column_is_numeric_only_if_nothing_is_lost(format, texts, values):
    graph = make_graph({"a": "x", "b": "y"}, {("a", "b"): 1}, attributes={"code": texts})
    found = [value for _, value in in_networkx(graph, format).nodes(data="code")]
    assert repr(found) == repr(values)


@pytest.mark.parametrize("format", XML_READERS)
def test_attributes_with_our_names_are_kept_under_others(format):
    graph = make_graph(
        {"a": "x", "b": "y"},
        {("a", "b"): 2},
        attributes={name: (name, "") for name in ("ID", "group", "input_group", "self", "label")},
        edge_attributes={name: (name,) for name in ("kind", "Weight", "key", "label")},
    )
    network = in_networkx(graph, format)
    assert network.nodes["a"] == {
        "group": "x",
        "input_ID": "ID",
        "input_input_group": "group",
        "input_group": "input_group",
        "input_self": "self",
        "label": "label",
    }
    network.edges["a", "b"].pop("id", None)
    assert network.edges["a", "b"] == {
        "weight": 2,
        "kind": "original",
        "input_kind": "kind",
        "input_Weight": "Weight",
        "input_key": "key",
        "label": "label",
    }


@pytest.mark.parametrize(
    ("format", "node", "message"),
    [
        *((format, "bell\x07", r"bell.*U\+0007.*CSV") for format in XML_READERS),
        *((format, "half\ud83d", "half.*not valid Unicode") for format in FORMATS),
        pytest.param("xlsx", "x" * 32_768, "32,767 characters", id="long"),
    ],
)
def test_text_that_a_format_cannot_hold_is_refused(tmp_path, format, node, message):
    path = tmp_path / f"old.{format}"
    path.write_text("precious")
    with pytest.raises(FairvizError, match=f"old.{format}.*{message}"):
        write_graph(make_graph({"a": "x", node: "y"}, {("a", node): 1}), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_a_sheet_is_filled_to_its_last_row_and_no_further(monkeypatch):
    monkeypatch.setattr(xlsx_file, "MAX_ROWS", 5)
    assert openpyxl.load_workbook(BytesIO(graph_bytes(REPAIRED, "xlsx")))["nodes"].max_row == 5
    monkeypatch.setattr(xlsx_file, "MAX_ROWS", 4)
    with pytest.raises(FairvizError, match=r"holds 3 rows.*'nodes' needs 4.*CSV"):
        graph_bytes(REPAIRED, "xlsx")


def test_unknown_formats_and_strange_originals_are_refused(tmp_path):
    with pytest.raises(FairvizError, match=r"x\.pkl.*\.csv, \.zip, \.xlsx, \.graphml, \.gexf"):
        write_graph(REPAIRED, tmp_path / "x.pkl")
    with pytest.raises(FairvizError, match="not an export format"):
        graph_bytes(REPAIRED, "pkl")
    with pytest.raises(FairvizError, match="different nodes"):
        graph_bytes(REPAIRED, "csv", original=replace(ORIGINAL, ids=tuple("abcd")))


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_can_be_cancelled(format):
    with cancel_when(lambda: True), pytest.raises(Cancelled):
        graph_bytes(REPAIRED, format)
