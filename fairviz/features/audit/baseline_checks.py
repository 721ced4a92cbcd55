"""Refusing a baseline whose figures do not mean what this audit's do."""

from fairviz.errors import FairvizError
from fairviz.features.audit.baseline import Baseline
from fairviz.features.audit.disclosure import FEWEST_SHOWN, is_few
from fairviz.features.audit.labels import group_labels
from fairviz.features.audit.models import Examined
from fairviz.graph import Graph
from fairviz.models.eligibility.syntax import parse
from fairviz.notes import Note, Option, Remedy
from fairviz.notes.parts import Names


def _refuse(baseline: Baseline, why: str, remedy: str) -> FairvizError:
    return FairvizError(Note.joined([f"Cannot compare with {baseline.name}:", why, remedy]))


def check_same_groups(baseline: Baseline, graph: Graph, *, name_people: bool) -> None:
    """This needs no model, so it comes before any training."""
    if baseline.kind is not graph.kind:
        why = f"its graph is {baseline.kind}, and this one is {graph.kind}."
        raise _refuse(baseline, why, "Read both graphs as the same kind.")
    labels, earlier = group_labels(graph, name_people=name_people), dict(baseline.sizes)
    why = ""
    if baseline.group_by != graph.group_by:
        text = "its groups are by {}, and these are by {}."
        why = Note(text, Names(baseline.group_by), Names(graph.group_by))
    elif gone := [name for name in earlier if name not in labels]:
        why = Note("it has other groups. This audit has none called {}.", Names(gone, 4))
    elif baseline.group_count != len(labels):
        why = f"it has {baseline.group_count} groups, and this audit has {len(labels)}."
    elif {*baseline.item_groups} != {*graph.item_groups}:
        why = "it has other groups of items."
    if why:
        raise _refuse(
            baseline, why, "Divide both audits into the same groups, with the same names."
        )


def check_same_rule(baseline: Baseline, model: Examined) -> None:
    was, now = baseline.rule, model.rule
    if {*map(parse, baseline.eligible)} != {*map(parse, model.settings.eligible)}:
        rules = "; ".join(baseline.eligible) or "none"
        differing = Note("it had other rules on who may be suggested: {}.", rules)
        raise _refuse(baseline, differing, Remedy("Set {eligible} as it was then."))
    both: dict[str, tuple[str | float, str | float]]
    both = {"rule": (was.name, now.name), "candidates": (was.candidates, now.candidates)}
    if now.name == "threshold":
        both |= {"threshold": (was.cut, now.cut), "directed": (was.directed, now.directed)}
    elif now.name == "top-k":
        both |= {"top_k": (baseline.top_k, model.settings.top_k)}
    for option, (earlier, today) in both.items():
        if earlier == today:
            continue
        text = "it counted suggestions by another rule, with {} where this audit has {}."
        why = Note(text, Option(option, earlier), Option(option, today))
        if option == "directed":
            text = "only {} took its pairs as {}, so they were counted by another rule."
            why = Note(text, "it" if earlier else "this audit", Option(option))
        raise _refuse(baseline, why, "Make both audits with the same setting.")


def check_singles_nobody_out(baseline: Baseline, graph: Graph, model: Examined) -> None:
    """The same suggestions, divided in the same way but for a few people, differ by those few."""
    if baseline.graph_digest == graph.digest:
        return
    findings, has_same_links = model.findings, baseline.edges == graph.edge_count
    output = model.source.digest if model.source else None
    if baseline.output != output or not (output or has_same_links):
        return
    sizes = {one.name: one.nodes for one in findings.members.values()}
    changes = [abs(size - sizes.get(name, 0)) for name, size in baseline.sizes]
    changes.append(abs(baseline.nodes - findings.nodes))
    if any(map(is_few, changes)) or (has_same_links and not any(changes)):
        why = (
            f"it is of the same suggestions, and its groups may differ by under {FEWEST_SHOWN} "
            "people, whose figures the change would give away."
        )
        remedy = Remedy("Choose an audit of other suggestions, or set {name_people:True}.")
        raise _refuse(baseline, why, remedy)
