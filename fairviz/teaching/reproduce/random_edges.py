"""The paper's Random column, which adds ordinary links where the fix `random` adds light ones."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fairviz.fixes.fix import FixedGraph, TrainingGraph
from fairviz.fixes.links import count_changes
from fairviz.fixes.registry import FIXES
from fairviz.fixes.repair import repair
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import from_edge_list


def _add_ordinary_links(graph: TrainingGraph) -> FixedGraph:
    """As many as the repair adds, each with the graph's median weight."""
    links, random = graph.adjacency, np.random.default_rng(graph.seed)
    count, _ = count_changes(repair(graph).weights, links)
    pairs = PossibleLinks(links).draw_unlinked(count, random, across=graph.membership)
    added = from_edge_list(pairs, np.full(len(pairs), np.median(links.data)), links.shape[0])
    return FixedGraph(sparse.csr_array(links + added))


RANDOM_EDGES = replace(FIXES["random"], fix_graph=_add_ordinary_links, identity="ordinary links")
