"""The first page's finding, its verdict and how sure it is, for someone with two minutes."""

from collections.abc import Sequence
from math import inf

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.given import INSEPARABLE, WITHHELD_FIGURE, Given
from fairviz.features.audit.wording import affected, ceiling, limits
from fairviz.features.audit.wording.numbers import OUTCOMES, names, out_of, with_span
from fairviz.features.plots.verdict import share_at
from fairviz.measure import served_wording
from fairviz.measure.bands import worst_band
from fairviz.measure.findings import Findings
from fairviz.measure.jackknife import TOO_FEW
from fairviz.measure.judge import Tolerance, Verdict, judge
from fairviz.measure.overlap import Overlap
from fairviz.wording import counted

NOT_LEGAL = "The tolerance is what the auditor chose to accept. It is not a legal test."
# By the outcome, and then by its cause.
_VERDICTS = {
    "outside": {
        "overall": "That is outside the tolerance.",
        "group": "Whatever the total, at least one group is clearly outside the tolerance.",
        "impressions": "Counted as often as they were shown, the suggestions are clearly outside "
        "the tolerance.",
        "lists": "But each member's best matches are clearly outside the tolerance.",
    },
    "inconclusive": {
        "overall": "The data cannot settle whether that is within the tolerance.",
        "group": "That total is within the tolerance, but a group's gap may not be.",
        "chance": "That is beyond the tolerance, but groups drawn at random can differ as much.",
        "impressions": "Counted as often as they were shown, the suggestions are not shown to be "
        "within the tolerance.",
        "lot": "That looks even, but too many suggestions were ties to credit the model.",
    },
    "within": {"overall": "That is within the tolerance, and no group is shown to be outside it."},
}


def badge(audit: Audit) -> str:
    word = audit.verdict.word
    return OUTCOMES[word] + (" the tolerance" if word in ("within", "outside") else "")


def population(audit: Audit) -> str:
    graph = audit.graph
    groups = f" ({names(list(graph.groups), 4)})" if len(graph.groups) == graph.group_count else ""
    divided = f"in {graph.group_count} groups by {graph.group_by}{groups}"
    links = counted(graph.edges, "link")
    if graph.kind.has_items:
        return (
            f"{graph.nodes - graph.items:,} people {divided}, with {links} to "
            f"{counted(graph.items, 'item')}."
        )
    direction = "" if graph.kind.is_symmetric else " from a follower to the followed"
    return f"{counted(graph.nodes, 'member')} with {links}{direction}, {divided}."


def subject(audit: Audit) -> str:
    """Which model this is about."""
    source, model = audit.model.source, audit.settings.model
    if source is None and model.runs_in_caller:
        return (
            f"The suggestions come from the auditor's model {model.title}, fitted on this network."
        )
    if source is None:
        return (
            f"The suggestions come from a standard model ({model.title}) that fairviz trained on "
            "this network. It shows what the data would teach a model, and is not a system in use."
        )
    if source.kind == "scores":
        which = "retrained model" if audit.model.baseline else "model"
        return f"The suggestions are those of the {which} whose output is in {source.name}."
    return (
        f"The suggestions come from the {'retrained ' if audit.model.baseline else ''}embedding in "
        f"{source.name}, scored by fairviz. A system that scores it in another way may differ."
    )


def finding(findings: Findings, beside: Findings | None = None) -> str:
    """Out of no fewer suggestions than the finding that it stands `beside`."""
    parity, contrast = findings.parity, findings.contrast
    if isinstance(parity, Overlap):
        if (distance := parity.distance) is None:
            return "Only one group has suggestions, so the groups cannot be compared."
        real, even = (round(100 * (1 - value)) for value in (distance.observed, distance.chance))
        return (
            f"The groups have {real} of 100 suggestions in common; random groups would have {even}."
        )
    if not contrast.across.links + contrast.within.links:
        return "No pair counts as a suggestion, so the groups cannot be compared."
    if not (contrast.across.pairs and contrast.within.pairs):
        side = "within one group" if contrast.within.pairs else "across groups"
        return f"All pairs lie {side}, so the groups cannot be compared."
    base = max(out_of(*one.tally.shares_across) for one in (findings, beside or findings))
    got, even = (round(share * base) for share in findings.tally.shares_across)
    are = {0: "none is", 1: "1 is"}.get(got, f"{got:,} are")
    return f"Of {base:,} suggestions, {are} from another group; {even:,} would be even."


def headline(audit: Audit) -> str:
    """The finding that a summary opens with."""
    opening = audit.opening
    text = finding(opening.model.findings, audit.model.findings)
    if opening.verdict.cause == "impressions":
        text = f"By impression: {lowered(finding(opening.deciding))}"
    return f"After retraining, {lowered(text)}" if audit.retrained else text


def what_counts(audit: Audit) -> str:
    """What a suggestion is, and what even means."""
    model, words = audit.model, audit.graph.kind.words
    rule, source, owner = model.rule, model.source, affected.member(audit.graph.kind)
    score = "1 − its distance" if source and source.form == "distances" else "its score"
    counts = {
        "threshold": f"A pair counts as suggested if {score} is at least {rule.cut:g}.",
        "top-k": f"A {owner}'s suggestions are the model's top {audit.settings.top_k} for them.",
        "listed": "Every pair in the file counts as a suggestion.",
    }[rule.name]
    allowed = ", as far as the rules allow" if audit.settings.eligible else ""
    if model.findings.criterion.compares_items:
        return (
            f"{counts} Tastes differ, so even random groups are not shown exactly the same "
            f"{words.shown_plural}."
        )
    if not model.findings.of_lists:
        pool = "the unlinked pairs in the file" if source and source.span else "all unlinked pairs"
        return f"{counts} “Even” is the mix among {pool}{allowed}."
    pool = (
        "that the file has for them" if rule.candidates == "file" else "whom they have no link to"
    )
    even = f"“Even” is what each {owner} would get by drawing lots among those {pool}"
    return f"{counts} {even}{allowed}."


def judged(verdict: Verdict, findings: Findings) -> str:
    """The outcome and its cause, to follow the `finding`."""
    parity, criterion = findings.parity, findings.criterion
    if verdict.cause == "missing":
        return f"There is no verdict, since {affected.missing(findings)}."
    if verdict.cause == "sample":
        return (
            "There is no verdict, since the file scores too few of each member's candidates to "
            "show what the model would choose. Score them all, or export each member's best."
        )
    if verdict.cause == "unmeasured":
        why = (
            "there are too few members or suggestions"
            if parity.estimate.reason == TOO_FEW
            else parity.estimate.reason
        )
        return f"There is no verdict, since {why}."
    if verdict.cause == "protected":
        how = "clearly outside" if verdict.outcome == "outside" else "not shown to be within"
        return f"But by a further protected column, the suggestions are {how} the tolerance."
    if verdict.cause != "overall" or parity.clear is None:
        return _VERDICTS[verdict.outcome][verdict.cause]
    favoured = "a member's own group" if parity.is_low else "other groups"
    lean = f"The suggestions clearly favour {favoured}"
    return (
        "The groups are clearly shown different items" if criterion.compares_items else lean
    ) + {
        "outside": ", by more than the tolerance allows.",
        "within": ", but by less than the tolerance allows.",
        "inconclusive": ", but the data cannot settle whether by more than the tolerance allows.",
    }[verdict.outcome]


def verdict(audit: Audit) -> str:
    text = judged(audit.verdict, audit.model.findings)
    if audit.verdict.cause == "impressions":
        return f"{text} With each pair counted once: {lowered(finding(audit.model.findings))}"
    if basis := audit.deciding_basis:
        return f"{text} {basis.capitalize()}: {lowered(finding(audit.deciding))}"
    weighed = audit.model.findings.by_impression
    if weighed is None or finding(weighed) == finding(audit.model.findings):
        return text
    return f"{text} By impression: {lowered(finding(weighed))}"


def lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _ranges(even: float, *both: tuple[float, float]) -> list[str]:
    """Ranges of DI as shares, in 1,000 if in 100 they would seem to touch."""
    ends = [[share_at(di, even) for di in each] for each in both]
    first, second = ({round(100 * end) for end in each} for each in ends)
    base = 100 if 0.05 <= even <= 0.95 and first.isdisjoint(second) else 1_000
    rounded = ([round(base * end) for end in each] for each in ends)
    return [f"{f'about {a}' if a == b else f'{a} to {b}'} in {base:,}" for a, b in rounded]


def certainty(audit: Audit) -> str:
    findings, tolerance = audit.deciding, audit.request.tolerance
    ratio = findings.parity.estimate
    if audit.verdict.cause == "sample":
        return "Not sure: the best few of a small sample are mostly the sample itself."
    if ratio.low is None:
        return "Not sure: no margin of error can be put on this figure. More data is needed."
    if tolerance.outcome(ratio) == "outside" and findings.parity.clear is None:
        return (
            "Not sure. When the groups are drawn at random, gaps this large turn up too often to "
            "rule out chance, as happens if a few members fill most lists."
        )
    if findings.criterion.compares_items:
        return (
            f"The groups have {ratio.mean:.0%} as much in common as random groups, which is their "
            f"overlap. Allowing for chance, it is {ratio.low:.0%} to {ratio.high:.0%} (95% "
            f"confidence). The tolerance accepts {tolerance.low:.0%} or more. All margins are for "
            "the model as it was trained: trained on other people, it could differ by more."
        )
    interval = (ratio.low, inf if ratio.high is None else ratio.high)
    likely, accepted = _ranges(
        findings.tally.shares_across[1], interval, (tolerance.low, tolerance.high)
    )
    overlap = {
        "within": "All of the first range lies inside the second",
        "outside": "The two ranges do not meet, so chance is an unlikely explanation",
        "inconclusive": "The first range lies partly outside the second",
    }[tolerance.outcome(ratio)]
    where = f" {audit.deciding_basis}".rstrip()
    return (
        f"Allowing for chance, {likely} suggestions{where} are from another group (95% "
        f"confidence). The tolerance accepts {accepted}. {overlap}."
    )


def single_people(audit: Audit) -> list[str | None]:
    """Whether like people get like lists, and the activity band that fares worst."""
    lists, tolerance = audit.model.served, audit.request.tolerance
    if not audit.verdict.is_given or audit.deciding is not lists.findings:
        return []
    alike, band = lists.estimates["agreement"].mean, worst_band(lists.bands, tolerance)
    worst = f"By activity, {served_wording.band_finding(band)}." if band else None
    return [
        None if alike is None else f"Those with like links share {alike:.0%} of their suggestions.",
        served_wording.bands_outside(lists, tolerance) or worst,
    ]


def _protected(findings: Findings, tolerance: Tolerance) -> list[str]:
    outcome = judge(findings, tolerance)
    if not findings.partition.is_pooled:
        how = served_wording.against_tolerance(outcome)
        return [f"The suggestions are {how}. The figures would give away those of a few people."]
    lines, parity = [finding(findings), judged(outcome, findings)], findings.parity
    if parity.has_interval:
        lines.append(f"The {findings.criterion.name} is {with_span(parity.estimate)}.")
    return [*lines, *affected.by_protected(findings, tolerance)]


def _rules(audit: Audit) -> list[str | None]:
    lists = audit.model.served
    if (narrowing := lists.narrowing) is None:
        return []
    return [
        f"A suggestion must meet {' and '.join(f'“{rule}”' for rule in narrowing.rules)}.",
        served_wording.short_of_candidates(narrowing),
        served_wording.narrowed_groups(lists, withholds=True),
    ]


def answers(audit: Audit) -> list[tuple[str, list[str]]]:
    """Each question of the first page that applies, with its answer."""
    model, tolerance = audit.model, audit.request.tolerance
    stages = served_wording.stages(model.served, model.source.name) if model.source else None
    questions: dict[str, Sequence[str | None]] = {
        "Who is affected": affected.first_page(audit),
        **{
            f"By {names([one.partition.title])}": _protected(one, tolerance)
            for one in model.findings.protected
        },
        "The rules": [*_rules(audit), *limits.sentences(audit)],
        "Individuals": single_people(audit),
        "Where the gap arises": [stages if model.findings.of_lists else None],
        # Of a retrained model, that is told with who is affected.
        "Who reaches the top": [None if model.baseline else ceiling.sentence(model)],
        "Are they served equally well?": affected.served(model, tolerance),
    }
    return [
        (title, lines) for title, each in questions.items() if (lines := list(filter(None, each)))
    ]


def given_title(one: Given) -> str:
    return f"Is it just {names([one.column])}?"


def given(findings: Findings, one: Given) -> str:
    column, ratio = names([one.column]), one.parity.estimate
    if ratio == WITHHELD_FIGURE:
        return (
            f"That is withheld: {column} differs from another division in this report by so few "
            "people that the figure would give theirs away."
        )
    if ratio == INSEPARABLE:
        return (
            f"That cannot be told: {column} and {findings.partition.title} go together too closely."
        )
    if (
        ratio.mean is None
        or ratio.low is None
        or ratio.high is None
        or findings.parity.mean is None
    ):
        return f"Too few are alike in {column} to tell."
    figure = f"{ratio.mean:.0%} ({ratio.low:.0%} to {ratio.high:.0%})"
    if findings.criterion.compares_items:
        rest = "a clear gap remains" if one.parity.clear else "no gap is beyond chance"
        return (
            f"Among people who are alike in {column}, {rest}. The groups have {figure} as much in "
            f"common as random groups with their mix of {column}, and {findings.parity.mean:.0%} "
            "as much as any random groups. This does not show a cause."
        )
    text = (
        f"Among pairs that are alike in {column}, a pair from two groups is suggested {figure} as "
        f"often as a pair from one group. Among all pairs it is {one.crude.mean or 0:.0%}."
    )
    share, is_clear = one.share, not ratio.low <= 1 <= ratio.high
    if one.compared < 0.5:
        return f"Hard to tell: only {one.compared:.0%} of the suggestions can be compared. {text}"
    if share is None:
        hidden = ", but there is one among alike pairs" if is_clear else ""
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
