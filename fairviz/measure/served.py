"""The figures of the served lists: those that people get, made from the whole graph."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fairviz.criteria.criterion import Criterion, criterion_for
from fairviz.criteria.distance import ONE_GROUP, list_distances
from fairviz.criteria.tally import EVEN, as_value, is_even, tally_lists, unevenness
from fairviz.criteria.values import Undefined, Value
from fairviz.fixes.fix import FixedGraph
from fairviz.graph import Graph
from fairviz.measure.accuracy import accuracy_of, means_by_group
from fairviz.measure.agreement import Twins, agreement
from fairviz.measure.bands import Band, activity_bands, worst_band
from fairviz.measure.by_group import ByGroup, GroupScores, summarise_groups
from fairviz.measure.examining import examine
from fairviz.measure.findings import Findings
from fairviz.measure.intervals import Estimate, exact
from fairviz.measure.judge import Verdict, brief, judge
from fairviz.measure.list_metrics import exposure_gini_of
from fairviz.measure.narrowing import Narrowing, narrowing_of
from fairviz.measure.overlap import Overlap
from fairviz.measure.partition import Partition
from fairviz.models.predictions import Predictions
from fairviz.models.supplied import Supplied
from fairviz.wording import quoted

# A model's bias shows in how it ranks, so lists that hold more of a sample than this understate it.
_MOST_OF_A_SAMPLE = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class Served:
    """What every command and page leads with.

    Attributes:
        agreement: That of twins' lists. `sampled` says whether it is of a sample of the owners.
        bands: The same figures for each quarter of the owners, from the least linked up.
        most_load: The most lists that hold one node. `never` is the share of candidates in none.
        loads: The number of lists that hold each node, or −1 if it is no candidate.
        recall: None unless a file's labels say which pairs are real.
        before_ranking: The criterion's ratio among all the pairs that a file has a score for, if
            it lacks many. Ranking multiplies that by the rest of `parity`.
        narrowing: What the rules leave of the candidates, if there are rules.
        proxies: A warning for each feature of the model that reveals a protected column.
        strength, converged, is_strength_found: Those of the fix to the graph.
    """

    findings: Findings
    groups: ByGroup
    lists: int
    places: int
    exposure_gini: Value
    agreement: Value
    bands: tuple[Band, ...]
    most_load: int
    never: float
    loads: np.ndarray
    sampled: bool = False
    recall: float | None = None
    before_ranking: float | None = None
    narrowing: Narrowing | None = None
    proxies: tuple[str, ...] = ()
    strength: float | None = None
    converged: bool = True
    is_strength_found: bool = True

    @property
    def criterion(self) -> Criterion:
        return self.findings.criterion

    @property
    def parity(self) -> Estimate:
        return self.findings.parity.estimate

    @cached_property
    def verdict(self) -> Verdict:
        """Against the usual tolerance and goal."""
        return judge(self.findings)

    @property
    def estimates(self) -> dict[str, Estimate]:
        """Under the names of the metrics that splits have too."""
        findings, parity = self.findings, self.findings.parity
        values = {"filled_by_lot": findings.share_by_lot, "exposure_gini": self.exposure_gini}
        values |= {"agreement": self.agreement, "most_load": self.most_load, "never": self.never}
        if findings.partition.targets:
            values["least_exposure"] = findings.tally.least_exposure
        estimates = {self.criterion.metric: parity.estimate}
        if isinstance(parity, Overlap):
            unknown = Undefined(parity.estimate.reason or "")
            values["list_distance"] = parity.distance.observed if parity.distance else unknown
            values["chance_distance"] = parity.distance.chance if parity.distance else unknown
            estimates["distance_above_chance"] = parity.above_chance
        return estimates | {name: exact(value) for name, value in values.items()}

    @property
    def worst_band(self) -> Band | None:
        return worst_band(self.bands)

    @property
    def worst_ratio(self) -> float | None:
        """Of those that the goal weighs, the furthest from 1."""
        if self.parity.mean is None:
            return None
        ratios = [self.parity.mean, *self.findings.tally.ratios]
        if all(map(is_even, ratios)):  # as in `shortfall`, the groups come first
            further = (replace(self, findings=one) for one in self.findings.protected)
            ratios += next(
                ([one.worst_ratio or 0] for one in further if not one.verdict.reached), []
            )
        return float(max(ratios, key=unevenness))

    @property
    def shortfall(self) -> str:
        """What is furthest from the goal, as a clause that may hold the names of groups."""
        findings, name = self.findings, self.criterion.name
        if findings.missing:
            return f"the group {quoted(findings.missing[0])} is missing from the lists"
        if (parity := self.parity.mean) is None:
            return f"the {name} is undefined ({self.parity.reason})"
        if findings.by_impression and is_even(parity) and findings.tally.is_even():
            return f"by impression, {replace(self, findings=findings.by_impression).shortfall}"
        if is_even(parity) and findings.tally.is_even():
            for one in (one for one in findings.protected if not judge(one).reached):
                return f"by {quoted(one.partition.title)}, {replace(self, findings=one).shortfall}"
        cell, names = findings.tally.worst_cell, findings.partition.names
        if cell is None or unevenness(parity) >= unevenness(cell.ratio):
            return f"the {name} is {show_ratio(parity)}"
        lists = "the lists" if cell.owners is None else f"lists of {quoted(names[cell.owners])}"
        return (
            f"{lists} give {quoted(names[cell.shown])} {show_ratio(cell.ratio)} times the places "
            "due to it"
        )

    @property
    def stages(self) -> dict[str, float | None] | None:
        """The two factors of `parity`, for a file that lacks many pairs."""
        if (first := self.before_ranking) is None or self.parity.mean is None:
            return None
        return {"before_ranking": first, "by_ranking": self.parity.mean / first if first else None}

    def to_dict(self) -> dict[str, Any]:
        means: dict[str, Any] = _means(self.estimates)
        for name in ("exposure_gini", "most_load", "never"):
            del means[name]
        groups = self.groups

        def cell(names: tuple[str, str]) -> dict[str, Any]:
            return {"source": names[0], "target": names[1], "ratio": groups.cells[names].mean}

        if self.criterion.compares_items:
            means["distance_above_chance_by_group"] = _means(groups.distance_above_chance)
        return {
            **{"least_exposure": None, **means},
            "interval": {"low": self.parity.low, "high": self.parity.high},
            "outcome": self.verdict.outcome,
            "cause": self.verdict.cause,
            "reached": self.verdict.reached,
            "exposure": _means(groups.exposure),
            "cells": [cell(names) | {"expected_places": due} for names, due in groups.due.items()],
            "worst_cell": groups.worst_cell and cell(groups.worst_cell[0]),
            "recall_at_k": self.recall,
            "recall_by_group": None if self.recall is None else _means(groups.recall),
            "stages": self.stages,
            "by_impression": (weighed := self.findings.by_impression) and weighed.parity.mean,
            "agreement_sampled": self.sampled,
            "by_activity": [band.to_dict() for band in self.bands],
            "load": {"most": self.most_load, "never": self.never},
            "protected": {one.partition.title: brief(one) for one in self.findings.protected},
            "rules": self.narrowing and self.narrowing.to_dict(),
        }


def _means(by_name: dict[str, Estimate]) -> dict[str, float | None]:
    return {name: estimate.mean for name, estimate in by_name.items()}


def show_ratio(value: float) -> str:
    """With a third digit where two would put it on the wrong side of the goal."""
    is_at_an_end = round(value, 2) in (round(end, 2) for end in EVEN)
    return f"{value:.{3 if is_at_an_end and not is_even(value) else 2}f}"


def parity_of(graph: Graph, lists: Predictions) -> Value:
    """The criterion's ratio alone."""
    if criterion_for(graph.kind).compares_items:
        distances = list_distances(lists.pairs, graph.membership, 0)
        return distances.overall.overlap if distances else ONE_GROUP
    return as_value(tally_lists(lists, graph.membership).di)


def measure_served(
    graph: Graph,
    lists: Predictions,
    fixed: FixedGraph,
    twins: Twins,
    parts: Sequence[Partition],
    k: int,
    supplied: Supplied | None = None,
) -> Served:
    """`parts` are the groups, and then any further protected columns.

    They may rename the groups, and ask for the cells' intervals. No figure depends on that.
    """
    impressions = supplied.impressions if supplied else None
    findings, *further = (
        examine(criterion_for(graph.kind), lists, one, impressions=impressions) for one in parts
    )
    findings = replace(findings, protected=tuple(further))
    real, shortlists = (supplied.real, supplied.shortlists) if supplied else (None, None)
    accuracy = None if real is None else accuracy_of(lists, real)
    recalls = means_by_group(accuracy.recalls, graph.membership) if accuracy else ()
    overlaps = (member.parity for member in findings.members.values())
    distances = tuple(one.above_chance.mean for one in overlaps if isinstance(one, Overlap))
    before_ranking = None
    if supplied and shortlists and not (supplied.rows and supplied.rows.is_shown):
        in_file = exact(parity_of(graph, shortlists)).mean
        share = len(lists.pairs) / len(shortlists.pairs)
        before_ranking = in_file if share < 1 else None
        if supplied.is_sample and share > _MOST_OF_A_SAMPLE:
            findings = replace(findings, sample_parity=(supplied.is_test_set and in_file) or 1.0)
    return Served(
        findings=findings,
        groups=summarise_groups(graph, [GroupScores(findings.tally, recalls, distances)]),
        lists=len(lists.owners),
        places=len(lists.pairs),
        exposure_gini=exposure_gini_of(lists),
        agreement=agreement(lists, twins),
        sampled=twins.sampled,
        bands=activity_bands(lists, findings),
        most_load=int(lists.loads.max()),
        never=float(np.mean(lists.loads[lists.candidates.eligible] == 0)),
        loads=np.where(lists.candidates.eligible, lists.loads, -1).astype(np.int32),
        recall=accuracy.recall if accuracy and isinstance(accuracy.recall, float) else None,
        before_ranking=before_ranking,
        narrowing=narrowing_of(lists.candidates, k, [one.part for one in parts]),
        strength=fixed.strength,
        converged=fixed.converged,
        is_strength_found=fixed.is_strength_found,
    )
