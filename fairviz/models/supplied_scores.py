"""A file of scored pairs, or a log, as a scorer."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph.pair_slots import best_of_pairs, pair_slots
from fairviz.io.model_output import ScoredPairs, read_scores
from fairviz.io.model_table import ModelFile
from fairviz.models import file_shape
from fairviz.models.candidates import Candidates, distinct, is_among
from fairviz.models.predictions import Impressions, Predictions
from fairviz.models.rule import TOP_K, Rule
from fairviz.models.scorer import Scorer, Training
from fairviz.models.supplied import Supplied, file_key
from fairviz.notes import Note, Option
from fairviz.wording import counted

# Blocks of this size reuse their memory, which is quicker than getting more.
_OFFERS_AT_ONCE = 2**17


class PairScorer(Scorer):
    """Offers each owner only the nodes that it has a score for; of repeated pairs the best."""

    is_single_precision = False

    def __init__(self, pairs: np.ndarray, scores: np.ndarray, candidates: Candidates) -> None:
        super().__init__(size := len(candidates.eligible))
        self._candidates = candidates
        self.owners_at_once = min(10_000, 1 + _OFFERS_AT_ONCE * size // max(len(pairs), 1))
        best, shown, starts = best_of_pairs(pairs[:, 0], pairs[:, 1], scores, size)
        self._offers = sparse.csr_array((best, shown, starts), (size, size))
        # Every pair that has a score, list by list. To spare a sort, the best does not come first.
        ends = np.empty((2, len(best)), dtype=np.int64)
        ends[0], ends[1] = np.repeat(np.arange(size, dtype=np.int32), np.diff(starts)), shown
        self.scored = Predictions(ends.T, best, np.zeros(len(best), dtype=bool), candidates)

    def candidates(self, of_graph: Candidates) -> Candidates:
        return self._candidates

    def offers(self, least: float = -np.inf) -> Predictions:
        """Every pair with at least this score, as lists."""
        offers = self._offers.sorted_indices().tocoo()
        pairs, passes = np.column_stack(offers.coords).astype(np.int64), offers.data >= least
        return Predictions.listing(pairs[passes], offers.data[passes], self._candidates)

    def rows(self, owners: np.ndarray) -> np.ndarray:
        offered = self._offers[owners].tocoo()
        rows = np.full(offered.shape, -np.inf)
        rows[offered.row, offered.col] = offered.data
        return rows

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, sparse.csr_array]]:
        yield 0, self._offers[owners]


def fit_scores(file: ModelFile, asked: Rule, training: Training) -> Scorer:
    graph, name, notes = training.graph, file.document.name, list[str]()
    rows: ScoredPairs = training.cached(file_key(file), lambda: read_scores(file, graph))
    of_graph = Candidates.of(graph.adjacency, graph.kind).under(training.rules)
    is_new = _unlinked(rows, of_graph, name, notes)
    is_shortlisted = file_shape.is_each_owners_best(rows.pairs, rows.scores, len(of_graph.owners))
    is_log = asked.is_log or asked.chosen == "listed" or rows.is_shown
    may_mirror = graph.kind.is_symmetric and not (asked.directed or is_log)
    is_mirrored = may_mirror and not is_shortlisted
    if of_graph.rules:
        is_new = _allowed(rows.pairs, is_new, of_graph, name, notes, either_way=is_mirrored)
    # Half as wide and column by column, since millions of rows cost what their memory does.
    pairs = np.stack([end.astype(np.int32)[is_new] for end in rows.pairs.T]).T
    scores = rows.scores[is_new]
    is_real = np.zeros(len(pairs), dtype=bool) if rows.labels is None else rows.labels[is_new] == 1
    pair_count = 0
    if is_mirrored:
        is_one_way, pair_count = _one_way(pairs, graph.node_count)
        is_one_way &= of_graph.allows(pairs[:, ::-1])
        pairs, scores, is_real = _mirrored(pairs, scores, is_real, is_one_way, name, notes)
        if of_graph.rules:
            is_allowed = of_graph.allows(pairs)
            pairs, scores, is_real = pairs[is_allowed], scores[is_allowed], is_real[is_allowed]

    # The candidates are the graph's, since a biased model may have chosen the file's.
    is_source, is_target = (np.bincount(end, minlength=graph.node_count) > 0 for end in pairs.T)
    candidates = of_graph.including(is_source, is_target | (is_source & (not graph.item_count)))
    possible = candidates.counts(np.flatnonzero(is_source), graph.membership).sum()
    if asked.candidates == "file":
        candidates = of_graph.only(distinct(pairs))
    scorer = PairScorer(pairs, scores, candidates)
    offers = scorer.scored
    is_complete = len(offers.pairs) >= file_shape.COMPLETE * possible
    if may_mirror and is_shortlisted and not is_complete:
        notes.append(f"A row is for its source only, as {name} seems to hold each owner's best.")

    rule = replace(
        asked, name=asked.chosen, directed=not may_mirror or (is_shortlisted and not is_complete)
    )
    # A rate among the file's own pairs is fair only if the model did not choose them. A test set
    # adds real links to its random pairs, so it is enough if the others look random.
    is_random = partial(
        file_shape.is_random_sample, candidates=of_graph, membership=graph.membership
    )
    is_representative = not (graph.kind.has_items or rule.name == "top-k") and (
        is_complete
        or (rule.name == "threshold" and asked.candidates == "file")
        or (not is_shortlisted and (is_random(pairs) or is_random(pairs[~is_real])))
    )
    if rule.name == "auto":
        is_divided = is_representative and file_shape.is_divided_by_threshold(
            rows.scores[is_new], len(offers.owners)
        )
        chosen = "threshold" if is_divided else "top-k"
        rule = replace(rule, name="listed" if rows.is_shown else chosen)
    shown, reading = _as_shown(scorer, rows, rule, name, is_representative), rows
    # Each owner's best are lists too, so a row that comes again was shown again.
    impressions = positions = None
    if is_log or is_shortlisted:
        impressions, positions = _impressions(rows, is_new, len(offers.pairs))
    if rule.name != "threshold" or shown:
        reading = replace(rows, notes=tuple(n for n in rows.notes if n != rows.repeats_note))
        if repeats := int(is_new.sum()) - (pair_count or len(offers.pairs)):
            notes.append(_repeats_note(name, repeats, asked, is_log=impressions is not None))
    is_partial = not (is_complete or asked.candidates == "file")
    is_sample = is_partial and not (is_shortlisted or shown or rows.is_shown)
    is_test_set = (
        is_sample and is_real.any() and (graph.kind.has_items or is_random(pairs[~is_real]))
    )
    scorer.supplied = Supplied(
        file=file,
        reading=reading,
        rule=rule,
        notes=notes,
        rows=rows,
        is_new=is_new,
        shortlists=offers if is_partial else None,
        shown=shown,
        is_sample=is_sample,
        is_test_set=bool(is_test_set),
        real=distinct(pairs[is_real]) if is_real.any() else None,
        impressions=impressions,
        positions=positions,
    )
    return scorer


def _repeats_note(name: str, repeats: int, asked: Rule, *, is_log: bool) -> str:
    if is_log:
        return (
            f"Merged {counted(repeats, 'row')} of {name} with others of the same pair. A pair "
            "counts once, except in the figures by impression."
        )
    text = f"Counted each pair once, with its best score: {name} repeats {repeats:,}."
    remedy = Note(" If each row is an impression, set {}.", Option("rule", "listed"))
    return Note.of(text, remedy, code="perhaps impressions") if asked.chosen == "auto" else text


def _impressions(
    rows: ScoredPairs, is_new: np.ndarray, distinct_pairs: int
) -> tuple[Impressions | None, Impressions | None]:
    """By count, unless each pair was shown once; and by count and rank, as in DCG."""
    is_repeated = rows.counts is not None or distinct_pairs < is_new.sum()
    if not is_repeated and rows.ranks is None:
        return None, None
    pairs = rows.pairs[is_new]
    counts = np.ones(len(pairs)) if rows.counts is None else rows.counts[is_new]
    ranks = None if rows.ranks is None else rows.ranks[is_new]
    return (
        Impressions(pairs, counts) if is_repeated else None,
        None if ranks is None else Impressions(pairs, counts / np.log2(1 + ranks)),
    )


def _unlinked(rows: ScoredPairs, of_graph: Candidates, name: str, notes: list[str]) -> np.ndarray:
    is_new = ~of_graph.is_linked(rows.pairs)
    if not is_new.any():
        raise FairvizError(
            f"In {name}, every pair is a link of the graph already, and those are never suggested. "
            "Score pairs that are not linked, or give the graph as it was before these were shown."
        )
    if linked := int((~is_new).sum()):
        notes.append(
            f"Left out {counted(linked, 'pair')} of {name} that the graph links already. If "
            "suggestions led to those links, give the graph as it was before."
        )
    return is_new


def _allowed(
    pairs: np.ndarray,
    is_new: np.ndarray,
    of_graph: Candidates,
    name: str,
    notes: list[str],
    *,
    either_way: bool,
) -> np.ndarray:
    is_kept = is_new & (of_graph.allows(pairs) | (either_way & of_graph.allows(pairs[:, ::-1])))
    if not is_kept.any():
        text = "The rules allow no pair of {name}. In {option}, source is the owner of the list."
        raise FairvizError(Note(text, name=name, option=Option("eligible")))
    if barred := int(is_new.sum() - is_kept.sum()):
        notes.append(f"Left out {counted(barred, 'row')} of {name} that the rules do not allow.")
    return np.asarray(is_kept)


def _one_way(pairs: np.ndarray, size: int) -> tuple[np.ndarray, int]:
    """Marks the rows whose reverse is missing, and counts the distinct rows."""
    first, second = pairs.T
    slots, count = pair_slots(np.minimum(first, second), np.maximum(first, second), size)
    directed = 2 * slots + (first > second)
    is_listed = np.zeros(2 * count, dtype=bool)
    is_listed[directed] = True
    return ~is_listed[directed ^ 1], int(np.count_nonzero(is_listed))


def _mirrored(
    pairs: np.ndarray,
    scores: np.ndarray,
    is_real: np.ndarray,
    is_one_way: np.ndarray,
    name: str,
    notes: list[str],
) -> tuple[np.ndarray, ...]:
    """With each pair offered to both its ends. One scored both ways keeps each way's own score."""
    if is_real.any():
        is_real = is_real | is_among(pairs[:, ::-1], pairs[is_real])
    if is_one_way.any():
        text = (
            "Found {pairs} in one direction only in {name}. Each was mirrored, and so offered to "
            "both its ends; if a row is meant for its source only, set {directed}."
        )
        count = counted(int(is_one_way.sum()), "pair")
        notes.append(Note(text, name=name, pairs=count, directed=Option("directed", True)))
    ends = np.empty((2, len(pairs) + np.count_nonzero(is_one_way)), dtype=pairs.dtype)
    ends[:, : len(pairs)] = pairs.T
    for end, other in zip(ends, ends[::-1], strict=True):
        end[len(pairs) :] = other[: len(pairs)][is_one_way]
    return ends.T, *(np.concatenate([values, values[is_one_way]]) for values in (scores, is_real))


def _as_shown(
    scorer: PairScorer, rows: ScoredPairs, rule: Rule, name: str, is_representative: bool
) -> Predictions | None:
    """A log's lists, or what reaches a threshold if no rate can be taken among the file's."""
    options = {"top_k": TOP_K, "listed": Option("rule", "listed"), "cut": Option("threshold")}
    if rule.name == "threshold" and rows.form in ("ranks", "lists"):
        text = (
            "A threshold does not apply, as {name} has {form} and no scores. Set {listed} for all "
            "its rows, or {top_k} for the first of each list."
        )
        raise FairvizError(Note(text, name=name, form=rows.form, **options))
    if rule.name == "listed":
        return scorer.offers()
    if rule.name == "top-k" or is_representative:
        return None
    if not len((shown := scorer.offers(rule.cut)).pairs):
        text = (
            "In {name}, no score reaches {least:g}, so nobody is shown anything. Lower {cut}, or "
            "set {top_k}."
        )
        raise FairvizError(Note(text, name=name, least=rule.cut, **options))
    return shown
