"""The one computation behind the pages, the commands and the report, step by cached step."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from scipy import sparse

from fairviz.criteria.distance import Distance, list_distances
from fairviz.criteria.tally import tally_lists
from fairviz.criteria.values import Value
from fairviz.errors import FairvizError
from fairviz.fixes.fix import FixedGraph, Serving, TrainingGraph
from fairviz.fixes.settings import AUTO
from fairviz.fixes.strength import automatic_strength
from fairviz.graph import Graph
from fairviz.graph.factored import Weights, are_same
from fairviz.measure.agreement import Twins, find_twins
from fairviz.measure.by_group import GroupScores, group_scores
from fairviz.measure.catalogue import split_measures
from fairviz.measure.experiment import Experiment
from fairviz.measure.newcomers import newcomer_recall, recall_of_arrivals
from fairviz.measure.partition import Partition
from fairviz.measure.proxies import proxy_warnings
from fairviz.measure.served import Served, measure_served
from fairviz.measure.splits import Split
from fairviz.models.candidates import Candidates
from fairviz.models.eligibility import Eligibility, eligibility_of
from fairviz.models.examples import LabelledPairs, draw_examples
from fairviz.models.lists import Lists, Ranker, Ranking
from fairviz.models.predictions import Predictions
from fairviz.models.scorer import Scorer, Training
from fairviz.run.checks import check_fixes_graph, check_has_places, check_repairable, check_usable
from fairviz.run.holdout import split_of
from fairviz.run.repair import Repair
from fairviz.run.settings import RANDOM, Settings
from fairviz.run.trial import Trial
from fairviz.transport.matching import Mapper, Matching, Setup, match, prepare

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
class Scores:
    """Each metric on one split, and whether the solver of its fix converged."""

    values: dict[str, Value]
    converged: bool = True
    groups: GroupScores | None = None


class Pipeline:
    """A graph and a cache. Every step is a function of the graph's key and its arguments."""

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
        self._last_ranker: tuple[Hashable, Ranker] | None = None

    def key(self, *names: Hashable) -> Hashable:
        return (self.graph.cache_key, *names)

    def split(self, seed: int, index: int, by: str = RANDOM) -> Split:
        return self.cache.get(
            self.key("split", seed, index, by), lambda: split_of(self.graph, seed, index, by)
        )

    def _split_of(self, trial: Trial) -> Split | None:
        seed, by = trial.settings.seed, trial.settings.split
        return None if trial.split is None else self.split(seed, trial.split, by)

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
        membership = self.graph.membership
        held = {} if matching is None else {matching.lam: matching}

        def matching_at(lam: float) -> Matching:
            if lam not in held:
                held[lam] = self.matching(Trial(replace(trial.settings, lam=lam), trial.split))
            return held[lam]

        graph: TrainingGraph = TrainingGraph(
            graph=self.graph,
            adjacency=self.adjacency(trial),
            settings=trial.settings,
            seed=self.seed(trial),
            matching=matching_at,
            list_tally=lambda weights: tally_lists(self._sample(trial, weights), membership),
            list_distance=partial(self._list_distance, trial),
            strength=lambda: self._strength(trial, graph),
        )
        return self.cache.get(self.key("fixed", trial.weights_key), lambda: fix_graph(graph))

    def _sample(self, trial: Trial, weights: Weights) -> Predictions:
        """The lists of a model that learns from these weights, on which a fix is fitted."""
        ranking = self._ranking(trial, self._fit(trial, weights))
        return Predictions.of(ranking(ranking.measured), ranking.candidates)

    def _list_distance(self, trial: Trial, weights: Weights) -> Distance:
        pairs = self._sample(trial, weights).pairs
        distances = list_distances(pairs, self.graph.membership, self.seed(trial))
        return distances.overall if distances else Distance(0.0, 0.0, 0.0)

    def _strength(self, trial: Trial, graph: TrainingGraph) -> tuple[float, bool]:
        if trial.settings.strength != AUTO:
            return float(trial.settings.strength), True
        lam = trial.settings.lam if trial.settings.keep_even else 0.0
        return self.cache.get(self.strength_key(trial), lambda: automatic_strength(graph, lam))

    def strength_key(self, trial: Trial) -> Hashable:
        """The automatic strength is found at λ = 0 unless the groups are kept even."""
        at = replace(trial.settings, keep_even=False)
        at = at if trial.settings.keep_even else replace(at, lam=0)
        return self.key("strength", trial.split_key, at.repair)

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
        key, last = (trial.split_key, trial.settings.model_key), self._last_fit
        if last and last[0] == key and are_same(last[1], weights):
            return last[2]
        self._last_fit = last = None  # or two models would be in memory
        examples, seed = self._examples(trial), self.seed(trial)
        settings = trial.settings
        rules = self.rules(settings) if settings.model.uses_rules else None
        training = Training(
            self.graph,
            weights,
            examples,
            settings,
            seed,
            self._cached,
            rules,
            self.adjacency(trial),
        )
        scorer = settings.model.fit(training)
        self._last_fit = (key, weights, scorer)
        return scorer

    def _cached(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        return self.cache.get(self.key("of the model", key), compute)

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
                f"The predictor {trial.settings.model.name} has no node vectors. Choose one that "
                "has, such as spectral."
            )
        return vectors

    def rules(self, settings: Settings) -> Eligibility | None:
        key = self.key("rules", settings.eligible)
        return self.cache.get(key, lambda: eligibility_of(self.graph, settings.eligible))

    def candidates(self, trial: Trial) -> Candidates:
        """Those of the trial's graph under its rules. A model may know of more."""
        of_graph = Candidates.of(self.adjacency(trial), self.graph.kind)
        if (rules := self.rules(trial.settings)) is None:
            return of_graph
        key = self.key("candidates", trial.split_key, rules.rules)
        return self.cache.get(key, lambda: of_graph.under(rules))

    def _ranking(self, trial: Trial, scorer: Scorer) -> Ranking:
        candidates = scorer.candidates(self.candidates(trial))
        return Ranking(
            scorer, candidates, self.graph.membership, trial.settings.top_k, self.seed(trial)
        )

    def _ranker(self, trial: Trial, ranking: Ranking) -> Ranker:
        """What makes the trial's lists, with any fix to the lists applied."""
        if (fix_lists := trial.fix.fix_lists) is None:
            return ranking

        def cached(key: Hashable, compute: Callable[[], Result]) -> Result:
            return self.cache.get(self.key("of the ranking", trial.unfixed.lists_key, key), compute)

        serving = Serving(self.graph, trial.settings.limits, not trial.is_whole, cached)
        key = self.key("ranker", trial.lists_key)
        last = self._last_ranker  # a large one may not fit in the cache
        if last is None or last[0] != key:
            last = (key, self.cache.get(key, lambda: fix_lists(ranking, serving)))
            self._last_ranker = last
        return last[1]

    def ranker(self, trial: Trial) -> Ranker:
        """That of `overall` also has the shortlist, the prices and what each limit costs."""
        return self._ranker(trial, self._ranking(trial, self.scorer(trial)))

    def lists(self, trial: Trial, owners: np.ndarray) -> Lists:
        """What a few owners would be shown, without making everybody's list."""
        return self.ranker(trial)(owners)

    def predictions(self, trial: Trial, scorer: Scorer | None = None) -> Predictions:
        """All lists of the whole graph, or those that are measured on a split."""

        def make() -> Predictions:
            fitted = scorer or self.scorer(trial)
            if fitted.supplied and fitted.supplied.shown and trial.fix.changes_nothing:
                return fitted.supplied.shown
            ranking = self._ranking(trial, fitted)
            lists = self._ranker(trial, ranking)(None if trial.is_whole else ranking.measured)
            return Predictions.of(lists, ranking.candidates)

        return self.cache.get(self.key("predictions", trial.lists_key), make)

    def served(
        self, trial: Trial, parts: Sequence[Partition] = (), fixed: FixedGraph | None = None
    ) -> Served:
        """The figures of the whole graph's lists. Pass the `fixed` graph if you hold it."""
        fixed = fixed or self.fixed(trial)
        scorer = self.scorer(trial, fixed.weights)
        check_has_places(self.graph, lists := self.predictions(trial, scorer))
        twins = self.twins(lists, trial.settings.seed)
        graph, settings = self.graph, trial.settings
        further = (Partition.by_column(graph, column) for column in settings.protect)
        parts = parts or [Partition.by_group(graph), *further]
        served = measure_served(graph, lists, fixed, twins, parts, settings.top_k, scorer.supplied)
        proxies = proxy_warnings(graph, settings.features_read, settings.protect)
        return replace(served, proxies=tuple(proxies))

    def twins(self, lists: Predictions, seed: int) -> Twins:
        """Among the owners of these lists, by the graph's own links."""
        graph, owners = self.graph, lists.owners
        return self.cache.get(
            self.key("twins", sha256(owners.tobytes()).digest(), seed),
            lambda: find_twins(graph.adjacency, graph.membership, owners, seed),
        )

    def repair(self, settings: Settings) -> Repair:
        """The whole graph after the chosen fix, which must be one to the graph."""
        trial = Trial(settings)
        check_fixes_graph(settings)
        check_repairable(self.graph, settings)
        matching = self.matching(trial) if trial.fix.uses_transport else None
        fixed = self.fixed(trial, matching)
        measure = partial(_served_from, self.graph, trial, fixed)
        return Repair(
            self.graph, _matched=matching, _fixed=fixed, _settings=settings, _measure=measure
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
            lists=self.predictions(trial, scorer),
            own_roughness=(lambda: self.setup(trial).original_roughness()) if is_original else None,
        )

    def scores(self, trial: Trial) -> Scores:
        """Every metric of a trial on a split."""
        return self.cache.get(self.key("scores", trial.key), lambda: self._score(trial))

    def _score(self, trial: Trial) -> Scores:
        experiment = self.experiment(trial)
        values = {name: measure(experiment) for name, measure in split_measures(self.graph).items()}
        if trial.settings.features_read and (later := experiment.split.later) is not None:
            values["newcomer_recall"] = recall_of_arrivals(experiment, later)
        elif trial.settings.features_read:
            lists_on = partial(_lists_on, trial.settings)
            values["newcomer_recall"] = newcomer_recall(self.graph, self.seed(trial), lists_on)
        return Scores(values, experiment.fixed.converged, group_scores(experiment))


def _lists_on(settings: Settings, graph: Graph, owners: np.ndarray) -> Predictions:
    check_usable(graph, settings)
    return Pipeline(graph).predictions(Trial(settings)).of_owners(owners)


def _served_from(graph: Graph, trial: Trial, fixed: FixedGraph) -> Served:
    """For a `Repair`, which measures its lists only if asked, and keeps no pipeline alive."""
    return Pipeline(graph).served(trial, fixed=fixed)
