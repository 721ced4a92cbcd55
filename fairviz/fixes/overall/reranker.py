"""The fix `overall`: its lists, their gap to the bound, and what each limit costs."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fairviz.fixes.fix import Serving
from fairviz.fixes.overall.conflicts import Checks
from fairviz.fixes.overall.flows import Filling, fill
from fairviz.fixes.overall.problem import Problem
from fairviz.fixes.overall.shortlist import first_shortlist
from fairviz.fixes.overall.solver import solve
from fairviz.models.lists import Lists, Ranking


@dataclass(frozen=True)
class Cost:
    """The worth that the lists would gain without one limit, while the others stay.

    `limit` is "groups" for those of a `column`, "spread", "cap" or "least".
    """

    limit: str
    column: str | None
    worth: float


@dataclass(frozen=True)
class Accounts:
    """What the lists are worth in total, beside what they could be.

    Attributes:
        bound: No lists of these lengths within the limits are worth more.
        unlimited: The worth of the model's own lists.
        short_lists: Those in which the caps left `empty_places`.
    """

    worth: float
    bound: float
    unlimited: float
    costs: tuple[Cost, ...]
    short_lists: int
    empty_places: int

    def to_dict(self) -> dict[str, Any]:
        gap = (self.bound - self.worth) / (max(abs(self.bound), abs(self.worth)) or 1)
        return asdict(self) | {"gap": gap, "costs": list(map(asdict, self.costs))}


class Overall:
    """All lists are chosen together, so each depends on the others. `solution` has the prices."""

    def __init__(self, ranking: Ranking, serving: Serving) -> None:
        limits = serving.limits
        # Loads are a matter of all lists, while a sample of the lists can be even by itself.
        is_sampled = serving.is_split and limits.cap is None and limits.least is None
        owners = ranking.measured if is_sampled else ranking.candidates.owners
        self.problem = problem = Problem.of(serving.graph, ranking, limits, owners)
        key = (is_sampled, limits.protect, limits.worth)
        shortlist = serving.cached(
            key, lambda: first_shortlist(ranking, owners, problem.kinds, limits.worth)
        )

        def filled() -> Filling:
            return serving.cached((key, limits.cap, limits.least), lambda: fill(problem, shortlist))

        if problem.limits_loads:
            self.solution = Checks(problem, shortlist, limits).solution(filled)
        else:
            self.solution = solve(problem, fill(problem, shortlist))
        self._lists = self.solution.shortlist.lists(self.solution.chosen, ranking.k)

    def __call__(self, owners: np.ndarray | None = None) -> Lists:
        lists = self._lists
        if owners is None:
            return lists
        rows = np.full(len(self.problem.kinds), -1)
        rows[lists.owners] = np.arange(len(lists.owners))
        nodes, scores, by_lot = (
            np.pad(values, ((0, 1), (0, 0)), constant_values=empty)[rows[owners]]
            for values, empty in ((lists.nodes, -1), (lists.scores, -np.inf), (lists.by_lot, False))
        )
        return Lists(np.asarray(owners), nodes, scores, by_lot)

    @cached_property
    def accounts(self) -> Accounts:
        """It solves once more for each limit, so it is made only if it is asked for."""
        solution, shortlist = self.solution, self.solution.shortlist
        wanted = np.minimum(shortlist.sizes, self.problem.ranking.k)
        unlimited, costs = float(shortlist.worth[shortlist.leading(wanted)].sum()), []
        for limit, column, rest in self._without_each():
            freed = solve(rest, fill(rest, shortlist), may_widen=not rest.is_large)
            costs.append(Cost(limit, column, max(freed.worth - solution.worth, 0.0)))
        empty = wanted - solution.chosen.sum(axis=1)
        short = int(np.count_nonzero(empty)), int(empty.sum())
        return Accounts(solution.worth, solution.bound, unlimited, tuple(costs), *short)

    def _without_each(self) -> Iterator[tuple[str, str | None, Problem]]:
        problem = self.problem
        for one in problem.attributes:
            others = tuple(other for other in problem.attributes if other is not one)
            yield "groups", one.name, replace(problem, attributes=others)
        if problem.spread:
            yield "spread", None, replace(problem, spread=False)
        if problem.caps is not None:
            yield "cap", None, replace(problem, caps=None)
        if problem.least is not None:
            yield "least", None, replace(problem, least=None)
