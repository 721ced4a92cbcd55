"""The predictors by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from fairviz.embedding import EMBEDDERS
from fairviz.graph import Graph
from fairviz.graph.kinds import ALL_KINDS, Kind
from fairviz.prediction import neighbours, pagerank, vectors
from fairviz.prediction.scorer import Scorer, Training


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """An entry of the registry: what to call it, what it does, and the function that fits it."""

    title: str
    description: str
    fit: Callable[[Training], Scorer]
    has_vectors: bool = False
    is_quick: bool = False  # enough so to be tried beside the chosen one without being asked
    kinds: tuple[Kind, ...] = ALL_KINDS
    # Descriptions for the kinds of graph of which the usual one is untrue.
    by_kind: Mapping[Kind, str] = field(default_factory=dict)
    missing: str | None = None  # why this computer cannot run it, with the remedy

    def describe(self, kind: Kind) -> str:
        return self.by_kind.get(kind, self.description)

    def refusal(self, graph: Graph) -> str | None:
        """Why it cannot be used on this graph, with the remedy. Pages then do not offer it."""
        if graph.kind in self.kinds:
            return self.missing
        usable = ", ".join(name for name, one in PREDICTORS.items() if graph.kind in one.kinds)
        return (
            f"{self.title} gives a node one vector for both ends of a link, so it cannot tell who "
            f"is shown from what is suggested, as a {graph.kind} graph needs. Choose one of "
            f"{usable}."
        )


def _from_vectors(name: str) -> Predictor:
    embedder = EMBEDDERS[name]
    return Predictor(
        title=embedder.title,
        description=embedder.description,
        fit=partial(vectors.fit, name),
        has_vectors=True,
        is_quick=name == "spectral",
        kinds=ALL_KINDS if embedder.fit_one_way else (Kind.UNDIRECTED,),
        missing=embedder.missing,
    )


PREDICTORS: dict[str, Predictor] = {
    **{name: _from_vectors(name) for name in EMBEDDERS},
    "popularity": Predictor(
        title="Popularity",
        description="Suggests the nodes with the most links to everyone. The baseline to beat.",
        by_kind={
            Kind.DIRECTED: "Suggests the most followed nodes to everyone. The baseline to beat.",
            Kind.TWO_MODE: "Suggests the most popular items to everyone. The baseline to beat.",
        },
        fit=neighbours.popularity,
        is_quick=True,
    ),
    "common-neighbours": Predictor(
        title="Common neighbours",
        description="Counts the neighbours that two nodes share: friends of friends.",
        by_kind={
            Kind.DIRECTED: "Suggests whom the nodes that you follow follow in turn.",
            Kind.TWO_MODE: "Suggests the items of people who share items with you.",
        },
        fit=neighbours.common_neighbours,
        is_quick=True,
    ),
    "adamic-adar": Predictor(
        title="Adamic-Adar",
        description="Counts shared neighbours, and those with many links for a little less.",
        fit=neighbours.adamic_adar,
        is_quick=True,
    ),
    "resource-allocation": Predictor(
        title="Resource allocation",
        description="Counts shared neighbours, each divided by its number of links.",
        fit=neighbours.resource_allocation,
        is_quick=True,
    ),
    "pagerank": Predictor(
        title="Personalised PageRank",
        description="Suggests where short random walks from the list's owner end most often.",
        fit=pagerank.fit,
        is_quick=True,
    ),
}
