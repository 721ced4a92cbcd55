"""Whether findings are within a tolerance. The verdict, the advice and the exit code ask here."""

from dataclasses import dataclass

from fairviz.auditing.findings import Breakdown, Findings, Member
from fairviz.auditing.request import Tolerance
from fairviz.evaluation.intervals import Estimate

# Lots ignore the groups, so lists that rest on them look even whatever the model does.
MOST_BY_LOT = 0.2


@dataclass(frozen=True)
class Verdict:
    """`cause` is "overall" if DI decides, or else "group", "chance", "lot" or "no rule"."""

    outcome: str
    cause: str = "overall"


NO_VERDICT = Verdict("inconclusive", "no rule")


def is_outside(sure: Estimate | None, tolerance: Tolerance) -> bool:
    return sure is not None and tolerance.outcome(sure) == "outside"


def member_outcome(member: Member, tolerance: Tolerance) -> str:
    """That of its DI. Outside means so even when the number of groups is allowed for."""
    if is_outside(member.sure_di, tolerance):
        return "outside"
    return "within" if tolerance.outcome(member.di) == "within" else "inconclusive"


def has_cell_outside(found: Breakdown, tolerance: Tolerance) -> bool:
    return bool(found.worst and found.worst.is_sure and is_outside(found.worst.ratio, tolerance))


def judge(found: Findings, tolerance: Tolerance) -> Verdict:
    outcome, groups = tolerance.outcome(found.di), found.groups
    if outcome == "outside" and groups.is_sure:
        return Verdict(outcome)
    members, by_lists = (*groups.members, *groups.withheld), found.rule != "threshold"
    sure = [m.sure_di for m in members] + [m.sure_exposure for m in members if by_lists]
    if any(is_outside(one, tolerance) for one in sure) or has_cell_outside(groups, tolerance):
        return Verdict("outside", "group")
    if outcome == "outside":
        # The interval cannot see the popular node that a small group just happens to lack.
        return Verdict("inconclusive", "chance")
    if outcome == "within" and by_lists and found.by_lot > MOST_BY_LOT:
        return Verdict("inconclusive", "lot")
    return Verdict(outcome)
