"""The metrics by name: how each is measured, what it means and where its ideal lies."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from fairviz.evaluation import list_metrics, metrics
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.values import Value


@dataclass(frozen=True, kw_only=True)
class Metric:
    """`title` is in plain words, `term` is the field's; `reading` puts a value in words."""

    measure: Callable[[Experiment], Value]
    title: str
    term: str
    meaning: str
    ideal: float | None
    bounds: tuple[float, float] = (0.0, 1.0)
    digits: int = 2
    reading: Callable[[float], str] | None = None

    def show(self, value: float) -> str:
        # Adding zero turns a rounded −0.0 into 0.0.
        return f"{round(value, self.digits) + 0.0:,.{self.digits}f}".replace("-", "−")


def _as_often(value: float) -> str:
    if 0.95 <= value <= 1.05:
        return "about as often"
    return f"{value:.1f} times as often" if value > 1 else f"{value:.0%} as often"


def _read_di_at_k(value: float) -> str:
    return f"A node of another group is suggested {_as_often(value)} as one of the same group."


def _read_di(value: float) -> str:
    return f"Of all pairs, linked or not, those across groups pass {_as_often(value)} as the rest."


def _read_assortativity(value: float) -> str:
    for least, reading in (
        (0.5, "Strongly segregated: links mostly stay inside a group."),
        (0.2, "Clearly segregated: links favour a node's own group."),
        (0.05, "Slightly segregated: links lean to a node's own group."),
        (-0.05, "Mixed: links cross groups as often as chance would have it."),
    ):
        if value >= least:
            return reading
    return "Over-mixed: links cross groups more often than by chance."


def _read_auc(value: float) -> str:
    if abs(value - 0.5) < 0.05:
        return "The predictor does about as well as a coin."
    return f"A real link outranks an absent one {value:.0%} of the time."


METRICS = {
    "di_at_k": Metric(
        measure=list_metrics.di_at_k,
        title="Group fairness",
        term="DI of suggestions",
        meaning="Disparate impact of the lists: how often a candidate of another group gets into a "
        "node's list, divided by how often one of its own group does. 1 is even, and 2 is as "
        "unfair as 0.5.",
        ideal=1,
        bounds=(0, inf),
        reading=_read_di_at_k,
    ),
    "recall_at_k": Metric(
        measure=list_metrics.recall_at_k,
        title="Accuracy",
        term="recall",
        meaning="The share of a node's held-out links that its list finds, averaged over the nodes "
        "that have any. Held-out links carry the old bias, so parity usually costs some.",
        ideal=1,
        reading=lambda value: f"A node's list finds {value:.0%} of its held-out links on average.",
    ),
    "least_exposure": Metric(
        measure=list_metrics.least_exposure,
        title="Least suggested group",
        term="least exposure",
        meaning="A group's exposure is its share of all places in the lists, divided by its share "
        "of the candidates. This is the lowest of any group that is large enough to tell.",
        ideal=1,
        reading=lambda value: f"The least suggested group gets {value:.0%} of its share.",
    ),
    "ndcg_at_k": Metric(
        measure=list_metrics.ndcg_at_k,
        title="Accuracy by rank",
        term="NDCG",
        meaning="Like recall, but a link counts for more the higher it stands in the list. "
        "The best possible lists get 1.",
        ideal=1,
    ),
    "exposure_gini": Metric(
        measure=list_metrics.exposure_gini,
        title="Concentration on few nodes",
        term="exposure Gini",
        meaning="The Gini coefficient of the places that nodes get: 0 when all are suggested "
        "equally often, and near 1 when a few get all. A sample of the lists overstates it.",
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
        reading=_read_di,
    ),
    "consistency": Metric(
        measure=metrics.held_out_consistency,
        title="Individual fairness",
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
        reading=_read_assortativity,
    ),
    "auc": Metric(
        measure=metrics.held_out_auc,
        title="Accuracy over all pairs",
        term="paper's AUC",
        meaning="The chance that a held-out real link scores above a held-out absent one. "
        "A coin gets 0.5, and knowing only who is popular gets far more.",
        ideal=1,
        reading=_read_auc,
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
    ),
    "parity_difference": Metric(
        measure=metrics.parity_difference,
        title="Gap in link rates",
        term="parity difference",
        meaning="The predicted link rate across groups less the rate within groups.",
        ideal=0,
        bounds=(-1, 1),
        digits=3,
    ),
    "di_held_out": Metric(
        measure=metrics.held_out_di,
        title="Group fairness on test pairs",
        term="held-out DI",
        meaning="DI on the held-out pairs. Half of them are real, segregated links, so an accurate "
        "predictor scores low here even when it is fair over all pairs.",
        ideal=1,
        bounds=(0, inf),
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

HEADLINE = ("di_at_k", "consistency", "assortativity", "recall_at_k")
