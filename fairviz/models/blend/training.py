"""Fitting the blend on inner splits, so that no input contains the link that it predicts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fairviz.graph import Graph, Kind
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.models.blend.evidence import Evidence, shortlist_length
from fairviz.models.blend.features import Feature, features_of
from fairviz.models.blend.learning import Learner, fit_rare
from fairviz.models.blend.products import weighted_sum
from fairviz.models.blend.scorer import BlendScorer
from fairviz.models.candidates import Candidates, is_among
from fairviz.models.cores import on_free_cores
from fairviz.models.eligibility import Eligibility
from fairviz.models.links import Links
from fairviz.models.scorer import Training

# Each inner split hides one of so many folds. They end once either budget is spent.
_FOLDS = 10
_ENOUGH_LINKS, _MOST_PAIRS = 12_000, 1_000_000
# Probabilities are for a graph that lacks this share of its links, as a test split does.
_MISSING = 0.2
# Rules that allow fewer of the links than this leave too little to learn from.
_FEWEST_ALLOWED = 200
# A fix may link nearly every pair. Of what it adds, this many times the real links are read.
_MOST_ADDED = 3
_OUTSIDE_PAIRS, _OUTSIDE_PENALTY = 30_000, 10
_PAIRS_AT_ONCE = 50_000
# By whether links are mutual. Where they are not, it gains more, as it sees which are returned.
_FEWEST_TO_LEAD = {True: 3_000, False: 1_000}
_MOST_NODES_TRIED, _MOST_LINKS_TRIED = 10_000, 200_000

# For each inner split: the links that it hides.
_Folds = Iterator[np.ndarray]


@dataclass(frozen=True, eq=False)
class _Problem:
    """`real` are the links to predict, and `links` what the model reads: those after any fix."""

    real: sparse.csr_array
    links: sparse.csr_array
    features: list[Feature]
    rules: Eligibility | None
    kind: Kind
    seed: int

    def candidates(self, newcomers: np.ndarray) -> Candidates:
        """A node with a feature gets a list even if it has no links, if it is among `newcomers`."""
        known = newcomers & np.any([one.is_known for one in self.features], axis=0)
        return Candidates.of(self.real, self.kind).including(known, known).under(self.rules)

    def evidence(self) -> Evidence:
        return Evidence(self.links, self.features, self.kind, self.seed)

    def without(self, hidden: np.ndarray) -> "_Problem":
        mask = from_edge_list(hidden, np.ones(len(hidden)), self.real.shape[0], self.kind)
        real, links = (sparse.csr_array(one - one * mask) for one in (self.real, self.links))
        return replace(self, real=real, links=links)


def is_worth_trying(graph: Graph) -> bool:
    """Whether it takes only seconds, and has enough to learn from to be far ahead of the others."""
    fewest = _FEWEST_TO_LEAD[graph.kind.is_symmetric]
    is_within = fewest <= graph.edge_count <= _MOST_LINKS_TRIED
    return is_within and graph.node_count <= _MOST_NODES_TRIED and not graph.kind.has_items


def fit(training: Training) -> BlendScorer:
    kind, size = training.kind, training.graph.node_count
    fixed = sparse.csr_array(Links(training.weights, kind).matrix)
    real = fixed if training.real_links is None else training.real_links
    features = features_of(training.graph, training.options.features)
    problem = _Problem(real, _tamed(fixed, real), features, training.rules, kind, training.seed)
    evidence, served = problem.evidence(), problem.candidates(np.ones(size, dtype=bool))
    shortlists = evidence.shortlists(served, served.owners)
    pairs = np.column_stack(shortlists.tocoo().coords).astype(np.int64)

    random, edges = np.random.default_rng(training.seed), edge_list(real, kind)[0]
    if problem.rules and served.allows(edges).sum() < _FEWEST_ALLOWED:
        problem = replace(problem, rules=None)
    by_link = random.permutation(len(edges)) % _FOLDS
    folds = (edges[by_link == fold] for fold in range(_FOLDS))
    usual, weights, intercept = _learn(problem, folds, random, of_newcomers=False)
    # An inner split hides one link for every nine that it shows.
    shift = np.log(_MISSING / (1 - _MISSING) * (_FOLDS - 1))
    newcomers = usual
    if evidence.is_new[pairs].any():
        by_node = (random.permutation(size) % _FOLDS)[edges]
        folds = (edges[(by_node == fold).any(axis=1)] for fold in range(_FOLDS))
        newcomers = _learn(problem, folds, random, of_newcomers=True)[0]

    def score(some: np.ndarray, pagerank: np.ndarray) -> np.ndarray:
        table, is_new = evidence.table(some, pagerank), evidence.is_new[some].any(axis=1)
        odds = _log_odds_of_missing(usual.log_odds(table) + shift)
        # All links of a newcomer are missing, and only the usual share of them comes next.
        odds[is_new] = newcomers.log_odds(table[is_new]) + np.log(_MISSING)
        return odds

    shortlists.data = _in_runs(score, pairs, shortlists.data)
    rest = weighted_sum(evidence.terms, weights, intercept + shift)
    return BlendScorer(shortlists, rest, served, kind.is_symmetric)


def _log_odds_of_missing(log_chance: np.ndarray) -> np.ndarray:
    """From the log of an estimate x of the chance, which can pass 1: p = x / (1 + x³)^⅓.

    Links that the graph lacks are non-links to an inner split. So it is the inner odds, and not
    the inner probability, that are in proportion to the chance that a pair is such a link.
    """
    minus_log = np.logaddexp(0, -3 * log_chance.astype(np.float64).clip(-30, 9)) / 3
    return np.asarray(-np.log(np.expm1(minus_log)))


def _tamed(fixed: sparse.csr_array, real: sparse.csr_array) -> sparse.csr_array:
    """The fixed graph. A typical real link weighs 1, and heavier ones grow as the logarithm."""
    links = fixed.copy()
    if links.nnz > (most := (1 + _MOST_ADDED) * real.nnz):
        is_heavy = links > np.partition(links.data, -most)[-most]
        links = sparse.csr_array(links * (is_heavy + real.astype(bool)))
    links.data = np.log2(1 + links.data / np.median(real.data))
    links.eliminate_zeros()
    return links


def _in_runs(work: Callable[..., np.ndarray], pairs: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    cuts = range(_PAIRS_AT_ONCE, len(pairs), _PAIRS_AT_ONCE)
    runs = zip(np.split(pairs, cuts), np.split(ranks, cuts), strict=True)
    return (
        np.concatenate(on_free_cores(lambda run: work(*run), runs)) if cuts else work(pairs, ranks)
    )


def _learn(
    problem: _Problem, folds: _Folds, random: np.random.Generator, *, of_newcomers: bool
) -> tuple[Learner, np.ndarray, float]:
    """The model of shortlisted pairs, and the weights and intercept of the terms for the rest.

    It learns either from the pairs that have a newcomer at one end, or from the others.
    """
    size = problem.real.shape[0]
    has_links = problem.kind.may_be_shown(problem.real)
    inside, outside, non_links, links, spent = [], [], 0.0, 0, 0
    for hidden in folds:
        inner = problem.without(hidden)
        evidence, candidates = inner.evidence(), inner.candidates(has_links)
        owners = candidates.sample(_MOST_PAIRS // shortlist_length(size), problem.seed)
        if not len(owners):
            continue
        if problem.kind.is_symmetric:
            hidden = np.vstack([hidden, hidden[:, ::-1]])
        shortlists = evidence.shortlists(candidates, owners)
        pairs = np.column_stack(shortlists.tocoo().coords).astype(np.int64)
        is_used = evidence.is_new[pairs].any(axis=1) == of_newcomers
        used, ranks = pairs[is_used], shortlists.data[is_used]
        table = _in_runs(evidence.table, used, ranks)
        inside.append((table, is_among(used, hidden)))

        missed = hidden[np.isin(hidden[:, 0], owners) & candidates.could_list(hidden)]
        missed = missed[~is_among(missed, pairs)][:_OUTSIDE_PAIRS]
        count = min(10 * len(missed) + 200, _OUTSIDE_PAIRS)
        drawn = np.column_stack([random.choice(owners, count), random.integers(size, size=count)])
        drawn = drawn[candidates.holds(drawn) & ~is_among(drawn, np.vstack([pairs, hidden]))]
        both = np.vstack([missed, drawn])
        terms = np.column_stack([term.at(both) for term in evidence.terms])
        outside.append((terms, np.arange(len(both)) < len(missed)))
        non_links += candidates.sizes(owners).sum() - len(pairs) - len(missed)

        links, spent = links + inside[-1][1].sum(), spent + len(pairs)
        if links >= _ENOUGH_LINKS or spent >= 0.7 * _MOST_PAIRS:
            break
    table, linked = map(np.concatenate, zip(*inside, strict=True))
    learner = Learner(table, linked, 2 if problem.features else 1, random)
    terms, linked = map(np.concatenate, zip(*outside, strict=True))
    return learner, *fit_rare(terms, linked, _OUTSIDE_PENALTY, non_links)
