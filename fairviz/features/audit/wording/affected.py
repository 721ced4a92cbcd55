"""Who is affected. The same is said of a model as it is and after any change."""

from collections.abc import Iterator, Sequence

from fairviz.criteria.tally import EVEN
from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.models import Examined
from fairviz.features.audit.wording import ceiling
from fairviz.features.audit.wording.numbers import names, whole_percent
from fairviz.graph import Kind
from fairviz.measure.findings import Exposure, Findings
from fairviz.measure.jackknife import Gap
from fairviz.measure.judge import Tolerance
from fairviz.wording import counted

_MOST_NAMED = 2


def member(kind: Kind) -> str:
    """What a report calls the owner of a list."""
    return "member" if kind.is_symmetric else kind.words.owner


def _named(noun: str, some: Sequence[str]) -> str:
    return f"the {noun}{'s' if some[1:] else ''} {names(some)}"


def _is_are(some: Sequence[object]) -> str:
    return "are" if some[1:] else "is"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _beyond(gap: Gap, tolerance: Tolerance) -> str:
    if tolerance.excludes(gap):
        return " That gap is outside the tolerance."
    return " That gap may be outside the tolerance." if tolerance.may_exclude(gap) else ""


def missing(findings: Findings) -> str:
    """As a clause."""
    return f"{_named('group', findings.missing)} {_is_are(findings.missing)} missing from the lists"


def pair_name(findings: Findings, cell: tuple[int, int]) -> str:
    """To follow the word "suggestions"."""
    owners, shown = (findings.partition.names[at] for at in cell)
    if owners == shown and not findings.criterion.compares_items:
        return f"within {names([owners])}"
    return (
        f"of {names([shown])} in the lists of {names([owners])}"
        if findings.is_ordered
        else f"between {names([owners, shown])}"
    )


def _mixing(findings: Findings, tolerance: Tolerance, noun: str) -> list[str]:
    """The groups whose own lists are outside, for a log by either way to count."""
    of_items, lines = findings.criterion.compares_items, []
    outside = {
        one.name: one.parity.is_low
        for way in filter(None, (findings.by_impression, findings))
        for one in way.members.values()
        if tolerance.excludes(one.parity)
    }
    for is_low, how in ((True, "their own group"), (False, "other groups")):
        side = [name for name, low in outside.items() if low == is_low]
        who = _named(noun, side) if side else ""
        if len(side) == len(findings.partition.shown) + findings.partition.unnamed > 1:
            who = f"both {noun}s" if len(side) == 2 else f"all {len(side)} {noun}s"
        if who and of_items:
            lines.append(f"The items shown to {who} differ from others' beyond the tolerance.")
        elif who:
            verb = "shown" if findings.is_ordered else "paired with"
            lines.append(f"Members of {who} are clearly {verb} {how} too often.")
    for one in () if lines else findings.shown_members.values():
        if tolerance.may_exclude(one.parity) and not of_items:
            how = "their own group" if one.parity.is_low else "other groups"
            who = _named(noun, [one.name])
            return [f"Members of {who} are given {how} too often.{_beyond(one.parity, tolerance)}"]
    unsure = [
        one.name
        for one in findings.shown_members.values()
        if tolerance.outcome(one.parity.estimate) == "outside" and one.name not in outside
    ]
    return lines + (
        [f"The mix for {names(unsure)} looks uneven too, but is less certain."]
        if lines and unsure
        else []
    )


def _shares(findings: Findings, cell: tuple[int, int]) -> str | None:
    if cell[0] not in findings.partition.shown or cell[1] not in findings.shown_targets:
        return None
    own, others = findings.shares(cell)
    return f"{own:.0%} of that group's suggestions, against {others:.0%} for others"


def _worst_cell(findings: Findings, tolerance: Tolerance, was: Findings | None) -> Iterator[str]:
    def clear_cell(some: Findings | None) -> tuple[int, int] | None:
        gap = some.cells[some.worst].against_rest if some and some.worst else Gap()
        return some.worst if some and gap.is_low and gap.clear else None

    of_items = findings.criterion.compares_items
    if cell := clear_cell(findings):
        shares = _shares(findings, cell) if of_items else None
        text = f"Suggestions {pair_name(findings, cell)} are clearly too rare"
        text += f": {shares}." if shares else "."
        if (beyond := _beyond(findings.cells[cell].against_rest, tolerance)) or of_items:
            yield text + beyond
    before = clear_cell(was) if of_items else None
    if before and before != cell and (shares := _shares(findings, before)):
        yield f"Suggestions {pair_name(findings, before)}, the rarest before, are then {shares}."


def _gets(at: int, findings: Findings, was: Findings | None) -> str:
    now, earlier = findings.exposures[at].gap.mean or 0, was.exposures[at].gap.mean if was else None
    text = f"{whole_percent(now)} of the places due to it"
    if earlier is not None and round(earlier, 2) != round(now, 2):
        text += f", {'down' if earlier > now else 'up'} from {whole_percent(earlier)}"
    return text


def _is_short(one: Exposure) -> bool:
    return one.gap.clear is not None and one.gap.is_low


def _exposure(findings: Findings, tolerance: Tolerance, was: Findings | None) -> Iterator[str]:
    """Who is suggested less, or more, than a lottery would have it."""
    noun, every = "item group" if findings.criterion.compares_items else "group", findings.exposures
    order = sorted(every, key=lambda at: every[at].gap.mean or 0)
    told = [at for at in order if at in findings.shown_targets and every[at].gap.has_interval]
    if short := [at for at in order if _is_short(every[at])]:
        text = (
            f"{_named(noun, [every[at].name for at in short])} {_is_are(short)} clearly "
            "suggested too seldom"
        )
        figure = f": {'the first' if short[1:] else 'it'} gets {_gets(short[0], findings, was)}"
        yield _sentence(text + (figure if short[0] in told else ""))
    elif told and (every[told[0]].gap.mean or 0) < EVEN[0]:
        who = _named(noun, [every[told[0]].name])
        least = _sentence(f"{who} is suggested least: it gets {_gets(told[0], findings, was)}")
        yield f"{least} That could be chance."
    elif told and not findings.missing:
        which = noun if len(told) == len(every) else f"{noun} that is large enough to show"
        yield f"In all lists together, every {which} gets at least {EVEN[0]:.0%} of its due."
    if over := [
        one.name for one in every.values() if tolerance.excludes(one.gap) and not one.gap.is_low
    ]:
        yield f"{names(over)} {_is_are(over)} clearly suggested too often."


def _items(model: Examined) -> Iterator[str]:
    """The items that stand out, and what became of the one that stood out most."""
    for noun, reach in model.reaches.items():
        parts = []
        for group, column in reach.standing_out[:_MOST_NAMED]:
            (own, others), who = (
                reach.rates(group, column) or (0, 0),
                names([reach.groups.names[group]]),
            )
            rates = f"averages {own:.1f} places per list for {who}, against {others:.1f}"
            if noun == "items":
                rates = f"is shown to {own:.0%} of the group {who}, against {others:.0%}"
            parts.append(f"{names([reach.names[column]])} {rates}")
        if parts and model.baseline is None:
            yield f"Among {noun}, {'; '.join(parts)}."
    now, was = model.reaches.get("items"), model.baseline and model.baseline.reaches.get("items")
    for group, column in was.standing_out[:1] if was else ():
        if now and (after := now.rates(group, column)):
            yield (
                f"{names([now.names[column]])}, which stood out most before, is then shown to "
                f"{after[0]:.0%} of the group {names([now.groups.names[group]])} and to "
                f"{after[1]:.0%} of the others."
            )


def served(model: Examined, tolerance: Tolerance) -> list[str]:
    """Whether each group's lists of items find as much. That is no part of the verdict."""
    findings, parts = model.findings, model.findings.partition
    if not findings.criterion.compares_items:
        return []
    if model.tests.mean("recall_at_k") is None:
        return ["That is not known, since the file does not say which items people really chose."]
    compared = {at: model.tests.compared("recalls", parts, at) for at in parts.shown}
    told = [at for at, one in compared.items() if one.gap.mean is not None and one.gap.has_interval]
    if not told:
        return ["That is withheld for privacy." if parts.untested else "There are too few to tell."]
    least = min(told, key=lambda at: (compared[at].gap.clear is None, compared[at].gap.mean))
    one, answer = compared[least], "There is no clear gap, but one may exist."
    if one.gap.clear:
        answer = "No."
    elif all(tolerance.outcome(compared[at].gap.estimate) == "within" for at in told):
        some = (
            ", for the groups that are large enough to judge"
            if len(told) < len(findings.members)
            else ""
        )
        answer = f"Yes, within the tolerance{some}."
    own, others = (whole_percent(each.mean or 0) for each in (one.own, one.others))
    return [
        answer,
        f"The lists of {names([parts.names[least]])} find {own} of the items really chosen, "
        f"and others {others}.",
        f"Allowing for chance, that is {one.gap.estimate.low:.0%} to "
        f"{one.gap.estimate.high:.0%} as many.",
        "The verdict is about what is shown, and does not weigh this.",
    ]


def _subgroups(model: Examined, tolerance: Tolerance, is_mixing_named: bool) -> Iterator[str]:
    short: list[Exposure] = []
    for crossed in () if model.findings.criterion.compares_items else model.intersections:
        yield from () if is_mixing_named else _mixing(crossed, tolerance, "subgroup")
        short += filter(_is_short, crossed.exposures.values())
    if short:
        who = names([one.name for one in sorted(short, key=lambda one: one.gap.mean or 0)], 2)
        yield f"Among subgroups, {who} {_is_are(short)} clearly suggested too seldom."


def _by_position(model: Examined, tolerance: Tolerance) -> Iterator[str]:
    """The group that stands lowest in a log's lists, if only its positions put it outside."""
    if (ranked := model.by_position) is None:
        return
    plain = model.findings.by_impression or model.findings
    low = [
        one
        for at, one in ranked.exposures.items()
        if at in ranked.shown_targets
        and one.gap.is_low
        and tolerance.excludes(one.gap)
        and not tolerance.excludes(plain.exposures[at].gap)
    ]
    for one in sorted(low, key=lambda one: one.gap.mean or 0)[:1]:
        yield (
            f"Weighed by position, {names([one.name])} gets only {one.gap.mean or 0:.0%} of the "
            "exposure due to it. The verdict does not weigh that."
        )


def harms(
    model: Examined, tolerance: Tolerance, findings: Findings | None = None, *, asked: bool = True
) -> list[str]:
    """By the model's own findings unless others are given. It may be empty.

    Subgroups decide no verdict, so they are spoken of only if the auditor `asked` for them.
    """
    findings, before = findings or model.findings, model.baseline
    was, of_items = before.findings if before else None, findings.criterion.compares_items
    # Two groups are at one distance from each other, which the finding has told.
    mixing = (
        [] if of_items and len(findings.members) == 2 else _mixing(findings, tolerance, "group")
    )
    lines = [
        _sentence(missing(findings)) if findings.missing else None,
        *mixing,
        *(_worst_cell(findings, tolerance, was) if of_items or not mixing else ()),
        *_items(model),
        *_exposure(findings, tolerance, was),
        *_by_position(model, tolerance),
        *(_subgroups(model, tolerance, bool(mixing)) if asked else ()),
        ceiling.sentence(model, before) if before else None,
    ]
    return list(filter(None, lines))


def by_protected(findings: Findings, tolerance: Tolerance) -> list[str]:
    """The groups of a further column that fare badly. They have no figures of their own."""
    return [*_mixing(findings, tolerance, "group"), *_exposure(findings, tolerance, None)]


def first_page(audit: Audit) -> list[str]:
    model, findings = audit.model, audit.deciding
    lines = harms(model, audit.request.tolerance, findings, asked=bool(audit.request.intersect))
    lines = lines or ["No one group can be singled out."]
    if findings is model.findings.by_impression:
        lines.append("Places are counted by impression.")
    if not model.findings.of_lists and findings.exposures:
        lines.append(f"Places are counted in each member's top {audit.settings.top_k}.")
    untold = [
        m
        for m in findings.members.values()
        if not m.parity.has_interval and m.name not in findings.missing
    ]
    if untold:
        lines.append(
            f"For {counted(len(untold), 'group')} there is too little data, which is no all-clear."
        )
    return lines
