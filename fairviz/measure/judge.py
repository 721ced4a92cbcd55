"""The one judge. It answers two questions and keeps them apart.

Is there bias beyond the *tolerance*? That `outcome` is an inference, which allows for chance.
Do the lists meet the *goal* of a fix? `reached` is a count of the lists as they are.
"""

from dataclasses import dataclass
from math import inf
from typing import Any

from fairviz.criteria.tally import GOAL, is_even
from fairviz.errors import FairvizError
from fairviz.measure.findings import Findings
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import Gap

# Lots ignore the groups, so lists that rest on them look even whatever the model does.
MOST_BY_LOT = 0.2
_GRAVITY = ("within", "inconclusive", "outside")


@dataclass(frozen=True)
class Tolerance:
    """The range of a ratio that is accepted, ends included."""

    low: float = 0.8
    high: float = 1.25

    def __post_init__(self) -> None:
        if not (0 <= self.low <= 1 <= self.high < inf and self.low < self.high):
            raise FairvizError(
                f"The tolerance is {self.low:g} to {self.high:g}. Give a lower end from 0 to 1 and "
                "a higher end from 1 up, such as 0.8 and 1.25."
            )

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    def outcome(self, ratio: Estimate) -> str:
        """ "within" or "outside" if the whole interval is, and else "inconclusive"."""
        if ratio.low is None:
            return "inconclusive"
        high = inf if ratio.high is None else ratio.high
        if self.low <= ratio.low and high <= self.high:
            return "within"
        return "outside" if high < self.low or ratio.low > self.high else "inconclusive"

    def excludes(self, gap: Gap) -> bool:
        """Whether a gap is clear, and outside even allowing for the number of comparisons."""
        return gap.clear is not None and self.outcome(gap.clear) == "outside"

    def may_exclude(self, gap: Gap) -> bool:
        """Whether a gap is clear and its figure outside, whatever its interval."""
        return (
            gap.clear is not None
            and not self.low <= (inf if gap.mean is None else gap.mean) <= self.high
        )

    def outcome_of(self, gap: Gap) -> str:
        """Of one among several ratios."""
        if self.excludes(gap):
            return "outside"
        return "within" if self.outcome(gap.estimate) == "within" else "inconclusive"


TOLERANCE = Tolerance()


@dataclass(frozen=True)
class Verdict:
    """`cause` is what decides the `outcome`.

    It is "overall" for the criterion's ratio; "group" for a gap of one group; "lists" for the lists
    of a model that is judged by a threshold; "impressions" for a log that fares worse by those;
    "protected" for a further protected column that fares worse; "chance" if shuffled groups differ
    as much; or "lot" for too many ties. There is no verdict with "unmeasured", "missing" for a
    whole group, or "sample" for lists that were chosen from too few of their candidates.
    """

    outcome: str
    cause: str
    reached: bool

    @property
    def is_given(self) -> bool:
        return self.cause not in ("unmeasured", "missing", "sample")

    @property
    def word(self) -> str:
        return self.outcome if self.is_given else "no verdict"


def group_gaps(findings: Findings) -> list[Gap]:
    """Those that the outcome weighs beside the overall ratio."""
    gaps = [member.parity for member in findings.members.values()]
    gaps += [one.gap for one in findings.exposures.values() if findings.of_lists]
    return gaps + ([findings.cells[findings.worst].against_rest] if findings.worst else [])


def outcome_of_part(findings: Findings, at: int, tolerance: Tolerance) -> str:
    """Of one group's own ratio. For a log it is the graver of the two ways to count."""
    ways = filter(None, (findings, findings.by_impression))
    return max((tolerance.outcome_of(one.members[at].parity) for one in ways), key=_GRAVITY.index)


def judge(
    findings: Findings,
    tolerance: Tolerance = TOLERANCE,
    goal: float = GOAL,
    *,
    lists: Findings | None = None,
) -> Verdict:
    """For `findings` under a threshold that nobody chose, pass those of the `lists` too."""
    reached = not findings.missing and all(
        is_even(one.parity.mean, goal) and one.tally.is_even(goal)
        for one in filter(None, (findings, findings.by_impression))
    )
    outcome, cause = _outcome(findings, tolerance)
    for further in (judge(one, tolerance, goal) for one in findings.protected):
        reached = reached and further.reached
        if _GRAVITY.index(further.outcome) > _GRAVITY.index(outcome):
            outcome, cause = further.outcome, "protected"
    if lists is not None and outcome != "outside" and judge(lists, tolerance).outcome == "outside":
        return Verdict("outside", "lists", False)
    return Verdict(outcome, cause, reached)


def brief(findings: Findings) -> dict[str, Any]:
    """For JSON: the figures of an activity band or of a further column, and the verdict on them."""
    parity, parts, verdict = findings.parity.estimate, findings.partition, judge(findings)
    return {
        findings.criterion.metric: parity.mean,
        "interval": {"low": parity.low, "high": parity.high},
        "outcome": verdict.outcome,
        "reached": verdict.reached,
        "cells": [
            {"source": parts.names[a], "target": parts.names[b], "ratio": ratio}
            for a, b, ratio in findings.tally.cells_with_enough_data
            if a is not None and b in parts.targets
        ],
    }


def gravest_protected(findings: Findings, tolerance: Tolerance = TOLERANCE) -> Findings:
    """The further column that decides a verdict whose cause is "protected"."""
    return max(findings.protected, key=lambda one: _GRAVITY.index(judge(one, tolerance).outcome))


def _outcome(findings: Findings, tolerance: Tolerance) -> tuple[str, str]:
    outcome, cause = _by_intervals(findings, tolerance)
    if findings.by_impression is not None:
        weighed = _by_intervals(findings.by_impression, tolerance)[0]
        if _GRAVITY.index(weighed) > _GRAVITY.index(outcome):
            outcome, cause = weighed, "impressions"
    if (in_sample := findings.sample_parity) is None or cause in ("missing", "unmeasured"):
        return outcome, cause
    # A thin sample can show a bias, unless that is the sample's own. It cannot rule one out.
    by_ranking = (findings.parity.mean or 0) / in_sample
    is_the_samples = in_sample != 1 and tolerance.low <= by_ranking <= tolerance.high
    is_shown = outcome == "outside" and not is_the_samples
    return (outcome, cause) if is_shown else ("inconclusive", "sample")


def _by_intervals(findings: Findings, tolerance: Tolerance) -> tuple[str, str]:
    overall, gaps = tolerance.outcome(findings.parity.estimate), group_gaps(findings)
    if tolerance.excludes(findings.parity):
        return "outside", "overall"
    if any(map(tolerance.excludes, gaps)):
        return "outside", "group"
    if findings.missing:
        return "inconclusive", "missing"
    if not findings.parity.has_interval:
        return "inconclusive", "unmeasured"
    if overall == "outside":
        # The interval cannot see the popular node that a small group just happens to lack.
        return "inconclusive", "chance"
    if overall == "within" and findings.of_lists and findings.share_by_lot > MOST_BY_LOT:
        return "inconclusive", "lot"
    if overall == "within" and any(map(tolerance.may_exclude, gaps)):
        return "inconclusive", "group"
    return overall, "overall"
