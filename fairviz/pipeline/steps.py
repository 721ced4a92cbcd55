"""The one computation behind the pages, the commands and the report, step by cached step."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Literal

from scipy import sparse

from fairviz.embedding import Embedding, embed
from fairviz.errors import FairvizError
from fairviz.evaluation.metrics import Undefined, Value, measure
from fairviz.evaluation.splits import Split, make_split
from fairviz.execution.cache import Cache
from fairviz.graph import Graph
from fairviz.graph.factored import Weights
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.links import count_changes, repaired_weights
from fairviz.mitigation.random_links import add_random_links
from fairviz.mitigation.result import Repair
from fairviz.pipeline.settings import Settings
from fairviz.transport.matching import Mapper, Matching, Setup, block_count, match, prepare
from fairviz.transport.options import EXACT_NODE_LIMIT

CACHE_BYTES = 600 * 2**20

# What is done to the graph before it is embedded. "random" adds as many links as "repair" would.
Treatment = Literal["original", "repair", "random"]


@dataclass(frozen=True)
class Trial:
    """One treatment of the whole graph, or of the training graph of split number `split`."""

    settings: Settings
    treatment: Treatment = "repair"
    split: int | None = None

    @property
    def part(self) -> Hashable:
        return None if self.split is None else (self.settings.seed, self.split)

    @property
    def weights_key(self) -> Hashable:
        """All that the treated graph depends on."""
        repair = None if self.treatment == "original" else self.settings.repair
        seed = self.settings.seed if self.treatment == "random" else None
        return (self.part, self.treatment, repair, seed)

    @property
    def embedding_key(self) -> Hashable:
        settings = self.settings
        return (self.weights_key, settings.embedder, settings.embed_options, settings.seed)

    @property
    def key(self) -> Hashable:
        """All that the scores depend on; the original's roughness needs the transport options."""
        return (self.embedding_key, self.settings.repair.transport)


@dataclass(frozen=True)
class Scores:
    """Each metric of one trial, and whether the solver behind it converged."""

    values: dict[str, Value]
    converged: bool = True


def check_repairable(graph: Graph, settings: Settings) -> None:
    """Refuse at once what would otherwise fail after a wait."""
    linked = linked_nodes(graph.adjacency)
    if not len(linked):
        raise FairvizError(
            f"{graph.name} has no links, so there is nothing to repair. Load a graph with edges."
        )
    if len(set(graph.membership[linked].tolist())) < 2:
        raise FairvizError(
            f"In {graph.name} all nodes with links have the same {graph.group_by!r}, and a repair "
            "needs two groups. Choose another column as the group."
        )
    block_count(len(linked), settings.repair.transport)
    if settings.two_sided and len(linked) > EXACT_NODE_LIMIT:
        raise FairvizError(
            f"{graph.name} has {len(linked):,} linked nodes and two-sided repair takes at most "
            f"{EXACT_NODE_LIMIT:,}, since it links nearly every pair. Turn two-sided repair off."
        )


class Pipeline:
    """A graph and a cache. Every step is a function of the graph's digest and its arguments."""

    def __init__(
        self,
        graph: Graph,
        cache: Cache | None = None,
        mapper: Mapper = map,
        known: Mapping[Hashable, Scores] | None = None,
    ) -> None:
        self.graph = graph
        # Scores from a study file, by trial key. They never enter the cache, which others share.
        self.known = known or {}
        self.cache = cache or Cache(CACHE_BYTES)
        self._mapper = mapper

    def key(self, *parts: Hashable) -> Hashable:
        return (self.graph.digest, *parts)

    def split(self, seed: int, index: int) -> Split:
        return self.cache.get(
            self.key("split", seed, index), lambda: make_split(self.graph, seed, index)
        )

    def adjacency(self, trial: Trial) -> sparse.csr_array:
        """The trial's graph before its treatment."""
        if trial.split is None:
            return self.graph.adjacency
        return self.split(trial.settings.seed, trial.split).adjacency

    def setup(self, trial: Trial) -> Setup:
        check_repairable(self.graph, trial.settings)
        options = trial.settings.repair.transport
        return self.cache.get(
            self.key("setup", trial.part, options),
            lambda: prepare(self.adjacency(trial), self.graph.membership, options, self._mapper),
        )

    def matching(self, trial: Trial) -> Matching:
        settings = trial.settings
        return self.cache.get(
            self.key("matching", trial.part, settings.repair.transport, settings.lam),
            lambda: match(self.setup(trial), settings.lam, self._mapper),
        )

    def weights(self, trial: Trial, matching: Matching | None = None) -> Weights:
        """The treated graph. Pass the matching if you hold it: it may be too big to cache."""
        original, settings = self.adjacency(trial), trial.settings
        if trial.treatment == "original":
            return original

        def treat() -> Weights:
            if trial.treatment == "repair":
                return repaired_weights(matching or self.matching(trial), settings.repair)
            added, _ = count_changes(self.weights(Trial(settings, "repair", trial.split)), original)
            return add_random_links(original, self.graph.membership, added, self._seed(trial))

        return self.cache.get(self.key("weights", trial.weights_key), treat)

    def embedding(self, trial: Trial, weights: Weights | None = None) -> Embedding:
        settings = trial.settings
        return self.cache.get(
            self.key("embedding", trial.embedding_key),
            lambda: embed(
                settings.embedder,
                self.weights(trial) if weights is None else weights,
                self.graph.membership,
                options=settings.embed_options,
                seed=self._seed(trial),
            ),
        )

    def repair(self, settings: Settings) -> Repair:
        """The repair of the whole graph."""
        check_repairable(self.graph, settings)
        trial = Trial(settings)
        matching = self.matching(trial)
        weights = self.weights(trial, matching)
        return Repair(self.graph, _settings=settings.repair, _matching=matching, _weights=weights)

    def scores(self, trial: Trial) -> Scores:
        """Every metric of a trial on a split."""
        if trial.key in self.known:
            return self.known[trial.key]
        return self.cache.get(self.key("scores", trial.key), lambda: self._score(trial))

    def _score(self, trial: Trial) -> Scores:
        if trial.split is None:
            raise ValueError("scores need held-out pairs, so the trial needs a split")
        split, membership = self.split(trial.settings.seed, trial.split), self.graph.membership
        matching = self.matching(trial) if trial.treatment == "repair" else None
        weights = self.weights(trial, matching)
        values = measure(self.embedding(trial, weights), split, membership)
        mixing = assortativity(weights, membership)
        values["assortativity"] = (
            Undefined("all links lie in one group") if mixing is None else mixing
        )
        values["edges_added"] = float(count_changes(weights, split.adjacency)[0])
        if matching is not None:
            values |= {"cost": matching.cost, "roughness": matching.roughness}
        elif trial.treatment == "original":
            values |= {"cost": 0.0, "roughness": self.setup(trial).original_roughness()}
        else:
            values |= dict.fromkeys(("cost", "roughness"), Undefined("nothing is transported"))
        return Scores(values, converged=matching is None or matching.converged)

    def _seed(self, trial: Trial) -> int:
        if trial.split is None:
            return trial.settings.seed
        return self.split(trial.settings.seed, trial.split).seed
