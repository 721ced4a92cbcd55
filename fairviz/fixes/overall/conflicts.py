"""Limits that cannot be met together: what the conflict is, and the nearest value that works."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from fairviz.criteria.tally import FEWEST_DUE
from fairviz.errors import FairvizError
from fairviz.fixes.limits import Limits
from fairviz.fixes.overall.flows import Filling, fill
from fairviz.fixes.overall.problem import Problem
from fairviz.fixes.overall.quotas import quotas_for
from fairviz.fixes.overall.shortlist import Shortlist
from fairviz.fixes.overall.solver import Solution, solve
from fairviz.notes import Columns, Groups, Note, Option
from fairviz.wording import counted

_OF_A_GROUP = "{verb} the group {group} of {column} {places:,.0f} places, and {due:,.0f} are due"


class Conflict(NamedTuple):
    """`option` is the limit to ease, and `text` goes on from its name."""

    option: str
    text: str


def _worst_cell(problem: Problem, solution: Solution) -> str:
    """Of the nearest lists that were found, the cell that is furthest from its due."""
    quotas = solution.quotas
    of_cells = quotas.of_cells[:, 3 if problem.spread else 0]
    given = quotas.places(solution.shortlist, solution.chosen)[of_cells]
    due = quotas.due[of_cells]
    cell = int((np.abs(np.log((given + 1) / (due + 1))) * (due >= FEWEST_DUE)).argmax())
    ends = np.cumsum([np.prod(shape) for shape in quotas.shapes])
    at = int(np.searchsorted(ends, cell, side="right"))
    _, owners, shown = np.unravel_index(cell - np.append(0, ends)[at], quotas.shapes[at])
    names = problem.attributes[at].groups
    return Note(
        "leaves the lists uneven by {column}: in the best that were found, {band}those of {owners} "
        "give {shown} {given:,.0f} places, and {due:,.0f} are due",
        column=Columns(problem.attributes[at].name),
        band="and in one activity band, " if problem.spread else "",
        owners=Groups(names[owners]),
        shown=Groups(names[shown]),
        given=given[cell],
        due=due[cell],
    )


class Checks:
    """From the cheapest to the dearest: counts, a maximum flow, and the solver's own result."""

    def __init__(self, problem: Problem, shortlist: Shortlist, limits: Limits) -> None:
        self._problem, self._shortlist, self._limits = problem, shortlist, limits
        lengths = np.minimum(shortlist.sizes, problem.ranking.k)
        self._places, self._quotas = int(lengths.sum()), quotas_for(problem, shortlist, lengths)
        has_list = np.bincount(problem.owners, lengths > 0, len(problem.kinds))
        self._offers = problem.ranking.candidates.received(has_list).round()

    def solution(self, filled: Callable[[], Filling]) -> Solution:
        """Raises if the limits conflict."""
        outcome = self._attempt(self._problem, filled)
        if isinstance(outcome, Solution):
            return outcome
        given = Option(outcome.option, getattr(self._limits, outcome.option))
        text = "The limits cannot all be met: {given} {conflict}. {remedy}"
        raise FairvizError(
            Note(text, given=given, conflict=outcome.text, remedy=self._remedy(outcome.option))
        )

    def _attempt(self, problem: Problem, filled: Callable[[], Filling]) -> Solution | Conflict:
        if conflict := self._by_counting(problem):
            return conflict
        if lacking := np.count_nonzero((filling := filled()).lacking):
            nodes, why = counted(int(lacking), "node"), "are full, or have no score for them"
            return Conflict("least", f"leaves {nodes} in too few lists, as the others {why}")
        solution = solve(problem, filling)
        if not solution.misses_goal:
            return solution
        # A file may lack the candidates for even lists, whatever the loads. That is no conflict.
        for option, free in (
            ("cap", replace(problem, caps=None)),
            ("least", replace(problem, caps=None, least=None)),
        ):
            is_set = getattr(self._limits, option) is not None
            if is_set and not solve(free, fill(free, solution.shortlist)).misses_goal:
                return Conflict(option, _worst_cell(problem, solution))
        return solution

    def _by_counting(self, problem: Problem) -> Conflict | None:
        (low, high), quotas = problem.load_bounds, self._quotas
        room = np.minimum(high, self._offers)
        if count := int(np.count_nonzero(low > self._offers)):
            return Conflict(
                "least", f"asks more lists for {counted(count, 'node')} than may hold them"
            )
        if count := int(np.count_nonzero(low > high)):
            return Conflict(
                "least", Note("is above {} for {}", Option("cap"), counted(count, "node"))
            )
        if low.sum() > self._places:
            return Conflict(
                "least", f"needs {low.sum():,} places, and the lists have {self._places:,}"
            )
        if (problem.evenness or not room.any()) and room.sum() < self._places:
            return Conflict(
                "cap", f"allows {room.sum():,.0f} places, and the lists have {self._places:,}"
            )
        for attribute, at in zip(problem.attributes, quotas.exposures, strict=True):
            fewest, most = (np.bincount(attribute.membership, one, len(at)) for one in (low, room))
            for option, verb, places, beyond in (
                ("cap", "allows", most, quotas.low[at] - most),
                ("least", "gives", fewest, fewest - quotas.high[at]),
            ):
                if beyond[group := int(beyond.argmax())] > 0:
                    text = _OF_A_GROUP
                    names = {
                        "group": Groups(attribute.groups[group]),
                        "column": Columns(attribute.name),
                    }
                    return Conflict(
                        option,
                        Note(
                            text,
                            verb=verb,
                            places=places[group],
                            due=quotas.due[at[group]],
                            **names,
                        ),
                    )
        return None

    def _remedy(self, option: str) -> str:
        """The least change of that limit. On a large graph it is counted, and not tried."""
        problem, given = self._problem, getattr(self._limits, option)

        def eased(by: int) -> Problem:
            if option == "cap":
                return replace(problem, caps=np.asarray(problem.caps) + by)
            return replace(problem, least=(np.asarray(problem.least) - by).clip(0))

        @cache
        def works(by: int) -> bool:
            other = eased(by)
            return isinstance(self._attempt(other, lambda: fill(other, self._shortlist)), Solution)

        def adds_up(by: int) -> bool:
            return not (conflict := self._by_counting(eased(by))) or conflict.option != option

        most = len(problem.owners) if option == "cap" else int(np.max(np.asarray(problem.least)))
        by = bisect_left(range(most), True, 1, key=adds_up)
        if not problem.is_large:
            first, step = by, 1
            while by < most and not works(by):
                first, by, step = by + 1, min(by + step, most), 2 * step
            if not works(by):
                return Note("Loosen both {} and {}.", Option("cap"), Option("least"))
            by = bisect_left(range(by), True, first, key=works)
        change = f"{by:,} {'more' if option == 'cap' else 'fewer'} for everyone in that column"
        nearest = (
            change
            if isinstance(given, str)
            else Option(option, given + (by if option == "cap" else -by))
        )
        text = (
            "Nothing nearer than {} can work."
            if problem.is_large
            else "The nearest that works is {}."
        )
        low, high = problem.load_bounds
        is_hopeless = problem.ranking.k == 1 or not high.any()
        if option == "least":
            is_hopeless = bool((low > np.minimum(high, self._offers)).any())
        if is_hopeless:  # at any length of the lists
            return Note(text, nearest)
        other = " Or make the lists {} with {}."
        return Note(text, nearest) + Note(
            other, "shorter" if option == "cap" else "longer", Option("top_k")
        )
