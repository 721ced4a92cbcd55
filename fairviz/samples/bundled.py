"""The graphs and example files that are installed with fairviz."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fairviz.graph import Graph, canonical_key
from fairviz.graph.views import from_edge_list
from fairviz.resources import SAMPLE_DATA


@dataclass(frozen=True, kw_only=True)
class ExampleFiles:
    """One way to save a graph. `paths` are to be opened together, with `group` as the group."""

    title: str
    description: str
    paths: tuple[Path, ...]
    group: str = "gender"


EXAMPLE_FILES: tuple[ExampleFiles, ...] = (
    ExampleFiles(
        title="Two CSV tables",
        description="One table lists the links, the other the people and what is known of them.",
        paths=(SAMPLE_DATA / "example_edges.csv", SAMPLE_DATA / "example_nodes.csv"),
    ),
    ExampleFiles(
        title="One CSV table",
        description="Each row is a link, with the group of both its ends beside it.",
        paths=(SAMPLE_DATA / "example_one_table.csv",),
    ),
    ExampleFiles(
        title="Excel workbook",
        description="The links on one sheet and the people on another.",
        paths=(SAMPLE_DATA / "example.xlsx",),
    ),
    ExampleFiles(
        title="GraphML",
        description="Links and people in one file, as networkx, igraph and Gephi save them.",
        paths=(SAMPLE_DATA / "example.graphml",),
    ),
)


def workplace() -> Graph:
    nodes, edges = (
        list(csv.DictReader((SAMPLE_DATA / f"workplace_{part}.csv").read_text().splitlines()))
        for part in ("nodes", "edges")
    )
    nodes.sort(key=lambda row: canonical_key(row["id"]))
    columns = {name: tuple(row[name] for row in nodes) for name in nodes[0]}
    ids = columns.pop("id")
    position = {node: at for at, node in enumerate(ids)}
    pairs = np.array([[position[row["source"]], position[row["target"]]] for row in edges])
    groups, membership = np.unique(columns["gender"], return_inverse=True)
    return Graph(
        ids=ids,
        groups=tuple(groups.tolist()),
        membership=membership,
        adjacency=from_edge_list(pairs, np.ones(len(pairs)), len(ids)),
        attributes=columns,
        group_by="gender",
        name="workplace",
    )


def karate() -> Graph:
    import networkx as nx

    club = nx.karate_club_graph()
    sides = tuple(side for _, side in club.nodes(data="club"))
    groups, membership = np.unique(sides, return_inverse=True)
    return Graph(
        ids=tuple(map(str, club)),
        groups=tuple(groups.tolist()),
        membership=membership,
        adjacency=nx.to_scipy_sparse_array(club),
        attributes={"club": sides},
        group_by="club",
        name="karate",
    )
