"""Whether findings are within a tolerance. The verdict, the advice and the exit code ask here."""

from dataclasses import dataclass

from fairviz.auditing.findings import Breakdown, Findings, Member
from fairviz.auditing.item_findings import ItemFindings
from fairviz.auditing.request import Tolerance
from fairviz.evaluation.intervals import Estimate

# Lots ignore the groups, so lists that rest on them look even whatever the model does.
MOST_BY_LOT = 0.2


@dataclass(frozen=True)
class Verdict:
    """`cause` is "overall" if `parity` decides, or else "group", "chance", "lot" or "no rule"."""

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


def _clear_gaps(found: ItemFindings) -> list[Estimate]:
    """The ratios that the verdict weighs, of those that stand out from the shuffles."""
    sure = [one.sure for one in found.item_groups]
    for one in (*found.groups.members, *found.groups.withheld):
        sure += [one.overlap.sure, one.recalls.sure, *(s.sure for s in one.shares.values())]
    return [one for one in sure if one is not None]


def looks_outside(sure: Estimate | None, tolerance: Tolerance) -> bool:
    """A gap is beyond chance and its figure beyond the tolerance, whatever its interval."""
    if sure is None or sure.mean is None:
        return False
    return not tolerance.low <= sure.mean <= tolerance.high


def _has_group_outside(found: Findings | ItemFindings, tolerance: Tolerance) -> bool:
    if isinstance(found, ItemFindings):
        return any(is_outside(one, tolerance) for one in _clear_gaps(found))
    members, by_lists = (*found.groups.members, *found.groups.withheld), found.rule != "threshold"
    sure = [m.sure_di for m in members] + [m.sure_exposure for m in members if by_lists]
    return has_cell_outside(found.groups, tolerance) or any(is_outside(s, tolerance) for s in sure)


def judge(found: Findings | ItemFindings, tolerance: Tolerance) -> Verdict:
    outcome = tolerance.outcome(found.parity)
    if outcome == "outside" and found.groups.is_sure:
        return Verdict(outcome)
    if _has_group_outside(found, tolerance):
        return Verdict("outside", "group")
    if outcome == "outside":
        # The interval cannot see the popular node that a small group just happens to lack.
        return Verdict("inconclusive", "chance")
    if outcome == "within" and found.rule != "threshold" and found.by_lot > MOST_BY_LOT:
        return Verdict("inconclusive", "lot")
    # Lists can have most items in common and still part the groups by pay, say.
    gaps = _clear_gaps(found) if isinstance(found, ItemFindings) else []
    if outcome == "within" and any(looks_outside(one, tolerance) for one in gaps):
        return Verdict("inconclusive", "group")
    return Verdict(outcome)
