"""The metrics' values in words, and the words that change with the kind of graph."""

from typing import Any

from fairviz.graph import Kind
from fairviz.notes import Note, Part


def in_words_of(kind: Kind, text: str) -> str:
    """A text from `setting.about_owners`, with this kind's word for those who get lists."""
    words: dict[Part, Part] = {"node": kind.words.owner, "nodes": kind.words.owners}
    return text.mapped(lambda part: words.get(part, part)) if isinstance(text, Note) else text


def _as_often(value: float) -> str:
    if 0.95 <= value <= 1.05:
        return "about as often"
    return f"{value:.1f} times as often" if value > 1 else f"{value:.0%} as often"


def read_di_at_k(value: float) -> str:
    return f"A node of another group is suggested {_as_often(value)} as one of the same group."


def read_di(value: float) -> str:
    return f"Of all pairs, linked or not, those across groups pass {_as_often(value)} as the rest."


def read_assortativity(value: float) -> str:
    for least, reading in (
        (0.5, "Strongly segregated: links mostly stay inside a group."),
        (0.2, "Clearly segregated: links favour a node's own group."),
        (0.05, "Slightly segregated: links lean to a node's own group."),
        (-0.05, "Mixed: links cross groups as often as chance would have it."),
    ):
        if value >= least:
            return reading
    return "Over-mixed: links cross groups more often than by chance."


def read_auc(value: float) -> str:
    if abs(value - 0.5) < 0.05:
        return "The predictor does about as well as a coin."
    return f"A real link outranks an absent one {value:.0%} of the time."


def read_overlap(value: float) -> str:
    share = "about as much" if value >= 0.995 else f"{value:.0%} as much"
    return f"The groups' suggestions have {share} in common as those of random groups."


def read_distance(value: float) -> str:
    if value < 0.005:
        return "The groups' suggestions differ no more than those of random groups would."
    return f"Beyond chance, the groups' lists differ in {100 * value:.0f} of every 100 places."


def read_recall_ratio(value: float) -> str:
    share = "about as much" if 0.95 <= value <= 1.05 else f"{value:.0%} as much"
    return f"The smallest group's lists find {share} as everybody else's."


# What replaces a metric's own `title`, `meaning` or `reading`.
BY_KIND: dict[Kind, dict[str, dict[str, Any]]] = {
    Kind.DIRECTED: {
        "di_at_k": {
            "reading": lambda value: (
                f"Followers are shown a node of another group {_as_often(value)} as one of their "
                "own."
            ),
        },
        "recall_at_k": {
            "meaning": "The share of the held-out nodes that a follower follows which its list "
            "finds, averaged over the followers that have any. Held-out links carry the old bias, "
            "so parity usually costs some.",
            "reading": lambda value: (
                f"A follower's list finds {value:.0%} of its held-out follows on average."
            ),
        },
    },
    Kind.TWO_MODE: {
        "recall_at_k": {
            "meaning": "The share of a person's held-out items that their list finds, averaged "
            "over the people who have any. Held-out links carry the old bias, so parity usually "
            "costs some.",
            "reading": lambda value: (
                f"A person's list finds {value:.0%} of their held-out items on average."
            ),
        },
        "least_exposure": {
            "title": "Least suggested group of items",
            "reading": lambda value: (
                f"The least suggested group of items gets {value:.0%} of its share."
            ),
        },
        "most_load": {
            "title": "Most lists that hold one item",
            "meaning": "An item's load is the number of lists that hold it. Parity between groups "
            "says nothing about it, and a fix can pile suggestions on a few.",
        },
        "exposure_gini": {
            "title": "Concentration on few items",
            "meaning": "The Gini coefficient of the places that items get: 0 when all are "
            "suggested equally often, and near 1 when a few get all. A sample of the lists "
            "overstates it.",
        },
        "rb": {
            "meaning": "Representation bias: the AUC of guessing a person's group from their "
            "embedding. Judge it by its distance from 0.5; a lower value is not fairer.",
        },
        "cost": {
            "meaning": "How unlike their matches a person is on average. Without a repair it is 0.",
        },
        "roughness": {
            "meaning": "How much the items that similar people borrow differ; λ is its price. "
            "The original value is that of the people's own items.",
        },
    },
}
