"""The built-in models by name."""

from functools import partial

from fairviz.graph.kinds import ALL_KINDS, ONE_MODE, Kind
from fairviz.models import ease, neighbours, pagerank, vectors
from fairviz.models.blend import training as blend
from fairviz.models.blend.evidence import shortlist_length
from fairviz.models.embedding import EMBEDDERS
from fairviz.models.model import Model


def _from_vectors(name: str) -> Model:
    embedder = EMBEDDERS[name]
    return Model(
        name=name,
        title=embedder.title,
        description=embedder.description,
        fit=partial(vectors.fit, name),
        has_vectors=True,
        uses_groups=embedder.uses_groups,
        is_quick=embedder.is_quick,
        options=("dimensions", "p", "q") if embedder.walks else ("dimensions",),
        kinds=ALL_KINDS if embedder.fit_one_way else (Kind.UNDIRECTED,),
        missing=embedder.missing,
    )


_BUILT_IN = (
    *map(_from_vectors, EMBEDDERS),
    Model(
        name="popularity",
        title="Popularity",
        description="Suggests the nodes with the most links to everyone. The baseline to beat.",
        by_kind={
            Kind.DIRECTED: "Suggests the most followed nodes to everyone. The baseline to beat.",
            Kind.TWO_MODE: "Suggests the most popular items to everyone. The baseline to beat.",
        },
        fit=neighbours.popularity,
        is_quick=True,
    ),
    Model(
        name="common-neighbours",
        title="Common neighbours",
        description="Counts the neighbours that two nodes share: friends of friends.",
        by_kind={
            Kind.DIRECTED: "Suggests whom the nodes that you follow follow in turn.",
            Kind.TWO_MODE: "Suggests the items of people who share items with you.",
        },
        fit=neighbours.common_neighbours,
        is_quick=True,
    ),
    Model(
        name="adamic-adar",
        title="Adamic-Adar",
        description="Counts shared neighbours, and those with many links for a little less.",
        fit=neighbours.adamic_adar,
        is_quick=True,
    ),
    Model(
        name="resource-allocation",
        title="Resource allocation",
        description="Counts shared neighbours, each divided by its number of links.",
        fit=neighbours.resource_allocation,
        is_quick=True,
    ),
    Model(
        name="pagerank",
        title="Personalised PageRank",
        description="Suggests where short random walks from the list's owner end most often.",
        fit=pagerank.fit,
        is_quick=True,
    ),
    Model(
        name="blend",
        title="Blend",
        description="Learns to combine many link scores, and any features, on a shortlist of each "
        "node's candidates. It usually finds the most links, and takes longer.",
        fit=blend.fit,
        uses_rules=True,
        is_worth_trying=blend.is_worth_trying,
        shortlist=shortlist_length,
        options=("features",),
        kinds=ONE_MODE,
        unsuited="{title} predicts links between nodes of one kind. For people and items, choose "
        "ease.",
    ),
    Model(
        name="ease",
        title="EASE",
        description="Learns how well each item predicts each other one.",
        fit=ease.fit,
        is_worth_trying=ease.is_quick_on,
        kinds=(Kind.TWO_MODE,),
        unsuited="{title} suggests items to people, and this graph is {kind}. Choose blend.",
        too_large=ease.too_large,
    ),
)
PREDICTORS = {model.name: model for model in _BUILT_IN}
# The baseline that any model should beat.
POPULARITY = PREDICTORS["popularity"]
