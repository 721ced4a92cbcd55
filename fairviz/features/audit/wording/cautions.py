"""What bears on an audit's figures: on the verdict itself, on its first page, and on a fix."""

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.models import Examined
from fairviz.features.audit.wording.numbers import whole_percent
from fairviz.measure.judge import MOST_BY_LOT, judge
from fairviz.measure.served_wording import against_tolerance
from fairviz.models.rule import TOP_K
from fairviz.notes import Note
from fairviz.run.cautions import no_choice, of_features
from fairviz.wording import counted

# A rule that passes fewer pairs than this is not suspect, however sparse the network.
_PLAUSIBLE = 0.2
_GUESSING = 0.55  # an AUC


def _of_threshold(audit: Audit, model: Examined) -> list[str]:
    graph, source, tally, notes = audit.graph, model.source, model.findings.tally, list[str]()
    passed, nodes = tally.given.sum() / max(tally.pairs.sum(), 1), graph.nodes - graph.isolated
    labelled = source and source.real_share
    real = labelled or graph.edges * graph.kind.entries_per_link / max(nodes * (nodes - 1), 1)
    by_lists = judge(model.served.findings, audit.request.tolerance)
    is_overruled = audit.verdict_on(model).cause == "lists"
    if passed > max(_PLAUSIBLE, min(3 * real, (1 + real) / 2)) and not is_overruled:
        which = "are labelled as real" if labelled else "of all pairs are linked"
        notes.append(
            f"The threshold lets {passed:.0%} of the pairs through, though {whole_percent(real)} "
            f"{which}. A system that shows only its best few may be far less even: audit its lists."
        )
    least, most = (source and source.span) or (0, 1)
    if model.rule.threshold is None and (least < 0 or most > 1):
        notes.append(
            f"The scores run from {least:.3g} to {most:.3g}, and were cut at the default of 0.5, "
            "which is meant for probabilities."
        )
    is_worse = by_lists.is_given and by_lists.outcome != "within"
    if is_worse and audit.verdict_on(model).outcome not in ("outside", by_lists.outcome):
        text = (
            "Each member's top {k} has a DI of {di:.2f}, and is {verdict}. If the system shows "
            "lists, set {rule}."
        )
        di, verdict = model.served.parity.mean or 0, against_tolerance(by_lists)
        notes.append(Note(text, k=audit.settings.top_k, di=di, verdict=verdict, rule=TOP_K))
    return notes


def _of_rule(audit: Audit, model: Examined) -> list[str]:
    if not model.findings.of_lists:
        return _of_threshold(audit, model)
    by_lot, notes = model.findings.share_by_lot, [one.text for one in no_choice(model.served)]
    if by_lot > MOST_BY_LOT:
        notes.append(
            f"{by_lot:.0%} of the suggestions were ties, drawn by lot. Lots ignore the groups, so "
            "they make a model look more even."
        )
    return notes


def verdict_cautions(audit: Audit) -> list[str]:
    """Those that must stand in the verdict itself."""
    return _of_rule(audit, audit.model)


def _of_file(audit: Audit, model: Examined | None) -> list[str]:
    if model is None or (source := model.source) is None:
        return []
    reading, notes = source.reading, [*source.reading.doubts]
    if source.absent and model.findings.of_lists:
        who = counted(source.absent, *(("person", "people") if audit.graph.items else ("member",)))
        text = (
            f"Since {source.name} shows nothing to {who}, the figures are about the lists of the "
            "others. A group that is merely less active would otherwise look like bias."
        )
        if source.di_all_pairs is not None and (di := model.findings.parity.mean) is not None:
            text += (
                f" A pair from two groups is suggested {di:.0%} as often as a pair from one; "
                f"counting all unlinked pairs, it is {source.di_all_pairs:.0%}."
            )
        notes.append(text)
    notes += source.cautions
    if reading.unknown:
        rows = "pairs" if source.span else "vectors"
        notes.append(
            f"Left out {reading.unknown:,} of the {reading.rows:,} {rows} in {source.name} for "
            "naming a node that the graph does not have."
        )
    return notes


def input_cautions(audit: Audit) -> list[str]:
    """About what was read, and what was left out of it."""
    source, retrained = audit.model.source, audit.retrained
    notes = [*_of_file(audit, audit.model), *_of_file(audit, retrained)]
    if source is None and (auc := audit.model.tests.mean("auc")) is not None and auc < _GUESSING:
        notes.append(
            f"This model tells real links from absent ones hardly better than a coin (AUC "
            f"{auc:.2f}), so it may say little about a model that works. Try another model."
        )
    notes += [one.text for one in of_features(audit.settings, audit.model.served)]
    notes += audit.better_models
    if audit.split_note and audit.split_note.code:
        notes.append(audit.split_note)
    if audit.after is None and (fix := audit.settings.fixer).needs_groups:
        text = f"The fix “{fix.title}” changes lists and no score, so a threshold cannot show it."
        notes.append(Note.of(text, code="no score changed"))
    if source and retrained and retrained.source:
        notes += ["After retraining: " + note for note in _of_rule(audit, retrained)]
        if source.pairs_digest != retrained.source.pairs_digest and not retrained.findings.of_lists:
            notes.append(
                "The two files score different pairs, so part of the change between them may come "
                "from the pairs and not from the retraining."
            )
    return list(dict.fromkeys(notes))


def fix_cautions(audit: Audit) -> list[str]:
    """About how the fixes were computed."""
    notes, advice = list[str](), audit.recommendation
    for one in filter(None, (audit.after, advice.after if advice else None)):
        fix, own = one.settings.fixer, []
        if not one.converged:
            own.append("The solver did not converge. The repair is valid but may not be the best.")
        if one.approximate:
            own.append("The repair is approximate: matches were sought within blocks.")
        if fix.uses_transport and one.settings.published_cut:
            own.append("The published cut can delete original links, above all of a smaller group.")
        notes += [f"With the fix “{fix.title}”: {note}" for note in own]
    return list(dict.fromkeys(notes))


def all_cautions(audit: Audit) -> list[str]:
    return [*verdict_cautions(audit), *input_cautions(audit), *fix_cautions(audit)]
