"""What a fix is given, and what it gives back."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy import sparse

from fairviz.criteria.distance import Distance
from fairviz.criteria.tally import Tally
from fairviz.fixes.limits import Limits
from fairviz.fixes.settings import RepairSettings
from fairviz.graph import Graph
from fairviz.graph.factored import Weights
from fairviz.graph.kinds import Kind
from fairviz.models.lists import Ranker, Ranking
from fairviz.notes import Note, Option
from fairviz.transport.matching import Matching


@dataclass(frozen=True, eq=False, kw_only=True)
class TrainingGraph:
    """A graph without its held-out links, on which a fix fits whatever it needs.

    Attributes:
        graph: The nodes and their attributes. The links to learn from are `adjacency`.
        matching: The cached couplings at a λ.
        list_tally: Trains the chosen model on some weights, and counts its lists.
        list_distance: The same, but says how far apart the groups' lists of items are.
        strength: The given strength or the automatic one, and whether its search succeeded.
    """

    graph: Graph
    adjacency: sparse.csr_array
    settings: RepairSettings
    seed: int
    matching: Callable[[float], Matching]
    list_tally: Callable[[Weights], Tally]
    list_distance: Callable[[Weights], Distance]
    strength: Callable[[], tuple[float, bool]]

    @property
    def membership(self) -> np.ndarray:
        return self.graph.membership

    @property
    def kind(self) -> Kind:
        return self.graph.kind


@dataclass(frozen=True, eq=False)
class FixedGraph:
    """The weights that a model learns from, and the figures of any transport behind them.

    `is_strength_found` is False if the search for an automatic strength fell short.
    `multipliers[a, b]`, if any, is what the weight of each link between those groups was
    multiplied by, after any transport. They took `fits` fits of the model.
    """

    weights: Weights
    cost: float | None = None
    roughness: float | None = None
    strength: float | None = None
    converged: bool = True
    is_strength_found: bool = True
    multipliers: np.ndarray | None = None
    fits: int = 0


@dataclass(frozen=True, eq=False)
class Serving:
    """What a fix to the lists is given beside the model's ranking.

    Attributes:
        graph: For its node table. Its links include any held-out ones.
        is_split: Whether only the lists that are measured on a split will be asked for.
        cached: Keeps work on this ranking for other values of the fix's settings.
    """

    graph: Graph
    limits: Limits = field(default_factory=Limits)
    is_split: bool = False
    cached: Callable[[Hashable, Callable[[], Any]], Any] = lambda _, compute: compute()


@dataclass(frozen=True, eq=False, kw_only=True)
class Fix:
    """A fix to the graph or to the lists: built in, or a user's object.

    Attributes:
        for_items: The description for a two-mode graph, if the usual one is untrue of it.
        fix_graph: Changes the training graph; None leaves it as it is.
        fix_lists: Fits whatever it needs to a model's lists, and gives back what makes the fixed
            ones. It sees the groups, so they are needed when serving too.
        depends_on: The attributes of the settings that the fix depends on, which become
            its key in the cache: "repair" for all of the repair's, "seed", or any one setting.
            A fix that looks at the model's lists names "lists", and one that honours the limits
            names "limits".
        defaults: Settings that have another default under this fix.
        identity: What the cache must know of it beyond its name.
        aims_at_goal: Whether it is fitted to the model's lists until they are even.
        runs_in_caller: Whether it must stay in the caller's process and thread.
        is_rival: Whether it is a yardstick, offered in comparisons and by name only.
        needs: What it works on: "groups at both ends" of a link, which a two-mode graph has if
            its items have groups, or "links within groups", which none has.
    """

    name: str
    title: str
    description: str = ""
    for_items: str | None = None
    fix_graph: Callable[[TrainingGraph], FixedGraph] | None = None
    fix_lists: Callable[[Ranking, Serving], Ranker] | None = None
    depends_on: tuple[str, ...] = ()
    defaults: Mapping[str, Any] = field(default_factory=dict)
    identity: Hashable = None
    aims_at_goal: bool = False
    runs_in_caller: bool = False
    is_rival: bool = False
    needs: Literal["groups at both ends", "links within groups"] | None = None

    def describe(self, kind: Kind) -> str:
        return (kind.has_items and self.for_items) or self.description

    def refusal(self, graph: Graph, *, can_refit: bool = True) -> str | None:
        """Why it has no meaning for this graph, with the remedy. Pages then do not offer it."""
        if not graph.kind.has_items or self.needs is None:
            return None
        if self.needs == "links within groups":
            return (
                f"{self.title} treats links across groups differently from links within them, "
                "and a link from a person to an item is neither. Choose calibrated or repair."
            )
        if len(graph.item_groups) < 2:
            text = (
                "The fix “{title}” evens out how often each group of items is shown, and these "
                "items have no groups. Give them a table with a group ({items}), or {other}."
            )
            other = (
                "choose calibrated or none"
                if can_refit
                else "repair the graph and retrain your model on it"
            )
            return Note(text, title=self.title, items=Option("items"), other=other)
        return None

    @property
    def needs_groups(self) -> bool:
        """Whether the groups must be known when the lists are served."""
        return self.fix_lists is not None

    @property
    def takes_limits(self) -> bool:
        return "limits" in self.depends_on

    def refused_limits(self, limits: Limits) -> list[str]:
        """Those that are set and that it cannot honour. With no fix, `protect` is only judged."""
        allowed = {"protect"} if self.changes_nothing else set()
        return [] if self.takes_limits else [one for one in limits.limits_set if one not in allowed]

    @property
    def uses_transport(self) -> bool:
        """Whether λ, the strength and the coupling bear on it."""
        return "repair" in self.depends_on

    @property
    def is_transport_alone(self) -> bool:
        """Whether it is the paper's repair, with nothing before or after."""
        return self.uses_transport and not (self.aims_at_goal or self.is_rival)

    @property
    def changes_nothing(self) -> bool:
        return self.fix_graph is None and self.fix_lists is None
