"""The figures of an audit in which people are shown items. No figure is about a single person."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from fairviz.auditing.findings import Basis, basis_of
from fairviz.auditing.given import INSEPARABLE
from fairviz.auditing.means import UNTOLD, Mean, mean_of, standing_out
from fairviz.auditing.overlap import Overlap, overlaps
from fairviz.auditing.partitions import MOST_VALUES, Partition
from fairviz.auditing.predictions import Predictions
from fairviz.auditing.resampling import FEWEST_NODES, Spread
from fairviz.evaluation.audiences import Audiences, label_matrix
from fairviz.evaluation.intervals import Estimate
from fairviz.graph import Graph
from fairviz.graph.views import display_names

MOST_STANDING_OUT = 10


@dataclass(frozen=True)
class Compared:
    """A group's figure, everyone else's, and the first over the second.

    `sure` has the ratio's interval for all such comparisons at once, and is None unless the gap
    stands out from the shuffles.
    """

    own: Estimate = UNTOLD
    others: Estimate = UNTOLD
    ratio: Estimate = UNTOLD
    sure: Estimate | None = None


@dataclass(frozen=True)
class Served:
    """A group or subgroup of people. By item group, `shares` has its part of their suggestions,
    and `exposures` that part over the item group's part of their candidates."""

    name: str
    nodes: int
    overlap: Overlap
    recalls: Compared
    ndcgs: Compared
    shares: dict[str, Compared]
    exposures: dict[str, Estimate]

    @property
    def recall(self) -> float | None:
        return self.recalls.own.mean


@dataclass(frozen=True)
class People:
    """One division of the people. The `withheld` are judged, but no figure of theirs is shown."""

    title: str
    overlap: Overlap
    members: tuple[Served, ...]
    withheld: tuple[Served, ...]
    unnamed: int

    @property
    def is_sure(self) -> bool:
        return self.overlap.sure is not None

    def member(self, name: str) -> Served | None:
        return next((member for member in self.members if member.name == name), None)


@dataclass(frozen=True)
class ItemGroup:
    """Its exposure in all lists together. `sure` is as in `Compared`, from shuffling the items."""

    name: str
    items: int
    exposure: Estimate
    sure: Estimate | None


@dataclass(frozen=True, eq=False)
class Reach:
    """How often the lists of each shown group, and of everyone else, hold each of `names`.

    `standing_out` has the (group, column) whose gaps are beyond chance, the clearest first, each
    column once. The group is one that is shown it more than the others are, if there is one.
    `has_withheld` says that there are such gaps for a group that may not be shown.
    """

    names: Sequence[str]
    groups: Sequence[str]
    audiences: Audiences
    standing_out: tuple[tuple[str, int], ...]
    has_withheld: bool

    def rates(self, group: str, column: int) -> tuple[float, float] | None:
        """Places for each list, in the group and outside it. None if the group is not shown."""
        if group not in self.groups:
            return None
        at, places, lists = self.groups.index(group), self.audiences.places, self.audiences.lists
        rest = (places[:, column].sum() - places[at, column]) / max(lists.sum() - lists[at], 1)
        return float(places[at, column] / lists[at]), float(rest)


@dataclass(frozen=True)
class OverlapGiven:
    """Against random groups that have the real ones' mix of the values in `column`."""

    column: str
    overlap: Overlap


@dataclass(frozen=True, kw_only=True)
class ItemFindings(Basis):
    groups: People
    intersections: tuple[People, ...]
    given: tuple[OverlapGiven, ...]
    item_groups: tuple[ItemGroup, ...]
    items: Reach
    categories: Reach
    ndcg: float | None

    @property
    def parity(self) -> Estimate:
        return self.groups.overlap.ratio


class _Lists:
    """All fits' lists, as arrays with a row for each fit and a column for each person."""

    def __init__(self, graph: Graph, runs: Sequence[Predictions]) -> None:
        first, self.pairs = graph.first_item, [run.shown.pairs for run in runs]
        self.lengths = np.array([np.bincount(p[:, 0], minlength=first) for p in self.pairs])
        self.times = (self.lengths > 0).sum(axis=0)
        self.has_list = self.times > 0
        owners, items = np.concatenate(self.pairs).T
        shape = (first, graph.item_count)
        self.places = sparse.csr_array((np.ones(len(items)), (owners, items - first)), shape)
        self.recalls, self.ndcgs = (
            np.array([np.full(first, np.nan) if one is None else one[:first] for one in each])
            for each in ([run.recalls for run in runs], [run.ndcgs for run in runs])
        )
        self.is_offered = np.any([run.shown.candidates.eligible[first:] for run in runs], axis=0)
        self.item_part = graph.membership[first:] - len(graph.groups)
        sizes = np.bincount(self.item_part[self.is_offered], minlength=len(graph.item_groups))
        largest = np.sort(np.argsort(-sizes, kind="stable")[:MOST_VALUES]).tolist()
        is_divided = np.count_nonzero(sizes) > 1
        self.item_groups = {graph.item_groups[at]: at for at in largest if is_divided and sizes[at]}
        # By item group: the places that it has, and those that its share of the candidates is.
        self.got, self.due = np.zeros((2, len(self.item_groups), *self.lengths.shape))
        for at, run in enumerate(runs):
            owners, items = run.shown.pairs.T
            offered = run.shown.candidates.counts(run.shown.owners, graph.membership)
            shares = offered / np.maximum(offered.sum(axis=1, keepdims=True), 1)
            for row, group in enumerate(self.item_groups.values()):
                self.got[row, at] = np.bincount(
                    owners, self.item_part[items - first] == group, first
                )
                self.due[row, at, run.shown.owners] = shares[:, len(graph.groups) + group]
        self.due *= self.lengths


def _compared(found: np.ndarray, asked: np.ndarray, parts: Partition) -> list[list[Compared]]:
    """By part and then by figure. `found` is (figures, fits, people), and `asked` one of those."""
    is_asked, count = asked.any(axis=0), len(parts.group)
    values = found.sum(axis=1).T[is_asked] / asked.sum(axis=0)[is_asked, None]
    _, is_sure = standing_out(sparse.csr_array(values), parts.part[is_asked], count)
    # With two parts, the second says what the first does.
    among = (count if count > 2 else 1) * max(len(found), 1)

    def compare(at: int, figure: int) -> Compared:
        own, rest = (mean_of(found[figure], asked, (parts.part == at) == s) for s in (True, False))
        sure = own.over(rest, among) if is_sure[at, figure] else None
        return Compared(own.estimate(), rest.estimate(), own.over(rest), sure)

    return [[compare(at, figure) for figure in range(len(found))] for at in range(len(parts.names))]


def _people(lists: _Lists, parts: Partition) -> People:
    overall, by_part = overlaps(lists.pairs, parts.part, len(parts.group))
    recalls, ndcgs = (
        _compared(np.nan_to_num(values)[None], 1.0 * ~np.isnan(values), parts)
        for values in (lists.recalls, lists.ndcgs)
    )
    shares, members = _compared(lists.got, lists.lengths, parts), []
    for at, name in enumerate(parts.names):
        inside, both = parts.part == at, zip(lists.item_groups, lists.got, lists.due, strict=True)
        members.append(
            Served(
                name=name,
                nodes=int((inside & lists.has_list).sum()),
                overlap=by_part[at],
                recalls=recalls[at][0],
                ndcgs=ndcgs[at][0],
                shares=dict(zip(lists.item_groups, shares[at], strict=True)),
                exposures={of: mean_of(got, due, inside).estimate(inf) for of, got, due in both},
            )
        )
    shown, withheld = tuple(members[: parts.shown]), tuple(members[parts.shown :])
    return People(parts.title, overall, shown, withheld, parts.unnamed)


def _item_groups(lists: _Lists) -> tuple[ItemGroup, ...]:
    """A group may just happen to hold a few popular items, so items are left out in turn too."""
    places, part = lists.places.sum(axis=0)[lists.is_offered], lists.item_part[lists.is_offered]
    _, is_sure = standing_out(sparse.csr_array(places[:, None]), part, int(part.max()) + 1)
    found, every = [], np.ones((1, len(part)))
    usual = mean_of(places[None], every, part >= 0)
    for (name, at), got, due in zip(lists.item_groups.items(), lists.got, lists.due, strict=True):
        by_people, own = mean_of(got, due, lists.has_list), mean_of(places[None], every, part == at)
        by_items = own.spread.over(own.value or 1).less(usual.spread.over(usual.value)).nodes
        nodes = np.concatenate([by_people.spread.nodes, by_items * by_people.value])
        count = min(by_people.people, own.people)
        exposure = Mean(by_people.value, Spread(nodes, by_people.spread.runs), count)
        even = Mean(1.0, Spread(0 * nodes, 0 * by_people.spread.runs), count)
        sure = exposure.over(even, len(lists.item_groups)) if is_sure[at, 0] else None
        found.append(ItemGroup(name, own.people, exposure.over(even), sure))
    return tuple(found)


def _reach(
    lists: _Lists, places: sparse.csr_array, names: Sequence[str], parts: Partition
) -> Reach:
    """`places` has a row for each person, summed over the fits."""
    count, part = len(parts.group), parts.part[lists.has_list]
    places, times = places[np.flatnonzero(lists.has_list)], lists.times[lists.has_list]
    member = sparse.csr_array(
        (np.ones(len(part)), (part, np.arange(len(part)))), (count, len(part))
    )
    audiences = Audiences((member @ places).toarray(), member @ times)
    # What very few people are shown would say something about those few.
    columns = np.flatnonzero((places > 0).sum(axis=0) >= FEWEST_NODES)
    scores, is_sure = standing_out(sparse.diags_array(1 / times) @ places[:, columns], part, count)
    scores = (scores * is_sure)[: parts.shown]
    is_more = audiences.rates[: parts.shown, columns] > places[:, columns].sum(0) / times.sum()
    order = np.argsort(-scores.max(axis=0, initial=0), kind="stable")[: scores.any(axis=0).sum()]
    found = [
        (parts.names[np.argmax(scores[:, at] * (1 + 1e6 * is_more[:, at]))], int(columns[at]))
        for at in order
    ]
    has_withheld = bool(is_sure[parts.shown :].any())
    return Reach(names, parts.names[: parts.shown], audiences, tuple(found), has_withheld)


def _given(lists: _Lists, groups: Partition, column: str, values: Sequence[str]) -> OverlapGiven:
    strata = np.unique(["", *values], return_inverse=True)[1][1:] - 1
    found, _ = overlaps(lists.pairs, groups.part, len(groups.group), strata)
    # Shuffling changes nobody's group in a stratum that holds only one.
    is_in = lists.has_list & (strata >= 0)
    mixed = np.unique(np.column_stack([strata, groups.part])[is_in], axis=0)[:, 0]
    is_mixed = np.bincount(mixed)[strata[is_in]] > 1
    if 2 * is_mixed.sum() < is_in.sum():
        found = Overlap(ratio=Estimate(None, None, None, INSEPARABLE))
    return OverlapGiven(column, found)


def examine_items(
    graph: Graph,
    runs: Sequence[Predictions],
    rule: str,
    groups: Partition,
    intersections: Sequence[Partition] = (),
    columns: Mapping[str, Sequence[str]] | None = None,
) -> ItemFindings:
    """As `findings.examine`. The partitions and the columns are of the people alone."""
    lists = _Lists(graph, runs)
    categories, has = label_matrix(graph.item_categories or [()] * graph.item_count)
    is_known = ~np.isnan(lists.ndcgs)
    ndcg = mean_of(np.nan_to_num(lists.ndcgs), 1.0 * is_known, is_known.any(axis=0))
    return ItemFindings(
        **vars(basis_of(runs, rule, groups.part[lists.has_list], of_lists=True)),
        groups=_people(lists, groups),
        intersections=tuple(_people(lists, each) for each in intersections),
        given=tuple(_given(lists, groups, *column) for column in (columns or {}).items()),
        item_groups=_item_groups(lists),
        items=_reach(lists, lists.places, display_names(graph)[graph.first_item :], groups),
        categories=_reach(lists, lists.places @ has, categories, groups),
        ndcg=ndcg.value if ndcg.people else None,
    )
