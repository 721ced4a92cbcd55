"""One small weighted graph, and ways to read text as if it were a file."""

import io
import re
import zipfile
from contextlib import contextmanager

import networkx as nx
import openpyxl
import pytest

from fairviz.errors import FairvizError
from fairviz.graph.views import edge_list
from fairviz.io import Document
from fairviz.loading import load
from fairviz.notes import TERMINAL, render

EDGES = [
    (1, 2, 1.5), (1, 3, 2.0), (2, 3, 0.5), (2, 4, 1.0), (3, 4, 1.0),
    (4, 5, 2.5), (5, 6, 1.0), (5, 7, 3.0), (6, 7, 1.0), (7, 8, 0.25),
]  # fmt: skip
TEAMS = {node: "red" if node < 5 else "blue" for node in range(1, 9)}
WEIGHTED = {(str(a), str(b)): weight for a, b, weight in EDGES}
UNWEIGHTED = dict.fromkeys(WEIGHTED, 1.0)
GROUPS = {str(node): team for node, team in TEAMS.items()}
ARCS = "source,target\n1,2\n2,1\n1,5\n5,6\n6,5\n7,1\n3,4\n8,4\n"


def edge_rows(pattern="{a},{b},{w}"):
    return "".join(
        pattern.format(
            a=a, b=b, w=w, c=str(w).replace(".", ","), i=i, n=i + 1, s=TEAMS[a], t=TEAMS[b]
        )
        + "\n"
        for i, (a, b, w) in enumerate(EDGES)
    )


def node_rows(pattern="{a},{t}"):
    return "".join(pattern.format(a=a, t=t, i=a - 1) + "\n" for a, t in TEAMS.items())


EDGE_CSV = "source,target,weight\n" + edge_rows()
NODE_CSV = "id,team\n" + node_rows()


def document(name, content):
    return Document(name, content.encode() if isinstance(content, str) else content)


def read(content, nodes=None, *, name="edges.csv", **options):
    nodes = None if nodes is None else document("nodes.csv", nodes)
    return load(document(name, content), nodes=nodes, **options)


def edges_of(graph):
    pairs, weights = edge_list(graph.adjacency)
    return {(graph.ids[a], graph.ids[b]): w for (a, b), w in zip(pairs, weights, strict=True)}


def groups_of(graph):
    return {node: graph.groups[at] for node, at in zip(graph.ids, graph.membership, strict=True)}


def network():
    result = nx.Graph()
    result.add_nodes_from((node, {"team": team}) for node, team in TEAMS.items())
    result.add_weighted_edges_from(EDGES)
    return result


def on_terminal(said):
    """A note or an error as a command prints it."""
    return render(getattr(said, "_note", said), TERMINAL)


@contextmanager
def refused(pattern):
    """As `pytest.raises`, with a pattern for what a command prints."""
    with pytest.raises(FairvizError) as caught:
        yield caught
    assert re.search(pattern, on_terminal(caught.value))


def noted(graph, words):
    return any(words in on_terminal(note) for note in graph.notes)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def links_of(graph):
    pairs, weights = edge_list(graph.adjacency, graph.kind)
    return {(graph.ids[a], graph.ids[b]): w for (a, b), w in zip(pairs, weights, strict=True)}


def of_items(graph, column):
    return list(graph.attributes[column][graph.first_item :])
