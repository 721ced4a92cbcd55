"""For each kind of graph, the one ratio that says how fair lists are. Even lists have 1."""

from dataclasses import dataclass

from fairviz.criteria.tally import GOAL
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
        goal_template: What a fix must reach, as a sentence with its `low` end and its `range`.
    """

    name: str
    term: str
    metric: str
    key: str
    compares_items: bool
    below: str
    above: str
    goal_template: str

    def describe_goal(self, goal: float) -> str:
        return self.goal_template.format(low=f"{goal:g}", range=f"{goal:g} to {1 / goal:.2f}")

    @property
    def goal(self) -> str:
        return self.describe_goal(GOAL)


PARITY = Criterion(
    name="DI",
    term="DI of suggestions",
    metric="di_at_k",
    key="di",
    compares_items=False,
    below="favours the own group",
    above="favours other groups",
    goal_template="The goal is a DI of {range}, with each group's lists giving each group "
    "{range} times the places due to it.",
)
OVERLAP = Criterion(
    name="overlap",
    term="overlap of suggestions",
    metric="overlap",
    key="overlap",
    compares_items=True,
    below="the groups are shown different things",
    above="",
    goal_template="The goal is an overlap of at least {low}, with each group's lists giving any "
    "group of items {range} times the places due to it.",
)


def criterion_for(kind: Kind) -> Criterion:
    return OVERLAP if kind.has_items else PARITY
