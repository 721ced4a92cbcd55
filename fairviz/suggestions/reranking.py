"""The lists of a user's own model, re-ranked by a fix that needs no retraining."""

from dataclasses import dataclass

import numpy as np

from fairviz.embedding import Embedding
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
from fairviz.io.model_output import ScoredPairs, read_scores
from fairviz.io.model_table import ModelFile
from fairviz.io.model_vectors import NodeVectors, read_vectors
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.examples import LabelledPairs, draw_examples
from fairviz.prediction.lists import Ranking
from fairviz.prediction.scorer import Scorer
from fairviz.prediction.supplied import SuppliedScorer
from fairviz.prediction.vectors import VectorScorer
from fairviz.suggestions.figures import figures_of, is_among, moves_of, shortages_of
from fairviz.suggestions.lists import rounded
from fairviz.suggestions.outcome import Outcome
from fairviz.wording import counted

DEFAULT_FIX = "each-list"


@dataclass(frozen=True, eq=False)
class _Model:
    """`offers` and `real` have distinct rows of an owner and a candidate. Vectors offer all."""

    scorer: Scorer
    candidates: Candidates
    remarks: list[str]
    offers: np.ndarray | None = None
    real: np.ndarray | None = None


def check_fix(fix: str, graph: Graph | None = None) -> None:
    if graph is not None and FIXES[fix].fix_lists is not None and FIXES[fix].refusal(graph):
        raise FairvizError(
            f"The fix {fix} evens out how often each group of items is shown, and these items have "
            "no groups. Give them a table with a group (--items), set --fix to none, or write a "
            "fixed graph with `fairviz repair --fix calibrated` and retrain your model on that."
        )
    if FIXES[fix].fix_graph is not None:
        usable = " or ".join(name for name, one in FIXES.items() if one.fix_lists is not None)
        raise FairvizError(
            f"The fix {fix} changes the graph that a model learns from, and fairviz cannot retrain "
            f"your model. Set --fix to {usable}, which re-rank its lists, or write a fixed graph "
            "with `fairviz repair` and retrain on that."
        )


def _distinct(pairs: np.ndarray, size: int) -> np.ndarray:
    keys = np.sort(pairs @ [size, 1])
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], size))


def _from_scores(graph: Graph, read: ScoredPairs, name: str, directed: bool) -> _Model:
    pairs, scores, size, remarks = read.pairs, read.scores, graph.node_count, []
    is_new = ~is_among(pairs, np.column_stack(graph.adjacency.nonzero()))
    if not is_new.any():
        raise FairvizError(
            f"{name}: every pair is a link of {graph.name} already, and those are never suggested. "
            "Score pairs that are not linked, or give the graph without its held-out links."
        )
    if linked := int((~is_new).sum()):
        remarks.append(
            f"Left out {counted(linked, 'pair')} of {name} that the graph links already."
        )
    is_real = np.zeros(len(pairs), dtype=bool) if read.labels is None else read.labels == 1
    real, pairs, scores = pairs[is_real & is_new], pairs[is_new], scores[is_new]
    if not len(real):
        cause = "it has no pair that is labelled as real"
        if is_real.any():
            cause = "all its real pairs are links of the graph; give the graph without them"
        remarks.append(f"The accuracy of these lists cannot be known from {name}: {cause}.")
    elif seen := int((is_real & ~is_new).sum()):
        remarks.append(f"Recall leaves out the {seen:,} of those that are labelled as real.")
    elif read.is_shown:
        remarks.append("Labels are known only for what was shown, which favours the old lists.")
    if read.form != "scores":
        formula = "1 − distance" if read.form == "distances" else "1 / place"
        remarks.append(f"{name} holds {read.form}, so each score is {formula}.")
    if graph.kind.is_symmetric and not (directed or read.is_shown):
        # A pair that is scored in both directions keeps each direction's own score.
        is_one_way = ~is_among(pairs[:, ::-1], pairs)
        if is_one_way.any() and not is_one_way.all():
            remarks.append(
                f"{name} has some pairs in one direction and some in both. Each was offered to "
                "both its ends; if a row is meant for its source only, add --directed."
            )
        pairs = np.concatenate([pairs, pairs[is_one_way, ::-1]])
        scores = np.concatenate([scores, scores[is_one_way]])
        real = np.concatenate([real, real[:, ::-1]])
    # Shares are of the graph's nodes and not of the file's, which a biased model has chosen.
    candidates = Candidates.of(graph.adjacency, kind=graph.kind).including(pairs)
    offers = _distinct(pairs, size)
    if len(offers) < len(pairs):
        remarks.append(f"Where {name} has a pair more than once, its highest score counts.")
    scorer = SuppliedScorer(pairs, scores, size)
    return _Model(scorer, candidates, remarks, offers, _distinct(real, size))


def _from_vectors(graph: Graph, read: NodeVectors, name: str, seed: int) -> _Model:
    drawn = draw_examples(graph.adjacency, seed, graph.kind)
    is_kept = read.has_vector[drawn.pairs].all(axis=1)
    examples = LabelledPairs(drawn.pairs[is_kept], drawn.linked[is_kept])
    if min(examples.linked.sum(), (~examples.linked).sum()) < 2:
        raise FairvizError(
            f"{name}: only {int(read.has_vector.sum()):,} nodes have a vector, with too few links "
            "or unlinked pairs among them to learn a score from. Give a vector for every node."
        )
    remarks = [
        "Scores are the log-odds of a logistic regression on the products of your vectors. If "
        "your model scores pairs in another way, give its --scores.",
        "The accuracy of these lists cannot be known, since the vectors may have learnt from "
        "every link.",
    ]
    is_item = np.arange(graph.node_count) >= graph.first_item
    shown = read.has_vector & is_item if graph.kind.has_items else read.has_vector
    candidates = Candidates(shown, graph.adjacency, read.has_vector & ~is_item)
    return _Model(VectorScorer(Embedding(read.vectors), examples), candidates, remarks)


def rerank(
    pipeline: Pipeline, model_file: ModelFile, settings: Settings, directed: bool = False
) -> Outcome:
    """Only `fix`, `top_k` and `seed` count. If `directed`, a pair is for its source's list only."""
    check_fix(settings.fix, pipeline.graph)
    graph, name, kind = pipeline.graph, model_file.document.name, model_file.kind
    read = pipeline.cache.get(
        pipeline.key("model file", (kind, model_file.digest, name, model_file.options)),
        lambda: (read_scores if kind == "scores" else read_vectors)(model_file, graph),
    )
    if isinstance(read, ScoredPairs):
        model = _from_scores(graph, read, name, directed)
        notes = tuple(note for note in read.notes if note != read.repeats_note)
    else:
        assert isinstance(read, NodeVectors)
        model, notes = _from_vectors(graph, read, name, settings.seed), read.notes
    candidates, membership = model.candidates, graph.membership
    ranking = Ranking(model.scorer, candidates, membership, settings.top_k, settings.seed)
    owners = candidates.owners if model.offers is None else np.unique(model.offers[:, 0])
    plain = lists = ranking(owners)
    if (fix_lists := FIXES[settings.fix].fix_lists) is not None:
        lists = fix_lists(ranking, settings)(owners)
    before, after = (
        figures_of(graph, one, candidates, settings.seed, model.real) for one in (plain, lists)
    )
    shortages, remarks = [], model.remarks
    if model.offers is not None and fix_lists is not None:
        offered = np.zeros((graph.node_count, len(graph.all_groups)))
        np.add.at(offered, (model.offers[:, 0], membership[model.offers[:, 1]]), 1)
        counts, lengths = candidates.counts(owners, membership), plain.filled.sum(axis=1)
        shortages = shortages_of(shown_groups(graph), lengths, counts, offered[owners])
    if unserved := len(candidates.owners) - len(owners):
        who = counted(unserved, graph.kind.words.owner, graph.kind.words.owners)
        remarks.insert(0, f"There is no list for {who} with no scored candidate.")
    return Outcome(
        ids=graph.ids,
        settings=settings,
        lists=lists if kind == "scores" else rounded(lists),
        before=before,
        after=after,
        reached=fix_lists is None or after.groups.is_even is not False,
        file=name,
        moves=moves_of(plain, lists),
        shortages=tuple(shortages),
        remarks=tuple(remarks),
        reading_notes=(*read.doubts, *notes),
    )
