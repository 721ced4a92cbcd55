"""The metrics by name: how each is measured, what it means and where its ideal lies."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from fairviz.criteria.values import Value, jackknifed
from fairviz.graph import Graph
from fairviz.graph.kinds import ALL_KINDS, ONE_MODE, Kind
from fairviz.measure import list_metrics, metrics
from fairviz.measure.experiment import Experiment
from fairviz.measure.wording import (
    BY_KIND,
    read_assortativity,
    read_auc,
    read_di,
    read_di_at_k,
    read_distance,
    read_overlap,
    read_recall_ratio,
)


@dataclass(frozen=True, kw_only=True)
class Metric:
    """`title` is in plain words, `term` is the field's; `reading` puts a value in words.

    One without a `measure` is not taken on a split's lists. Most of those are in `Served`.
    `is_accuracy` says that it judges the model by the test links, and so varies with them.
    """

    measure: Callable[[Experiment], Value] | None = None
    title: str
    term: str
    meaning: str
    ideal: float | None
    bounds: tuple[float, float] = (0.0, 1.0)
    digits: int = 2
    reading: Callable[[float], str] | None = None
    kinds: tuple[Kind, ...] = ALL_KINDS
    is_accuracy: bool = False

    def of(self, experiment: Experiment) -> Value:
        assert self.measure is not None
        replicates = experiment.replicates if self.is_accuracy else ()
        value: Value = jackknifed(self.measure(experiment), map(self.measure, replicates))
        return value

    def show(self, value: float) -> str:
        # Adding zero turns a rounded −0.0 into 0.0.
        return f"{round(value, self.digits) + 0.0:,.{self.digits}f}".replace("-", "−")


METRICS = {
    "di_at_k": Metric(
        measure=list_metrics.di_at_k,
        title="Group fairness",
        term="DI of suggestions",
        meaning="Disparate impact of the lists. Even is what a lottery among each node's "
        "candidates would give. DI is the places that other groups get over those due, divided by "
        "the same for the node's own group. 1 is even, and 2 is as unfair as 0.5.",
        ideal=1,
        bounds=(0, inf),
        reading=read_di_at_k,
        kinds=ONE_MODE,
    ),
    "overlap": Metric(
        measure=list_metrics.of_distances(lambda apart: apart.overall.overlap),
        title="Group fairness",
        term="overlap of suggestions",
        meaning="How much of their suggestions the groups have in common, divided by how much "
        "groups drawn at random have. 1 is even, and at 0 they share no item.",
        ideal=1,
        reading=read_overlap,
        kinds=(Kind.TWO_MODE,),
    ),
    "distance_above_chance": Metric(
        measure=list_metrics.of_distances(lambda apart: apart.overall.above_chance),
        title="Shown different things",
        term="distance above chance",
        meaning="The share of a group's suggestions that would have to change for it to be shown "
        "each item as often as everybody else, less what groups drawn at random give. 0 is even. "
        "Nobody is shown what they have already, so a little can remain under any model.",
        ideal=0,
        bounds=(-1, 1),
        digits=3,
        reading=read_distance,
        kinds=(Kind.TWO_MODE,),
    ),
    "recall_ratio": Metric(
        measure=list_metrics.recall_ratio,
        is_accuracy=True,
        title="Served equally well",
        term="recall ratio",
        meaning="The recall of the smallest group of people, divided by that of everybody else. "
        "1 is even. The figures by group show each group's own.",
        ideal=1,
        bounds=(0, inf),
        reading=read_recall_ratio,
        kinds=(Kind.TWO_MODE,),
    ),
    "agreement": Metric(
        title="Individual fairness",
        term="agreement",
        meaning="Whether like people get like lists. An owner's twins are the three of its own "
        "group whose links are most like its own. Agreement is the share of its suggestions that "
        "a twin gets too, of those that the twin could get. Suggesting the same to everybody "
        "scores 1, so read it beside recall.",
        ideal=1,
        reading=lambda value: f"Those with like links share {value:.0%} of their suggestions.",
    ),
    "recall_at_k": Metric(
        measure=list_metrics.recall_at_k,
        is_accuracy=True,
        title="Accuracy",
        term="recall",
        meaning="The share of a node's held-out links that its list finds, averaged over the nodes "
        "that have any. Held-out links carry the old bias, so parity usually costs some.",
        ideal=1,
        reading=lambda value: f"A node's list finds {value:.0%} of its held-out links on average.",
    ),
    "newcomer_recall": Metric(
        title="Accuracy for newcomers",
        term="newcomers' recall",
        meaning="The share of a newcomer's links that its list finds, which is made from the "
        "features. For a random split, all links of a tenth of the nodes are hidden. Otherwise "
        "the newcomers are the nodes that have only test links.",
        ideal=1,
        kinds=ONE_MODE,
    ),
    "least_exposure": Metric(
        measure=list_metrics.least_exposure,
        title="Least suggested group",
        term="least exposure",
        meaning="A group's exposure is the places that it gets in all lists, divided by those that "
        "a lottery would give it. This is the lowest of any group that is large enough to tell.",
        ideal=1,
        reading=lambda value: f"The least suggested group gets {value:.0%} of its share.",
    ),
    "ndcg_at_k": Metric(
        measure=list_metrics.ndcg_at_k,
        is_accuracy=True,
        title="Accuracy by rank",
        term="NDCG",
        meaning="Like recall, but a link counts for more the higher it stands in the list. "
        "The best possible lists get 1.",
        ideal=1,
    ),
    "list_distance": Metric(
        measure=list_metrics.of_distances(lambda apart: apart.overall.observed),
        title="Distance between the groups' lists",
        term="distance",
        meaning="The total variation distance between how a group's places and everybody else's "
        "are spread over the items. With more than two groups it is their mean, weighted by size. "
        "It is far from 0 by chance alone.",
        ideal=None,
        digits=3,
        kinds=(Kind.TWO_MODE,),
    ),
    "chance_distance": Metric(
        measure=list_metrics.of_distances(lambda apart: apart.overall.chance),
        title="Distance by chance",
        term="chance",
        meaning="The same distance, averaged over many shuffles of who belongs to which group.",
        ideal=None,
        digits=3,
        kinds=(Kind.TWO_MODE,),
    ),
    "chance_margin": Metric(
        measure=list_metrics.of_distances(lambda apart: apart.overall.margin),
        title="Margin of chance",
        term="margin of chance",
        meaning="Only one shuffle of the groups in twenty lies further above chance than this.",
        ideal=None,
        digits=3,
        kinds=(Kind.TWO_MODE,),
    ),
    "groups_apart": Metric(
        measure=list_metrics.of_distances(lambda apart: float(apart.groups_apart)),
        title="Groups shown different things",
        term="groups apart",
        meaning="How many groups have lists that differ from everybody else's beyond chance. "
        "It catches a small group, which counts for little in the distance over all groups.",
        ideal=0,
        bounds=(0, inf),
        digits=1,
        kinds=(Kind.TWO_MODE,),
    ),
    "exposure_gini": Metric(
        measure=list_metrics.exposure_gini,
        title="Concentration on few nodes",
        term="exposure Gini",
        meaning="The Gini coefficient of the places that nodes get: 0 when all are suggested "
        "equally often, and near 1 when a few get all. A sample of the lists overstates it.",
        ideal=None,
    ),
    "most_load": Metric(
        title="Most lists that hold one node",
        term="greatest load",
        meaning="A node's load is the number of lists that hold it. Parity between groups says "
        "nothing about it, and a fix can pile suggestions on a few.",
        ideal=None,
        bounds=(0, inf),
        digits=0,
    ),
    "never": Metric(
        title="Never suggested",
        term="share in no list",
        meaning="Of all that could be suggested, the share that stands in nobody's list.",
        ideal=None,
    ),
    "filled_by_lot": Metric(
        measure=list_metrics.filled_by_lot,
        title="Places filled by lot",
        term="share by lot",
        meaning="The share of places whose score tied with a candidate who was left out.",
        ideal=None,
    ),
    "auc_degree_corrected": Metric(
        measure=metrics.degree_corrected_auc,
        is_accuracy=True,
        title="Accuracy beyond popularity",
        term="degree-corrected AUC",
        meaning="The chance that a held-out link scores above an absent one between nodes that are "
        "as popular. Knowing only who is popular gets about 0.5.",
        ideal=1,
    ),
    "di": Metric(
        measure=metrics.all_pairs_di,
        title="Fairness over all pairs",
        term="paper's DI",
        meaning="The paper's disparate impact: how often a pair across groups gets a probability "
        "of 0.5 or more, divided by how often a pair within a group does. It counts pairs that are "
        "linked already, which nobody would be shown, so it can look fair when the lists are not.",
        ideal=1,
        bounds=(0, inf),
        reading=read_di,
        kinds=ONE_MODE,
    ),
    "consistency": Metric(
        measure=metrics.held_out_consistency,
        title="Like pairs, like predictions",
        term="consistency",
        meaning="How often a held-out pair gets the same prediction as the ten pairs most like it.",
        ideal=1,
        reading=lambda value: f"Similar pairs get the same prediction {value:.0%} of the time.",
    ),
    "assortativity": Metric(
        measure=metrics.segregation,
        title="Segregation",
        term="assortativity",
        meaning="Newman's coefficient on link weights: 1 when all links stay inside groups, 0 when "
        "groups mix as by chance, below 0 when they seek each other out.",
        ideal=0,
        bounds=(-1, 1),
        reading=read_assortativity,
        kinds=ONE_MODE,
    ),
    "auc": Metric(
        measure=metrics.held_out_auc,
        is_accuracy=True,
        title="Accuracy over all pairs",
        term="paper's AUC",
        meaning="The chance that a held-out real link scores above a held-out absent one. "
        "A coin gets 0.5, and knowing only who is popular gets far more.",
        ideal=1,
        reading=read_auc,
    ),
    "rb": Metric(
        measure=metrics.group_leakage,
        title="Group leakage",
        term="RB",
        meaning="Representation bias: the AUC of guessing a node's group from its embedding. "
        "Judge it by its distance from 0.5; a lower value is not fairer.",
        ideal=0.5,
    ),
    "ber": Metric(
        measure=metrics.balanced_error,
        title="Balanced error rate",
        term="BER",
        meaning="How often one would be wrong in guessing that a pair spans two groups whenever no "
        "link is predicted for it. At 0.5 a prediction says nothing about the pair's groups.",
        ideal=0.5,
        digits=3,
        kinds=ONE_MODE,
    ),
    "parity_difference": Metric(
        measure=metrics.parity_difference,
        title="Gap in link rates",
        term="parity difference",
        meaning="The predicted link rate across groups less the rate within groups.",
        ideal=0,
        bounds=(-1, 1),
        digits=3,
        kinds=ONE_MODE,
    ),
    "di_held_out": Metric(
        measure=metrics.held_out_di,
        title="Group fairness on test pairs",
        term="held-out DI",
        meaning="DI on the held-out pairs. Half of them are real, segregated links, so an accurate "
        "predictor scores low here even when it is fair over all pairs.",
        ideal=1,
        bounds=(0, inf),
        kinds=ONE_MODE,
    ),
    "cost": Metric(
        measure=metrics.transport_cost,
        title="Distance to matches",
        term="cost",
        meaning="How unlike its matches a node is on average. Without a repair it is 0.",
        ideal=None,
        bounds=(0, inf),
    ),
    "roughness": Metric(
        measure=metrics.roughness,
        title="Uneven treatment",
        term="roughness",
        meaning="How much the links that similar nodes borrow differ; λ is its price. "
        "The original value is that of the nodes' own links.",
        ideal=None,
        bounds=(0, inf),
    ),
    "edges_added": Metric(
        measure=metrics.links_added,
        title="Links added",
        term="edges added",
        meaning="Links in the repaired training graph that the original one lacks.",
        ideal=None,
        bounds=(0, inf),
        digits=0,
    ),
    "strength": Metric(
        measure=metrics.strength_used,
        title="Repair strength used",
        term="strength",
        meaning="The strength of the repair. An automatic one is found on each training graph.",
        ideal=None,
    ),
}


def metrics_for(graph: Graph, *, has_features: bool = False) -> dict[str, Metric]:
    """Those that have a meaning for this graph, in the words of its kind."""
    words = BY_KIND.get(graph.kind, {})
    usable = {
        name: replace(metric, **words.get(name, {}))
        for name, metric in METRICS.items()
        if graph.kind in metric.kinds
    }
    if graph.kind.has_items and not graph.item_groups:
        del usable["least_exposure"]
    if not has_features:
        usable.pop("newcomer_recall", None)
    if len(graph.groups) < 3:
        usable.pop("groups_apart", None)
    return usable


def split_measures(graph: Graph) -> dict[str, Callable[[Experiment], Value]]:
    return {name: one.of for name, one in metrics_for(graph).items() if one.measure}


def headline(kind: Kind) -> tuple[str, ...]:
    """The figures on the cards. The first says how fair the lists are."""
    if kind.has_items:
        return ("overlap", "recall_ratio", "agreement", "recall_at_k")
    return ("di_at_k", "agreement", "assortativity", "recall_at_k")
