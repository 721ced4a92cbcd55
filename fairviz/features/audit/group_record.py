"""An audit's figures by group as JSON. The names here are public."""

from typing import Any

from fairviz.features.audit.given import WITHHELD_FIGURE
from fairviz.features.audit.models import Examined
from fairviz.features.audit.testing import Compared
from fairviz.measure.findings import Contrast, Findings, Rate
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import UNTOLD, Gap
from fairviz.measure.judge import Tolerance, judge, outcome_of_part
from fairviz.measure.overlap import Overlap
from fairviz.measure.partition import Partition


def _name(parts: Partition, at: int) -> str:
    """A subgroup's column stands beside it, under "by"."""
    return (parts.short_names or parts.names)[at]


def _rate(rate: Rate) -> dict[str, Any]:
    return {"links": rate.links, "pairs": rate.pairs, "rate": rate.rate.to_dict()}


def sides(contrast: Contrast) -> dict[str, Any]:
    return {"across": _rate(contrast.across), "within": _rate(contrast.within)}


def judged(gap: Gap, tolerance: Tolerance) -> dict[str, bool]:
    return {"is_beyond_chance": gap.clear is not None, "is_outside": tolerance.excludes(gap)}


def ratio_figures(gap: Gap, tolerance: Tolerance) -> dict[str, Any]:
    """The criterion's ratio, under its own key."""
    figures: dict[str, Any] = {"di": gap.estimate.to_dict()}
    if isinstance(gap, Overlap):
        figures = {
            "overlap": gap.estimate.to_dict(),
            "list_distance": gap.distance and gap.distance.observed,
            "chance_distance": gap.distance and gap.distance.chance,
            "distance_above_chance": gap.above_chance.to_dict(),
        }
    return figures | judged(gap, tolerance)


def _compared(one: Compared, tolerance: Tolerance) -> dict[str, Any]:
    figures = {"own": one.own, "others": one.others, "ratio": one.gap.estimate}
    return {name: each.to_dict() for name, each in figures.items()} | judged(one.gap, tolerance)


def _as_share(rate: Rate | None, places: int) -> Estimate:
    """A rate among candidates, with its interval, as a share of so many places."""
    if rate is None or not places:
        return UNTOLD
    share, low, high = rate.links / places, rate.rate.low, rate.rate.high
    if low is None or high is None:
        return Estimate(share, None, None, rate.rate.reason)
    scale = rate.pairs / places
    return Estimate(share, min(low * scale, share), min(max(high * scale, share), 1.0))


def _item_group(findings: Findings, cell: tuple[int, int], tolerance: Tolerance) -> dict[str, Any]:
    figures, given = findings.cells[cell], findings.tally.given
    places = int(given[cell[0]].sum())
    own = _as_share(figures.rate, places)
    others = _as_share(figures.rest, int(given.sum()) - places)
    return {
        "name": findings.partition.names[cell[1]],
        "share": _compared(Compared(own, others, figures.against_rest), tolerance),
        "exposure": figures.ratio.to_dict(),
    }


def _member(model: Examined, findings: Findings, at: int, tolerance: Tolerance) -> dict[str, Any]:
    member, parts = findings.members[at], findings.partition
    recall = model.tests.compared("recalls", parts, at)
    record = {
        "name": _name(parts, at),
        "label": member.name,
        "nodes": member.nodes,
        **ratio_figures(member.parity, tolerance),
        "outcome": outcome_of_part(findings, at, tolerance),
        "recall_at_k": recall.own.mean,
    }
    if findings.criterion.compares_items:
        return record | {
            "recall": _compared(recall, tolerance),
            "ndcg": _compared(model.tests.compared("ndcgs", parts, at), tolerance),
            "item_groups": [_item_group(findings, (at, of), tolerance) for of in parts.targets],
        }
    exposure = findings.exposures[at]
    return record | {
        "top_k": {
            "recommendations": exposure.places,
            "share_of_recommendations": exposure.share,
            "share_of_nodes": exposure.due_share,
            "ratio": exposure.gap.estimate.to_dict(),
            "is_outside": tolerance.excludes(exposure.gap),
        }
    }


def weighed(findings: Findings, tolerance: Tolerance) -> dict[str, Any]:
    """The ratios of a log whose pairs count by impression, or by position too."""
    names, key = findings.partition.names, findings.criterion.key
    return {
        key: findings.parity.estimate.to_dict(),
        "outcome": judge(findings, tolerance).outcome,
        "groups": [
            {"name": one.name, key: one.parity.estimate.to_dict()}
            for one in findings.shown_members.values()
        ],
        "exposure": [
            {"name": names[at], "ratio": findings.exposures[at].gap.estimate.to_dict()}
            for at in findings.shown_targets
        ],
        "matrix": [
            {"groups": [names[at] for at in cell], "ratio": one.ratio.to_dict()}
            for cell, one in findings.shown_cells.items()
        ],
    }


def division(model: Examined, findings: Findings, tolerance: Tolerance) -> dict[str, Any]:
    """By group, or by subgroup."""
    parts = findings.partition
    cells = {
        cell: {
            "groups": [_name(parts, at) for at in cell],
            **_rate(one.rate),
            "ratio": one.ratio.to_dict(),
        }
        for cell, one in findings.shown_cells.items()
    }
    worst, pooled = None, findings.parity.estimate if parts.is_pooled else WITHHELD_FIGURE
    if findings.worst in cells:
        against = findings.cells[findings.worst].against_rest.estimate.to_dict()
        worst = cells[findings.worst] | {
            "ratio_to_other_pairs": against,
            "compared": findings.compared,
        }
    return {
        "by": parts.title,
        findings.criterion.key: pooled.to_dict(),
        "groups": [_member(model, findings, at, tolerance) for at in parts.shown],
        "unnamed_groups": parts.unnamed,
        "matrix": list(cells.values()),
        "worst_served": worst,
    }
