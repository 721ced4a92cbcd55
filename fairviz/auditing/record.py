"""An audit as JSON. The names here are public."""

from dataclasses import asdict
from math import comb
from typing import Any

from fairviz.auditing.assembly import Audit, versions
from fairviz.auditing.findings import Breakdown, Contrast, Findings, Rate
from fairviz.auditing.item_findings import ItemFindings
from fairviz.auditing.item_record import item_figures
from fairviz.auditing.models import AnyFindings, Examined
from fairviz.auditing.partitions import FEWEST_SHOWN
from fairviz.auditing.request import Tolerance
from fairviz.auditing.search import OVERALL_ONLY, SEARCHED, Recommendation, Tried, recall_change
from fairviz.auditing.verdict import is_outside
from fairviz.auditing.wording.cautions import all_cautions, verdict_cautions
from fairviz.auditing.wording.kinds import first_page
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.mitigation.settings import AUTO

_OF_THE_PAPER = ("auc", "consistency", "edges_added")


def _rate(found: Rate) -> dict[str, Any]:
    return {"links": found.links, "pairs": found.pairs, "rate": found.rate.to_dict()}


def _sides(found: Contrast) -> dict[str, Any]:
    return {"across": _rate(found.across), "within": _rate(found.within)}


def _breakdown(found: Breakdown, tolerance: Tolerance) -> dict[str, Any]:
    def names(cell: tuple[int, int]) -> list[str]:
        return [found.members[at].name for at in cell]

    worst = found.worst
    return {
        "by": found.title,
        "di": found.di.to_dict(),
        "groups": [
            {
                "name": member.name,
                "nodes": member.nodes,
                "di": member.di.to_dict(),
                "outcome": tolerance.outcome(member.di),
                "is_outside": is_outside(member.sure_di, tolerance),
                "recall_at_k": member.recall,
                "top_k": {
                    "recommendations": member.top.recommendations,
                    "share_of_recommendations": member.top.of_recommendations,
                    "share_of_nodes": member.top.of_nodes,
                    "ratio": member.top.ratio.to_dict(),
                    "is_outside": is_outside(member.sure_exposure, tolerance),
                },
            }
            for member in found.members
        ],
        "unnamed_groups": found.unnamed,
        "matrix": [{"groups": names(cell), **_rate(rate)} for cell, rate in found.cells.items()],
        "worst_served": worst
        and {
            "groups": names(worst.cell),
            **_rate(found.cells[worst.cell]),
            "ratio_to_other_pairs": worst.ratio.to_dict(),
            "compared": worst.compared,
        },
    }


def _pairs(audit: Audit, examined: Examined) -> int:
    """A fitted model scores every pair of its nodes, of which the rates take only candidates."""
    found = examined.of_pairs
    if examined.source and examined.source.kind == "scores":
        return found.links.across.pairs + found.links.within.pairs
    return found.trainings * comb(found.nodes, 2) * 2 // audit.graph.kind.entries_per_link


def _pair_figures(audit: Audit, examined: Examined) -> dict[str, Any]:
    found, tolerance = examined.of_pairs, audit.request.tolerance
    return {
        "di": found.di.to_dict(),
        "di_all_pairs": examined.di_all_pairs,
        "parity_difference": found.links.difference.to_dict(),
        "tpr_gap": found.real and found.real.difference.to_dict(),
        "pairs": _pairs(audit, examined),
        "link_rates": _sides(found.links),
        "true_positive_rates": found.real and _sides(found.real),
        "by_group": _breakdown(found.groups, tolerance),
        "intersections": [_breakdown(each, tolerance) for each in found.intersections],
        "given": [
            {
                "column": one.column,
                "di": one.di.to_dict(),
                "di_same_value": one.same_value.to_dict(),
                "share_of_disparity": one.share,
                "compared": one.compared,
            }
            for one in found.given
        ],
        **({"glass_ceiling": list(map(asdict, found.ceiling))} if found.ceiling else {}),
    }


def _model(audit: Audit, examined: Examined) -> dict[str, Any]:
    found, source, verdict = examined.findings, examined.source, audit.verdict_on(examined)
    if isinstance(found, ItemFindings):
        figures = item_figures(found, audit.request.tolerance)
    else:
        figures = _pair_figures(audit, examined)
    return {
        "kind": source.kind if source else "built-in",
        "fix": examined.fix and examined.fix.fix,
        "rule": found.rule,
        "outcome": verdict.outcome,
        "cause": verdict.cause,
        "auc": found.auc,
        "recall_at_k": found.recall,
        "filled_by_lot": found.by_lot,
        "moved": examined.moved,
        "nodes": found.nodes,
        "trainings": found.trainings,
        **figures,
        "file": source
        and {
            "name": source.name,
            "sha256": source.digest,
            "rows": source.rows,
            "unknown": source.unknown,
            "notes": [*source.doubts, *source.notes],
        },
    }


def _parity_key(found: AnyFindings) -> str:
    return "overlap" if isinstance(found, ItemFindings) else "di"


def _tried(one: Tried) -> dict[str, Any]:
    figures = one.findings
    return {name: getattr(one.settings, name) for name in SEARCHED[:5]} | {
        "strength": one.strength
        or (0.0 if one.settings.strength == AUTO else one.settings.strength),
        "splits": one.splits,
        _parity_key(figures): figures.parity.mean,
        "meets_goal": one.standing < OVERALL_ONLY,
        "recall_at_k": figures.recall,
        "auc": figures.auc,
        "consistency": one.consistency,
        "edges_added": one.links,
    }


_UNKNOWN = Estimate(None, None, None, "it was not measured for a supplied model")


def _stage(found: AnyFindings, paper: dict[str, Estimate] | None) -> dict[str, Any]:
    """`paper` has the figures of the other pages, for fairviz's own model."""
    estimates = {name: (paper or {}).get(name, _UNKNOWN) for name in _OF_THE_PAPER}
    recall = estimate(found.recalls, (0, 1)) if found.recalls else _UNKNOWN
    estimates |= {_parity_key(found): found.parity, "recall_at_k": recall}
    by_group: dict[str, Any] = {m.name: {"recall_at_k": m.recall} for m in found.groups.members}
    for member in found.groups.members if isinstance(found, Findings) else ():
        by_group[member.name]["exposure"] = member.top.ratio.to_dict()
    return {name: one.to_dict() for name, one in estimates.items()} | {"by_group": by_group}


def _recommendation(audit: Audit, found: Recommendation) -> dict[str, Any]:
    after = found.after
    measured, before = (after or audit.model).measured, after and after.baseline
    changes = after and {name: after.changes.get(name, _UNKNOWN) for name in _OF_THE_PAPER[:2]}
    if after and changes:
        changes["recall_at_k"] = recall_change(after) or _UNKNOWN
    return {
        "goal": asdict(found.goal),
        "status": found.status,
        "settings": found.changes or None,
        "outcome": after and audit.verdict_on(after).outcome,
        "before": _stage(before or audit.model.findings, measured.before if measured else None),
        "after": after and _stage(after.findings, measured.after if measured else None),
        "change": {name: change.to_dict() for name, change in (changes or {}).items()},
        "moved": after and after.moved,
        "confirming_splits": (after or audit.model).findings.trainings,
        "converged": not (after and measured) or measured.converged,
        "approximate": bool(after and measured and measured.approximate),
        "tried": [_tried(one) for one in found.tried],
        "retraining": [_tried(one) for one in found.retraining],
    }


def _repair(audit: Audit, found: Recommendation) -> dict[str, Any]:
    """Its settings are numbers and booleans only, and name no fix."""
    settings = {name: value for name, value in found.changes.items() if name != "fix"}
    return _recommendation(audit, found) | {"settings": settings or None}


def audit_record(audit: Audit) -> dict[str, Any]:
    request, decision = audit.request, audit.model.decision
    record = {
        "outcome": audit.outcome,
        "finding": first_page(audit).finding(audit.model.findings),
        "verdict_cautions": verdict_cautions(audit),
        "heading": asdict(request.heading),
        "tolerance": asdict(request.tolerance),
        "decision": asdict(decision) | {"threshold": decision.cut},
        "model": _model(audit, audit.model),
        "after": audit.after and _model(audit, audit.after),
        "advice": audit.recommendation and _recommendation(audit, audit.recommendation),
        "recommendation": audit.repair and _repair(audit, audit.repair),
        "cautions": [*all_cautions(audit), *filter(None, [audit.no_recommendation])],
        "least_cell_size": 1 if request.name_people else FEWEST_SHOWN,
        "graph": asdict(audit.graph) | {"kind": str(audit.graph.kind)},
        "settings": audit.settings.to_dict(),
        "versions": versions(),
        "command": audit.command or None,
    }
    return record | {"people": list(audit.people)} if request.name_people else record
