"""The one interface of all models: built in, a file of output, or a user's object."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field

from fairviz.graph import Graph
from fairviz.graph.kinds import ALL_KINDS, Kind
from fairviz.models.scorer import Scorer, Training


def _never(graph: Graph) -> bool:
    return False


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """What a model is called, what it can do, and the function that fits it.

    Attributes:
        identity: What the cache must know of it beyond its name, such as a file's digest.
        can_refit: Whether it learns from the graph that it is given, so that a fix to the graph
            reaches it. A file of output does not.
        is_tested_on_splits: Whether held-out links can measure its accuracy.
        runs_in_caller: Whether it must stay in the caller's process and thread.
        uses_groups: Whether it reads the groups in training.
        uses_rules: Whether its fit depends on who may be suggested. The lists of any model do.
        is_quick: Whether it is quick enough to be tried beside the chosen one without being asked.
        is_worth_trying: Whether, though slower, it is tried like that on this graph.
        shortlist: For a model that scores only some candidates in full, how many of an owner's,
            given the number of nodes.
        options: The settings of `EmbedOptions` that it reads.
        by_kind: Descriptions for the kinds of graph of which the usual one is untrue.
        missing: Why this computer cannot run it, with the remedy.
        unsuited: Why it cannot take a graph of another kind, with the remedy.
        too_large: Says why a graph is too large for it, with the remedy.
    """

    name: str
    title: str
    fit: Callable[[Training], Scorer]
    description: str = ""
    identity: Hashable = None
    can_refit: bool = True
    is_tested_on_splits: bool = True
    runs_in_caller: bool = False
    has_vectors: bool = False
    uses_groups: bool = False
    uses_rules: bool = False
    is_quick: bool = False
    is_worth_trying: Callable[[Graph], bool] = _never
    shortlist: Callable[[int], int] | None = None
    options: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = ALL_KINDS
    by_kind: Mapping[Kind, str] = field(default_factory=dict)
    missing: str | None = None
    unsuited: str = (
        "{title} gives a node one vector for both ends of a link, so it cannot tell who is shown "
        "from what is suggested, as a {kind} graph needs. Choose spectral, or a model without "
        "vectors such as pagerank."
    )
    too_large: Callable[[Graph], str | None] | None = None

    @property
    def key(self) -> Hashable:
        return (self.name, self.identity)

    def describe(self, kind: Kind) -> str:
        return self.by_kind.get(kind, self.description)

    def refusal(self, graph: Graph) -> str | None:
        """Why it cannot be used on this graph, with the remedy. Pages then do not offer it."""
        if graph.kind not in self.kinds:
            return self.unsuited.format(title=self.title, kind=graph.kind)
        return self.missing or (self.too_large(graph) if self.too_large else None)
