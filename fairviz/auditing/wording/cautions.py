"""What bears on an audit's figures: on the verdict itself, on its first page, and on a fix."""

from fairviz.auditing.assembly import Audit
from fairviz.auditing.item_findings import ItemFindings
from fairviz.auditing.models import Examined
from fairviz.auditing.verdict import MOST_BY_LOT
from fairviz.auditing.wording.numbers import whole_percent
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.sweep import cautions, cautions_of
from fairviz.wording import counted

# A rule that passes fewer pairs than this is not suspect, however sparse the network.
_PLAUSIBLE = 0.2
_GUESSING = 0.55  # an AUC
# The audit says these itself, with its own intervals and only of groups that it may name.
_SAID_ELSEWHERE = ("exposure", "overshoot", "worse", "lots", "served")


def _of_pairs(audit: Audit, examined: Examined) -> list[str]:
    found, source, notes = examined.of_pairs, examined.source, []
    across, within = found.links.across, found.links.within
    passed = (across.links + within.links) / max(across.pairs + within.pairs, 1)
    nodes, labelled = audit.graph.nodes - audit.graph.isolated, source and source.real_share
    real = labelled or audit.graph.edges * audit.graph.kind.entries_per_link / max(
        nodes * (nodes - 1), 1
    )
    if found.rule == "threshold" and passed > max(_PLAUSIBLE, min(3 * real, (1 + real) / 2)):
        which = "are labelled as real" if labelled else "of all pairs are linked"
        notes.append(
            f"The threshold lets {passed:.0%} of the pairs through, though {whole_percent(real)} "
            f"{which}. A system that shows only its best few may be far less even: audit its lists."
        )
    least, most = (source and source.span) or (0, 1)
    if (
        found.rule == "threshold"
        and examined.decision.threshold is None
        and (least < 0 or most > 1)
    ):
        notes.append(
            f"The scores run from {least:.3g} to {most:.3g}, and were cut at the default of 0.5, "
            "which is meant for probabilities."
        )
    if found.rule == "top-k" and not found.of_lists and passed > 0.5:
        notes.append(
            f"{passed:.0%} of the file's pairs are among someone's best, so this says little about "
            "the model. If the file is a log of what was shown, audit it by the rule “listed”."
        )
    return notes


def _of_rule(audit: Audit, examined: Examined) -> list[str]:
    found, notes = (
        examined.findings,
        [] if audit.graph.kind.has_items else _of_pairs(audit, examined),
    )
    if found.rule != "threshold" and found.by_lot > MOST_BY_LOT:
        notes.append(
            f"{found.by_lot:.0%} of the suggestions were ties, drawn by lot. Lots ignore the "
            "groups, so they make a model look more even."
        )
    return notes


def verdict_cautions(audit: Audit) -> list[str]:
    """Those that must stand in the verdict itself."""
    return _of_rule(audit, audit.model)


def _of_absent(examined: Examined) -> list[str]:
    if not examined.absent or examined.source is None:
        return []
    if isinstance(examined.findings, ItemFindings):
        who = "1 person" if examined.absent == 1 else f"{examined.absent:,} people"
        return [
            f"{examined.source.name} shows nothing to {who}. Only the others' items are compared."
        ]
    text = (
        f"The log in {examined.source.name} shows nothing to {counted(examined.absent, 'member')}. "
        "The figures are about the lists of the others, since a group that is merely less active "
        "would otherwise look like bias."
    )
    di, of_all = examined.findings.di, examined.di_all_pairs
    if di.mean is not None and di.low is not None and of_all is not None:
        text += (
            f" A pair from two groups is suggested {di.mean:.0%} as often as a pair from one; "
            f"counting all unlinked pairs, it is {of_all:.0%}."
        )
    return [text]


def input_cautions(audit: Audit) -> list[str]:
    """About what was read, and what was left out of it."""
    source, retrained = audit.model.source, audit.retrained
    notes = [*(source.doubts if source else ()), *_of_absent(audit.model), *audit.model.cautions]
    if source is None and (auc := audit.model.findings.auc) is not None and auc < _GUESSING:
        notes.append(
            f"This model tells real links from absent ones hardly better than a coin (AUC "
            f"{auc:.2f}), so it may say little about a model that works. Try another model."
        )
    if source and retrained and retrained.source:
        notes += [*retrained.source.doubts, *_of_absent(retrained), *retrained.cautions]
        notes += [f"After retraining: {note}" for note in _of_rule(audit, retrained)]
        if source.pairs_digest != retrained.source.pairs_digest and not retrained.findings.of_lists:
            notes.append(
                "The two files score different pairs, so part of the change between them may come "
                "from the pairs and not from the retraining."
            )
    return list(dict.fromkeys(notes))


def fix_cautions(audit: Audit) -> list[str]:
    """About how the fixes were computed; the same as on the other pages."""
    notes = []
    for one in (audit.after, audit.recommendation.after if audit.recommendation else None):
        if one is None or one.measured is None or one.fix is None:
            continue
        kinds = (*_SAID_ELSEWHERE, *["blind spot"] * (one.findings.rule != "threshold"))
        said = {each.text for each in cautions_of(one.measured) if each.kind in kinds}
        found = [note for note in cautions([one.measured]) if note not in said]
        if one.fix.published_cut:
            found.append(
                "The published cut can delete original links, above all of a smaller group."
            )
        notes += [f"With the fix “{FIXES[one.fix.fix].title}”: {note}" for note in found]
    return list(dict.fromkeys(notes))


def all_cautions(audit: Audit) -> list[str]:
    return [*verdict_cautions(audit), *input_cautions(audit), *fix_cautions(audit)]
