"""The one computation behind the pages, the commands and the report, step by cached step."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.evaluation.by_group import GroupScores, group_scores
from fairviz.evaluation.catalogue import metrics_for
from fairviz.evaluation.distance import Distance, list_distances
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.parity import Tally, list_tally
from fairviz.evaluation.splits import Split, make_split
from fairviz.evaluation.values import Value
from fairviz.graph import Graph
from fairviz.graph.factored import Weights, are_same
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.aim import is_reached
from fairviz.mitigation.fix import Fix, FixedGraph, TrainingGraph
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.result import Repair
from fairviz.mitigation.settings import AUTO
from fairviz.mitigation.strength import automatic_strength
from fairviz.pipeline.settings import Settings
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.examples import LabelledPairs, draw_examples
from fairviz.prediction.lists import Lists, Ranker, Ranking
from fairviz.prediction.registry import PREDICTORS
from fairviz.prediction.scorer import Scorer, Training
from fairviz.transport.matching import Mapper, Matching, Setup, block_count, match, prepare
from fairviz.transport.options import EXACT_NODE_LIMIT

Result = TypeVar("Result")


class StepCache(Protocol):
    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result: ...


class _KeepAll:
    """The cache of a pipeline that is used once, on one thread."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        if key not in self._results:
            self._results[key] = compute()
        return cast(Result, self._results[key])


@dataclass(frozen=True)
class Trial:
    """The settings applied to the whole graph, or to the training graph of split number `split`."""

    settings: Settings
    split: int | None = None

    @property
    def fix(self) -> Fix:
        return FIXES[self.settings.fix]

    @property
    def unfixed(self) -> "Trial":
        return Trial(self.settings.unfixed, self.split)

    @property
    def split_key(self) -> Hashable:
        return None if self.split is None else (self.settings.seed, self.split)

    @property
    def affinity(self) -> Hashable:
        """Trials that are alike in this share their dearest steps."""
        return (self.split_key, self.settings.lam if self.fix.uses_transport else None)

    @property
    def _fix_key(self) -> Hashable:
        return (self.settings.fix, *(getattr(self.settings, name) for name in self.fix.depends_on))

    @cached_property
    def weights_key(self) -> Hashable:
        """All that the fixed graph depends on."""
        if self.fix.fix_graph is None:
            return (self.split_key, "none")
        return (self.split_key, self._fix_key)

    @property
    def scorer_key(self) -> Hashable:
        return (self.weights_key, self.settings.model)

    @property
    def lists_key(self) -> Hashable:
        return (self.scorer_key, self._fix_key, self.settings.top_k)

    @property
    def key(self) -> Hashable:
        """All that the scores depend on; the original's roughness needs the transport options."""
        return (self.lists_key, self.settings.transport)


@dataclass(frozen=True)
class Scores:
    """Each metric of one trial, and whether its fix's solver converged and its aim was reached."""

    values: dict[str, Value]
    converged: bool = True
    reached: bool = True
    groups: GroupScores | None = None


def check_methods(graph: Graph, settings: Settings) -> None:
    """Refuse a predictor, fix or setting that has no meaning for this kind of graph."""
    for method in (PREDICTORS[settings.predictor], FIXES[settings.fix]):
        if refusal := method.refusal(graph):
            raise FairvizError(refusal)
    if settings.two_sided and not graph.kind.is_symmetric:
        raise FairvizError(
            f"Two-sided repair treats both ends of a link alike, which in a {graph.kind} graph "
            "they are not. Turn two-sided repair off."
        )


def check_repairable(graph: Graph, settings: Settings) -> None:
    """Refuse at once what would otherwise fail after a wait."""
    check_methods(graph, settings)
    linked = linked_nodes(graph.adjacency)
    if not len(linked):
        raise FairvizError(
            f"{graph.name} has no links, so there is nothing to repair. Load a graph with edges."
        )
    if len(set(graph.membership[linked].tolist())) < 2:
        raise FairvizError(
            f"In {graph.name} all {graph.kind.words.owners} with links have the same "
            f"{graph.group_by!r}, and a repair needs two groups. Choose another column as "
            "the group."
        )
    block_count(len(linked), settings.transport)
    if settings.two_sided and len(linked) > EXACT_NODE_LIMIT:
        raise FairvizError(
            f"{graph.name} has {len(linked):,} linked nodes and two-sided repair takes at most "
            f"{EXACT_NODE_LIMIT:,}, since it links nearly every pair. Turn two-sided repair off."
        )


def check_fixes_graph(settings: Settings) -> None:
    if FIXES[settings.fix].fix_lists:
        raise FairvizError(
            f"The fix {settings.fix} re-ranks lists and leaves the graph as it is. Get its lists "
            "from suggest, or choose a fix to the graph, such as calibrated."
        )


class Pipeline:
    """A graph and a cache. Every step is a function of the graph's digest and its arguments."""

    def __init__(
        self,
        graph: Graph,
        cache: StepCache | None = None,
        mapper: Mapper = map,
    ) -> None:
        self.graph = graph
        self.cache = cache or _KeepAll()
        self._mapper = mapper
        self._last_fit: tuple[Hashable, Weights, Scorer] | None = None

    def key(self, *names: Hashable) -> Hashable:
        return (self.graph.digest, *names)

    def split(self, seed: int, index: int) -> Split:
        return self.cache.get(
            self.key("split", seed, index), lambda: make_split(self.graph, seed, index)
        )

    def _split_of(self, trial: Trial) -> Split | None:
        return None if trial.split is None else self.split(trial.settings.seed, trial.split)

    def adjacency(self, trial: Trial) -> sparse.csr_array:
        """The trial's graph before its fix."""
        return (self._split_of(trial) or self.graph).adjacency

    def seed(self, trial: Trial) -> int:
        return (self._split_of(trial) or trial.settings).seed

    def setup(self, trial: Trial) -> Setup:
        check_repairable(self.graph, trial.settings)
        options = trial.settings.transport
        return self.cache.get(
            self.key("setup", trial.split_key, options),
            lambda: prepare(self.adjacency(trial), self.graph.membership, options, self._mapper),
        )

    def matching(self, trial: Trial) -> Matching:
        settings = trial.settings
        return self.cache.get(
            self.key("matching", trial.split_key, settings.transport, settings.lam),
            lambda: match(self.setup(trial), settings.lam, self._mapper),
        )

    def fixed(self, trial: Trial, matching: Matching | None = None) -> FixedGraph:
        """The graph after its fix. Pass the matching if you hold it: it may be too big to cache."""
        if (fix_graph := trial.fix.fix_graph) is None:
            return FixedGraph(self.adjacency(trial))
        held = {} if matching is None else {matching.lam: matching}

        def matching_at(lam: float) -> Matching:
            if lam not in held:
                held[lam] = self.matching(Trial(replace(trial.settings, lam=lam), trial.split))
            return held[lam]

        graph: TrainingGraph = TrainingGraph(
            adjacency=self.adjacency(trial),
            membership=self.graph.membership,
            settings=trial.settings,
            seed=self.seed(trial),
            matching=matching_at,
            list_parity=partial(self._list_parity, trial),
            list_distance=partial(self._list_distance, trial),
            strength=lambda: self._strength(trial, graph),
            kind=self.graph.kind,
        )
        return self.cache.get(self.key("fixed", trial.weights_key), lambda: fix_graph(graph))

    def _list_parity(self, trial: Trial, weights: Weights) -> Tally:
        ranking = self._ranking(trial, self._fit(trial, weights))
        return list_tally(ranking(ranking.measured), ranking.candidates, ranking.membership)

    def _list_distance(self, trial: Trial, weights: Weights) -> Distance:
        ranking = self._ranking(trial, self._fit(trial, weights))
        found = list_distances(ranking(ranking.measured), ranking.membership, ranking.seed)
        return found.overall if found else Distance(0.0, 0.0, 0.0)

    def _strength(self, trial: Trial, graph: TrainingGraph) -> tuple[float, bool]:
        if trial.settings.strength != AUTO:
            return float(trial.settings.strength), True
        key = self.key("strength", trial.split_key, replace(trial.settings, lam=0).repair)
        strength, reached = self.cache.get(key, lambda: automatic_strength(graph))
        # A jump past parity on one split shows in the interval of DI, and needs no warning.
        is_jump = strength < 1 and not graph.kind.has_items
        return strength, reached or (is_jump and trial.split is not None)

    def weights(self, trial: Trial, matching: Matching | None = None) -> Weights:
        return self.fixed(trial, matching).weights

    def scorer(self, trial: Trial, weights: Weights | None = None) -> Scorer:
        """The trained model. Pass the fixed graph's weights if you hold them."""
        return self.cache.get(
            self.key("scorer", trial.scorer_key),
            lambda: self._fit(trial, self.weights(trial) if weights is None else weights),
        )

    def _fit(self, trial: Trial, weights: Weights) -> Scorer:
        """A fix that searches often ends on the graph that it tried last, so that fit is kept."""
        key, last = (trial.split_key, trial.settings.model), self._last_fit
        if last and last[0] == key and are_same(last[1], weights):
            return last[2]
        self._last_fit = last = None  # or two models would be in memory
        examples, seed = self._examples(trial), self.seed(trial)
        training = Training(
            weights, self.graph.membership, examples, trial.settings, seed, self.graph.kind
        )
        scorer = PREDICTORS[trial.settings.predictor].fit(training)
        self._last_fit = (key, weights, scorer)
        return scorer

    def _examples(self, trial: Trial) -> LabelledPairs:
        if split := self._split_of(trial):
            return split.train
        seed = trial.settings.seed
        return self.cache.get(
            self.key("examples", seed),
            lambda: draw_examples(self.graph.adjacency, seed, self.graph.kind),
        )

    def vectors(self, trial: Trial, weights: Weights | None = None) -> np.ndarray:
        if (vectors := self.scorer(trial, weights).vectors) is None:
            raise FairvizError(
                f"The predictor {trial.settings.predictor} has no node vectors. Choose one that "
                "has, such as spectral."
            )
        return vectors

    def candidates(self, trial: Trial) -> Candidates:
        return Candidates.of(self.adjacency(trial), kind=self.graph.kind)

    def _ranking(self, trial: Trial, scorer: Scorer) -> Ranking:
        candidates, membership = self.candidates(trial), self.graph.membership
        return Ranking(scorer, candidates, membership, trial.settings.top_k, self.seed(trial))

    def ranker(self, trial: Trial, scorer: Scorer | None = None) -> Ranker:
        """What makes the trial's lists, with any fix to the lists applied."""
        ranking = self._ranking(trial, scorer or self.scorer(trial))
        if (fix_lists := trial.fix.fix_lists) is None:
            return ranking
        key = self.key("ranker", trial.lists_key)
        return self.cache.get(key, lambda: fix_lists(ranking, trial.settings))

    def lists(self, trial: Trial, owners: np.ndarray | None = None) -> Lists:
        """What `owners`, by default all nodes with links, would be shown."""
        return self.ranker(trial)(owners)

    def repair(self, settings: Settings) -> Repair:
        """The whole graph after the chosen fix, which must be one to the graph."""
        trial = Trial(settings)
        check_fixes_graph(settings)
        check_repairable(self.graph, settings)
        matching = self.matching(trial) if trial.fix.uses_transport else None
        return Repair(
            self.graph,
            _matched=matching,
            _fixed=self.fixed(trial, matching),
            _fix=settings.fix,
            _predictor=settings.predictor,
            _top_k=settings.top_k,
            _is_automatic=settings.strength == AUTO,
        )

    def experiment(self, trial: Trial) -> Experiment:
        if (split := self._split_of(trial)) is None:
            raise ValueError("an experiment needs held-out pairs, so the trial needs a split")
        fixed, is_original = self.fixed(trial), trial.fix.fix_graph is None
        scorer = self.scorer(trial, fixed.weights)
        return Experiment(
            split=split,
            membership=self.graph.membership,
            fixed=fixed,
            scorer=scorer,
            ranker=self.ranker(trial, scorer),
            own_roughness=(lambda: self.setup(trial).original_roughness()) if is_original else None,
        )

    def scores(self, trial: Trial) -> Scores:
        """Every metric of a trial on a split."""
        return self.cache.get(self.key("scores", trial.key), lambda: self._score(trial))

    def _score(self, trial: Trial) -> Scores:
        found = self.experiment(trial)
        values = {name: metric.measure(found) for name, metric in metrics_for(self.graph).items()}
        reached = found.fixed.reached
        if trial.fix.needs_groups:
            reached &= is_reached(found.list_tally.chosen, found.list_tally.expected)
        return Scores(values, found.fixed.converged, reached, group_scores(found))
