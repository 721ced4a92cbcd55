"""The first page's finding, who is affected and how sure it is, for someone with two minutes."""

from collections.abc import Sequence
from math import inf

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Findings, Member
from fairviz.auditing.given import INSEPARABLE, Given
from fairviz.auditing.item_findings import OverlapGiven
from fairviz.auditing.request import Tolerance
from fairviz.auditing.resampling import TOO_FEW
from fairviz.auditing.verdict import has_cell_outside, is_outside
from fairviz.auditing.wording import ceiling
from fairviz.auditing.wording.numbers import OUTCOMES, names, out_of, whole_percent
from fairviz.evaluation.parity import EVEN
from fairviz.prediction.registry import PREDICTORS
from fairviz.wording import counted

NOT_LEGAL = "The tolerance is what the auditor chose to accept. It is not a legal test."


def badge(audit: Audit) -> str:
    if not audit.model.has_rule:
        return "? no verdict"
    return OUTCOMES[audit.outcome] + " the tolerance" * (audit.outcome != "inconclusive")


def population(audit: Audit) -> str:
    graph = audit.graph
    groups = f" ({names(list(graph.groups), 4)})" if len(graph.groups) == graph.group_count else ""
    divided = f"in {graph.group_count} groups by {graph.group_by}{groups}"
    if graph.kind.has_items:
        links, items = counted(graph.edges, "link"), counted(graph.items, "item")
        return f"{graph.nodes - graph.items:,} people {divided}, with {links} to {items}."
    links = counted(graph.edges, "link") + " from a follower to the followed" * (
        not graph.kind.is_symmetric
    )
    return f"{counted(graph.nodes, 'member')} with {links}, {divided}."


def subject(audit: Audit) -> str:
    """Which model this is about."""
    source = audit.model.source
    if source is None:
        title = PREDICTORS[audit.settings.predictor].title
        return (
            f"The suggestions come from a standard model ({title}) "
            "that fairviz trained on this network. It shows what the data would teach a model, "
            "and is not a system in use."
        )
    if source.kind == "scores":
        return f"The suggestions are those of the model whose output is in {source.name}."
    return (
        f"The suggestions come from the embedding in {source.name}, scored by fairviz. A system "
        "that scores it in another way may differ."
    )


def shares(found: Findings) -> tuple[float, float] | None:
    """The share of suggestions that go across groups, and what it would be at equal rates."""
    across, within = found.links.across, found.links.within
    if not (across.pairs and within.pairs and across.links + within.links):
        return None
    return across.links / (across.links + within.links), across.pairs / (
        across.pairs + within.pairs
    )


def share_at(di: float, even: float) -> float:
    """The share of suggestions across groups that a DI amounts to."""
    return 1.0 if di == inf else di * even / (di * even + 1 - even)


def _is_are(count: int) -> str:
    return "none is" if not count else "1 is" if count == 1 else f"{count:,} are"


def finding(found: Findings, beside: Findings | None = None) -> str:
    """Out of no fewer suggestions than the finding that it stands `beside`."""
    if (both := shares(found)) is None:
        if not found.links.across.links + found.links.within.links:
            return "No pair counts as a suggestion, so the groups cannot be compared."
        side = "within one group" if found.links.within.pairs else "across groups"
        return f"All pairs lie {side}, so the groups cannot be compared."
    base = max(out_of(*both), out_of(*((beside and shares(beside)) or both)))
    got, even = (round(share * base) for share in both)
    return f"Of {base:,} suggestions, {_is_are(got)} from another group; {even:,} would be even."


def what_counts(audit: Audit) -> str:
    """What a suggestion is, and what even means."""
    decision, source = audit.model.decision, audit.model.source
    score = "1 − its distance" if source and source.form == "distances" else "its score"
    rule = {
        "threshold": f"A pair counts as suggested if {score} is at least {decision.cut:g}.",
        "top-k": f"A member's suggestions are the model's top {decision.top_k} for them.",
        "listed": "Every row of the file counts as a suggestion.",
    }[decision.rule]
    if decision.rule == "top-k" and not audit.graph.kind.is_symmetric:
        rule = f"A follower's suggestions are the model's top {decision.top_k} for them to follow."
    pool = "everyone who could be suggested"
    if source and source.kind == "scores" and decision.rule != "listed":
        pool = "the pairs in the file, which may differ from all pairs"
    return f"{rule} “Even” is the mix among {pool}."


def verdict(audit: Audit) -> str:
    """The outcome and its cause, in a sentence or two."""
    found, di, source = audit.verdict, audit.model.of_pairs.di, audit.model.source
    if found.cause == "no rule" and source and source.span:
        return (
            f"The scores run from {source.span[0]:.3g} to {source.span[1]:.3g}, so they are not "
            "probabilities, and the file does not say which pairs are suggested. The figures here "
            "are only a guide until the auditor chooses a rule or a threshold."
        )
    if found.cause == "group":
        return "Whatever the total, at least one group is clearly outside the tolerance."
    if found.cause == "chance":
        return "That is beyond the tolerance, but groups drawn at random can differ as much."
    if found.cause == "lot":
        return "That looks even, but too many suggestions were ties to credit the model."
    if di.low is None:
        if di.reason == TOO_FEW:
            return "There are too few members or suggestions to tell whether that is chance."
        return f"Nothing can be concluded, because {di.reason}."
    favoured = "a member's own group" if di.mean is not None and di.mean < 1 else "other groups"
    if found.outcome == "inconclusive" and audit.model.of_pairs.groups.is_sure:
        return (
            f"Overall the suggestions clearly favour {favoured}, but the data cannot settle "
            "whether by more than the tolerance allows."
        )
    return {
        "within": "That is within the tolerance, and no group is shown to be outside it.",
        "outside": f"The suggestions favour {favoured} by more than the tolerance allows.",
        "inconclusive": "The data cannot settle whether that is within the tolerance.",
    }[found.outcome]


def _ranges(even: float, *both: tuple[float, float]) -> list[str]:
    """Ranges of DI as shares, in 1,000 if in 100 they would seem to touch."""
    ends = [[share_at(di, even) for di in each] for each in both]
    first, second = ({round(100 * end) for end in each} for each in ends)
    base = 100 if 0.05 <= even <= 0.95 and first.isdisjoint(second) else 1_000
    rounded = ([round(base * end) for end in each] for each in ends)
    return [f"{f'about {a}' if a == b else f'{a} to {b}'} in {base:,}" for a, b in rounded]


def certainty(audit: Audit) -> str:
    found, tolerance = audit.model.of_pairs, audit.request.tolerance
    if found.di.low is None or (both := shares(found)) is None:
        return "Not sure: no margin of error can be put on this figure. More data is needed."
    if audit.request.tolerance.outcome(found.di) == "outside" and not found.groups.is_sure:
        return (
            "Not sure. When the groups are drawn at random, gaps this large turn up too often to "
            "rule out chance, as happens if a few members fill most lists."
        )
    interval = (found.di.low, inf if found.di.high is None else found.di.high)
    likely, accepted = _ranges(both[1], interval, (tolerance.low, tolerance.high))
    overlap = {
        "within": "All of the first range lies inside the second",
        "outside": "The two ranges do not meet, so chance is an unlikely explanation",
        "inconclusive": "The first range lies partly outside the second",
    }[tolerance.outcome(found.di)]
    return (
        f"Allowing for chance, {likely} suggestions are from another group (95% confidence). The "
        f"tolerance accepts {accepted}. {overlap}."
    )


def _is_short(member: Member) -> bool:
    return member.sure_exposure is not None and (member.sure_exposure.mean or 0) < 1


def _exposure(member: Member) -> float:
    return member.top.ratio.mean or 0


def _gets(member: Member, was: Breakdown | None) -> str:
    earlier = was and was.member(member.name)
    text = f"{whole_percent(_exposure(member))} of the places that its size would give it"
    if earlier and round(_exposure(earlier), 2) != round(_exposure(member), 2):
        change = "down" if _exposure(earlier) > _exposure(member) else "up"
        text += f", {change} from {whole_percent(_exposure(earlier))}"
    return text


def exposure(found: Breakdown, was: Breakdown | None = None, noun: str = "group") -> str:
    """Who is suggested to others less than their numbers would have it."""
    told = sorted((m for m in found.members if m.top.ratio.high is not None), key=_exposure)
    short = [member for member in (*told, *found.withheld) if _is_short(member)]
    if short:
        verb = "is" if len(short) == 1 else "are"
        who = f"The {noun}{'s' * (len(short) > 1)} {names([m.name for m in short])}"
        text = (
            f"{who} {verb} clearly suggested less than {'its' if verb == 'is' else 'their'} share"
        )
        if short[0] not in told:
            return f"{text}."
        return f"{text}: {'it' if verb == 'is' else 'the first'} gets {_gets(short[0], was)}."
    if not told:
        return f"How often each {noun} is suggested cannot be shown."
    if _exposure(told[0]) < EVEN[0]:
        return (
            f"The {noun} {names([told[0].name])} is suggested least: it gets "
            f"{_gets(told[0], was)}. That could be chance."
        )
    which = noun if len(told) == len(found.members) + found.unnamed else f"{noun} that can be shown"
    return f"Every {which} gets at least {EVEN[0]:.0%} of the places that its size would give it."


def _mixing(
    members: Sequence[Member], tolerance: Tolerance, total: int, noun: str, is_ordered: bool
) -> list[str]:
    outside = [member for member in members if is_outside(member.sure_di, tolerance)]
    lines = []
    for is_low, how in ((True, "their own group"), (False, "other groups")):
        side = [m.name for m in outside if ((m.di.mean is not None and m.di.mean < 1) == is_low)]
        if side:
            who = f"the {noun}{'s' * (len(side) > 1)} {names(side)}"
            if len(side) == total > 1:
                who = f"both {noun}s" if total == 2 else f"all {total} {noun}s"
            said = f"Members of {who} are clearly paired with"
            said = f"Followers in {who} are clearly shown" if is_ordered else said
            lines.append(f"{said} {how} too often.")
    return lines


def pair_name(found: Breakdown, cell: tuple[int, int]) -> str:
    one, other = (found.members[at].name for at in cell)
    if found.is_ordered and one != other:
        return f"of {names([other])} for followers in {names([one])}"
    return f"within {names([one])}" if one == other else f"between {names([one, other])}"


def harms(found: Findings, tolerance: Tolerance, was: Findings | None = None) -> list[str]:
    """Who is affected. The same is said of a model as it is and after any change."""
    groups = found.groups
    members = (*groups.members, *groups.withheld)
    lines = _mixing(
        members, tolerance, len(groups.members) + groups.unnamed, "group", groups.is_ordered
    )
    is_mixing_named = bool(lines)
    unsure = [
        member.name
        for member in groups.members
        if tolerance.outcome(member.di) == "outside" and not is_outside(member.sure_di, tolerance)
    ]
    if lines and unsure:
        lines.append(f"The mix for {names(unsure)} looks uneven too, but is less certain.")
    if groups.worst and has_cell_outside(groups, tolerance) and not lines:
        lines.append(f"Suggestions {pair_name(groups, groups.worst.cell)} are clearly too rare.")
    lines.append(exposure(groups, was.groups if was else None))
    over = [m.name for m in members if is_outside(m.sure_exposure, tolerance) and not _is_short(m)]
    if over:
        verb = "is" if len(over) == 1 else "are"
        lines.append(f"{names(over)} {verb} clearly suggested too often.")
    subgroups = [member for each in found.intersections for member in each.members]
    if not is_mixing_named:
        lines += _mixing(subgroups, tolerance, len(subgroups), "subgroup", groups.is_ordered)
    if short := sorted(filter(_is_short, subgroups), key=_exposure):
        verb = "is" if len(short) == 1 else "are"
        who = names([member.name for member in short], 2)
        lines.append(f"Among subgroups, {who} {verb} clearly suggested too seldom.")
    if was is not None and (at_the_top := ceiling.sentence(found, was)):
        lines.append(at_the_top)
    return lines


def affected(audit: Audit) -> list[str]:
    found = audit.model.of_pairs
    if not audit.model.has_rule:
        return ["No group is judged until a rule is chosen."]
    lines, groups = harms(found, audit.request.tolerance), found.groups
    if audit.outcome == "inconclusive" and len(lines) == 1 and lines[0].startswith("Every"):
        lines.insert(0, "No one group can be singled out.")
    if found.rule == "threshold" and any("places" in line for line in lines):
        lines.append(f"The places are those in each member's top {audit.model.decision.top_k}.")
    large = sum(member.di.reason != TOO_FEW for member in (*groups.members, *groups.withheld))
    if untold := len(groups.members) + groups.unnamed - large:
        verb = "is" if untold == 1 else "are"
        lines.append(
            f"{counted(untold, 'group')} {verb} too small to judge, which is no all-clear."
        )
    return lines


def answers(audit: Audit) -> list[tuple[str, list[str]]]:
    """Each question of the first page, with its answer."""
    at_the_top = ceiling.sentence(audit.model.of_pairs) if audit.model.has_rule else None
    found = [("Who is affected", affected(audit))]
    return [*found, ("Who reaches the top", [at_the_top])] if at_the_top else found


def given_title(one: Given | OverlapGiven) -> str:
    return f"Is it just {names([one.column])}?"


def given(found: Findings, one: Given) -> str:
    column, di, both = names([one.column]), one.di, shares(found)
    if di.reason == INSEPARABLE:
        return f"That cannot be told: {column} and {found.groups.title} go together entirely."
    if di.mean is None or di.low is None or di.high is None or both is None:
        return f"Too few pairs are alike in {column} to tell."
    text = (
        f"Among pairs that are alike in {column}, a pair from two groups is suggested "
        f"{di.mean:.0%} as often as a pair from one group ({di.low:.0%} to {di.high:.0%}). Among "
        f"all pairs it is {one.crude.mean or 0:.0%}."
    )
    share, is_clear = one.share, not di.low <= 1 <= di.high
    if one.compared < 0.5:
        return f"Hard to tell: only {one.compared:.0%} of the suggestions can be compared. {text}"
    if share is None:
        hidden = ", but there is one among alike pairs" * is_clear
        return f"There is no clear gap overall to account for{hidden}. {text}"
    rest = "a clear gap remains" if is_clear else "what remains could be chance"
    if share > 1 and is_clear:
        part = f"The gap turns the other way once {column} is held equal"
    elif share < -0.1:
        part = f"None of the gap goes with {column}, and {rest}"
    else:
        amount = "Little or none" if share < 0.1 else f"About {5 * round(20 * share)}%"
        amount = "Nearly all" if share > 0.9 else amount
        part = f"{amount} of the gap goes with {column}, and {rest}"
    return f"{part}. {text} This does not show what causes it."
