"""A file of held-out links, read like any edges and matched to a graph's ids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.history import TestLinks
from fairviz.graph.views import edge_list
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.guessing.tables import guess_edge_table
from fairviz.io.listing import Findings, list_edges
from fairviz.io.objects import nodes_dataset
from fairviz.io.options import ALL_ROWS, NO_COLUMN, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.reading import Opener
from fairviz.notes import Note, Private, as_note
from fairviz.wording import counted, quoted

_FORM = "Give the test links as a table with the header source,target and a link in each row."


def _listing(opener: Opener, graph: Graph, options: ReadOptions) -> tuple[RawGraph, int]:
    """With the number of rows that a label marks as no link."""
    dataset = guess_edge_table(opener(options, None))
    known = nodes_dataset(dict.fromkeys(graph.ids, "node"))

    def read(linked: str | None) -> RawGraph:
        return list_edges(dataset, known, Findings(Plan(replace(options, linked=linked))))

    every = read(NO_COLUMN)
    try:
        links = read(None)
    except Question as question:
        # Test sets often hold pairs with no link, so here a likely label is one.
        labels = {one.options.get("linked", NO_COLUMN) for one in question.answers} - {NO_COLUMN}
        if len(labels) > 1:
            raise
        links = read(labels.pop()) if labels else every
    return links, len(every.ends) - len(links.ends)


def _positions(ids: Sequence[str], side: Sequence[str], first: int) -> np.ndarray:
    """Of these ids among one side's, which start at `first`; −1 for an unknown one."""
    exact = {node: at for at, node in enumerate(side, first)}
    plain = {plain_form(node): at for node, at in exact.items()}
    return np.array([exact.get(node, plain.get(plain_form(node), -1)) for node in ids], dtype=int)


def _ends(raw: RawGraph, graph: Graph) -> np.ndarray:
    first = graph.first_item
    sides = [(graph.ids[:first], 0), (graph.ids[first:], first)][: 1 + graph.kind.has_items]
    sources = _positions(raw.ids, *sides[0])[raw.ends[:, 0]]
    targets = _positions((raw.items or raw).ids, *sides[-1])[raw.ends[:, 1]]
    return np.column_stack([sources, targets])


def _ways(graph: Graph, like: ReadOptions) -> Iterator[ReadOptions]:
    """With the ends in the columns of the graph's own file, and then wherever they seem to be."""
    plain = ReadOptions(kind=graph.kind.value, weight=False, only=ALL_ROWS)
    if like.source_column and like.target_column:
        yield replace(plain, source_column=like.source_column, target_column=like.target_column)
    yield plain


def with_test_links(graph: Graph, opener: Opener, like: ReadOptions) -> Graph:
    """`like` are the options that read the graph."""
    readings, refusal = [], None
    for options in _ways(graph, like):
        try:
            raw, unlinked = _listing(opener, graph, options)
            readings.append((raw, _ends(raw, graph), unlinked))
        except FairvizError as error:
            # Its remedies name options, which would apply to the graph and not to this file.
            refusal = as_note(error.problem if isinstance(error, Question) else error._note).cause
    if not readings:
        raise FairvizError(Note.joined([refusal, _FORM]))
    raw, ends, unlinked = max(readings, key=lambda one: (one[1] >= 0).all(axis=1).sum())
    if not len(ends):
        raise FairvizError(f"{raw.name} lists no links. {_FORM}")
    is_known = (ends >= 0).all(axis=1)
    if not is_known.any():
        pair = Private(" and ".join(map(quoted, raw.end_ids(0))))
        text = "No pair in {} is of two nodes of {}; the first is {}. Use the graph's ids. {}"
        raise FairvizError(Note(text, raw.name, graph.name, pair, _FORM))
    ends = ends[is_known & (ends[:, 0] != ends[:, 1])]
    pairs = np.unique(np.sort(ends, axis=1) if graph.kind.is_symmetric else ends, axis=0)
    code = np.array([graph.node_count, 1])
    is_old = np.isin(pairs @ code, edge_list(graph.adjacency, graph.kind)[0] @ code)
    if is_old.all():
        raise FairvizError(
            f"{raw.name} has no new link: {graph.name} already has its "
            f"{counted(len(pairs), 'pair')}, so a model would learn the answers. Take the test "
            "links out of the graph's file."
        )
    left_out = int(is_old.sum()), int((~is_known).sum()), unlinked
    return replace(graph, _test=TestLinks(raw.name, pairs[~is_old], *left_out))
