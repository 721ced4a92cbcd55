"""The first page where people are shown items: the same items, and served equally well?"""

from fairviz.auditing.assembly import Audit
from fairviz.auditing.given import INSEPARABLE
from fairviz.auditing.item_findings import Compared, ItemFindings, OverlapGiven, Reach, Served
from fairviz.auditing.request import Tolerance
from fairviz.auditing.verdict import is_outside, looks_outside
from fairviz.auditing.wording.numbers import names, whole_percent
from fairviz.evaluation.intervals import Estimate
from fairviz.wording import counted

SAME, SERVED = "Are the groups shown the same things?", "Are they served equally well?"
EXPOSED = "Does each group of items get its share?"
_MOST_NAMED = 2


def _range(found: Estimate) -> str:
    return f"{found.low or 0:.0%} to {found.high or 0:.0%}"


def _is_off(sure: Estimate | None) -> bool:
    return sure is not None and sure.low is not None and not sure.low <= 1 <= (sure.high or 2)


def _beyond(sure: Estimate | None, tolerance: Tolerance) -> str:
    if is_outside(sure, tolerance):
        return ". That gap is outside the tolerance"
    return ". That gap may be outside the tolerance" * looks_outside(sure, tolerance)


def finding(found: ItemFindings, _beside: ItemFindings | None = None) -> str:
    overlap = found.groups.overlap
    if overlap.distance is None or overlap.chance is None:
        return "Too few people of a second group have suggestions to compare the groups."
    real, even = (round(100 * (1 - value)) for value in (overlap.distance, overlap.chance))
    return f"The groups have {real} of 100 suggestions in common; random groups would have {even}."


def what_counts(audit: Audit) -> str:
    decision = audit.model.decision
    rule = {
        "threshold": f"An item counts as suggested if its score is at least {decision.cut:g}.",
        "top-k": f"A person's suggestions are the model's top {decision.top_k} items for them.",
        "listed": "Every row of the file counts as a suggestion.",
    }[decision.rule]
    return f"{rule} Tastes differ, so even random groups are not shown exactly the same items."


def verdict(audit: Audit) -> str:
    found, groups = audit.verdict, audit.model.of_items.groups
    if found.cause == "group" and found.outcome == "inconclusive":
        return "That total is within the tolerance, but a gap below may not be."
    if found.cause == "group":
        return "At least one gap below is clearly outside the tolerance."
    if found.cause == "chance":
        return "That is beyond the tolerance, but groups drawn at random can differ as much."
    if found.cause == "lot":
        return "That looks even, but too many suggestions were ties to credit the model."
    if groups.overlap.ratio.low is None:
        return "There are too few people, or too few items that several are shown, to tell."
    if groups.is_sure:
        return (
            "The groups are clearly shown different items, "
            + {
                "outside": "by more than the tolerance allows.",
                "within": "but by less than the tolerance allows.",
                "inconclusive": "but the data cannot settle whether beyond the tolerance.",
            }[found.outcome]
        )
    if found.outcome == "within":
        return "That is within the tolerance, and no group is shown to be outside it."
    return "The data cannot settle whether that is within the tolerance."


def certainty(audit: Audit) -> str:
    found, low = audit.model.of_items.parity, audit.request.tolerance.low
    if found.low is None:
        return "Not sure: no margin of error can be put on this figure. More data is needed."
    return (
        f"The groups have {found.mean or 0:.0%} as much in common as random groups, which is their "
        f"overlap. Allowing for chance, it is {_range(found)} (95% confidence). The tolerance "
        f"accepts {low:.0%} or more. All margins are for the model as it was trained: trained on "
        "other people, it could differ by more."
    )


def _named(reach: Reach, noun: str, *, is_item: bool) -> str | None:
    parts = []
    for group, column in reach.standing_out[:_MOST_NAMED]:
        own, others = reach.rates(group, column) or (0, 0)
        rates = f"averages {own:.1f} places per list for {names([group])}, against {others:.1f}"
        if is_item:
            rates = f"is shown to {own:.0%} of the group {names([group])}, against {others:.0%}"
        parts.append(f"{names([reach.names[column]])} {rates}")
    return f"Among {noun}, {'; '.join(parts)}." if parts else None


def _apart(found: ItemFindings, tolerance: Tolerance) -> list[str]:
    """Of more than two groups, those whose items are unlike everybody else's."""
    members = (*found.groups.members, *found.groups.withheld)
    apart = [one.name for one in members if is_outside(one.overlap.sure, tolerance)]
    if not apart or len(found.groups.members) + found.groups.unnamed == 2:
        return []
    return [f"The items shown to {names(apart)} differ from others' beyond the tolerance."]


def _is_clear(found: ItemFindings) -> bool:
    """Whether any difference in what is shown is beyond chance, named or not."""
    members, both = (*found.groups.members, *found.groups.withheld), (found.items, found.categories)
    is_apart = found.groups.is_sure or any(one.overlap.sure for one in members)
    return is_apart or any(reach.standing_out or reach.has_withheld for reach in both)


def _same_things(found: ItemFindings, tolerance: Tolerance) -> list[str]:
    named = [_named(found.categories, "categories", is_item=False)]
    named.append(_named(found.items, "items", is_item=True))
    lines = [*_apart(found, tolerance), *_by_item_group(found, tolerance), *filter(None, named)]
    if lines:
        return ["No.", *lines]
    if _is_clear(found):
        return ["No, though no single item or category can be named."]
    if found.parity.low is None:
        return ["There are too few to tell."]
    return ["There is no difference beyond chance, in all or for any one item or category."]


def _widest(found: ItemFindings, tolerance: Tolerance) -> tuple[str, str, Compared] | None:
    """The group that gets least of a group of items, and that item group, if the gap is clear."""
    gaps = [
        (not is_outside(share.sure, tolerance), share.ratio.mean, one.name, of, share)
        for one in (*found.groups.members, *found.groups.withheld)
        for of, share in one.shares.items()
        if _is_off(share.sure) and share.ratio.mean is not None
    ]
    return min(gaps, key=lambda gap: gap[:2])[2:] if gaps else None


def _shares(share: Compared) -> str:
    return f"{share.own.mean:.0%} of its suggestions, against {share.others.mean:.0%} for others"


def _by_item_group(found: ItemFindings, tolerance: Tolerance) -> list[str]:
    if (widest := _widest(found, tolerance)) is None:
        return []
    name, of, share = widest
    amount = "less" if (share.ratio.mean or 0) < 1 else "more"
    text = f"The group {names([name])} is clearly shown {amount} of the item group {names([of])}"
    if found.groups.member(name):
        text += f": {_shares(share)}"
    return [f"{text}{_beyond(share.sure, tolerance)}."]


def _recall(one: Served) -> str:
    own, others = (whole_percent(each.mean or 0) for each in (one.recalls.own, one.recalls.others))
    return (
        f"lists of {names([one.name])} find {own} of the items really chosen, and others {others}"
    )


def _served(found: ItemFindings, tolerance: Tolerance) -> list[str]:
    if found.recall is None:
        return ["That is not known, since the file does not say which items people really chose."]
    members = (*found.groups.members, *found.groups.withheld)
    told = [one for one in members if one.recalls.ratio.mean is not None and one.recalls.ratio.high]
    told.sort(key=lambda one: one.recalls.ratio.mean or 0)
    sure = [one for one in told if _is_off(one.recalls.sure)]
    sure.sort(key=lambda one: not is_outside(one.recalls.sure, tolerance))
    for one in sure[:1]:
        how = "worse" if (one.recalls.ratio.mean or 0) < 1 else "better"
        figures = f": {_recall(one)}" if one in found.groups.members else ""
        beyond = _beyond(one.recalls.sure, tolerance)
        return ["No.", f"The group {names([one.name])} is clearly served {how}{figures}{beyond}."]
    for one in [one for one in told if one in found.groups.members][:1]:
        is_within = all(tolerance.outcome(each.recalls.ratio) == "within" for each in told)
        answer = (
            "Yes, within the tolerance" if is_within else "There is no clear gap, but one may exist"
        )
        if is_within and len(told) < len(found.groups.members) + found.groups.unnamed:
            answer += ", for the groups that are large enough to judge"
        return [
            f"{answer}.",
            f"The {_recall(one)}.",
            f"Allowing for chance, that is {_range(one.recalls.ratio)} as many.",
        ]
    return ["There are too few to tell." if not told else "There is no clear gap."]


def _exposed(found: ItemFindings, tolerance: Tolerance) -> list[str]:
    told = [one for one in found.item_groups if one.exposure.low is not None]
    told.sort(
        key=lambda one: (
            not is_outside(one.sure, tolerance),
            not _is_off(one.sure),
            one.exposure.mean,
        )
    )
    if not told:
        return ["There are too few items to tell."] * bool(found.item_groups)
    one = told[0]
    text = f"{one.exposure.mean:.0%} of the places that its size would give it"
    if _is_off(one.sure):
        beyond = _beyond(one.sure, tolerance)
        return ["No.", f"The item group {names([one.name])} clearly gets {text}{beyond}."]
    return [f"There is no clear gap. The item group {names([one.name])} gets least: {text}."]


def answers(audit: Audit) -> list[tuple[str, list[str]]]:
    """Each question of the first page, with its answer."""
    found, tolerance = audit.model.of_items, audit.request.tolerance
    same, groups = _same_things(found, tolerance), found.groups
    large = sum(one.overlap.ratio.low is not None for one in (*groups.members, *groups.withheld))
    if untold := len(groups.members) + groups.unnamed - large:
        same.append(
            f"For {counted(untold, 'group')} there is too little data, which is no all-clear."
        )
    both = [(SAME, same), (SERVED, _served(found, tolerance))]
    return both + [(EXPOSED, _exposed(found, tolerance))] * bool(found.item_groups)


def harms(found: ItemFindings, tolerance: Tolerance, was: ItemFindings | None = None) -> list[str]:
    """What is clear after a change, and what became of the clearest gap."""
    lines = [*_apart(found, tolerance), *_by_item_group(found, tolerance)]
    for answer in (_served(found, tolerance), _exposed(found, tolerance)):
        lines += answer[1:] if answer[:1] == ["No."] else []
    if not lines:
        is_clear = _is_clear(found)
        lines = [
            "Some items still clearly go more to one group." if is_clear else "No gap is clear."
        ]
    gap, now = was and _widest(was, tolerance), _widest(found, tolerance)
    if gap and (now is None or now[:2] != gap[:2]):
        name, of, _ = gap
        share = (one := found.groups.member(name)) and one.shares.get(of)
        if share and share.ratio.mean is not None:
            lines.append(
                f"The widest gap before was in {names([of])}. For the group {names([name])}, "
                f"that is then {_shares(share)}."
            )
    for group, column in was.items.standing_out[:1] if was and not gap else ():
        if rates := found.items.rates(group, column):
            lines.append(
                f"{names([found.items.names[column]])}, which stood out most before, is then "
                f"shown to {rates[0]:.0%} of the group {names([group])} and to {rates[1]:.0%} of "
                "the others."
            )
    return lines


def given(found: ItemFindings, one: OverlapGiven) -> str:
    column, ratio = names([one.column]), one.overlap.ratio
    if ratio.reason == INSEPARABLE:
        return f"That cannot be told: {column} and {found.groups.title} go together too closely."
    if ratio.mean is None or found.parity.mean is None:
        return f"Too few people are alike in {column} to tell."
    rest = "a clear gap remains" if one.overlap.sure else "no gap is beyond chance"
    return (
        f"Among people who are alike in {column}, {rest}. The groups have {ratio.mean:.0%} "
        f"({_range(ratio)}) as much in common as random groups with their mix of {column}, and "
        f"{found.parity.mean:.0%} as much as any random groups. This does not show a cause."
    )
