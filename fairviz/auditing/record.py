"""An audit as JSON. The names here are public."""

from dataclasses import asdict
from typing import Any

from fairviz.auditing.assembly import Audit, versions
from fairviz.auditing.findings import Breakdown, Contrast, Rate
from fairviz.auditing.models import Examined
from fairviz.auditing.request import Tolerance
from fairviz.auditing.search import SEARCHED, Recommendation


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
                "top_k": {
                    "recommendations": member.top.recommendations,
                    "share_of_recommendations": member.top.of_recommendations,
                    "share_of_nodes": member.top.of_nodes,
                    "ratio": member.top.ratio.to_dict(),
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


def _model(examined: Examined, tolerance: Tolerance) -> dict[str, Any]:
    found, source = examined.findings, examined.source
    return {
        "kind": source.kind if source else "built-in",
        "di": found.di.to_dict(),
        "outcome": tolerance.outcome(found.di),
        "parity_difference": found.links.difference.to_dict(),
        "tpr_gap": found.real and found.real.difference.to_dict(),
        "auc": found.auc,
        "pairs": found.links.across.pairs + found.links.within.pairs,
        "nodes": found.nodes,
        "trainings": found.trainings,
        "link_rates": _sides(found.links),
        "true_positive_rates": found.real and _sides(found.real),
        "by_group": _breakdown(found.groups, tolerance),
        "intersections": [_breakdown(each, tolerance) for each in found.intersections],
        "file": source
        and {
            "name": source.name,
            "sha256": source.digest,
            "rows": source.rows,
            "unknown": source.unknown,
            "notes": list(source.notes),
        },
    }


def tried_records(found: Recommendation) -> list[dict[str, Any]]:
    return [
        {name: getattr(one.settings, name) for name in SEARCHED[:4]}
        | {"splits": len(one.dis), "di": one.di, "auc": one.auc}
        | {"consistency": one.consistency, "edges_added": one.links}
        for one in found.tried
    ]


def _recommendation(found: Recommendation) -> dict[str, Any]:
    measured, shown = found.measured, ("di", "auc", "consistency", "edges_added")
    return {
        "goal": asdict(found.goal),
        "status": found.status,
        "settings": found.changes or None,
        "before": {name: measured.before[name].to_dict() for name in shown},
        "after": found.settings and {name: measured.after[name].to_dict() for name in shown},
        "change": {name: change.to_dict() for name, change in found.price.items()},
        "confirming_splits": found.splits,
        "converged": measured.converged,
        "approximate": measured.approximate,
        "tried": tried_records(found),
    }


def audit_record(audit: Audit) -> dict[str, Any]:
    request = audit.request
    record = {
        "outcome": audit.outcome,
        "tolerance": asdict(request.tolerance),
        "decision": asdict(request.decision),
        "model": _model(audit.model, request.tolerance),
        "after": audit.after and _model(audit.after, request.tolerance),
        "recommendation": audit.recommendation and _recommendation(audit.recommendation),
        "cautions": [*audit.cautions, *filter(None, [audit.no_recommendation])],
        "graph": asdict(audit.graph),
        "settings": audit.settings.to_dict(),
        "versions": versions(),
        "command": audit.command or None,
    }
    return record | {"people": list(audit.people)} if request.name_people else record
