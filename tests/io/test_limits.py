"""Past each limit there is a refusal that names it."""

import gzip
import json

import networkx as nx
import pytest

from fairviz.errors import FairvizError
from fairviz.io.limits import LIMITS
from fairviz.loading import load
from tests.io.helpers import (
    EDGE_CSV,
    NODE_CSV,
    network,
    read,
    refused,
    workbook,
    zipped,
)

TEXTS = {
    "csv": EDGE_CSV,
    "gml": "\n".join(nx.generate_gml(network())),
    "graphml": "\n".join(nx.generate_graphml(network())),
    "gexf": "\n".join(nx.generate_gexf(network())),
    "pajek": "\n".join(nx.generate_pajek(network())),
    "json": json.dumps(nx.node_link_data(network(), edges="links")),
}


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize(("what", "count"), [("nodes", 8), ("edges", 10)])
def test_nodes_and_edges(monkeypatch, format, what, count):
    nodes = NODE_CSV if format == "csv" else None
    monkeypatch.setitem(LIMITS, what, count)
    assert read(TEXTS[format], nodes, group="team").node_count == 8
    monkeypatch.setitem(LIMITS, what, count - 1)
    with pytest.raises(FairvizError, match=f"limit of {count - 1} {what}"):
        read(TEXTS[format], nodes, group="team")


@pytest.mark.parametrize(
    "content",
    [
        b"1,2\n" * 3000,
        gzip.compress(b"1,2\n" * 3000),
        zipped({"a.csv": "1,2\n" * 1500, "b.csv": "1,2\n" * 1500}),
        zipped({name: gzip.compress(b"1,2\n" * 1500) for name in "ab"}),
        workbook({"A": [(1, 2)] * 500}),
    ],
    ids=["plain", "gz", "zip", "gz in zip", "xlsx"],
)
def test_bytes_count_after_unpacking(monkeypatch, tmp_path, content):
    monkeypatch.setitem(LIMITS, "bytes", 10_000)
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(FairvizError, match="limit of 10,000 bytes"):
        load(tmp_path / "file")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("graph [" + " a [" * 5000, "64 levels"),
        ("<graphml>" + "<a>" * 5000, "64 levels"),
        ("[" * 5000, "64 levels"),
        ("*Vertices 999999999999\n*Edges\n1 2", "1,000,000 nodes"),
        ("\n" * 5_002_000 + "1,2", "5,001,000 rows"),
        (zipped({f"{at}.csv": "1,2" for at in range(201)}), "200 files"),
        (
            gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1,2"))))),
            "nested",
        ),
    ],
    ids=["gml", "xml", "json", "pajek", "rows", "files", "archives"],
)
def test_real_limits(content, message):
    with refused(message):
        read(content)


def test_too_many_groups_suggests_bands():
    with refused(r"300 groups.*--bands"):
        load(nx.path_graph(300), nodes={node: node + 0.5 for node in range(300)})
