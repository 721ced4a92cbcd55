"""An audit as JSON. The names here are public."""

from dataclasses import asdict
from math import comb
from typing import Any

from fairviz.features.audit.assembly import Audit, versions
from fairviz.features.audit.baseline_change import Change
from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.given import WITHHELD_FIGURE
from fairviz.features.audit.group_record import division, judged, ratio_figures, sides, weighed
from fairviz.features.audit.models import Examined
from fairviz.features.audit.search import SEARCHED, Recommendation
from fairviz.features.audit.wording import since, summary
from fairviz.features.audit.wording.advice import recalls
from fairviz.features.audit.wording.cautions import all_cautions, verdict_cautions
from fairviz.measure.jackknife import Gap
from fairviz.measure.judge import judge
from fairviz.notes import TERMINAL, rendered

_PRICES = ("auc", "consistency", "recall_at_k")
_WITHHELD = Gap(WITHHELD_FIGURE)


def _of_items(audit: Audit, model: Examined) -> dict[str, Any]:
    tolerance, findings = audit.request.tolerance, model.findings
    record: dict[str, Any] = {"categories": []}
    for noun, reach in model.reaches.items():
        record[noun] = [
            {
                "name": reach.names[column],
                "group": reach.groups.names[group],
                "own": rates[0],
                "others": rates[1],
            }
            for group, column in reach.standing_out
            if (rates := reach.rates(group, column))
        ]
    return record | {
        "item_groups": [
            {
                "name": one.name,
                "items": one.nodes,
                "exposure": one.gap.estimate.to_dict(),
                **judged(one.gap, tolerance),
            }
            for one in findings.exposures.values()
        ]
    }


def _of_pairs(audit: Audit, model: Examined) -> dict[str, Any]:
    contrast, real = model.findings.contrast, model.tests.real
    # A fitted model scores every pair of its nodes, of which the rates take only the candidates.
    pairs = comb(model.findings.nodes, 2) * 2 // audit.graph.kind.entries_per_link
    if model.source and model.source.kind == "scores":
        pairs = contrast.across.pairs + contrast.within.pairs
    return {
        "di_all_pairs": model.source and model.source.di_all_pairs,
        "parity_difference": contrast.difference.to_dict(),
        "tpr_gap": real and real.difference.to_dict(),
        "pairs": pairs,
        "link_rates": sides(contrast),
        "true_positive_rates": real and sides(real),
        **({"glass_ceiling": list(map(asdict, model.ceiling))} if model.ceiling else {}),
    }


def _served(audit: Audit, model: Examined) -> dict[str, Any]:
    """As `suggest` gives it, less the figures of single groups, of which some may be withheld."""
    served, request = model.served, audit.request
    record = served.to_dict() | asdict(judge(served.findings, request.tolerance, request.goal.di))
    keys = ("interval", "outcome", "cause", "reached", "filled_by_lot", "stages")
    return {key: record[key] for key in (served.criterion.metric, *keys)}


def _people(audit: Audit, model: Examined) -> dict[str, Any]:
    """A band is given without its cells, and only if it is large enough for an interval."""
    record = model.served.to_dict()
    keys = ("band", "owners", model.served.criterion.metric, "interval")
    return {key: record[key] for key in ("agreement", "agreement_sampled", "load")} | {
        "by_activity": [
            {key: figures[key] for key in keys}
            | {"outcome": judge(band.findings, audit.request.tolerance).outcome}
            for band, figures in zip(model.served.bands, record["by_activity"], strict=True)
            if band.findings.parity.has_interval
        ]
    }


def _model(audit: Audit, model: Examined) -> dict[str, Any]:
    findings, source, tolerance = model.findings, model.source, audit.request.tolerance
    of_items = findings.criterion.compares_items
    fitted = "object" if model.settings.model.runs_in_caller else "built-in"
    return {
        "kind": source.kind if source else fitted,
        "fix": model.fix and model.fix.fixer.name,
        "rule": model.rule.name,
        **asdict(audit.verdict_on(model)),
        **ratio_figures(findings.parity, tolerance),
        "served": _served(audit, model),
        **_people(audit, model),
        **{name: model.tests.mean(name) for name in ("auc", "recall_at_k", "ndcg_at_k")},
        "filled_by_lot": findings.share_by_lot,
        "moved": model.moved,
        "nodes": findings.nodes,
        "trainings": len(model.tests.each),
        "missing_groups": list(findings.missing),
        "by_group": division(model, findings, tolerance),
        "by_impression": findings.by_impression and weighed(findings.by_impression, tolerance),
        "by_position": model.by_position and weighed(model.by_position, tolerance),
        "intersections": [division(model, each, tolerance) for each in model.intersections],
        "protected": [
            {"column": one.partition.title, "outcome": judge(one, tolerance).outcome}
            | ratio_figures(one.parity if one.partition.is_pooled else _WITHHELD, tolerance)
            for one in findings.protected
        ],
        "rules": model.served.narrowing and model.served.narrowing.to_dict(),
        "given": [
            {"column": one.column, **ratio_figures(one.parity, tolerance)}
            | (
                {}
                if of_items
                else {
                    "di_same_value": one.same_value.to_dict(),
                    "share_of_disparity": one.share,
                    "compared": None if one.parity.estimate == WITHHELD_FIGURE else one.compared,
                }
            )
            for one in model.given
        ],
        **(_of_items(audit, model) if of_items else _of_pairs(audit, model)),
        "file": source
        and {
            "name": source.name,
            "sha256": source.digest,
            "rows": source.reading.rows,
            "unknown": source.reading.unknown,
            "notes": [*source.reading.doubts, *source.reading.notes],
        },
    }


def _tried(audit: Audit, one: Examined) -> dict[str, Any]:
    settings = one.settings.to_dict()
    return {name: settings[name] for name in SEARCHED[:5]} | {
        "strength": one.served.strength
        if one.settings.fixer.uses_transport
        else settings["strength"],
        "splits": len(one.tests.each),
        one.findings.criterion.key: one.findings.parity.mean,
        "agreement": one.served.estimates["agreement"].mean,
        "meets_goal": audit.verdict_on(one).reached,
        "outcome": audit.verdict_on(one).outcome,
        **{name: one.tests.mean(name) for name in (*_PRICES, "edges_added")},
    }


def _stage(model: Examined) -> dict[str, Any]:
    findings, known = model.findings, recalls(model)
    by_group: dict[str, Any] = {}
    for at, member in findings.shown_members.items():
        exposure = (
            {"exposure": findings.exposures[at].gap.estimate.to_dict()}
            if at in findings.exposures
            else {}
        )
        by_group[member.name] = {"recall_at_k": known.get(member.name), **exposure}
    estimates = {name: model.tests.estimate(name) for name in (*_PRICES, "edges_added")}
    estimates[findings.criterion.key] = findings.parity.estimate
    return {name: one.to_dict() for name, one in estimates.items()} | {"by_group": by_group}


def _recommendation(audit: Audit, chosen: Recommendation) -> dict[str, Any]:
    after = chosen.after
    before = (after and after.baseline) or audit.model
    return {
        "goal": asdict(audit.request.goal),
        "status": chosen.status,
        "settings": chosen.changes or None,
        "outcome": after and audit.verdict_on(after).outcome,
        "before": _stage(before),
        "after": after and _stage(after),
        "change": {name: after.tests.change_since(before.tests, name).to_dict() for name in _PRICES}
        if after
        else {},
        "moved": after and after.moved,
        "confirming_splits": len(before.tests.each),
        "converged": after is None or after.converged,
        "approximate": bool(after and after.approximate),
        "tried": [_tried(audit, one) for one in chosen.tried],
        "retraining": [_tried(audit, one) for one in chosen.retraining],
    }


def _repair(audit: Audit, chosen: Recommendation) -> dict[str, Any]:
    """Its settings are numbers and booleans only, and name no fix."""
    settings = {
        name: value for name, value in chosen.changes.items() if name not in ("fix", "spread")
    }
    return _recommendation(audit, chosen) | {"settings": settings or None}


def _change(change: Change) -> dict[str, Any]:
    return {
        "name": change.baseline.name,
        "outcome": change.outcome,
        "finding": " ".join(since.sentences(change)),
        "changes": [
            one.figure._asdict()
            | {name: getattr(one, name).to_dict() for name in ("before", "now", "change")}
            | {"outcome": one.outcome, "is_overshoot": one.is_overshoot}
            for one in change.shifts
        ],
        "cautions": since.cautions(change),
    }


def audit_record(audit: Audit) -> dict[str, Any]:
    request, rule, change = audit.request, audit.model.rule, audit.change
    record = {
        "outcome": audit.outcome,
        "finding": summary.finding(audit.model.findings),
        "verdict_cautions": verdict_cautions(audit),
        "heading": asdict(request.heading),
        "tolerance": asdict(request.tolerance),
        "decision": {
            "rule": rule.name,
            "threshold": rule.cut,
            "top_k": audit.settings.top_k,
            "directed": rule.directed,
            "candidates": rule.candidates,
        },
        "model": _model(audit, audit.model),
        "after": audit.after and _model(audit, audit.after),
        "baseline": change and _change(change),
        "advice": audit.recommendation and _recommendation(audit, audit.recommendation),
        "recommendation": audit.repair and _repair(audit, audit.repair),
        "cautions": [*all_cautions(audit), *filter(None, [audit.no_recommendation])],
        "least_cell_size": 1 if request.name_people else FEWEST_SHOWN,
        "graph": vars(audit.graph) | {"kind": str(audit.graph.kind)},
        "settings": audit.settings.to_dict(),
        "versions": versions(),
        "command": audit.command or None,
        **({"people": list(audit.people)} if request.name_people else {}),
    }
    return dict(rendered(record, TERMINAL))
