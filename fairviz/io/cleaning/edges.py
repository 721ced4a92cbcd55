"""Listed edges to simple ones: direction, repeats, loops and weights."""

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.history import time_values
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import mentions
from fairviz.notes import Note, Private, Remedy, doubt
from fairviz.wording import counted, quoted

# Costs are sums of squared weights, which must stay finite.
_HEAVIEST = 1e100


def checked_weights(raw: RawGraph, notes: list[str]) -> np.ndarray | None:
    """The listed weights with 1 for a missing one. Refuses those that a repair cannot use."""
    if raw.weights is None or np.isnan(raw.weights).all():
        return None
    for is_bad, cause in ((raw.weights < 0, "negative"), (raw.weights > _HEAVIEST, "too large")):
        if is_bad.any():
            first = int(is_bad.argmax())
            edge = Private("from {} to {}".format(*map(quoted, raw.end_ids(first))))
            raise FairvizError(
                f"{raw.edge_place(first)}: the weight {raw.weights[first]:g} of the edge "
                + Note("{} is {} ({} in all). ", edge, cause, counted(is_bad.sum(), "such edge"))
                + f"Weights must lie between 0 and {_HEAVIEST:g}: "
                + Remedy("correct them, or ignore them with {weight:False}.")
            )
    if missing := int(np.isnan(raw.weights).sum()):
        notes.append(Note("Gave the weight 1 to {} with no weight.", counted(missing, "edge")))
    return np.nan_to_num(raw.weights, nan=1.0)


def count_one_way(ends: np.ndarray, node_count: int) -> int:
    """How many pairs these arcs link in one direction only."""
    ends = ends[ends[:, 0] != ends[:, 1]]
    arcs = np.sort(2 * (np.sort(ends, axis=1) @ [node_count, 1]) + (ends[:, 0] > ends[:, 1]))
    arcs = arcs[_run_starts(arcs)]
    return 2 * len(_run_starts(arcs // 2)) - len(arcs)


def _run_starts(sorted_keys: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(sorted_keys, prepend=-1))


def simple_edges(
    ends: np.ndarray, weights: np.ndarray | None, node_count: int, raw: RawGraph, notes: list[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each edge once, in canonical order: its ends, its weight and a row that lists it.

    Without weights, repeats collapse to 1. With weights, repeats in one direction add up, and of
    the two directions of an undirected edge the larger counts. Ratings do not add up: a film
    that someone gave 2 stars three times is not their favourite.
    """
    kind = raw.kind
    are_ratings = not kind.is_symmetric and mentions(raw.weight_name or "", "rating")
    is_kept = ends[:, 0] != ends[:, 1]
    if loops := int((~is_kept).sum()):
        notes.append(Note("Dropped {} (an edge from a node to itself).", counted(loops, "loop")))
    if weights is not None and (zeros := int((is_kept & (weights == 0)).sum())):
        note = Note("Dropped {} of weight 0.", counted(zeros, "edge"))
        remedy = Remedy("If a rating of 0 is still a link, set {weight:False}.")
        notes.append(
            doubt(Note.of(note, " ", remedy, code="zero ratings")) if are_ratings else note
        )
        is_kept &= weights > 0
    rows = np.flatnonzero(is_kept)
    source, target = ends[rows, 0], ends[rows, 1]
    is_back = (source > target) & kind.is_symmetric
    pair = np.where(is_back, target * node_count + source, source * node_count + target)
    arc = 2 * pair + is_back
    order = np.argsort(arc)
    arc, rows = arc[order], rows[order]
    arc_starts = _run_starts(arc)
    pair = arc[arc_starts] // 2
    pair_starts = _run_starts(pair)
    repeats, mutual = len(arc) - len(arc_starts), len(pair) - len(pair_starts)

    if weights is None or not len(rows):
        merged = np.ones(len(pair_starts))
    else:
        listed = weights[rows]
        if repeats:  # Floats add up differently in another order, and the file's must not count.
            runs = np.diff(arc_starts, append=len(arc))
            again = np.flatnonzero(np.repeat(runs > 1, runs))
            listed[again] = listed[again][np.lexsort((listed[again], arc[again]))]
        sums = np.add.reduceat(listed, arc_starts)
        if are_ratings:
            sums /= np.diff(arc_starts, append=len(arc))
        merged = np.maximum.reduceat(sums, pair_starts)
    if repeats:
        outcome = "their mean rating counts" if are_ratings else "their weights add up"
        outcome = "each pair counts once" if weights is None else outcome
        notes.append(Note("Merged {}; {}.", counted(repeats, "repeated edge"), outcome))
    if mutual:
        outcome = "each is one edge" if weights is None else "the larger weight counts"
        pairs = counted(mutual, "pair")
        notes.append(Note("Merged {} listed in both directions; {}.", pairs, outcome))
    first_rows = np.minimum.reduceat(rows, arc_starts[pair_starts]) if len(rows) else rows
    return np.column_stack(np.divmod(pair[pair_starts], node_count)), merged, first_rows


def first_times(
    ends: np.ndarray, weights: np.ndarray | None, pairs: np.ndarray, raw: RawGraph
) -> tuple[np.ndarray, bool]:
    """For each of the simple `pairs` its earliest row, and whether any weight spans several times.

    A row with no time counts only for a pair that has no other.
    """
    code = np.array([ends.max() + 1, 1])
    listed, wanted = (np.sort(ends, axis=1) if raw.kind.is_symmetric else ends) @ code, pairs @ code
    times = np.nan_to_num(time_values(raw.times), neginf=np.inf)
    rows = np.flatnonzero(np.isin(listed, wanted) & (True if weights is None else weights > 0))
    rows = rows[np.lexsort((times[rows], listed[rows]))]
    starts = _run_starts(listed[rows])
    first, last = rows[starts], rows[np.append(starts[1:], len(rows)) - 1]
    return first, weights is not None and bool((times[first] != times[last]).any())
