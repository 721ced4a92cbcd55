"""Published networks. They are other people's data, so fairviz does not ship them."""

import csv
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from fairviz.graph import Graph
from fairviz.io import Document, ReadOptions, read_graph
from fairviz.io.cleaning.build import as_raw, build_graph
from fairviz.io.cleaning.grouping import Grouping
from fairviz.samples.download import RemoteFile, fetch


@dataclass(frozen=True, kw_only=True)
class RealNetwork:
    """Where a network's files are, and how to read them.

    The group column is given the name `group_by`, as most of the files have no telling one, and
    codes of known meaning become the words in `group_names`. In a log of events, `counted` names
    the columns of the two ends, and an edge's weight is its number of rows.
    """

    name: str
    edges: RemoteFile
    nodes: RemoteFile | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    group_by: str
    group_names: Mapping[str, str] = field(default_factory=dict)
    counted: tuple[str, str] | None = None

    def load(self) -> Graph:
        edges, nodes = fetch(self.edges), fetch(self.nodes) if self.nodes else None
        source = _counts(edges, self.counted) if self.counted else edges
        graph = read_graph(source, nodes=nodes, options=self.options)
        attributes = dict(graph.attributes)
        # Translated codes stay beside their words, as others know the data by them.
        codes = attributes[graph.group_by] if self.group_names else attributes.pop(graph.group_by)
        attributes[self.group_by] = tuple(self.group_names.get(code, code) for code in codes)
        raw = replace(as_raw(graph), name=self.name, attributes=attributes, notes=())
        raw = replace(raw, time_name=raw.time_name and "time")
        named = build_graph(raw, Grouping(group=(self.group_by,)))
        return replace(named, notes=graph.notes)


def _counts(log: Path, ends: tuple[str, str]) -> Document:
    rows = csv.DictReader(log.read_text("utf-8").splitlines())
    counts = Counter(",".join(row[end] for end in ends) for row in rows)
    lines = ["source,target,weight", *(f"{pair},{count}" for pair, count in counts.items())]
    return Document(log.name, "\n".join(lines).encode())


POLBLOGS = RealNetwork(
    name="polblogs",
    edges=RemoteFile(
        name="polblogs/polblogs.gml",
        address="laclauc/FairGraph/4932071a7abd13eb04b061ee882950f382d184ac/"
        "data/polblogs/polblogs.gml",
        sha256="77ae4126e6724c1c11d2d57f18bef82b618deabb8c258cfe138f2fb827726c93",
        size=977_854,
    ),
    options=ReadOptions(group=("value",)),
    group_by="leaning",
    group_names={"0": "liberal", "1": "conservative"},
)

POLBLOGS_DIRECTED = replace(
    POLBLOGS, name="polblogs-directed", options=replace(POLBLOGS.options, kind="directed")
)

FACEBOOK = RealNetwork(
    name="facebook",
    edges=RemoteFile(
        name="facebook/facebook_combined.txt",
        address="agapiR/BiaScope/0ef41fb3ad4c2b005ac7743f97f019b11b995bbe/"
        "edgelists/facebook_combined.edgelist",
        sha256="f41c026ed8af3cc3359f1ca5573d0605fb09ae0eefa34544b820fd8c6e2ef296",
        size=854_362,
    ),
    nodes=RemoteFile(
        name="facebook/node_genders.txt",
        address="agapiR/BiaScope/0ef41fb3ad4c2b005ac7743f97f019b11b995bbe/"
        "edgelists/facebook/node_genders.txt",
        sha256="b01e9ab4782ae4a5510c66a15d131122e5f5db5081da96c7962d47f886cd68e9",
        size=31_186,
    ),
    options=ReadOptions(group=("gender",)),
    group_by="gender",
)

DBLP = RealNetwork(
    name="dblp",
    edges=RemoteFile(
        name="dblp/author-author.csv",
        address="ispamm/FairDrop/272ec3e0907098779b305a48904f05133e1fe8c0/"
        "data/dblp/author-author.csv",
        sha256="583a1024f5aec0ffb14abc4d7fe67056c10e73ba9b5d576db351723015475fc5",
        size=72_562,
    ),
    nodes=RemoteFile(
        name="dblp/countries.csv",
        address="ispamm/FairDrop/272ec3e0907098779b305a48904f05133e1fe8c0/data/dblp/countries.csv",
        sha256="d8fcbe2c8d264e6bb76ea6f3d7f17fc48b7b7e92343ef24919b7722c0680e70a",
        size=63_739,
    ),
    options=ReadOptions(header=False, nodes_header=False, group=("column 2",)),
    group_by="continent",
)

DEEZER = RealNetwork(
    name="deezer",
    edges=RemoteFile(
        name="deezer/edges.csv",
        address="benedekrozemberczki/karateclub/cb46a91df8dcbeb2570debcf6a9d0c518107a2de/"
        "dataset/node_level/deezer/edges.csv",
        sha256="78c3d3fc62d12ccd2a637e0151283d9ced1b4c9400dc6c0e0b0f71fcbe314091",
        size=1_036_672,
    ),
    nodes=RemoteFile(
        name="deezer/target.csv",
        address="benedekrozemberczki/karateclub/cb46a91df8dcbeb2570debcf6a9d0c518107a2de/"
        "dataset/node_level/deezer/target.csv",
        sha256="9d5c5736e1d55361e9caa5ae4f96ea5f40c3a70a8cfaad332defac9d84c6b2c6",
        size=215_148,
    ),
    options=ReadOptions(id="id", group=("target",)),
    group_by="gender",
)

COPENHAGEN = RealNetwork(
    name="copenhagen",
    edges=RemoteFile(
        name="copenhagen/fb_friends.csv",
        address="gesiscss/compsoc/365e7acd87508f77e4061340ddb2cfaed3d4b83f/"
        "data/copenhagen/fb_friends.csv",
        sha256="825527f445776d48d095be4d81a1ce7823407c3354d2602af3a6cfae6952c74d",
        size=49_636,
    ),
    nodes=RemoteFile(
        name="copenhagen/genders.csv",
        address="gesiscss/compsoc/365e7acd87508f77e4061340ddb2cfaed3d4b83f/"
        "data/copenhagen/genders.csv",
        sha256="daff3d3232518ed2c662cabae0dd492a6e705056a9bd41e2ef216e8950ba9f9f",
        size=4_632,
    ),
    options=ReadOptions(group=("female",)),
    group_by="gender",
    group_names={"0": "man", "1": "woman"},
)

COPENHAGEN_MESSAGES = replace(
    COPENHAGEN,
    name="copenhagen-messages",
    edges=RemoteFile(
        name="copenhagen/sms.csv",
        address="gesiscss/compsoc/365e7acd87508f77e4061340ddb2cfaed3d4b83f/data/copenhagen/sms.csv",
        sha256="2262320d1ec159d8efeaa86dc4ac295f4ad04f3b40fa1d7075ccacd5068f4803",
        size=368_659,
    ),
    options=replace(COPENHAGEN.options, kind="directed"),
    counted=("sender", "recipient"),
)

_SOCIOPATTERNS = (
    "SocioPatterns/sociopatterns.github.io/2056f9797d6f48b74c8c57d2738f5712125c135a/assets/data/"
)
OFFICE = RealNetwork(
    name="office",
    edges=RemoteFile(
        name="office/workplace_InVS15_tij.dat.gz",
        address=_SOCIOPATTERNS + "workplace_InVS15_tij.dat.gz",
        sha256="339eb090d506d750f38a2c1ac6aca76c00c55b462f9dea325933d8b7bc260871",
        size=241_057,
    ),
    nodes=RemoteFile(
        name="office/workplace_InVS15_metadata.txt",
        address=_SOCIOPATTERNS + "workplace_InVS15_metadata.txt",
        sha256="e78d9f582975d28f1d151dbb77d7f4479de143d29c372c95c83941d41d0d8b45",
        size=1_938,
    ),
    options=ReadOptions(header=False, nodes_header=False, time="column 1", group=("column 2",)),
    group_by="department",
)
