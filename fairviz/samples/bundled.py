"""The graphs and example files that are installed with fairviz."""

from dataclasses import dataclass, replace
from pathlib import Path

from fairviz.graph import Graph
from fairviz.io import ReadOptions, read_graph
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
    graph = read_graph(
        SAMPLE_DATA / "workplace_edges.csv",
        nodes=SAMPLE_DATA / "workplace_nodes.csv",
        options=ReadOptions(group=("gender",)),
    )
    return replace(graph, name="workplace")


def karate() -> Graph:
    import networkx as nx

    return replace(Graph.from_networkx(nx.karate_club_graph(), group="club"), name="karate")
