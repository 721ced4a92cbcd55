"""A file of held-out links, read as the graph's own edges were and matched to its ids."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.history import TestLinks
from fairviz.graph.views import edge_list, positions
from fairviz.io.cleaning.ids import match_ids
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import SURE_WEIGHTS, only_says
from fairviz.io.edge_values import rows_where
from fairviz.io.guessing.column import edge_columns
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


def _listings(graph: Graph, opener: Opener, like: ReadOptions) -> Iterator[RawGraph]:
    """All rows, with the ends in the graph's own columns if it has those, and as they seem."""
    plain = ReadOptions(kind=graph.kind.value, weight=False, only=ALL_ROWS, linked=NO_COLUMN)
    same = replace(plain, source_column=like.source_column, target_column=like.target_column)
    known, refusals = nodes_dataset(dict.fromkeys(graph.ids, "node")), []
    for options in (ways := [plain] if same == plain else [same, plain]):
        try:
            yield list_edges(
                guess_edge_table(opener(options, None)), known, Findings(Plan(options))
            )
        except FairvizError as error:
            refusals.append(error.problem if isinstance(error, Question) else error._note)
    if len(refusals) == len(ways):
        # Its remedies name options, which would apply to the graph and not to this file.
        raise FairvizError(Note.joined([as_note(refusals[-1]).cause, _FORM]))


def _located(ids: Sequence[str], side: Mapping[str, int], is_loose: bool = False) -> np.ndarray:
    """The positions of these ids, with −1 for one that the side lacks."""
    meant = match_ids(ids, side, loose=is_loose)
    return np.array([side[meant[one]] if one in meant else -1 for one in ids], dtype=int)


def _readings(raw: RawGraph, graph: Graph, like: ReadOptions) -> Iterator[np.ndarray]:
    """The rows' ends as positions in the graph. People and items may stand either way round."""
    sides, is_loose = positions(graph), bool(like.loose_ids)
    listed = [(raw.ids, raw.ends[:, 0]), ((raw.items or raw).ids, raw.ends[:, 1])]
    listed = listed[::-1] if like.transpose else listed
    for way in (listed, listed[::-1]) if graph.kind.has_items else (listed,):
        ends = zip(way, sides, strict=True)
        yield np.column_stack([_located(ids, side, is_loose)[at] for (ids, at), side in ends])


def _is_link(raw: RawGraph, like: ReadOptions) -> np.ndarray:
    """Without the rows that a label, a weight of 0 or the graph's own `only` rules out."""
    is_link = np.ones(len(raw.ends), dtype=bool)
    for column in edge_columns(raw):
        is_label = column.name == like.linked or only_says(column.name, "label")
        if column.is_binary and (is_label or not column.is_named):
            is_link &= column.numbers == 1
        elif column.name == like.weight or column.name in SURE_WEIGHTS:
            is_link &= column.numbers != 0
    if like.only not in (None, ALL_ROWS):
        # The file may lack the column, or say `test` where the graph's says `train`.
        with suppress(FairvizError):
            is_link &= rows_where(str(like.only), raw.edge_attributes, raw.name)[1]
    return is_link


def _matched(graph: Graph, name: str, ends: np.ndarray, unlinked: int) -> TestLinks:
    is_known = (ends >= 0).all(axis=1)
    ends = ends[is_known & (ends[:, 0] != ends[:, 1])]
    pairs = np.unique(np.sort(ends, axis=1) if graph.kind.is_symmetric else ends, axis=0)
    code = np.array([graph.node_count, 1])
    is_old = np.isin(pairs @ code, edge_list(graph.adjacency, graph.kind)[0] @ code)
    if is_old.all():
        raise FairvizError(
            f"{name} has no new link: {graph.name} already has its {counted(len(pairs), 'pair')}, "
            "so a model would learn the answers. Take the test links out of the graph's file."
        )
    return TestLinks(name, pairs[~is_old], int(is_old.sum()), int((~is_known).sum()), unlinked)


def with_test_links(graph: Graph, opener: Opener) -> Graph:
    like = graph._read_with or ReadOptions()
    readings = [
        (raw, ends)
        for raw in _listings(graph, opener, like)
        for ends in _readings(raw, graph, like)
    ]
    raw, ends = max(readings, key=lambda one: (one[1] >= 0).all(axis=1).sum())
    if not (is_link := _is_link(raw, like)).any():
        raise FairvizError(f"{raw.name} lists no links. {_FORM}")
    if not (ends[is_link] >= 0).all(axis=1).any():
        pair = Private(" and ".join(map(quoted, raw.end_ids(int(is_link.argmax())))))
        text = "No pair in {} is of two nodes of {}; the first is {}. Use the graph's ids. {}"
        raise FairvizError(Note(text, raw.name, graph.name, pair, _FORM))
    return replace(graph, _test=_matched(graph, raw.name, ends[is_link], int((~is_link).sum())))


def as_read(graph: Graph, options: ReadOptions, earlier: Graph | None = None) -> Graph:
    """The graph with the options that read it. One that regroups `earlier` keeps its test links."""
    if earlier is None or (test := earlier._test) is None:
        return replace(graph, _read_with=earlier._read_with if earlier else options)
    first, (owners, shown) = earlier.first_item, positions(graph)
    moved = np.r_[_located(earlier.ids[:first], owners), _located(earlier.ids[first:], shown)]
    kept = _matched(graph, test.name, moved[test.pairs], test.unlinked)
    kept = replace(
        kept, in_graph=kept.in_graph + test.in_graph, unknown=kept.unknown + test.unknown
    )
    return replace(graph, _read_with=earlier._read_with, _test=kept)
