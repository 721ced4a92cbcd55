"""The findings on people and items as JSON. The names here are public."""

from typing import Any

from fairviz.auditing.item_findings import (
    MOST_STANDING_OUT,
    Compared,
    ItemFindings,
    People,
    Reach,
)
from fairviz.auditing.overlap import Overlap
from fairviz.auditing.request import Tolerance
from fairviz.auditing.verdict import is_outside
from fairviz.evaluation.intervals import Estimate


def _judged(sure: Estimate | None, tolerance: Tolerance) -> dict[str, bool]:
    return {"is_beyond_chance": sure is not None, "is_outside": is_outside(sure, tolerance)}


def _overlap(found: Overlap, tolerance: Tolerance) -> dict[str, Any]:
    return {
        "overlap": found.ratio.to_dict(),
        "list_distance": found.distance,
        "chance_distance": found.chance,
        "distance_above_chance": found.above_chance.to_dict(),
        **_judged(found.sure, tolerance),
    }


def _compared(found: Compared, tolerance: Tolerance) -> dict[str, Any]:
    figures = {name: getattr(found, name).to_dict() for name in ("own", "others", "ratio")}
    return figures | _judged(found.sure, tolerance)


def _people(found: People, tolerance: Tolerance) -> dict[str, Any]:
    groups = [
        {
            "name": one.name,
            "nodes": one.nodes,
            **_overlap(one.overlap, tolerance),
            "recall": _compared(one.recalls, tolerance),
            "ndcg": _compared(one.ndcgs, tolerance),
            "item_groups": [
                {
                    "name": name,
                    "share": _compared(share, tolerance),
                    "exposure": one.exposures[name].to_dict(),
                }
                for name, share in one.shares.items()
            ],
        }
        for one in found.members
    ]
    return {"by": found.title, "groups": groups, "unnamed_groups": found.unnamed}


def _reach(found: Reach) -> list[dict[str, Any]]:
    return [
        {"name": found.names[column], "group": group, "own": rates[0], "others": rates[1]}
        for group, column in found.standing_out[:MOST_STANDING_OUT]
        if (rates := found.rates(group, column))
    ]


def item_figures(found: ItemFindings, tolerance: Tolerance) -> dict[str, Any]:
    return {
        **_overlap(found.groups.overlap, tolerance),
        "ndcg_at_k": found.ndcg,
        "by_group": _people(found.groups, tolerance),
        "intersections": [_people(each, tolerance) for each in found.intersections],
        "given": [{"column": g.column, **_overlap(g.overlap, tolerance)} for g in found.given],
        "item_groups": [
            {
                "name": one.name,
                "items": one.items,
                "exposure": one.exposure.to_dict(),
                **_judged(one.sure, tolerance),
            }
            for one in found.item_groups
        ],
        "items": _reach(found.items),
        "categories": _reach(found.categories),
    }
