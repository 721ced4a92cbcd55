"""For each kind of graph, the one ratio that says how fair lists are. Even lists have 1."""

from dataclasses import dataclass

from fairviz.criteria.tally import EVEN
from fairviz.graph import Kind


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """Pages and commands ask this, and not which kind of graph they have.

    Attributes:
        name: What a sentence calls the ratio, and `term` what a table does.
        metric: Its key among the metrics, and `key` that in an audit's JSON.
        compares_items: Whether it asks if groups of people are shown the same items. Otherwise it
            asks if a list favours its owner's own group.
        below: What a ratio under 1 means. `above` is empty if it cannot pass 1.
        goal: What a fix must reach, as a sentence.
    """

    name: str
    term: str
    metric: str
    key: str
    compares_items: bool
    below: str
    above: str
    goal: str


_RANGE = f"{EVEN[0]:g} to {EVEN[1]:.2f}"
PARITY = Criterion(
    name="DI",
    term="DI of suggestions",
    metric="di_at_k",
    key="di",
    compares_items=False,
    below="favours the own group",
    above="favours other groups",
    goal=f"The goal is a DI of {_RANGE}, with each group's lists giving each group {_RANGE} times "
    "the places due to it.",
)
OVERLAP = Criterion(
    name="overlap",
    term="overlap of suggestions",
    metric="overlap",
    key="overlap",
    compares_items=True,
    below="the groups are shown different things",
    above="",
    goal=f"The goal is an overlap of at least {EVEN[0]:g}, with each group's lists giving any "
    f"group of items {_RANGE} times the places due to it.",
)


def criterion_for(kind: Kind) -> Criterion:
    return OVERLAP if kind.has_items else PARITY
