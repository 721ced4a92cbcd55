"""Whether fairness is clearly worse or better than in a baseline.

A baseline holds only ratios with their intervals, so the interval of a difference is recovered from
those (MOVER, Zou and Donner 2008). That takes the two audits as independent. Where they are about
the same people they tend to err together, and the interval is wider than it need be.
`benchmarks/false_alarms.py` checks the result by simulation.
"""

from dataclasses import dataclass
from math import hypot, inf

from scipy.special import ndtri

from fairviz.features.audit.baseline import Baseline, Figure
from fairviz.features.audit.disclosure import is_few
from fairviz.features.audit.models import Examined
from fairviz.features.audit.request import Request
from fairviz.measure.findings import Findings
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import UNTOLD, excludes_one
from fairviz.measure.judge import Tolerance

Ratios = dict[Figure, Estimate]
# Of any false claim. The overall figures share one half of it, and those of groups the other.
LEVEL = 0.05
# An audit's intervals hold the scores fixed. Over trainings on other networks they cover as little
# as 81% (`benchmarks/interval_coverage.py`), and must be this much wider to cover 95%.
_FOR_TRAINING = 1.5
# With more, a baseline's ratio could be turned back into counts, and taken from this audit's.
DIGITS = 2
_UNBOUNDED = Estimate(None, None, None, "no suggestion lies within a group")


@dataclass(frozen=True)
class Shift:
    """One ratio in both audits. `outcome` is "worse", "better" or "unclear".

    `change` is `now` less `before`. Its interval holds for all of an audit's shifts at once.
    """

    figure: Figure
    before: Estimate
    now: Estimate
    change: Estimate
    outcome: str
    is_overshoot: bool


@dataclass(frozen=True, kw_only=True)
class Change:
    """`outcome` weighs every group, but the rest holds only those that may be shown.

    Attributes:
        shifts: The overall ones come first. There is none if this audit has too little data.
        lost: The groups that the lists now leave out, and did not before.
        left_out: The groups that are not compared, each with the reason.
    """

    baseline: Baseline
    outcome: str
    shifts: tuple[Shift, ...]
    lost: tuple[str, ...]
    left_out: tuple[tuple[str, str], ...]


def _widened(ratio: Estimate, stretch: float) -> Estimate:
    """With an interval `stretch` times as wide, on the scale of logarithms where there is one."""
    if ratio.mean is None or ratio.low is None or ratio.high is None:
        return Estimate(None, (ratio.low or 0) / stretch, None)
    if not ratio.mean:
        return Estimate(0.0, 0.0, ratio.high * stretch)
    low, high = (ratio.mean * (end / ratio.mean) ** stretch for end in (ratio.low, ratio.high))
    return Estimate(ratio.mean, low, high)


def _difference(now: Estimate, before: Estimate) -> Estimate:
    if now.mean is None or now.low is None or now.high is None:
        return _UNBOUNDED
    if before.mean is None or before.low is None or before.high is None:
        return _UNBOUNDED
    change = now.mean - before.mean
    down = hypot(now.mean - now.low, before.high - before.mean)
    up = hypot(now.high - now.mean, before.mean - before.low)
    return Estimate(change, change - down, change + up)


def _evenness(ratio: Estimate) -> Estimate:
    """A ratio over 1 is as far from even as its reciprocal."""
    if ratio.mean is not None and ratio.mean <= 1:
        return ratio
    return Estimate(1 / (ratio.mean or inf), 1 / (ratio.high or inf), 1 / (ratio.low or 1e-9))


def _shift(figure: Figure, before: Estimate, now: Estimate, stretch: float) -> Shift:
    wide = _widened(now, stretch), _widened(before, stretch)
    change, gain = _difference(*wide), _difference(*map(_evenness, wide))
    is_clear = all(
        one.low is None or one.high is None or not one.low <= 0 <= one.high
        for one in (gain, change)
    )
    outcome = "unclear"
    if is_clear and gain.mean:
        outcome = "better" if gain.mean > 0 else "worse"
    sides = {(one.low or 0) > 1 for one in (before, now) if excludes_one(one)}
    return Shift(figure, before, now, change, outcome, is_overshoot=len(sides) == 2)


def ratios_of(findings: Findings, basis: str = "") -> Ratios:
    key = findings.criterion.key
    ratios = {Figure(key, None, basis): findings.parity.estimate}
    for member in findings.members.values():
        ratios[Figure(key, member.name, basis)] = member.parity.estimate
    for target in findings.exposures.values() if findings.of_lists else ():
        ratios[Figure("exposure", target.name, basis)] = target.gap.estimate
    return ratios


def _both_sides(baseline: Baseline, model: Examined, request: Request) -> tuple[Ratios, Ratios]:
    """The ratios that the verdict weighs, before and now."""
    findings = model.findings
    before, now = dict(baseline.figures), ratios_of(findings)
    was_weighed = any(figure.basis == "impressions" for figure in before)
    if (findings.by_impression or was_weighed) and not baseline.is_legacy:
        # A log that shows all its pairs equally often has the same figures by impression.
        now |= ratios_of(findings.by_impression or findings, "impressions")
        if not was_weighed:
            before |= {one._replace(basis="impressions"): was for one, was in baseline.figures}
    if request.rule.chosen == "auto" and baseline.top_k == model.settings.top_k:
        now[Figure(findings.criterion.key, None, "lists")] = model.served.parity
    return before, now


def shifts_between(before: Ratios, now: Ratios, *, is_refitted: bool = False) -> list[Shift]:
    """Of the figures that have an interval on both sides, the overall ones first."""
    both = [one for one in now if None not in (now[one].low, before.get(one, UNTOLD).low)]
    overall = [one for one in both if one.group is None]
    by_group = [one for one in both if one.group is not None]
    stretch = (_FOR_TRAINING if is_refitted else 1) / float(ndtri(0.025))
    return [
        _shift(one, before[one], now[one], stretch * float(ndtri(LEVEL / 4 / len(family))))
        for family in (overall, by_group)
        for one in family
    ]


def outcome_of(shifts: list[Shift], tolerance: Tolerance) -> str:
    """A group's loss outweighs any gain, unless the whole gains and that group is still within."""
    is_better = any(one.outcome == "better" and one.figure.group is None for one in shifts)
    for one in shifts:
        is_within = tolerance.outcome(one.now) == "within"
        if one.outcome == "worse" and not (is_better and is_within and one.figure.group):
            return "worse"
    return "better" if any(one.outcome == "better" for one in shifts) else "unclear"


def _showable(baseline: Baseline, findings: Findings) -> list[str]:
    """The groups that this audit shows, unless the baseline had only a few people besides."""
    earlier = dict(baseline.sizes)
    shown = [one.name for one in findings.shown_members.values() if one.name in earlier]
    shown.sort(key=lambda name: -earlier[name])
    shown = [name for name in shown if not is_few(earlier[name])]
    while shown and is_few(baseline.nodes - sum(earlier[name] for name in shown)):
        shown.pop()
    return shown


def _rounded(one: Shift) -> Shift:
    def rounded(ratio: Estimate) -> Estimate:
        ends = (ratio.mean, ratio.low, ratio.high)
        mean, low, high = (None if end is None else round(end, DIGITS) + 0.0 for end in ends)
        return Estimate(mean, low, high, ratio.reason)

    before, change = rounded(one.before), rounded(one.change)
    if None not in (change.low, change.high):
        # From the rounded ratios, so that it adds up and gives no further digit away.
        mean = round(round(one.now.mean or 0, DIGITS) - (before.mean or 0), DIGITS) + 0.0
        change = Estimate(mean, min(change.low or 0.0, mean), max(change.high or 0.0, mean))
    return Shift(one.figure, before, one.now, change, one.outcome, one.is_overshoot)


def change_since(baseline: Baseline, model: Examined, request: Request, digest: str) -> Change:
    """`digest` is that of this audit's graph."""
    findings, is_refitted = model.findings, model.source is None and baseline.graph_digest != digest
    shifts = shifts_between(*_both_sides(baseline, model, request), is_refitted=is_refitted)
    lost = tuple(name for name in findings.missing if name not in baseline.missing)
    outcome = "worse" if lost else outcome_of(shifts, request.tolerance)

    groups = [one.name for one in findings.shown_members.values()]
    showable = groups if request.name_people else _showable(baseline, findings)
    of_items = findings.criterion.compares_items
    shifts = [
        one if request.name_people else _rounded(one)
        for one in shifts
        if one.figure.group in (None, *showable) or (of_items and one.figure.metric == "exposure")
    ]
    compared, known = {one.figure.group for one in shifts}, {*showable} & {*dict(baseline.sizes)}
    left_out = tuple(
        (name, "too few" if name in known else "withheld")
        for name in groups
        if name not in compared
    )
    return Change(
        baseline=baseline, outcome=outcome, shifts=tuple(shifts), lost=lost, left_out=left_out
    )
