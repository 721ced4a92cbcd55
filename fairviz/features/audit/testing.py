"""An audited model's accuracy: on held-out links, or against the labels in its file."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.criteria.values import Undefined, Value
from fairviz.errors import FairvizError
from fairviz.features.audit.given import WITHHELD_FIGURE
from fairviz.graph import Kind
from fairviz.measure import jackknife
from fairviz.measure.accuracy import Accuracy, accuracy_of
from fairviz.measure.catalogue import METRICS, split_measures
from fairviz.measure.counting import Decisions, PairCounts
from fairviz.measure.examining import contrast_of
from fairviz.measure.findings import Contrast
from fairviz.measure.intervals import Estimate, change, estimate
from fairviz.measure.jackknife import Gap, excludes_one
from fairviz.measure.metrics import auc_or_undefined
from fairviz.measure.partition import Partition
from fairviz.models.predictions import Predictions
from fairviz.models.rule import TOP_K, Rule
from fairviz.models.scorer import Scorer
from fairviz.models.supplied import Supplied
from fairviz.notes import Note, Option
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

_PRICES = ("recall_at_k", "ndcg_at_k", "auc", "consistency", "edges_added")
_UNKNOWN = Undefined("it cannot be measured for this model")


@dataclass(frozen=True, eq=False)
class Tested:
    """Of one split, or of a file. `real` says which of the real links are suggested."""

    values: dict[str, Value]
    accuracy: Accuracy | None = None
    real: Decisions | None = None
    converged: bool = True


def over_threshold(scorer: Scorer, pairs: np.ndarray, rule: Rule, kind: Kind) -> Decisions:
    """For a fitted model, and those of the pairs that it can score."""
    pairs = pairs[scorer.knows(pairs)]
    if (chances := scorer.probabilities(pairs)) is None:
        text = (
            "This predictor ranks candidates and gives no probability, so no threshold applies. "
            "Set {top_k}, or {predictor} to one with vectors."
        )
        raise FairvizError(Note(text, top_k=TOP_K, predictor=Option("predictor")))
    return Decisions(pairs, chances >= rule.cut, not kind.is_symmetric)


def on_split(pipeline: Pipeline, trial: Trial, rule: Rule) -> Tested:
    """Not the job that a study file can answer, so that a report holds only what was computed."""
    experiment, metrics = pipeline.experiment(trial), split_measures(pipeline.graph)
    accuracy, test = experiment.accuracy, experiment.split.test
    real = Decisions(accuracy.real, accuracy.is_listed, True)
    if rule.chosen == "threshold":
        real = over_threshold(experiment.scorer, test.pairs[test.linked], rule, pipeline.graph.kind)
    values = {name: metrics[name](experiment) for name in _PRICES}
    return Tested(values, accuracy, real, experiment.fixed.converged)


def by_labels(supplied: Supplied, lists: Predictions, decisions: Decisions | None) -> Tested:
    """`decisions` are those of a file that is judged by a threshold."""
    values, accuracy, real = dict[str, Value](edges_added=0.0), None, None
    if supplied.real is not None:
        accuracy = accuracy_of(lists, supplied.real)
        values |= {"recall_at_k": accuracy.recall, "ndcg_at_k": accuracy.ndcg}
        real = Decisions(accuracy.real, accuracy.is_listed, True)
    if (rows := supplied.rows) is not None and rows.labels is not None:
        # A test set may come with the graph that still has its real links.
        is_used = ~np.isnan(rows.labels) & (supplied.is_new | (supplied.real is None))
        is_real = is_used & (rows.labels == 1)
        values["auc"] = auc_or_undefined(is_real[is_used], rows.scores[is_used])
        if decisions is not None:
            passed = rows.scores[is_real] >= supplied.rule.cut
            real = Decisions(rows.pairs[is_real], passed, decisions.is_ordered)
        elif real is None:  # no list can hold a real link, as the graph has them all
            real = Decisions(rows.pairs[:0], np.zeros(0, dtype=bool), True)
    return Tested(values, accuracy, real)


@dataclass(frozen=True)
class Compared:
    """A group's figure, everybody else's, and the first over the second."""

    own: Estimate
    others: Estimate
    gap: Gap


@dataclass(frozen=True, eq=False)
class Tests:
    """All splits, or a file's one set of labels."""

    each: tuple[Tested, ...]
    groups: Partition

    def _values(self, metric: str) -> list[Value]:
        return [one.values.get(metric, _UNKNOWN) for one in self.each]

    def estimate(self, metric: str) -> Estimate:
        return estimate(self._values(metric), METRICS[metric].bounds)

    def mean(self, metric: str) -> float | None:
        return self.estimate(metric).mean

    def change_since(self, before: "Tests", metric: str) -> Estimate:
        return change(before._values(metric), self._values(metric))

    @cached_property
    def real(self) -> Contrast | None:
        """The true-positive rates across groups and within them."""
        if not (known := [one.real for one in self.each if one.real]):
            return None
        pairs, passed = (
            np.concatenate(rows) for rows in zip(*((k.pairs, k.passed) for k in known), strict=True)
        )
        decisions, groups = Decisions(pairs, passed, known[0].is_ordered), self.groups
        return contrast_of(PairCounts(decisions, groups.part, len(groups.group)), groups.group)

    @property
    def populations(self) -> list[np.ndarray]:
        """Marks those who have a recall in any test, unless nobody has."""
        known = [~np.isnan(one.accuracy.recalls) for one in self.each if one.accuracy]
        return [np.any(known, axis=0)] if known else []

    def compared(self, figure: str, parts: Partition, at: int) -> Compared:
        """One part's "recalls" or "ndcgs" beside everybody else's."""
        if at in parts.untested:
            return Compared(WITHHELD_FIGURE, WITHHELD_FIGURE, Gap(WITHHELD_FIGURE))
        by_test = [getattr(one.accuracy, figure) for one in self.each if one.accuracy]
        values = np.array(by_test).reshape(len(by_test), len(parts.part))
        own, rest = (
            jackknife.mean_of(values, (parts.part == at) == is_own) for is_own in (True, False)
        )
        # With two parts, the second says what the first does.
        among = len(parts.shown) + parts.unnamed
        ratio, wide = (jackknife.ratio(own, rest, n) for n in (1, among if among > 2 else 1))
        gap = Gap(ratio, wide if excludes_one(wide) else None)
        return Compared(jackknife.rate(own), jackknife.rate(rest), gap)
