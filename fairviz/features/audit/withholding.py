"""Choosing what an audit shows, over all its models and tables together. No figure changes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fairviz.features.audit.disclosure import differ_by_few, is_few, outside_largest, safe_sets
from fairviz.features.audit.given import WITHHELD_FIGURE, Given
from fairviz.features.audit.models import Examined
from fairviz.measure.findings import Findings
from fairviz.measure.jackknife import Gap
from fairviz.measure.partition import Partition

# By the title of a division, the names of some of its parts.
Names = dict[str, set[str]]


def _shown_names(parts: Partition) -> set[str]:
    return {parts.names[at] for at in parts.shown}


def _safe_groups(
    groups: Partition, wanted: set[str], populations: Sequence[np.ndarray]
) -> list[int]:
    """The totals give the sum over all hidden groups, and the pairs between two of them."""
    anyone, count = np.any(populations, axis=0), len(groups.owners)
    seen, *sizes = (
        np.bincount(groups.part[one], None, count)[:count] for one in (anyone, *populations)
    )
    shown = sorted(
        (at for at in groups.owners if groups.names[at] in wanted), key=lambda at: -seen[at]
    )
    shown = [at for at in shown if not any(is_few(one[at]) for one in sizes)]

    def is_safe() -> bool:
        hidden = np.delete(seen, shown)
        counts = [hidden.sum() - hidden.max(initial=0), *(np.delete(s, shown).sum() for s in sizes)]
        return not any(map(is_few, counts))

    while shown and not is_safe():
        shown.pop()
    return shown


def _safe_names(
    divisions: Sequence[Partition], wanted: Names, populations: Sequence[np.ndarray]
) -> Names:
    """The groups come first, and then each column's subgroups from the largest down."""
    groups, *crossed = divisions
    names: Names = {one.title: set() for one in divisions}
    for group in _safe_groups(groups, wanted[groups.title], populations):
        names[groups.title].add(groups.names[group])
        # No subgroup reaches into another group, so each group is a system of its own.
        inside = groups.part == group
        offered = [
            (one, at)
            for one in crossed
            for at in sorted(one.shown)
            if one.group[at] == group and one.names[at] in wanted[one.title]
        ]
        if offered:
            sets = np.array([one.part[inside] == at for one, at in offered])
            for kept in safe_sets(sets, [one[inside] for one in populations]):
                one, at = offered[kept]
                names[one.title].add(one.names[at])
    return names


def _distinct(marks: Iterable[np.ndarray]) -> list[np.ndarray]:
    return list({one.tobytes(): one for one in marks}.values())


class _Choice:
    """The parts whose figures are shown, and the figures over a whole division that are not."""

    def __init__(self, models: Sequence[Examined]) -> None:
        first, wanted = models[0], Names()
        divisions = [one.partition for one in (first.findings, *first.intersections)]
        for model in models:
            for parts in (one.partition for one in (model.findings, *model.intersections)):
                wanted[parts.title] = wanted.get(parts.title, {*parts.names}) & _shown_names(parts)
        self._populations = _distinct(one for model in models for one in model.populations)
        self.shown = _safe_names(divisions, wanted, self._populations)
        # Few real links must cost a group its recall alone, and not its fairness.
        tested = _distinct(one for model in models for one in model.tests.populations)
        self.tested = _safe_names(divisions, self.shown, tested) if tested else self.shown

        self._published = [divisions[0].part]
        self.pooled = {one.title for one in divisions[1:] if self._may_pool(one)}
        self.given = {one.column for one in first.given if self._publish(one.part)}
        self.protected = {
            one.partition.title
            for one in first.findings.protected
            if not is_few(one.outside_largest) and self._publish(one.partition.part)
        }

    def _may_pool(self, parts: Partition) -> bool:
        """The ratio over all subgroups, less their cells, gives the pairs between hidden ones."""
        shown = [at for at in parts.shown if parts.names[at] in self.shown[parts.title]]
        hidden = np.any(self._populations, axis=0) & ~np.isin(parts.part, shown)
        between = outside_largest(parts.part[hidden], parts.group[parts.part[hidden]])
        return not is_few(between) and self._publish(parts.part)

    def _publish(self, part: np.ndarray) -> bool:
        seen = np.any(self._populations, axis=0)
        if any(differ_by_few(part[seen], other[seen]) for other in self._published):
            return False
        self._published.append(part)
        return True

    def narrowed(self, parts: Partition) -> Partition:
        shown, tested = (
            tuple(at for at in parts.shown if parts.names[at] in names[parts.title])
            for names in (self.shown, self.tested)
        )
        return replace(
            parts,
            shown=shown,
            unnamed=parts.unnamed + len(parts.shown) - len(shown),
            untested=frozenset(shown) - frozenset(tested),
            is_pooled=not parts.short_names or parts.title in self.pooled,
        )


def withholder(models: Sequence[Examined]) -> Callable[[Examined], Examined]:
    """Gives each of these models as it may be shown. The first has every table that any has."""
    choice = _Choice([*models, *(one.baseline for one in models if one.baseline)])

    # Cached, since the wording tells models and findings apart by their identity.
    @cache
    def of_findings(findings: Findings) -> Findings:
        weighed = findings.by_impression and of_findings(findings.by_impression)
        parts = choice.narrowed(findings.partition)
        protected = tuple(
            one
            if one.partition.title in choice.protected
            else replace(one, partition=replace(one.partition, is_pooled=False))
            for one in findings.protected
        )
        return replace(findings, partition=parts, by_impression=weighed, protected=protected)

    @cache
    def of_model(model: Examined) -> Examined:
        findings = of_findings(model.findings)
        groups = findings.partition
        return replace(
            model,
            findings=findings,
            served=replace(model.served, findings=of_findings(model.served.findings)),
            by_position=model.by_position and of_findings(model.by_position),
            intersections=tuple(map(of_findings, model.intersections)),
            given=tuple(
                one
                if one.column in choice.given
                else Given(one.column, one.part, Gap(WITHHELD_FIGURE), WITHHELD_FIGURE)
                for one in model.given
            ),
            ceiling=tuple(top.of_groups(_shown_names(groups)) for top in model.ceiling),
            reaches={noun: replace(one, groups=groups) for noun, one in model.reaches.items()},
            baseline=model.baseline and of_model(model.baseline),
        )

    return of_model
